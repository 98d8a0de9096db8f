//! A mailbox as SFTP shows it: `in` and `out`, and the same for each of an agency's publishers.

use domain::ids::AgencyCode;

use super::storage::{describe, is_temporary};
use super::{FileState, Mailbox, StoredFile};
use crate::store::excerpt;
use crate::{Actor, Error, Registry, Result, UserRole};

impl Registry {
    /// The codes of the publishers that have a subfolder in this mailbox.
    pub async fn subfolders(&self, actor: &Actor, mailbox: &Mailbox) -> Result<Vec<String>> {
        mailbox.require_access(actor, UserRole::Viewer)?;
        let Some(agency) = mailbox.agency() else {
            return Ok(Vec::new());
        };
        if agency == AgencyCode::CISAC {
            // It has no members, but every publisher resolves through it.
            let mut codes: Vec<_> = self
                .reference()
                .await?
                .publishers
                .values()
                .cloned()
                .collect();
            codes.sort();
            return Ok(codes);
        }
        Ok(self
            .publishers(actor, Some(agency))
            .await?
            .into_iter()
            .map(|publisher| publisher.code)
            .collect())
    }

    /// The next hundred of a folder's files after the one with this id, oldest first.
    pub async fn folder(
        &self,
        actor: &Actor,
        mailbox: &Mailbox,
        folder: &str,
        after: i64,
    ) -> Result<Vec<StoredFile>> {
        mailbox.require_access(actor, UserRole::Viewer)?;
        let mut connection = self.pool.acquire().await?;
        let ids = sqlx::query_scalar!(
            "SELECT id FROM files
             WHERE mailbox = $1 AND folder = $2 AND id > $3 AND (purpose = 'reply' OR finished_at IS NULL)
             ORDER BY id LIMIT 100",
            mailbox.to_string(),
            folder,
            after
        );
        let ids = ids.fetch_all(&mut *connection).await?;
        describe(&mut connection, &ids).await
    }

    /// The latest file of this name. A file leaves `in` once processed, but for an hour is still
    /// found here, since clients look at or rename what they have just uploaded.
    pub async fn file_in_folder(
        &self,
        actor: &Actor,
        mailbox: &Mailbox,
        folder: &str,
        name: &str,
    ) -> Result<Option<StoredFile>> {
        mailbox.require_access(actor, UserRole::Viewer)?;
        let mut connection = self.pool.acquire().await?;
        let ids = sqlx::query_scalar!(
            "SELECT id FROM files
             WHERE mailbox = $1 AND folder = $2 AND name = $3
                 AND (purpose = 'reply' OR finished_at IS NULL OR finished_at > now() - interval '1 hour')
             ORDER BY id + 0 DESC LIMIT 1",
            mailbox.to_string(),
            folder,
            name
        );
        let ids = ids.fetch_all(&mut *connection).await?;
        Ok(describe(&mut connection, &ids).await?.pop())
    }

    /// Renames an upload. One that was held joins the queue, unless the new name is a temporary
    /// one.
    pub async fn rename_upload(
        &self,
        actor: &Actor,
        file: &StoredFile,
        folder: &str,
        name: &str,
    ) -> Result<()> {
        file.mailbox.require_access(actor, UserRole::Editor)?;
        sqlx::query!(
            "UPDATE files SET folder = $2, name = $3, state = CASE WHEN state = 'held' AND $4 THEN 'queued' ELSE state END
             WHERE id = $1 AND purpose = 'process'",
            file.id,
            folder,
            excerpt(name, 255),
            !is_temporary(name)
        )
        .execute(&self.pool)
        .await?;
        Ok(())
    }

    /// Takes a finished file out of its folder, or discards a held one. The portal still has the
    /// former.
    pub async fn remove_from_folder(&self, actor: &Actor, file: &StoredFile) -> Result<()> {
        file.mailbox.require_access(actor, UserRole::Editor)?;
        match file.state {
            FileState::Queued => {
                return Err(Error::Forbidden("the file is being processed".into()));
            }
            FileState::Held => {
                sqlx::query!(
                    "DELETE FROM files WHERE id = $1 AND state = 'held'",
                    file.id
                )
                .execute(&self.pool)
                .await?
            }
            _ => {
                sqlx::query!("UPDATE files SET folder = NULL WHERE id = $1", file.id)
                    .execute(&self.pool)
                    .await?
            }
        };
        Ok(())
    }
}
