//! Reports that are too long to wait for: asking for one, and collecting it.

use chrono::NaiveDate;
use domain::ids::AgencyCode;
use registry::reports::prepared::{PreparedReport, ReportFormat, ReportRequest, ReportState};
use registry::reports::{Report, Scope};

use crate::context::language;
use crate::pages::prelude::*;

#[server(protocol = HtmlForm, prefix = "", endpoint = "reports")]
async fn prepare_report(
    report: Report,
    agency: Option<AgencyCode>,
    from: NaiveDate,
    to: NaiveDate,
    format: ReportFormat,
) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    let request = ReportRequest {
        report,
        scope: Scope { agency, from, to },
        format,
        language: language::current().code().into(),
    };
    registry.queue_report(&actor, &request).await?;
    Ok(Next::done("/reports", t("report-queued")))
}

#[component]
pub fn PrepareButtons(report: Report, scope: Scope) -> impl IntoView {
    let button = |format: &ReportFormat| {
        let text = t_with(
            "report-prepare",
            &[("format", &format.code().to_uppercase())],
        );
        view! {
            <button class="secondary" name="format" value=format.code()>
                {text}
            </button>
        }
    };
    let agency = scope
        .agency
        .map(|agency| agency.to_string())
        .unwrap_or_default();
    view! {
        <PostForm action=PrepareReport::url() class="actions">
            <Hidden name="report" value=report />
            <Hidden name="agency" value=agency />
            <Hidden name="from" value=scope.from />
            <Hidden name="to" value=scope.to />
            {ReportFormat::ALL.iter().map(button).collect_view()}
        </PostForm>
    }
}

fn report_row(prepared: PreparedReport) -> Row {
    let ReportRequest { report, scope, .. } = prepared.request;
    let state = match prepared.state {
        ReportState::Waiting => (
            badge(Tone::Info, t("report-being-prepared")),
            " ",
            anchor("/reports".into(), t("refresh")),
        )
            .into_any(),
        ReportState::Ready => anchor(
            format!("/prepared-reports/{}", prepared.id),
            prepared.request.file_name(),
        ),
        ReportState::Failed => badge(Tone::Bad, t("report-failed")),
    };
    cells![
        time(prepared.created_at),
        label("report", report),
        scope.agency.map_or_else(|| t("all"), agency_name),
        grouped(prepared.rows_written),
        state,
    ]
}

#[component]
pub fn PreparedReports(reports: Vec<PreparedReport>) -> impl IntoView {
    let headings = vec![
        t("time"),
        t("report-name"),
        t("agency"),
        t("report-rows"),
        t("status"),
    ];
    let rows: Vec<Row> = reports.into_iter().map(report_row).collect();
    (!rows.is_empty())
        .then(|| view! { <Table caption=t("reports-prepared") headings numbers=vec![3] rows /> })
}
