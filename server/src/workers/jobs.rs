//! What each scheduled job does.

use app::api::{self, Caller};
use chrono::{DateTime, Utc};
use registry::upkeep::jobs::{Job, Timing};
use registry::{Actor, Error, Registry, Result};

use super::files;
use crate::http;

/// Returns the job's summary, or `None` if it was not due.
pub async fn run(
    registry: &Registry,
    job: Job,
    timing: Timing,
    now: DateTime<Utc>,
    site: &str,
) -> Result<Option<String>> {
    let work = |actor: Actor| async move {
        Ok(match job {
            Job::Workflows => {
                let caller = Caller {
                    registry: registry.clone(),
                    actor,
                };
                let approved = caller.call(api::approve_overdue_tasks(now)).await;
                format!(
                    "Tasks approved: {}",
                    approved.map_err(|failure| Error::Internal(failure.to_string()))?
                )
            }
            Job::Notifications => format!(
                "Files delivered: {}",
                files::deliver_notifications(registry, &actor).await?
            ),
            Job::Digests => format!(
                "Digests queued: {}",
                registry.queue_digests(&actor, now, site).await?
            ),
            Job::Duplicates => registry.suggest_duplicates(&actor).await?.to_string(),
            Job::Tidy => {
                registry.tidy(&actor).await?;
                registry.pack_search_terms(&actor).await?;
                http::delete_expired_sessions(registry)
                    .await
                    .map_err(|error| Error::Internal(error.to_string()))?;
                "Expired records deleted".into()
            }
        })
    };
    registry
        .run_job(&Actor::operator(), job, timing, work)
        .await
}
