//! The queue. A lease keeps workers apart, but only for economy: progress and the acknowledgement
//! are each stored on the condition that no one else has stored them.

use std::path::Path;

use chrono::{DateTime, TimeDelta, Utc};
use serde_json::Value;
use sqlx::PgConnection;

use super::storage::{describe, insert};
use super::{FileState, FileWorker, Mailbox, NewFile, Purpose, StoredFile};
use crate::db::locks;
use crate::db::locks::Class;
use crate::db::session::allow_long_statements;
use crate::store::{Rehearsal, excerpt};
use crate::{Actor, Error, Result};

/// A queued file that this worker has leased.
#[derive(Debug)]
pub struct Claimed {
    pub file: StoredFile,
    /// How often a worker has given it up for a reason other than the database being away.
    pub failures: i32,
    /// The sender's earlier files with the same bytes, read by the same columns.
    pub(super) repeats: Vec<i64>,
}

impl Claimed {
    pub(super) fn rehearsal(&self) -> Option<Rehearsal> {
        (self.file.purpose == Purpose::Check).then_some(Rehearsal {
            file_id: self.file.id,
        })
    }
}

/// Names a file for the time at which it is stored, and the number of names that were taken.
pub type Namer<'a> = &'a (dyn Fn(DateTime<Utc>, u32) -> String + Sync);

pub struct Ending<'a> {
    pub state: FileState,
    pub message: Option<String>,
    /// The acknowledgement's content, and its name at a given time.
    pub acknowledgement: Option<(&'a Path, Namer<'a>)>,
}

/// Names tell files apart by the second, so a taken one is asked for again with a later time.
pub(super) async fn free_name(
    connection: &mut PgConnection,
    mailbox: &Mailbox,
    folder: Option<&str>,
    name_at: Namer<'_>,
) -> Result<String> {
    locks::take(
        connection,
        Class::Queue,
        xxhash_rust::xxh3::xxh3_64(mailbox.to_string().as_bytes()) as i32 | 1,
    )
    .await?;
    let now = Utc::now();
    for taken in 0..10_000_u32 {
        let name = name_at(now + TimeDelta::seconds(taken.into()), taken);
        let namesake = sqlx::query!(
            "SELECT id FROM files WHERE mailbox = $1 AND folder = $2 AND name = $3 LIMIT 1",
            mailbox.to_string(),
            folder,
            name
        );
        if namesake.fetch_optional(&mut *connection).await?.is_none() {
            return Ok(name);
        }
    }
    Err(Error::Internal("no free name for a reply".into()))
}

impl FileWorker {
    /// Leases a file that is first in its sender's line, from any mailbox or only from this one.
    pub async fn claim_file(&self, only: Option<&Mailbox>) -> Result<Option<Claimed>> {
        let mut transaction = self.registry.pool.begin().await?;
        locks::take(&mut transaction, Class::Queue, 0).await?;
        let claimed = sqlx::query!(
            r#"UPDATE files SET leased_until = clock_timestamp() + interval '6 seconds' WHERE id = (
                   SELECT min(id) FROM files WHERE state = 'queued' AND ($1::text IS NULL OR mailbox = $1) GROUP BY mailbox
                   HAVING coalesce(max(leased_until) < clock_timestamp(), true) ORDER BY 1 LIMIT 1
               ) AND state = 'queued'
               RETURNING id, failures, ARRAY(
                   SELECT id FROM files earlier WHERE (mailbox, sha256) = (files.mailbox, files.sha256) AND id <> files.id
                       AND choices -> 'columns' IS NOT DISTINCT FROM files.choices -> 'columns'
                       AND purpose = 'process' AND processed > 0 ORDER BY id) AS "repeats!""#,
            only.map(ToString::to_string)
        );
        let Some(claimed) = claimed.fetch_optional(&mut *transaction).await? else {
            return Ok(None);
        };
        let file = describe(&mut transaction, &[claimed.id]).await?.remove(0);
        transaction.commit().await?;
        // Another process may have set the sender up just before it queued the file.
        self.registry.distrust_reference();
        Ok(Some(Claimed {
            file,
            failures: claimed.failures,
            repeats: claimed.repeats,
        }))
    }

    /// To be called every two seconds or so while the file is being worked on.
    pub async fn renew_lease(&self, file: &StoredFile) -> Result<()> {
        let query = sqlx::query!(
            "UPDATE files SET leased_until = clock_timestamp() + interval '6 seconds' WHERE id = $1",
            file.id
        );
        Ok(query.execute(&self.registry.pool).await.map(drop)?)
    }

    pub async fn note_total(&self, claimed: &Claimed, total: u64) -> Result<()> {
        let query = sqlx::query!(
            "UPDATE files SET total = $2 WHERE id = $1",
            claimed.file.id,
            total as i64
        );
        Ok(query.execute(&self.registry.pool).await.map(drop)?)
    }

    pub async fn note_outline(&self, claimed: &Claimed, outline: Value) -> Result<()> {
        let query = sqlx::query!(
            "UPDATE files SET outline = $2 WHERE id = $1",
            claimed.file.id,
            outline
        );
        Ok(query.execute(&self.registry.pool).await.map(drop)?)
    }

    /// For an import, whose progress commits only at its end.
    pub async fn note_progress(&self, claimed: &Claimed, done: u64, total: u64) -> Result<()> {
        let id = claimed.file.id;
        let done = done as i64;
        let total = total as i64;
        let query = sqlx::query!(
            "UPDATE files SET processed = $2, total = $3 WHERE id = $1",
            id,
            done,
            total
        );
        Ok(query.execute(&self.registry.pool).await.map(drop)?)
    }

    pub async fn note_failure(&self, claimed: &Claimed) -> Result<()> {
        let query = sqlx::query!(
            "UPDATE files SET failures = failures + 1 WHERE id = $1",
            claimed.file.id
        );
        Ok(query.execute(&self.registry.pool).await.map(drop)?)
    }

    /// Ends a file and stores its acknowledgement, unless another worker already has.
    pub async fn finish_file(&self, claimed: &Claimed, ending: Ending<'_>) -> Result<()> {
        let file = &claimed.file;
        let mut transaction = self.registry.pool.begin().await?;
        let ended = sqlx::query_scalar!(
            "UPDATE files SET state = $2, message = $3, finished_at = now() WHERE id = $1 AND state = 'queued' RETURNING folder",
            file.id,
            ending.state.code(),
            ending.message.map(|message| excerpt(&message, 100_000))
        );
        let Some(folder) = ended.fetch_optional(&mut *transaction).await? else {
            return Ok(());
        };
        if let Some(rehearsal) = claimed.rehearsal() {
            allow_long_statements(&mut transaction).await?;
            rehearsal.forget(&mut transaction).await?;
        }
        if let Some((content, name_at)) = ending.acknowledgement {
            let folder =
                folder.and_then(|folder| Some(format!("{}out", folder.strip_suffix("in")?)));
            let name =
                free_name(&mut transaction, &file.mailbox, folder.as_deref(), name_at).await?;
            let reply = NewFile {
                mailbox: &file.mailbox,
                folder: folder.as_deref(),
                name: &name,
                purpose: Purpose::Reply,
                content,
                awaits_rename: false,
            };
            insert(
                &mut transaction,
                &Actor::job("files"),
                &reply,
                Some(file.id),
            )
            .await?;
        }
        Ok(transaction.commit().await?)
    }
}
