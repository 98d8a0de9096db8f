//! Any one request, as a file or a batch holds it.

use crate::requests::{
    AgencyWorkCode, DeletionRequest, Digits, MergeRequest, PublisherRequest, SubmissionRequest, TaskDecision, WorkQuery,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Search {
    Iswc(String),
    WorkCode(AgencyWorkCode),
    Title(WorkQuery),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Add(SubmissionRequest),
    Update(SubmissionRequest),
    Delete(DeletionRequest),
    Merge {
        sourcedb: Digits,
        merge: MergeRequest,
    },
    Decide {
        agency: String,
        sourcedb: Digits,
        decision: TaskDecision,
    },
    Search {
        agency: String,
        sourcedb: Digits,
        search: Search,
    },
    /// EDI's CIQ: the first search that finds a work answers. There is at least one, and a title comes with creators.
    Identify {
        agency: String,
        sourcedb: Digits,
        searches: Vec<Search>,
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
            Self::Add(work) | Self::Update(work) => (&work.agency, &work.sourcedb),
            Self::Allocate(request) | Self::Resolve(request) => (&request.work.agency, &request.work.sourcedb),
            Self::Delete(deletion) => (&deletion.agency, &deletion.sourcedb),
            Self::Merge { sourcedb, merge } => (&merge.agency, sourcedb),
            Self::Decide { agency, sourcedb, .. }
            | Self::Search { agency, sourcedb, .. }
            | Self::Identify { agency, sourcedb, .. } => (agency, sourcedb),
            Self::ThirdPartySearch(_) => return None,
        };
        Some(Claim { agency, sourcedb: &sourcedb.0 })
    }

    /// Whether it looks a work up. A resolution does, though it also stores the publisher's work code.
    pub fn is_query(&self) -> bool {
        matches!(self, Self::Search { .. } | Self::Identify { .. } | Self::Resolve(_) | Self::ThirdPartySearch(_))
    }
}

/// What a publisher asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    Allocation,
    Resolution,
}
