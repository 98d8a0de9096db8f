//! A work's page. The public sees its titles, creators and codes; agencies and admins see everything.

use domain::api::views::{IswcMetadata, VerifiedSubmission};
use domain::ids::Iswc;
use domain::rejection::{ErrorCode, Rejection};
use domain::work::changes::HistoryEntry;
use domain::work::parties::Directory;
use registry::search::{PublicWork, Search};

use super::merge;
use super::prelude::*;
use crate::portal::components::changes::{Names, difference, summary};

pub fn routes() -> Router {
    Router::new().route("/works/{iswc}", get(work))
}

async fn work(visit: Visit, Path(text): Path<String>) -> Reply {
    if visit.actor.see_everything().is_ok() {
        let iswc = visit.registry.rules().await?.iswc("iswc", &text)?;
        return agency_page(visit, iswc).await;
    }
    let work = match visit.registry.public_search(&visit.actor, Search::Iswc(text), Page::first(1)).await? {
        Ok(mut works) => works.remove(0),
        Err(Rejection { code: ErrorCode::NoMatch, .. }) => return Err(PageError::NotFound),
        Err(rejection) => return Err(rejection.into()),
    };
    visit.page(work.original_title.clone(), |_| {
        let creators = work.creators.iter().map(|creator| {
            let others = anchor(link("/search", [("creator", creator.name_number.to_string())]), creator.name.clone());
            cells![others, label("credit", creator.role), code(creator.name_number), creator.affiliation.clone()]
        });
        let rows = creators.collect();
        let details = public_facts(&work);
        view! {
            {heading(&work, ().into_any())}
            <div class="columns">
                <Table caption=t("creators") headings=vec![t("name"), t("role"), t("ipi-name-number"), t("agency")] rows />
                <Card title=t("details")>{details}</Card>
            </div>
        }
    })
}

fn heading(work: &PublicWork, actions: AnyView) -> AnyView {
    let merged = work
        .merged_into
        .map(|top| view! { <p class="notice warning">{t("this-work-was-merged-into")} " " {iswc_link(top)}</p> });
    view! {
        <header class="page-head">
            <div>
                <p class="eyebrow">{t("musical-work")}</p>
                <h1>{work.original_title.clone()}</h1>
                <p><span class="code large">{work.iswc.dotted()}</span></p>
            </div>
            <div class="actions">{actions}</div>
        </header>
        {merged}
    }
    .into_any()
}

fn public_facts(work: &PublicWork) -> AnyView {
    facts(vec![
        (t("other-titles"), each(work.other_titles.iter().map(other_title))),
        (t("performers"), each(work.performers.iter().map(performer))),
        (t("work-codes"), each(work.work_codes.iter().map(|(agency, workcode)| work_code(*agency, workcode)))),
        (t("archived-iswc"), each(work.archived_iswcs.iter().map(|iswc| code(iswc.dotted())))),
        (t("merged-works"), each(work.merged_from.iter().copied().map(iswc_link))),
    ])
    .into_any()
}

async fn agency_page(visit: Visit, iswc: Iswc) -> Reply {
    let (registry, actor) = (&visit.registry, &visit.actor);
    let found = registry.work_with_tree(actor, iswc).await?;
    let history = registry.history(actor, iswc, visit.paging(PAGE_LENGTH), identity).await?;
    let directory =
        registry.directory(actor, history.iter().flat_map(|entry| entry.change.name_numbers()).collect()).await?;
    let Some((work, tree)) = found else {
        let last = history.iter().rev().find_map(|entry| entry.change.after.as_ref()).ok_or(PageError::NotFound)?;
        let title = last.core.original_title.clone();
        return visit.page(title.clone(), |visit| {
            let lede = t("this-work-was-retired-when");
            view! { <Head eyebrow=iswc.dotted() title lede /> {timeline(visit, history, &directory, &[])} }
        });
    };
    let listed = merge::listed(&visit).await?;
    visit.page(work.original_title.clone(), |visit| {
        let parties = work.interested_parties.iter().map(|party| {
            cells![
                party.name.clone(),
                label("credit", party.submitted_role),
                code(party.name_number),
                code(party.base_number),
                party.affiliation.clone()
            ]
        });
        let (rows, headings) =
            (parties.collect(), vec![t("name"), t("role"), t("ipi-name-number"), t("base-number"), t("agency")]);
        let submissions = work.works.iter().map(|held| submission_card(visit, &work, held)).collect_view();
        let merges = (tree.len() > 1).then(|| branch(&tree, work.overall_parent_iswc.unwrap_or(work.iswc), work.iswc));
        let publisher_codes = work
            .publisher_work_codes
            .iter()
            .map(|own| format!("{} {} {}", own.name_number, own.work_code, own.isrcs.join(" ")));
        let details = facts(vec![
            (t("other-titles"), each(work.other_titles.iter().map(other_title))),
            (t("derived-from"), each(work.works.iter().flat_map(|held| &held.derived_from_iswcs).map(reference))),
            (t("publishers-work-codes-and-isrcs"), each(publisher_codes)),
            (t("allocated-by"), each([visit.agency_name(work.agency)])),
            (t("registered"), vec![time(work.created_date)]),
        ]);
        view! {
            {heading(&work.clone().into(), merge::list_button(visit, work.iswc, &listed))}
            <div class="columns">
                <div class="stack">
                    <Table caption=t("parties") headings rows />
                    <h2>{t("submissions")}</h2>
                    {submissions}
                    {timeline(visit, history, &directory, &tree)}
                </div>
                <div class="stack">
                    <Card title=t("details")>{details}</Card>
                    {merges.map(|top| view! { <Card title=t("merge-tree")><ul class="tree">{top}</ul></Card> })}
                </div>
            </div>
        }
    })
}

fn submission_card(visit: &Visit, work: &IswcMetadata, held: &VerifiedSubmission) -> AnyView {
    let own = |path: &str| link(path, [("workcode", &held.workcode)]);
    let is_one_of_several =
        held.iswc_eligible && work.works.iter().any(|other| other.iswc_eligible && other.id != held.id);
    let part = |parent: Iswc, text: String| {
        let href = link("/demerge", [("workcode", held.workcode.clone()), ("iswc", parent.to_string())]);
        view! { <a class="button secondary small" href=href>{text}</a> }
    };
    let actions = visit.actor.may_act_for(held.agency, UserRole::Editor).then(|| {
        view! {
            <div class="actions">
                <a class="button small" href=own("/submit")>{t("edit")}</a>
                {work.parent_iswc.map(|parent| part(parent, t("demerge")))}
                {is_one_of_several.then(|| part(work.iswc, t("split-off")))}
                <a class="button quiet small" href=own("/delete")>{t("delete")}</a>
            </div>
        }
    });
    let standing = if held.iswc_eligible { badge("good", t("eligible")) } else { badge("", t("not-eligible")) };
    view! { <section class="card"><h3>{work_code(held.agency, &held.workcode)} " " {standing}</h3>{submission_facts(held)}{actions}</section> }.into_any()
}

fn branch(tree: &[IswcMetadata], iswc: Iswc, current: Iswc) -> AnyView {
    let Some(work) = tree.iter().find(|work| work.iswc == iswc) else { return ().into_any() };
    let children: Vec<AnyView> = work.linked_iswc.iter().map(|child| branch(tree, *child, current)).collect();
    view! {
        <li>
            {nav_link(work_path(iswc), work.original_title.clone(), iswc == current)} " " {code(iswc.dotted())}
            {(!children.is_empty()).then(|| view! { <ul>{children}</ul> })}
        </li>
    }
    .into_any()
}

fn timeline(visit: &Visit, mut history: Vec<HistoryEntry>, directory: &Directory, works: &[IswcMetadata]) -> AnyView {
    let pages = pager(&mut history, PAGE_LENGTH);
    let entries = history.into_iter().map(|entry| {
        view! {
            <li>
                {time(entry.date)}
                <div>
                    <p>{summary(&entry.change, &visit.agency_name(entry.agency))}</p>
                    {difference(&entry.change, Names { directory, works })}
                    <p class="muted">{format!("{} · {}", entry.actor, label("channel", entry.channel))}</p>
                </div>
            </li>
        }
    });
    let entries = entries.collect_view();
    view! { <Card title=t("history")><ol class="timeline">{entries}</ol>{pages}</Card> }.into_any()
}
