//! Sending a stored file again: to check it with a person's choices, or to run what was checked.

use domain::codes::Channel;
use serde_json::Value;
use sqlx::types::Json;

use super::{FileState, Purpose, StoredFile};
use crate::{Actor, Error, Registry, Result, UserRole};

impl Registry {
    /// Queues a check of the same bytes, read with these choices. Returns its id.
    pub async fn check_file_again(&self, actor: &Actor, id: i64, choices: Value) -> Result<i64> {
        let file = self.file(actor, id).await?;
        if file.outline.is_none() {
            return Err(Error::invalid("file", "The file is not a spreadsheet"));
        }
        self.queue_copy(actor, &file, Purpose::Check, Some(choices))
            .await
    }

    /// Queues the real run of a checked file, and returns its id. A second call returns the same.
    pub async fn confirm_file(&self, actor: &Actor, id: i64) -> Result<i64> {
        let file = self.file(actor, id).await?;
        if (file.purpose, file.state) != (Purpose::Check, FileState::Done) {
            return Err(Error::invalid(
                "file",
                "Only a file that has been checked can be confirmed",
            ));
        }
        match self
            .queue_copy(actor, &file, Purpose::Process, file.choices.clone())
            .await
        {
            Err(error) if error.constraint() == Some("one_confirmation_per_check") => {
                self.file(actor, id).await?.confirmed_as.ok_or(error)
            }
            queued => queued,
        }
    }

    /// The copy runs with the rights of whoever asks for it.
    async fn queue_copy(
        &self,
        actor: &Actor,
        file: &StoredFile,
        purpose: Purpose,
        choices: Option<Value>,
    ) -> Result<i64> {
        file.mailbox.require_access(actor, UserRole::Editor)?;
        let mut transaction = self.pool.begin().await?;
        crate::db::session::allow_long_statements(&mut transaction).await?;
        let copy = sqlx::query_scalar!(
            r#"WITH copy AS (
                   INSERT INTO files (mailbox, name, purpose, state, sender, size, sha256, choices, confirms)
                   SELECT mailbox, name, $2, 'queued', $3, size, sha256, $4, $5
                   FROM files
                   WHERE id = $1
                   RETURNING id
               ), blocks AS (
                   INSERT INTO file_blocks
                   SELECT copy.id, number, data
                   FROM copy, file_blocks
                   WHERE file_id = $1
               )
               SELECT id AS "id!" FROM copy"#,
            file.id,
            purpose.code(),
            Json(Actor {
                channel: Channel::File,
                ..actor.clone()
            }) as _,
            choices,
            (purpose == Purpose::Process).then_some(file.id)
        );
        let id = copy.fetch_one(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(id)
    }
}
