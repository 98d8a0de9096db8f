//! Each agency's feed of what others have changed.

use chrono::{DateTime, NaiveDate, Utc};
use domain::api::views::{DeliveredNotification, Notification, TransactionType};
use domain::codes::ChangeKind;
use domain::ids::AgencyCode;
use sqlx::PgPool;
use sqlx::types::Json;

use crate::db::locks;
use crate::db::locks::Class;
use crate::store::{Seeds, View};
use crate::{Actor, Registry, Result, UserRole};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FeedFilter {
    pub kind: Option<TransactionType>,
    pub from: Option<DateTime<Utc>>,
    pub until: Option<DateTime<Utc>>,
}

impl FeedFilter {
    fn changes(self) -> Vec<String> {
        let is_wanted =
            |change: &&ChangeKind| self.kind.is_none_or(|kind| kind == (**change).into());
        ChangeKind::ALL
            .iter()
            .filter(is_wanted)
            .map(ToString::to_string)
            .collect()
    }
}

/// A filtered read numbers all that wait, so many in each transaction.
const NUMBERED_AT_A_TIME: u32 = 10_000;

/// Gives committed notifications their positions, after those given before. Returns how many.
async fn number_waiting(pool: &PgPool, agency: AgencyCode, most: u32) -> Result<u64> {
    let mut transaction = pool.begin().await?;
    locks::take(&mut transaction, Class::Feed, agency.number().into()).await?;
    let update = sqlx::query!(
        "UPDATE notifications SET position = numbered.position FROM (
             SELECT id, row_number() OVER (ORDER BY id)
                 + greatest((SELECT max(position) FROM notifications WHERE agency = $1), (SELECT feed_floor FROM registry_state))
                 AS position
             FROM (SELECT id FROM notifications WHERE agency = $1 AND position IS NULL ORDER BY id LIMIT $2) waiting
         ) numbered WHERE notifications.id = numbered.id",
        agency.number(),
        i64::from(most)
    );
    let numbered = update.execute(&mut *transaction).await?.rows_affected();
    transaction.commit().await?;
    Ok(numbered)
}

/// The position just before the agency's first notification of this day or a later one.
async fn position_before(pool: &PgPool, agency: AgencyCode, day: NaiveDate) -> Result<i64> {
    // Adding nothing keeps the planner to the index by date.
    let query = sqlx::query_scalar!(
        r#"SELECT min(position + 0) - 1 FROM notifications WHERE agency = $1 AND (body ->> 'createdDate') COLLATE "C" >= $2"#,
        agency.number(),
        day.to_string()
    );
    Ok(query.fetch_one(pool).await?.unwrap_or(i64::MAX))
}

async fn read_feed(
    pool: &PgPool,
    agency: AgencyCode,
    filter: FeedFilter,
    mut after: i64,
    most: u32,
) -> Result<Vec<Notification>> {
    if filter == FeedFilter::default() {
        number_waiting(pool, agency, most).await?;
    } else {
        // Any of those that wait could be the next to pass the filter.
        while number_waiting(pool, agency, NUMBERED_AT_A_TIME).await?
            == u64::from(NUMBERED_AT_A_TIME)
        {}
    }
    if let Some(from) = filter.from.filter(|_| after == 0) {
        after = position_before(pool, agency, from.date_naive()).await?;
    }
    let rows = sqlx::query!(
        r#"SELECT position AS "position!", body AS "body: Json<Notification>" FROM notifications
           WHERE agency = $1 AND position > $2
             AND body ->> 'change' = ANY($4)
             AND (body ->> 'createdDate')::timestamptz >= coalesce($5::timestamptz, '-infinity')
             AND (body ->> 'createdDate')::timestamptz < coalesce($6::timestamptz, 'infinity')
           ORDER BY position LIMIT $3"#,
        agency.number(),
        after,
        i64::from(most),
        &filter.changes(),
        filter.from,
        filter.until
    );
    let rows = rows.fetch_all(pool).await?.into_iter();
    Ok(rows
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
        self.notifications_where(actor, agency, FeedFilter::default(), after, most)
            .await
    }

    async fn notifications_where(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        filter: FeedFilter,
        after: i64,
        most: u32,
    ) -> Result<Vec<Notification>> {
        actor.act_for(agency, UserRole::Viewer)?;
        read_feed(&self.pool, agency, filter, after, most).await
    }

    /// The same with their works, of those that pass a filter. `show` is given each in turn, so
    /// that a caller need not hold them all.
    pub async fn feed<T>(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        filter: FeedFilter,
        after: i64,
        most: u32,
        mut show: impl FnMut(DeliveredNotification) -> T,
    ) -> Result<Vec<T>> {
        let notifications = self
            .notifications_where(actor, agency, filter, after, most)
            .await?;
        let mut shown = Vec::new();
        let add_seeds = |notification: &Notification, seeds: &mut Seeds| {
            seeds.iswcs.push(notification.preferred_iswc)
        };
        let deliver = |view: &View, notification: &Notification| {
            let work = view.metadata(notification.preferred_iswc);
            shown.push(show(DeliveredNotification::new(notification.clone(), work)));
            Ok(())
        };
        self.reader(actor)
            .await?
            .visit_each(&notifications, add_seeds, deliver)
            .await?;
        Ok(shown)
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
