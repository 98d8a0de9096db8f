//! From submitted name numbers to credits, and from credits to an agency's right to allocate.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::requests::PartyRequest;
use crate::codes::Role;
use crate::codes::RolledRole;
use crate::ids::{AgencyCode, NameNumber};
use crate::rejection::{ErrorCode, Rejection};
use crate::settings::Settings;
use crate::text::filled;
use crate::work::parties::{Directory, Party, PartyName, is_generic};
use crate::work::record::{Billing, Credit, without_repeats};

/// Why an agency may allocate an ISWC to a work, or that it may not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "reason", content = "nameNumber")]
pub enum Eligibility {
    /// It represents this party, or once did (EL/01).
    Represents(NameNumber),
    /// Every creator is in the public domain (IV/24).
    PublicDomain,
    /// No creator ever belonged to an agency (EL/02).
    Unaffiliated,
    NotEligible,
}

impl Eligibility {
    pub fn is_eligible(self) -> bool {
        self != Self::NotEligible
    }
}

/// Turns the submitted parties into credits. There must be a party, and a creator among them
/// (IV/02, IV/07). Each needs a name number (IV/19) that leads to a base number (MD/16) which is
/// not blocked (IV/29). Roles are rolled up (MD/01), a group brings its members (MD/17), and
/// ignored parties are left out (IV/25).
pub fn credits_for(
    agency: AgencyCode,
    parties: &[PartyRequest],
    directory: &Directory,
    settings: &Settings,
) -> Result<Vec<Credit>, Rejection> {
    if parties.is_empty() && settings.party_required {
        return Err(ErrorCode::PartyRequired.at("interestedParties"));
    }
    let mut credits = Vec::new();
    for (index, party) in parties.iter().enumerate() {
        let resolved = credits_of_party(agency, party, directory, settings);
        credits.extend(
            resolved.map_err(|rejection| {
                rejection.at(format!("interestedParties[{index}].nameNumber"))
            })?,
        );
    }
    credits.retain(|credit| !settings.ignored_parties.contains(&credit.base_number));
    if !settings.required_roles.is_empty()
        && !credits
            .iter()
            .any(|credit| has_required_role(credit, settings))
    {
        return Err(ErrorCode::CreatorRequired.at("interestedParties"));
    }
    // A member who is also named keeps the name that was sent.
    credits.sort_by_key(|credit| (!credit.role.is_creator(), credit.billing == Billing::Member));
    Ok(without_repeats(with_combined_roles(&credits, settings)))
}

/// Someone who is listed as composer and again as author is both, and dropping the repeat must not
/// lose that.
fn with_combined_roles(credits: &[Credit], settings: &Settings) -> Vec<Credit> {
    let combine = |credit: &Credit| {
        let mut repeats = credits.iter().filter(|other| other.is_same(credit));
        let combined =
            repeats.find_map(|other| credit.submitted_role.combined_with(other.submitted_role));
        let combined = combined.filter(|role| settings.roll_up.of(*role) == Some(credit.role));
        Credit {
            submitted_role: combined.unwrap_or(credit.submitted_role),
            ..*credit
        }
    };
    credits.iter().map(combine).collect()
}

fn has_required_role(credit: &Credit, settings: &Settings) -> bool {
    let sent_rolled_up = matches!(
        credit.submitted_role,
        Role::MusicArranger | Role::TextArranger
    );
    let stands_for = |role: Role| sent_rolled_up && settings.roll_up.of(role) == Some(credit.role);
    settings
        .required_roles
        .iter()
        .any(|role| *role == credit.submitted_role || stands_for(*role))
}

fn credits_of_party(
    agency: AgencyCode,
    party: &PartyRequest,
    directory: &Directory,
    settings: &Settings,
) -> Result<Vec<Credit>, Rejection> {
    let digits = filled(party.name_number.as_ref().map(|digits| digits.0.as_str()));
    let name_number: NameNumber = digits.ok_or(ErrorCode::NameNumberRequired)?.parse()?;
    if settings.roll_up.of(party.role).is_none() {
        return Ok(Vec::new());
    }
    let refuse = |code: ErrorCode, why: &str| {
        Rejection::from(code).because(format!("name number {name_number} {why}"))
    };
    let name = directory
        .name(name_number)
        .ok_or_else(|| refuse(ErrorCode::PartyUnknown, "is not in the register"))?;
    let bearers: Vec<&Party> = name
        .bearers
        .iter()
        .filter(|bearer| bearer.is_valid)
        .collect();
    if bearers.is_empty() {
        return Err(refuse(
            ErrorCode::PartyUnknown,
            "was deleted from the register",
        ));
    }
    if bearers
        .iter()
        .any(|bearer| settings.blocked_parties.contains(&bearer.base_number))
    {
        return Err(refuse(
            ErrorCode::PartyBlocked,
            "is a placeholder for unidentified shares",
        ));
    }
    let represents = |bearer: &&Party| bearer.agencies.contains(&agency);
    if !settings.always_follow_replacements
        && bearers
            .iter()
            .any(|bearer| bearer.is_replacement && represents(bearer))
    {
        return Err(refuse(
            ErrorCode::PartyUnknown,
            "was replaced in the register",
        ));
    }
    Ok(credits_of_bearers(
        agency,
        (name_number, name),
        party.role,
        &bearers,
        settings,
    ))
}

/// The credit for a name and, if it is a group's, one for each member (MD/17).
pub(crate) fn credits_of_bearers(
    agency: AgencyCode,
    (name_number, name): (NameNumber, &PartyName),
    submitted_role: Role,
    bearers: &[&Party],
    settings: &Settings,
) -> Vec<Credit> {
    let Some((role, first)) = settings.roll_up.of(submitted_role).zip(bearers.first()) else {
        return Vec::new();
    };
    let named = Credit {
        name_number,
        base_number: first.base_number,
        role,
        submitted_role,
        authoritative: bearers
            .iter()
            .any(|bearer| bearer.agencies.contains(&agency)),
        billing: Billing::Named,
    };
    if !(name.is_group && settings.expand_groups) {
        return vec![named];
    }
    let members = bearers.iter().map(|member| Credit {
        name_number: member.own_name.unwrap_or(name_number),
        base_number: member.base_number,
        authoritative: false,
        billing: Billing::Member,
        ..named
    });
    std::iter::once(Credit {
        billing: Billing::Group,
        ..named
    })
    .chain(members)
    .collect()
}

pub fn is_public_domain(credit: &Credit, directory: &Directory, year: i32) -> bool {
    let party = directory.party(credit.name_number, credit.base_number);
    is_generic(credit.base_number) || party.is_some_and(|party| party.is_long_dead(year))
}

/// An agency may allocate if it represents a party in a qualifying role, or once did (EL/01,
/// EL/03). Where the settings allow, so may any agency if all creators are in the public domain
/// (IV/24) or none was ever affiliated (EL/02).
pub fn eligibility(
    agency: AgencyCode,
    credits: &[Credit],
    directory: &Directory,
    settings: &Settings,
    year: i32,
) -> Result<Eligibility, Rejection> {
    let creators = || credits.iter().filter(|credit| credit.is_matched_creator());
    let all_creators_are =
        |test: &dyn Fn(&Credit) -> bool| creators().next().is_some() && creators().all(test);
    let public_domain = all_creators_are(&|credit| is_public_domain(credit, directory, year));
    if all_creators_are(&|credit| is_generic(credit.base_number))
        || (public_domain && !settings.allow_public_domain)
    {
        return Err(ErrorCode::OnlyPublicDomain.at("interestedParties"));
    }
    let party = |credit: &Credit| {
        directory
            .party(credit.name_number, credit.base_number)
            .filter(|_| !is_generic(credit.base_number))
    };
    let represented = credits.iter().find(|credit| {
        settings.eligible_roles.contains(&credit.role)
            && party(credit).is_some_and(|party| party.was_ever_with(agency))
    });
    let unaffiliated = !creators().filter_map(party).any(Party::was_ever_affiliated);
    match represented {
        Some(credit) => Ok(Eligibility::Represents(credit.name_number)),
        None if public_domain => Ok(Eligibility::PublicDomain),
        None if unaffiliated && settings.allow_unaffiliated => Ok(Eligibility::Unaffiliated),
        None if unaffiliated => Err(ErrorCode::NoAffiliatedCreator.at("interestedParties")),
        None => Ok(Eligibility::NotEligible),
    }
}

/// The credits for a second try at matching: without the generic creators or, if there are none,
/// the long dead.
pub fn without_public_domain(
    credits: &[Credit],
    directory: &Directory,
    year: i32,
) -> Option<Vec<Credit>> {
    let creators = || credits.iter().filter(|credit| credit.is_matched_creator());
    if creators().all(|credit| is_public_domain(credit, directory, year)) {
        return None;
    }
    let has_generic = creators().any(|credit| is_generic(credit.base_number));
    let leaves = |credit: &Credit| match has_generic {
        true => is_generic(credit.base_number),
        false => credit.is_matched_creator() && is_public_domain(credit, directory, year),
    };
    let rest: Vec<Credit> = credits
        .iter()
        .filter(|credit| !leaves(credit))
        .copied()
        .collect();
    (rest.len() < credits.len()).then_some(rest)
}

/// Gives each credit its party's present base number, and its role under the present roll-up.
pub fn brought_up_to_date(
    credits: &[Credit],
    directory: &Directory,
    settings: &Settings,
) -> Vec<Credit> {
    without_repeats(credits.iter().map(|credit| {
        let name = directory
            .name(credit.name_number)
            .filter(|name| !name.is_group || credit.billing == Billing::Group);
        let bearer = name.and_then(|name| name.bearers.iter().find(|bearer| bearer.is_valid));
        Credit {
            base_number: bearer.map_or(credit.base_number, |bearer| bearer.base_number),
            role: role_now(credit, settings),
            ..*credit
        }
    }))
}

/// A creator never becomes a publisher, nor the reverse.
fn role_now(credit: &Credit, settings: &Settings) -> RolledRole {
    let role = settings.roll_up.of(credit.submitted_role);
    role.filter(|role| role.is_creator() == credit.role.is_creator())
        .unwrap_or(credit.role)
}

/// Stored roles follow the roll-up setting as they are read, so that changing it rewrites no work.
pub fn follow_roll_up(credits: &mut Vec<Credit>, settings: &Settings) {
    if credits
        .iter()
        .any(|credit| credit.role != role_now(credit, settings))
    {
        *credits = without_repeats(credits.iter().map(|credit| Credit {
            role: role_now(credit, settings),
            ..*credit
        }));
    }
}
