//! What every request passes through: its session, its language, the CSRF check and the security
//! headers.

use std::sync::Arc;

use axum::body::{Body, HttpBody};
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use domain::limits::BODY_BYTES;
use registry::Registry;
use tower_sessions::Session;

use super::functions::is_api;
use super::render::{self, RequestContext};
use super::uploads::UPLOAD_PATHS;
use crate::api::{Failure, in_context};
use crate::context::Site;
use crate::context::session::{self, CsrfToken, Notice};
use crate::forms::Fields;

/// A larger form from someone who is not signed in belongs to a session that has ended.
const ANONYMOUS_FORM_BYTES: usize = 64 * 1024;
const CSRF_HEADER: &str = "x-csrf-token";
const POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; \
    img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

/// For any page, under this content security policy.
pub fn security_headers(policy: &'static str) -> [(HeaderName, HeaderValue); 3] {
    let headers = [
        (header::CONTENT_SECURITY_POLICY, policy),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
    ];
    headers.map(|(name, value)| (name, HeaderValue::from_static(value)))
}

pub async fn provide_request_context(
    State((registry, site)): State<(Registry, Arc<Site>)>,
    session: Session,
    request: Request,
    next: Next,
) -> Response {
    let mut context = RequestContext::new(registry, site, session, &request);
    let response = match respond(&mut context, request, next).await {
        Ok(response) => response,
        Err(failure) => render::failure_page(context, failure).await,
    };
    (
        security_headers(POLICY),
        [(header::CACHE_CONTROL, "no-store")],
        response,
    )
        .into_response()
}

async fn respond(
    context: &mut RequestContext,
    mut request: Request,
    next: Next,
) -> Result<Response, Failure> {
    context.rules = Some(context.registry.rules().await?);
    context.csrf = CsrfToken::load(&context.session).await?;
    context.visitor.user = session::resume(&context.session, &context.registry).await?;
    if matches!(*request.method(), Method::GET | Method::HEAD) {
        read_query(context, &request).await?;
    } else {
        read_post(context, &mut request).await?;
    }
    request.extensions_mut().insert(context.clone());
    let mut response = in_context(|| context.provide(), next.run(request)).await;
    context.csrf.save_if_new(&context.session).await?;
    response
        .extensions_mut()
        .remove::<Failure>()
        .map_or(Ok(response), Err)
}

fn read_query(
    context: &mut RequestContext,
    request: &Request,
) -> impl Future<Output = Result<(), Failure>> {
    let query = Fields::parse(request.uri().query().unwrap_or_default().as_bytes());
    async move {
        context.form.values = Arc::new(query?);
        // An island's request must not use up the notice that is meant for the next page.
        if !is_api(&context.address.path) {
            context.notice = Notice::take(&context.session).await?;
        }
        Ok(())
    }
}

/// Checks the CSRF token, which a form carries among its fields, and a script in a header.
async fn read_post(context: &mut RequestContext, request: &mut Request) -> Result<(), Failure> {
    let path = context.address.path.as_str();
    if request.extensions().get::<MatchedPath>().is_none() {
        return Err(Failure::NotFound);
    }
    if UPLOAD_PATHS.contains(&path) {
        // An upload streams, so its handler checks the token.
        return Ok(());
    }
    if is_api(path) {
        return context.csrf.verify(
            request
                .headers()
                .get(CSRF_HEADER)
                .map_or(&[], HeaderValue::as_bytes),
        );
    }
    let most_bytes = if context.visitor.user.is_some() {
        BODY_BYTES
    } else {
        ANONYMOUS_FORM_BYTES
    };
    let body: Body = std::mem::take(request.body_mut());
    if body.size_hint().lower() > most_bytes as u64 {
        return Err(Failure::StaleForm);
    }
    let body = axum::body::to_bytes(body, most_bytes)
        .await
        .map_err(|_| Failure::StaleForm)?;
    context.form.values = Arc::new(Fields::parse(&body)?);
    context
        .csrf
        .verify(context.form.values.get("csrf").as_bytes())
}
