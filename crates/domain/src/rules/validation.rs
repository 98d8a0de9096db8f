//! The initial validation rules: all that can be said about a request without looking at other
//! works.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::eligibility::credits_for;
use crate::api::requests::{Digits, LabelRequest, Performer, SubmissionRequest, Title};
use crate::codes::{DerivedWorkType, TitleType};
use crate::ids::{AgencyCode, Iswc};
use crate::isrc::Isrc;
use crate::limits::{self, check_count, check_text};
use crate::rejection::{ErrorCode, Rejection};
use crate::settings::{Settings, SourceCheck};
use crate::text::{self, filled};
use crate::titles::damage;
use crate::work::parties::{Directory, is_generic};
use crate::work::record::{Credit, DerivedFrom, Record};

const ISRCS: &str = "additionalIdentifiers.isrcs";

/// The code lists that admins maintain.
#[derive(Clone, Debug, Default)]
pub struct CodeLists {
    /// Each agency's name.
    pub agencies: BTreeMap<AgencyCode, String>,
    pub instruments: BTreeMap<String, String>,
    /// Agency and hub.
    pub hub_pairs: HashSet<(AgencyCode, AgencyCode)>,
}

/// Everything by which a request is judged.
#[derive(Debug)]
pub struct Rules {
    pub settings: Settings,
    pub lists: CodeLists,
}

/// A submission that passed the initial validation.
#[derive(Clone, Debug)]
pub struct Draft {
    pub agency: AgencyCode,
    pub workcode: String,
    pub iswc: Option<Iswc>,
    pub preferred_iswc: Option<Iswc>,
    pub expected_version: Option<i32>,
    pub record: Record,
}

/// A work code is required, and has at most 20 characters (IV/11, IV/45).
pub fn work_code(text: &str) -> Result<String, Rejection> {
    let code = text::as_seen(text);
    if code.is_empty() {
        return Err(ErrorCode::WorkCodeRequired.at("workcode"));
    }
    if code.chars().nth(limits::WORK_CODE_CHARACTERS).is_some() {
        return Err(ErrorCode::WorkCodeTooLong.at("workcode"));
    }
    check_text("workcode", &code, limits::WORK_CODE_CHARACTERS).map(|()| code.into_owned())
}

impl Rules {
    /// An ISWC must be well formed (IV/14) and, if the settings say so, have the right check digit
    /// (IV/15).
    pub fn iswc(&self, field: &str, text: &str) -> Result<Iswc, Rejection> {
        let iswc: Iswc = text
            .parse()
            .map_err(|rejection: Rejection| rejection.at(field))?;
        if self.settings.check_digit && !iswc.has_valid_check_digit() {
            return Err(ErrorCode::CheckDigit.at(field));
        }
        Ok(iswc)
    }

    /// The preferred ISWC may not be left blank (IV/13).
    pub fn preferred_iswc(&self, text: &str) -> Result<Iswc, Rejection> {
        let text = filled(Some(text))
            .ok_or_else(|| ErrorCode::PreferredIswcRequired.at("preferredIswc"))?;
        self.iswc("preferredIswc", text)
    }

    /// The agency must be in the list of agencies (IV/10).
    pub fn agency(&self, text: &str) -> Result<AgencyCode, Rejection> {
        let agency = text
            .parse()
            .map_err(|rejection: Rejection| rejection.at("agency"))?;
        if self.settings.check_agency && !self.lists.agencies.contains_key(&agency) {
            return Err(ErrorCode::AgencyInvalid.at("agency"));
        }
        Ok(agency)
    }

    /// The source database must be the agency's own or a listed agency's (IV/12).
    pub fn source(&self, agency: AgencyCode, sourcedb: &Digits) -> Result<AgencyCode, Rejection> {
        let source = sourcedb.0.parse().ok();
        let known =
            source.filter(|source| *source == agency || self.lists.agencies.contains_key(source));
        known.ok_or_else(|| ErrorCode::SourceInvalid.at("sourcedb"))
    }

    /// An agency submits only through its own database, or through a hub that it is paired with
    /// (IV/08).
    pub fn allows_source(&self, agency: AgencyCode, source: AgencyCode) -> bool {
        !self.settings.check_source_pair || self.is_own_or_paired(agency, source)
    }

    pub fn is_own_or_paired(&self, agency: AgencyCode, source: AgencyCode) -> bool {
        source == agency || self.lists.hub_pairs.contains(&(agency, source))
    }

    pub fn draft(
        &self,
        request: &SubmissionRequest,
        directory: &Directory,
    ) -> Result<Draft, Rejection> {
        rejects_oversized_lists(request)?;
        let agency = self.agency(&request.agency)?;
        let sourcedb = self.source(agency, &request.sourcedb)?;
        let workcode = work_code(&request.workcode)?;
        let optional_iswc = |field, text: &Option<String>| {
            filled(text.as_deref()).map(|text| self.iswc(field, text))
        };
        let iswc = optional_iswc("iswc", &request.iswc).transpose()?;
        let preferred_iswc = optional_iswc("preferredIswc", &request.preferred_iswc).transpose()?;
        let original_title = required_title("originalTitle", &request.original_title)?;
        let other_titles = self.other_titles(&request.other_titles)?;
        let disambiguate_from = self.disambiguation(request)?;
        let record = Record {
            sourcedb,
            original_title,
            other_titles,
            disambiguation: request.disambiguation || !disambiguate_from.is_empty(),
            disambiguate_from,
            derived_from: self.derivation(request)?,
            performers: performers(&request.performers)?,
            instrumentation: self.instrumentation(request)?,
            isrcs: isrcs(request)?,
            parties: credits_for(
                agency,
                &request.interested_parties,
                directory,
                &self.settings,
            )?,
            category: request.category,
            disambiguation_reason: request.disambiguation_reason,
            bvltr: request.bvltr,
            derived_work_type: request.derived_work_type,
            cisnet_created_date: request.cisnet_created_date,
            cisnet_last_modified_date: request.cisnet_last_modified_date,
        };
        Ok(Draft {
            agency,
            workcode,
            iswc,
            preferred_iswc,
            expected_version: request.expected_version,
            record,
        })
    }

    /// A label's work, which is matched as a submission of the registry itself, and its recordings.
    pub fn label_draft(
        &self,
        request: &LabelRequest,
        directory: &Directory,
    ) -> Result<(Draft, Vec<Isrc>), Rejection> {
        let agency = AgencyCode::REGISTRY;
        let parties = &request.interested_parties;
        check_count("interestedParties", parties.len(), limits::LIST_ITEMS)?;
        let workcode = work_code(&request.workcode)?;
        let title = required_title("originalTitle", &request.original_title)?;
        let isrcs = required_isrcs(&request.additional_identifiers.isrcs)?;
        let credits = credits_for(agency, parties, directory, &self.settings)?;
        let is_someone =
            |credit: &Credit| credit.is_matched_creator() && !is_generic(credit.base_number);
        if !credits.iter().any(is_someone) {
            return Err(ErrorCode::OnlyPublicDomain.at("interestedParties"));
        }
        let draft = Draft {
            agency,
            workcode,
            iswc: None,
            preferred_iswc: None,
            expected_version: None,
            record: Record::bare(agency, title, Vec::new(), credits),
        };
        Ok((draft, isrcs))
    }

    /// No other title may be a second original (IV/06). Repeats, and titles of excluded types
    /// (MD/03), are dropped.
    fn other_titles(&self, titles: &[Title]) -> Result<Vec<Title>, Rejection> {
        let (mut kept, mut seen) = (Vec::new(), HashSet::new());
        for (index, other) in titles.iter().enumerate() {
            if self.settings.one_original_title && other.kind == TitleType::Original {
                return Err(ErrorCode::SecondOriginalTitle.at(format!("otherTitles[{index}].type")));
            }
            required_title(&format!("otherTitles[{index}].title"), &other.title)?;
            let language = filled(other.language.as_deref()).map(str::to_owned);
            let field = format!("otherTitles[{index}].language");
            check_text(
                &field,
                language.as_deref().unwrap_or_default(),
                limits::LANGUAGE_CHARACTERS,
            )?;
            if !self.settings.excluded_title_types.contains(&other.kind) && seen.insert(other) {
                kept.push(Title {
                    language,
                    ..other.clone()
                });
            }
        }
        Ok(kept)
    }

    /// A work that is set apart from others needs a reason, and their well-formed ISWCs (IV/40).
    fn disambiguation(&self, request: &SubmissionRequest) -> Result<Vec<Iswc>, Rejection> {
        let mut iswcs = Vec::new();
        for (index, other) in request.disambiguate_from.iter().enumerate() {
            let field = format!("disambiguateFrom[{index}].iswc");
            if let Some(text) = filled(other.iswc.as_deref()) {
                let invalid = |cause: Rejection| {
                    ErrorCode::DisambiguationIswcFormat
                        .at(&field)
                        .because(cause.message)
                };
                iswcs.push(self.iswc(&field, text).map_err(invalid)?);
            }
        }
        if (request.disambiguation || !iswcs.is_empty()) && self.settings.check_disambiguation {
            if request.disambiguation_reason.is_none() {
                return Err(ErrorCode::DisambiguationReason.at("disambiguationReason"));
            }
            if iswcs.is_empty() {
                return Err(ErrorCode::DisambiguationIswcRequired.at("disambiguateFrom"));
            }
        }
        Ok(iswcs)
    }

    pub fn source_check(&self, kind: Option<DerivedWorkType>) -> SourceCheck {
        match kind {
            None => SourceCheck::Basic,
            Some(DerivedWorkType::ModifiedVersion) => self.settings.modified_version_check,
            Some(DerivedWorkType::Composite) => self.settings.composite_check,
            Some(DerivedWorkType::Excerpt) => self.settings.excerpt_check,
        }
    }

    /// Where the settings say so, a modified version, a composite or an excerpt must name its
    /// sources by ISWC or by title (IV/34, IV/36, IV/38).
    fn derivation(&self, request: &SubmissionRequest) -> Result<Vec<DerivedFrom>, Rejection> {
        let check = self.source_check(request.derived_work_type);
        let mut sources = Vec::new();
        for (index, source) in request.derived_from_iswcs.iter().enumerate() {
            let field = format!("derivedFromIswcs[{index}].iswc");
            let iswc = filled(source.iswc.as_deref())
                .map(|text| self.iswc(&field, text))
                .transpose()?;
            let title = filled(source.title.as_deref());
            let title = title
                .map(|title| required_title(&format!("derivedFromIswcs[{index}].title"), title));
            if iswc.is_some() || title.is_some() {
                sources.push(DerivedFrom {
                    iswc,
                    title: title.transpose()?,
                });
            } else if check != SourceCheck::None {
                return Err(ErrorCode::DerivedFromEmpty.at(field));
            }
        }
        let missing = match request.derived_work_type {
            Some(DerivedWorkType::Composite) => ErrorCode::CompositeNeedsSource,
            Some(DerivedWorkType::Excerpt) => ErrorCode::ExcerptNeedsSource,
            _ => ErrorCode::ModifiedVersionNeedsSource,
        };
        if check == SourceCheck::Full && sources.is_empty() {
            Err(missing.at("derivedFromIswcs"))
        } else {
            Ok(sources)
        }
    }

    /// Each instrument must be in the list of instruments (IV/40).
    fn instrumentation(&self, request: &SubmissionRequest) -> Result<Vec<String>, Rejection> {
        let codes = request
            .instrumentation
            .iter()
            .map(|instrument| text::as_seen(&instrument.code).to_uppercase());
        let known = |(index, code)| match self.lists.instruments.contains_key(&code) {
            true => Ok(code),
            false => Err(ErrorCode::InstrumentInvalid.at(format!("instrumentation[{index}].code"))),
        };
        codes.enumerate().map(known).collect()
    }
}

fn rejects_oversized_lists(request: &SubmissionRequest) -> Result<(), Rejection> {
    [
        ("interestedParties", request.interested_parties.len()),
        ("otherTitles", request.other_titles.len()),
        ("performers", request.performers.len()),
        ("instrumentation", request.instrumentation.len()),
        ("disambiguateFrom", request.disambiguate_from.len()),
        ("derivedFromIswcs", request.derived_from_iswcs.len()),
    ]
    .into_iter()
    .try_for_each(|(field, count)| check_count(field, count, limits::LIST_ITEMS))
}

/// ISRCs play no part in matching, and are kept as sent.
pub(crate) fn isrcs(request: &SubmissionRequest) -> Result<Vec<String>, Rejection> {
    let Some(recordings) = &request.additional_identifiers else {
        return Ok(Vec::new());
    };
    check_count(ISRCS, recordings.isrcs.len(), limits::LIST_ITEMS)?;
    for isrc in &recordings.isrcs {
        check_text(ISRCS, isrc, limits::ISRC_CHARACTERS)?;
    }
    Ok(recordings.isrcs.clone())
}

fn required_isrcs(texts: &[String]) -> Result<Vec<Isrc>, Rejection> {
    check_count(ISRCS, texts.len(), limits::LIST_ITEMS)?;
    if texts.is_empty() {
        return Err(Rejection::generic("Name at least one recording").at(ISRCS));
    }
    let read = |(index, text): (usize, &String)| {
        text.parse()
            .map_err(|rejection: Rejection| rejection.at(format!("{ISRCS}[{index}]")))
    };
    let isrcs: BTreeSet<Isrc> = texts
        .iter()
        .enumerate()
        .map(read)
        .collect::<Result<_, _>>()?;
    Ok(isrcs.into_iter().collect())
}

/// A title may be neither blank (IV/05) nor garbled. It is kept as sent.
fn required_title(field: &str, title: &str) -> Result<String, Rejection> {
    check_text(field, title, limits::TITLE_CHARACTERS)?;
    if let Some(how) = damage(title) {
        return Err(ErrorCode::TitleRequired.at(field).because(how));
    }
    filled(Some(title))
        .map(|_| title.to_owned())
        .ok_or_else(|| ErrorCode::TitleRequired.at(field))
}

/// A performer needs a last name (IV/40), and neither name may be too long (IV/47).
fn performers(performers: &[Performer]) -> Result<Vec<Performer>, Rejection> {
    let checked = |(index, performer): (usize, &Performer)| {
        let field = format!("performers[{index}].lastName");
        let last_name = filled(Some(&performer.last_name))
            .ok_or_else(|| ErrorCode::PerformerLastName.at(&field))?;
        let first_name = filled(performer.first_name.as_deref());
        for name in first_name.into_iter().chain([last_name]) {
            if name
                .chars()
                .nth(limits::PERFORMER_NAME_CHARACTERS)
                .is_some()
            {
                return Err(ErrorCode::PerformerNameTooLong.at(field));
            }
            check_text(&field, name, limits::PERFORMER_NAME_CHARACTERS)?;
        }
        Ok(Performer {
            first_name: first_name.map(str::to_owned),
            last_name: last_name.to_owned(),
        })
    };
    performers.iter().enumerate().map(checked).collect()
}
