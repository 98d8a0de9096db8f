//! Which rows are one work.

use std::collections::HashMap;

use domain::text::as_seen;
use itertools::Itertools;
use xxhash_rust::xxh3::xxh3_64;

use super::Sheet;
use super::grid::Row;
use crate::fault::Fault;

const NONE: u32 = u32::MAX;
const MOST_NAMES_OUTLINED: usize = 25;
const LONGEST_NAME: usize = 200;

/// Works are numbered in the order of their first rows.
#[derive(Debug, Default)]
pub struct Works {
    first_rows: Vec<u32>,
    /// For each row: its work, and that work's next row.
    work_of_row: Vec<u32>,
    next_rows: Vec<u32>,
    /// For each work whose code an earlier one has, that one.
    clashes: HashMap<u32, u32>,
}

fn present(number: u32) -> Option<usize> {
    (number != NONE).then_some(number as usize)
}

impl Works {
    pub fn count(&self) -> usize {
        self.first_rows.len()
    }

    pub fn rows(&self, work: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(present(self.first_rows[work]), |row| {
            present(self.next_rows[*row])
        })
    }

    pub fn of_row(&self, row: usize) -> Option<usize> {
        present(self.work_of_row[row])
    }

    /// The first row of the earlier work that has this one's code.
    pub fn clash(&self, work: usize) -> Option<usize> {
        let earlier = self.clashes.get(&(work as u32))?;
        present(self.first_rows[*earlier as usize])
    }
}

/// Codes and titles are held as hashes, so that memory does not grow with their length.
#[derive(Default)]
struct Grouper {
    works: Works,
    last_rows: Vec<u32>,
    /// Each work's title, once a row has given it.
    titles: Vec<Option<u64>>,
    first_with_code: HashMap<u64, u32>,
    later_with_code: HashMap<(u64, u64), u32>,
    /// The code and the work of the row above.
    previous: Option<(Option<u64>, u32)>,
}

fn hash(text: &str) -> Option<u64> {
    (!text.is_empty()).then(|| xxh3_64(text.as_bytes()))
}

impl Grouper {
    fn new_work(&mut self, title: Option<u64>) -> u32 {
        self.works.first_rows.push(NONE);
        self.last_rows.push(NONE);
        self.titles.push(title);
        self.titles.len() as u32 - 1
    }

    fn work_for(&mut self, code: Option<u64>, title: Option<u64>) -> u32 {
        if let Some((code_above, work)) = self.previous
            && title.is_none()
            && (code.is_none() || code == code_above)
        {
            return work;
        }
        let Some(code) = code else {
            return self.new_work(title);
        };
        let Some(&first) = self.first_with_code.get(&code) else {
            let work = self.new_work(title);
            self.first_with_code.insert(code, work);
            return work;
        };
        let Some(title) = title else { return first };
        if *self.titles[first as usize].get_or_insert(title) == title {
            return first;
        }
        if let Some(&work) = self.later_with_code.get(&(code, title)) {
            return work;
        }
        let work = self.new_work(Some(title));
        self.later_with_code.insert((code, title), work);
        self.works.clashes.insert(work, first);
        work
    }

    fn add(&mut self, row: usize, code: &str, title: &str) {
        let code = hash(&as_seen(code));
        let title = hash(&as_seen(title).to_lowercase().split_whitespace().join(" "));
        let work = self.work_for(code, title);
        self.previous = Some((code.or(self.previous.and_then(|(code, _)| code)), work));
        self.works.work_of_row[row] = work;
        match present(std::mem::replace(
            &mut self.last_rows[work as usize],
            row as u32,
        )) {
            Some(last) => self.works.next_rows[last] = row as u32,
            None => self.works.first_rows[work as usize] = row as u32,
        }
    }
}

impl Sheet {
    /// Whether any column that is read has a value. A row of notes alone belongs to no work.
    fn says_something(&self, row: &Row) -> bool {
        let columns = &self.columns;
        let parties = columns
            .parties
            .iter()
            .flat_map(|party| [party.ipi, party.name]);
        let others = [
            columns.work_code,
            columns.title,
            columns.other_titles,
            columns.isrcs,
            columns.iswc,
        ];
        others
            .into_iter()
            .chain(parties)
            .any(|column| !row.get(column).is_empty())
    }

    pub(super) fn group_rows(&mut self) -> Result<(), Fault> {
        let count = self.grid.row_count();
        let mut grouper = Grouper::default();
        grouper.works.work_of_row = vec![NONE; count];
        grouper.works.next_rows = vec![NONE; count];
        let header = self.grid.row(self.header)?;
        let mut names: Vec<String> = Vec::new();
        for position in self.header + 1..count {
            let row = self.grid.row(position)?;
            if row.cells == header.cells || !self.says_something(&row) {
                continue;
            }
            grouper.add(
                position,
                row.get(self.columns.work_code),
                row.get(self.columns.title),
            );
            for party in &self.columns.parties {
                if let Some(name) = self.unidentified(&row, party)
                    && names.len() < MOST_NAMES_OUTLINED
                    && name.len() <= LONGEST_NAME
                    && !names.iter().any(|listed| listed == name)
                {
                    names.push(name.to_owned());
                }
            }
        }
        if grouper.works.count() == 0 {
            return Err(Fault::whole("the sheet has headings and no works"));
        }
        (self.works, self.outline.names) = (grouper.works, names);
        Ok(())
    }
}
