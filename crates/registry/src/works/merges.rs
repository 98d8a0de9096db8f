//! Merging works, taking a merge back, and splitting off a submission that matched wrongly.

use domain::api::requests::{DemergeRequest, Digits, MergeRequest};
use domain::codes::{ChangeKind, WorkflowType};
use domain::ids::{AgencyCode, Iswc};
use domain::limits;
use domain::rejection::{ErrorCode, Rejection};
use domain::rules::eligibility::{Eligibility, eligibility};
use domain::rules::merge_warnings::merge_warnings;
use domain::rules::validation::work_code;
use domain::work::{Submission, Work};

use super::outcome::{Effect, Explanation};
use crate::store::{Attempt, Mode, Seeds, Step, Unit, View};
use crate::{Actor, ItemResult, Registry, Result, UserRole};

impl Registry {
    pub async fn merge(
        &self,
        actor: &Actor,
        mode: Mode,
        request: &MergeRequest,
    ) -> Result<Explanation> {
        self.transact(actor, mode, |unit| Box::pin(unit.merge(request)))
            .await?
    }

    pub async fn demerge(
        &self,
        actor: &Actor,
        mode: Mode,
        request: &DemergeRequest,
    ) -> Result<Explanation> {
        self.transact(actor, mode, |unit| Box::pin(unit.demerge(request)))
            .await?
    }
}

impl View {
    /// EL/03, judged on the work's stored parties.
    pub(crate) fn eligibility_for(
        &self,
        agency: AgencyCode,
        iswc: Iswc,
        year: i32,
    ) -> Option<Eligibility> {
        let parties = self.catalogue[iswc].parties();
        eligibility(
            agency,
            &parties,
            &self.directory,
            &self.rules.settings,
            year,
        )
        .ok()
        .filter(|found| found.is_eligible())
    }
}

impl Unit<'_> {
    pub(crate) async fn merge(
        &mut self,
        request: &MergeRequest,
    ) -> Result<ItemResult<Explanation>> {
        let result = self.try_merge(request).await;
        let title = &request.preferred_iswc;
        self.isolate_refusal(
            Attempt {
                agency: &request.agency,
                workcode: "",
                title,
            },
            result,
        )
    }

    /// A merge in a file also states its source database, and may name the work that stays by a
    /// work code.
    pub(crate) async fn merge_from_file(
        &mut self,
        request: &MergeRequest,
        sourcedb: &Digits,
        workcode: Option<&str>,
    ) -> Result<ItemResult<Explanation>> {
        let Err(refusal) = self.check_merge_heading(request, sourcedb, workcode).await else {
            return self.merge(request).await;
        };
        let (workcode, title) = (workcode.unwrap_or_default(), &request.preferred_iswc);
        self.isolate_refusal(
            Attempt {
                agency: &request.agency,
                workcode,
                title,
            },
            Err(refusal),
        )
    }

    async fn check_merge_heading(
        &mut self,
        request: &MergeRequest,
        sourcedb: &Digits,
        workcode: Option<&str>,
    ) -> Result<()> {
        let agency = self.authorize(&request.agency, UserRole::Editor)?;
        self.authorize_source(agency, sourcedb)?;
        let Some(workcode) = workcode.map(work_code).transpose()? else {
            return Ok(());
        };
        let parent = self.view.rules.preferred_iswc(&request.preferred_iswc)?;
        self.load(Seeds::iswcs([parent])).await?;
        let catalogue = &self.view.catalogue;
        let home = catalogue
            .live_by_work_code(agency, &workcode)
            .map(|(work, _)| work.iswc);
        // An unknown ISWC has an error of its own.
        if catalogue.preferred(parent).is_some()
            && !home.is_some_and(|home| catalogue.is_under(home, parent))
        {
            let detail = format!("work code {workcode} is not on {parent}");
            return Err(ErrorCode::WorkCodeNotOnIswc
                .at("workcode")
                .because(detail)
                .into());
        }
        Ok(())
    }

    async fn demerge(&mut self, request: &DemergeRequest) -> Result<ItemResult<Explanation>> {
        let result = self.try_demerge(request).await;
        let DemergeRequest {
            agency,
            workcode,
            preferred_iswc,
        } = request;
        self.isolate_refusal(
            Attempt {
                agency,
                workcode,
                title: preferred_iswc,
            },
            result,
        )
    }

    /// Every work to be merged, whether named by ISWC or by work code, must exist and not be
    /// retired (PV/09).
    async fn try_merge(&mut self, request: &MergeRequest) -> Result<Explanation> {
        let agency = self.authorize(&request.agency, UserRole::Editor)?;
        let rules = self.view.rules.clone();
        limits::check_count(
            "iswcs",
            request.iswcs.len() + request.agency_works.len(),
            limits::LIST_ITEMS,
        )?;
        let parent = rules.preferred_iswc(&request.preferred_iswc)?;
        let mut children = request
            .iswcs
            .iter()
            .map(|text| rules.iswc("iswcs", text))
            .collect::<Result<Vec<_>, _>>()?;
        let mut seeds = Seeds::iswcs(children.iter().copied().chain([parent]));
        for named in &request.agency_works {
            seeds
                .work_codes
                .push((named.agency.parse()?, work_code(&named.work_code)?));
        }
        let work_codes = seeds.work_codes.clone();
        self.load(seeds).await?;

        let catalogue = &self.view.catalogue;
        if let Some(unknown) = children
            .iter()
            .chain([&parent])
            .find(|iswc| catalogue.preferred(**iswc).is_none())
        {
            return Err(Rejection::from(ErrorCode::MergeIswcUnknown)
                .because(unknown.to_string())
                .into());
        }
        for (holder, code) in work_codes {
            let unknown = || {
                ErrorCode::MergeWorkCodeUnknown
                    .at("agencyWorks")
                    .because(format!("{holder} {code}"))
            };
            children.push(
                catalogue
                    .live_by_work_code(holder, &code)
                    .ok_or_else(unknown)?
                    .0
                    .iswc,
            );
        }
        children.sort_unstable();
        children.dedup();
        if children.is_empty() {
            return Err(Rejection::generic("Name at least one work to merge")
                .at("iswcs")
                .into());
        }
        self.merge_works(agency, parent, &children).await
    }

    /// The agency must be eligible for every one of the works (PV/10). Returns its eligibility for
    /// the last.
    fn require_eligible(
        &self,
        agency: AgencyCode,
        works: impl Iterator<Item = Iswc>,
    ) -> Result<Option<Eligibility>> {
        let mut found = None;
        for iswc in works {
            let refusal = || {
                Rejection::from(ErrorCode::NotEligibleToMerge)
                    .because(format!("not eligible for {iswc}"))
            };
            found = Some(
                self.view
                    .eligibility_for(agency, iswc, self.view.year())
                    .ok_or_else(refusal)?,
            );
        }
        Ok(found)
    }

    pub(crate) async fn merge_works(
        &mut self,
        agency: AgencyCode,
        parent: Iswc,
        children: &[Iswc],
    ) -> Result<Explanation> {
        if self.view.catalogue[parent].provisional {
            let detail = format!(
                "{parent} is provisional: register it first, or merge it into a preferred work"
            );
            return Err(ErrorCode::PreferredIswcUnknown
                .at("preferredIswc")
                .because(detail)
                .into());
        }
        let eligibility =
            self.require_eligible(agency, children.iter().copied().chain([parent]))?;
        let approvers = self.approvers(agency, children);
        let catalogue = &self.view.catalogue;
        let warnings = merge_warnings(
            &catalogue[parent],
            children.iter().map(|child| &catalogue[*child]),
        );
        for child in children {
            self.view.catalogue.link(*child, parent)?;
        }
        let step = Step::new(ChangeKind::Merged, agency, parent, None)
            .asking(WorkflowType::Merge, approvers);
        let tasks_for = self.record_step(step).await?;
        Ok(Explanation {
            eligibility,
            tasks_for,
            warnings,
            ..Explanation::new(Effect::Merged, parent)
        })
    }

    /// Parts a submission from the named work, which must exist (PV/09), by taking a merge back or
    /// by giving the submission an ISWC of its own (PV/12).
    async fn try_demerge(&mut self, request: &DemergeRequest) -> Result<Explanation> {
        let agency = self.authorize(&request.agency, UserRole::Editor)?;
        let rules = self.view.rules.clone();
        let named = rules.preferred_iswc(&request.preferred_iswc)?;
        let workcode = &work_code(&request.workcode)?;
        self.load(Seeds::iswcs([named])).await?;

        let nothing_to_part = || {
            let detail = format!(
                "work code {workcode} is neither merged directly into {named} nor one of several on it"
            );
            Rejection::from(ErrorCode::DemergeUnknown).because(detail)
        };
        let (work, submission) = self
            .view
            .catalogue
            .live_by_work_code(agency, workcode)
            .ok_or_else(nothing_to_part)?;
        let (home, id) = (work.iswc, submission.id);
        let splits = home == named && work.holders().any(|holder| holder.id != id);
        if !splits && work.parent != Some(named) {
            return Err(nothing_to_part().into());
        }
        let eligibility = self.require_eligible(agency, [named, home].into_iter())?;
        let approvers = self.approvers(agency, &[home]);
        let (kind, effect, iswc) = if splits {
            if !submission.eligible {
                let detail = "only an eligible submission can be given an ISWC of its own";
                return Err(Rejection::from(ErrorCode::NotEligibleToMerge)
                    .because(detail)
                    .into());
            }
            let iswc = self.allocate(1).await?;
            let taken = self.view.catalogue.take_submission(home, id);
            let founder = Submission {
                matched_iswc: None,
                split_from: Some(home),
                ..taken
            };
            self.view
                .catalogue
                .create(Work::founded_by(iswc, founder, self.now));
            (
                ChangeKind::Split,
                Effect::Split,
                Some(iswc).filter(|_| self.mode == Mode::Commit),
            )
        } else {
            self.view.catalogue.unlink(home);
            (ChangeKind::Demerged, Effect::Demerged, Some(home))
        };
        self.view.catalogue.settle(&rules.settings);
        let tasks_for = self
            .record_step(
                Step::new(kind, agency, named, Some(id)).asking(WorkflowType::Demerge, approvers),
            )
            .await?;
        Ok(Explanation {
            effect,
            iswc,
            eligibility,
            matched: None,
            tasks_for,
            warnings: Vec::new(),
        })
    }
}
