//! Bringing in an existing catalogue under its own ISWCs.

use std::fmt;
use std::time::Duration;

use domain::codes::ChangeKind;
use domain::ids::Iswc;
use domain::record::Core;
use domain::rejection::{ErrorCode, Rejection};
use domain::requests::SubmissionRequest;
use domain::work::{Submission, Work};
use serde::{Deserialize, Serialize};
use sqlx::Executor;

use crate::audit::Topic;
use crate::session::{allow_long_statements, allow_pauses};
use crate::store::{Mode, Seeds, Step, Unit};
use crate::submissions::{Item, Origin, name_numbers};
use crate::{Actor, Error, Registry, Result, allocation, locks};

/// An import may read from a pipe.
pub(crate) const LONGEST_WAIT_FOR_INPUT: Duration = Duration::from_secs(600);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BadLine {
    pub line: u64,
    pub cause: String,
}

impl fmt::Display for BadLine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}: {}", self.line, self.cause)
    }
}

/// One line of a catalogue: a submission, and what only an export can know about it.
#[derive(Clone, Debug, Serialize)]
pub struct CatalogueLine {
    #[serde(flatten)]
    pub submission: SubmissionRequest,
    #[serde(flatten)]
    pub standing: Standing,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Standing {
    /// The work into which this one is merged.
    pub parent_iswc: Option<Iswc>,
    /// The flag as it was stored. Without it, the register decides.
    pub iswc_eligible: Option<bool>,
    pub linked_from: Option<Iswc>,
    pub split_from: Option<Iswc>,
    /// The work's core, when updates by several agencies have made it differ from its first submission.
    pub core: Option<Core>,
}

/// One transaction, so that dropping it stores nothing.
pub struct WorkImport<'a> {
    unit: Unit<'a>,
    lines: usize,
    /// Line, child and parent. They wait for the end, since a parent may come later in the file.
    links: Vec<(u64, Iswc, Iswc)>,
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
        Ok(WorkImport { unit, lines: 0, links: Vec::new(), matches: Vec::new() })
    }
}

impl WorkImport<'_> {
    /// Adds the good lines, and returns the bad ones.
    pub async fn add(&mut self, lines: &[(u64, CatalogueLine)]) -> Result<Vec<BadLine>> {
        let unit = &mut self.unit;
        unit.load_names(lines.iter().flat_map(|(_, line)| name_numbers(&line.submission)).collect()).await?;
        let mut items: Vec<Result<Item>> =
            lines.iter().map(|(_, line)| unit.admit(&line.submission, Origin::Agency)).collect();
        let mut seeds = Seeds::default();
        for (item, id) in items.iter_mut().flatten().zip(unit.next_submission_ids(lines.len()).await?) {
            item.id = id;
            item.add_seeds(&mut seeds);
        }
        let taken = allocation::taken(&mut unit.transaction, &seeds.iswcs).await?;
        unit.load(seeds).await?;
        let mut bad = Vec::new();
        for (item, (line, CatalogueLine { standing, .. })) in items.into_iter().zip(lines) {
            let imported = match item {
                Ok(item) => unit.import(&item, standing, &taken).await.map(|iswc| {
                    self.links.extend(standing.parent_iswc.map(|parent| (*line, iswc, parent)));
                    self.matches.extend(standing.linked_from.map(|matched| (*line, matched, iswc)));
                }),
                Err(refusal) => Err(refusal),
            };
            if let Err(error) = imported {
                let rejection = error.into_rejection()?;
                let field = rejection.field.as_ref().map(|field| format!("{field}: ")).unwrap_or_default();
                bad.push(BadLine { line: *line, cause: format!("{field}{rejection}") });
            }
        }
        self.lines += lines.len();
        unit.save().await.map_err(|error| match error.is_race() {
            true => Error::invalid("file", "Someone changed one of these works during the import: run it again"),
            false => error,
        })?;
        Ok(bad)
    }

    /// Keeps these ISWCs from ever being allocated.
    pub async fn reserve(&mut self, iswcs: &[Iswc]) -> Result<()> {
        let digits: Vec<i64> = iswcs.iter().map(|iswc| iswc.digits()).collect();
        let query = sqlx::query!("INSERT INTO iswcs SELECT unnest($1::bigint[]) ON CONFLICT DO NOTHING", &digits);
        Ok(query.execute(&mut *self.unit.transaction).await.map(drop)?)
    }

    /// Makes the merge links, once every line is in, and returns those that cannot be made.
    pub async fn link(&mut self) -> Result<Vec<BadLine>> {
        let (unit, mut bad) = (&mut self.unit, Vec::new());
        for links in self.links.chunks(500) {
            unit.load(Seeds::iswcs(links.iter().flat_map(|(_, child, parent)| [*child, *parent]))).await?;
            for (line, child, parent) in links.iter().copied() {
                let catalogue = &mut unit.view.catalogue;
                let linked = match catalogue.preferred(parent) {
                    None => Err(ErrorCode::MergeIswcUnknown.into()),
                    Some(_) if catalogue[child].parent == Some(parent) => continue,
                    Some(_) => catalogue.link(child, parent),
                };
                let step = Step::new(ChangeKind::Imported, catalogue[child].agency, child, None);
                match linked {
                    Ok(()) => drop(unit.keep(step).await?),
                    Err(rejection) => bad.push(BadLine { line, cause: format!("parentIswc: {rejection}") }),
                }
            }
            unit.save().await?;
        }
        for matches in self.matches.chunks(500) {
            unit.load(Seeds::iswcs(matches.iter().map(|(_, matched, _)| *matched))).await?;
            for (line, matched, home) in matches.iter().copied() {
                if matched == home || !unit.view.catalogue.is_under(matched, home) {
                    bad.push(BadLine { line, cause: format!("linkedFrom: {matched} is not merged into {home}") });
                }
            }
            unit.save().await?;
        }
        Ok(bad)
    }

    pub async fn commit(self) -> Result<()> {
        let Unit { registry, actor, transaction, .. } = self.unit;
        registry
            .commit_audited(transaction, actor, Topic::Data, format!("imported {} submissions", self.lines))
            .await?;
        // Until they are vacuumed, new index entries cannot be read without their rows.
        if self.lines >= 10_000 {
            let mut connection = registry.pool.acquire().await?.detach();
            connection.execute("SET statement_timeout = 0").await?;
            connection.execute("VACUUM (ANALYZE) iswcs, works, submissions, match_keys, search_terms, history").await?;
        }
        Ok(())
    }
}

fn collision(detail: String) -> Error {
    Error::invalid("preferredIswc", detail)
}

impl Unit<'_> {
    async fn import(&mut self, item: &Item, standing: &Standing, taken: &[Iswc]) -> Result<Iswc> {
        let (draft, catalogue) = (&item.draft, &self.view.catalogue);
        let iswc = draft.preferred_iswc.ok_or_else(|| ErrorCode::PreferredIswcRequired.at("preferredIswc"))?;
        if let Some((work, held)) = catalogue.by_work_code(draft.agency, &draft.workcode) {
            if held.is_live() && work.iswc == iswc && held.record == draft.record {
                return Ok(iswc);
            }
            if held.state != domain::work::SubmissionState::Deleted {
                let message =
                    format!("Work code {} already stands for another record, on {}", draft.workcode, work.iswc);
                return Err(Rejection::generic(message).at("workcode").into());
            }
        }
        let archived = draft.iswc.filter(|archived| *archived != iswc);
        // After a merge or a split, two works of one export can both have a submission that came with this ISWC.
        let is_exported_too = |other: &Work| {
            standing.iswc_eligible.is_some() && other.created_at == self.now && Some(other.iswc) != archived
        };
        let holder = archived.and_then(|archived| catalogue.known(archived));
        if let Some(other) = holder.filter(|other| other.iswc != iswc && !is_exported_too(other)) {
            return Err(Error::invalid("iswc", format!("This ISWC already leads to {}", other.iswc)));
        }
        let exists = match catalogue.preferred(iswc) {
            // A work that was here before this import takes only submissions that match it.
            Some(work)
                if work.created_at != self.now && self.view.matcher(item).require_match(catalogue, iswc).is_err() =>
            {
                return Err(collision(format!("{iswc} already belongs to {:?}", work.core.original_title)));
            }
            None if taken.contains(&iswc) || self.pending.archived.contains(&iswc) => {
                return Err(collision(format!("{iswc} is already taken, as an archived or retired ISWC")));
            }
            found => found.is_some(),
        };
        if let Some(archived) = archived {
            self.reserve(archived).await?;
        }
        let submission = Submission {
            eligible: standing.iswc_eligible.unwrap_or(item.eligibility.is_eligible()),
            matched_iswc: standing.linked_from,
            split_from: standing.split_from,
            ..item.to_submission(self, archived)
        };
        if exists {
            self.view.catalogue.put_submission(iswc, submission);
        } else {
            // The first line's agency holds the work whatever the register says, since someone must.
            self.view.catalogue.create(Work::founded_by(iswc, Submission { eligible: true, ..submission }, self.now));
            if let Some(core) = &standing.core {
                self.view.catalogue.edit(iswc).core = core.clone();
            }
        }
        self.keep(Step::new(ChangeKind::Imported, draft.agency, iswc, Some(item.id))).await.map(|_| iswc)
    }
}
