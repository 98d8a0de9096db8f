//! One transaction's worth of operations, tried again when it loses a race.

use std::time::{Duration, Instant};

use chrono::{DateTime, SubsecRound, Utc};
use domain::ids::{Iswc, NameNumber};
use domain::rejection::ErrorCode;
use futures::future::BoxFuture;
use serde::{Deserialize, Serialize};
use sqlx::{Postgres, Transaction};

use super::steps::Pending;
use super::{Indexing, Seeds, View};
use crate::db::locks;
use crate::db::locks::Keys;
use crate::{Actor, Error, Registry, Result, reference};

const ATTEMPTS: u32 = 30;
const LONGEST_WAIT_FOR_A_REBUILD: Duration = Duration::from_secs(30);
const PAUSE_DURING_A_REBUILD: Duration = Duration::from_millis(25);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    Commit,
    /// Does everything but store, and uses up no ISWC.
    DryRun,
}

pub(crate) struct Unit<'a> {
    pub registry: &'a Registry,
    pub actor: &'a Actor,
    pub mode: Mode,
    pub transaction: Transaction<'static, Postgres>,
    pub view: View,
    pub now: DateTime<Utc>,
    pub pending: Pending,
    pub allocated: Vec<Iswc>,
    pub placeholders: i64,
    pub indexing: Indexing,
    holds_index_lock: bool,
    has_current_rules: bool,
}

impl<'a> Unit<'a> {
    pub async fn begin(registry: &'a Registry, actor: &'a Actor, mode: Mode) -> Result<Self> {
        Ok(Self {
            view: View::new(registry.reference().await?),
            transaction: registry.pool.begin().await?,
            // PostgreSQL keeps microseconds, and a reply should show what a later lookup will.
            now: Utc::now().trunc_subsecs(6),
            pending: Pending::default(),
            allocated: Vec::new(),
            placeholders: 0,
            indexing: Indexing::Follows,
            holds_index_lock: false,
            has_current_rules: false,
            registry,
            actor,
            mode,
        })
    }

    /// Fails once the replies and notifications so far would take too much memory.
    pub fn require_room(&self) -> Result<()> {
        if self.view.shown_bytes() + self.pending.bytes() > self.view.room {
            Err(Error::TooMuchAtOnce)
        } else {
            Ok(())
        }
    }

    pub async fn load(&mut self, seeds: Seeds) -> Result<()> {
        self.view.load(&mut self.transaction, seeds).await
    }

    pub async fn load_names(&mut self, numbers: Vec<NameNumber>) -> Result<()> {
        self.view.load_names(&mut self.transaction, numbers).await
    }

    /// Makes anyone who would write under the same keys wait until this transaction ends.
    pub async fn lock(&mut self, keys: Keys) -> Result<()> {
        if self.mode == Mode::DryRun || (keys.len() == 0 && self.holds_index_lock) {
            return Ok(());
        }
        locks::take_for_writing(&mut self.transaction, keys).await?;
        self.holds_index_lock = true;
        Ok(())
    }

    /// Fails if the cached rules are stale. From then on the index lock keeps those that shape keys
    /// from changing.
    pub async fn require_current_rules(&mut self) -> Result<()> {
        if !self.has_current_rules {
            self.lock(Keys::default()).await?;
            if reference::generation(&mut self.transaction).await? != self.view.reference.generation
            {
                return Err(Error::Conflict);
            }
            self.has_current_rules = true;
        }
        Ok(())
    }

    /// With the index lock held, the same round trip shows whether the cached rules are current.
    pub async fn next_submission_ids(&mut self, count: usize) -> Result<Vec<i64>> {
        let query = sqlx::query!(
            r#"SELECT generation, ARRAY(SELECT nextval('submission_ids') FROM generate_series(1, $1)) AS "ids!"
               FROM registry_state"#,
            count as i32
        );
        let drawn = query.fetch_one(&mut *self.transaction).await?;
        self.has_current_rules |=
            self.holds_index_lock && drawn.generation == self.view.reference.generation;
        Ok(drawn.ids)
    }

    pub async fn finish(self) -> Result<()> {
        match self.mode {
            Mode::Commit => Ok(self.transaction.commit().await?),
            Mode::DryRun => Ok(self.transaction.rollback().await?),
        }
    }
}

impl Registry {
    /// Runs `operation` and stores what it changed, all or nothing. It may run more than once.
    pub(crate) async fn transact<'a, T>(
        &'a self,
        actor: &'a Actor,
        mode: Mode,
        operation: impl for<'u> Fn(&'u mut Unit<'a>) -> BoxFuture<'u, Result<T>>,
    ) -> Result<T> {
        let (started, mut attempt) = (Instant::now(), 0);
        while attempt < ATTEMPTS {
            let mut unit = Unit::begin(self, actor, mode).await?;
            let done = match operation(&mut unit).await {
                Ok(value) => unit.save().await.map(|()| value),
                failure => failure,
            };
            let error = match done {
                Ok(value) => return unit.finish().await.map(|()| value),
                Err(error) => error,
            };
            if error.constraint() == Some("one_row_per_iswc") {
                self.spare_numbers.discard();
            } else {
                self.spare_numbers.give(unit.allocated);
            }
            let pause = match error {
                Error::Rebuilding if started.elapsed() < LONGEST_WAIT_FOR_A_REBUILD => {
                    PAUSE_DURING_A_REBUILD
                }
                _ if error.is_race() => {
                    attempt += 1;
                    Duration::from_millis(rand::random_range(0..u64::from(attempt) * 5))
                }
                _ => return Err(error),
            };
            unit.transaction.rollback().await?;
            self.distrust_reference();
            tokio::time::sleep(pause).await;
        }
        Err(ErrorCode::ConcurrentChange.into())
    }
}
