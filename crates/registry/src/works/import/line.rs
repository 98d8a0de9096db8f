//! Putting one line of a catalogue on the work that it names.

use std::collections::HashSet;

use domain::codes::ChangeKind;
use domain::exported::{CatalogueLine, Standing};
use domain::ids::Iswc;
use domain::matching::share_a_title;
use domain::rejection::{ErrorCode, Rejection};
use domain::rules::eligibility::Eligibility;
use domain::settings::Source;
use domain::work::record::share_a_creator;
use domain::work::{Submission, SubmissionState, Work};

use crate::store::{Step, Unit};
use crate::works::submissions::{Item, Origin};
use crate::{Error, Result};

/// What the registry has of the ISWCs that some lines name.
pub(crate) struct Known {
    /// Allocated, imported or archived.
    pub taken: Vec<Iswc>,
    /// The works that were here before this import.
    pub from_before: HashSet<Iswc>,
}

fn collision(detail: String) -> Error {
    Error::invalid("preferredIswc", detail)
}

impl Unit<'_> {
    pub(crate) fn validate_line(&self, line: &CatalogueLine) -> Result<Item> {
        if !line.is_exported() {
            return self.validate(&line.submission, Origin::Agency);
        }
        let draft = line.restored_draft(&self.view.rules, &self.view.directory)?;
        Ok(Item::new(draft, Eligibility::NotEligible, Source::Eligible))
    }

    /// Of the loaded works. An imported work may bring its own creation date, so its history has to
    /// tell.
    pub(crate) async fn works_from_before(&mut self) -> Result<HashSet<Iswc>> {
        let older = sqlx::query_scalar!(
            r#"SELECT loaded AS "iswc!" FROM unnest($1::bigint[]) loaded
               WHERE (SELECT at FROM history WHERE iswc = loaded ORDER BY id LIMIT 1) <> $2"#,
            &Vec::from_iter(self.view.catalogue.works().map(|work| work.iswc.digits())),
            self.now
        );
        Ok(older
            .fetch_all(&mut *self.transaction)
            .await?
            .into_iter()
            .map(Iswc::from_digits)
            .collect())
    }

    pub(crate) async fn import(
        &mut self,
        item: &Item,
        line: &CatalogueLine,
        known: &Known,
    ) -> Result<Iswc> {
        let draft = &item.draft;
        let iswc = draft
            .preferred_iswc
            .ok_or_else(|| ErrorCode::PreferredIswcRequired.at("preferredIswc"))?;
        if self.is_already_imported(item, iswc)? {
            return Ok(iswc);
        }
        let archived = draft.iswc.filter(|archived| *archived != iswc);
        if let Some(archived) = archived {
            self.require_archivable(archived, iswc, line, known)?;
        }
        self.require_same_work(item, iswc, line, known)?;
        if let Some(archived) = archived {
            self.reserve(archived).await?;
        }
        let standing = &line.standing;
        let submission = as_it_stood(item.to_submission(self, archived), standing);
        match self.view.catalogue.preferred(iswc) {
            Some(_) => self.view.catalogue.put_submission(iswc, submission),
            None => self
                .view
                .catalogue
                .create(self.founded_work(iswc, submission, standing)),
        }
        let keeps_dates =
            standing.stored_submission.is_some() && !known.from_before.contains(&iswc);
        self.record_step(Step {
            keeps_dates,
            ..Step::new(ChangeKind::Imported, draft.agency, iswc, Some(item.id))
        })
        .await?;
        Ok(iswc)
    }

    /// Fails if the work code stands for something else.
    fn is_already_imported(&self, item: &Item, iswc: Iswc) -> Result<bool> {
        let draft = &item.draft;
        match self
            .view
            .catalogue
            .by_work_code(draft.agency, &draft.workcode)
        {
            Some((work, held))
                if held.is_live() && work.iswc == iswc && held.record == draft.record =>
            {
                Ok(true)
            }
            Some((work, held)) if held.state != SubmissionState::Deleted => {
                let message = format!(
                    "Work code {} already stands for another record, on {}",
                    draft.workcode, work.iswc
                );
                Err(Rejection::generic(message).at("workcode").into())
            }
            _ => Ok(false),
        }
    }

    fn require_archivable(
        &self,
        archived: Iswc,
        iswc: Iswc,
        line: &CatalogueLine,
        known: &Known,
    ) -> Result<()> {
        let Some(other) = self.view.catalogue.known(archived).map(|work| work.iswc) else {
            return Ok(());
        };
        // After a merge or a split, two works of one export can both have a submission that came
        // with this ISWC.
        let is_exported_too =
            line.is_exported() && !known.from_before.contains(&other) && other != archived;
        if other == iswc || is_exported_too {
            return Ok(());
        }
        Err(Error::invalid(
            "iswc",
            format!("This ISWC already leads to {other}"),
        ))
    }

    /// Two works must never share an ISWC.
    fn require_same_work(
        &self,
        item: &Item,
        iswc: Iswc,
        line: &CatalogueLine,
        known: &Known,
    ) -> Result<()> {
        let catalogue = &self.view.catalogue;
        let Some(work) = catalogue.preferred(iswc) else {
            if known.taken.contains(&iswc) || self.pending.archived.contains(&iswc) {
                return Err(collision(format!(
                    "{iswc} is already taken, as an archived or retired ISWC"
                )));
            }
            return Ok(());
        };
        let title = &work.core.original_title;
        if known.from_before.contains(&iswc) || work.provisional {
            let is_eligible = line
                .standing
                .iswc_eligible
                .unwrap_or(item.eligibility.is_eligible());
            if work.provisional && !is_eligible {
                return Err(collision(format!(
                    "{iswc} is provisional, and only an eligible agency can register it"
                )));
            }
            let matched = self
                .view
                .matcher(item)
                .seeing_provisional(true)
                .require_match(catalogue, iswc);
            return matched
                .map(drop)
                .map_err(|_| collision(format!("{iswc} already belongs to {title:?}")));
        }
        let record = &item.draft.record;
        let is_related = |earlier: &Submission| {
            share_a_creator(&record.parties, &earlier.record.parties)
                || share_a_title(
                    record,
                    &earlier.record,
                    &self.view.rules.settings,
                    item.source,
                )
        };
        if line.is_exported() || work.live().any(is_related) {
            return Ok(());
        }
        Err(collision(format!(
            "An earlier line gave {iswc} to {title:?}, which shares no title or creator with this"
        )))
    }

    fn founded_work(&self, iswc: Iswc, first: Submission, standing: &Standing) -> Work {
        // The first line's agency holds the work whatever the register says, since someone must.
        let mut work = Work::founded_by(
            iswc,
            Submission {
                eligible: true,
                ..first
            },
            self.now,
        );
        if let Some(core) = &standing.core {
            work.core = core.clone();
        }
        if let Some(stored) = &standing.stored_work {
            work.agency = stored.agency;
            work.created_at = stored.created_at;
            work.modified = stored.modified;
        }
        work
    }
}

fn as_it_stood(mut submission: Submission, standing: &Standing) -> Submission {
    submission.eligible = standing.iswc_eligible.unwrap_or(submission.eligible);
    submission.matched_iswc = standing.linked_from;
    submission.split_from = standing.split_from;
    if let Some(stored) = &standing.stored_submission {
        submission.version = stored.version;
        submission.created_at = stored.created_at;
        submission.modified = stored.modified;
        submission.exported_id = stored.seniority;
    }
    submission
}
