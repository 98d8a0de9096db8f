//! Single lookups that wait at the same moment share one statement.
//!
//! A statement starts only after every lookup in it has arrived, so no answer is older than its request.

use std::time::{Duration, Instant};

use sqlx::PgPool;
use tokio::sync::{mpsc, oneshot};
use tokio::time::timeout;

use super::{Answer, Search, Strictness};
use crate::store::{Reader, View};
use crate::{Actor, Page, Registry, Result};

const MOST_WAITING: usize = 32;
/// A connection that takes longer is given up, so that a dead one holds no one for long.
const PATIENCE: Duration = Duration::from_secs(1);
/// Its statement may still be running, and another connection every second would use up the database's.
const REST: Duration = Duration::from_secs(30);
/// The connection goes back to its pool this often. The pool replaces an old one, which follows a database that moved.
const HELD_FOR: Duration = Duration::from_secs(60);

type Waiting = (Search, oneshot::Sender<Answer>);

#[derive(Clone)]
pub(crate) struct Lookups(mpsc::Sender<Waiting>);

impl Lookups {
    /// `None` if too many are waiting or the statement failed. The caller then asks through the pool.
    pub async fn answer(&self, search: &Search) -> Option<Answer> {
        let (reply, answer) = oneshot::channel();
        self.0.try_send((search.clone(), reply)).ok()?;
        answer.await.ok()
    }
}

impl Registry {
    /// A handle whose single lookups go through one connection of its own, which belongs to the current runtime.
    pub fn with_lookup_connection(&self) -> Self {
        let (sender, queue) = mpsc::channel(MOST_WAITING);
        tokio::spawn(self.clone().answer_lookups(self.own_connection(), queue));
        Self { lookups: Some(Lookups(sender)), ..self.clone() }
    }

    async fn answer_lookups(self, source: PgPool, mut queue: mpsc::Receiver<Waiting>) {
        let (mut reader, mut waiting, mut is_crowded) = (None, Vec::new(), false);
        let mut held_since = Instant::now();
        while queue.recv_many(&mut waiting, MOST_WAITING).await > 0 {
            if held_since.elapsed() > HELD_FOR {
                (reader, held_since) = (None, Instant::now());
            }
            if is_crowded && waiting.len() == 1 {
                // Others are probably about to arrive, so whatever would deliver them goes first.
                std::thread::yield_now();
                tokio::task::yield_now().await;
                waiting.extend(std::iter::from_fn(|| queue.try_recv().ok()));
            }
            let (searches, replies): (Vec<_>, Vec<_>) = waiting.drain(..).unzip();
            // This may wait for the shared pool, which says nothing about the health of our own connection.
            let Ok(view) = self.reference().await.map(View::new) else { continue };
            let answered = timeout(PATIENCE, answer_together(&source, &mut reader, view, &searches)).await;
            is_crowded = searches.len() + queue.len() > 1;
            if let Ok(Ok(answers)) = answered {
                replies.into_iter().zip(answers).for_each(|(reply, answer)| drop(reply.send(answer)));
                continue;
            }
            drop((replies, reader.take().map(|failed: Reader| failed.connection.detach())));
            if answered.is_err() {
                timeout(REST, async { while queue.recv().await.is_some() {} }).await.ok();
            }
        }
    }
}

async fn answer_together(
    source: &PgPool,
    reader: &mut Option<Reader>,
    view: View,
    searches: &[Search],
) -> Result<Vec<Answer>> {
    let reader = match reader {
        Some(reader) => {
            reader.view = view;
            reader
        }
        None => reader.insert(Reader { connection: Box::pin(source.acquire()).await?, view }),
    };
    // Each was authorized before it joined the queue.
    reader.answer(&Actor::operator(), searches, Strictness::Forgiving(Page::first(1)), |work| work).await
}
