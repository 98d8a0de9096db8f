//! A work's page as agencies and admins see it, with its submissions, merges and history.

use std::convert::identity;

use domain::api::views::{InterestedParty, IswcMetadata, IswcStatus, VerifiedSubmission};
use domain::ids::{AgencyCode, Iswc};
use domain::work::changes::HistoryEntry;
use domain::work::parties::Directory;

use super::provisional::register_button;
use crate::components::changes::{Names, change_details, change_summary};
use crate::components::failure::answer_gone;
use crate::components::merge_list::{MergeListButton, merge_list};
use crate::pages::prelude::*;

#[derive(Clone)]
struct History {
    entries: Paged<HistoryEntry>,
    directory: Directory,
    /// The whole merge tree, which the entries may name.
    tree: Vec<IswcMetadata>,
}

#[derive(Clone)]
enum FullWork {
    Live {
        work: Box<IswcMetadata>,
        is_listed: bool,
        history: History,
    },
    Retired {
        iswc: Iswc,
        title: String,
        history: History,
    },
}

async fn load_work(iswc: String) -> Result<FullWork, Failure> {
    let Caller { registry, actor } = caller();
    let iswc = rules().iswc("iswc", &iswc)?;
    let (work, tree) = registry.work_with_tree(&actor, iswc).await?.unzip();
    let entries = Paged::load(PAGE_LENGTH, |page| {
        registry.history(&actor, iswc, page, identity)
    })
    .await?;
    let numbers = entries
        .items
        .iter()
        .flat_map(|entry| entry.change.name_numbers())
        .collect();
    let history = History {
        entries,
        directory: registry.directory(&actor, numbers).await?,
        tree: tree.unwrap_or_default(),
    };
    if let Some(work) = work {
        let is_listed = merge_list().await?.contains(&work.iswc);
        return Ok(FullWork::Live {
            work: Box::new(work),
            is_listed,
            history,
        });
    }
    let last_seen = history
        .entries
        .items
        .iter()
        .rev()
        .find_map(|entry| entry.change.after.as_ref());
    let title = last_seen
        .ok_or(Failure::NotFound)?
        .core
        .original_title
        .clone();
    Ok(FullWork::Retired {
        iswc,
        title,
        history,
    })
}

#[component]
pub fn FullWorkPage(iswc: String) -> impl IntoView {
    let work = page_resource(move || load_work(iswc.clone()));
    let content = |work: FullWork| match work {
        FullWork::Live {
            work,
            is_listed,
            history,
        } => view! { <LiveWork work=*work is_listed history /> }.into_any(),
        FullWork::Retired {
            iswc,
            title,
            history,
        } => {
            answer_gone();
            view! {
                <PageHead eyebrow=iswc.dotted() title lede=t("work-retired-notice") />
                <Timeline history />
            }
            .into_any()
        }
    };
    view! { <Loaded resource=work children=content /> }
}

fn party_row(party: &InterestedParty) -> Row {
    let name = match party.role.is_creator() {
        true => anchor(creator_path(party.name_number), party.name.clone()),
        false => party.name.clone().into_any(),
    };
    cells![
        name,
        label("credit", party.submitted_role),
        code(party.name_number),
        code(party.base_number),
        party.affiliation.clone(),
    ]
}

#[component]
fn LiveWork(work: IswcMetadata, is_listed: bool, history: History) -> impl IntoView {
    let iswc = work.iswc;
    let headings = vec![
        t("name"),
        t("role"),
        t("ipi-name-number"),
        t("base-number"),
        t("agency"),
    ];
    let holders = work
        .works
        .iter()
        .filter(|submission| submission.iswc_eligible)
        .count();
    let card = |submission: &VerifiedSubmission| {
        let can_split = submission.iswc_eligible && holders > 1;
        view! { <SubmissionCard submission=submission.clone() can_split /> }
    };
    let is_provisional = work.iswc_status == IswcStatus::Provisional;
    let can_be_registered = is_provisional && work.parent_iswc.is_none();
    let merge_tree = (history.tree.len() > 1).then(|| branch(&history.tree, work.top(), iswc));
    view! {
        <WorkHead
            title=work.original_title.clone()
            iswc
            merged_into=work.overall_parent_iswc
            is_provisional
        >
            {can_be_registered.then(|| register_button(iswc))}
            <MergeListButton iswc is_listed />
        </WorkHead>
        <div class="columns">
            <div class="stack">
                <Table
                    caption=t("parties")
                    headings
                    rows=work.interested_parties.iter().map(party_row).collect()
                />
                {(!is_provisional).then(|| view! { <h2>{t("submissions")}</h2> })}
                {work.works.iter().map(card).collect_view()}
                <Timeline history />
            </div>
            <div class="stack">
                <Details work />
                {merge_tree
                    .map(|top| {
                        view! {
                            <Card title=t("merge-tree")>
                                <ul class="tree">{top}</ul>
                            </Card>
                        }
                    })}
            </div>
        </div>
    }
}

#[component]
fn Details(work: IswcMetadata) -> impl IntoView {
    let sources = each(
        work.works
            .iter()
            .flat_map(|submission| &submission.derived_from_iswcs)
            .map(reference),
    );
    let publisher_codes = work.publisher_work_codes.iter();
    let publisher_codes = each(publisher_codes.map(|own| {
        format!(
            "{} {} {}",
            own.name_number,
            own.work_code,
            own.isrcs.join(" ")
        )
    }));
    view! {
        <Card title=t("details")>
            <dl class="facts">
                <Fact
                    term=t("other-titles")
                    values=each(work.other_titles.iter().map(other_title))
                />
                <Fact term=t("derived-from") values=sources />
                <Fact term=t("recordings") values=each(work.isrcs.iter().map(code)) />
                <Fact term=t("publishers-work-codes-and-isrcs") values=publisher_codes />
                <Fact term=t("allocated-by") values=each([agency_name(work.agency)]) />
                <Fact term=t("registered") values=vec![time(work.created_date)] />
            </dl>
        </Card>
    }
}

#[component]
fn SubmissionCard(submission: VerifiedSubmission, can_split: bool) -> impl IntoView {
    let page_for_it = |path| link(path, [("workcode", &submission.workcode)]);
    let leave = |parent: Iswc, text: String| {
        let href = link(
            "/demerge",
            [
                ("workcode", submission.workcode.clone()),
                ("iswc", parent.to_string()),
            ],
        );
        view! {
            <a class="button secondary small" href=href>
                {text}
            </a>
        }
    };
    let actions = caller()
        .actor
        .may_act_for(submission.agency, UserRole::Editor)
        .then(|| {
            view! {
                <div class="actions">
                    <a class="button small" href=page_for_it("/submit")>
                        {t("edit")}
                    </a>
                    {submission.linked_to.map(|parent| leave(parent, t("demerge")))}
                    {can_split.then(|| leave(submission.iswc, t("split-off")))}
                    <a class="button quiet small" href=page_for_it("/delete")>
                        {t("delete")}
                    </a>
                </div>
            }
        });
    view! {
        <section class="card">
            <h3>
                {work_code(submission.agency, &submission.workcode)} " "
                {eligibility_badge(submission.iswc_eligible)}
            </h3>
            <SubmissionFacts submission />
            {actions}
        </section>
    }
}

#[component]
fn SubmissionFacts(submission: VerifiedSubmission) -> impl IntoView {
    let rules = rules();
    let instruments = submission
        .instrumentation
        .iter()
        .map(|instrument| &instrument.code);
    let instruments =
        instruments.map(|code| rules.lists.instruments.get(code).unwrap_or(code).clone());
    let hub = Some(AgencyCode::from_number(submission.sourcedb))
        .filter(|source| *source != submission.agency);
    view! {
        <dl class="facts">
            <Fact term=t("original-title") values=each([submission.original_title.clone()]) />
            <Fact
                term=t("other-titles")
                values=each(submission.other_titles.iter().map(other_title))
            />
            <Fact term=t("parties") values=each(submission.interested_parties.iter().map(party)) />
            <Fact term=t("performers") values=each(submission.performers.iter().map(performer)) />
            <Fact term=t("instrumentation") values=each(instruments) />
            <Fact
                term=t("kind-of-derived-work")
                values=each(submission.derived_work_type.map(|kind| label("derived", kind)))
            />
            <Fact
                term=t("derived-from")
                values=each(submission.derived_from_iswcs.iter().map(reference))
            />
            <Fact
                term=t("different-from")
                values=each(submission.disambiguate_from.iter().map(reference))
            />
            <Fact
                term=t("why-it-is-different")
                values=each(submission.disambiguation_reason.map(|reason| label("reason", reason)))
            />
            <Fact
                term=t("use-as-a-cue")
                values=each(submission.bvltr.map(|usage| label("cue", usage)))
            />
            <Fact
                term=t("archived-iswc")
                values=each(submission.archived_iswc.map(|iswc| code(iswc.dotted())))
            />
            <Fact
                term=t("matched-the-merged-work")
                values=each(submission.linked_from.map(iswc_link))
            />
            <Fact term=t("source-database") values=each(hub.map(agency_name)) />
            <Fact term=t("last-changed") values=vec![time(submission.last_modified_date)] />
        </dl>
    }
}

/// A work in the merge tree, with those below it.
fn branch(tree: &[IswcMetadata], iswc: Iswc, current: Iswc) -> AnyView {
    let Some(work) = tree.iter().find(|work| work.iswc == iswc) else {
        return ().into_any();
    };
    let children: Vec<AnyView> = work
        .linked_iswc
        .iter()
        .map(|child| branch(tree, *child, current))
        .collect();
    view! {
        <li>
            <NavLink
                href=work_path(iswc)
                text=work.original_title.clone()
                is_current=iswc == current
            />
            " "
            {code(iswc.dotted())}
            {(!children.is_empty()).then(|| view! { <ul>{children}</ul> })}
        </li>
    }
    .into_any()
}

#[component]
fn Timeline(history: History) -> impl IntoView {
    let names = Names {
        directory: &history.directory,
        works: &history.tree,
    };
    let item = |entry: &HistoryEntry| {
        view! {
            <li>
                {time(entry.date)} <div>
                    <p>{change_summary(&entry.change, entry.agency)}</p>
                    {change_details(&entry.change, names)}
                    <p class="muted">
                        {format!("{} · {}", entry.actor, label("channel", entry.channel))}
                    </p>
                </div>
            </li>
        }
    };
    let items = history.entries.items.iter().map(item).collect_view();
    view! {
        <Card title=t("history")>
            <ol class="timeline">{items}</ol>
            <Pager has_more=history.entries.has_more total=history.entries.total />
        </Card>
    }
}
