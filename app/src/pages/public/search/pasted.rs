//! A pasted list of ISWCs, each with its work or the reason why it has none.

use domain::ids::Iswc;
use domain::limits::check_count;
use domain::search::pasted::{MOST_PASTED, pasted_iswcs};
use itertools::Itertools;
use registry::search::PublicWork;

use crate::pages::prelude::*;

#[derive(Clone)]
pub struct PastedLine {
    typed: String,
    work: Result<PublicWork, String>,
}

pub async fn look_up_pasted(lines: Vec<String>) -> Result<Vec<PastedLine>, Failure> {
    check_count("iswc", lines.len(), MOST_PASTED)?;
    let Caller { registry, actor } = caller();
    let rules = rules();
    let read: Vec<_> = lines.iter().map(|line| rules.iswc("iswc", line)).collect();
    let iswcs: Vec<Iswc> = read.iter().flatten().copied().unique().collect();
    let works = registry.public_works(&actor, &iswcs).await?;
    let retired = registry.retired_among(&actor, &iswcs).await?;
    let work_of = |iswc: Iswc| {
        let preferred = works.iter().find(|work| work.iswc == iswc);
        let work = preferred.or_else(|| {
            works
                .iter()
                .find(|work| work.archived_iswcs.contains(&iswc))
        });
        work.cloned().ok_or_else(|| {
            if retired.contains(&iswc) {
                t("retired")
            } else {
                t("no-work-found")
            }
        })
    };
    let answers = read
        .into_iter()
        .map(|iswc| work_of(iswc.map_err(|rejection| explain(&rejection))?));
    Ok(lines
        .into_iter()
        .zip(answers)
        .map(|(typed, work)| PastedLine { typed, work })
        .collect())
}

fn headings() -> Vec<String> {
    vec![
        t("pasted-as"),
        t("title"),
        t("creators"),
        t("preferred-iswc"),
    ]
}

/// Whether the ISWC that the list gives for it is.
fn is_provisional(work: &PublicWork) -> bool {
    work.is_provisional && work.merged_into.is_none()
}

/// The list as text, under its headings.
pub async fn pasted_list_rows(text: &str) -> Result<Vec<Vec<String>>, Failure> {
    let row = |PastedLine { typed, work }| match work {
        Ok(work) => {
            let preferred = work.merged_into.unwrap_or(work.iswc);
            vec![
                typed,
                work.original_title.clone(),
                work.creator_names(),
                preferred.dotted(),
                if is_provisional(&work) {
                    t("provisional")
                } else {
                    String::new()
                },
            ]
        }
        Err(why) => vec![typed, String::new(), String::new(), String::new(), why],
    };
    let lines = look_up_pasted(pasted_iswcs(text)).await?;
    let headings = [headings(), vec![t("note")]].concat();
    Ok([headings]
        .into_iter()
        .chain(lines.into_iter().map(row))
        .collect())
}

#[component]
pub fn PastedList(lines: Vec<PastedLine>) -> impl IntoView {
    let found = lines.iter().filter(|line| line.work.is_ok()).count();
    let caption = t_with(
        "pasted-found",
        &[("found", &found), ("total", &lines.len())],
    );
    let download = link(
        "/search/download",
        [("q", lines.iter().map(|line| &line.typed).join(" "))],
    );
    let row = |PastedLine { typed, work }| match work {
        Ok(work) => cells![
            code(typed),
            anchor(work_path(work.iswc), work.original_title.clone()),
            work.creator_names(),
            (
                code(work.merged_into.unwrap_or(work.iswc).dotted()),
                " ",
                is_provisional(&work).then(provisional_badge)
            ),
        ],
        Err(why) => cells![code(typed), badge(Tone::Warning, why), (), ()],
    };
    view! {
        <div class="stack">
            <Table caption headings=headings() rows=lines.into_iter().map(row).collect() />
            <p>
                <a class="button secondary" href=download>
                    {t("download-csv")}
                </a>
            </p>
        </div>
    }
}
