//! SFTP accounts, and the server's host keys.

use ssh_key::{Algorithm, PublicKey};

use super::Mailbox;
use super::storage::is_temporary;
use crate::accounts::Credentials;
use crate::accounts::secrets::{hash_password, random_token, verify_password};
use crate::actor::allow;
use crate::db::audit;
use crate::db::audit::Topic;
use crate::error::stored;
use crate::{Actor, Error, Registry, Result, UserRole};

#[derive(Clone, Copy)]
pub enum Credential<'a> {
    Password(&'a str),
    /// In OpenSSH's form: the algorithm, a space, and the key in Base64.
    PublicKey(&'a str),
}

#[derive(Clone, Debug)]
pub struct FileAccount {
    pub username: String,
    pub mailbox: Mailbox,
    pub has_public_key: bool,
    pub requires_rename: bool,
}

pub struct NewFileAccount<'a> {
    pub username: &'a str,
    pub mailbox: &'a Mailbox,
    /// The line of an OpenSSH `.pub` file.
    pub public_key: Option<&'a str>,
    /// Whether an upload is queued only once it has been renamed.
    pub requires_rename: bool,
}

/// The algorithm and key of an OpenSSH public key line, if it is of a kind that can sign in.
fn public_key(line: &str) -> Option<String> {
    let without_comment = Vec::from_iter(
        line.trim_start_matches('\u{FEFF}')
            .split_whitespace()
            .take(2),
    )
    .join(" ");
    let algorithm = PublicKey::from_openssh(&without_comment).ok()?.algorithm();
    matches!(
        algorithm,
        Algorithm::Ed25519 | Algorithm::Ecdsa { .. } | Algorithm::Rsa { .. }
    )
    .then_some(without_comment)
}

/// The account of an open SFTP session. Only signing in makes one.
#[derive(Clone)]
#[non_exhaustive]
pub struct SignedIn {
    pub id: i64,
    pub mailbox: Mailbox,
}

impl Registry {
    /// Without a public key the account gets a random password, which is returned and cannot be
    /// shown again.
    pub async fn create_file_account(
        &self,
        actor: &Actor,
        account: NewFileAccount<'_>,
    ) -> Result<Option<String>> {
        let NewFileAccount {
            username,
            mailbox,
            public_key: key,
            requires_rename,
        } = account;
        actor.oversee_scope(mailbox.agency(), UserRole::Manager)?;
        self.require_holder(&mailbox.holder()).await?;
        let username = username.trim().to_ascii_lowercase();
        if !(1..=40).contains(&username.len())
            || !username
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
        {
            return Err(Error::invalid(
                "username",
                "A user name is 1 to 40 letters, digits, dots, hyphens and underscores",
            ));
        }
        let not_a_key = || {
            Error::invalid(
                "publicKey",
                "Give the one line of an OpenSSH .pub file with an Ed25519, ECDSA or RSA key",
            )
        };
        let key = key
            .map(|line| public_key(line).ok_or_else(not_a_key))
            .transpose()?;
        let password = key.is_none().then(random_token);
        let hash = match &password {
            Some(password) => Some(hash_password(password).await?),
            None => None,
        };
        let mut transaction = self.pool.begin().await?;
        let query = sqlx::query!(
            "INSERT INTO file_accounts (username, mailbox, password_hash, public_key, requires_rename)
             VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
            username,
            mailbox.to_string(),
            hash,
            key,
            requires_rename
        );
        if query.execute(&mut *transaction).await?.rows_affected() == 0 {
            return Err(Error::invalid("username", "That user name is taken"));
        }
        self.commit_audited(
            transaction,
            actor,
            Topic::Account,
            format!("created SFTP account {username} for {mailbox}"),
        )
        .await?;
        Ok(password)
    }

    /// The accounts that the caller may manage.
    pub async fn file_accounts(&self, actor: &Actor) -> Result<Vec<FileAccount>> {
        let agency = actor.grants().first().map(|grant| grant.agency);
        actor.oversee_scope(agency, UserRole::Manager)?;
        let rows = sqlx::query!(
            "SELECT username, mailbox, public_key, requires_rename FROM file_accounts
             WHERE $1::text IS NULL OR mailbox = $1 ORDER BY username",
            agency.map(|agency| Mailbox::Agency(agency).to_string())
        );
        let accounts = rows.fetch_all(&self.pool).await?.into_iter().map(|row| {
            Ok(FileAccount {
                username: row.username,
                mailbox: stored(&row.mailbox)?,
                has_public_key: row.public_key.is_some(),
                requires_rename: row.requires_rename,
            })
        });
        accounts.collect()
    }

    async fn require_managed_account(&self, actor: &Actor, username: &str) -> Result<()> {
        let is_managed = self
            .file_accounts(actor)
            .await?
            .iter()
            .any(|account| account.username == username);
        allow(is_managed, || {
            "there is no such SFTP account among yours".into()
        })
    }

    pub async fn set_requires_rename(
        &self,
        actor: &Actor,
        username: &str,
        requires_rename: bool,
    ) -> Result<()> {
        self.require_managed_account(actor, username).await?;
        let mut transaction = self.pool.begin().await?;
        sqlx::query!(
            "UPDATE file_accounts SET requires_rename = $2 WHERE username = $1",
            username,
            requires_rename
        )
        .execute(&mut *transaction)
        .await?;
        let queued = if requires_rename {
            "only renamed files"
        } else {
            "every file"
        };
        let event = format!("set SFTP account {username} to queue {queued}");
        self.commit_audited(transaction, actor, Topic::Account, event)
            .await
    }

    pub async fn delete_file_account(&self, actor: &Actor, username: &str) -> Result<()> {
        self.require_managed_account(actor, username).await?;
        let mut transaction = self.pool.begin().await?;
        sqlx::query!("DELETE FROM file_accounts WHERE username = $1", username)
            .execute(&mut *transaction)
            .await?;
        self.commit_audited(
            transaction,
            actor,
            Topic::Account,
            format!("deleted SFTP account {username}"),
        )
        .await
    }

    /// The host key of another algorithm that all servers share. On first use it comes from `make`.
    pub async fn other_host_key(
        &self,
        actor: &Actor,
        algorithm: &str,
        make: impl Future<Output = Result<String>>,
    ) -> Result<String> {
        actor.operate()?;
        let known = sqlx::query_scalar!(
            "SELECT private_key FROM other_host_keys WHERE algorithm = $1",
            algorithm
        );
        if let Some(key) = known.fetch_optional(&self.pool).await? {
            return Ok(key);
        }
        // Of two servers that start together, both use the key that was stored first.
        let stored = sqlx::query_scalar!(
            "INSERT INTO other_host_keys VALUES ($1, $2)
             ON CONFLICT (algorithm) DO UPDATE SET algorithm = $1 RETURNING private_key",
            algorithm,
            make.await?
        );
        Ok(stored.fetch_one(&self.pool).await?)
    }

    /// The seed of the Ed25519 host key that all servers share, made on first use.
    pub async fn host_key_seed(&self, actor: &Actor) -> Result<[u8; 32]> {
        actor.operate()?;
        let fresh: [u8; 32] = rand::random();
        let query = sqlx::query_scalar!(
            "INSERT INTO host_key (seed) VALUES ($1) ON CONFLICT (only_row) DO UPDATE SET seed = host_key.seed RETURNING seed",
            &fresh[..]
        );
        query
            .fetch_one(&self.pool)
            .await?
            .try_into()
            .map_err(|_| Error::Internal("the stored host key is damaged".into()))
    }
}

impl Credentials<'_> {
    /// The account, if the credential is right. A public key's holder must have proved that it is
    /// theirs.
    pub async fn sign_in_for_files(
        &self,
        username: &str,
        credential: Credential<'_>,
    ) -> Result<Option<SignedIn>> {
        let username = username.to_ascii_lowercase().replace('\0', "");
        let account = sqlx::query!("SELECT * FROM file_accounts WHERE username = $1", username)
            .fetch_optional(&self.registry.pool)
            .await?;
        let is_right = match credential {
            Credential::Password(password) => {
                verify_password(
                    password,
                    account.as_ref().and_then(|row| row.password_hash.clone()),
                )
                .await?
            }
            Credential::PublicKey(line) => account
                .as_ref()
                .is_some_and(|row| row.public_key.is_some() && row.public_key == public_key(line)),
        };
        let Some(account) = account else {
            return Ok(None);
        };
        if is_right || matches!(credential, Credential::Password(_)) {
            let event = if is_right {
                "signed in by SFTP"
            } else {
                "failed to sign in by SFTP"
            };
            audit::log(
                &mut *self.registry.pool.acquire().await?,
                &format!("sftp {username}"),
                Topic::SignIn,
                event,
            )
            .await?;
        }
        is_right
            .then(|| {
                Ok(SignedIn {
                    id: account.id,
                    mailbox: stored(&account.mailbox)?,
                })
            })
            .transpose()
    }

    /// Who an open SFTP session is now, or `None` once its account has been deleted.
    pub async fn file_account_actor(&self, account: &SignedIn) -> Result<Option<Actor>> {
        let query = sqlx::query_scalar!(
            "SELECT username FROM file_accounts WHERE id = $1",
            account.id
        );
        match query.fetch_optional(&self.registry.pool).await? {
            Some(username) => self
                .registry
                .owner_of(&account.mailbox, format!("sftp {username}"))
                .await
                .map(Some),
            None => Ok(None),
        }
    }

    /// Whether a file that this account has uploaded under this name must be renamed before it is
    /// queued.
    pub async fn awaits_rename(&self, account: &SignedIn, name: &str) -> Result<bool> {
        let query = sqlx::query_scalar!(
            "SELECT requires_rename FROM file_accounts WHERE id = $1",
            account.id
        );
        Ok(is_temporary(name) || query.fetch_one(&self.registry.pool).await?)
    }
}
