//! Each agency's feed of what others have changed.

use domain::api::views::Notification;
use domain::ids::AgencyCode;
use sqlx::PgConnection;
use sqlx::types::Json;

use crate::db::locks;
use crate::db::locks::Class;
use crate::{Actor, Registry, Result, UserRole};

/// Gives committed notifications their positions, after those given before, and reads on from a
/// cursor.
async fn read_feed(
    connection: &mut PgConnection,
    agency: AgencyCode,
    after: i64,
    most: i64,
) -> Result<Vec<Notification>> {
    locks::take(connection, Class::Feed, agency.number().into()).await?;
    sqlx::query!(
        "UPDATE notifications SET position = numbered.position FROM (
             SELECT id, row_number() OVER (ORDER BY id)
                 + greatest((SELECT max(position) FROM notifications WHERE agency = $1), (SELECT feed_floor FROM registry_state))
                 AS position
             FROM (SELECT id FROM notifications WHERE agency = $1 AND position IS NULL ORDER BY id LIMIT $2) waiting
         ) numbered WHERE notifications.id = numbered.id",
        agency.number(),
        most
    )
    .execute(&mut *connection)
    .await?;
    let rows = sqlx::query!(
        r#"SELECT position AS "position!", body AS "body: Json<Notification>" FROM notifications
           WHERE agency = $1 AND position > $2 ORDER BY position LIMIT $3"#,
        agency.number(),
        after,
        most
    );
    let rows = rows.fetch_all(connection).await?;
    Ok(rows
        .into_iter()
        .map(|row| Notification {
            cursor: row.position,
            ..row.body.0
        })
        .collect())
}

impl Registry {
    /// The notifications after a cursor, oldest first. The first cursor is 0.
    pub async fn notifications(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        after: i64,
        most: u32,
    ) -> Result<Vec<Notification>> {
        actor.act_for(agency, UserRole::Viewer)?;
        let mut transaction = self.pool.begin().await?;
        let notifications = read_feed(&mut transaction, agency, after, most.into()).await?;
        transaction.commit().await?;
        Ok(notifications)
    }

    /// Newest first, and without cursors.
    pub async fn latest_notifications(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        most: u32,
    ) -> Result<Vec<Notification>> {
        actor.oversee(agency, UserRole::Viewer)?;
        let rows = sqlx::query_scalar!(
            r#"SELECT body AS "body!: Json<Notification>" FROM (
                   (SELECT id, body FROM notifications WHERE agency = $1 AND position IS NULL ORDER BY id DESC LIMIT $2)
                   UNION ALL (SELECT id, body FROM notifications WHERE agency = $1 AND position > 0 ORDER BY position DESC LIMIT $2)
               ) latest ORDER BY id DESC LIMIT $2"#,
            agency.number(),
            i64::from(most)
        );
        Ok(rows
            .fetch_all(&self.pool)
            .await?
            .into_iter()
            .map(|body| body.0)
            .collect())
    }
}
