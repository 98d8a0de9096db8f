//! What the search index holds of a work: an entry under each of its terms.
//!
//! An entry is one number, whose decimal digits are a size, an ISWC and the position of a name. So
//! entries sort as results do, shortest title first, and works that have several terms are found by
//! comparing sorted lists.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::terms::{Credited, Place, provisional_term, recording_term};
use crate::ids::Iswc;
use crate::titles::{is_small_word, name_words, romanized, search_words};
use crate::work::Work;
use crate::work::parties::Directory;
use crate::work::record::Credit;

/// The SQL function `work_of_entry` has these two numbers too.
pub const NAME_POSITIONS: i64 = 1_000_000;
const ISWCS: i64 = 10_000_000_000;
/// The entries of one size lie within this distance.
pub const ENTRIES_OF_A_SIZE: i64 = ISWCS * NAME_POSITIONS;
/// The number of words in a title. Longer ones count as the longest.
const SIZES: RangeInclusive<i64> = 0..=15;

/// A work's place among results: an entry without the position of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rank(i64);

impl Rank {
    fn new(size: i64, iswc: Iswc) -> Self {
        Self(size * ENTRIES_OF_A_SIZE + iswc.digits() * NAME_POSITIONS)
    }

    #[inline]
    pub fn of_entry(entry: i64) -> Self {
        Self(entry - entry % NAME_POSITIONS)
    }

    /// Every place that this work could have.
    pub fn all_of(iswc: Iswc) -> impl Iterator<Item = Self> {
        SIZES.map(move |size| Self::new(size, iswc))
    }

    pub fn first_entry(self) -> i64 {
        self.0
    }

    pub fn iswc(self) -> Iswc {
        Iswc::from_digits(self.0 / NAME_POSITIONS % ISWCS)
    }
}

/// A term, and an entry under it.
pub type Posting = (i64, i64);

/// A term, and which of the work's names has it.
type PlacedTerm = (i64, i64);

/// The words by which a name is found. O'Brien is also OBRIEN, as a title would have it.
fn words_of_a_name(name: &str) -> Vec<String> {
    let mut words = name_words(name);
    if name.contains(['\'', '’']) {
        words.extend(name_words(&name.replace(['\'', '’'], "")));
    }
    words.extend(romanized(name).iter().flat_map(|latin| name_words(latin)));
    words
}

/// A work is filed once for each size of title that it has, each time with all its creators. The
/// directory must have all the work's names.
pub fn postings(work: &Work, directory: &Directory) -> BTreeSet<Posting> {
    if work.retired {
        return BTreeSet::new();
    }
    let unranked = Rank::new(0, work.iswc).first_entry();
    if work.provisional {
        let terms = provisional_terms(work, directory);
        return terms.into_iter().map(|term| (term, unranked)).collect();
    }
    let mut postings = BTreeSet::new();
    let creators = creator_terms(work, directory);
    for (size, words) in title_terms(work) {
        let entry = Rank::new(size, work.iswc).first_entry();
        postings.extend(words.into_iter().map(|term| (term, entry)));
        postings.extend(creators.iter().map(|(term, name)| (*term, entry + name)));
    }
    let sent = work.live().flat_map(|live| &live.record.isrcs);
    let isrcs = sent.filter_map(|text| text.parse().ok());
    postings.extend(isrcs.map(|isrc| (recording_term(&isrc), unranked)));
    postings
}

/// The words of the titles of each size. The largest size has them all, so that words from two
/// titles find the work too.
fn title_terms(work: &Work) -> BTreeMap<i64, Vec<i64>> {
    let submitted = work.live().flat_map(|live| live.record.titles());
    let titles = submitted.map(|(title, _)| title);
    let mut by_size: BTreeMap<i64, Vec<i64>> = BTreeMap::new();
    for title in titles.chain([work.core.original_title.as_str()]).unique() {
        let mut words = search_words(title);
        let size = words.iter().filter(|word| !is_small_word(word)).count() as i64;
        words.extend(
            romanized(title)
                .iter()
                .flat_map(|latin| search_words(latin)),
        );
        let terms = by_size.entry(size.min(*SIZES.end())).or_default();
        terms.extend(words.iter().map(|word| Place::Title.term(word)));
    }
    let all: Vec<i64> = by_size.values().flatten().copied().collect();
    if let Some(mut largest) = by_size.last_entry() {
        largest.insert(all);
    }
    by_size
}

fn creator_terms(work: &Work, directory: &Directory) -> Vec<PlacedTerm> {
    let shown = work.core.creators.iter().map(|credit| (credit, true));
    let submitted = work.live().flat_map(|live| &live.record.parties);
    let hidden = submitted
        .filter(|credit| credit.role.is_creator())
        .map(|credit| (credit, false));
    let identity = |(credit, _): &(&Credit, bool)| (credit.name_number, credit.base_number);
    let mut terms = Vec::new();
    for ((credit, is_shown), position) in shown.chain(hidden).unique_by(identity).zip(0..) {
        let (credited, place) = match is_shown {
            true => (Credited::As(credit.name_number), Place::Name),
            false => (Credited::Hidden, Place::HiddenName),
        };
        terms.push((credited.term(credit.base_number), 0));
        if let Some(name) = directory.name(credit.name_number) {
            let words = words_of_a_name(&name.full_name());
            let position = position % NAME_POSITIONS;
            terms.extend(words.iter().map(|word| (place.term(word), position)));
        }
    }
    terms
}

/// No word finds a provisional work. Its creators' agencies do, until it is merged.
fn provisional_terms(work: &Work, directory: &Directory) -> Vec<i64> {
    let mut terms = Vec::new();
    for credit in &work.core.creators {
        terms.push(Credited::Provisionally.term(credit.base_number));
        let party = directory.party(credit.name_number, credit.base_number);
        let party = party.filter(|_| work.parent.is_none());
        let agencies = party.into_iter().flat_map(|party| &party.agencies);
        terms.extend(agencies.copied().map(provisional_term));
    }
    terms
}
