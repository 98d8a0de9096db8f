//! Signing up and resetting a password. Both mail a link with which to choose one.

use domain::rejection::Rejection;

use crate::pages::prelude::*;

#[server(protocol = HtmlForm, prefix = "", endpoint = "sign-up")]
async fn sign_up(email: String) -> Result<Next, Failure> {
    send_link(&email, true).await
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "password")]
async fn reset_password(email: String) -> Result<Next, Failure> {
    send_link(&email, false).await
}

async fn send_link(email: &str, is_sign_up: bool) -> Result<Next, Failure> {
    caller()
        .registry
        .credentials()
        .request_password_link(email, is_sign_up, &site().public_url)
        .await?;
    Ok(Next::done("/sign-in", t("password-link-sent")))
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "password/{token}")]
async fn choose_password(token: String, password: String) -> Result<Next, Failure> {
    caller()
        .registry
        .credentials()
        .use_password_link(&token, &password)
        .await?;
    Ok(Next::done("/sign-in", t("password-saved")))
}

#[component]
pub fn SignUpPage() -> impl IntoView {
    view! { <LinkRequest action=SignUp::url() title=t("sign-up-heading") text=t("sign-up-intro") /> }
}

#[component]
pub fn ResetPasswordPage() -> impl IntoView {
    view! {
        <LinkRequest
            action=ResetPassword::url()
            title=t("reset-your-password")
            text=t("reset-password-intro")
        />
    }
}

#[component]
fn LinkRequest(action: &'static str, title: String, text: String) -> impl IntoView {
    view! {
        <SoloCard title>
            <p>{text}</p>
            <PostForm action class="stack">
                <Field
                    name="email"
                    kind="email"
                    label=t("e-mail-address")
                    autocomplete="email"
                    required=true
                />
                <button>{t("send-the-link")}</button>
            </PostForm>
        </SoloCard>
    }
}

async fn load_owner(token: String) -> Result<String, Failure> {
    let owner = caller()
        .registry
        .credentials()
        .password_link_owner(&token)
        .await?;
    Ok(owner.ok_or_else(|| Rejection::generic(t("password-link-expired")))?)
}

#[component]
pub fn ChoosePasswordPage() -> impl IntoView {
    let token = path_parameter("token");
    let action = ChoosePassword::url().replace("{token}", &token);
    let owner = page_resource(move || load_owner(token.clone()));
    view! {
        <Loaded resource=owner let:email>
            <SoloCard title=t("choose-a-password")>
                <p>{email}</p>
                <PostForm action class="stack">
                    <NewPasswordField />
                    <button>{t("save-the-password")}</button>
                </PostForm>
            </SoloCard>
        </Loaded>
    }
}

#[component]
pub fn NewPasswordField() -> impl IntoView {
    view! {
        <Field
            name="password"
            kind="password"
            label=t("new-password")
            hint=t("password-hint")
            autocomplete="new-password"
            required=true
        />
    }
}
