//! Any one request, as a file or a batch holds it.

use serde::{Deserialize, Serialize};

use super::effort;
use super::requests::{
    AgencyWorkCode, DeletionRequest, Digits, MergeRequest, PublisherRequest, SubmissionRequest,
    TaskDecision, WorkQuery,
};
use super::rows::SheetWork;
use crate::rejection::ErrorCode;
use crate::search::typed::TypedQuery;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Search {
    Iswc(String),
    WorkCode(AgencyWorkCode),
    Title(WorkQuery),
    Typed(TypedQuery),
    Isrc(String),
}

impl Search {
    fn effort(&self) -> usize {
        let Self::Title(query) = self else { return 1 };
        let titles = query.titles.iter().map(|title| &title.title);
        1 + effort::of_titles(titles) + effort::of_list_items(query.interested_parties.len())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Add(SubmissionRequest),
    Update(SubmissionRequest),
    /// A spreadsheet's rows, which add a work or update one.
    Rows(SheetWork),
    Delete(DeletionRequest),
    Merge {
        sourcedb: Digits,
        /// If given, a work code of the agency's in the tree of the work that stays.
        workcode: Option<String>,
        merge: MergeRequest,
    },
    Decide {
        agency: String,
        /// EDI states none.
        sourcedb: Option<Digits>,
        decision: TaskDecision,
    },
    Search {
        agency: String,
        sourcedb: Digits,
        search: Search,
    },
    /// EDI's CIQ and CMQ, which are answered with one work: that of the first search to find any.
    Identify {
        agency: String,
        /// The agency in the record itself, which need not be the sender.
        named_agency: Option<String>,
        /// There is at least one, and a title comes with creators.
        searches: Vec<Search>,
        if_none_found: ErrorCode,
    },
    Allocate(PublisherRequest),
    Resolve(PublisherRequest),
    ThirdPartySearch(Search),
}

/// For whom a request says that it acts. Nothing has checked it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Claim<'a> {
    pub agency: &'a str,
    pub sourcedb: &'a str,
}

impl Request {
    /// A third party acts for no agency.
    pub fn claim(&self) -> Option<Claim<'_>> {
        let (agency, sourcedb) = match self {
            Self::Add(work) | Self::Update(work) => (&work.agency, Some(&work.sourcedb)),
            Self::Allocate(request) | Self::Resolve(request) => {
                (&request.work.agency, Some(&request.work.sourcedb))
            }
            Self::Delete(deletion) => (&deletion.agency, Some(&deletion.sourcedb)),
            Self::Merge {
                sourcedb, merge, ..
            } => (&merge.agency, Some(sourcedb)),
            Self::Decide {
                agency, sourcedb, ..
            } => (agency, sourcedb.as_ref()),
            Self::Search {
                agency, sourcedb, ..
            } => (agency, Some(sourcedb)),
            Self::Rows(SheetWork { agency, .. }) | Self::Identify { agency, .. } => (agency, None),
            Self::ThirdPartySearch(_) => return None,
        };
        Some(Claim {
            agency,
            sourcedb: sourcedb.map_or(agency, |sourcedb| &sourcedb.0),
        })
    }

    pub fn effort(&self) -> usize {
        match self {
            Self::Add(work) | Self::Update(work) => effort::of_submission(work),
            Self::Allocate(request) | Self::Resolve(request) => {
                effort::of_submission(&request.work)
            }
            Self::Rows(work) => work.effort(),
            Self::Merge { merge, .. } => 2 + merge.iswcs.len() + merge.agency_works.len(),
            Self::Delete(_) | Self::Decide { .. } => 4,
            Self::Search { search, .. } | Self::ThirdPartySearch(search) => search.effort(),
            Self::Identify { searches, .. } => searches.iter().map(Search::effort).sum(),
        }
    }

    /// The submission, if this only asks what it would match.
    pub fn as_preview(&self) -> Option<&SubmissionRequest> {
        match self {
            Self::Add(work) | Self::Update(work) if work.preview_disambiguation => Some(work),
            _ => None,
        }
    }

    /// Whether it looks a work up. A resolution does, though it also stores the publisher's work
    /// code.
    pub fn is_query(&self) -> bool {
        self.as_preview().is_some()
            || matches!(
                self,
                Self::Search { .. }
                    | Self::Identify { .. }
                    | Self::Resolve(_)
                    | Self::ThirdPartySearch(_)
            )
    }
}

/// What a publisher asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    Allocation,
    Resolution,
}
