//! Receiving a request's body. A large one waits on disk, so a client that stalls holds no memory.

use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::Request;
use axum::http::header;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use domain::limits::BODY_BYTES;
use futures::StreamExt;
use futures::future::BoxFuture;
use tokio::io::{AsyncReadExt, AsyncSeekExt, AsyncWriteExt};

use super::ApiError;

const BYTES_IN_MEMORY: usize = 32 * 1024;

pub struct Received {
    parts: Parts,
    pub bytes: usize,
    /// The start of a large body.
    spool: Option<tokio::fs::File>,
    rest: Vec<u8>,
}

impl Received {
    pub async fn from(request: Request) -> Result<Self, ApiError> {
        if request.body().size_hint().lower() > BODY_BYTES as u64 {
            discard_body(request).await;
            return Err(ApiError::TooLarge);
        }
        let (parts, body) = request.into_parts();
        let mut received = Self {
            parts,
            bytes: 0,
            spool: None,
            rest: Vec::new(),
        };
        let mut chunks = body.into_data_stream();
        while let Some(chunk) = chunks.next().await {
            let chunk =
                chunk.map_err(|_| ApiError::malformed("$", "the body did not arrive whole"))?;
            received.bytes += chunk.len();
            if received.bytes > BODY_BYTES {
                return Err(ApiError::TooLarge);
            }
            received.rest.extend_from_slice(&chunk);
            if received.rest.len() > BYTES_IN_MEMORY {
                received
                    .move_to_disk()
                    .await
                    .map_err(registry::Error::from)?;
            }
        }
        Ok(received)
    }

    async fn move_to_disk(&mut self) -> std::io::Result<()> {
        let spool = match &mut self.spool {
            Some(spool) => spool,
            None => self.spool.insert(tempfile::tempfile()?.into()),
        };
        spool.write_all(&std::mem::take(&mut self.rest)).await?;
        spool.flush().await
    }

    pub async fn into_request(self) -> registry::Result<Request> {
        let Some(mut spool) = self.spool else {
            return Ok(Request::from_parts(self.parts, self.rest.into()));
        };
        let mut body = Vec::with_capacity(self.bytes);
        spool.rewind().await?;
        spool.read_to_end(&mut body).await?;
        body.extend(self.rest);
        Ok(Request::from_parts(self.parts, Body::from(body)))
    }
}

/// Only for a moment. A client that is still sending would otherwise get a reset in place of the
/// reply.
async fn discard_body(request: Request) {
    if !request.headers().contains_key(header::EXPECT) {
        let mut body = request.into_body().into_data_stream();
        tokio::time::timeout(Duration::from_secs(1), async {
            while let Some(Ok(_)) = body.next().await {}
        })
        .await
        .ok();
    }
}

pub fn refuse_unread(request: Request, error: ApiError) -> BoxFuture<'static, Response> {
    Box::pin(async move {
        discard_body(request).await;
        error.into_response()
    })
}
