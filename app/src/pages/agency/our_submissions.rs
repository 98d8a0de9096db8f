//! An agency's requests from every channel.

use registry::reports::activity::PastRequest;

use crate::pages::prelude::*;

#[derive(Deserialize)]
struct ListQuery {
    text: String,
    rejected: bool,
}

async fn load_requests() -> Result<Paged<PastRequest>, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Viewer)?;
    let ListQuery { text, rejected } = query()?;
    Ok(Paged::load(PAGE_LENGTH, |page| {
        registry.past_requests(&actor, agency, &text, rejected, page)
    })
    .await?)
}

fn request_row(request: PastRequest) -> Row {
    let result = match request.result {
        Ok((kind, iswc)) => (
            badge(Tone::Good, label("change", kind)),
            " ",
            iswc_link(iswc),
        )
            .into_any(),
        Err(rejection) => (
            badge(Tone::Bad, label("status", "Rejected")),
            " ",
            explain(&rejection),
        )
            .into_any(),
    };
    let sender = format!("{} · {}", label("channel", request.channel), request.actor);
    cells![
        time(request.at),
        code(request.workcode),
        request.title,
        result,
        sender
    ]
}

#[component]
pub fn OurSubmissionsPage() -> impl IntoView {
    let requests = page_resource(load_requests);
    let headings = vec![
        t("time"),
        t("work-code"),
        t("title"),
        t("result"),
        t("sent-by"),
    ];
    view! {
        <Loaded resource=requests let:requests>
            <PageHead title=t("our-submissions") lede=t("our-submissions-intro") />
            <Filters action="/our-submissions">
                <Field name="text" kind="search" label=t("title-or-work-code") />
                <Checkbox name="rejected" label=t("only-rejected") />
            </Filters>
            <Table
                caption=t("our-submissions")
                headings
                rows=requests.items.into_iter().map(request_row).collect()
            />
            <Pager has_more=requests.has_more total=requests.total />
        </Loaded>
    }
}
