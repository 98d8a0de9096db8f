//! What is measured in rounds.

use super::lookups::IswcKind;
use super::searches::Search;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    SelectOnly,
    ByIswc,
    ByWorkCode,
    OneKindOfIswc(IswcKind),
    BatchLookups,
    EmptyRequests,
    Trigram,
    SearchPage(Search),
    Inbox,
    ProlificNewWork,
    ProlificNearMiss,
    Tpcb,
    Batches,
    RealTitles,
    File,
    /// What `File` is compared with.
    BatchesBetweenFiles,
    Report,
}

/// Each baseline runs next to what it is compared with. Reads come first, since writes enlarge the
/// catalogue, and the report last, so that it has allocations to count.
pub const GROUPS: [(&str, &[Phase]); 6] = {
    use Phase::*;
    [
        (
            "lookups",
            &[
                ByIswc,
                SelectOnly,
                ByWorkCode,
                OneKindOfIswc(IswcKind::Merged),
                OneKindOfIswc(IswcKind::Archived),
                OneKindOfIswc(IswcKind::Unknown),
                BatchLookups,
                EmptyRequests,
            ],
        ),
        (
            "searches",
            &[
                Trigram,
                SearchPage(Search::Word),
                SearchPage(Search::Surname),
                SearchPage(Search::UnfinishedWord),
                SearchPage(Search::WordAndSurname),
                SearchPage(Search::FullName),
                Inbox,
            ],
        ),
        ("a prolific composer", &[ProlificNewWork, ProlificNearMiss]),
        ("batches", &[Batches, Tpcb, RealTitles]),
        ("files", &[File, BatchesBetweenFiles]),
        ("the report", &[Report]),
    ]
};

impl Phase {
    pub fn name(self) -> String {
        let name = match self {
            Self::SelectOnly => "`pgbench -S`",
            Self::ByIswc => "Lookups by ISWC",
            Self::ByWorkCode => "Lookups by work code",
            Self::OneKindOfIswc(kind) => {
                return format!("Lookups of {} ISWCs", format!("{kind:?}").to_lowercase());
            }
            Self::BatchLookups => "Lookups in batches of 10",
            Self::EmptyRequests => "Empty requests (`/healthz`)",
            Self::Trigram => "`pg_trgm` for a common word",
            Self::SearchPage(search) => return format!("Search for \"{}\"", search.typed()),
            Self::Inbox => "Task inbox",
            Self::ProlificNewWork => "A prolific composer's new work",
            Self::ProlificNearMiss => "A prolific composer's near miss",
            Self::Tpcb => "`pgbench` TPC-B, asynchronous",
            Self::Batches => "New works in batches of 10",
            Self::RealTitles => "New works with real titles",
            Self::File => "New works through an EDI file",
            Self::BatchesBetweenFiles => "New works in batches between the files",
            Self::Report => "A month's allocations report",
        };
        name.into()
    }
}
