//! Choosing among a submission's candidates: those that match, and those worth showing to a person.

use std::collections::BTreeSet;

use domain::ids::Iswc;
use domain::matching::near_misses::Likeness;
use domain::matching::{Match, Matcher};
use domain::settings::{Source, WorkAlgorithm};
use domain::titles::resemblance::{Reason, Resemblance};
use domain::work::Work;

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
        )
        .seeing_provisional(item.eligibility.is_eligible() || item.is_from_a_label);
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

    fn allowed(
        &self,
        iswcs: impl Iterator<Item = Iswc>,
        item: &Item,
        split_from: Option<Iswc>,
    ) -> Vec<&Work> {
        let (catalogue, ruled_out) = (&self.catalogue, self.ruled_out(item, split_from));
        let works = iswcs.filter_map(|iswc| catalogue.preferred(iswc));
        works
            .filter(|work| !ruled_out.contains(&catalogue.top(work.iswc)))
            .collect()
    }

    pub(crate) fn rank(&self, item: &Item, split_from: Option<Iswc>) -> Vec<Match> {
        let mut works = self.allowed(item.candidates.shortlist(), item, split_from);
        works.retain(|work| item.candidates.could_match(work.iswc));
        if works.is_empty()
            || self.rules.settings.matching(item.source).work_algorithm == WorkAlgorithm::Number
        {
            return Vec::new();
        }
        self.matcher(item).rank(&self.catalogue, &works)
    }

    /// The tops of the other matches, then of the near misses, likeliest first.
    pub(super) fn potential_matches(
        &self,
        item: &Item,
        ranked: &[Match],
        own: Option<Iswc>,
        split_from: Option<Iswc>,
    ) -> Vec<(Iswc, Resemblance)> {
        let catalogue = &self.catalogue;
        let candidates = &item.candidates;
        let iswcs = BTreeSet::from_iter(
            candidates
                .shortlist()
                .chain(candidates.closest_resembling()),
        );
        let others = self.allowed(
            iswcs.into_iter().filter(|iswc| Some(*iswc) != own),
            item,
            split_from,
        );
        let judge = |work: &Work| {
            let sent = std::slice::from_ref(candidates.likeness.as_ref()?);
            Some((work.iswc, Likeness::judge(sent, &Likeness::of_work(work))?))
        };
        let mut near: Vec<_> = others.into_iter().filter_map(judge).collect();
        near.sort_by(|one, other| other.1.score.total_cmp(&one.1.score));
        let matching = ranked.iter().map(|found| {
            let reasons = vec![Reason::Matches];
            (
                found.iswc,
                Resemblance {
                    score: 1.0,
                    reasons,
                },
            )
        });
        let mut seen = BTreeSet::from_iter(own.map(|own| catalogue.top(own)));
        matching
            .chain(near)
            .map(|(iswc, why)| (catalogue.top(iswc), why))
            .filter(|(top, _)| seen.insert(*top))
            .take(POTENTIAL_MATCHES)
            .collect()
    }
}
