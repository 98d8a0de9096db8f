//! Works, parties and submissions, as several pages show them.

use domain::api::requests::{Performer, Title, WorkReference};
use domain::api::views::{InterestedParty, IswcMetadata, VerifiedSubmission};
use domain::codes::Role;
use domain::ids::{AgencyCode, Iswc};
use domain::work::parties::PartyName;
use leptos::prelude::*;

use super::lists::{code, each, facts, time};
use crate::portal::language::{label, t, t_with};
use crate::portal::visit::visit;

pub fn work_path(iswc: Iswc) -> String {
    format!("/works/{iswc}")
}

pub fn iswc_link(iswc: Iswc) -> AnyView {
    view! { <a class="code" href=work_path(iswc)>{iswc.dotted()}</a> }.into_any()
}

pub fn work_link(work: &IswcMetadata) -> AnyView {
    view! { <a href=work_path(work.iswc)>{work.original_title.clone()}</a> " " {code(work.iswc.dotted())} }.into_any()
}

pub fn describe(name: &PartyName) -> String {
    name.affiliation.as_ref().map_or_else(|| name.full_name(), |agencies| format!("{} ({agencies})", name.full_name()))
}

pub fn credit(name: &str, role: Role) -> String {
    format!("{name} ({})", label("credit", role))
}

pub fn creator_names(work: &IswcMetadata) -> String {
    work.interested_parties
        .iter()
        .filter(|party| party.role.is_creator())
        .map(|party| party.name.as_str())
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn performer(performer: &Performer) -> String {
    format!("{} {}", performer.first_name.as_deref().unwrap_or_default(), performer.last_name).trim().to_owned()
}

pub fn other_title(title: &Title) -> AnyView {
    view! { {title.title.clone()} " " <span class="muted">{label("title", title.kind)}{title.language.as_ref().map(|code| format!(", {code}"))}</span> }.into_any()
}

fn party(party: &InterestedParty) -> AnyView {
    view! { {credit(&party.name, party.submitted_role)} " " {code(party.name_number)} }.into_any()
}

pub fn reference(other: &WorkReference) -> AnyView {
    view! { {other.iswc.as_ref().and_then(|iswc| iswc.parse().ok()).map(iswc_link)} " " {other.title.clone()} }
        .into_any()
}

pub fn work_code(agency: AgencyCode, workcode: &str) -> AnyView {
    view! { {visit().agency_name(agency)} " " {code(workcode)} }.into_any()
}

/// Who will be asked to approve.
pub fn approvers(agencies: &[AgencyCode]) -> String {
    let names: Vec<String> = agencies.iter().map(|agency| visit().agency_name(*agency)).collect();
    match names.is_empty() {
        true => t("no-other-agency-needs-to"),
        false => t_with("it-takes-effect-at-once", &[("agencies", &names.join(", "))]),
    }
}

/// For comparing works side by side.
pub fn work_facts(work: &IswcMetadata) -> impl IntoView + use<> {
    facts(vec![
        (t("iswc"), vec![iswc_link(work.iswc)]),
        (t("other-titles"), each(work.other_titles.iter().map(other_title))),
        (t("parties"), each(work.interested_parties.iter().map(party))),
        (t("performers"), each(work.works.iter().flat_map(|held| &held.performers).map(performer))),
        (t("work-codes"), each(work.works.iter().map(|held| work_code(held.agency, &held.workcode)))),
        (t("merged-into"), each(work.parent_iswc.map(iswc_link))),
        (t("registered"), vec![time(work.created_date)]),
    ])
}

pub fn submission_facts(held: &VerifiedSubmission) -> impl IntoView + use<> {
    let visit = visit();
    let instrument = |code: &String| {
        visit.rules.as_ref().and_then(|rules| rules.lists.instruments.get(code)).unwrap_or(code).clone()
    };
    let hub = Some(AgencyCode::from_number(held.sourcedb)).filter(|source| *source != held.agency);
    facts(vec![
        (t("original-title"), each([held.original_title.clone()])),
        (t("other-titles"), each(held.other_titles.iter().map(other_title))),
        (t("parties"), each(held.interested_parties.iter().map(party))),
        (t("performers"), each(held.performers.iter().map(performer))),
        (t("instrumentation"), each(held.instrumentation.iter().map(|one| instrument(&one.code)))),
        (t("kind-of-derived-work"), each(held.derived_work_type.map(|kind| label("derived", kind)))),
        (t("derived-from"), each(held.derived_from_iswcs.iter().map(reference))),
        (t("different-from"), each(held.disambiguate_from.iter().map(reference))),
        (t("why-it-is-different"), each(held.disambiguation_reason.map(|reason| label("reason", reason)))),
        (t("use-as-a-cue"), each(held.bvltr.map(|use_as| label("cue", use_as)))),
        (t("archived-iswc"), each(held.archived_iswc.map(|iswc| code(iswc.dotted())))),
        (t("matched-the-merged-work"), each(held.linked_from.map(iswc_link))),
        (t("source-database"), each(hub.map(|hub| visit.agency_name(hub)))),
        (t("last-changed"), vec![time(held.last_modified_date)]),
    ])
}
