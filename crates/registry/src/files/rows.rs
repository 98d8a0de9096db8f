//! Submitting a spreadsheet's works, which change only what the sheet has columns for.

use domain::api::requests::SubmissionRequest;
use domain::api::rows::SheetWork;
use domain::ids::AgencyCode;
use domain::limits::TITLE_CHARACTERS;
use domain::matching::share_a_title;
use domain::rejection::ErrorCode;
use domain::rules::validation::work_code;
use domain::settings::Source;
use domain::work::record::Record;
use domain::work::{Submission, Work, presentation};

use super::entry::Applied;
use crate::store::{Attempt, Seeds, Unit, excerpt};
use crate::works::submissions::{Intent, NearMisses, Origin};
use crate::{Error, ItemResult, Result};

fn key(rows: &SheetWork) -> Option<(AgencyCode, String)> {
    Some((rows.agency.parse().ok()?, work_code(&rows.workcode).ok()?))
}

impl Unit<'_> {
    /// No two of a sheet's works have one work code, so each can be laid over what is stored now.
    pub(super) async fn submit_rows(
        &mut self,
        works: &[&SheetWork],
    ) -> Result<Vec<ItemResult<Applied>>> {
        let work_codes = works.iter().filter_map(|rows| key(rows)).collect();
        self.load(Seeds {
            work_codes,
            ..Seeds::default()
        })
        .await?;
        let requests: Vec<_> = works.iter().map(|rows| self.request_for(rows)).collect();
        let valid: Vec<_> = requests
            .iter()
            .flatten()
            .map(|request| (Intent::Add, request))
            .collect();
        let submitted = self.submit(&valid, Origin::Agency, NearMisses::Wanted, |_, placed| {
            Applied::from(placed)
        });
        let mut submitted = submitted.await?.into_iter();
        let mut results = Vec::new();
        for (request, rows) in requests.into_iter().zip(works) {
            let attempt = Attempt {
                agency: &rows.agency,
                workcode: &rows.workcode,
                title: &rows.title,
            };
            results.push(match request {
                Ok(_) => submitted
                    .next()
                    .ok_or_else(|| Error::Internal("a sheet's work went unanswered".into()))?,
                Err(refusal) => self.isolate_refusal(attempt, Err(refusal))?,
            });
        }
        Ok(results)
    }

    fn request_for(&self, rows: &SheetWork) -> ItemResult<SubmissionRequest> {
        let catalogue = &self.view.catalogue;
        let held = key(rows).and_then(|(agency, code)| catalogue.live_by_work_code(agency, &code));
        let Some((work, stored)) = held else {
            return Ok(rows.over(None));
        };
        if self.renames_by_accident(rows, work, stored) {
            let detail = format!(
                "this work code is that of {:?}; to change its title, put {} in the ISWC column",
                excerpt(&stored.record.original_title, 100),
                catalogue.top(work.iswc),
            );
            return Err(ErrorCode::AlreadySubmitted
                .at("workcode")
                .because(detail)
                .into());
        }
        Ok(rows.over(Some(presentation::request(work.iswc, stored))))
    }

    /// A title that is blank or too long is left for validation, which names the fault.
    fn renames_by_accident(&self, rows: &SheetWork, work: &Work, stored: &Submission) -> bool {
        let is_own = |iswc| {
            stored.archived_iswc == Some(iswc) || self.view.catalogue.answers_to(work, stored, iswc)
        };
        let is_title = (1..=TITLE_CHARACTERS).contains(&rows.title.chars().count());
        let titled =
            |title: &str| Record::bare(stored.agency, title.to_owned(), Vec::new(), Vec::new());
        let (sent, kept) = (titled(&rows.title), titled(&stored.record.original_title));
        is_title
            && !rows.stated_iswcs().any(is_own)
            && !share_a_title(&sent, &kept, &self.view.rules.settings, Source::Eligible)
    }
}
