//! The two routes that are called most, served without the router.

use axum::body::HttpBody;
use axum::extract::{FromRequestParts, Request};
use axum::http::Method;
use axum::response::{IntoResponse, Response};

use super::extract::Query;
use super::searches::{search_by_iswc, search_by_work_code};
use super::xml::wants_xml;
use super::{Audience, Caller, identified};
use crate::http::{ApiError, Shared};

#[derive(Clone, Copy)]
pub enum Lookup {
    ByIswc,
    ByWorkCode,
}

impl Lookup {
    pub fn asked_by(request: &Request) -> Option<Self> {
        let is_plain = request.method() == Method::GET
            && request.body().is_end_stream()
            && !wants_xml(request.headers());
        [Self::ByIswc, Self::ByWorkCode]
            .into_iter()
            .find(|lookup| is_plain && lookup.path() == request.uri().path())
    }

    pub fn path(self) -> &'static str {
        match self {
            Self::ByIswc => "/iswc/searchByIswc",
            Self::ByWorkCode => "/iswc/searchByAgencyWorkCode",
        }
    }

    pub async fn answer(self, shared: &Shared, request: Request) -> Response {
        let handle =
            |caller, request| async move { self.handle(caller, request).await.into_response() };
        identified(shared, Audience::Agencies, request, handle).await
    }

    async fn handle(self, caller: Caller, request: Request) -> Result<impl IntoResponse, ApiError> {
        let mut parts = request.into_parts().0;
        match self {
            Self::ByIswc => {
                search_by_iswc(caller, Query::from_request_parts(&mut parts, &()).await?).await
            }
            Self::ByWorkCode => {
                search_by_work_code(caller, Query::from_request_parts(&mut parts, &()).await?).await
            }
        }
    }
}
