//! Reading merge trees, with the parties that they name.

use std::collections::BTreeMap;
use std::sync::Arc;

use domain::catalogue::Catalogue;
use domain::ids::{AgencyCode, Iswc, NameNumber};
use domain::parties::Directory;
use domain::presentation;
use domain::record::Core;
use domain::validation::Rules;
use domain::views::{IswcMetadata, PublisherWorkCode};
use domain::work::{Stamp, Submission, Work};
use sqlx::pool::PoolConnection;
use sqlx::types::Json;
use sqlx::{PgConnection, Postgres};

use crate::error::stored;
use crate::parties::load_names;
use crate::reference::Reference;
use crate::{Actor, Error, Registry, Result};

/// What to load trees for. An ISWC may be preferred or archived, and a submission live or deleted.
#[derive(Default)]
pub(crate) struct Seeds {
    pub iswcs: Vec<Iswc>,
    pub work_codes: Vec<(AgencyCode, String)>,
    pub submission_ids: Vec<i64>,
}

impl Seeds {
    pub fn iswcs(iswcs: impl IntoIterator<Item = Iswc>) -> Self {
        Self { iswcs: iswcs.into_iter().collect(), ..Self::default() }
    }
}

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
        }
    }

    pub fn clear(&mut self) {
        *self = Self { shares_names: self.shares_names, ..Self::new(self.reference.clone()) };
    }

    pub async fn load(&mut self, connection: &mut PgConnection, mut seeds: Seeds) -> Result<()> {
        seeds.iswcs.retain(|iswc| self.catalogue.get(*iswc).is_none());
        if seeds.iswcs.is_empty() && seeds.work_codes.is_empty() && seeds.submission_ids.is_empty() {
            return Ok(());
        }
        let mut works = read_trees(connection, seeds).await?;
        // Trees read at different moments fit together only if none was merged or changed in between.
        let has_moved = |(work, top): &(Work, Iswc)| match self.catalogue.get(work.iswc) {
            Some(known) => known.version != work.version || self.stored_tops.get(&work.iswc) != Some(top),
            None => self.catalogue.get(*top).is_some(),
        };
        if works.iter().any(has_moved) {
            return Err(Error::Conflict);
        }
        works.retain(|(work, _)| self.catalogue.get(work.iswc).is_none());
        let names: Vec<NameNumber> = works.iter().flat_map(|(work, _)| work.name_numbers()).collect();
        for (work, top) in works {
            self.stored_tops.insert(work.iswc, top);
            self.catalogue.load(work);
        }
        self.load_names(connection, names).await
    }

    /// Adds these names to the directory, with the own names of any group's members.
    pub async fn load_names(&mut self, connection: &mut PgConnection, mut wanted: Vec<NameNumber>) -> Result<()> {
        while !wanted.is_empty() {
            wanted.sort_unstable();
            wanted.dedup();
            wanted.retain(|number| self.directory.name(*number).is_none());
            let cache = &self.reference.names;
            let mut found = Vec::new();
            wanted.retain(|number| cache.get(number).map(|name| found.push((*number, name))).is_none());
            for (number, name) in load_names(connection, &wanted, &self.rules.lists).await? {
                let name = Arc::new(name);
                if self.shares_names {
                    cache.insert(number, name.clone());
                }
                found.push((number, name));
            }
            let groups = found.iter().filter(|(_, name)| name.is_group);
            wanted = groups.flat_map(|(_, group)| group.bearers.iter().filter_map(|member| member.own_name)).collect();
            self.directory.0.extend(found);
        }
        Ok(())
    }

    pub fn metadata(&self, iswc: Iswc) -> IswcMetadata {
        presentation::metadata(&self.catalogue, iswc, &self.directory)
    }
}

/// One statement, so that every tree is whole and consistent. Each work comes with its top.
async fn read_trees(connection: &mut PgConnection, seeds: Seeds) -> Result<Vec<(Work, Iswc)>> {
    let iswcs: Vec<i64> = seeds.iswcs.iter().map(|iswc| iswc.digits()).collect();
    let (agencies, codes): (Vec<i16>, Vec<String>) =
        seeds.work_codes.into_iter().map(|(agency, code)| (agency.number(), code)).unzip();
    let rows = sqlx::query!(
        r#"WITH tops AS (
               SELECT ARRAY(SELECT coalesce(top, iswc) FROM works WHERE iswc = ANY($1 || ARRAY(
                   SELECT iswc FROM submissions WHERE archived_iswc = ANY($1)
                   UNION ALL SELECT iswc FROM submissions WHERE id = ANY($4)
                   UNION ALL SELECT found.iswc FROM unnest($2::smallint[], $3::text[]) AS wanted (agency, code), LATERAL (
                       SELECT iswc FROM submissions
                       WHERE agency = wanted.agency AND workcode = wanted.code AND state <> 'deleted'
                       UNION ALL SELECT iswc FROM submissions
                       WHERE agency = wanted.agency AND workcode = wanted.code AND state = 'deleted'
                   ) found
               ))) AS iswcs
           )
           SELECT w.iswc AS "iswc!", w.parent, w.top, w.version AS "version!", w.agency AS "agency!",
                  w.retired AS "retired!", w.core AS "core!: Json<Core>", w.created_at AS "created_at!",
                  w.modified_at AS "modified_at!", w.modified_by AS "modified_by!",
                  (SELECT json_agg(json_build_object('nameNumber', publisher, 'workCode', workcode, 'isrcs', isrcs))
                   FROM publisher_work_codes p WHERE p.iswc = w.iswc) AS "codes: Json<Vec<PublisherWorkCode>>",
                  s.id AS "id?", s.version AS "own_version?", s.agency AS "own_agency?", s.workcode AS "workcode?",
                  s.state AS "state?", s.eligible AS "eligible?", s.matched_iswc, s.archived_iswc, s.split_from,
                  s.record AS "record?: Json<domain::record::Record>", s.created_at AS "own_created_at?",
                  s.modified_at AS "own_modified_at?", s.modified_by AS "own_modified_by?"
           FROM tops, LATERAL (
               SELECT * FROM works WHERE iswc = ANY(tops.iswcs) UNION ALL SELECT * FROM works WHERE top = ANY(tops.iswcs)
           ) w
           LEFT JOIN LATERAL (SELECT * FROM submissions WHERE iswc = w.iswc OFFSET 0) s ON true"#,
        &iswcs,
        &agencies,
        &codes,
        &seeds.submission_ids
    )
    .fetch_all(connection)
    .await?;
    let mut works = BTreeMap::new();
    for row in rows {
        let iswc = Iswc::from_digits(row.iswc);
        let (work, _) = works.entry(iswc).or_insert_with(|| {
            let work = Work {
                iswc,
                version: row.version,
                agency: AgencyCode::from_number(row.agency),
                core: row.core.0,
                parent: row.parent.map(Iswc::from_digits),
                retired: row.retired,
                submissions: Vec::new(),
                publisher_codes: row.codes.map(|codes| codes.0).unwrap_or_default(),
                created_at: row.created_at,
                modified: Stamp { at: row.modified_at, by: AgencyCode::from_number(row.modified_by) },
            };
            (work, row.top.map_or(iswc, Iswc::from_digits))
        });
        let state = row.state.as_deref().map(stored).transpose()?;
        let submission = (|| {
            Some(Submission {
                id: row.id?,
                version: row.own_version?,
                agency: AgencyCode::from_number(row.own_agency?),
                workcode: row.workcode?,
                state: state?,
                eligible: row.eligible?,
                matched_iswc: row.matched_iswc.map(Iswc::from_digits),
                archived_iswc: row.archived_iswc.map(Iswc::from_digits),
                split_from: row.split_from.map(Iswc::from_digits),
                record: row.record?.0,
                created_at: row.own_created_at?,
                modified: Stamp { at: row.own_modified_at?, by: AgencyCode::from_number(row.own_modified_by?) },
            })
        })();
        work.submissions.extend(submission);
    }
    works.values_mut().for_each(|(work, _)| work.submissions.sort_by_key(|submission| submission.id));
    Ok(works.into_values().collect())
}

pub(super) const WORKS_AT_A_TIME: usize = 500;

/// The next stretch of a walk through every work.
pub(crate) async fn works_after(connection: &mut PgConnection, last: Option<Iswc>) -> Result<Vec<Iswc>> {
    let last = last.map_or(-1, Iswc::digits);
    let query = sqlx::query_scalar!(
        "SELECT iswc FROM works WHERE iswc > $1 ORDER BY iswc LIMIT $2",
        last,
        WORKS_AT_A_TIME as i64
    );
    Ok(query.fetch_all(connection).await?.into_iter().map(Iswc::from_digits).collect())
}

/// A connection and a view, for operations that change nothing.
pub(crate) struct Reader {
    pub connection: PoolConnection<Postgres>,
    pub view: View,
}

impl Reader {
    /// Replaces what was loaded before, so that it cannot meet a conflict.
    pub async fn load(&mut self, seeds: Seeds) -> Result<()> {
        self.view.clear();
        self.view.load(&mut self.connection, seeds).await
    }
}

impl Registry {
    pub(crate) async fn reader(&self, actor: &Actor) -> Result<Reader> {
        let replica = self.replica_for(actor);
        let view = View { shares_names: replica.is_none(), ..View::new(self.reference().await?) };
        Ok(Reader { connection: replica.unwrap_or(&self.pool).acquire().await?, view })
    }
}
