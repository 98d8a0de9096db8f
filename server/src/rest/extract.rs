//! Reading queries, bodies and batches, with errors that name the field.

use std::fmt;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::StatusCode;
use axum::http::request::Parts;
use domain::limits::BATCH_ITEMS;
use domain::rejection::Rejection;
use exchange::json::decode;
use exchange::{SubmissionId, xml};
use registry::Page;
use serde::de::{DeserializeOwned, Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use utoipa::IntoParams;

use crate::http::ApiError;
use crate::http::error::unreadable;

/// Names are lower-cased before they are read, so a field of several words needs a lower-case
/// alias.
pub struct Query<T>(pub T);

impl<T: DeserializeOwned, S: Sync> FromRequestParts<S> for Query<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, ApiError> {
        let mut query = form_urlencoded::Serializer::new(String::new());
        for (name, value) in
            form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes())
        {
            if value.contains('\0') {
                return Err(ApiError::malformed(
                    &name,
                    "text must not contain a NUL character",
                ));
            }
            query.append_pair(&name.to_lowercase(), &value);
        }
        let query = query.finish();
        let read = serde_path_to_error::deserialize(serde_html_form::Deserializer::from_bytes(
            query.as_bytes(),
        ));
        read.map(Self).map_err(|error| {
            let cause = error.inner().to_string();
            let named = cause
                .split('`')
                .nth(1)
                .filter(|_| error.path().iter().next().is_none());
            ApiError::malformed(
                &named.map_or_else(|| error.path().to_string(), str::to_owned),
                &cause,
            )
        })
    }
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The position of the first item, from 0.
    #[serde(alias = "startindex")]
    start_index: Option<u32>,
    /// 100 by default.
    #[serde(alias = "pagelength")]
    #[param(minimum = 1, maximum = 1000)]
    page_length: Option<u32>,
}

impl Paging {
    pub fn page(&self) -> Result<Page, ApiError> {
        Ok(Page {
            start: self.start_index.unwrap_or_default(),
            length: page_length(self.page_length)?,
        })
    }
}

pub fn page_length(asked: Option<u32>) -> Result<u32, ApiError> {
    let length =
        Some(asked.unwrap_or(100)).filter(|length| (1..=BATCH_ITEMS).contains(&(*length as usize)));
    length.ok_or_else(|| {
        ApiError::malformed(
            "pageLength",
            format!("must be from 1 to the limit of {BATCH_ITEMS}"),
        )
    })
}

/// A body as JSON text, without any byte-order mark.
pub struct Text(pub String);

impl<S: Send + Sync> FromRequest<S> for Text {
    type Rejection = ApiError;

    async fn from_request(request: Request, state: &S) -> Result<Self, ApiError> {
        let shape_if_xml = request.extensions().get::<Arc<xml::Shape>>().cloned();
        let bytes =
            Bytes::from_request(request, state)
                .await
                .map_err(|error| match error.status() {
                    StatusCode::PAYLOAD_TOO_LARGE => ApiError::TooLarge,
                    _ => ApiError::malformed("$", "the body did not arrive whole"),
                })?;
        let mut text = String::from_utf8(bytes.into())
            .map_err(|_| ApiError::malformed("$", "the body is not UTF-8"))?;
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        // Some clients send JSON, whatever they call it.
        if let Some(shape) = shape_if_xml.filter(|_| !text.trim_start().starts_with(['{', '['])) {
            text = xml::to_json(&text, &shape).map_err(ApiError::Malformed)?;
        }
        Ok(Self(text))
    }
}

pub struct Body<T>(pub T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Body<T> {
    type Rejection = ApiError;

    async fn from_request(request: Request, state: &S) -> Result<Self, ApiError> {
        decode(&Text::from_request(request, state).await?.0)
            .map(Self)
            .map_err(ApiError::Malformed)
    }
}

/// An array whose items are read one by one, so that a malformed one rejects only itself.
pub struct Batch<T> {
    /// Each item's own id, else its position from 1, and its rejection if it could not be read.
    slots: Vec<(SubmissionId, Option<Rejection>)>,
    pub items: Vec<T>,
}

#[derive(Deserialize)]
struct Identified {
    #[serde(
        rename = "submissionId",
        alias = "searchId",
        alias = "taskId",
        alias = "workflowTaskId",
        alias = "suggestionId"
    )]
    id: SubmissionId,
}

/// Stops at the limit, without reading the rest.
struct Items;

impl<'de> Visitor<'de> for Items {
    type Value = Vec<&'de RawValue>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = sequence.next_element()? {
            if items.len() == BATCH_ITEMS {
                return Err(A::Error::custom(format!(
                    "the batch is over the limit of {BATCH_ITEMS} items"
                )));
            }
            items.push(item);
        }
        Ok(items)
    }
}

impl<T: DeserializeOwned> Batch<T> {
    pub fn parse(text: &str) -> Result<Self, ApiError> {
        let mut input = serde_json::Deserializer::from_str(text);
        let raw = input
            .deserialize_seq(Items)
            .and_then(|raw| input.end().map(|()| raw));
        let mut batch = Self {
            slots: Vec::new(),
            items: Vec::new(),
        };
        for (item, position) in raw
            .map_err(|error| ApiError::malformed("$", error))?
            .into_iter()
            .zip(1..)
        {
            let id = serde_json::from_str(item.get())
                .map_or(SubmissionId::Number(position), |own: Identified| own.id);
            let read = decode(item.get()).map(|item| batch.items.push(item));
            batch.slots.push((id, read.err().as_ref().map(unreadable)));
        }
        Ok(batch)
    }
}

impl<T> Batch<T> {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn unreadable(&self) -> Vec<Rejection> {
        self.slots
            .iter()
            .filter_map(|(_, rejection)| rejection.clone())
            .collect()
    }

    /// Puts the results for `items` in their places among the items that could not be read.
    pub fn replies<R>(
        self,
        results: Vec<Result<R, Rejection>>,
    ) -> impl Iterator<Item = (SubmissionId, Result<R, Rejection>)> {
        let mut results = results.into_iter();
        self.slots
            .into_iter()
            .filter_map(move |(id, unread)| Some((id, unread.map(Err).or_else(|| results.next())?)))
    }
}

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Batch<T> {
    type Rejection = ApiError;

    async fn from_request(request: Request, state: &S) -> Result<Self, ApiError> {
        Self::parse(&Text::from_request(request, state).await?.0)
    }
}

/// Turns each item's refusal into its rejection.
pub fn rejections<T>(
    results: Vec<registry::Result<T>>,
) -> Result<Vec<Result<T, Rejection>>, ApiError> {
    let item = |result: registry::Result<T>| {
        result
            .map(Ok)
            .or_else(|error| error.into_rejection().map(Err))
    };
    Ok(results
        .into_iter()
        .map(item)
        .collect::<registry::Result<_>>()?)
}
