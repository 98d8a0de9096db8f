//! An agency's own works, and its requests from every channel.

use super::prelude::*;

pub fn routes() -> Router {
    Router::new().route("/our-works", get(works)).route("/our-submissions", get(submissions))
}

async fn works(visit: Visit) -> Reply {
    let mut held = visit
        .registry
        .holdings(&visit.actor, visit.agency(UserRole::Viewer)?, visit.form.get("text"), visit.paging(PAGE_LENGTH))
        .await?;
    visit.page(t("our-works"), |_| {
        let pages = pager(&mut held, PAGE_LENGTH);
        let rows = held.into_iter().map(|one| {
            let standing = if one.eligible { badge("good", t("eligible")) } else { badge("", t("not-eligible")) };
            cells![code(one.workcode), anchor(work_path(one.iswc), one.title), code(one.iswc.dotted()), standing, time(one.modified_at)]
        });
        let headings = vec![t("work-code"), t("title"), t("iswc"), t("status"), t("last-changed")];
        view! {
            <Head title=t("our-works") />
            <Filters action="/our-works"><Field name="text" kind="search" label=t("title-work-code-or-iswc") /></Filters>
            <Table caption=t("our-works") headings rows=rows.collect() empty=t("none-of-your-works-fits") />
            {pages}
        }
    })
}

async fn submissions(visit: Visit) -> Reply {
    let (agency, form) = (visit.agency(UserRole::Viewer)?, &visit.form);
    let mut requests = visit
        .registry
        .past_requests(&visit.actor, agency, form.get("text"), form.has("rejected"), visit.paging(PAGE_LENGTH))
        .await?;
    visit.page(t("our-submissions"), |_| {
        let pages = pager(&mut requests, PAGE_LENGTH);
        let rows = requests.into_iter().map(|request| {
            let result = match request.result {
                Ok((kind, iswc)) => (badge("good", label("change", kind)), " ", iswc_link(iswc)).into_any(),
                Err(rejection) => (badge("bad", label("status", "Rejected")), " ", explain(&rejection)).into_any(),
            };
            cells![time(request.at), code(request.workcode), request.title, result, format!("{} · {}", label("channel", request.channel), request.actor)]
        });
        view! {
            <Head title=t("our-submissions") lede=t("everything-sent-in-your-agencys") />
            <Filters action="/our-submissions">
                <Field name="text" kind="search" label=t("title-or-work-code") />
                <Check name="rejected" label=t("only-rejected") />
            </Filters>
            <Table caption=t("our-submissions") headings=vec![t("time"), t("work-code"), t("title"), t("result"), t("sent-by")] rows=rows.collect() />
            {pages}
        }
    })
}
