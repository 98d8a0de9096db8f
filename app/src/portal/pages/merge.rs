//! The merge list: collect works, compare them, choose the survivor, and confirm.

use axum::response::{IntoResponse, Redirect};
use domain::api::requests::MergeRequest;
use domain::ids::Iswc;
use registry::Mode;
use registry::search::Search;

use super::prelude::*;

const LIST: &str = "merge";
const MOST_LISTED: usize = 20;

pub fn routes() -> Router {
    Router::new().route("/merge", get(compare).post(merge)).route("/merge/list", post(change_list))
}

pub async fn listed(visit: &Visit) -> Result<Vec<Iswc>, PageError> {
    Ok(visit.session.get(LIST).await?.unwrap_or_default())
}

pub fn list_button(visit: &Visit, iswc: Iswc, listed: &[Iswc]) -> AnyView {
    let (name, text) = if listed.contains(&iswc) {
        ("remove", t("remove-from-the-merge-list"))
    } else {
        ("add", t("add-to-the-merge-list"))
    };
    let back = hidden("back", if visit.path == "/merge" { "/merge" } else { &visit.address });
    let button = || view! { <Post action="/merge/list">{back}<button class="secondary small" name=name value=iswc.to_string()>{text}</button></Post> };
    visit.has_role(UserRole::Editor).then(button).into_any()
}

async fn change_list(visit: Visit) -> Reply {
    visit.agency(UserRole::Editor)?;
    let (mut list, added, removed) =
        (listed(&visit).await?, visit.form.optional::<Iswc>("add")?, visit.form.optional::<Iswc>("remove")?);
    list.retain(|iswc| Some(*iswc) != added && Some(*iswc) != removed);
    list.extend(added);
    domain::limits::check_count("The merge list", list.len(), MOST_LISTED)?;
    visit.session.insert(LIST, list).await?;
    Ok(Redirect::to(local_path(visit.form.get("back"))).into_response())
}

fn request(visit: &Visit, works: impl Iterator<Item = String>) -> Result<MergeRequest, PageError> {
    let survivor = visit.form.get("survivor");
    let iswcs = works.filter(|iswc| iswc != survivor).collect();
    Ok(MergeRequest {
        agency: visit.agency(UserRole::Editor)?.to_string(),
        preferred_iswc: survivor.into(),
        iswcs,
        agency_works: Vec::new(),
    })
}

async fn compare(mut visit: Visit) -> Reply {
    visit.agency(UserRole::Editor)?;
    let searches: Vec<_> = listed(&visit).await?.iter().map(|iswc| Search::Iswc(iswc.to_string())).collect();
    let works: Vec<_> =
        visit.registry.search(&visit.actor, &searches, Page::first(1)).await?.into_iter().flatten().flatten().collect();
    let list: Vec<Iswc> = works.iter().map(|work| work.iswc).collect();
    if list.len() < searches.len() {
        // A retired work has no card, and so no button that would remove it.
        visit.session.insert(LIST, &list).await?;
    }
    let request = request(&visit, list.iter().map(ToString::to_string))?;
    let mut effect = None;
    if visit.form.has("survivor") && visit.refusal.is_none() {
        let previewed = visit.registry.merge(&visit.actor, Mode::DryRun, &request).await;
        effect = visit.check(previewed)?;
    }
    visit.page(t("merge-list"), |visit| {
        let confirmation = effect.map(|effect| {
            let fields = (hidden("survivor", &request.preferred_iswc), request.iswcs.iter().map(|iswc| hidden("iswc", iswc)).collect_view());
            view! {
                <section class="card verdict" tabindex="-1" autofocus>
                    <h2>{t("the-other-works-will-be")} " " {effect.iswc.map(iswc_link)}</h2>
                    {effect.warnings.iter().map(|warning| view! { <p class="notice warning">{iswc_link(warning.iswc)} " " {label("mismatch", warning.reason)}</p> }).collect_view()}
                    <p>{t("their-iswcs-go-on-working")} " " {approvers(&effect.tasks_for)}</p>
                    <Post action="/merge">{fields}<button>{t("confirm-the-merge")}</button></Post>
                </section>
            }
        });
        let cards = works.iter().map(|work| {
            let stays = (visit.form.get("survivor") == work.iswc.to_string()).then(|| badge("good", t("stays")));
            let keep = (list.len() > 1 && stays.is_none()).then(|| view! { <a class="button small" href=format!("/merge?survivor={}", work.iswc)>{t("keep-this-one")}</a> });
            let (details, remove) = (work_facts(work), list_button(visit, work.iswc, &list));
            view! { <Card title=work.original_title.clone()>{details}<div class="actions">{stays}{keep}{remove}</div></Card> }
        });
        let too_few = (list.len() < 2).then(|| view! { <Empty title=t("collect-at-least-two-works") text=t("search-for-the-duplicates-and") /> });
        view! {
            <Head title=t("merge-list") lede=t("compare-the-works-and-choose")>
                <a class="button secondary" href="/search">{t("find-more-works")}</a>
            </Head>
            <div class="stack">{confirmation}<div class="compare">{cards.collect_view()}</div>{too_few}</div>
        }
    })
}

async fn merge(mut visit: Visit) -> Reply {
    let request = request(&visit, visit.form.all("iswc").map(str::to_owned))?;
    let merged = visit.registry.merge(&visit.actor, Mode::Commit, &request).await;
    let Some(done) = visit.check(merged)? else { return compare(visit).await };
    visit.session.remove_value(LIST).await?;
    visit.redirect(&done.iswc.map_or("/".into(), work_path), t("the-works-are-merged")).await
}
