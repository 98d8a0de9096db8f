//! The works of an agency's members that only labels have sent so far.

use domain::api::views::IswcMetadata;
use domain::ids::Iswc;
use itertools::Itertools;

use crate::pages::prelude::*;

async fn load_provisional() -> Result<Paged<IswcMetadata>, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Viewer)?;
    let (works, total) = registry
        .provisional_works(&actor, agency, page_asked_for(PAGE_LENGTH))
        .await?;
    Ok(Paged::of(works, PAGE_LENGTH, Total::Exactly(total)))
}

/// Leads an editor to the submission form, filled in from a provisional work.
pub fn register_button(iswc: Iswc) -> Option<AnyView> {
    let href = link("/submit", [("provisional", iswc.to_string())]);
    let button = view! {
        <a class="button small" href=href>
            {t("provisional-register")}
        </a>
    };
    visitor()
        .agency_as(UserRole::Editor)
        .is_ok()
        .then(|| button.into_any())
}

fn work_row(work: IswcMetadata) -> Row {
    let mut creators = work.interested_parties.iter().map(|creator| &creator.name);
    cells![
        anchor(work_path(work.iswc), work.original_title.clone()),
        creators.join(" · "),
        code(work.iswc.dotted()),
        time(work.created_date),
        register_button(work.iswc),
    ]
}

#[component]
pub fn ProvisionalWorksPage() -> impl IntoView {
    let works = page_resource(load_provisional);
    let headings = vec![
        t("title"),
        t("creators"),
        t("iswc"),
        t("time"),
        t("actions"),
    ];
    view! {
        <Loaded resource=works let:works>
            <PageHead title=t("provisional-works") lede=t("provisional-works-intro") />
            <Table
                caption=t("provisional-works")
                headings
                rows=works.items.into_iter().map(work_row).collect()
                empty=t("provisional-works-empty")
            />
            <Pager has_more=works.has_more total=works.total />
        </Loaded>
    }
}
