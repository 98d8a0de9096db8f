//! Every field of a submission.

use domain::codes::{Bvltr, Category, DerivedWorkType, DisambiguationReason, Role, TitleType};
use domain::work::parties::{Directory, PartyName};

use crate::islands::rows::{Cell, Column, Control, Rows};
use crate::pages::prelude::*;

#[component]
pub fn SubmissionFields(is_edit: bool, directory: Directory) -> impl IntoView {
    view! {
        <Essentials is_edit directory />
        <Performance />
        <Derivation />
        <Disambiguation />
        <CodesAndDates />
    }
}

/// The visitor's agency, and the hubs that it is paired with.
fn source_options() -> Options {
    let rules = rules();
    let own = visitor().own_agency();
    let hubs = rules
        .lists
        .hub_pairs
        .iter()
        .filter(|(agency, _)| Some(*agency) == own)
        .map(|(_, hub)| *hub);
    own.into_iter()
        .chain(hubs)
        .map(|source| (source.to_string(), agency_name(source)))
        .collect()
}

#[component]
fn Essentials(is_edit: bool, directory: Directory) -> impl IntoView {
    let party = vec![
        ("nameNumber", t("name-or-ipi-number"), Control::Party),
        (
            "role",
            t("role"),
            Control::Choice(options("role", Role::ALL)),
        ),
    ];
    let title_types = TitleType::ALL
        .iter()
        .filter(|kind| **kind != TitleType::Original);
    let title = vec![
        ("title", t("title"), Control::Text),
        (
            "type",
            t("type"),
            Control::Choice(options("title", title_types)),
        ),
        ("language", t("title-language"), Control::Text),
    ];
    view! {
        <div class="card stack">
            <Field name="originalTitle" label=t("original-title") />
            <div class="fields">
                <Field name="workcode" label=t("our-work-code") readonly=is_edit />
                <Field
                    name="category"
                    label=t("category")
                    options=options("category", Category::ALL)
                />
                <Field name="sourcedb" label=t("source-database") options=source_options() />
            </div>
            <RowList
                list="interestedParties"
                legend=t("creators-and-publishers")
                add_label=t("add-a-party")
                columns=party
                directory
            />
            <RowList
                list="otherTitles"
                legend=t("other-titles")
                add_label=t("add-a-title")
                columns=title
            />
        </div>
    }
}

#[component]
fn Performance() -> impl IntoView {
    let performer = vec![
        ("firstName", t("first-name"), Control::Text),
        ("lastName", t("last-name-or-group"), Control::Text),
    ];
    let instruments = or_blank(
        t("none"),
        rules().lists.instruments.clone().into_iter().collect(),
    );
    let instrument = vec![("code", t("instrument"), Control::Choice(instruments))];
    view! {
        <Folded title=t("performance") fields=&["performers", "instrumentation", "bvltr"]>
            <RowList
                list="performers"
                legend=t("performers")
                add_label=t("add-a-performer")
                columns=performer
            />
            <RowList
                list="instrumentation"
                legend=t("instrumentation")
                add_label=t("add-an-instrument")
                columns=instrument
            />
            <Field
                name="bvltr"
                label=t("use-as-a-cue")
                options=or_blank(t("none"), options("cue", Bvltr::ALL))
            />
        </Folded>
    }
}

#[component]
fn Derivation() -> impl IntoView {
    let kinds = or_blank(t("none"), options("derived", DerivedWorkType::ALL));
    let source = vec![
        ("iswc", t("iswc"), Control::Text),
        ("title", t("title"), Control::Text),
    ];
    view! {
        <Folded title=t("derived-work") fields=&["derived"]>
            <Field name="derivedWorkType" label=t("kind-of-derived-work") options=kinds />
            <RowList
                list="derivedFromIswcs"
                legend=t("derived-from")
                add_label=t("add-a-source")
                columns=source
            />
        </Folded>
    }
}

#[component]
fn Disambiguation() -> impl IntoView {
    let reasons = or_blank(t("none"), options("reason", DisambiguationReason::ALL));
    let other_work = vec![("iswc", t("iswc"), Control::Text)];
    view! {
        <Folded title=t("disambiguation") fields=&["disambiguation", "disambiguateFrom"]>
            <Checkbox name="disambiguation" label=t("disambiguation-choice") />
            <Field name="disambiguationReason" label=t("why-it-is-different") options=reasons />
            <RowList
                list="disambiguateFrom"
                legend=t("different-from")
                add_label=t("add-an-iswc")
                columns=other_work
            />
        </Folded>
    }
}

#[component]
fn CodesAndDates() -> impl IntoView {
    view! {
        <Folded title=t("iswcs-and-dates") fields=&["preferredIswc", "iswc", "cisnet"]>
            <div class="fields">
                <Field
                    name="preferredIswc"
                    label=t("preferred-iswc")
                    hint=t("preferred-iswc-hint")
                />
                <Field name="iswc" label=t("archived-iswc") hint=t("archived-iswc-hint") />
            </div>
            <div class="fields">
                <Field name="cisnetCreatedDate" label=t("created-in-cis-net") hint=t("date-hint") />
                <Field
                    name="cisnetLastModifiedDate"
                    label=t("last-changed-in-cis-net")
                    hint=t("date-hint")
                />
            </div>
        </Folded>
    }
}

/// A group that is open only if one of its fields is filled in or at fault. `fields` are the starts
/// of their names.
#[component]
fn Folded(title: String, fields: &'static [&'static str], children: Children) -> impl IntoView {
    let form = form_state();
    let is_at_fault = |start: &str| {
        form.refusals()
            .flat_map(|refusal| &refusal.field)
            .any(|field| field.starts_with(start))
    };
    let is_open = fields
        .iter()
        .any(|start| form.values.has_any_under(start) || is_at_fault(start));
    view! {
        <details class="card" open=is_open>
            <summary>{title}</summary>
            <div class="stack">{children()}</div>
        </details>
    }
}

/// One of the request's lists. Each column is a field of its items, with a label and a control.
#[component]
fn RowList(
    list: &'static str,
    legend: String,
    add_label: String,
    columns: Vec<(&'static str, String, Control)>,
    /// The names of the parties, for a list that has some.
    #[prop(optional)]
    directory: Directory,
) -> impl IntoView {
    let form = form_state();
    let cell = |position: usize, field: &str| {
        let value = form
            .values
            .nth(&format!("{list}[].{field}"), position)
            .to_owned();
        let party = value.parse().ok().and_then(|number| directory.name(number));
        Cell {
            note: party.map(PartyName::with_affiliation).unwrap_or_default(),
            error: form.error_at(&format!("{list}[{position}].{field}")),
            value,
        }
    };
    let row = |position| {
        columns
            .iter()
            .map(|(field, ..)| cell(position, field))
            .collect()
    };
    let rows = (0..form.values.row_count(list)).map(row).collect();
    let column = |(field, label, control)| Column {
        name: format!("{list}[].{field}"),
        label,
        control,
    };
    let columns = columns.into_iter().map(column).collect();
    view! {
        <fieldset id=list>
            <legend>{legend}</legend>
            {form.error_at(list).map(|error| view! { <p class="field-error">{error}</p> })}
            <Rows group=list.into() columns rows add_label remove_label=t("remove") />
        </fieldset>
    }
}
