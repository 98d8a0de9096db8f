//! Switching the second factor on and off.

use registry::accounts::totp;
use registry::accounts::users::User;

use super::own_account::CurrentPasswordField;
use crate::pages::prelude::*;

/// With a secret it switches the second factor on, and shows the recovery codes.
#[server(protocol = HtmlForm, prefix = "", endpoint = "account/second-factor")]
async fn switch_second_factor(
    current: String,
    secret: Option<String>,
    code: String,
) -> Result<Next<Vec<String>>, Failure> {
    let registry = caller().registry;
    let user = visitor().signed_in()?;
    let Some(secret) = secret else {
        registry.credentials().disable_totp(&user, &current).await?;
        return Ok(Next::done("/account", t("second-factor-switched-off")));
    };
    Ok(Next::Show(
        registry
            .credentials()
            .enable_totp(&user, &current, &secret, &code)
            .await?,
    ))
}

#[component]
pub fn SecondFactorPage() -> impl IntoView {
    if let Some(codes) = shown_by::<SwitchSecondFactor, _>() {
        return view! { <RecoveryCodes codes /> }.into_any();
    }
    let user_without_one = visitor().user.filter(|user| !user.has_totp);
    let action = if user_without_one.is_some() {
        t("switch-on")
    } else {
        t("switch-off")
    };
    view! {
        <SoloCard title=t("second-factor")>
            <PostForm action=SwitchSecondFactor::url() class="stack">
                {user_without_one.map(|user| view! { <AuthenticatorSetup user /> })}
                <CurrentPasswordField />
                <button>{action}</button>
            </PostForm>
        </SoloCard>
    }
    .into_any()
}

#[component]
fn AuthenticatorSetup(user: User) -> impl IntoView {
    let form = form_state();
    // Only a refused form brings its secret back. One in an address could be someone else's.
    let sent =
        Some(form.values.get("secret")).filter(|sent| !sent.is_empty() && form.refusal.is_some());
    let secret = sent.map_or_else(totp::new_secret, str::to_owned);
    view! {
        <p>{t("second-factor-setup-intro")}</p>
        <p class="secret">{secret.clone()}</p>
        <p>{anchor(totp::setup_link(&user, &secret), t("second-factor-app-link"))}</p>
        <Hidden name="secret" value=secret />
        <Field name="code" label=t("code") autocomplete="one-time-code" required=true />
    }
}

#[component]
fn RecoveryCodes(codes: Vec<String>) -> impl IntoView {
    view! {
        <SoloCard title=t("recovery-codes")>
            <p>{t("recovery-codes-intro")}</p>
            <pre>{codes.join("\n")}</pre>
            <a class="button" href="/account">
                {t("done")}
            </a>
        </SoloCard>
    }
}
