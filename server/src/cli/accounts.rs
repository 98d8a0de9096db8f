//! The commands for keys, users and SFTP accounts.

use std::io::{IsTerminal, stdin};

use anyhow::{Context, Result};
use domain::ids::NameNumber;
use registry::accounts::keys::Holder;
use registry::files::{Mailbox, NewFileAccount};
use registry::{Actor, Registry};

use super::arguments::{Key, Sftp, User};
use super::open;
use crate::runtime::console::{print, tell};

async fn publisher_by_code(registry: &Registry, code: &str) -> Result<NameNumber> {
    let mut publishers = registry
        .publishers(&Actor::operator(), None)
        .await?
        .into_iter();
    let found = publishers.find(|publisher| publisher.code.eq_ignore_ascii_case(code));
    Ok(found
        .with_context(|| {
            format!("there is no publisher {code}: set it up with `iswc publisher add`")
        })?
        .name_number)
}

pub async fn key(registry: &Registry, command: Key) -> Result<()> {
    let actor = &Actor::operator();
    match command {
        Key::Create(new) => {
            let holder = match (new.third_party, new.record_label, new.publisher) {
                (Some(id), ..) => Holder::ThirdParty(id),
                (_, Some(id), _) => Holder::Label(id),
                (.., Some(code)) => Holder::Publisher(publisher_by_code(registry, &code).await?),
                _ => Holder::agencies(&new.agency, new.sourcedb),
            };
            print(
                registry
                    .create_key(actor, &holder, new.plan.as_deref(), &new.label)
                    .await?,
            )
        }
        Key::List => registry.keys(actor).await?.iter().try_for_each(|key| {
            let state = if key.is_valid() { "valid" } else { "ended" };
            print(format!(
                "{}\t{}\t{}\t{state}\t{}",
                key.id, key.holder, key.plan.name, key.label
            ))
        }),
        Key::Revoke { id } => Ok(registry.revoke_key(actor, id).await?),
    }
}

async fn read_password() -> Result<String> {
    if stdin().is_terminal() {
        tell("Type the password, which will show:");
    }
    let (sender, line) = tokio::sync::oneshot::channel();
    // A thread of its own, which unlike the runtime's does not hold up an exit on Ctrl-C.
    std::thread::spawn(|| sender.send(stdin().lines().next()));
    Ok(line
        .await?
        .context("give the password on standard input")??)
}

pub async fn user(registry: &Registry, command: User) -> Result<()> {
    let (actor, password) = (&Actor::operator(), read_password().await?);
    Ok(match command {
        User::Create {
            email,
            role,
            agency,
        } => {
            registry
                .create_user(actor, &email, role, agency, &password)
                .await
        }
        User::Reset { email } => registry.reset_user(actor, &email, &password).await,
    }?)
}

pub async fn sftp(registry: &Registry, command: Sftp) -> Result<()> {
    let actor = &Actor::operator();
    match command {
        Sftp::Create(new) => {
            let mailbox = match (new.agency, new.publisher) {
                (Some(agency), _) => Mailbox::Agency(agency),
                (_, Some(code)) => Mailbox::Publisher(publisher_by_code(registry, &code).await?),
                _ => Mailbox::ThirdParty(new.third_party.unwrap_or_default()),
            };
            let key = new
                .public_key
                .map(|path| anyhow::Ok(std::io::read_to_string(open(&path)?)?))
                .transpose()?;
            let account = NewFileAccount {
                username: &new.username,
                mailbox: &mailbox,
                public_key: key.as_deref(),
                requires_rename: new.require_rename,
            };
            registry
                .create_file_account(actor, account)
                .await?
                .map_or(Ok(()), print)?;
            if let Some(agency) = new.agency.filter(|_| new.notifications.is_some()) {
                registry
                    .choose_notification_format(actor, agency, new.notifications)
                    .await?;
            }
            Ok(())
        }
        Sftp::List => registry
            .file_accounts(actor)
            .await?
            .iter()
            .try_for_each(|account| {
                let proof = if account.has_public_key {
                    "public key"
                } else {
                    "password"
                };
                let queued = if account.requires_rename {
                    "\trequires rename"
                } else {
                    ""
                };
                print(format!(
                    "{}\t{}\t{proof}{queued}",
                    account.username, account.mailbox
                ))
            }),
        Sftp::Set {
            username,
            require_rename,
        } => Ok(registry
            .set_requires_rename(actor, &username, require_rename)
            .await?),
        Sftp::Delete { username } => Ok(registry.delete_file_account(actor, &username).await?),
    }
}
