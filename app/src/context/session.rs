//! What a session holds: who is signed in, the CSRF token, and a notice for the next page.

use std::sync::{Arc, OnceLock};

use chrono::Utc;
use leptos::prelude::*;
use registry::Registry;
use registry::accounts::secrets::random_token;
use registry::accounts::users::User;
use serde::{Deserialize, Serialize};
use subtle::ConstantTimeEq;
use tower_sessions::Session;

use crate::api::Failure;

const SIGNED_IN: &str = "user";
const CSRF: &str = "csrf";
const SENT: &str = "sent";
const LANGUAGE: &str = "language";
pub const INTERRUPTED: &str = "interrupted";
const MOST_SENT_REMEMBERED: usize = 50;
const NOTICE: &str = "notice";
const LONGEST_SESSION_SECONDS: i64 = 12 * 60 * 60;
/// Saving a session puts off its idle expiry, which need not be done more often than this.
const SECONDS_BETWEEN_SAVES: i64 = 60;

pub fn session() -> Session {
    expect_context()
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct SignedIn {
    id: i64,
    epoch: i32,
    since: i64,
    seen: i64,
}

/// Starts afresh under a new session id and CSRF token, so that none known before signing in is of
/// use after.
pub async fn begin(user: &User) -> Result<(), Failure> {
    let session = session();
    let now = Utc::now().timestamp();
    let interrupted = session.get_value(INTERRUPTED).await?;
    session.clear().await;
    if let Some(form) = interrupted {
        session.insert_value(INTERRUPTED, form).await?;
    }
    session.cycle_id().await?;
    session.insert(CSRF, random_token()).await?;
    session
        .insert(
            SIGNED_IN,
            SignedIn {
                id: user.id,
                epoch: user.session_epoch,
                since: now,
                seen: now,
            },
        )
        .await?;
    Ok(())
}

/// The user who is signed in, unless their session is too old or has been ended.
pub async fn resume(session: &Session, registry: &Registry) -> Result<Option<User>, Failure> {
    let Some(signed_in) = session.get::<SignedIn>(SIGNED_IN).await? else {
        return Ok(None);
    };
    let now = Utc::now().timestamp();
    let user = registry
        .credentials()
        .session_user(signed_in.id, signed_in.epoch)
        .await?;
    if user.is_none() || now - signed_in.since >= LONGEST_SESSION_SECONDS {
        session.remove_value(SIGNED_IN).await?;
        // Its open forms are then given back like those of any other session that has ended.
        session.remove_value(CSRF).await?;
        return Ok(None);
    }
    if now - signed_in.seen >= SECONDS_BETWEEN_SAVES {
        session
            .insert(
                SIGNED_IN,
                SignedIn {
                    seen: now,
                    ..signed_in
                },
            )
            .await?;
    }
    Ok(user)
}

/// Keeps the language of a user's mail in step with that of their pages.
pub async fn note_language(
    session: &Session,
    registry: &Registry,
    user: &User,
    code: &str,
) -> Result<(), Failure> {
    if session.get::<String>(LANGUAGE).await?.as_deref() != Some(code) {
        registry.note_language(&user.actor(), user, code).await?;
        session.insert(LANGUAGE, code).await?;
    }
    Ok(())
}

/// Whether the form with this random mark has done its work. Reloading its result sends it again.
pub async fn was_sent_before(mark: &Option<String>) -> Result<bool, Failure> {
    let sent: Vec<String> = session().get(SENT).await?.unwrap_or_default();
    Ok(mark.as_ref().is_some_and(|mark| sent.contains(mark)))
}

pub async fn note_as_sent(mark: Option<String>) -> Result<(), Failure> {
    let earlier: Vec<String> = session().get(SENT).await?.unwrap_or_default();
    let sent = mark.into_iter().chain(earlier).take(MOST_SENT_REMEMBERED);
    Ok(session().insert(SENT, Vec::from_iter(sent)).await?)
}

/// A visitor gets a token, and so a session, only when they are first shown a form.
#[derive(Clone, Default)]
pub struct CsrfToken {
    stored: Option<String>,
    new: Arc<OnceLock<String>>,
}

pub fn csrf_token() -> CsrfToken {
    expect_context()
}

impl CsrfToken {
    pub async fn load(session: &Session) -> Result<Self, Failure> {
        Ok(Self {
            stored: session.get(CSRF).await?,
            new: Arc::default(),
        })
    }

    pub fn for_a_form(&self) -> String {
        self.stored
            .clone()
            .unwrap_or_else(|| self.new.get_or_init(random_token).clone())
    }

    pub async fn save_if_new(&self, session: &Session) -> Result<(), Failure> {
        if let Some(token) = self.new.get() {
            session.insert(CSRF, token).await?;
        }
        Ok(())
    }

    pub fn verify(&self, sent: &[u8]) -> Result<(), Failure> {
        let is_right = self
            .stored
            .as_ref()
            .is_some_and(|stored| stored.as_bytes().ct_eq(sent).into());
        if is_right {
            Ok(())
        } else {
            Err(Failure::StaleForm)
        }
    }
}

/// What a page says about the change that led to it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Notice {
    pub text: String,
    pub is_warning: bool,
    /// The address and text of a likely next step.
    #[serde(default)]
    pub link: Option<(String, String)>,
}

impl Notice {
    pub fn warning(text: String) -> Self {
        Self {
            text,
            is_warning: true,
            link: None,
        }
    }

    pub async fn keep_for_next_page(&self, session: &Session) -> Result<(), Failure> {
        Ok(session.insert(NOTICE, self).await?)
    }

    pub async fn take(session: &Session) -> Result<Option<Self>, Failure> {
        // Removing marks the session as changed even when there is nothing to remove.
        if session.get_value(NOTICE).await?.is_none() {
            return Ok(None);
        }
        Ok(session.remove(NOTICE).await?)
    }
}
