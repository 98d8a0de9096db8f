//! Running a server function for a script, or for a form that a browser posted.

use std::sync::Arc;

use axum::Extension;
use axum::body::{Body, to_bytes};
use axum::extract::{MatchedPath, RawPathParams, Request, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use leptos::server_fn::error::SERVER_FN_ERROR_HEADER;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::render::{self, RequestContext};
use crate::api::Failure;
use crate::context::Address;
use crate::forms::{FormState, Next, Shown};

/// The forms whose address is not at or below their page's.
const FORMS_ON_OTHER_PAGES: [(&str, &str); 1] = [("/admin/hubs", "/admin/agencies")];

pub fn is_api(path: &str) -> bool {
    path.starts_with("/api/")
}

/// Returns the function's response, or its failure.
async fn run(context: RequestContext, mut request: Request) -> Result<Response, Failure> {
    // Leptos would send a browser back to where it came from, and the outcome would be lost.
    request.headers_mut().remove(header::ACCEPT);
    let response = leptos_axum::handle_server_fns_with_context(move || context.provide(), request)
        .await
        .into_response();
    if response.headers().contains_key(SERVER_FN_ERROR_HEADER) {
        Err(read(response).await?)
    } else {
        Ok(response)
    }
}

async fn read<T: DeserializeOwned>(response: Response) -> Result<T, Failure> {
    let body = to_bytes(response.into_body(), usize::MAX)
        .await
        .map_err(|_| Failure::Internal)?;
    Ok(serde_json::from_slice(&body).map_err(registry::Error::from)?)
}

/// Leptos answers 500 to every failure. This gives each its own status.
pub async fn call(Extension(context): Extension<RequestContext>, request: Request) -> Response {
    run(context, request)
        .await
        .unwrap_or_else(|failure| (failure.status(), axum::Json(failure)).into_response())
}

/// Redirects after a change. Otherwise it shows the form's page again, with the refusal or with
/// what is to be shown.
pub async fn submit_form(
    State(pages): State<Arc<[String]>>,
    Extension(mut context): Extension<RequestContext>,
    function: MatchedPath,
    parameters: RawPathParams,
) -> Result<Response, Failure> {
    for (name, value) in &parameters {
        Arc::make_mut(&mut context.form.values).set(name, value);
    }
    let request = Request::post(function.as_str())
        .body(Body::empty())
        .map_err(|_| Failure::Internal)?;
    let showing = |value: Value| {
        Some(Arc::new(Shown {
            function_path: function.as_str().into(),
            value,
        }))
    };
    context.form = match run(context.clone(), request).await {
        Ok(response) => match read::<Next<Value>>(response).await? {
            Next::Redirect { to, notice } => {
                if let Some(notice) = notice {
                    notice.keep_for_next_page(&context.session).await?;
                }
                return Ok(Redirect::to(&to).into_response());
            }
            Next::Ask(question) => {
                let back = page_of(function.as_str(), &pages).to_owned();
                return Ok(render::confirmation_page(context, question, back).await);
            }
            Next::Show(value) => FormState {
                shown: showing(value),
                ..FormState::default()
            },
            Next::Refuse(value, rejection) => FormState {
                shown: showing(value),
                refusal: Some(rejection),
                ..FormState::default()
            },
        },
        Err(failure) => FormState {
            refusal: Some(failure.into_rejection()?),
            ..context.form
        },
    };

    let page = page_of(function.as_str(), &pages);
    if page != function.as_str() {
        context.address.path = page.into();
    }
    context.address = Address {
        with_query: context.address.path.clone(),
        ..context.address
    };
    let is_refused = context.form.refusal.is_some();
    let mut response = render::page(Extension(context)).await;
    if is_refused && response.status() == StatusCode::OK {
        *response.status_mut() = StatusCode::BAD_REQUEST;
    }
    Ok(response)
}

/// The page that a form is on: the nearest one at or above its server function's address.
pub fn page_of<'a>(function: &'a str, pages: &[String]) -> &'a str {
    if let Some((_, page)) = FORMS_ON_OTHER_PAGES
        .iter()
        .find(|(form, _)| *form == function)
    {
        return page;
    }
    let mut upwards = std::iter::successors(Some(function), |path| Some(path.rsplit_once('/')?.0));
    upwards
        .find(|path| pages.iter().any(|page| is_address_of(page, path)))
        .unwrap_or("/")
}

/// A page's segment in braces stands for an id or a token, but not for a form's own name.
fn is_address_of(page: &str, path: &str) -> bool {
    let is_a_word = |segment: &str| segment.chars().all(|c| c.is_ascii_lowercase() || c == '-');
    let fits = |(wanted, given): (&str, &str)| {
        wanted == given || (wanted.starts_with('{') && !is_a_word(given))
    };
    page.split('/').count() == path.split('/').count()
        && page.split('/').zip(path.split('/')).all(fits)
}
