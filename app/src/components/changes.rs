//! A change, as a before and an after.

use domain::api::views::IswcMetadata;
use domain::codes::ChangeKind;
use domain::ids::{AgencyCode, Iswc};
use domain::work::changes::{Change, Snapshot};
use domain::work::parties::Directory;
use domain::work::record::{Credit, Record};
use leptos::prelude::*;

use super::differences::{Difference, DifferenceRow};
use super::works::{credit, performer};
use crate::context::agency_name;
use crate::context::language::{label, t, t_with};

/// An aspect's name, and its values on one side of a change.
type Aspect = (String, Vec<String>);

/// What is needed to put names to a change's numbers.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub directory: &'a Directory,
    pub works: &'a [IswcMetadata],
}

impl Names<'_> {
    fn credit(self, credited: &Credit) -> String {
        let name = self
            .directory
            .name(credited.name_number)
            .map(|name| name.full_name());
        let name = credit(&name.unwrap_or_default(), credited.submitted_role);
        format!("{name} {}", credited.name_number)
    }

    fn work(self, iswc: &Iswc) -> String {
        match self.works.iter().find(|work| work.iswc == *iswc) {
            Some(work) => format!("{} {}", work.original_title, iswc.dotted()),
            None => iswc.dotted(),
        }
    }

    fn aspects_of_work(self, side: &Snapshot) -> Vec<Aspect> {
        vec![
            (t("title"), vec![side.core.original_title.clone()]),
            (
                t("creators"),
                side.core
                    .creators
                    .iter()
                    .map(|creator| self.credit(creator))
                    .collect(),
            ),
            (
                t("merged-into"),
                side.parent.iter().map(|iswc| self.work(iswc)).collect(),
            ),
            (
                t("merged-works"),
                side.linked.iter().map(|iswc| self.work(iswc)).collect(),
            ),
            (
                t("status"),
                Vec::from_iter(side.retired.then(|| t("retired"))),
            ),
        ]
    }

    /// `with_core` adds the title and creators, for a change that left the work's own as they were.
    fn aspects_of_record(self, record: &Record, with_core: bool) -> Vec<Aspect> {
        let parties = record
            .parties
            .iter()
            .filter(|party| with_core || !party.role.is_creator());
        let other_titles = record
            .other_titles
            .iter()
            .map(|other| format!("{} ({})", other.title, other.kind));
        let derivation = record.derived_work_type.map(|kind| label("derived", kind));
        let sources = record
            .derived_from
            .iter()
            .filter_map(|from| from.iswc.map(Iswc::dotted).or(from.title.clone()));
        vec![
            (
                t("submitted-title"),
                Vec::from_iter(with_core.then(|| record.original_title.clone())),
            ),
            (
                t("submitted-parties"),
                parties.map(|party| self.credit(party)).collect(),
            ),
            (t("other-titles"), other_titles.collect()),
            (
                t("performers"),
                record.performers.iter().map(performer).collect(),
            ),
            (t("instrumentation"), record.instrumentation.clone()),
            (
                t("derived-from"),
                derivation.into_iter().chain(sources).collect(),
            ),
            (
                t("different-from"),
                record
                    .disambiguate_from
                    .iter()
                    .map(|iswc| iswc.dotted())
                    .collect(),
            ),
            (
                t("use-as-a-cue"),
                Vec::from_iter(record.bvltr.map(|usage| label("cue", usage))),
            ),
            (t("category"), vec![label("category", record.category)]),
        ]
    }

    fn differences(self, change: &Change) -> Vec<Difference> {
        let (Some(before), Some(after)) = (&change.before, &change.after) else {
            return Vec::new();
        };
        let aspects = |side: &Snapshot| {
            let mut aspects = self.aspects_of_work(side);
            let stays = before.submission.is_some() && after.submission.is_some();
            if let Some(submission) = side.submission.as_ref().filter(|_| stays) {
                aspects
                    .extend(self.aspects_of_record(&submission.record, before.core == after.core));
            }
            let workcode = side.submission.as_ref().and(change.workcode.clone());
            aspects.push((t("submission"), Vec::from_iter(workcode)));
            aspects
        };
        let sides = aspects(before).into_iter().zip(aspects(after));
        let mut differences: Vec<_> = sides
            .map(|((name, old), (_, new))| Difference::between(name, &old, &new))
            .collect();
        if change.kind == ChangeKind::Split {
            let new_works: Vec<_> = change.related.iter().map(|iswc| self.work(iswc)).collect();
            differences.push(Difference::between(t("new-work"), &[], &new_works));
        }
        differences.retain(|difference| !difference.is_empty());
        differences
    }
}

/// What a change removed and added, and its note.
pub fn change_details(change: &Change, names: Names<'_>) -> AnyView {
    let differences = names.differences(change);
    if differences.is_empty() && change.note.is_none() {
        return ().into_any();
    }
    let rows = differences
        .into_iter()
        .map(|difference| view! { <DifferenceRow difference /> });
    let note = change.note.clone().map(|note| {
        view! {
            <div>
                <dt>{t("note")}</dt>
                <dd>{note}</dd>
            </div>
        }
    });
    view! { <dl class="diff">{rows.collect_view()}{note}</dl> }.into_any()
}

/// One sentence on who did what.
pub fn change_summary(change: &Change, by: AgencyCode) -> String {
    let key = match change
        .decision
        .filter(|_| change.kind == ChangeKind::Decided)
    {
        Some(decision) => format!("did-{}", decision.status),
        None => format!("did-{}", change.kind),
    };
    t_with(&key, &[("agency", &agency_name(by))])
}
