//! The one judgement of whether two works that matching kept apart may be the same, and the keys
//! by which they find each other.

use std::collections::{BTreeSet, HashSet};
use std::hash::Hash;

use itertools::Itertools;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::keys::MatchKey;
use crate::ids::BaseNumber;
use crate::titles::resemblance::{
    Heading, Lookup, Profile, Reason, Resemblance, resemblance, resemblance_of_originals,
};
use crate::work::Work;
use crate::work::parties::is_generic;
use crate::work::record::{CreatorSet, Record, creator_set};

/// Keeps these keys apart from those of matching, which share their table.
const KEY_SEED: u64 = 1;

/// How far a difference in creators draws a score towards the least that is suggested.
const OTHER_CREATORS_FACTOR: f64 = 0.75;

/// The titles and creators of one record, as the judgement reads them.
#[derive(Clone, Debug, Default)]
pub struct Likeness {
    profile: Profile,
    creators: CreatorSet,
    /// The creators in any role, without TRAD and its like.
    people: BTreeSet<BaseNumber>,
}

impl Likeness {
    pub fn of_record(record: &Record) -> Self {
        let creators = creator_set(&record.parties);
        let bases = creators.iter().map(|(base, _)| *base);
        Self {
            profile: Profile::of(record.titles().map(|(title, _)| title)),
            people: bases.filter(|base| !is_generic(*base)).collect(),
            creators,
        }
    }

    /// One for each distinct eligible submission.
    pub fn of_work(work: &Work) -> Vec<Self> {
        let records = work.compared_records();
        records
            .map(|(record, _)| Self::of_record(&record))
            .collect()
    }

    /// Whether a change to a work touched anything that decides whether it is suggested.
    pub fn inputs_differ(before: &Work, after: &Work) -> bool {
        fn inputs(work: &Work) -> HashSet<impl Eq + Hash> {
            let records = work.holders().map(|holder| &holder.record);
            records
                .map(|record| {
                    (
                        &record.original_title,
                        &record.other_titles,
                        &record.parties,
                        &record.disambiguate_from,
                    )
                })
                .collect()
        }
        inputs(before) != inputs(after) || (after.provisional && before.core != after.core)
    }

    /// The best resemblance between two works' records, if it is worth a person's time.
    pub fn judge(ours: &[Self], theirs: &[Self]) -> Option<Resemblance> {
        let pairs = ours.iter().cartesian_product(theirs);
        let found = pairs.filter_map(|(one, other)| one.resemblance(other));
        found.max_by(|one, other| one.score.total_cmp(&other.score))
    }

    fn resemblance(&self, other: &Self) -> Option<Resemblance> {
        if self.people.is_disjoint(&other.people) {
            return None;
        }
        let mut found = if self.people == other.people {
            Some(resemblance(&self.profile, &other.profile)).filter(Resemblance::is_suggested)?
        } else {
            resemblance_of_originals(&self.profile, &other.profile)?
        };
        if self.creators != other.creators {
            let least = Resemblance::SUGGESTED_FROM;
            found.score = least + (found.score - least) * OTHER_CREATORS_FACTOR;
            found.reasons.push(Reason::CreatorsOverlap);
        }
        Some(found)
    }

    /// Works by the same people share their first creator, so that one gets everything. The others
    /// get only the original title. Rows thus grow with titles plus creators, not their product.
    fn under_each_creator<T: Clone>(&self, all: Vec<T>, original: &[T]) -> Vec<(i64, T)> {
        let mut keys = self
            .people
            .iter()
            .map(|base| xxh3_64_with_seed(&base.digits().to_le_bytes(), KEY_SEED).cast_signed());
        let Some(first) = keys.next() else {
            return Vec::new();
        };
        let under_first = all.into_iter().map(|entry| (first, entry));
        under_first
            .chain(keys.cartesian_product(original.iter().cloned()))
            .collect()
    }

    /// Rows for the table of match keys, with a heading's sound and consonants as the two orders.
    pub fn keys(&self) -> Vec<MatchKey> {
        let filed =
            self.under_each_creator(self.profile.headings(), &self.profile.original_headings());
        let row = |(creators, heading): (i64, Heading)| MatchKey {
            creators,
            forward: heading.sound,
            backward: heading.consonants,
            standard: String::new(),
        };
        filed.into_iter().map(row).collect()
    }

    /// What to look up among those rows, and under which `creators`.
    pub fn lookups(&self) -> Vec<(i64, Lookup)> {
        self.under_each_creator(self.profile.lookups(), &self.profile.original_lookups())
    }
}
