//! Making a file's changes through the same operations as REST.

use domain::api::requests::{Digits, PublisherRequest, SubmissionRequest, TaskDecision};
use domain::api::rows::SheetWork;
use domain::api::transactions::Request;
use domain::ids::Iswc;

use super::entry::{Applied, Kind};
use crate::store::{Attempt, Unit};
use crate::works::submissions::{Intent, NearMisses, Origin};
use crate::{Error, Grant, ItemResult, Result, UserRole};

fn as_rows(request: &Request) -> Option<&SheetWork> {
    match request {
        Request::Rows(rows) => Some(rows),
        _ => None,
    }
}

pub(super) fn as_submission(request: &Request) -> Option<(Intent, &SubmissionRequest)> {
    match request {
        Request::Add(work) => Some((Intent::Add, work)),
        Request::Update(work) => Some((Intent::Update, work)),
        _ => None,
    }
}

fn as_publisher_request(request: &Request) -> Option<&PublisherRequest> {
    match request {
        Request::Allocate(request) | Request::Resolve(request) => Some(request),
        _ => None,
    }
}

impl Unit<'_> {
    /// The requests are all of this kind.
    pub(super) async fn make_changes(
        &mut self,
        kind: Option<Kind>,
        requests: &[&Request],
    ) -> Result<Vec<ItemResult<Applied>>> {
        match kind {
            Some(Kind::Submission) => {
                let works = Vec::from_iter(requests.iter().copied().filter_map(as_submission));
                self.submit(&works, Origin::Agency, NearMisses::Ignored, |_, placed| {
                    Applied::from(placed)
                })
                .await
            }
            Some(Kind::Preview) => {
                let works =
                    Vec::from_iter(requests.iter().copied().filter_map(Request::as_preview));
                let previews = self.preview_matches(&works).await?.into_iter();
                let found = |matches: Vec<(Iswc, _)>| {
                    Applied::to(matches.into_iter().map(|(iswc, _)| iswc))
                };
                Ok(previews.map(|preview| preview.map(found)).collect())
            }
            Some(Kind::Rows) => {
                let works = Vec::from_iter(requests.iter().copied().filter_map(as_rows));
                self.submit_rows(&works).await
            }
            Some(Kind::Publisher(service)) => {
                let works =
                    Vec::from_iter(requests.iter().copied().filter_map(as_publisher_request));
                let served = self.serve_publisher(service, &works).await?;
                let applied = |(iswc, remarks)| Applied {
                    iswcs: vec![iswc],
                    remarks,
                };
                Ok(served.into_iter().map(|work| work.map(applied)).collect())
            }
            _ => {
                let mut changes = Vec::new();
                for request in requests {
                    changes.push(self.make_one_change(request).await?.map(Applied::to));
                }
                Ok(changes)
            }
        }
    }

    async fn make_one_change(&mut self, request: &Request) -> Result<ItemResult<Option<Iswc>>> {
        Ok(match request {
            Request::Delete(deletion) => self.delete(deletion).await?.map(|done| done.iswc),
            Request::Merge {
                sourcedb,
                workcode,
                merge,
            } => self
                .merge_from_file(merge, sourcedb, workcode.as_deref())
                .await?
                .map(|done| done.iswc),
            Request::Decide {
                agency,
                sourcedb,
                decision,
            } => self
                .decide_from_file(agency, sourcedb.as_ref(), decision)
                .await?
                .map(Some),
            _ => {
                return Err(Error::Internal(
                    "a file's transactions were grouped wrongly".into(),
                ));
            }
        })
    }

    async fn decide_from_file(
        &mut self,
        named_agency: &str,
        sourcedb: Option<&Digits>,
        decision: &TaskDecision,
    ) -> Result<ItemResult<Iswc>> {
        let agency = self.deciding_agency(named_agency, decision.task_id).await?;
        if let Some(sourcedb) = sourcedb
            && let Err(refusal) = self
                .authorize(&agency, UserRole::Approver)
                .and_then(|agency| self.authorize_source(agency, sourcedb))
        {
            let title = &format!("Task {}", decision.task_id);
            return self.isolate_refusal(
                Attempt {
                    agency: &agency,
                    workcode: "",
                    title,
                },
                Err(refusal),
            );
        }
        self.decide(&agency, decision).await
    }

    /// A decision may name only the file's sender. When that is a hub, it speaks for the paired
    /// agency that has the task.
    async fn deciding_agency(&mut self, named: &str, task: i64) -> Result<String> {
        let assigned = sqlx::query_scalar!("SELECT agency FROM tasks WHERE id = $1", task);
        let assigned = assigned.fetch_optional(&mut *self.transaction).await?;
        let is_through_hub = |grant: &&Grant| {
            Some(grant.agency.number()) == assigned && grant.source == named.parse().ok()
        };
        let grant = self.actor.grants().iter().find(is_through_hub);
        Ok(grant.map_or_else(|| named.to_owned(), |grant| grant.agency.to_string()))
    }
}
