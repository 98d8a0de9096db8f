//! Reports, as a page, as CSV and as XLSX.

use chrono::{Datelike, NaiveDate, TimeDelta, Utc};
use registry::reports::{Report, Scope};

use super::prelude::*;
use crate::portal::components::chart::bar_chart;
use crate::portal::export;

const ROWS_ON_A_PAGE: i64 = 200;

pub fn routes() -> Router {
    Router::new().route("/reports", get(index)).route("/reports/{report}", get(report))
}

async fn index(visit: Visit) -> Reply {
    visit.actor.see_everything()?;
    visit.page(t("reports"), |_| {
        let card = |report: &Report| {
            view! { <section class="card"><h2>{anchor(format!("/reports/{report}"), label("report", report))}</h2><p>{label("about", report)}</p></section> }
        };
        view! { <Head title=t("reports") /> <div class="grid">{Report::ALL.iter().map(card).collect_view()}</div> }
    })
}

/// The last thirty days of the visitor's own agency, unless the query says otherwise.
fn scope(visit: &Visit) -> registry::Result<Scope> {
    let day = |name| {
        Ok::<_, Error>(visit.form.optional::<NaiveDate>(name)?.filter(|day| (1900..=9999).contains(&day.year())))
    };
    let to = day("to")?.unwrap_or(Utc::now().date_naive());
    Ok(Scope {
        agency: visit.form.optional("agency")?.or(visit.own_agency()),
        from: day("from")?.unwrap_or(to - TimeDelta::days(29)),
        to,
    })
}

/// The bars of a report that has a trend or a ranking: each label's total in one column.
fn bars(report: Report, rows: &[Vec<String>]) -> Option<Vec<(String, f64)>> {
    let column = match report {
        Report::Allocations => 1,
        Report::BusinessRejections => 2,
        Report::PublisherAllocations => 3,
        _ => return None,
    };
    let total = |rows: &[Vec<String>]| rows.iter().filter_map(|row| row[column].parse::<f64>().ok()).sum();
    (!rows.is_empty())
        .then(|| rows.chunk_by(|one, other| one[0] == other[0]).map(|rows| (rows[0][0].clone(), total(rows))).collect())
}

async fn report(mut visit: Visit, Path(name): Path<String>) -> Reply {
    let (report, scope) = (name.parse::<Report>().map_err(|_| PageError::NotFound)?, scope(&visit)?);
    let columns = report.columns();
    let headings: Vec<String> = columns.iter().map(|column| label("column", column.name)).collect();
    let format = visit.form.filled("format").map(str::to_owned);
    let started =
        visit.registry.report(&visit.actor, report, scope, format.is_none().then_some(ROWS_ON_A_PAGE + 1)).await;
    let mut rows = Vec::new();
    if let Some(mut stream) = visit.check(started)? {
        let file_name = format!("{report}_{}_{}", scope.from, scope.to);
        match format.as_deref() {
            Some("xlsx") => return Ok(export::xlsx(&file_name, headings, columns, stream).await?),
            Some(_) => return Ok(export::csv(&file_name, headings, stream)),
            None => {}
        }
        while let Some(row) = stream.recv().await {
            rows.push(row?);
        }
    }
    visit.edit_form().set("from", scope.from);
    visit.edit_form().set("to", scope.to);
    visit.page(label("report", report), |visit| {
        let is_cut = rows.len() as i64 > ROWS_ON_A_PAGE;
        rows.truncate(ROWS_ON_A_PAGE as usize);
        let download = |format: &str| view! { <a class="button secondary" href=visit.form.link(&visit.path, "format", format)>{format.to_uppercase()}</a> };
        let downloads = (download("csv"), download("xlsx"));
        let agencies = visit.actor.is_admin().then(|| view! { <Field name="agency" label=t("agency") options=or_blank(t("all"), agency_options(visit)) /> });
        let chart = bars(report, &rows).map(|bars| view! { <div class="card">{bar_chart(label("report", report), bars)}</div> });
        let cell = |text: String| match text.parse::<domain::ids::Iswc>() {
            _ if text.parse::<NaiveDate>().is_ok() => code(text),
            Ok(iswc) => iswc_link(iswc),
            Err(_) => text.into_any(),
        };
        let rows = rows.into_iter().map(|row| row.into_iter().map(cell).collect()).collect();
        let numbers = (0..columns.len()).filter(|position| columns[*position].is_number).collect();
        view! {
            <Head eyebrow=t("reports") title=label("report", report) lede=label("about", report)>{downloads}</Head>
            <Filters action=visit.path.clone()>
                {agencies} <Field name="from" kind="date" label=t("from") /> <Field name="to" kind="date" label=t("to") />
            </Filters>
            <div class="stack">
                {chart}
                {is_cut.then(|| view! { <p class="notice">{t_with("these-are-the-first-count", &[("count", &ROWS_ON_A_PAGE)])}</p> })}
                <Table caption=format!("{} – {}", scope.from, scope.to) headings numbers rows empty=t("there-is-nothing-to-report") />
            </div>
        }
    })
}
