//! SFTP accounts.

use registry::files::NewFileAccount;

use super::keys::{owner, owner_fields};
use super::prelude::*;

pub fn routes() -> Router {
    Router::new().route("/sftp-accounts", get(list).post(create)).route("/sftp-accounts/delete", post(delete))
}

async fn list(visit: Visit) -> Reply {
    show(visit, None).await
}

async fn show(visit: Visit, password: Option<String>) -> Reply {
    let accounts = visit.registry.file_accounts(&visit.actor).await?;
    visit.page(t("sftp-accounts"), |visit| {
        let rows = accounts.into_iter().map(|account| {
            let delete = action_button("/sftp-accounts/delete", ("username", &account.username), "quiet small", t("delete"));
            let queued = if account.requires_rename { t("sftp-queued-when-renamed") } else { t("sftp-queued-on-arrival") };
            cells![code(account.username), account.mailbox.to_string(), if account.has_public_key { t("public-key") } else { t("password") }, queued, delete]
        });
        let for_admins = visit.actor.is_admin().then(owner_fields);
        view! {
            <Head title=t("sftp-accounts") lede=t("an-account-puts-files-into") />
            <div class="stack">
                {password.map(|password| secret(t("this-is-the-accounts-password"), password))}
                <Table caption=t("sftp-accounts") headings=vec![t("user-name"), t("for"), t("signs-in-with"), t("sftp-queued-heading"), t("actions")] rows=rows.collect() />
                <Card title=t("new-account")>
                    <Post action="/sftp-accounts" class="stack">
                        <div class="fields"><Field name="username" label=t("user-name") required=true />{for_admins}</div>
                        <Field name="publicKey" label=t("public-key") hint=t("the-line-from-an-openssh") />
                        <Check name="requiresRename" label=t("sftp-require-rename") />
                        <button>{t("create-the-account")}</button>
                    </Post>
                </Card>
            </div>
        }
    })
}

async fn create(mut visit: Visit) -> Reply {
    let form = &visit.form;
    let made = async {
        let account = NewFileAccount {
            username: form.get("username"),
            mailbox: &owner(&visit)?,
            public_key: form.filled("publicKey"),
            requires_rename: form.has("requiresRename"),
        };
        visit.registry.create_file_account(&visit.actor, account).await
    }
    .await;
    match visit.check(made)? {
        Some(None) => visit.redirect("/sftp-accounts", t("saved")).await,
        password => show(visit, password.flatten()).await,
    }
}

async fn delete(visit: Visit) -> Reply {
    let deleted = visit.registry.delete_file_account(&visit.actor, visit.form.get("username")).await;
    visit.conclude(deleted, "/sftp-accounts", t("the-account-is-deleted"), list).await
}
