//! What every page request passes through: its session, its language, the CSRF check and the security headers.

use std::sync::Arc;

use axum::body::HttpBody;
use axum::extract::{Request, State};
use axum::http::{HeaderName, HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use chrono::Utc;
use registry::Actor;
use registry::accounts::secrets::random_token;
use registry::accounts::users::User;
use serde::{Deserialize, Serialize};
use tower_sessions::Session;

use super::error::{PageError, Reply};
use super::form::Form;
use super::language::{self, LANGUAGE};
use super::visit::{NOTICE, Visit};
use super::{Portal, RequestId, UPLOAD_PATHS};

const SIGNED_IN: &str = "user";
const CSRF: &str = "csrf";
const SESSION_SECONDS: i64 = 12 * 60 * 60;
/// A larger form from someone who is not signed in belongs to a session that has ended.
const ANONYMOUS_FORM_BYTES: usize = 64 * 1024;
const POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; img-src 'self' data:; \
    connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

#[derive(Clone, Copy, Serialize, Deserialize)]
struct SignedIn {
    id: i64,
    epoch: i32,
    since: i64,
    seen: i64,
}

impl Visit {
    /// Starts afresh under a new session id and CSRF token, so that none known before signing in is of use after.
    pub async fn begin_session(&self, user: &User) -> Result<(), PageError> {
        self.session.clear().await;
        self.session.cycle_id().await?;
        let now = Utc::now().timestamp();
        self.session.insert(CSRF, random_token()).await?;
        Ok(self
            .session
            .insert(SIGNED_IN, SignedIn { id: user.id, epoch: user.session_epoch, since: now, seen: now })
            .await?)
    }

    /// For a page that shows a form to someone who has no session yet.
    pub async fn with_csrf(mut self) -> Result<Self, PageError> {
        if self.csrf.is_empty() {
            self.csrf = random_token();
            self.session.insert(CSRF, &self.csrf).await?;
        }
        Ok(self)
    }

    pub fn require_csrf(&self, sent: &str) -> Result<(), PageError> {
        let difference =
            sent.bytes().zip(self.csrf.bytes()).fold(0, |difference, (one, other)| difference | (one ^ other));
        if !sent.is_empty() && sent.len() == self.csrf.len() && difference == 0 {
            Ok(())
        } else {
            Err(PageError::StaleForm)
        }
    }

    async fn resume(&mut self) -> Result<(), PageError> {
        self.rules = Some(self.registry.rules().await?);
        self.csrf = self.session.get(CSRF).await?.unwrap_or_default();
        let Some(signed_in) = self.session.get::<SignedIn>(SIGNED_IN).await? else { return Ok(()) };
        let now = Utc::now().timestamp();
        self.user = self
            .registry
            .credentials()
            .session_user(signed_in.id, signed_in.epoch)
            .await?
            .filter(|_| now - signed_in.since < SESSION_SECONDS);
        match &self.user {
            Some(user) => self.actor = user.actor(),
            None => drop(self.session.remove_value(SIGNED_IN).await?),
        }
        // Saving the session is what puts off its idle expiry.
        if self.user.is_some() && now - signed_in.seen >= 60 {
            self.session.insert(SIGNED_IN, SignedIn { seen: now, ..signed_in }).await?;
        }
        Ok(())
    }

    async fn answer(&mut self, request: Request, next: Next) -> Reply {
        self.resume().await?;
        let (mut parts, mut body) = request.into_parts();
        if parts.method == Method::GET || parts.method == Method::HEAD {
            self.form = Arc::new(Form::parse(parts.uri.query().unwrap_or_default().as_bytes())?);
            self.address = parts.uri.path_and_query().map_or("/", |address| address.as_str()).into();
            if !self.path.starts_with("/api/") && self.session.get_value(NOTICE).await?.is_some() {
                self.notice = self.session.remove(NOTICE).await?;
            }
        } else if parts.extensions.get::<axum::extract::MatchedPath>().is_none() {
            return Err(PageError::NotFound);
        } else if !UPLOAD_PATHS.contains(&self.path.as_str()) {
            let most = if self.user.is_some() { domain::limits::BODY_BYTES } else { ANONYMOUS_FORM_BYTES };
            if body.size_hint().lower() > most as u64 {
                return Err(PageError::StaleForm);
            }
            let bytes = axum::body::to_bytes(std::mem::take(&mut body), most).await;
            self.form = Arc::new(Form::parse(&bytes.map_err(|_| PageError::StaleForm)?)?);
            self.require_csrf(self.form.get(CSRF))?;
        }
        parts.extensions.insert(self.clone());
        let mut response = next.run(Request::from_parts(parts, body)).await;
        response.extensions_mut().remove::<PageError>().map_or(Ok(response), Err)
    }
}

pub async fn admit(State(portal): State<Arc<Portal>>, session: Session, request: Request, next: Next) -> Response {
    let RequestId(request_id) = request.extensions().get().cloned().unwrap_or_default();
    let mut visit = Visit {
        registry: portal.registry.clone(),
        portal,
        rules: None,
        session,
        user: None,
        actor: Actor::public(),
        csrf: String::new(),
        path: request.uri().path().into(),
        address: "/".into(),
        form: Arc::default(),
        refusal: None,
        notice: None,
    };
    let language = language::choose(request.headers());
    let answer = async { visit.answer(request, next).await.unwrap_or_else(|error| error.page(visit, request_id)) };
    (security_headers(POLICY), [(header::CACHE_CONTROL, "no-store")], LANGUAGE.scope(language, answer).await)
        .into_response()
}

/// For any page, under this content security policy.
pub fn security_headers(policy: &'static str) -> [(HeaderName, HeaderValue); 3] {
    let headers = [
        (header::CONTENT_SECURITY_POLICY, policy),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
    ];
    headers.map(|(name, value)| (name, HeaderValue::from_static(value)))
}

/// Sends anyone who is not signed in to do so. What they may then do is the registry's decision.
pub async fn require_sign_in(visit: Visit, request: Request, next: Next) -> Reply {
    visit.signed_in()?;
    Ok(next.run(request).await)
}
