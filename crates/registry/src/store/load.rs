//! The merge trees that an operation has read, with the parties that they name.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use chrono::{Datelike, Utc};
use domain::api::views::IswcMetadata;
use domain::ids::{Iswc, NameNumber};
use domain::rules::eligibility::follow_roll_up;
use domain::rules::validation::Rules;
use domain::work::catalogue::Catalogue;
use domain::work::parties::Directory;
use domain::work::presentation;
use sqlx::PgConnection;

use super::portions::{Portions, room_for};
use super::rehearsal::Rehearsal;
use super::trees::{Seeds, StoredWork, read_lone_works, read_trees};
use crate::reference::Reference;
use crate::reference::parties::load_names;
use crate::{Error, Result};

/// The works and parties that one operation has read.
pub(crate) struct View {
    pub reference: Arc<Reference>,
    pub rules: Arc<Rules>,
    pub catalogue: Catalogue,
    pub directory: Directory,
    /// False when the connection may not show the register of `reference`'s generation.
    pub shares_names: bool,
    /// The top of each work's chain when it was read.
    pub(super) stored_tops: BTreeMap<Iswc, Iswc>,
    /// How many bytes of works it may read in one go, or show, before it fails with
    /// [`Error::TooMuchAtOnce`].
    pub room: usize,
    /// The file that is being checked, whose earlier changes this view sees.
    pub rehearsal: Option<Rehearsal>,
    stored_bytes: BTreeMap<Iswc, usize>,
    shown_bytes: AtomicUsize,
}

impl View {
    pub fn new(reference: Arc<Reference>) -> Self {
        Self {
            rules: reference.rules.clone(),
            reference,
            catalogue: Catalogue::default(),
            directory: Directory::default(),
            shares_names: true,
            stored_tops: BTreeMap::new(),
            room: usize::MAX,
            rehearsal: None,
            stored_bytes: BTreeMap::new(),
            shown_bytes: AtomicUsize::new(0),
        }
    }

    pub fn clear(&mut self) {
        let Self {
            shares_names,
            room,
            rehearsal,
            ..
        } = *self;
        *self = Self {
            shares_names,
            room,
            rehearsal,
            ..Self::new(self.reference.clone())
        };
    }

    /// The year by which the public domain is judged.
    pub fn year(&self) -> i32 {
        Utc::now().year()
    }

    /// Replaces what is loaded by the works of the next portion, and returns that portion's items.
    pub async fn load_next<'a, T>(
        &mut self,
        connection: &mut PgConnection,
        portions: &mut Portions<'a, T>,
        add_seeds: impl Fn(&T, &mut Seeds),
    ) -> Result<Option<&'a [T]>> {
        while let Some(portion) = portions.current() {
            let mut seeds = Seeds::default();
            portion.iter().for_each(|item| add_seeds(item, &mut seeds));
            self.clear();
            self.room = room_for(portion.len());
            if portions
                .advance(self.load(connection, seeds).await)?
                .is_some()
            {
                return Ok(Some(portion));
            }
        }
        Ok(None)
    }

    pub async fn load(&mut self, connection: &mut PgConnection, mut seeds: Seeds) -> Result<()> {
        seeds
            .iswcs
            .retain(|iswc| self.catalogue.get(*iswc).is_none());
        if seeds.iswcs.is_empty() && seeds.work_codes.is_empty() && seeds.submission_ids.is_empty()
        {
            return Ok(());
        }
        let mut works = match read_lone_works(connection, &seeds, self.room).await? {
            Some(works) => works,
            None => Box::pin(read_trees(connection, &seeds, self.room)).await?,
        };
        let mut names = Vec::new();
        if let Some(rehearsal) = self.rehearsal {
            for work in rehearsal
                .load(
                    connection,
                    &seeds,
                    works.iter().map(|stored| stored.work.iswc),
                )
                .await?
            {
                names.extend(work.name_numbers());
                self.catalogue.load(work);
            }
        } else if works.iter().any(|stored| self.has_moved(stored)) {
            return Err(Error::Conflict);
        }
        works.retain(|stored| self.catalogue.get(stored.work.iswc).is_none());
        names.extend(works.iter().flat_map(|stored| stored.work.name_numbers()));
        for StoredWork {
            mut work,
            top,
            bytes,
            ..
        } in works
        {
            for credits in work.credit_lists() {
                follow_roll_up(credits, &self.rules.settings);
            }
            self.stored_tops.insert(work.iswc, top);
            self.stored_bytes.insert(work.iswc, bytes);
            self.catalogue.load(work);
        }
        self.load_names(connection, names).await
    }

    /// Trees read at different moments fit together only if none was merged or changed in between.
    fn has_moved(&self, StoredWork { work, top, .. }: &StoredWork) -> bool {
        match self.catalogue.get(work.iswc) {
            Some(known) => {
                known.version != work.version || self.stored_tops.get(&work.iswc) != Some(top)
            }
            None => self.catalogue.get(*top).is_some(),
        }
    }

    /// Adds these names to the directory, with the own names of any group's members.
    pub async fn load_names(
        &mut self,
        connection: &mut PgConnection,
        mut wanted: Vec<NameNumber>,
    ) -> Result<()> {
        while !wanted.is_empty() {
            wanted.sort_unstable();
            wanted.dedup();
            wanted.retain(|number| self.directory.name(*number).is_none());
            let cache = &self.reference.names;
            let mut found = Vec::new();
            wanted.retain(|number| {
                cache
                    .get(number)
                    .map(|name| found.push((*number, name)))
                    .is_none()
            });
            let read = match wanted.is_empty() {
                true => Vec::new(),
                false => Box::pin(load_names(connection, &wanted, &self.rules.lists)).await?,
            };
            for (number, name) in read {
                let name = Arc::new(name);
                if self.shares_names {
                    cache.insert(number, name.clone());
                }
                found.push((number, name));
            }
            let groups = found.iter().filter(|(_, name)| name.is_group);
            wanted = groups
                .flat_map(|(_, group)| group.bearers.iter().filter_map(|member| member.own_name))
                .collect();
            self.directory.0.extend(found);
        }
        Ok(())
    }

    pub fn metadata(&self, iswc: Iswc) -> IswcMetadata {
        self.shown_bytes.fetch_add(
            self.stored_bytes.get(&iswc).copied().unwrap_or_default(),
            Ordering::Relaxed,
        );
        presentation::metadata(&self.catalogue, iswc, &self.directory)
    }

    /// The stored size of the works shown since loading, each as often as it was shown.
    pub fn shown_bytes(&self) -> usize {
        self.shown_bytes.load(Ordering::Relaxed)
    }
}

pub(crate) const WORKS_AT_A_TIME: usize = 500;

/// The next stretch of a walk through every work.
pub(crate) async fn works_after(
    connection: &mut PgConnection,
    last: Option<Iswc>,
) -> Result<Vec<Iswc>> {
    let last = last.map_or(-1, Iswc::digits);
    let query = sqlx::query_scalar!(
        "SELECT iswc FROM works WHERE iswc > $1 ORDER BY iswc LIMIT $2",
        last,
        WORKS_AT_A_TIME as i64
    );
    Ok(query
        .fetch_all(connection)
        .await?
        .into_iter()
        .map(Iswc::from_digits)
        .collect())
}
