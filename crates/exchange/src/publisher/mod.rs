//! Publishers' allocation and resolution, in JSON and in tab-separated files.

mod acknowledgement;
pub(crate) mod flat;
mod request;

pub use acknowledgement::{PublisherAcknowledgement, PublisherParty, WorkInfo};
pub use request::{
    AdditionalIdentifiers, PublisherHeader, PublisherRole, PublisherSubmission, Submitter,
    SubmittingPublisher,
};
pub(crate) use request::{GROUPS, isrc};

/// An allocation's transaction type.
pub const ALLOCATION: &str = "AddSubmission";
/// A resolution's transaction type.
pub const RESOLUTION: &str = "FindSubmission";
