//! SFTP accounts.

use registry::files::{FileAccount, NewFileAccount};

use super::owner::{Owner, OwnerFields};
use crate::pages::prelude::*;

/// An account without a public key gets a password, which is shown once.
#[server(protocol = HtmlForm, prefix = "", endpoint = "sftp-accounts")]
async fn create_sftp_account(
    username: String,
    holder: Owner,
    public_key: Option<String>,
    requires_rename: bool,
) -> Result<Next<String>, Failure> {
    let Caller { registry, actor } = caller();
    let account = NewFileAccount {
        username: &username,
        mailbox: &holder.mailbox()?,
        public_key: public_key.as_deref().map(str::trim),
        requires_rename,
    };
    Ok(match registry.create_file_account(&actor, account).await? {
        Some(password) => Next::Show(password),
        None => Next::done("/sftp-accounts", t("saved")),
    })
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "sftp-accounts/delete")]
async fn delete_sftp_account(username: String, confirmed: bool) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    if !confirmed {
        let accounts = registry.file_accounts(&actor).await?;
        accounts
            .iter()
            .find(|account| account.username == username)
            .ok_or(Failure::NotFound)?;
        return Ok(Next::Ask(Question {
            heading: t_with("sftp-delete-question", &[("name", &username)]),
            consequence: t("sftp-delete-consequence"),
            yes: t("delete"),
        }));
    }
    registry.delete_file_account(&actor, &username).await?;
    Ok(Next::done("/sftp-accounts", t("sftp-account-deleted")))
}

async fn load_accounts() -> Result<Vec<FileAccount>, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.file_accounts(&actor).await?)
}

#[component]
pub fn SftpAccountsPage() -> impl IntoView {
    let accounts = page_resource(load_accounts);
    let headings = vec![
        t("user-name"),
        t("for"),
        t("signs-in-with"),
        t("sftp-queued-heading"),
        t("actions"),
    ];
    let new_password = shown_by::<CreateSftpAccount, _>();
    view! {
        <Loaded resource=accounts let:accounts>
            <PageHead title=t("sftp-accounts") lede=t("sftp-intro") />
            <div class="stack">
                <Secret what=t("sftp-password-created") value=new_password />
                <Table
                    caption=t("sftp-accounts")
                    is_whole=true
                    headings
                    rows=accounts.into_iter().map(account_row).collect()
                />
                <NewAccountForm />
            </div>
        </Loaded>
    }
}

fn account_row(account: FileAccount) -> Row {
    cells![
        code(&account.username),
        account.mailbox.to_string(),
        if account.has_public_key {
            t("public-key")
        } else {
            t("password")
        },
        if account.requires_rename {
            t("sftp-queued-when-renamed")
        } else {
            t("sftp-queued-on-arrival")
        },
        view! { <PostButton action=DeleteSftpAccount::url() name="username" value=account.username class="quiet small" text=t("delete") /> },
    ]
}

#[component]
fn NewAccountForm() -> impl IntoView {
    view! {
        <Card title=t("new-account")>
            <PostForm action=CreateSftpAccount::url() class="stack">
                <div class="fields">
                    <Field name="username" label=t("user-name") required=true />
                    {visitor().is_admin().then(|| view! { <OwnerFields is_for_files=true /> })}
                </div>
                <Field name="publicKey" label=t("public-key") hint=t("sftp-public-key-hint") />
                <Checkbox name="requiresRename" label=t("sftp-require-rename") />
                <button>{t("create-the-account")}</button>
            </PostForm>
        </Card>
    }
}
