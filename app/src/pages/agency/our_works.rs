//! An agency's own works.

use futures::{Stream, StreamExt, TryStreamExt, stream};
use registry::reports::holdings::{Holding, HoldingFilter, HoldingOrder};

use crate::pages::prelude::*;

const EXPORTED_AT_A_TIME: u32 = 5000;

#[derive(Deserialize)]
struct ListQuery {
    text: String,
    eligible: String,
    order: Option<HoldingOrder>,
}

fn asked_for() -> Result<(HoldingFilter, HoldingOrder), Failure> {
    let ListQuery {
        text,
        eligible,
        order,
    } = query()?;
    let agency = visitor().agency_as(UserRole::Viewer)?;
    let filter = HoldingFilter {
        agency,
        text,
        eligible: eligible.parse().ok(),
        after: None,
    };
    Ok((filter, order.unwrap_or_default()))
}

async fn load_works() -> Result<Paged<Holding>, Failure> {
    let Caller { registry, actor } = caller();
    let (filter, order) = asked_for()?;
    let items = registry
        .holdings(&actor, &filter, order, page_asked_for(PAGE_LENGTH))
        .await?;
    Ok(Paged::of(
        items,
        PAGE_LENGTH,
        Total::Exactly(registry.count_holdings(&actor, &filter).await? as usize),
    ))
}

fn headings() -> Vec<String> {
    vec![
        t("work-code"),
        t("title"),
        t("iswc"),
        t("status"),
        t("last-changed"),
    ]
}

/// All that the address's filter keeps, in the order of their work codes, under their headings.
pub fn our_works_as_text()
-> Result<impl Stream<Item = registry::Result<Vec<String>>> + use<>, Failure> {
    let (filter, _) = asked_for()?;
    let pages = stream::try_unfold((caller(), filter), async |(caller, mut filter)| {
        let page = Page::first(EXPORTED_AT_A_TIME);
        let works = caller
            .registry
            .holdings(&caller.actor, &filter, HoldingOrder::WorkCode, page)
            .await?;
        filter.after = works.last().map(|last| last.workcode.clone());
        let has_any = filter.after.is_some();
        let works = stream::iter(works).map(Ok::<_, registry::Error>);
        Ok::<_, registry::Error>(has_any.then_some((works, (caller, filter))))
    });
    let eligible = t("eligible");
    let not_eligible = t("not-eligible");
    let rows = pages.try_flatten().map_ok(move |work: Holding| {
        let status = if work.eligible {
            &eligible
        } else {
            &not_eligible
        };
        let changed = work.modified_at.format("%Y-%m-%d %H:%M:%S").to_string();
        vec![
            work.workcode,
            work.title,
            work.iswc.to_string(),
            status.clone(),
            changed,
        ]
    });
    Ok(stream::iter([Ok(headings())]).chain(rows))
}

fn work_row(work: Holding) -> Row {
    cells![
        code(work.workcode),
        anchor(work_path(work.iswc), work.title),
        code(work.iswc.dotted()),
        eligibility_badge(work.eligible),
        time(work.modified_at),
    ]
}

#[component]
pub fn OurWorksPage() -> impl IntoView {
    let works = page_resource(load_works);
    let download = form_state().values.link("/our-works/download", "page", "");
    let statuses = vec![
        ("true".into(), t("eligible")),
        ("false".into(), t("not-eligible")),
    ];
    view! {
        <Loaded resource=works let:works>
            <PageHead title=t("our-works")>
                <a class="button secondary" href=download>
                    {t("download-csv")}
                </a>
            </PageHead>
            <Filters action="/our-works">
                <Field name="text" kind="search" label=t("our-works-search-label") />
                <Field name="eligible" label=t("status") options=or_blank(t("all"), statuses) />
                <Field
                    name="order"
                    label=t("sort-by")
                    options=options("order", HoldingOrder::ALL)
                />
            </Filters>
            <Table
                caption=t("our-works")
                headings=headings()
                rows=works.items.into_iter().map(work_row).collect()
                empty=t("our-works-empty")
            />
            <Pager has_more=works.has_more total=works.total />
        </Loaded>
    }
}
