//! Walking the search index in the order of rank, until enough works have all that was asked for.

use domain::ids::Iswc;
use domain::search::entries::Rank;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::blocks::Window;
use super::group::Group;
use crate::Result;
use crate::store::Reader;

/// Full blocks hold over a thousand works in these.
const ROWS_OF_THE_FIRST_WINDOW: i64 = 7;
const ROWS_OF_THE_WIDEST_WINDOW: i64 = 2000;
const MOST_GROWTH_OF_A_WINDOW: f64 = 16.0;

/// One thing that a work must have.
#[derive(Clone, Default)]
pub(super) struct Requirement {
    /// A term of each of these groups. If there are several, they must all be in one name.
    pub together: Vec<Group>,
    /// Or else any of these terms.
    pub instead: Group,
}

impl From<Group> for Requirement {
    fn from(group: Group) -> Self {
        Self {
            together: vec![group],
            instead: Group::default(),
        }
    }
}

impl Requirement {
    pub fn is_impossible(&self) -> bool {
        self.together.iter().any(Group::is_empty) && self.instead.is_empty()
    }
}

fn ranks_of(entries: &[i64]) -> Vec<Rank> {
    let mut ranks = Vec::from_iter(entries.iter().copied().map(Rank::of_entry));
    ranks.dedup();
    ranks
}

/// Aims a little beyond what is missing, going by what the last window gave.
fn rows_of_the_next_window(rows: i64, gained: usize, missing: usize) -> i64 {
    let factor = (1.25 * missing as f64 / gained as f64).min(MOST_GROWTH_OF_A_WINDOW);
    ((rows as f64 * factor) as i64).clamp(ROWS_OF_THE_FIRST_WINDOW, ROWS_OF_THE_WIDEST_WINDOW)
}

impl Reader {
    /// The first `most` works that meet every requirement, best first.
    pub(super) async fn works_with(
        &mut self,
        requirements: Vec<Requirement>,
        most: usize,
    ) -> Result<Vec<Rank>> {
        if requirements.is_empty() || requirements.iter().any(Requirement::is_impossible) {
            return Ok(Vec::new());
        }
        let requirements = self.rarest_first(requirements).await?;
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let (mut start, mut rows) = (0, ROWS_OF_THE_FIRST_WINDOW);
        while found.len() < most && start < i64::MAX {
            let (window, ranks) = self.next_meeting(&requirements[0], start, rows).await?;
            let ranks = self.meeting_all(&requirements[1..], ranks).await?;
            let before = found.len();
            let unseen = ranks.into_iter().filter(|rank| seen.insert(rank.iswc()));
            found.extend(unseen.take(most - before));
            rows = rows_of_the_next_window(rows, found.len() - before, most - found.len());
            start = window.end;
        }
        Ok(found)
    }

    /// Those of these works that meet every requirement.
    pub(super) async fn works_among(
        &mut self,
        works: &[Iswc],
        requirements: &[Requirement],
    ) -> Result<FxHashSet<Iswc>> {
        let ranks = works
            .iter()
            .copied()
            .flat_map(Rank::all_of)
            .sorted()
            .collect();
        let meeting = self.meeting_all(requirements, ranks).await?;
        Ok(meeting.into_iter().map(Rank::iswc).collect())
    }

    /// Orders the requirements, and the groups within each. Of two common groups, a whole word is
    /// likely to be rarer than an unfinished one.
    async fn rarest_first(&mut self, requirements: Vec<Requirement>) -> Result<Vec<Requirement>> {
        let groups = Vec::from_iter(requirements.iter().flat_map(|required| &required.together));
        if groups.len() == 1 {
            return Ok(requirements);
        }
        let mut rows = self.rows_of(&groups).await?.into_iter();
        let mut ordered = Vec::new();
        for Requirement { together, instead } in requirements {
            let mut counted = Vec::from_iter(together.into_iter().zip(rows.by_ref()));
            counted.sort_by_key(|(group, rows)| (*rows, group.width()));
            let cost = (
                counted[0].1 + instead.spans.len() as i64,
                counted[0].0.width(),
            );
            let together = counted.into_iter().map(|(group, _)| group).collect();
            ordered.push((cost, Requirement { together, instead }));
        }
        ordered.sort_by_key(|(cost, _)| *cost);
        Ok(ordered.into_iter().map(|(_, required)| required).collect())
    }

    /// The next window, and the works in it that meet a requirement.
    async fn next_meeting(
        &mut self,
        required: &Requirement,
        start: i64,
        rows: i64,
    ) -> Result<(Window, Vec<Rank>)> {
        let (window, entries) = self
            .next_entries(&required.together[0], start, rows)
            .await?;
        let mut entries = self.also_in(&required.together[1..], entries).await?;
        entries.extend(self.entries_within(&required.instead, &window).await?);
        entries.sort();
        Ok((window, ranks_of(&entries)))
    }

    /// Each requirement reads only the rows that could hold a work which has met those before it.
    async fn meeting_all(
        &mut self,
        requirements: &[Requirement],
        mut works: Vec<Rank>,
    ) -> Result<Vec<Rank>> {
        for required in requirements {
            let entries = self.entries_among(&required.together[0], &works).await?;
            let mut entries = self.also_in(&required.together[1..], entries).await?;
            entries.extend(self.entries_among(&required.instead, &works).await?);
            entries.sort();
            works = ranks_of(&entries);
        }
        Ok(works)
    }

    /// Those of these entries that each group has too. An entry is of one name.
    async fn also_in(&mut self, groups: &[Group], mut entries: Vec<i64>) -> Result<Vec<i64>> {
        for group in groups {
            let mut of_group = self.entries_among(group, &ranks_of(&entries)).await?;
            of_group.retain(|entry| entries.binary_search(entry).is_ok());
            entries = of_group;
        }
        Ok(entries)
    }
}
