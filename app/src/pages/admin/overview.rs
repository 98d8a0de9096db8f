//! The registry's vital signs, the rejections that need an admin, and the jobs' runs.

use registry::accounts::subscriptions::SubscriptionStatus;
use registry::upkeep::Vitals;
use registry::upkeep::jobs::JobRun;
use registry::workflows::StuckWorkflow;

use crate::pages::prelude::*;

#[server(protocol = HtmlForm, prefix = "", endpoint = "admin/workflows/settle")]
async fn settle_workflow(id: i64) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    registry.settle_workflow(&actor, id).await?;
    Ok(Next::done("/admin", t("saved")))
}

#[derive(Clone)]
struct Overview {
    vitals: Vitals,
    key_requests: usize,
    stuck: Vec<StuckWorkflow>,
    runs: Paged<JobRun>,
}

async fn load_overview() -> Result<Overview, Failure> {
    let Caller { registry, actor } = caller();
    let requests = registry.subscriptions(&actor).await?;
    let waiting = requests
        .iter()
        .filter(|request| request.status == SubscriptionStatus::Requested);
    Ok(Overview {
        key_requests: waiting.count(),
        vitals: registry.vitals(&actor).await?,
        stuck: registry.stuck_workflows(&actor).await?,
        runs: Paged::load(PAGE_LENGTH, |page| registry.job_runs(&actor, page)).await?,
    })
}

#[component]
pub fn OverviewPage() -> impl IntoView {
    let overview = page_resource(load_overview);
    view! {
        <Loaded resource=overview let:overview>
            <PageHead title=t("overview") />
            <div class="stack">
                <div class="grid">
                    <Stat
                        href="/admin/settings?group=operation"
                        number=overview.vitals.codes_left
                        text=t("iswcs-left-in-the-block")
                    />
                    <Stat
                        href="/reports/service-levels"
                        number=overview.vitals.files_waiting
                        text=t("files-waiting")
                    />
                    <Stat
                        href="/admin/subscriptions"
                        number=overview.key_requests as i64
                        text=t("key-requests-waiting")
                    />
                    <Stat
                        href="/admin/outbox"
                        number=overview.vitals.mail_waiting
                        text=t("messages-not-yet-sent")
                    />
                </div>
                <StuckWorkflows workflows=overview.stuck />
                <JobRuns runs=overview.runs.items />
            </div>
            <Pager has_more=overview.runs.has_more total=overview.runs.total />
        </Loaded>
    }
}

#[component]
fn StuckWorkflows(workflows: Vec<StuckWorkflow>) -> impl IntoView {
    let row = |workflow: StuckWorkflow| {
        cells![
            time(workflow.created_at),
            iswc_link(workflow.iswc),
            label("workflow", workflow.kind),
            agency_name(workflow.agency),
            translated(&workflow.obstacle),
            view! { <PostButton action=SettleWorkflow::url() name="id" value=workflow.id.to_string() class="secondary small" text=t("mark-as-dealt-with") /> },
        ]
    };
    let headings = vec![
        t("time"),
        t("work"),
        t("type"),
        t("changed-by"),
        t("reason"),
        t("actions"),
    ];
    let rows = workflows.into_iter().map(row).collect();
    view! {
        <Table
            caption=t("stuck-rejections-heading")
            headings
            rows
            empty=t("stuck-rejections-empty")
        />
    }
}

#[component]
fn JobRuns(runs: Vec<JobRun>) -> impl IntoView {
    let row = |run: JobRun| {
        let state = if run.succeeded {
            badge(Tone::Good, t("done"))
        } else {
            badge(Tone::Bad, t("failed"))
        };
        let seconds = (run.finished_at - run.started_at).as_seconds_f64();
        cells![
            time(run.started_at),
            label("job", run.job),
            state,
            translated(&run.summary),
            format!("{seconds:.1}")
        ]
    };
    let headings = vec![t("time"), t("job"), t("status"), t("result"), t("seconds")];
    view! {
        <Table
            caption=t("job-runs")
            headings
            rows=runs.into_iter().map(row).collect()
            numbers=vec![4]
        />
    }
}
