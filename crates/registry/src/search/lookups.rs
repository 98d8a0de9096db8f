//! Single lookups that wait at the same moment share one statement.
//!
//! A statement starts only after every lookup in it has arrived, so no answer is older than its
//! request.

use std::time::{Duration, Instant};

use sqlx::PgPool;
use tokio::sync::{mpsc, oneshot};
use tokio::time::timeout;

use super::{Answer, Search, Strictness};
use crate::store::{Reader, View};
use crate::{Actor, Page, Registry, Result};

const MOST_WAITING: usize = 32;
/// A connection that takes longer is given up, so that a dead one holds no one for long.
const STATEMENT_TIMEOUT: Duration = Duration::from_secs(1);
/// How long lookups go to the shared pool after that. The abandoned statement may still be running,
/// and another connection every second would use up the database's.
const PAUSE_AFTER_TIMEOUT: Duration = Duration::from_secs(30);
/// The connection goes back to its pool this often. The pool replaces an old one, which follows a
/// database that moved.
const CONNECTION_HELD_FOR: Duration = Duration::from_secs(60);

/// Dropping one unanswered sends its caller to the shared pool.
struct Lookup {
    search: Search,
    reply: oneshot::Sender<Answer>,
}

/// The callers' end of the queue.
#[derive(Clone)]
pub(crate) struct Lookups(mpsc::Sender<Lookup>);

impl Lookups {
    /// `None` if too many are waiting or the statement failed. The caller then asks through the
    /// pool.
    pub async fn answer(&self, search: &Search) -> Option<Answer> {
        let (reply, answer) = oneshot::channel();
        self.0
            .try_send(Lookup {
                search: search.clone(),
                reply,
            })
            .ok()?;
        answer.await.ok()
    }
}

impl Registry {
    /// A handle whose single lookups go through one connection of its own, which belongs to the
    /// current runtime.
    pub fn with_lookup_connection(&self) -> Self {
        let (sender, queue) = mpsc::channel(MOST_WAITING);
        let worker = LookupWorker {
            registry: self.clone(),
            queue,
            own_pool: self.own_connection(),
            reader: None,
            held_since: Instant::now(),
            is_busy: false,
        };
        tokio::spawn(worker.run());
        Self {
            lookups: Some(Lookups(sender)),
            ..self.clone()
        }
    }
}

/// The task that empties the queue, a batch at a time.
struct LookupWorker {
    registry: Registry,
    queue: mpsc::Receiver<Lookup>,
    own_pool: PgPool,
    /// Holds the connection from one batch to the next.
    reader: Option<Reader>,
    held_since: Instant,
    /// Whether the last batch had company: several lookups in it, or more waiting behind it.
    is_busy: bool,
}

impl LookupWorker {
    async fn run(mut self) {
        let mut batch = Vec::new();
        while self.queue.recv_many(&mut batch, MOST_WAITING).await > 0 {
            self.release_old_connection();
            if self.is_busy && batch.len() == 1 {
                self.let_others_join(&mut batch).await;
            }
            let (searches, replies) = batch
                .drain(..)
                .map(|lookup| (lookup.search, lookup.reply))
                .unzip();
            self.answer_batch(searches, replies).await;
        }
    }

    fn release_old_connection(&mut self) {
        if self.held_since.elapsed() > CONNECTION_HELD_FOR {
            self.reader = None;
            self.held_since = Instant::now();
        }
    }

    /// More lookups are probably about to arrive, so the threads and tasks that would deliver them
    /// go first.
    async fn let_others_join(&mut self, batch: &mut Vec<Lookup>) {
        std::thread::yield_now();
        tokio::task::yield_now().await;
        while let Ok(lookup) = self.queue.try_recv() {
            batch.push(lookup);
        }
    }

    async fn answer_batch(&mut self, searches: Vec<Search>, replies: Vec<oneshot::Sender<Answer>>) {
        // Not timed: this may wait for the shared pool, which says nothing about the health of our
        // own connection.
        let Ok(reference) = self.registry.reference().await else {
            return;
        };
        let answered = timeout(
            STATEMENT_TIMEOUT,
            self.read(View::new(reference), &searches),
        )
        .await;
        self.is_busy = searches.len() + self.queue.len() > 1;
        match answered {
            Ok(Ok(answers)) => {
                for (reply, answer) in replies.into_iter().zip(answers) {
                    // The caller may have gone.
                    reply.send(answer).ok();
                }
            }
            Ok(Err(_failed)) => self.discard_connection(),
            Err(_timed_out) => {
                drop(replies);
                self.discard_connection();
                self.turn_lookups_away().await;
            }
        }
    }

    async fn read(&mut self, view: View, searches: &[Search]) -> Result<Vec<Answer>> {
        let reader = match &mut self.reader {
            Some(reader) => {
                reader.view = view;
                reader
            }
            empty => empty.insert(Reader {
                connection: Box::pin(self.own_pool.acquire()).await?,
                view,
            }),
        };
        // Each was authorized before it joined the queue.
        reader
            .answer(
                &Actor::operator(),
                searches,
                Strictness::Forgiving(Page::first(1)),
                |work| work,
            )
            .await
    }

    /// Closes the connection instead of returning it, so that the pool opens a new one.
    fn discard_connection(&mut self) {
        if let Some(reader) = self.reader.take() {
            drop(reader.connection.detach());
        }
    }

    async fn turn_lookups_away(&mut self) {
        let drop_each = async { while self.queue.recv().await.is_some() {} };
        timeout(PAUSE_AFTER_TIMEOUT, drop_each).await.ok();
    }
}
