//! Reports, as pages. Their downloads are in `server/downloads.rs`.

use chrono::{Datelike, NaiveDate, TimeDelta, Utc};
use domain::ids::{AgencyCode, Iswc};
use domain::rejection::ErrorCode;
use itertools::Itertools;
use registry::reports::{Column, Report, Scope};

use super::prepared_reports::{PrepareButtons, PreparedReports};

use crate::components::chart::{BarChart, Series};
use crate::context::language::{self, Language};
use crate::context::stored_text::translated_into;
use crate::pages::prelude::*;

const ROWS_ON_A_PAGE: usize = 200;
const DEFAULT_DAYS: i64 = 30;

#[component]
pub fn ReportsPage() -> impl IntoView {
    let prepared = page_resource(async || {
        let Caller { registry, actor } = caller();
        Ok(registry.prepared_reports(&actor).await?)
    });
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
        <Loaded resource=prepared let:reports>
            <PageHead title=t("reports") />
            <div class="stack">
                <PreparedReports reports />
                <div class="grid">{Report::ALL.iter().map(card).collect_view()}</div>
            </div>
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

pub fn report_headings(report: Report, language: &Language) -> Vec<String> {
    let heading = |column: Column| language.translation(&format!("column-{}", column.name), &[]);
    report
        .columns()
        .into_iter()
        .map(|column| heading(column).unwrap_or_default())
        .collect()
}

/// A row with its English in the reader's language, and the portal's words for a numbered error.
pub fn in_plain_words(report: Report, language: &Language, mut row: Vec<String>) -> Vec<String> {
    let columns = report.columns();
    let position_of = |name| columns.iter().position(|column| column.name == name);
    if let Some(measure) = position_of("measure") {
        row[measure] = translated_into(language, &row[measure]);
    }
    if let Some((code, message)) = position_of("code").zip(position_of("message")) {
        let numbered = ErrorCode::try_from(row[code].clone())
            .ok()
            .filter(|code| *code != ErrorCode::Generic);
        let explained = numbered.and_then(|code| {
            let detail = row[message].strip_prefix(code.message())?;
            Some(language.translation(&format!("error-{}", code.number()), &[])? + detail)
        });
        row[message] = explained.unwrap_or_else(|| translated_into(language, &row[message]));
    }
    row
}

#[derive(Clone)]
struct Figures {
    report: Report,
    scope: Scope,
    /// One more than is shown, if there are more.
    rows: Vec<Vec<String>>,
    took_too_long: bool,
    form: FormState,
}

async fn load_figures(name: String) -> Result<Figures, Failure> {
    let Caller { registry, actor } = caller();
    let report = name.parse().map_err(|_| Failure::NotFound)?;
    let mut figures = Figures {
        report,
        scope: report_scope()?,
        rows: Vec::new(),
        took_too_long: false,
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
                match row {
                    Err(error) if error.is_timeout() => figures.took_too_long = true,
                    row => figures
                        .rows
                        .push(in_plain_words(report, language::current(), row?)),
                }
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
    let content = |figures: Figures| {
        let Figures {
            report,
            scope,
            rows,
            took_too_long,
            form,
        } = figures;
        let is_long = took_too_long || rows.len() > ROWS_ON_A_PAGE;
        let body = move || match took_too_long {
            true => view! { <p class="notice">{t("report-too-slow")}</p> }.into_any(),
            false => view! { <ReportBody report scope rows /> }.into_any(),
        };
        view! {
            <WithFormState state=form>
                <ReportHead report scope is_long />
                {body()}
            </WithFormState>
        }
    };
    view! { <Loaded resource=figures children=content /> }
}

#[component]
fn ReportHead(report: Report, scope: Scope, is_long: bool) -> impl IntoView {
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
            {match is_long {
                true => view! { <PrepareButtons report scope /> }.into_any(),
                false => (download("csv"), download("xlsx")).into_any(),
            }}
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

/// For a report that has a trend or a ranking: for each value of its first column, the totals of
/// others.
fn chart(report: Report, rows: &[Vec<String>]) -> Option<AnyView> {
    let counted: &[&str] = match report {
        _ if rows.is_empty() => return None,
        Report::Allocations => &["allocated", "previous-period", "year-before"],
        Report::PublisherAllocations => &["allocated"],
        Report::BusinessRejections => &["rejected"],
        _ => return None,
    };
    let groups = rows.chunk_by(|one, other| one[0] == other[0]);
    let labels = groups.clone().map(|rows| rows[0][0].clone()).collect();
    let columns = report
        .columns()
        .into_iter()
        .enumerate()
        .filter(|(_, column)| counted.contains(&column.name));
    let series = columns.map(|(position, column)| {
        let total = |rows: &[Vec<String>]| {
            rows.iter()
                .flat_map(|row| row[position].parse::<f64>())
                .sum()
        };
        Series {
            name: label("column", column.name),
            values: groups.clone().map(total).collect(),
        }
    });
    let series = series.collect();
    Some(
        view! {
            <div class="card">
                <BarChart title=label("report", report) labels series />
            </div>
        }
        .into_any(),
    )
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
    let chart = chart(report, &rows);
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
                headings=report_headings(report, language::current())
                numbers
                rows
                empty=t("report-empty")
            />
        </div>
    }
}
