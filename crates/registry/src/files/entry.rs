//! One transaction of a file.

use domain::api::effort;
use domain::api::rows::Remarks;
use domain::api::transactions::{Request, Service};
use domain::ids::{AgencyCode, Iswc};
use domain::rejection::Rejection;
use domain::text::as_seen;
use xxhash_rust::xxh3::xxh3_64;

use crate::works::publishers::generated_work_code;
use crate::works::submissions::Placed;

pub(super) type Outcome = Result<Applied, Rejection>;

/// What came of a transaction that was accepted.
#[derive(Clone)]
pub(super) struct Applied {
    /// The works that it changed or found.
    pub iswcs: Vec<Iswc>,
    pub remarks: Remarks,
}

impl Applied {
    pub fn to(iswcs: impl IntoIterator<Item = Iswc>) -> Self {
        Self {
            iswcs: iswcs.into_iter().collect(),
            remarks: Remarks::default(),
        }
    }
}

impl From<Placed> for Applied {
    fn from(placed: Placed) -> Self {
        Self {
            iswcs: vec![placed.iswc],
            remarks: placed.remarks(),
        }
    }
}

/// A transaction, with what a person needs to find it in the file.
pub struct Entry {
    pub line: u64,
    pub workcode: String,
    pub title: String,
    pub request: Result<Request, Rejection>,
    /// As much as could be read of a work that its reader rejected.
    pub draft: Option<Box<Request>>,
}

/// Neighbours of one kind run together.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Submission,
    Preview,
    Rows,
    Publisher(Service),
    Search,
    Other,
}

impl Entry {
    pub fn effort(&self) -> usize {
        let echoed = effort::of_titles([&self.workcode, &self.title].into_iter()) - 1;
        let request = self.request.as_ref().ok().or(self.draft.as_deref());
        request.map_or(echoed, Request::effort)
    }

    /// `None` if it could not be read.
    pub(super) fn kind(&self) -> Option<Kind> {
        Some(match self.request.as_ref().ok()? {
            request if request.as_preview().is_some() => Kind::Preview,
            Request::Add(_) | Request::Update(_) => Kind::Submission,
            Request::Rows(_) => Kind::Rows,
            Request::Allocate(_) => Kind::Publisher(Service::Allocation),
            Request::Resolve(_) => Kind::Publisher(Service::Resolution),
            Request::Search { .. } | Request::Identify { .. } | Request::ThirdPartySearch(_) => {
                Kind::Search
            }
            Request::Delete(_) | Request::Merge { .. } | Request::Decide { .. } => Kind::Other,
        })
    }

    /// The agency and work code of the submission that it would change.
    pub(super) fn submission(&self) -> Option<(AgencyCode, String)> {
        let (agency, workcode) = match self.request.as_ref().ok()? {
            request if request.is_query() => return None,
            Request::Add(work) | Request::Update(work) => {
                (&work.agency, as_seen(&work.workcode).into_owned())
            }
            Request::Rows(rows) => (&rows.agency, as_seen(&rows.workcode).into_owned()),
            Request::Delete(deletion) => {
                (&deletion.agency, as_seen(&deletion.workcode).into_owned())
            }
            Request::Allocate(request) => {
                let publisher = request.publisher.0.parse().ok()?;
                (
                    &request.work.agency,
                    generated_work_code(publisher, &request.work.workcode),
                )
            }
            _ => return None,
        };
        Some((agency.parse().ok()?, workcode)).filter(|(_, workcode)| !workcode.contains('\0'))
    }

    /// A hash that the transactions on one submission, or on one task, have in common.
    pub(super) fn subject(&self) -> Option<i64> {
        let named = match &self.request {
            Ok(Request::Decide { decision, .. }) => format!("task {}", decision.task_id),
            _ => self
                .submission()
                .map(|(agency, workcode)| format!("{agency} {workcode}"))?,
        };
        Some(xxh3_64(named.as_bytes()).cast_signed())
    }
}

/// Cuts entries into runs of one kind. One that could not be read goes with its neighbours.
pub(super) fn runs_of_one_kind(entries: &[Entry]) -> Vec<&[Entry]> {
    let mut runs = Vec::new();
    let mut rest = entries;
    while !rest.is_empty() {
        let first_kind = rest.iter().find_map(Entry::kind);
        let belongs = |entry: &&Entry| entry.kind().is_none() || entry.kind() == first_kind;
        let (run, later) = rest.split_at(rest.iter().take_while(belongs).count());
        runs.push(run);
        rest = later;
    }
    runs
}
