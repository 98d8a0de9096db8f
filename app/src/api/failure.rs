//! Why a server function failed, or a page cannot be shown.

use leptos::server_fn::codec::JsonEncoding;
use leptos::server_fn::error::{FromServerFnError, ServerFnErrorErr};
use serde::{Deserialize, Serialize};

/// It holds only what its caller may see. Anything else is logged.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Failure {
    SignInFirst,
    Forbidden(String),
    /// The CSRF token is missing or wrong.
    StaleForm,
    NotFound,
    /// The request broke a rule. Islands do not need the rules' types.
    #[cfg(feature = "ssr")]
    Refused(domain::rejection::Rejection),
    /// The database is not answering.
    Unavailable,
    Internal,
}

impl std::fmt::Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::SignInFirst => "nobody is signed in",
            Self::Forbidden(reason) => reason,
            Self::StaleForm => "the CSRF token is missing or wrong",
            Self::NotFound => "not found",
            #[cfg(feature = "ssr")]
            Self::Refused(rejection) => &rejection.message,
            Self::Unavailable => "the database is not answering",
            Self::Internal => "the registry failed, and its log says why",
        })
    }
}

impl FromServerFnError for Failure {
    type Encoder = JsonEncoding;

    fn from_server_fn_error(error: ServerFnErrorErr) -> Self {
        match error {
            #[cfg(feature = "ssr")]
            ServerFnErrorErr::Args(cause)
            | ServerFnErrorErr::MissingArg(cause)
            | ServerFnErrorErr::Deserialization(cause) => {
                domain::rejection::Rejection::generic(cause).into()
            }
            _ => Self::Internal,
        }
    }
}

#[cfg(feature = "ssr")]
mod on_the_server {
    use axum::http::StatusCode;
    use axum::response::{IntoResponse, Response};
    use domain::rejection::Rejection;

    use super::Failure;

    impl Failure {
        pub fn status(&self) -> StatusCode {
            match self {
                Self::SignInFirst => StatusCode::SEE_OTHER,
                Self::Forbidden(_) | Self::StaleForm => StatusCode::FORBIDDEN,
                Self::NotFound => StatusCode::NOT_FOUND,
                Self::Refused(_) => StatusCode::BAD_REQUEST,
                Self::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
                Self::Internal => StatusCode::INTERNAL_SERVER_ERROR,
            }
        }

        /// The rejection, for a page that shows it beside its form. Any other failure ends the
        /// page.
        pub fn into_rejection(self) -> Result<Rejection, Self> {
            match self {
                Self::Refused(rejection) => Ok(rejection),
                failure => Err(failure),
            }
        }
    }

    impl From<Rejection> for Failure {
        fn from(rejection: Rejection) -> Self {
            Self::Refused(rejection)
        }
    }

    impl From<registry::Error> for Failure {
        fn from(error: registry::Error) -> Self {
            match error {
                registry::Error::Rejected(rejection) => Self::Refused(rejection),
                registry::Error::Forbidden(reason) => Self::Forbidden(reason),
                error if error.is_unavailable() => {
                    tracing::warn!("{error}");
                    Self::Unavailable
                }
                error => {
                    tracing::error!("{error}");
                    Self::Internal
                }
            }
        }
    }

    impl From<std::io::Error> for Failure {
        fn from(error: std::io::Error) -> Self {
            registry::Error::from(error).into()
        }
    }

    impl From<tower_sessions::session::Error> for Failure {
        fn from(error: tower_sessions::session::Error) -> Self {
            tracing::error!("session: {error}");
            Self::Unavailable
        }
    }

    /// The portal's middleware finds it in the response, and renders its page.
    impl IntoResponse for Failure {
        fn into_response(self) -> Response {
            (self.status(), axum::Extension(self)).into_response()
        }
    }
}
