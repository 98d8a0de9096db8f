//! Reports, as pages. Their downloads are in `server/downloads.rs`.

use chrono::{Datelike, NaiveDate, TimeDelta, Utc};
use domain::ids::{AgencyCode, Iswc};
use itertools::Itertools;
use registry::reports::{Report, Scope};

use crate::components::chart::BarChart;
use crate::pages::prelude::*;

const ROWS_ON_A_PAGE: usize = 200;
const DEFAULT_DAYS: i64 = 30;

#[component]
pub fn ReportsPage() -> impl IntoView {
    let reports =
        page_resource(async || Ok(caller().actor.see_everything().map(|()| Report::ALL)?));
    let card = |report: &Report| {
        view! {
            <LinkCard
                href=format!("/reports/{report}")
                title=label("report", report)
                text=label("about", report)
            />
        }
    };
    view! {
        <Loaded resource=reports let:reports>
            <PageHead title=t("reports") />
            <div class="grid">{reports.iter().map(card).collect_view()}</div>
        </Loaded>
    }
}

#[derive(Deserialize)]
struct ReportQuery {
    agency: Option<AgencyCode>,
    from: Option<NaiveDate>,
    to: Option<NaiveDate>,
}

/// The last thirty days of the visitor's own agency, unless the query says otherwise.
pub fn report_scope() -> Result<Scope, Failure> {
    let ReportQuery { agency, from, to } = query()?;
    let is_storable = |day: &NaiveDate| (1900..=9999).contains(&day.year());
    let to = to.filter(is_storable).unwrap_or(Utc::now().date_naive());
    let from = from
        .filter(is_storable)
        .unwrap_or(to - TimeDelta::days(DEFAULT_DAYS - 1));
    Ok(Scope {
        agency: agency.or(visitor().own_agency()),
        from,
        to,
    })
}

pub fn report_headings(report: Report) -> Vec<String> {
    report
        .columns()
        .iter()
        .map(|column| label("column", column.name))
        .collect()
}

#[derive(Clone)]
struct Figures {
    report: Report,
    scope: Scope,
    /// One more than is shown, if there are more.
    rows: Vec<Vec<String>>,
    form: FormState,
}

async fn load_figures(name: String) -> Result<Figures, Failure> {
    let Caller { registry, actor } = caller();
    let report = name.parse().map_err(|_| Failure::NotFound)?;
    let mut figures = Figures {
        report,
        scope: report_scope()?,
        rows: Vec::new(),
        form: form_state(),
    };
    match registry
        .report(
            &actor,
            report,
            figures.scope,
            Some(ROWS_ON_A_PAGE as i64 + 1),
        )
        .await
    {
        Ok(mut rows) => {
            while let Some(row) = rows.recv().await {
                figures.rows.push(row?);
            }
        }
        Err(error) => figures.form = figures.form.refused(error.into())?,
    }
    Ok(figures)
}

#[component]
pub fn ReportPage() -> impl IntoView {
    let name = path_parameter("report");
    let figures = page_resource(move || load_figures(name.clone()));
    view! {
        <Loaded resource=figures let:figures>
            <WithFormState state=figures.form>
                <ReportHead report=figures.report scope=figures.scope />
                <ReportBody report=figures.report scope=figures.scope rows=figures.rows />
            </WithFormState>
        </Loaded>
    }
}

#[component]
fn ReportHead(report: Report, scope: Scope) -> impl IntoView {
    let download = |format: &str| {
        let href = form_state().values.link(&address().path, "format", format);
        view! {
            <a class="button secondary" href=href>
                {format.to_uppercase()}
            </a>
        }
    };
    view! {
        <PageHead eyebrow=t("reports") title=label("report", report) lede=label("about", report)>
            {download("csv")}
            {download("xlsx")}
        </PageHead>
        <Filters action=address()
            .path>
            {visitor()
                .is_admin()
                .then(|| {
                    view! {
                        <Field
                            name="agency"
                            label=t("agency")
                            options=or_blank(t("all"), agency_options())
                        />
                    }
                })} <Field name="from" kind="date" label=t("from") initial=scope.from.to_string() />
            <Field name="to" kind="date" label=t("to") initial=scope.to.to_string() />
        </Filters>
    }
}

/// The bars of a report that has a trend or a ranking: for each value of its first column, the
/// total of another.
fn bars(report: Report, rows: &[Vec<String>]) -> Option<Vec<(String, f64)>> {
    let counted = match report {
        Report::Allocations | Report::PublisherAllocations => "allocated",
        Report::BusinessRejections => "rejected",
        _ => return None,
    };
    let column = report
        .columns()
        .iter()
        .position(|column| column.name == counted)?;
    let bar = |rows: &[Vec<String>]| {
        let total = rows
            .iter()
            .filter_map(|row| row[column].parse::<f64>().ok())
            .sum();
        (rows[0][0].clone(), total)
    };
    (!rows.is_empty()).then(|| {
        rows.chunk_by(|one, other| one[0] == other[0])
            .map(bar)
            .collect()
    })
}

fn cell(text: String) -> AnyView {
    if text.parse::<NaiveDate>().is_ok() {
        return code(text);
    }
    text.parse::<Iswc>()
        .map_or_else(|_| text.clone().into_any(), iswc_link)
}

#[component]
fn ReportBody(report: Report, scope: Scope, mut rows: Vec<Vec<String>>) -> impl IntoView {
    let is_cut = rows.len() > ROWS_ON_A_PAGE;
    rows.truncate(ROWS_ON_A_PAGE);
    let chart = bars(report, &rows).map(|bars| {
        view! {
            <div class="card">
                <BarChart title=label("report", report) bars />
            </div>
        }
    });
    let numbers = report
        .columns()
        .iter()
        .positions(|column| column.is_number)
        .collect();
    let rows = rows
        .into_iter()
        .map(|row| row.into_iter().map(cell).collect())
        .collect();
    view! {
        <div class="stack">
            {chart}
            {is_cut
                .then(|| {
                    view! {
                        <p class="notice">
                            {t_with("report-truncated", &[("count", &ROWS_ON_A_PAGE)])}
                        </p>
                    }
                })}
            <Table
                caption=format!("{} – {}", scope.from, scope.to)
                headings=report_headings(report)
                numbers
                rows
                empty=t("report-empty")
            />
        </div>
    }
}
