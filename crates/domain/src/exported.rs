//! A line of an exported or imported catalogue.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use crate::api::requests::{PartyRequest, SubmissionRequest, WorkReference};
use crate::api::views::PublisherWorkCode;
use crate::ids::{AgencyCode, Iswc, NameNumber};
use crate::limits;
use crate::rejection::{ErrorCode, Rejection};
use crate::rules::eligibility::{brought_up_to_date, credits_of_bearers};
use crate::rules::validation::{Draft, Rules, isrcs, work_code};
use crate::work::catalogue::Catalogue;
use crate::work::parties::Directory;
use crate::work::record::{Billing, Core, Credit, DerivedFrom, Record, without_repeats};
use crate::work::{LabelRecord, Stamp, Submission, Work, implied_core, presentation};

/// A submission, and what only an export can know about it.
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
    /// The flag as it was stored. Every export writes it. Without it, the register decides.
    pub iswc_eligible: Option<bool>,
    pub linked_from: Option<Iswc>,
    pub split_from: Option<Iswc>,
    /// The work's core, when updates by several agencies have made it differ from its first
    /// submission.
    pub core: Option<Core>,
    /// Absent from the exports of the first release, as is the next.
    pub stored_submission: Option<StoredSubmission>,
    /// On a work's first line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stored_work: Option<StoredWork>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StoredSubmission {
    pub version: i32,
    pub created_at: DateTime<Utc>,
    pub modified: Stamp,
    /// The parties as the register had them when they were sent.
    pub credits: Vec<Credit>,
    /// Decides where an archived ISWC leads when two works have it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seniority: Option<i64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StoredWork {
    /// The agency that allocated the ISWC.
    pub agency: AgencyCode,
    pub created_at: DateTime<Utc>,
    pub modified: Stamp,
    pub publisher_work_codes: Vec<PublisherWorkCode>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub label_records: Vec<LabelRecord>,
}

/// A work that only labels have sent.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ProvisionalWork {
    pub iswc: Iswc,
    pub core: Core,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parent_iswc: Option<Iswc>,
    pub created_at: DateTime<Utc>,
    pub modified: Stamp,
    pub label_records: Vec<LabelRecord>,
}

impl ProvisionalWork {
    pub fn of(work: &Work) -> Option<Self> {
        work.provisional.then(|| Self {
            iswc: work.iswc,
            core: work.core.clone(),
            parent_iswc: work.parent,
            created_at: work.created_at,
            modified: work.modified,
            label_records: work.label_records.clone(),
        })
    }
}

impl CatalogueLine {
    /// A work's live submissions, oldest first, except that an eligible one leads.
    pub fn all_of(catalogue: &Catalogue, iswc: Iswc) -> Vec<Self> {
        let work = &catalogue[iswc];
        let Some(first) = work.holders().next() else {
            return Vec::new();
        };
        let mut opening = Self::of(work, first);
        opening.standing.parent_iswc = work.parent;
        opening.standing.core = implied_core::to_stored(&work.core, Some(first)).cloned();
        opening.standing.stored_work = Some(StoredWork {
            agency: work.agency,
            created_at: work.created_at,
            modified: work.modified,
            publisher_work_codes: work.publisher_codes.clone(),
            label_records: work.label_records.clone(),
        });
        let others = work
            .live()
            .filter(|live| live.id != first.id)
            .map(|live| Self::of(work, live));
        [opening].into_iter().chain(others).collect()
    }

    fn of(work: &Work, submission: &Submission) -> Self {
        let stored = StoredSubmission {
            version: submission.version,
            created_at: submission.created_at,
            modified: submission.modified,
            credits: submission.record.parties.clone(),
            seniority: submission.archived_iswc.map(|_| submission.seniority().1),
        };
        Self {
            submission: SubmissionRequest {
                expected_version: None,
                ..presentation::request(work.iswc, submission)
            },
            standing: Standing {
                iswc_eligible: Some(submission.eligible),
                linked_from: submission.matched_iswc,
                split_from: submission.split_from,
                stored_submission: Some(stored),
                ..Standing::default()
            },
        }
    }

    pub fn is_exported(&self) -> bool {
        self.standing.iswc_eligible.is_some()
    }

    /// An exported line as it was stored, without the rules for new submissions, which may have
    /// changed since.
    pub fn restored_draft(&self, rules: &Rules, directory: &Directory) -> Result<Draft, Rejection> {
        let request = &self.submission;
        let agency = rules.agency(&request.agency)?;
        let iswc = |text: &Option<String>| text.as_deref().map(str::parse::<Iswc>).transpose();
        let source = |other: &WorkReference| {
            Ok(DerivedFrom {
                iswc: iswc(&other.iswc)?,
                title: other.title.clone(),
            })
        };
        let kept_apart_from = request
            .disambiguate_from
            .iter()
            .filter_map(|other| iswc(&other.iswc).transpose());
        let record = Record {
            sourcedb: rules.source(agency, &request.sourcedb)?,
            original_title: request.original_title.clone(),
            parties: self.credits(agency, rules, directory)?,
            category: request.category,
            other_titles: request.other_titles.clone(),
            disambiguation: request.disambiguation,
            disambiguation_reason: request.disambiguation_reason,
            disambiguate_from: kept_apart_from.collect::<Result<_, _>>()?,
            bvltr: request.bvltr,
            derived_work_type: request.derived_work_type,
            derived_from: request
                .derived_from_iswcs
                .iter()
                .map(source)
                .collect::<Result<_, Rejection>>()?,
            performers: request.performers.clone(),
            instrumentation: request
                .instrumentation
                .iter()
                .map(|instrument| instrument.code.clone())
                .collect(),
            isrcs: isrcs(request)?,
            cisnet_created_date: request.cisnet_created_date,
            cisnet_last_modified_date: request.cisnet_last_modified_date,
        };
        limits::check_count("otherTitles", record.other_titles.len(), limits::LIST_ITEMS)?;
        record.titles().try_for_each(|(title, _)| {
            limits::check_text("title", title, limits::TITLE_CHARACTERS)
        })?;
        Ok(Draft {
            agency,
            workcode: work_code(&request.workcode)?,
            iswc: iswc(&request.iswc)?,
            preferred_iswc: iswc(&request.preferred_iswc)?,
            expected_version: None,
            record,
        })
    }

    /// The stored credits, unless the line has none or someone has edited its parties.
    fn credits(
        &self,
        agency: AgencyCode,
        rules: &Rules,
        directory: &Directory,
    ) -> Result<Vec<Credit>, Rejection> {
        let parties = &self.submission.interested_parties;
        let stored = self
            .standing
            .stored_submission
            .as_ref()
            .map(|stored| &stored.credits);
        if let Some(credits) =
            stored.filter(|credits| presentation::parties_as_sent(credits) == *parties)
        {
            return Ok(brought_up_to_date(credits, directory, &rules.settings));
        }
        let mut credits = Vec::new();
        for (index, party) in parties.iter().enumerate() {
            let at_party = |rejection: Rejection| {
                rejection.at(format!("interestedParties[{index}].nameNumber"))
            };
            credits.extend(
                credits_even_if_deleted(agency, party, rules, directory).map_err(at_party)?,
            );
        }
        credits
            .sort_by_key(|credit| (!credit.role.is_creator(), credit.billing == Billing::Member));
        Ok(without_repeats(credits))
    }
}

fn credits_even_if_deleted(
    agency: AgencyCode,
    party: &PartyRequest,
    rules: &Rules,
    directory: &Directory,
) -> Result<Vec<Credit>, Rejection> {
    let number: NameNumber = party
        .name_number
        .as_ref()
        .ok_or(ErrorCode::NameNumberRequired)?
        .0
        .parse()?;
    let unknown = || {
        Rejection::from(ErrorCode::PartyUnknown).because(format!("{number} is not in the register"))
    };
    let name = directory.name(number).ok_or_else(unknown)?;
    let any_is_valid = name.bearers.iter().any(|bearer| bearer.is_valid);
    let bearers = Vec::from_iter(
        name.bearers
            .iter()
            .filter(|bearer| bearer.is_valid || !any_is_valid),
    );
    Ok(credits_of_bearers(
        agency,
        (number, name),
        party.role,
        &bearers,
        &rules.settings,
    ))
}
