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

use super::functions::{is_api, page_of};
use super::interrupted;
use super::render::{self, RequestContext};
use super::uploads::UPLOAD_PATHS;
use crate::api::{Failure, in_context};
use crate::context::Site;
use crate::context::session::{self, CsrfToken, Notice};
use crate::forms::Fields;

/// Enough to give back a long submission whose session has ended.
const ANONYMOUS_FORM_BYTES: usize = 128 * 1024;
const CSRF_HEADER: &str = "x-csrf-token";
const POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; \
    img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

const SECURITY_HEADERS: [(HeaderName, &str); 3] = [
    (header::CONTENT_SECURITY_POLICY, POLICY),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "same-origin"),
];

pub async fn provide_request_context(
    State((registry, site, pages)): State<(Registry, Arc<Site>, Arc<[String]>)>,
    session: Session,
    request: Request,
    next: Next,
) -> Response {
    let mut context = RequestContext::new(registry, site, session, &request);
    let mut response = match respond(&mut context, &pages, request, next).await {
        Ok(response) => response,
        Err(failure) => render::failure_page(context, failure).await,
    };
    let caching = response.headers_mut().entry(header::CACHE_CONTROL);
    caching.or_insert(HeaderValue::from_static("no-store"));
    (SECURITY_HEADERS, response).into_response()
}

async fn respond(
    context: &mut RequestContext,
    pages: &[String],
    mut request: Request,
    next: Next,
) -> Result<Response, Failure> {
    context.rules = Some(context.registry.rules().await?);
    context.visitor.user = session::resume(&context.session, &context.registry).await?;
    context.csrf = CsrfToken::load(&context.session).await?;
    if let Some(user) = &context.visitor.user {
        session::note_language(
            &context.session,
            &context.registry,
            user,
            context.language.code(),
        )
        .await?;
    }
    let mut is_restored = false;
    if matches!(*request.method(), Method::GET | Method::HEAD) {
        read_query(context, &request).await?;
        is_restored = interrupted::restore(context).await?;
    } else if let Err(failure) = read_post(context, &mut request).await {
        let was_read = context.form.values.pairs().next().is_some();
        if !(was_read && interrupted::is_from_our_page(context, request.headers())) {
            return Err(failure);
        }
        return interrupted::keep(context, page_of(&context.address.path, pages)).await;
    }
    request.extensions_mut().insert(context.clone());
    let mut response = in_context(|| context.provide(), next.run(request)).await;
    context.csrf.save_if_new(&context.session).await?;
    if is_restored && !response.status().is_redirection() {
        interrupted::forget(context).await?;
    }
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
