//! From stored works to the views that replies carry.

use std::collections::{BTreeSet, HashMap};

use super::catalogue::Catalogue;
use super::parties::{Directory, PartyName};
use super::record::{Billing, Credit};
use crate::api::requests::{
    Digits, Instrument, PartyRequest, Recordings, SubmissionRequest, Title, WorkReference,
};
use crate::api::views::{InterestedParty, IswcMetadata, IswcStatus, VerifiedSubmission};
use crate::codes::EntityType;
use crate::ids::Iswc;
use crate::isrc::Isrc;
use crate::work::{Submission, Work};

pub fn party(credit: &Credit, directory: &Directory) -> InterestedParty {
    let name = directory.name(credit.name_number);
    let bearer = directory.party(credit.name_number, credit.base_number);
    InterestedParty {
        name: name.map(PartyName::full_name).unwrap_or_default(),
        last_name: name.map(|name| name.last_name.clone()).unwrap_or_default(),
        name_number: credit.name_number,
        base_number: bearer.map_or(credit.base_number, |bearer| bearer.base_number),
        role: credit.role,
        submitted_role: credit.submitted_role,
        legal_entity_type: bearer.map_or(EntityType::Person, |bearer| bearer.entity_type),
        affiliation: name.and_then(|name| name.affiliation.clone()),
        is_authoritative: credit.authoritative,
    }
}

fn reference(iswc: Option<Iswc>, title: Option<String>) -> WorkReference {
    WorkReference {
        iswc: iswc.map(|iswc| iswc.to_string()),
        title,
    }
}

pub fn submission(
    work: &Work,
    submission: &Submission,
    directory: &Directory,
) -> VerifiedSubmission {
    let record = submission.record.clone();
    let split_reason = submission
        .split_from
        .map(|_| crate::codes::DisambiguationReason::SameTitle);
    VerifiedSubmission {
        id: submission.id,
        version: submission.version,
        iswc: work.iswc,
        archived_iswc: submission.archived_iswc,
        agency: submission.agency,
        sourcedb: record.sourcedb.number(),
        workcode: submission.workcode.clone(),
        category: record.category,
        original_title: record.original_title,
        other_titles: record.other_titles,
        interested_parties: record
            .parties
            .iter()
            .map(|credit| party(credit, directory))
            .collect(),
        disambiguation: record.disambiguation || split_reason.is_some(),
        disambiguation_reason: record.disambiguation_reason.or(split_reason),
        disambiguate_from: submission
            .disambiguated_from()
            .map(|iswc| reference(Some(iswc), None))
            .collect(),
        bvltr: record.bvltr,
        derived_work_type: record.derived_work_type,
        derived_from_iswcs: record
            .derived_from
            .into_iter()
            .map(|from| reference(from.iswc, from.title))
            .collect(),
        performers: record.performers,
        instrumentation: record
            .instrumentation
            .into_iter()
            .map(|code| Instrument { code })
            .collect(),
        additional_identifiers: Recordings::of(record.isrcs),
        cisnet_created_date: record.cisnet_created_date,
        cisnet_last_modified_date: record.cisnet_last_modified_date,
        created_date: submission.created_at,
        last_modified_date: submission.modified.at,
        last_modified_by: submission.modified.by.to_string(),
        iswc_eligible: submission.eligible,
        deleted: !submission.is_live(),
        linked_from: submission.matched_iswc,
        linked_to: work.parent,
    }
}

/// The parties that a request named. A group's members were added to them.
pub fn parties_as_sent(credits: &[Credit]) -> Vec<PartyRequest> {
    let party = |credit: &Credit| PartyRequest {
        name_number: Some(Digits::of(credit.name_number)),
        role: credit.submitted_role,
    };
    credits
        .iter()
        .filter(|credit| credit.billing != Billing::Member)
        .map(party)
        .collect()
}

/// The request that would store this submission as it is.
pub fn request(iswc: Iswc, submission: &Submission) -> SubmissionRequest {
    let record = submission.record.clone();
    SubmissionRequest {
        agency: submission.agency.to_string(),
        sourcedb: Digits::of(record.sourcedb.number()),
        workcode: submission.workcode.clone(),
        interested_parties: parties_as_sent(&record.parties),
        original_title: record.original_title,
        iswc: submission
            .archived_iswc
            .map(|archived| archived.to_string()),
        preferred_iswc: Some(iswc.to_string()),
        category: record.category,
        other_titles: record.other_titles,
        disambiguation: record.disambiguation,
        disambiguation_reason: record.disambiguation_reason,
        disambiguate_from: record
            .disambiguate_from
            .into_iter()
            .map(|iswc| reference(Some(iswc), None))
            .collect(),
        bvltr: record.bvltr,
        derived_work_type: record.derived_work_type,
        derived_from_iswcs: record
            .derived_from
            .into_iter()
            .map(|from| reference(from.iswc, from.title))
            .collect(),
        performers: record.performers,
        instrumentation: record
            .instrumentation
            .into_iter()
            .map(|code| Instrument { code })
            .collect(),
        additional_identifiers: Recordings::of(record.isrcs),
        cisnet_created_date: record.cisnet_created_date,
        cisnet_last_modified_date: record.cisnet_last_modified_date,
        expected_version: Some(submission.version),
        ..SubmissionRequest::default()
    }
}

/// Each title once, with its language if any agency gave one.
fn other_titles(work: &Work) -> Vec<Title> {
    let mut titles: Vec<Title> = Vec::new();
    let mut positions = HashMap::new();
    for title in work
        .holders()
        .flat_map(|holder| &holder.record.other_titles)
    {
        let position = *positions
            .entry((&title.title, title.kind))
            .or_insert(titles.len());
        match titles.get_mut(position) {
            Some(listed) if listed.language.is_none() => {
                listed.language.clone_from(&title.language)
            }
            Some(_) => {}
            None => titles.push(title.clone()),
        }
    }
    titles
}

impl IswcStatus {
    pub fn of(work: &Work) -> Self {
        if work.provisional {
            Self::Provisional
        } else {
            Self::Preferred
        }
    }
}

pub fn metadata(catalogue: &Catalogue, iswc: Iswc, directory: &Directory) -> IswcMetadata {
    let work = &catalogue[iswc];
    let linked_iswc = catalogue.children(iswc);
    let isrcs: BTreeSet<Isrc> = match linked_iswc.is_empty() {
        true => work.isrcs().collect(),
        false => catalogue.tree(iswc).flat_map(Work::isrcs).collect(),
    };
    IswcMetadata {
        iswc,
        iswc_status: IswcStatus::of(work),
        agency: work.agency,
        original_title: work.core.original_title.clone(),
        other_titles: other_titles(work),
        interested_parties: work
            .parties()
            .iter()
            .map(|credit| party(credit, directory))
            .collect(),
        works: work
            .live()
            .map(|live| submission(work, live, directory))
            .collect(),
        publisher_work_codes: work.publisher_codes.clone(),
        parent_iswc: work.parent,
        overall_parent_iswc: work.parent.map(|parent| catalogue.top(parent)),
        linked_iswc,
        isrcs: isrcs.into_iter().collect(),
        created_date: work.created_at,
        last_modified_date: work.modified.at,
        last_modified_by: work.modified.by.to_string(),
    }
}
