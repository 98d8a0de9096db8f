//! Squaring a core that an undo has put back with the decisions that were taken since.

use crate::codes::TitleType;
use crate::matching::TitleMatcher;
use crate::settings::{Settings, Source};
use crate::work::Work;
use crate::work::catalogue::Catalogue;
use crate::work::record::{Core, Credit, Record};

impl Catalogue {
    /// For an undo, which puts back a core as it was before later decisions.
    pub fn reconcile_cores(&mut self, settings: &Settings) {
        let restored = self
            .step()
            .values()
            .flatten()
            .filter(|before| before.core != self[before.iswc].core);
        for (iswc, replaced) in restored
            .map(|work| (work.iswc, work.core.clone()))
            .collect::<Vec<_>>()
        {
            let records: Vec<_> = self
                .tree(iswc)
                .flat_map(Work::holders)
                .map(|holder| &holder.record)
                .collect();
            self.edit(iswc).core = reconciled_core(&self[iswc], &replaced, &records, settings);
        }
    }
}

/// What an undo has made of `replaced`, without the parts of it that other rejections have
/// overtaken. `records` are the eligible ones in the work's tree, since undoing a split leaves its
/// submission on a merged work.
fn reconciled_core(work: &Work, replaced: &Core, records: &[&Record], settings: &Settings) -> Core {
    let mut core = work.core.clone();
    let Some(oldest) = work.holders().next().map(|holder| holder.record.core()) else {
        return core;
    };
    let title = (work.core.original_title.as_str(), TitleType::Original);
    let titles = TitleMatcher::new([title].into_iter(), settings, Source::Eligible);
    let has_title = |record: &&Record| {
        record.original_title == title.0 || titles.best(record.titles()).is_some()
    };
    if title.0 != replaced.original_title && !records.iter().any(has_title) {
        core.original_title = oldest.original_title;
    }
    let lists =
        |credits: &[Credit], credit: &Credit| credits.iter().any(|listed| listed.is_same(credit));
    let listings = |credit: &Credit| {
        records
            .iter()
            .filter(|record| lists(&record.parties, credit))
            .count()
    };
    core.creators
        .retain(|credit| lists(&replaced.creators, credit) || listings(credit) > 0);
    let is_removed =
        |credit: &&Credit| lists(&replaced.creators, credit) && !lists(&work.core.creators, credit);
    core.creators.extend(
        oldest
            .creators
            .iter()
            .filter(is_removed)
            .filter(|credit| listings(credit) == records.len()),
    );
    if core.creators.is_empty() {
        core.creators = oldest.creators;
    }
    core
}
