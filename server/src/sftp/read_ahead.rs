//! Taking a client's requests in while its replies are held up.
//!
//! paramiko asks for every block of a download at once. russh stops reading a connection whose
//! channel has a hundred messages waiting, and would then never see the client make room for more
//! replies, so both would wait for ever.

use tokio::io::{AsyncRead, AsyncWrite};

/// Room for the requests of a download of 4 GB, in blocks of 32 KB.
const MOST_BYTES_AHEAD: usize = 4 << 20;

pub fn reading_ahead<S>(channel: S) -> impl AsyncRead + AsyncWrite + Unpin + Send + 'static
where
    S: AsyncRead + AsyncWrite + Send + 'static,
{
    let (mut from_client, to_client) = tokio::io::split(channel);
    let (mut arriving, waiting) = tokio::io::duplex(MOST_BYTES_AHEAD);
    // When either side ends, the other sees its end of the buffer closed.
    tokio::spawn(async move { tokio::io::copy(&mut from_client, &mut arriving).await });
    tokio::io::join(waiting, to_client)
}
