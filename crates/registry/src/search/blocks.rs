//! The rows of the search index, unpacked into lists of entries. A search can read a hundred
//! thousand entries, so all of this relies on their being in order within each row.

use std::ops::Range;

use domain::search::entries::Rank;
use itertools::{EitherOrBoth, Itertools};

pub(super) type Window = Range<i64>;

pub(super) struct Row {
    pub first_entry: i64,
    pub sign: i16,
    /// `None` if the first is the only one.
    pub entries: Option<Vec<u8>>,
}

/// The entries that lie in the window.
pub(super) fn within(rows: impl IntoIterator<Item = Row>, window: &Window) -> Vec<i64> {
    present_entries(rows, || |entry: &i64| window.contains(entry))
}

/// The entries of these works, which must be in order.
pub(super) fn among(rows: impl IntoIterator<Item = Row>, works: &[Rank]) -> Vec<i64> {
    present_entries(rows, || {
        let mut ahead = works;
        move |entry: &i64| {
            let work = Rank::of_entry(*entry);
            ahead = skip_to(work, ahead);
            ahead.first() == Some(&work)
        }
    })
}

/// The works from this one on. The steps double, since it is usually near the start.
#[inline]
fn skip_to(work: Rank, works: &[Rank]) -> &[Rank] {
    let mut reach = 0;
    while works.get(reach).is_some_and(|other| *other < work) {
        reach = reach * 2 + 1;
    }
    let near = &works[..reach.min(works.len())];
    &works[near.partition_point(|other| *other < work)..]
}

/// The wanted entries in order, without those that another row has removed. Each row gets a filter
/// of its own, which sees its entries in order.
fn present_entries<Filter: FnMut(&i64) -> bool>(
    rows: impl IntoIterator<Item = Row>,
    new_filter: impl Fn() -> Filter,
) -> Vec<i64> {
    let (mut added, mut removed) = (Vec::new(), Vec::new());
    for row in rows {
        let only = row.first_entry.to_be_bytes();
        let (entries, _) = row.entries.as_deref().unwrap_or(&only).as_chunks();
        let entries = entries.iter().copied().map(i64::from_be_bytes);
        let list = if row.sign > 0 {
            &mut added
        } else {
            &mut removed
        };
        list.extend(entries.filter(new_filter()));
    }
    // The stable sort is the faster one on runs that are in order already.
    added.sort();
    if !removed.is_empty() {
        removed.sort();
        let paired = added.into_iter().merge_join_by(removed, i64::cmp);
        added = paired.filter_map(EitherOrBoth::just_left).collect();
    }
    added.dedup();
    added
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use domain::search::entries::NAME_POSITIONS;
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    fn row(sign: i16, entries: &BTreeSet<i64>) -> Option<Row> {
        let bytes = entries.iter().flat_map(|entry| entry.to_be_bytes());
        Some(Row {
            first_entry: *entries.first()?,
            sign,
            entries: (entries.len() > 1).then(|| bytes.collect()),
        })
    }

    fn some_entries(random: &mut StdRng) -> BTreeSet<i64> {
        let count = 1 << random.random_range(0..9);
        let entry = |_| random.random_range(0..300) * NAME_POSITIONS + random.random_range(0..3);
        (0..count).map(entry).collect()
    }

    #[test]
    fn overlapping_rows_give_the_entries_of_just_the_wanted_works() {
        let mut random = StdRng::seed_from_u64(1);
        for _ in 0..500 {
            let [first, second, gone, wanted] = [(); 4].map(|()| some_entries(&mut random));
            let second = &second - &first;
            let gone = &gone & &first;
            let works = Vec::from_iter(wanted.into_iter().map(Rank::of_entry).dedup());

            let mut expected = &(&first | &second) - &gone;
            expected.retain(|entry| works.contains(&Rank::of_entry(*entry)));

            let rows = [row(1, &first), row(-1, &gone), row(1, &second)];
            let found = among(rows.into_iter().flatten(), &works);
            assert_eq!(found, Vec::from_iter(expected));
        }
    }
}
