//! Finding the submissions that joined a work only through an update that has now been undone.

use chrono::{DateTime, Utc};

use crate::ids::Iswc;
use crate::matching::Matcher;
use crate::settings::{Settings, Source};
use crate::work::catalogue::Catalogue;
use crate::work::parties::Directory;
use crate::work::record::Record;
use crate::work::{Submission, Work};

pub struct UndoneUpdate<'a> {
    pub iswc: Iswc,
    pub made_at: DateTime<Utc>,
    /// Each version of the submission that was undone.
    pub records: Vec<&'a Record>,
}

impl UndoneUpdate<'_> {
    /// Those that came after the update and match it, and now match nothing that belongs on the
    /// work.
    pub fn strangers<'c>(
        &self,
        catalogue: &'c Catalogue,
        settings: &Settings,
        directory: &Directory,
        year: i32,
    ) -> Vec<&'c Submission> {
        let matches_any = |submission: &Submission, records: &[&Record]| {
            let source = if submission.eligible {
                Source::Eligible
            } else {
                Source::NonEligible
            };
            let matcher = Matcher::new(&submission.record, settings, source, directory, year);
            records.iter().any(|record| matcher.matches_record(record))
        };
        // One that is not eligible can also arrive by being moved.
        let arrival = |held: &Submission| {
            if held.eligible {
                held.created_at
            } else {
                held.modified.at
            }
        };
        let live = catalogue
            .tree(catalogue.top(self.iswc))
            .flat_map(Work::live);
        let (mut suspects, mut vouchers): (Vec<_>, Vec<_>) = live
            .partition(|held| arrival(held) >= self.made_at && matches_any(held, &self.records));
        // A suspect that matches one who belongs does so too, and can vouch for others in turn.
        while !vouchers.is_empty() {
            let records = Vec::from_iter(
                vouchers
                    .iter()
                    .filter(|held| held.eligible)
                    .map(|held| &held.record),
            );
            (vouchers, suspects) = suspects
                .into_iter()
                .partition(|held| matches_any(held, &records));
        }
        suspects
    }
}
