//! Notification files. An agency's cursor moves in the transaction that stores the file, so each is
//! delivered once.

use std::path::Path;
use std::time::Duration;

use chrono::{DateTime, Utc};
use domain::api::views::{IswcMetadata, Notification};
use domain::codes::NotificationFormat;
use domain::ids::AgencyCode;
use sqlx::PgTransaction;

use super::queue::free_name;
use super::storage::insert;
use super::{Mailbox, NewFile, Purpose};
use crate::db::audit::Topic;
use crate::db::session::allow_pauses;
use crate::error::stored;
use crate::store::Seeds;
use crate::{Actor, Registry, Result, UserRole};

/// Holds the agency's cursor, so that a second delivery waits for this one.
pub struct Delivery<'a> {
    registry: &'a Registry,
    actor: &'a Actor,
    transaction: PgTransaction<'static>,
    agency: AgencyCode,
    cursor: i64,
}

impl Registry {
    /// The formats that agencies have chosen: all of them, or one agency's.
    pub async fn notification_formats(
        &self,
        actor: &Actor,
        agency: Option<AgencyCode>,
    ) -> Result<Vec<(AgencyCode, NotificationFormat)>> {
        actor.oversee_scope(agency, UserRole::Viewer)?;
        let rows = sqlx::query!(
            r#"SELECT agency, format AS "format!" FROM notification_files
               WHERE format IS NOT NULL AND ($1::smallint IS NULL OR agency = $1) ORDER BY agency"#,
            agency.map(AgencyCode::number)
        );
        rows.fetch_all(&self.pool)
            .await?
            .iter()
            .map(|row| Ok((AgencyCode::from_number(row.agency), stored(&row.format)?)))
            .collect()
    }

    pub async fn choose_notification_format(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        format: Option<NotificationFormat>,
    ) -> Result<()> {
        actor.oversee(agency, UserRole::Manager)?;
        self.require_agency("agency", agency).await?;
        let mut transaction = self.pool.begin().await?;
        let format = format.map(NotificationFormat::code);
        sqlx::query!(
            "INSERT INTO notification_files VALUES ($1, $2) ON CONFLICT (agency) DO UPDATE SET format = $2",
            agency.number(),
            format
        )
        .execute(&mut *transaction)
        .await?;
        let event = format!(
            "set agency {agency}'s notification files to {}",
            format.unwrap_or("none")
        );
        self.commit_audited(transaction, actor, Topic::Setting, event)
            .await
    }

    pub async fn begin_delivery<'a>(
        &'a self,
        actor: &'a Actor,
        agency: AgencyCode,
    ) -> Result<Delivery<'a>> {
        actor.operate()?;
        self.require_agency("agency", agency).await?;
        let mut transaction = self.pool.begin().await?;
        let cursor = sqlx::query_scalar!(
            "INSERT INTO notification_files (agency) VALUES ($1) ON CONFLICT (agency) DO UPDATE SET agency = $1 RETURNING delivered_up_to",
            agency.number()
        );
        let cursor = cursor.fetch_one(&mut *transaction).await?;
        Ok(Delivery {
            registry: self,
            actor,
            transaction,
            agency,
            cursor,
        })
    }
}

impl Delivery<'_> {
    /// Hands the next undelivered notifications to `write`, each with its work, which may be
    /// retired. Returns whether there were any.
    pub async fn write_next(
        &mut self,
        mut write: impl FnMut(Notification, IswcMetadata) -> std::io::Result<()>,
    ) -> Result<bool> {
        allow_pauses(&mut self.transaction, Duration::from_secs(60)).await?;
        let notifications = self
            .registry
            .notifications(self.actor, self.agency, self.cursor, 500)
            .await?;
        self.cursor = notifications.last().map_or(self.cursor, |last| last.cursor);
        let add_seeds = |notification: &Notification, seeds: &mut Seeds| {
            seeds.iswcs.push(notification.preferred_iswc)
        };
        let mut reader = self.registry.reader(self.actor).await?;
        let written = reader.visit_each(&notifications, add_seeds, |view, notification| {
            Ok(write(
                notification.clone(),
                view.metadata(notification.preferred_iswc),
            )?)
        });
        written.await.map(|()| !notifications.is_empty())
    }

    /// Puts the file in the agency's `out` folder, to appear there at the commit.
    pub async fn post(
        &mut self,
        content: &Path,
        name_at: &(dyn Fn(DateTime<Utc>) -> String + Sync),
    ) -> Result<()> {
        let (mailbox, folder) = (&Mailbox::Agency(self.agency), Some("out"));
        let name = &free_name(&mut self.transaction, mailbox, folder, &|now, _| {
            name_at(now)
        })
        .await?;
        insert(
            &mut self.transaction,
            self.actor,
            &NewFile {
                mailbox,
                folder,
                name,
                purpose: Purpose::Reply,
                content,
                awaits_rename: false,
            },
            None,
        )
        .await
        .map(drop)
    }

    pub async fn commit(mut self) -> Result<()> {
        sqlx::query!(
            "UPDATE notification_files SET delivered_up_to = $2 WHERE agency = $1",
            self.agency.number(),
            self.cursor
        )
        .execute(&mut *self.transaction)
        .await?;
        Ok(self.transaction.commit().await?)
    }
}
