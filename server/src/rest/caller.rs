//! Identifying the key behind a request, and charging it.

use std::sync::Arc;
use std::time::Instant;

use app::api::Failure;
use axum::extract::{FromRequestParts, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use domain::rejection::Rejection;
use registry::accounts::keys::{ApiKey, Holder};
use registry::{Actor, Registry};
use tokio::sync::Mutex;

use crate::http::{ApiError, Sender, Shared, refuse_unread, run_handler};

pub const KEY_HEADER: &str = "Ocp-Apim-Subscription-Key";

#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    Agencies,
    Publishers,
    Labels,
    /// Charged by the route, for each item of a batch.
    ThirdParties,
}

#[derive(Clone)]
pub struct Caller {
    pub actor: Actor,
    key: Arc<ApiKey>,
    shared: Shared,
    limit_headers: Arc<Mutex<HeaderMap>>,
}

impl Caller {
    pub fn registry(&self) -> &Registry {
        &self.shared.registry
    }

    /// Runs one of the app's server functions on behalf of this key.
    pub async fn call<T>(
        &self,
        function: impl Future<Output = Result<T, Failure>>,
    ) -> Result<T, ApiError> {
        let caller = app::api::Caller {
            registry: self.registry().clone(),
            actor: self.actor.clone(),
        };
        Ok(caller.call(function).await?)
    }

    pub async fn charge(&self, queries: usize) -> Result<(), ApiError> {
        self.shared
            .allowances
            .spend(
                self.registry(),
                &self.key,
                queries,
                &mut *self.limit_headers.lock().await,
            )
            .await
    }

    async fn identify(
        shared: Shared,
        audience: Audience,
        secret: Option<&str>,
    ) -> Result<Self, ApiError> {
        let key = shared
            .registry
            .credentials()
            .authenticate(secret.ok_or(ApiError::Unauthorized)?)
            .await?
            .ok_or(ApiError::Unauthorized)?;
        let own = match key.holder {
            Holder::Agencies(_) => Audience::Agencies,
            Holder::Publisher(_) => Audience::Publishers,
            Holder::Label(_) => Audience::Labels,
            Holder::ThirdParty(_) => Audience::ThirdParties,
        };
        if own != audience {
            return Err(
                registry::Error::Forbidden("this route is for another kind of key".into()).into(),
            );
        }
        Ok(Self {
            actor: key.actor(),
            key,
            shared,
            limit_headers: Arc::default(),
        })
    }
}

impl<S: Sync> FromRequestParts<S> for Caller {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, ApiError> {
        parts.extensions.remove().ok_or(ApiError::Unauthorized)
    }
}

pub async fn authenticate(
    State((shared, audience)): State<(Shared, Audience)>,
    request: Request,
    next: Next,
) -> Response {
    let handle = |caller: Caller, mut request: Request| {
        let sender = Sender::Account(caller.key.account);
        request.extensions_mut().insert(caller);
        shared
            .guard
            .run_in_turn(sender, request, |request| run_handler(request, next))
    };
    identified(&shared, audience, request, handle).await
}

/// The key's own header wins over a bearer token.
fn secret_in(headers: &HeaderMap) -> Option<&str> {
    if let Some(key) = headers.get(KEY_HEADER) {
        return key.to_str().ok();
    }
    let (scheme, token) = headers
        .get(header::AUTHORIZATION)?
        .to_str()
        .ok()?
        .split_once(' ')?;
    scheme
        .eq_ignore_ascii_case("Bearer")
        .then_some(token.trim())
}

/// Runs before any body is read.
pub async fn identified<F: Future<Output = Response>>(
    shared: &Shared,
    audience: Audience,
    request: Request,
    handle: impl FnOnce(Caller, Request) -> F,
) -> Response {
    let started = Instant::now();
    let secret = secret_in(request.headers());
    let caller = match Caller::identify(shared.clone(), audience, secret).await {
        Ok(caller) => caller,
        Err(error) => return refuse_unread(request, error).await,
    };
    let charged = if audience == Audience::ThirdParties {
        Ok(())
    } else {
        caller.charge(1).await
    };
    let mut response = match charged {
        Ok(()) => handle(caller.clone(), request).await,
        Err(error) => refuse_unread(request, error).await,
    };
    if let Some(unreadable) = response.extensions_mut().remove::<Rejection>()
        && let Err(error) = Box::pin(
            caller
                .registry()
                .log_unreadable(&caller.actor, &[unreadable]),
        )
        .await
    {
        response = ApiError::from(error).into_response();
    }
    caller
        .registry()
        .note_response_time(&caller.actor, started.elapsed());
    response
        .headers_mut()
        .extend(std::mem::take(&mut *caller.limit_headers.lock().await));
    response
}
