//! Every way in which a REST request can fail, and the reply that it gets.

use std::collections::BTreeMap;
use std::time::Duration;

use app::api::Failure;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use domain::limits::BODY_BYTES;
use domain::rejection::{ErrorCode, Rejection};
use exchange::json::FieldError;
use serde::Serialize;
use utoipa::ToSchema;

use super::reply::Json;
use crate::http::request_id;

#[derive(Debug)]
pub enum ApiError {
    Failed(Failure),
    Malformed(FieldError),
    Unauthorized,
    NotFound,
    TooLarge,
    OverLimit { wait: Duration, message: String },
    Busy,
}

/// An RFC 9457 problem.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    /// Where the status is defined.
    r#type: &'static str,
    title: String,
    status: u16,
    /// The id of this request in the server's log.
    trace_id: String,
    /// What is wrong with each field, by its path.
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<BTreeMap<String, Vec<String>>>,
}

/// The rejection of a batch item that could not be read.
pub fn unreadable(error: &FieldError) -> Rejection {
    Rejection::generic(format!("{}: {}", error.path, error.cause)).at(&error.path)
}

impl ApiError {
    pub fn malformed(path: &str, cause: impl ToString) -> Self {
        Self::Malformed(FieldError {
            path: path.into(),
            cause: cause.to_string(),
        })
    }
}

impl From<registry::Error> for ApiError {
    fn from(error: registry::Error) -> Self {
        // The conversion logs a failure. A lookup has no span that would name its request.
        tracing::error_span!("failed", id = request_id()).in_scope(|| Self::Failed(error.into()))
    }
}

impl From<Failure> for ApiError {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl From<Rejection> for ApiError {
    fn from(rejection: Rejection) -> Self {
        Self::Failed(rejection.into())
    }
}

/// The addresses that the specifications' samples use.
fn definition_of(status: StatusCode) -> &'static str {
    match status.as_u16() {
        400 => "https://tools.ietf.org/html/rfc7231#section-6.5.1",
        401 => "https://tools.ietf.org/html/rfc7235#section-3.1",
        403 => "https://tools.ietf.org/html/rfc7231#section-6.5.3",
        404 => "https://tools.ietf.org/html/rfc7231#section-6.5.4",
        413 => "https://tools.ietf.org/html/rfc7231#section-6.5.11",
        429 => "https://tools.ietf.org/html/rfc6585#section-4",
        500 => "https://tools.ietf.org/html/rfc7231#section-6.6.1",
        503 => "https://tools.ietf.org/html/rfc7231#section-6.6.4",
        _ => "about:blank",
    }
}

fn problem(
    status: StatusCode,
    title: &str,
    errors: Option<BTreeMap<String, Vec<String>>>,
) -> Response {
    let body = Problem {
        r#type: definition_of(status),
        title: title.into(),
        status: status.as_u16(),
        trace_id: request_id(),
        errors,
    };
    (
        status,
        [(header::CONTENT_TYPE, "application/problem+json")],
        Json(body),
    )
        .into_response()
}

fn retry_after(wait: Duration, response: Response) -> Response {
    (
        [(header::RETRY_AFTER, (wait.as_secs() + 1).to_string())],
        response,
    )
        .into_response()
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        use ErrorCode::{
            DemergeUnknown, MergeIswcUnknown, SubmissionNotFromSource, WorkCodeUnknown,
        };
        let unavailable = |title| {
            retry_after(
                Duration::from_secs(1),
                problem(StatusCode::SERVICE_UNAVAILABLE, title, None),
            )
        };
        match self {
            Self::Failed(Failure::Refused(rejection)) => {
                let is_absent = matches!(
                    rejection.code,
                    WorkCodeUnknown | MergeIswcUnknown | SubmissionNotFromSource | DemergeUnknown
                );
                (
                    if is_absent {
                        StatusCode::NOT_FOUND
                    } else {
                        StatusCode::BAD_REQUEST
                    },
                    Json(rejection),
                )
                    .into_response()
            }
            Self::Failed(Failure::Forbidden(reason)) => problem(
                StatusCode::FORBIDDEN,
                &format!("Not allowed: {reason}."),
                None,
            ),
            Self::Failed(Failure::Unavailable) => {
                unavailable("The database is not answering. Try again.")
            }
            Self::Failed(Failure::Internal) => problem(
                StatusCode::INTERNAL_SERVER_ERROR,
                "The registry failed. Report this with the traceId.",
                None,
            ),
            Self::Malformed(error) => {
                let logged = unreadable(&error);
                let errors = BTreeMap::from([(error.path, vec![error.cause])]);
                (
                    axum::Extension(logged),
                    problem(
                        StatusCode::BAD_REQUEST,
                        "The request could not be read.",
                        Some(errors),
                    ),
                )
                    .into_response()
            }
            Self::Unauthorized | Self::Failed(Failure::SignInFirst | Failure::StaleForm) => {
                problem(
                    StatusCode::UNAUTHORIZED,
                    "Send a valid key in Ocp-Apim-Subscription-Key.",
                    None,
                )
            }
            Self::NotFound | Self::Failed(Failure::NotFound) => {
                (StatusCode::NOT_FOUND, "ISWC not found.").into_response()
            }
            Self::TooLarge => problem(
                StatusCode::PAYLOAD_TOO_LARGE,
                &format!("The body is over the limit of {} MB.", BODY_BYTES >> 20),
                None,
            ),
            Self::OverLimit { wait, message } => {
                retry_after(wait, problem(StatusCode::TOO_MANY_REQUESTS, &message, None))
            }
            Self::Busy => unavailable("The server is busy. Try again."),
        }
    }
}
