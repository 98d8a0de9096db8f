//! Every field of a submission.

use domain::codes::{Bvltr, Category, DerivedWorkType, DisambiguationReason, Role, TitleType};
use domain::ids::AgencyCode;
use domain::work::parties::Directory;

use super::super::prelude::*;
use super::request;
use crate::islands::rows::{Cell, Column, Control, Rows};

struct Lists<'a> {
    visit: &'a Visit,
    directory: &'a Directory,
}

impl Lists<'_> {
    fn rows(&self, list: &'static str, legend: String, add_label: String, controls: Vec<(String, Control)>) -> AnyView {
        let named = request::columns(list).into_iter().zip(controls);
        let columns: Vec<Column> = named.map(|(name, (label, control))| Column { name, label, control }).collect();
        let row = |(index, values): (usize, Vec<String>)| {
            let cell = |(value, column): (String, &Column)| Cell {
                note: value
                    .parse()
                    .ok()
                    .and_then(|number| self.directory.name(number))
                    .map(describe)
                    .unwrap_or_default(),
                error: self.visit.error_at(&column.name.replace("[]", &format!("[{index}]"))),
                value,
            };
            values.into_iter().zip(&columns).map(cell).collect()
        };
        let rows = request::rows(&self.visit.form, list).into_iter().enumerate().map(row).collect();
        view! {
            <fieldset id=list>
                <legend>{legend}</legend>
                {self.visit.error_at(list).map(|error| view! { <p class="field-error">{error}</p> })}
                <Rows group=list.into() columns rows add_label remove_label=t("remove") />
            </fieldset>
        }
        .into_any()
    }

    /// A folded group of fields, open if any of them is filled or at fault.
    fn section(&self, title: String, names: &[&str], content: AnyView) -> AnyView {
        let is_ours = |field: &str| names.iter().any(|name| field.starts_with(name));
        let is_filled =
            self.visit.form.0.iter().any(|(name, value)| is_ours(name) && (!value.is_empty() || name.contains("[]")));
        let open =
            is_filled || self.visit.refusal.as_ref().and_then(|refusal| refusal.field.as_deref()).is_some_and(is_ours);
        view! { <details class="card" open=open><summary>{title}</summary><div class="stack">{content}</div></details> }
            .into_any()
    }
}

fn essentials(lists: &Lists<'_>, agency: AgencyCode) -> AnyView {
    let visit = lists.visit;
    let hubs = visit
        .rules
        .iter()
        .flat_map(|rules| &rules.lists.hub_pairs)
        .filter(|(paired, _)| *paired == agency)
        .map(|(_, hub)| *hub);
    let sources: Options =
        [agency].into_iter().chain(hubs).map(|code| (code.to_string(), visit.agency_name(code))).collect();
    let workcode = match visit.form.filled("expectedVersion") {
        Some(_) => view! { <div class="field"><label for="workcode">{t("our-work-code")}</label><input id="workcode" name="workcode" type="text" readonly value=visit.form.get("workcode").to_owned() /></div> }.into_any(),
        None => view! { <Field name="workcode" label=t("our-work-code") /> }.into_any(),
    };
    let party =
        vec![(t("name-or-ipi-number"), Control::Party), (t("role"), Control::Choice(options("role", Role::ALL)))];
    let title = vec![
        (t("title"), Control::Text),
        (t("type"), Control::Choice(options("title", &TitleType::ALL[1..]))),
        (t("title-language"), Control::Text),
    ];
    view! {
        <div class="card stack">
            <Field name="originalTitle" label=t("original-title") />
            <div class="fields">
                {workcode}
                <Field name="category" label=t("category") options=options("category", Category::ALL) />
                <Field name="sourcedb" label=t("source-database") options=sources />
            </div>
            {lists.rows("interestedParties", t("creators-and-publishers"), t("add-a-party"), party)}
            {lists.rows("otherTitles", t("other-titles"), t("add-a-title"), title)}
        </div>
    }
    .into_any()
}

pub fn all(visit: &Visit, agency: AgencyCode, directory: &Directory) -> Vec<AnyView> {
    let lists = Lists { visit, directory };
    let none = || t("none");
    let instruments = visit.rules.iter().flat_map(|rules| rules.lists.instruments.clone()).collect();
    let performance = view! {
        {lists.rows("performers", t("performers"), t("add-a-performer"), vec![(t("first-name"), Control::Text), (t("last-name-or-group"), Control::Text)])}
        {lists.rows("instrumentation", t("instrumentation"), t("add-an-instrument"), vec![(t("instrument"), Control::Choice(or_blank(none(), instruments)))])}
        <Field name="bvltr" label=t("use-as-a-cue") options=or_blank(none(), options("cue", Bvltr::ALL)) />
    };
    let derivation = view! {
        <Field name="derivedWorkType" label=t("kind-of-derived-work") options=or_blank(none(), options("derived", DerivedWorkType::ALL)) />
        {lists.rows("derivedFromIswcs", t("derived-from"), t("add-a-source"), vec![(t("iswc"), Control::Text), (t("title"), Control::Text)])}
    };
    let disambiguation = view! {
        <Check name="disambiguation" label=t("this-work-is-different-from") />
        <Field name="disambiguationReason" label=t("why-it-is-different") options=or_blank(none(), options("reason", DisambiguationReason::ALL)) />
        {lists.rows("disambiguateFrom", t("different-from"), t("add-an-iswc"), vec![(t("iswc"), Control::Text)])}
    };
    let codes = view! {
        <div class="fields">
            <Field name="preferredIswc" label=t("preferred-iswc") hint=t("the-work-to-which-this") />
            <Field name="iswc" label=t("archived-iswc") hint=t("one-that-you-had-for") />
        </div>
        <div class="fields">
            <Field name="cisnetCreatedDate" label=t("created-in-cis-net") hint=t("such-as-2019-11-05") />
            <Field name="cisnetLastModifiedDate" label=t("last-changed-in-cis-net") hint=t("such-as-2019-11-05") />
        </div>
    };
    vec![
        essentials(&lists, agency),
        lists.section(t("performance"), &["performers", "instrumentation", "bvltr"], performance.into_any()),
        lists.section(t("derived-work"), &["derived"], derivation.into_any()),
        lists.section(t("disambiguation"), &["disambiguat"], disambiguation.into_any()),
        lists.section(t("iswcs-and-dates"), &["preferredIswc", "iswc", "cisnet"], codes.into_any()),
    ]
}
