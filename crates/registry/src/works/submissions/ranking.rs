//! Choosing among a submission's candidates: those that match, and those worth showing to a person.

use std::collections::BTreeSet;

use domain::ids::Iswc;
use domain::matching::{Match, Matcher};
use domain::settings::{Source, WorkAlgorithm};
use domain::titles::resemblance::{Profile, Rarity, resemblance};
use domain::work::Work;
use domain::work::record::creator_set;

use super::Item;
use super::candidates::POTENTIAL_MATCHES;
use crate::store::View;

impl View {
    pub(crate) fn matcher<'m>(&'m self, item: &'m Item) -> Matcher<'m> {
        let matcher = Matcher::new(
            &item.draft.record,
            &self.rules.settings,
            item.source,
            &self.directory,
            self.year(),
        );
        // An allocation is an agency's eligible submission, which a namesake's work must not
        // capture.
        if item.source == Source::Publisher && item.eligibility.is_eligible() {
            matcher.by_number_only()
        } else {
            matcher
        }
    }

    /// The tops of the merge chains from which an item is disambiguated.
    pub(super) fn ruled_out(&self, item: &Item, split_from: Option<Iswc>) -> Vec<Iswc> {
        let applies = self
            .rules
            .settings
            .matching(item.source)
            .apply_disambiguation;
        let named = item
            .draft
            .record
            .disambiguate_from
            .iter()
            .copied()
            .chain(split_from)
            .filter(|_| applies);
        named.map(|iswc| self.catalogue.top(iswc)).collect()
    }

    fn allowed_candidates(&self, item: &Item, split_from: Option<Iswc>) -> Vec<&Work> {
        let (catalogue, ruled_out) = (&self.catalogue, self.ruled_out(item, split_from));
        let works = item
            .candidates
            .shortlist()
            .filter_map(|iswc| catalogue.preferred(iswc));
        works
            .filter(|work| !ruled_out.contains(&catalogue.top(work.iswc)))
            .collect()
    }

    pub(crate) fn rank(&self, item: &Item, split_from: Option<Iswc>) -> Vec<Match> {
        let mut works = self.allowed_candidates(item, split_from);
        works.retain(|work| item.candidates.could_match(work.iswc));
        if works.is_empty()
            || self.rules.settings.matching(item.source).work_algorithm == WorkAlgorithm::Number
        {
            return Vec::new();
        }
        self.matcher(item).rank(&self.catalogue, &works)
    }

    /// The tops of the other matches, then of near misses by the same creators.
    pub(super) fn potential_matches(
        &self,
        item: &Item,
        ranked: &[Match],
        own: Iswc,
        split_from: Option<Iswc>,
    ) -> Vec<Iswc> {
        let (catalogue, record) = (&self.catalogue, &item.draft.record);
        let mut near = self.allowed_candidates(item, split_from);
        let creators = creator_set(&record.parties);
        near.retain(|work| work.iswc != own);
        near.retain(|work| {
            work.holders()
                .any(|holder| creator_set(&holder.record.parties) == creators)
        });
        if near.len() > 1 {
            let sent = Profile::of(record.titles().map(|(title, _)| title));
            let profiles: Vec<Profile> = near.iter().map(|work| work.profile()).collect();
            let rarity = Rarity::among(profiles.iter().chain([&sent]));
            let mut scored: Vec<_> = profiles
                .iter()
                .map(|other| resemblance(&sent, other, &rarity).score)
                .zip(near)
                .collect();
            scored.sort_by(|one, other| other.0.total_cmp(&one.0));
            near = scored.into_iter().map(|(_, work)| work).collect();
        }
        let mut seen = BTreeSet::from([catalogue.top(own)]);
        let iswcs = ranked
            .iter()
            .map(|found| found.iswc)
            .chain(near.iter().map(|work| work.iswc));
        iswcs
            .map(|iswc| catalogue.top(iswc))
            .filter(|top| seen.insert(*top))
            .take(POTENTIAL_MATCHES)
            .collect()
    }
}
