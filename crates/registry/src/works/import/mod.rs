//! Bringing in an existing catalogue under its own ISWCs.

mod labels;
mod line;

use std::fmt;
use std::time::Duration;

use domain::codes::ChangeKind;
use domain::exported::CatalogueLine;
use domain::ids::{Iswc, NameNumber};
use domain::rejection::ErrorCode;
use sqlx::Executor;

use self::line::Known;
use super::submissions::{Item, name_numbers};
use crate::db::audit::Topic;
use crate::db::locks;
use crate::db::session::{allow_long_statements, allow_pauses};
use crate::reference::ranges::{IswcRange, all_ranges, insert_range};
use crate::store::index::{begin_staging, end_staging};
use crate::store::{Indexing, Isrcs, Mode, Seeds, Step, Unit, allocation, save_publisher_codes};
use crate::{Actor, Error, ItemResult, Registry, Result};

/// An import may read from a pipe.
pub(crate) const LONGEST_WAIT_FOR_INPUT: Duration = Duration::from_secs(600);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BadLine {
    pub line: u64,
    pub cause: String,
}

impl BadLine {
    /// Fails if the error is not the line's fault.
    fn of(line: u64, error: Error) -> Result<Self> {
        let rejection = error.into_rejection()?;
        let field = rejection.field.as_ref().map(|field| format!("{field}: "));
        let cause = format!("{}{rejection}", field.unwrap_or_default());
        Ok(Self { line, cause })
    }
}

impl fmt::Display for BadLine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}: {}", self.line, self.cause)
    }
}

/// A merge link, which waits for the end, since a parent may come later in the file.
#[derive(Clone, Copy)]
struct Link {
    line: u64,
    child: Iswc,
    parent: Iswc,
    keeps_dates: bool,
}

/// One transaction, so that dropping it stores nothing.
pub struct WorkImport<'a> {
    unit: Unit<'a>,
    lines: usize,
    links: Vec<Link>,
    /// Line, the merged work that its submission matched, and the work that holds the submission.
    matches: Vec<(u64, Iswc, Iswc)>,
}

impl Registry {
    pub async fn import_works<'a>(&'a self, actor: &'a Actor) -> Result<WorkImport<'a>> {
        actor.administer()?;
        self.distrust_reference();
        let mut unit = Unit::begin(self, actor, Mode::Commit).await?;
        allow_long_statements(&mut unit.transaction).await?;
        allow_pauses(&mut unit.transaction, LONGEST_WAIT_FOR_INPUT).await?;
        locks::wait_to_write(&mut unit.transaction).await?;
        unit.require_current_rules().await?;
        begin_staging(&mut unit.transaction).await?;
        unit.indexing = Indexing::Staged;
        Ok(WorkImport {
            unit,
            lines: 0,
            links: Vec::new(),
            matches: Vec::new(),
        })
    }
}

impl WorkImport<'_> {
    /// Adds the good lines, and returns the bad ones.
    pub async fn add(&mut self, lines: &[(u64, CatalogueLine)]) -> Result<Vec<BadLine>> {
        let unit = &mut self.unit;
        unit.load_names(lines.iter().flat_map(|(_, line)| names_in(line)).collect())
            .await?;
        let mut items: Vec<ItemResult<Item>> = lines
            .iter()
            .map(|(_, line)| unit.validate_line(line))
            .collect();
        let mut seeds = Seeds::default();
        for (item, id) in items
            .iter_mut()
            .flatten()
            .zip(unit.next_submission_ids(lines.len()).await?)
        {
            item.id = id;
            item.add_seeds(&mut seeds);
        }
        let taken = allocation::taken(&mut unit.transaction, &seeds.iswcs).await?;
        unit.load(seeds).await?;
        let known = Known {
            taken,
            from_before: unit.works_from_before().await?,
        };
        let (mut bad, mut publisher_codes, mut label_records) =
            (Vec::new(), Vec::new(), Vec::new());
        for (item, (line, read)) in items.into_iter().zip(lines) {
            let standing = &read.standing;
            let imported = match item {
                Ok(item) => unit.import(&item, read, &known).await.map(|iswc| {
                    let keeps_dates = standing.stored_work.is_some();
                    let link = |parent| Link {
                        line: *line,
                        child: iswc,
                        parent,
                        keeps_dates,
                    };
                    self.links.extend(standing.parent_iswc.map(link));
                    self.matches
                        .extend(standing.linked_from.map(|matched| (*line, matched, iswc)));
                    let codes = standing
                        .stored_work
                        .iter()
                        .flat_map(|work| &work.publisher_work_codes);
                    publisher_codes.extend(codes.map(|code| (iswc, code.clone())));
                    let records = standing
                        .stored_work
                        .iter()
                        .flat_map(|work| &work.label_records);
                    label_records.extend(records.map(|record| (*line, iswc, record)));
                }),
                Err(refusal) => Err(refusal),
            };
            if let Err(error) = imported {
                bad.push(BadLine::of(*line, error)?);
            }
        }
        self.lines += lines.len();
        unit.save().await.map_err(|error| match error.is_race() {
            true => Error::invalid(
                "file",
                "Someone changed one of these works during the import: run it again",
            ),
            false => error,
        })?;
        save_publisher_codes(
            &mut unit.transaction,
            publisher_codes.into_iter(),
            Isrcs::Add,
        )
        .await?;
        bad.extend(self.add_label_records(&label_records).await?);
        Ok(bad)
    }

    /// Adds an agency's range, unless the registry has it already. Returns the line if it is bad.
    pub async fn add_range(&mut self, line: u64, range: IswcRange) -> Result<Option<BadLine>> {
        let connection = &mut *self.unit.transaction;
        if all_ranges(connection).await?.contains(&range) {
            return Ok(None);
        }
        let refusal = insert_range(connection, range).await.err();
        refusal.map(|error| BadLine::of(line, error)).transpose()
    }

    /// Keeps these ISWCs from ever being allocated.
    pub async fn reserve(&mut self, iswcs: &[Iswc]) -> Result<()> {
        let digits: Vec<i64> = iswcs.iter().map(|iswc| iswc.digits()).collect();
        let query = sqlx::query!(
            "INSERT INTO iswcs SELECT unnest($1::bigint[]) ON CONFLICT DO NOTHING",
            &digits
        );
        Ok(query.execute(&mut *self.unit.transaction).await.map(drop)?)
    }

    /// Makes the merge links, once every line is in, and returns those that cannot be made.
    pub async fn link(&mut self) -> Result<Vec<BadLine>> {
        let (unit, mut bad) = (&mut self.unit, Vec::new());
        for links in self.links.chunks(500) {
            unit.load(Seeds::iswcs(
                links.iter().flat_map(|link| [link.child, link.parent]),
            ))
            .await?;
            for Link {
                line,
                child,
                parent,
                keeps_dates,
            } in links.iter().copied()
            {
                let catalogue = &mut unit.view.catalogue;
                let linked = match catalogue.preferred(parent) {
                    None => Err(ErrorCode::MergeIswcUnknown.into()),
                    Some(work) if work.provisional => Err(ErrorCode::PreferredIswcUnknown.into()),
                    Some(_) if catalogue[child].parent == Some(parent) => continue,
                    Some(_) => catalogue.link(child, parent),
                };
                let step = Step {
                    keeps_dates,
                    ..Step::new(ChangeKind::Imported, catalogue[child].agency, child, None)
                };
                match linked {
                    Ok(()) => drop(unit.record_step(step).await?),
                    Err(rejection) => bad.push(BadLine {
                        line,
                        cause: format!("parentIswc: {rejection}"),
                    }),
                }
            }
            unit.save().await?;
        }
        for matches in self.matches.chunks(500) {
            unit.load(Seeds::iswcs(matches.iter().map(|(_, matched, _)| *matched)))
                .await?;
            for (line, matched, home) in matches.iter().copied() {
                if matched == home || !unit.view.catalogue.is_under(matched, home) {
                    bad.push(BadLine {
                        line,
                        cause: format!("linkedFrom: {matched} is not merged into {home}"),
                    });
                }
            }
            unit.save().await?;
        }
        Ok(bad)
    }

    pub async fn commit(self) -> Result<()> {
        let Unit {
            registry,
            actor,
            mut transaction,
            ..
        } = self.unit;
        end_staging(&mut transaction).await?;
        registry
            .commit_audited(
                transaction,
                actor,
                Topic::Data,
                format!("submissions imported: {}", self.lines),
            )
            .await?;
        // Until they are vacuumed, new index entries cannot be read without their rows.
        if self.lines >= 10_000 {
            let mut connection = registry.pool.acquire().await?.detach();
            connection.execute("SET statement_timeout = 0").await?;
            connection
                .execute(
                    "VACUUM (ANALYZE) iswcs, works, submissions, match_keys, search_terms, history",
                )
                .await?;
        }
        Ok(())
    }
}

fn names_in(line: &CatalogueLine) -> impl Iterator<Item = NameNumber> {
    let credits = line
        .standing
        .stored_submission
        .iter()
        .flat_map(|stored| &stored.credits);
    name_numbers(&line.submission).chain(credits.map(|credit| credit.name_number))
}
