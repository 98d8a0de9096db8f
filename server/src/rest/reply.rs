//! JSON replies.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use super::ApiError;

/// Enough for most works.
const FIRST_CAPACITY: usize = 4096;

pub type Reply<T> = Result<(StatusCode, Json<T>), ApiError>;

/// In place of axum's own, whose buffer starts small and is slower to write to.
pub struct Json<T>(pub T);

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        let mut body = Vec::with_capacity(FIRST_CAPACITY);
        match serde_json::to_writer(&mut body, &self.0) {
            Ok(()) => ([(header::CONTENT_TYPE, HeaderValue::from_static("application/json"))], body).into_response(),
            Err(error) => ApiError::from(registry::Error::from(error)).into_response(),
        }
    }
}
