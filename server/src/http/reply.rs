//! JSON replies. A large one is put together on disk, so no request's memory grows with its reply.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::os::unix::fs::FileExt;
use std::sync::Arc;

use axum::body::Body;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use futures::TryFutureExt;
use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::value::{RawValue, to_raw_value};
use tokio_util::io::ReaderStream;

use super::ApiError;

/// Enough for most works.
const FIRST_CAPACITY: usize = 4096;
const BYTES_IN_MEMORY: usize = 512 * 1024;
const BYTES_IN_A_CHUNK: usize = 64 * 1024;

pub type Reply<T> = Result<(StatusCode, Json<T>), ApiError>;

pub struct Json<T>(pub T);

/// A buffer that refuses to grow large.
struct Small(Vec<u8>);

impl Write for Small {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.0.len() + bytes.len() > BYTES_IN_MEMORY {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes it all out first, so that a slow client holds only a file.
fn body_from_disk(value: impl Serialize + Send + 'static) -> Body {
    let written = tokio::task::spawn_blocking(move || {
        let mut out = BufWriter::with_capacity(BYTES_IN_A_CHUNK, tempfile::tempfile()?);
        serde_json::to_writer(&mut out, &value)?;
        let mut file = out.into_inner()?;
        file.rewind().map(|()| file)
    });
    let chunks = async {
        Ok(ReaderStream::with_capacity(
            tokio::fs::File::from(written.await??),
            BYTES_IN_A_CHUNK,
        ))
    };
    Body::from_stream(
        chunks
            .inspect_err(|error| tracing::error!("cannot write a reply: {error}"))
            .try_flatten_stream(),
    )
}

impl<T: Serialize + Send + 'static> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        let mut small = Small(Vec::with_capacity(FIRST_CAPACITY));
        let body = match serde_json::to_writer(&mut small, &self.0) {
            Ok(()) => Body::from(small.0),
            Err(error) if error.is_io() => body_from_disk(self.0),
            Err(error) => return ApiError::from(registry::Error::from(error)).into_response(),
        };
        (
            [(
                header::CONTENT_TYPE,
                HeaderValue::from_static("application/json"),
            )],
            body,
        )
            .into_response()
    }
}

/// Keeps the parts of a reply as JSON text while the rest is worked out: the first in memory, and
/// the others on disk.
#[derive(Default)]
pub struct Stash {
    bytes_in_memory: usize,
    bytes_on_disk: u64,
    file: Option<Arc<File>>,
}

/// Serializes as the value that was stashed.
#[derive(Clone)]
pub enum Stashed {
    InMemory(Box<RawValue>),
    OnDisk {
        file: Arc<File>,
        start: u64,
        length: usize,
    },
    /// Fails the reply when that is written.
    Lost(String),
}

impl Stash {
    pub fn put(&mut self, value: &impl Serialize) -> Stashed {
        self.try_put(value)
            .unwrap_or_else(|error| Stashed::Lost(error.to_string()))
    }

    fn try_put(&mut self, value: &impl Serialize) -> io::Result<Stashed> {
        let json = to_raw_value(value)?;
        let length = json.get().len();
        if self.bytes_in_memory + length <= BYTES_IN_MEMORY {
            self.bytes_in_memory += length;
            return Ok(Stashed::InMemory(json));
        }
        let file = match &self.file {
            Some(file) => file.clone(),
            None => self.file.insert(Arc::new(tempfile::tempfile()?)).clone(),
        };
        let start = self.bytes_on_disk;
        file.write_all_at(json.get().as_bytes(), start)?;
        self.bytes_on_disk += length as u64;
        Ok(Stashed::OnDisk {
            file,
            start,
            length,
        })
    }
}

impl Serialize for Stashed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::InMemory(json) => json.serialize(serializer),
            Self::OnDisk {
                file,
                start,
                length,
            } => {
                let mut json = vec![0; *length];
                file.read_exact_at(&mut json, *start)
                    .map_err(S::Error::custom)?;
                serde_json::from_slice::<&RawValue>(&json)
                    .map_err(S::Error::custom)?
                    .serialize(serializer)
            }
            Self::Lost(cause) => Err(S::Error::custom(cause)),
        }
    }
}

/// What an operation shows each part of its result to.
pub fn stashing<T: Serialize>() -> impl FnMut(T) -> Stashed {
    let mut stash = Stash::default();
    move |value| stash.put(&value)
}
