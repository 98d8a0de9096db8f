//! What the registry has been doing: its overview, audit log and outbox.

use registry::db::audit::{AuditEntry, Topic};

use super::super::prelude::*;

pub fn routes() -> Router {
    Router::new()
        .route("/admin", get(overview))
        .route("/admin/workflows/settle", post(settle))
        .route("/admin/audit", get(audit))
        .route("/admin/outbox", get(outbox))
}

async fn overview(visit: Visit) -> Reply {
    let (registry, actor) = (&visit.registry, &visit.actor);
    let (vitals, stuck) = (registry.vitals(actor).await?, registry.stuck_workflows(actor).await?);
    let mut runs = registry.job_runs(actor, visit.paging(PAGE_LENGTH)).await?;
    visit.page(t("overview"), |visit| {
        let pages = pager(&mut runs, PAGE_LENGTH);
        let stuck = stuck.into_iter().map(|one| {
            let settle = action_button("/admin/workflows/settle", ("id", one.id), "secondary small", t("mark-as-dealt-with"));
            cells![time(one.created_at), iswc_link(one.iswc), label("workflow", one.kind), visit.agency_name(one.agency), one.obstacle, settle]
        });
        let runs = runs.into_iter().map(|run| {
            let state = if run.succeeded { badge("good", t("done")) } else { badge("bad", t("failed")) };
            cells![time(run.started_at), run.job, state, run.summary, format!("{:.1}", (run.finished_at - run.started_at).as_seconds_f64())]
        });
        view! {
            <Head title=t("overview") />
            <div class="stack">
                <div class="grid">
                    {stat("/admin/settings?group=operation", vitals.codes_left, t("iswcs-left-in-the-block"))}
                    {stat("/reports/service-levels", vitals.files_waiting, t("files-waiting"))}
                    {stat("/admin/outbox", vitals.mail_waiting, t("messages-not-yet-sent"))}
                </div>
                <Table caption=t("rejections-that-could-not-be") rows=stuck.collect() empty=t("every-rejected-change-has-been")
                    headings=vec![t("time"), t("work"), t("type"), t("changed-by"), t("reason"), t("actions")] />
                <Table caption=t("job-runs") rows=runs.collect() numbers=vec![4]
                    headings=vec![t("time"), t("job"), t("status"), t("result"), t("seconds")] />
            </div>
            {pages}
        }
    })
}

async fn settle(visit: Visit) -> Reply {
    let settled = visit.registry.settle_workflow(&visit.actor, visit.form.required("id")?).await;
    visit.conclude(settled, "/admin", t("saved"), overview).await
}

pub fn audit_table(caption: String, entries: Vec<AuditEntry>) -> AnyView {
    let rows = entries.into_iter().map(|entry| cells![time(entry.at), entry.actor, entry.event]).collect();
    view! { <Table caption headings=vec![t("time"), t("who"), t("what")] rows /> }.into_any()
}

async fn audit(visit: Visit) -> Reply {
    let mut entries =
        visit.registry.audit_log(&visit.actor, visit.form.optional("topic")?, visit.paging(PAGE_LENGTH)).await?;
    visit.page(t("audit-log"), |_| {
        let pages = pager(&mut entries, PAGE_LENGTH);
        view! {
            <Head title=t("audit-log") />
            <Filters action="/admin/audit"><Field name="topic" label=t("type") options=or_blank(t("all"), options("topic", Topic::ALL)) /></Filters>
            {audit_table(t("audit-log"), entries)} {pages}
        }
    })
}

async fn outbox(visit: Visit) -> Reply {
    let mut messages = visit.registry.outbox(&visit.actor, visit.paging(PAGE_LENGTH)).await?;
    visit.page(t("outbox"), |visit| {
        let pages = pager(&mut messages, PAGE_LENGTH);
        let rows = messages.into_iter().map(|message| {
            let state = match (message.sent_at, message.last_error) {
                (Some(_), _) => badge("good", t("sent")),
                (None, Some(error)) => (badge("bad", t("failed")), " ", error).into_any(),
                (None, None) => badge("info", t("waiting")),
            };
            // A text may hold a password link, which an admin needs only when nothing will mail it.
            let body = (!visit.portal.sends_mail).then_some(message.body);
            let text = view! { <strong>{message.subject}</strong><p class="letter">{body}</p> };
            cells![time(message.created_at), message.recipient, text, state]
        });
        view! {
            <Head title=t("outbox") lede=t("without-a-mail-server-messages") />
            <Table caption=t("outbox") headings=vec![t("time"), t("recipient"), t("message"), t("status")] rows=rows.collect() />
            {pages}
        }
    })
}
