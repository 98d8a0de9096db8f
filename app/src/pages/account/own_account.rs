//! A user's own password, second factor and digest.

use itertools::Itertools;
use registry::accounts::users::User;

use super::password_links::NewPasswordField;
use crate::context::session;
use crate::pages::prelude::*;

#[server(protocol = HtmlForm, prefix = "", endpoint = "account/password")]
async fn change_password(current: String, password: String) -> Result<Next, Failure> {
    let user = caller()
        .registry
        .credentials()
        .change_password(&visitor().signed_in()?, &current, &password)
        .await?;
    session::begin(&user).await?;
    Ok(Next::done("/account", t("password-changed")))
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "account/digest")]
async fn choose_digest(digest: bool) -> Result<Next, Failure> {
    visitor().agency_as(UserRole::Approver)?;
    let Caller { registry, actor } = caller();
    registry
        .choose_digest(&actor, &visitor().signed_in()?, digest)
        .await?;
    Ok(Next::done("/account", t("saved")))
}

#[component]
pub fn AccountPage() -> impl IntoView {
    visitor().user.map(|user| view! { <Account user /> })
}

#[component]
fn Account(user: User) -> impl IntoView {
    let standing = [label("user", user.role)]
        .into_iter()
        .chain(user.agency.map(agency_name))
        .join(" · ");
    let (second_factor_text, second_factor_action) = match user.has_totp {
        true => (t("second-factor-status-on"), t("switch-off")),
        false => (t("second-factor-status-off"), t("set-up")),
    };
    view! {
        <PageHead tab=t("your-account") eyebrow=t("your-account") title=user.email lede=standing />
        <div class="grid">
            <Card title=t("password")>
                <PostForm action=ChangePassword::url() class="stack">
                    <CurrentPasswordField />
                    <NewPasswordField />
                    <button>{t("change-the-password")}</button>
                </PostForm>
            </Card>
            <Card title=t("second-factor")>
                <p>{second_factor_text}</p>
                <a class="button secondary" href="/account/second-factor">
                    {second_factor_action}
                </a>
            </Card>
            {visitor()
                .has_role(UserRole::Approver)
                .then(|| view! { <DigestCard is_wanted=user.wants_digest /> })}
        </div>
    }
}

#[component]
fn DigestCard(is_wanted: bool) -> impl IntoView {
    view! {
        <Card title=t("daily-digest")>
            <PostForm action=ChooseDigest::url() class="stack">
                <Checkbox name="digest" label=t("digest-choice") initial=is_wanted />
                <button class="secondary">{t("save")}</button>
            </PostForm>
        </Card>
    }
}

#[component]
pub fn CurrentPasswordField() -> impl IntoView {
    view! {
        <Field
            name="current"
            kind="password"
            label=t("current-password")
            autocomplete="current-password"
            required=true
        />
    }
}
