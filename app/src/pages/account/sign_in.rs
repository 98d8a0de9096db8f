//! Signing in, with a password and then perhaps a code.

use chrono::Utc;
use domain::rejection::Rejection;
use registry::accounts::SignIn;

use crate::context::session::{self, session};
use crate::pages::prelude::*;

/// Someone who has given their password, and owes a code.
#[derive(Serialize, Deserialize)]
struct Halfway {
    user_id: i64,
    session_epoch: i32,
    since: i64,
}

const HALFWAY: &str = "halfway";
const SECONDS_TO_ENTER_A_CODE: i64 = 300;

#[server(protocol = HtmlForm, prefix = "", endpoint = "sign-in")]
async fn check_password(email: String, password: String, next: String) -> Result<Next, Failure> {
    let attempt = caller()
        .registry
        .credentials()
        .sign_in(&email, &password)
        .await?;
    proceed(
        attempt,
        &next,
        Rejection::generic(t("sign-in-refused")).at("password"),
    )
    .await
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "sign-in/code")]
async fn check_code(code: String, next: String) -> Result<Next, Failure> {
    let registry = caller().registry;
    let is_recent =
        |halfway: &Halfway| Utc::now().timestamp() - halfway.since < SECONDS_TO_ENTER_A_CODE;
    let halfway = session()
        .get(HALFWAY)
        .await?
        .filter(is_recent)
        .ok_or(Failure::SignInFirst)?;
    let user = registry
        .credentials()
        .session_user(halfway.user_id, halfway.session_epoch)
        .await?
        .ok_or(Failure::SignInFirst)?;
    let attempt = registry
        .credentials()
        .sign_in_with_code(user, &code)
        .await?;
    proceed(
        attempt,
        &next,
        Rejection::generic(t("sign-in-code-refused")).at("code"),
    )
    .await
}

async fn proceed(attempt: SignIn, next: &str, if_refused: Rejection) -> Result<Next, Failure> {
    let next = local_path(next);
    match attempt {
        SignIn::Accepted(user) => {
            session::begin(&user).await?;
            Ok(Next::go_to(match user.role {
                UserRole::Admin if next == "/" => "/admin",
                UserRole::Subscriber if next == "/" => "/developers/keys",
                _ => next,
            }))
        }
        SignIn::NeedsCode(user) => {
            let halfway = Halfway {
                user_id: user.id,
                session_epoch: user.session_epoch,
                since: Utc::now().timestamp(),
            };
            session().cycle_id().await?;
            session().insert(HALFWAY, halfway).await?;
            Ok(Next::go_to(link("/sign-in/code", [("next", next)])))
        }
        SignIn::Refused => Err(if_refused.into()),
        SignIn::TooSoon { seconds } => {
            Err(Rejection::generic(t_with("sign-in-throttled", &[("count", &seconds)])).into())
        }
    }
}

/// Passes on where the visitor was going.
#[component]
fn NextAddress() -> impl IntoView {
    view! { <Hidden name="next" value=form_state().values.get("next").to_owned() /> }
}

#[component]
pub fn SignInPage() -> impl IntoView {
    view! {
        <SoloCard title=t("sign-in")>
            <PostForm action=CheckPassword::url() class="stack">
                <NextAddress />
                <Field
                    name="email"
                    kind="email"
                    label=t("e-mail-address")
                    autocomplete="username"
                    required=true
                />
                <Field
                    name="password"
                    kind="password"
                    label=t("password")
                    autocomplete="current-password"
                    required=true
                />
                <button>{t("sign-in")}</button>
            </PostForm>
            <p>
                <a href="/password">{t("forgot-your-password")}</a>
            </p>
            <p>
                <a href="/sign-up">{t("sign-up-heading")}</a>
            </p>
        </SoloCard>
    }
}

#[component]
pub fn CodePage() -> impl IntoView {
    view! {
        <SoloCard title=t("enter-your-code")>
            <PostForm action=CheckCode::url() class="stack">
                <NextAddress />
                <Field
                    name="code"
                    label=t("code")
                    hint=t("sign-in-code-hint")
                    autocomplete="one-time-code"
                    required=true
                />
                <button>{t("sign-in")}</button>
            </PostForm>
        </SoloCard>
    }
}
