//! Works, parties and submissions, as several pages show them.

use domain::api::requests::{Performer, Title, WorkReference};
use domain::api::views::{InterestedParty, IswcMetadata};
use domain::codes::Role;
use domain::ids::{AgencyCode, Iswc, NameNumber};
use itertools::Itertools;
use leptos::prelude::*;

use super::inline::{Tone, badge, code, copy_button, time};
use super::lists::{Fact, each};
use super::page::TabTitle;
use crate::context::agency_name;
use crate::context::language::{label, t, t_with};

pub fn work_path(iswc: Iswc) -> String {
    format!("/works/{iswc}")
}

pub fn creator_path(name_number: NameNumber) -> String {
    format!("/creators/{name_number}")
}

pub fn iswc_link(iswc: Iswc) -> AnyView {
    view! {
        <a class="code" href=work_path(iswc)>
            {iswc.dotted()}
        </a>
    }
    .into_any()
}

pub fn work_link(work: &IswcMetadata) -> AnyView {
    view! {
        <a href=work_path(work.iswc)>{work.original_title.clone()}</a>
        " "
        {code(work.iswc.dotted())}
    }
    .into_any()
}

pub fn credit(name: &str, role: Role) -> String {
    format!("{name} ({})", label("credit", role))
}

pub fn party(party: &InterestedParty) -> AnyView {
    view! {
        {credit(&party.name, party.submitted_role)}
        " "
        {code(party.name_number)}
    }
    .into_any()
}

pub fn performer(performer: &Performer) -> String {
    performer
        .first_name
        .iter()
        .chain([&performer.last_name])
        .join(" ")
}

pub fn other_title(title: &Title) -> AnyView {
    let about = [label("title", title.kind)]
        .iter()
        .chain(&title.language)
        .join(", ");
    view! {
        {title.title.clone()}
        " "
        <span class="muted">{about}</span>
    }
    .into_any()
}

pub fn reference(other: &WorkReference) -> AnyView {
    let iswc = other.iswc.as_ref().and_then(|iswc| iswc.parse().ok());
    view! {
        {iswc.map(iswc_link)}
        " "
        {other.title.clone()}
    }
    .into_any()
}

pub fn work_code(agency: AgencyCode, workcode: &str) -> AnyView {
    view! {
        {agency_name(agency)}
        " "
        {code(workcode)}
    }
    .into_any()
}

pub fn provisional_badge() -> AnyView {
    badge(Tone::Warning, t("provisional"))
}

pub fn eligibility_badge(is_eligible: bool) -> AnyView {
    if is_eligible {
        badge(Tone::Good, t("eligible"))
    } else {
        badge(Tone::Plain, t("not-eligible"))
    }
}

/// A sentence on who will be asked to approve.
pub fn approvers(agencies: &[AgencyCode]) -> String {
    if agencies.is_empty() {
        return t("approval-not-needed");
    }
    let names = agencies.iter().copied().map(agency_name).join(", ");
    t_with("approval-asked-of", &[("agencies", &names)])
}

/// The top of a work's page, with its actions as children.
#[component]
pub fn WorkHead(
    title: String,
    iswc: Iswc,
    merged_into: Option<Iswc>,
    is_provisional: bool,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    view! {
        <TabTitle text=title.clone() />
        <header class="page-head">
            <div>
                <p class="eyebrow">{t("musical-work")}</p>
                <h1>{title}</h1>
                <p class="actions">
                    <span class="code large">{iswc.dotted()}</span>
                    {is_provisional.then(provisional_badge)}
                    {copy_button(iswc.dotted())}
                </p>
            </div>
            <div class="actions">{children.map(|actions| actions())}</div>
        </header>
        {(is_provisional && merged_into.is_none())
            .then(|| view! { <p class="notice warning">{t("work-provisional-notice")}</p> })}
        {merged_into
            .map(|top| {
                view! {
                    <p class="notice warning">{t("work-merged-notice")} " " {iswc_link(top)}</p>
                }
            })}
    }
}

/// For comparing works side by side.
#[component]
pub fn WorkFacts(work: IswcMetadata) -> impl IntoView {
    let performers = work
        .works
        .iter()
        .flat_map(|submission| &submission.performers)
        .map(performer);
    let work_codes = work
        .works
        .iter()
        .map(|submission| work_code(submission.agency, &submission.workcode));
    view! {
        <dl class="facts">
            <Fact term=t("iswc") values=vec![iswc_link(work.iswc)] />
            <Fact term=t("other-titles") values=each(work.other_titles.iter().map(other_title)) />
            <Fact term=t("parties") values=each(work.interested_parties.iter().map(party)) />
            <Fact term=t("performers") values=each(performers) />
            <Fact term=t("work-codes") values=each(work_codes) />
            <Fact term=t("merged-into") values=each(work.parent_iswc.map(iswc_link)) />
            <Fact term=t("registered") values=vec![time(work.created_date)] />
        </dl>
    }
}
