//! Replies that are one page of a list.

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{Uri, header};
use axum::response::{AppendHeaders, IntoResponse, Response};
use registry::Page;
use serde::Serialize;

use super::extract::{Paging, Query};
use crate::http::ApiError;
use crate::http::reply::Json;

/// The page that a request asks for.
pub struct Pager {
    pub page: Page,
    address: Uri,
}

impl<S: Send + Sync> FromRequestParts<S> for Pager {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, ApiError> {
        let Query(paging) = Query::<Paging>::from_request_parts(parts, state).await?;
        Ok(Self {
            page: paging.page()?,
            address: parts.uri.clone(),
        })
    }
}

impl Pager {
    /// The one more tells whether another page follows.
    pub fn page_and_one_more(&self) -> Page {
        Page {
            length: self.page.length + 1,
            ..self.page
        }
    }

    /// For the items of [`Self::page_and_one_more`].
    pub fn reply<T: Serialize + Send + 'static>(&self, mut items: Vec<T>) -> Response {
        let has_more = items.len() > self.page.length as usize;
        items.truncate(self.page.length as usize);
        self.reply_saying(has_more, items)
    }

    pub fn reply_saying<T: Serialize + Send + 'static>(
        &self,
        has_more: bool,
        items: Vec<T>,
    ) -> Response {
        let link = has_more.then(|| {
            (
                header::LINK,
                format!("<{}>; rel=\"next\"", self.next_address()),
            )
        });
        (AppendHeaders(link), Json(items)).into_response()
    }

    fn next_address(&self) -> String {
        let asked = form_urlencoded::parse(self.address.query().unwrap_or_default().as_bytes());
        let start = u64::from(self.page.start) + u64::from(self.page.length);
        let query = form_urlencoded::Serializer::new(String::new())
            .extend_pairs(asked.filter(|(name, _)| !name.eq_ignore_ascii_case("startIndex")))
            .append_pair("startIndex", &start.to_string())
            .finish();
        format!("{}?{query}", self.address.path())
    }
}
