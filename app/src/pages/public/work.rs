//! A work's page. The public sees its titles, creators and codes; agencies and admins see
//! everything.

use domain::ids::Iswc;
use registry::search::{PublicCreator, PublicWork};

use crate::components::failure::answer_gone;
use crate::components::work_description::WorkDescription;
use crate::pages::agency::FullWorkPage;
use crate::pages::prelude::*;

#[derive(Clone)]
enum Known {
    Live(Box<PublicWork>),
    Retired(Iswc),
}

async fn load_work(text: String) -> Result<Known, Failure> {
    let Caller { registry, actor } = caller();
    let iswc = rules().iswc("iswc", &text)?;
    if let Some(work) = registry.public_works(&actor, &[iswc]).await?.pop() {
        return Ok(Known::Live(Box::new(work)));
    }
    let retired = registry.retired_among(&actor, &[iswc]).await?.pop();
    retired.map(Known::Retired).ok_or(Failure::NotFound)
}

#[component]
pub fn WorkPage() -> impl IntoView {
    let iswc = path_parameter("iswc");
    if caller().actor.see_everything().is_ok() {
        return view! { <FullWorkPage iswc /> }.into_any();
    }
    let work = page_resource(move || load_work(iswc.clone()));
    let content = |known| match known {
        Known::Live(work) => view! { <PublicDetails work=*work /> }.into_any(),
        Known::Retired(iswc) => {
            answer_gone();
            view! { <PageHead eyebrow=t("retired") title=iswc.dotted() lede=t("work-retired-notice") /> }.into_any()
        }
    };
    view! { <Loaded resource=work children=content /> }.into_any()
}

fn creator_row(creator: PublicCreator) -> Row {
    cells![
        anchor(creator_path(creator.name_number), creator.name),
        label("credit", creator.role),
        code(creator.name_number),
        creator.affiliation
    ]
}

#[component]
fn PublicDetails(work: PublicWork) -> impl IntoView {
    let headings = vec![t("name"), t("role"), t("ipi-name-number"), t("agency")];
    let description = view! { <WorkDescription work=work.clone() /> };
    let rows = work.creators.into_iter().map(creator_row).collect();
    view! {
        {description}
        <WorkHead
            title=work.original_title
            iswc=work.iswc
            merged_into=work.merged_into
            is_provisional=work.is_provisional
        />
        <div class="columns">
            <Table caption=t("creators") headings rows />
            <Card title=t("details")>
                <dl class="facts">
                    <Fact
                        term=t("other-titles")
                        values=each(work.other_titles.iter().map(other_title))
                    />
                    <Fact term=t("performers") values=each(work.performers.iter().map(performer)) />
                    <Fact term=t("recordings") values=each(work.isrcs.iter().map(code)) />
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
