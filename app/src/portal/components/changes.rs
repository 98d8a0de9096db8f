//! A change as a before and after.

use domain::api::views::IswcMetadata;
use domain::codes::ChangeKind;
use domain::ids::Iswc;
use domain::work::changes::{Change, Snapshot};
use domain::work::parties::Directory;
use domain::work::record::{Credit, Record};
use leptos::prelude::*;

use super::works::{credit, performer};
use crate::portal::language::{label, t, t_with};

/// What is needed to put names to a change's numbers.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub directory: &'a Directory,
    pub works: &'a [IswcMetadata],
}

impl Names<'_> {
    fn credits<'c>(self, credits: impl IntoIterator<Item = &'c Credit>) -> Vec<String> {
        let name = |one: &Credit| {
            self.directory.name(one.name_number).map_or_else(|| one.name_number.to_string(), |name| name.full_name())
        };
        credits.into_iter().map(|one| credit(&name(one), one.submitted_role)).collect()
    }

    fn work(self, iswc: &Iswc) -> String {
        let title = self.works.iter().find(|work| work.iswc == *iswc).map(|work| work.original_title.as_str());
        // Word joiners keep the code on one line.
        format!("{} {}", title.unwrap_or_default(), iswc.dotted()).trim().to_owned()
    }

    /// Each aspect of a work, and its values.
    fn of_work(self, side: &Snapshot) -> Vec<(String, Vec<String>)> {
        vec![
            (t("title"), vec![side.core.original_title.clone()]),
            (t("creators"), self.credits(&side.core.creators)),
            (t("merged-into"), side.parent.iter().map(|iswc| self.work(iswc)).collect()),
            (t("merged-works"), side.linked.iter().map(|iswc| self.work(iswc)).collect()),
            (t("status"), Vec::from_iter(side.retired.then(|| t("retired")))),
        ]
    }

    /// `with_core` adds what the work's own title and creators do not already show.
    fn of_record(self, record: &Record, with_core: bool) -> Vec<(String, Vec<String>)> {
        let sources = record.derived_from.iter().filter_map(|from| from.iswc.map(Iswc::dotted).or(from.title.clone()));
        vec![
            (t("submitted-title"), Vec::from_iter(with_core.then(|| record.original_title.clone()))),
            (
                t("submitted-parties"),
                self.credits(record.parties.iter().filter(|one| with_core || !one.role.is_creator())),
            ),
            (
                t("other-titles"),
                record.other_titles.iter().map(|other| format!("{} ({})", other.title, other.kind)).collect(),
            ),
            (t("performers"), record.performers.iter().map(performer).collect()),
            (t("instrumentation"), record.instrumentation.clone()),
            (
                t("derived-from"),
                record.derived_work_type.map(|kind| label("derived", kind)).into_iter().chain(sources).collect(),
            ),
            (t("different-from"), record.disambiguate_from.iter().map(|iswc| iswc.dotted()).collect()),
            (t("use-as-a-cue"), Vec::from_iter(record.bvltr.map(|use_as| label("cue", use_as)))),
            (t("category"), vec![label("category", record.category)]),
        ]
    }
}

fn row(aspect: String, before: &[String], after: &[String]) -> Option<AnyView> {
    let only_in = |these: &[String], those: &[String]| {
        these.iter().filter(|value| !those.contains(value)).cloned().collect::<Vec<_>>()
    };
    let (removed, added) = (only_in(before, after), only_in(after, before));
    let spoken = |text: String| view! { <span class="visually-hidden">{format!("{text} ")}</span> };
    (!removed.is_empty() || !added.is_empty()).then(|| {
        let removed =
            removed.into_iter().map(|value| view! { <del>{spoken(t("removed"))}{value}</del> " " }).collect_view();
        let added = added.into_iter().map(|value| view! { <ins>{spoken(t("added"))}{value}</ins> " " }).collect_view();
        view! { <div><dt>{aspect}</dt><dd>{removed}{added}</dd></div> }.into_any()
    })
}

pub fn difference(change: &Change, names: Names<'_>) -> AnyView {
    let mut rows = Vec::new();
    if let (Some(before), Some(after)) = (&change.before, &change.after) {
        let mut aspects: Vec<_> = names.of_work(before).into_iter().zip(names.of_work(after)).collect();
        if let (Some(old), Some(new)) = (&before.submission, &after.submission) {
            let with_core = before.core == after.core;
            aspects.extend(
                names.of_record(&old.record, with_core).into_iter().zip(names.of_record(&new.record, with_core)),
            );
        }
        rows.extend(aspects.into_iter().filter_map(|((aspect, old), (_, new))| row(aspect, &old, &new)));
        let held = |side: &Snapshot| Vec::from_iter(side.submission.as_ref().and(change.workcode.clone()));
        rows.extend(row(t("submission"), &held(before), &held(after)));
        if change.kind == ChangeKind::Split {
            rows.extend(row(t("new-work"), &[], &Vec::from_iter(change.related.iter().map(|iswc| names.work(iswc)))));
        }
    }
    let note = change.note.clone().map(|note| view! { <div><dt>{t("note")}</dt><dd>{note}</dd></div> });
    (!rows.is_empty() || note.is_some()).then(|| view! { <dl class="diff">{rows}{note}</dl> }).into_any()
}

/// One sentence on who did what.
pub fn summary(change: &Change, agency: &str) -> String {
    let key = match change.decision.filter(|_| change.kind == ChangeKind::Decided) {
        Some(decision) => format!("did-{}", decision.status),
        None => format!("did-{}", change.kind),
    };
    t_with(&key, &[("agency", &agency)])
}
