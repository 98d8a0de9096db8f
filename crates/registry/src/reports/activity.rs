//! What has been done: a work's history, and an agency's own requests.

use chrono::{DateTime, Utc};
use domain::codes::{ChangeKind, Channel};
use domain::ids::{AgencyCode, Iswc};
use domain::rejection::Rejection;
use domain::work::changes::{Change, HistoryEntry};
use futures::TryStreamExt;
use sqlx::types::Json;

use crate::error::stored;
use crate::store::{Attempt, Mode};
use crate::{Actor, Page, Registry, Result, UserRole};

/// One request of an agency, accepted or not.
#[derive(Clone, Debug)]
pub struct PastRequest {
    pub at: DateTime<Utc>,
    pub channel: Channel,
    pub actor: String,
    pub workcode: String,
    pub title: String,
    pub result: Result<(ChangeKind, Iswc), Rejection>,
}

impl Registry {
    /// Oldest first. A retired work keeps its history.
    pub async fn history<T>(
        &self,
        actor: &Actor,
        iswc: Iswc,
        page: Page,
        mut show: impl FnMut(HistoryEntry) -> T,
    ) -> Result<Vec<T>> {
        actor.see_everything()?;
        let rows = sqlx::query!(
            r#"SELECT id, iswc, at, agency, channel, actor, whole_change(history) AS "change!: Json<Change>" FROM history
               WHERE iswc = coalesce(
                   (SELECT iswc FROM works WHERE iswc = $1),
                   (SELECT iswc FROM submissions WHERE archived_iswc = $1 AND eligible AND state = 'live' ORDER BY id + 0 LIMIT 1))
               ORDER BY id OFFSET $2 LIMIT $3"#,
            iswc.digits(),
            page.offset(),
            page.limit()
        );
        let (mut rows, mut entries) = (rows.fetch(&self.pool), Vec::new());
        while let Some(row) = rows.try_next().await? {
            let agency = AgencyCode::from_number(row.agency);
            let channel = stored(&row.channel)?;
            // Another agency's users and keys are its own business.
            let is_visible =
                channel == Channel::Job || actor.oversee(agency, UserRole::Viewer).is_ok();
            let actor = if is_visible {
                row.actor
            } else {
                format!("agency {agency}")
            };
            entries.push(show(HistoryEntry {
                id: row.id,
                iswc: Iswc::from_digits(row.iswc),
                date: row.at,
                agency,
                actor,
                channel,
                change: row.change.0,
            }));
        }
        Ok(entries)
    }

    /// An agency's requests from every channel, newest first. `text` is looked for in the title and
    /// the work code.
    pub async fn past_requests(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        text: &str,
        only_rejected: bool,
        page: Page,
    ) -> Result<Vec<PastRequest>> {
        actor.oversee(agency, UserRole::Viewer)?;
        let rows = sqlx::query!(
            r#"SELECT at AS "at!", channel AS "channel!", actor AS "actor!", workcode AS "workcode!", title AS "title!",
                      kind, iswc, rejection AS "rejection: Json<Rejection>"
               FROM (
                   (SELECT at, id, channel, actor, workcode, title, change ->> 'kind' AS kind, iswc, NULL::jsonb AS rejection
                    FROM history, LATERAL (SELECT coalesce(change ->> 'workcode', '') AS workcode, coalesce(
                        whole_change(history) #>> '{after,submission,record,originalTitle}',
                        change #>> '{after,core,originalTitle}', '') AS title OFFSET 0) named
                    WHERE agency = $1 AND is_subject AND NOT $3 AND change ->> 'kind' NOT IN ('Decided', 'Undone')
                        AND strpos(lower(workcode || ' ' || title), lower($2)) > 0
                    ORDER BY at DESC, id DESC LIMIT $4::bigint + $5::bigint)
                   UNION ALL
                   (SELECT at, id, channel, actor, workcode, title, NULL, NULL, rejection FROM refusals
                    WHERE agency = $1 AND strpos(lower(workcode || ' ' || title), lower($2)) > 0
                    ORDER BY at DESC, id DESC LIMIT $4 + $5)
               ) requests ORDER BY at DESC, id DESC OFFSET $4 LIMIT $5"#,
            agency.number(),
            text.trim(),
            only_rejected,
            page.offset(),
            page.limit()
        );
        let requests = rows.fetch_all(&self.pool).await?.into_iter().map(|row| {
            let result = match row.rejection {
                Some(rejection) => Err(rejection.0),
                None => Ok((
                    stored(&row.kind.unwrap_or_default())?,
                    Iswc::from_digits(row.iswc.unwrap_or_default()),
                )),
            };
            Ok(PastRequest {
                at: row.at,
                channel: stored(&row.channel)?,
                actor: row.actor,
                workcode: row.workcode,
                title: row.title,
                result,
            })
        });
        requests.collect()
    }

    /// Logs requests that a channel could not even read, against the caller's agency.
    pub async fn log_unreadable(&self, actor: &Actor, rejections: &[Rejection]) -> Result<()> {
        if rejections.is_empty() || actor.grants().is_empty() {
            return Ok(());
        }
        self.transact(actor, Mode::Commit, |unit| {
            for rejection in rejections {
                unit.log_refusal(
                    Attempt {
                        agency: "",
                        workcode: "",
                        title: "",
                    },
                    rejection,
                    true,
                );
            }
            Box::pin(async { Ok(()) })
        })
        .await
    }
}
