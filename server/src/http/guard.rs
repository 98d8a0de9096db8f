//! Letting requests in, so that neither their number nor any one sender can overload the server.

use std::net::IpAddr;
use std::time::Duration;

use axum::extract::Request;
use axum::response::{IntoResponse, Response};
use tokio::sync::Semaphore;

use super::ApiError;
use super::bodies::Received;
use crate::runtime::shares::Shares;

const MOST_REQUESTS: usize = 256;
/// Large bodies also wait for room in memory, in units of this size. So they cannot crowd out small
/// requests.
const ROOM_BYTES: usize = 100 * 1024;
const ROOM: usize = 256;
const QUEUE_TIMEOUT: Duration = Duration::from_secs(2);
const REQUEST_TIMEOUT: Duration = Duration::from_secs(120);

/// From this size, about thirty submissions, a request may keep a processor busy for a noticeable
/// time.
pub const HEAVY_BYTES: usize = 8 * 1024;
/// Two of these would leave other senders no room.
const HUGE_BYTES: usize = ROOM * ROOM_BYTES / 5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sender {
    /// A key, with those that replaced it.
    Account(i64),
    Address(IpAddr),
}

pub struct Guard {
    slots: Semaphore,
    room: Semaphore,
    turns: Shares<Sender>,
}

impl Guard {
    /// One sender's requests leave a quarter of the database's connections to the others.
    pub fn new(connections: u32) -> Self {
        Self {
            slots: Semaphore::new(MOST_REQUESTS),
            room: Semaphore::new(ROOM),
            turns: Shares::new(connections * 3 / 4),
        }
    }

    /// A sender runs two heavy requests at a time, or one huge one.
    fn turns_for(&self, body_bytes: usize) -> u32 {
        match body_bytes {
            HUGE_BYTES.. => self.turns.permits(),
            HEAVY_BYTES.. => self.turns.permits() * 2 / 5,
            _ => 1,
        }
    }

    /// A request takes nothing that others need until its body has arrived and it is its sender's
    /// turn. So a slow or a greedy sender waits only for itself.
    pub async fn run_in_turn<F: Future<Output = Response>>(
        &self,
        sender: Sender,
        request: Request,
        next: impl FnOnce(Request) -> F,
    ) -> Response {
        let admitted = async {
            let received = Received::from(request).await?;
            let turns = self.turns.of(sender);
            let _turn = turns.acquire_many(self.turns_for(received.bytes)).await;
            let _room = self
                .room
                .acquire_many((received.bytes / ROOM_BYTES) as u32)
                .await;
            let _slot = tokio::time::timeout(QUEUE_TIMEOUT, self.slots.acquire())
                .await
                .map_err(|_| ApiError::Busy)?;
            Ok(next(received.into_request().await?).await)
        };
        within_time(admitted).await
    }

    /// For a lookup, which has no body and is over too soon to need a turn.
    pub async fn run_lookup(&self, answer: impl Future<Output = Response>) -> Response {
        let admitted = async {
            let _slot = tokio::time::timeout(QUEUE_TIMEOUT, self.slots.acquire())
                .await
                .map_err(|_| ApiError::Busy)?;
            Ok(answer.await)
        };
        within_time(admitted).await
    }
}

async fn within_time(answer: impl Future<Output = Result<Response, ApiError>>) -> Response {
    tokio::time::timeout(REQUEST_TIMEOUT, answer)
        .await
        .unwrap_or(Err(ApiError::Busy))
        .into_response()
}
