//! Files' bytes and descriptions.

use std::path::Path;

use chrono::{DateTime, Utc};
use domain::codes::Channel;
use domain::limits;
use serde_json::Value;
use sha2::{Digest, Sha256};
use sqlx::PgConnection;
use sqlx::types::Json;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::Mailbox;
use crate::error::stored;
use crate::store::excerpt;
use crate::{Actor, Error, Page, Registry, Result, UserRole};

domain::code_list! {
    Purpose {
        Process = "process",
        /// Report what would be rejected, and change nothing.
        Check = "check",
        /// An upload to the IPI register.
        Parties = "parties",
        /// An acknowledgement or a notification file.
        Reply = "reply",
    }
}

domain::code_list! {
    FileState {
        /// Uploaded, and waiting to be renamed.
        Held = "held",
        Queued = "queued",
        Done = "done",
        Rejected = "rejected",
    }
}

pub struct NewFile<'a> {
    pub mailbox: &'a Mailbox,
    /// The SFTP folder that shows it, if any.
    pub folder: Option<&'a str>,
    pub name: &'a str,
    pub purpose: Purpose,
    pub content: &'a Path,
    pub awaits_rename: bool,
}

/// Only an operation that has authorized its caller hands one out, so holding one is the right to
/// read its bytes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StoredFile {
    pub id: i64,
    pub mailbox: Mailbox,
    pub folder: Option<String>,
    pub name: String,
    pub purpose: Purpose,
    pub state: FileState,
    pub size: u64,
    pub sender: Actor,
    pub created_at: DateTime<Utc>,
    /// The number of its transactions, once it has been read through.
    pub total: Option<i64>,
    pub processed: i64,
    pub rejected: i64,
    /// Why the whole file was rejected, or a summary of an import.
    pub message: Option<String>,
    pub acknowledgement: Option<i64>,
    /// For a spreadsheet: what a person may be asked about it, and what they answered. Its reader
    /// defines both.
    pub outline: Option<Value>,
    pub choices: Option<Value>,
    /// For a checked file: its real run, once someone has confirmed it.
    pub confirmed_as: Option<i64>,
}

impl StoredFile {
    pub const BLOCK_BYTES: u64 = 512 * 1024;

    /// One block of the file, or `None` past its end.
    pub async fn block(&self, registry: &Registry, number: u64) -> Result<Option<Vec<u8>>> {
        let query = sqlx::query_scalar!(
            "SELECT data FROM file_blocks WHERE file_id = $1 AND number = $2",
            self.id,
            i32::try_from(number).ok()
        );
        Ok(query.fetch_optional(&registry.pool).await?)
    }

    pub async fn copy_to(&self, registry: &Registry, path: &Path) -> Result<()> {
        let mut out = tokio::fs::File::create(path).await?;
        let mut number = 0;
        while let Some(block) = self.block(registry, number).await? {
            out.write_all(&block).await?;
            number += 1;
        }
        Ok(out.flush().await?)
    }
}

/// The names under which clients upload before they rename.
pub(super) fn is_temporary(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name.starts_with(['.', '~'])
        || [
            ".filepart",
            ".part",
            ".partial",
            ".tmp",
            ".temp",
            ".writing",
            "~",
        ]
        .iter()
        .any(|end| name.ends_with(end))
}

pub(super) async fn insert(
    connection: &mut PgConnection,
    sender: &Actor,
    file: &NewFile<'_>,
    reply_to: Option<i64>,
) -> Result<i64> {
    let state = match file.purpose {
        Purpose::Reply => FileState::Done,
        _ if file.awaits_rename => FileState::Held,
        _ => FileState::Queued,
    };
    if state == FileState::Held {
        // A client that tries again overwrites its earlier attempt.
        let earlier = sqlx::query!(
            "DELETE FROM files WHERE mailbox = $1 AND folder = $2 AND name = $3 AND state = 'held'",
            file.mailbox.to_string(),
            file.folder,
            file.name
        );
        earlier.execute(&mut *connection).await?;
    }
    let id =
        sqlx::query_scalar!(
        "INSERT INTO files (mailbox, folder, name, purpose, state, sender, reply_to, size, sha256)
         VALUES ($1, $2, $3, $4, $5, $6, $7, 0, '') RETURNING id",
        file.mailbox.to_string(),
        file.folder,
        excerpt(file.name, 255),
        file.purpose.code(),
        state.code(),
        Json(Actor { channel: Channel::File, ..sender.clone() }) as _,
        reply_to
    );
    let id = id.fetch_one(&mut *connection).await?;
    let mut content = tokio::fs::File::open(file.content).await?;
    let (mut digest, mut size, mut block) = (Sha256::new(), 0, Vec::new());
    for number in 0.. {
        block.clear();
        if (&mut content)
            .take(StoredFile::BLOCK_BYTES)
            .read_to_end(&mut block)
            .await?
            == 0
        {
            break;
        }
        digest.update(&block);
        size += block.len() as i64;
        sqlx::query!(
            "INSERT INTO file_blocks VALUES ($1, $2, $3)",
            id,
            number,
            block
        )
        .execute(&mut *connection)
        .await?;
    }
    sqlx::query!(
        "UPDATE files SET size = $2, sha256 = $3 WHERE id = $1",
        id,
        size,
        &digest.finalize()[..]
    )
    .execute(connection)
    .await?;
    Ok(id)
}

/// In the order of `ids`.
pub(super) async fn describe(
    connection: &mut PgConnection,
    ids: &[i64],
) -> Result<Vec<StoredFile>> {
    let rows = sqlx::query!(
        r#"SELECT id, mailbox, folder, name, purpose, state, size, sender AS "sender: Json<Actor>", created_at, total, processed,
                  rejected, message, (SELECT id FROM files reply WHERE reply_to = files.id) AS acknowledgement,
                  outline, choices, (SELECT id FROM files run WHERE confirms = files.id) AS confirmed_as
           FROM files WHERE id = ANY($1) ORDER BY array_position($1, id)"#,
        ids
    );
    let files = rows.fetch_all(connection).await?.into_iter().map(|row| {
        Ok(StoredFile {
            id: row.id,
            mailbox: stored(&row.mailbox)?,
            folder: row.folder,
            name: row.name,
            purpose: stored(&row.purpose)?,
            state: stored(&row.state)?,
            size: row.size as u64,
            sender: row.sender.0,
            created_at: row.created_at,
            total: row.total,
            processed: row.processed,
            rejected: row.rejected,
            message: row.message,
            acknowledgement: row.acknowledgement,
            outline: row.outline,
            choices: row.choices,
            confirmed_as: row.confirmed_as,
        })
    });
    files.collect()
}

impl Registry {
    /// Stores a complete file and queues it. Its transactions will run with the rights that the
    /// caller has now.
    pub async fn receive_file(&self, actor: &Actor, file: NewFile<'_>) -> Result<i64> {
        match file.purpose {
            Purpose::Process | Purpose::Check => {
                file.mailbox.require_access(actor, UserRole::Editor)?
            }
            Purpose::Parties => actor.administer()?,
            Purpose::Reply => actor.operate()?,
        }
        if tokio::fs::metadata(file.content).await?.len() > limits::FILE_BYTES {
            return Err(Error::invalid(
                "file",
                format!(
                    "The file is over the limit of {} GB",
                    limits::FILE_BYTES >> 30
                ),
            ));
        }
        let mut transaction = self.pool.begin().await?;
        let id = insert(&mut transaction, actor, &file, None).await?;
        transaction.commit().await?;
        Ok(id)
    }

    /// A file that is not the caller's is refused just as one that does not exist.
    pub async fn file(&self, actor: &Actor, id: i64) -> Result<StoredFile> {
        let file = describe(&mut *self.pool.acquire().await?, &[id])
            .await?
            .pop();
        let file = file.filter(|file| {
            file.mailbox.require_access(actor, UserRole::Viewer).is_ok()
                && (actor.is_admin() || file.purpose != Purpose::Parties)
        });
        file.ok_or_else(|| Error::Forbidden("this is not one of your files".into()))
    }

    /// The files received and the notification files made, newest first.
    pub async fn files(
        &self,
        actor: &Actor,
        mailbox: &Mailbox,
        page: Page,
    ) -> Result<Vec<StoredFile>> {
        mailbox.require_access(actor, UserRole::Viewer)?;
        let mut connection = self.pool.acquire().await?;
        let ids = sqlx::query_scalar!(
            "SELECT id FROM files WHERE mailbox = $1 AND reply_to IS NULL AND state <> 'held' AND (purpose <> 'parties' OR $2)
             ORDER BY id DESC OFFSET $3 LIMIT $4",
            mailbox.to_string(),
            actor.is_admin(),
            page.offset(),
            page.limit()
        );
        let ids = ids.fetch_all(&mut *connection).await?;
        describe(&mut connection, &ids).await
    }
}
