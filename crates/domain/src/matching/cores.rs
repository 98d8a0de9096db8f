//! Keeping a work's core title and creators true to its submissions when one of them leaves.

use super::TitleMatcher;
use crate::codes::TitleType;
use crate::settings::{Settings, Source};
use crate::work::catalogue::Catalogue;
use crate::work::record::{Core, Record};
use crate::work::{Submission, Work};

impl Catalogue {
    /// Draws the consequences of removed links and submissions: submissions return to the work that
    /// they matched, a work without an eligible submission retires (AS/09), and a core that nothing
    /// supports is set anew.
    pub fn settle(&mut self, settings: &Settings) {
        self.retire_abandoned();
        let lost_a_holder = |before: &&Work| {
            before.holders().any(|old| {
                !self[before.iswc]
                    .submission(old.id)
                    .is_some_and(Submission::holds_the_work)
            })
        };
        for iswc in self
            .step()
            .values()
            .flatten()
            .filter(lost_a_holder)
            .map(|work| work.iswc)
            .collect::<Vec<_>>()
        {
            if let Some(core) = replacement_core(&self[iswc], settings) {
                self.edit(iswc).core = core;
            }
        }
    }
}

/// The oldest eligible submission's core, if no eligible submission matches the work's own.
fn replacement_core(work: &Work, settings: &Settings) -> Option<Core> {
    let title = (work.core.original_title.as_str(), TitleType::Original);
    let titles = TitleMatcher::new([title].into_iter(), settings, Source::Eligible);
    let supports = |record: &Record| {
        work.core.has_same_creators(&record.core()) && titles.best(record.titles()).is_some()
    };
    let oldest = work.holders().next()?;
    (!work.holders().any(|holder| supports(&holder.record))).then(|| oldest.record.core())
}
