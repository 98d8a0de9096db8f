//! Signing in and out, signing up, and choosing a password by link.

use axum::response::{IntoResponse, Redirect};
use chrono::Utc;
use domain::rejection::Rejection;
use registry::accounts::SignIn;

use super::prelude::*;

/// The user who has given their password and owes a code: id, session epoch and time.
const HALFWAY: &str = "halfway";
const HALFWAY_SECONDS: i64 = 300;

pub fn routes() -> Router {
    Router::new()
        .route("/sign-in", get(password_page).post(check_password))
        .route("/sign-in/code", get(code_page).post(check_code))
        .route("/sign-out", post(sign_out))
        .route("/sign-up", get(link_request_page).post(request_link))
        .route("/password", get(link_request_page).post(request_link))
        .route("/password/{token}", get(new_password_page).post(set_password))
}

async fn narrow_page(visit: Visit, title: String, content: impl FnOnce(&Visit) -> AnyView) -> Reply {
    visit
        .with_csrf()
        .await?
        .page(title.clone(), |visit| view! { <div class="card solo"><h1>{title}</h1>{content(visit)}</div> })
}

async fn password_page(visit: Visit) -> Reply {
    narrow_page(visit, t("sign-in"), |visit| {
        let next = hidden("next", visit.form.get("next"));
        view! {
            <Post action="/sign-in" class="stack">
                {next}
                <Field name="email" kind="email" label=t("e-mail-address") autocomplete="username" required=true />
                <Field name="password" kind="password" label=t("password") autocomplete="current-password" required=true />
                <button>{t("sign-in")}</button>
            </Post>
            <p><a href="/password">{t("forgot-your-password")}</a></p>
            <p><a href="/sign-up">{t("sign-up-for-an-api")}</a></p>
        }
        .into_any()
    })
    .await
}

/// The way on, or `None` with the visit's refusal set.
async fn proceed(visit: &mut Visit, attempt: SignIn, refused: Rejection) -> Result<Option<Redirect>, PageError> {
    let next = local_path(visit.form.get("next"));
    match attempt {
        SignIn::Accepted(user) => {
            visit.begin_session(&user).await?;
            return Ok(Some(Redirect::to(match user.role {
                UserRole::Admin if next == "/" => "/admin",
                UserRole::Subscriber if next == "/" => "/developers/keys",
                _ => next,
            })));
        }
        SignIn::NeedsCode(user) => {
            visit.session.cycle_id().await?;
            visit.session.insert(HALFWAY, (user.id, user.session_epoch, Utc::now().timestamp())).await?;
            return Ok(Some(Redirect::to(&link("/sign-in/code", [("next", next)]))));
        }
        SignIn::Refused => visit.refusal = Some(refused),
        SignIn::TooSoon { seconds } => {
            visit.refusal = Some(Rejection::generic(t_with("too-many-attempts-try-again", &[("count", &seconds)])))
        }
    }
    Ok(None)
}

async fn check_password(mut visit: Visit) -> Reply {
    let attempt = visit.registry.credentials().sign_in(visit.form.get("email"), visit.form.get("password")).await?;
    match proceed(&mut visit, attempt, Rejection::generic(t("the-address-or-the-password")).at("password")).await? {
        Some(onward) => Ok(onward.into_response()),
        None => password_page(visit).await,
    }
}

async fn code_page(visit: Visit) -> Reply {
    narrow_page(visit, t("enter-your-code"), |visit| {
        let next = hidden("next", visit.form.get("next"));
        view! {
            <Post action="/sign-in/code" class="stack">
                {next}
                <Field name="code" label=t("code") hint=t("from-your-authenticator-app-or") autocomplete="one-time-code" required=true />
                <button>{t("sign-in")}</button>
            </Post>
        }
        .into_any()
    })
    .await
}

async fn check_code(mut visit: Visit) -> Reply {
    let halfway = visit.session.get::<(i64, i32, i64)>(HALFWAY).await?;
    let (id, epoch, _) = halfway
        .filter(|(_, _, since)| Utc::now().timestamp() - since < HALFWAY_SECONDS)
        .ok_or(PageError::SignInFirst)?;
    let user = visit.registry.credentials().session_user(id, epoch).await?.ok_or(PageError::SignInFirst)?;
    let attempt = visit.registry.credentials().sign_in_with_code(user, visit.form.get("code")).await?;
    match proceed(&mut visit, attempt, Rejection::generic(t("that-code-is-wrong-or")).at("code")).await? {
        Some(onward) => Ok(onward.into_response()),
        None => code_page(visit).await,
    }
}

async fn sign_out(visit: Visit) -> Reply {
    visit.session.flush().await?;
    Ok(Redirect::to("/").into_response())
}

async fn link_request_page(visit: Visit) -> Reply {
    let (title, text) = match visit.path == "/sign-up" {
        true => (t("sign-up-for-an-api"), t("we-will-send-a-link")),
        false => (t("reset-your-password"), t("we-will-send-a-link-with")),
    };
    narrow_page(visit, title, |visit| {
        view! {
            <p>{text}</p>
            <Post action=visit.path.clone() class="stack">
                <Field name="email" kind="email" label=t("e-mail-address") autocomplete="email" required=true />
                <button>{t("send-the-link")}</button>
            </Post>
        }
        .into_any()
    })
    .await
}

async fn request_link(visit: Visit) -> Reply {
    let sent = visit
        .registry
        .credentials()
        .request_password_link(visit.form.get("email"), visit.path == "/sign-up", &visit.portal.public_url)
        .await;
    visit.conclude(sent, "/sign-in", t("if-that-address-can-have"), link_request_page).await
}

async fn new_password_page(visit: Visit, Path(token): Path<String>) -> Reply {
    let owner = visit.registry.credentials().password_link_owner(&token).await?;
    let email = owner.ok_or_else(|| Rejection::generic(t("this-link-has-expired-or")))?;
    narrow_page(visit, t("choose-a-password"), |visit| {
        view! {
            <p>{email}</p>
            <Post action=visit.path.clone() class="stack">
                <Field name="password" kind="password" label=t("new-password") hint=t("at-least-8-characters") autocomplete="new-password" required=true />
                <button>{t("save-the-password")}</button>
            </Post>
        }
        .into_any()
    })
    .await
}

async fn set_password(visit: Visit, token: Path<String>) -> Reply {
    let saved = visit.registry.credentials().use_password_link(&token, visit.form.get("password")).await;
    visit.conclude(saved, "/sign-in", t("your-password-is-saved-sign"), |visit| new_password_page(visit, token)).await
}
