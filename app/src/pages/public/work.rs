//! A work's page. The public sees its titles, creators and codes; agencies and admins see
//! everything.

use registry::search::{PublicCreator, PublicWork, Search};

use crate::pages::agency::FullWorkPage;
use crate::pages::prelude::*;

async fn load_work(iswc: String) -> Result<PublicWork, Failure> {
    let Caller { registry, actor } = caller();
    let found = api::search_works(Search::Iswc(iswc), Page::first(1)).await?;
    registry
        .public_works(&actor, &found)
        .await?
        .pop()
        .ok_or(Failure::NotFound)
}

#[component]
pub fn WorkPage() -> impl IntoView {
    let iswc = path_parameter("iswc");
    if caller().actor.see_everything().is_ok() {
        return view! { <FullWorkPage iswc /> }.into_any();
    }
    let work = page_resource(move || load_work(iswc.clone()));
    view! {
        <Loaded resource=work let:work>
            <PublicDetails work />
        </Loaded>
    }
    .into_any()
}

fn creator_row(creator: PublicCreator) -> Row {
    let their_works = link("/search", [("creator", creator.name_number.to_string())]);
    cells![
        anchor(their_works, creator.name),
        label("credit", creator.role),
        code(creator.name_number),
        creator.affiliation
    ]
}

#[component]
fn PublicDetails(work: PublicWork) -> impl IntoView {
    let headings = vec![t("name"), t("role"), t("ipi-name-number"), t("agency")];
    let rows = work.creators.into_iter().map(creator_row).collect();
    view! {
        <WorkHead title=work.original_title iswc=work.iswc merged_into=work.merged_into />
        <div class="columns">
            <Table caption=t("creators") headings rows />
            <Card title=t("details")>
                <dl class="facts">
                    <Fact
                        term=t("other-titles")
                        values=each(work.other_titles.iter().map(other_title))
                    />
                    <Fact term=t("performers") values=each(work.performers.iter().map(performer)) />
                    <Fact
                        term=t("work-codes")
                        values=each(
                            work.work_codes.iter().map(|(agency, code)| work_code(*agency, code)),
                        )
                    />
                    <Fact
                        term=t("archived-iswc")
                        values=each(work.archived_iswcs.iter().map(|iswc| code(iswc.dotted())))
                    />
                    <Fact
                        term=t("merged-works")
                        values=each(work.merged_from.into_iter().map(iswc_link))
                    />
                </dl>
            </Card>
        </div>
    }
}
