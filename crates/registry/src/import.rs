//! Bringing in an existing catalogue under its own ISWCs.

use std::fmt;

use domain::codes::ChangeKind;
use domain::ids::Iswc;
use domain::rejection::{ErrorCode, Rejection};
use domain::requests::SubmissionRequest;
use domain::work::{Submission, Work};
use sqlx::Executor;

use crate::audit::Topic;
use crate::connection::allow_long_statements;
use crate::store::{Mode, Seeds, Step, Unit};
use crate::submissions::{Item, Origin, name_numbers};
use crate::{Actor, Error, Registry, Result, allocation};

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

/// One transaction, so that dropping it stores nothing.
pub struct WorkImport<'a> {
    unit: Unit<'a>,
    lines: usize,
}

impl Registry {
    pub async fn import_works<'a>(&'a self, actor: &'a Actor) -> Result<WorkImport<'a>> {
        actor.administer()?;
        self.distrust_reference();
        let mut unit = Unit::begin(self, actor, Mode::Commit).await?;
        allow_long_statements(&mut unit.transaction).await?;
        unit.require_current_rules().await?;
        Ok(WorkImport { unit, lines: 0 })
    }
}

impl WorkImport<'_> {
    /// Adds the good lines, and returns the bad ones.
    pub async fn add(&mut self, lines: &[(u64, SubmissionRequest)]) -> Result<Vec<BadLine>> {
        let unit = &mut self.unit;
        unit.load_names(lines.iter().flat_map(|(_, request)| name_numbers(request)).collect()).await?;
        let mut items: Vec<Result<Item>> = lines.iter().map(|(_, request)| unit.admit(request, Origin::Agency)).collect();
        let mut seeds = Seeds::default();
        for (item, id) in items.iter_mut().flatten().zip(unit.next_submission_ids(lines.len()).await?) {
            item.id = id;
            item.add_seeds(&mut seeds);
        }
        let taken = allocation::taken(&mut unit.transaction, &seeds.iswcs).await?;
        unit.load(seeds).await?;
        let mut bad = Vec::new();
        for (item, (line, _)) in items.into_iter().zip(lines) {
            let imported = match item {
                Ok(item) => unit.import(&item, &taken).await,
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

    pub async fn commit(self) -> Result<()> {
        let Unit { registry, actor, transaction, .. } = self.unit;
        registry.commit_audited(transaction, actor, Topic::Data, format!("imported {} submissions", self.lines)).await?;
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
    async fn import(&mut self, item: &Item, taken: &[Iswc]) -> Result<()> {
        let (draft, catalogue) = (&item.draft, &self.view.catalogue);
        let iswc = draft.preferred_iswc.ok_or_else(|| ErrorCode::PreferredIswcRequired.at("preferredIswc"))?;
        if let Some((work, held)) = catalogue.by_work_code(draft.agency, &draft.workcode) {
            if held.is_live() && work.iswc == iswc && held.record == draft.record {
                return Ok(());
            }
            if held.state != domain::work::SubmissionState::Deleted {
                let message = format!("Work code {} already stands for another record, on {}", draft.workcode, work.iswc);
                return Err(Rejection::generic(message).at("workcode").into());
            }
        }
        let archived = draft.iswc.filter(|archived| *archived != iswc);
        if let Some(other) = archived.and_then(|archived| catalogue.known(archived)).filter(|other| other.iswc != iswc) {
            return Err(Error::invalid("iswc", format!("This ISWC already leads to {}", other.iswc)));
        }
        let exists = match catalogue.preferred(iswc) {
            // A work that was here before this import takes only submissions that match it.
            Some(work) if work.created_at != self.now && self.matcher(item).require_match(catalogue, iswc).is_err() => {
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
        let submission = item.to_submission(self, archived);
        if exists {
            self.view.catalogue.put_submission(iswc, submission);
        } else {
            // The first line's agency holds the work whatever the register says, since someone must.
            self.view.catalogue.create(Work::founded_by(iswc, Submission { eligible: true, ..submission }, self.now));
        }
        self.keep(Step::new(ChangeKind::Imported, draft.agency, iswc, Some(item.id))).await.map(drop)
    }
}
