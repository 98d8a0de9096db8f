//! Each report's figures, after a known series of operations.

use std::time::Duration;

use chrono::{Days, Utc};
use domain::api::transactions::Service::{Allocation, Resolution};
use domain::codes::Role;
use domain::rejection::Rejection;
use registry::reports::{Report, Scope};

use crate::publishers::{ask, set_up};
use crate::world::*;

/// Three days, so that midnight may pass during a test.
fn scope(of: Option<i16>) -> Scope {
    let today = Utc::now().date_naive();
    Scope {
        agency: of.map(agency),
        from: today - Days::new(1),
        to: today + Days::new(1),
    }
}

/// These columns of each row, joined by spaces.
async fn cells(world: &World, report: Report, of: Option<i16>, columns: &[usize]) -> Vec<String> {
    let mut rows = world
        .report(&of.map_or_else(operator, key), report, scope(of), None)
        .await
        .unwrap();
    let mut lines = Vec::new();
    while let Some(row) = rows.recv().await {
        let row = row.unwrap();
        assert_eq!(row.len(), report.columns().len());
        lines.push(Vec::from_iter(columns.iter().map(|column| row[*column].as_str())).join(" "));
    }
    lines
}

#[tokio::test]
async fn a_work_shows_its_core_whether_or_not_that_is_its_first_submission() {
    let world = &World::new().await;
    let iswc = world
        .add(work(A, "1", "Morning", &[SHARED]).credit(PRESS, Role::Publisher))
        .await;
    let first = cells(world, Report::Interests, Some(A), &[1, 2])
        .await
        .remove(0);
    assert!(
        first.starts_with("Morning ") && first.ends_with(" C") && !first.contains(';'),
        "{first}"
    );
    world.held_by(&[B], "1", "Morning").await;
    world.add(work(B, "1", "Noon", &[SHARED])).await;
    assert_eq!(
        cells(world, Report::Interests, Some(A), &[1, 2]).await,
        [first.replace("Morning", "Noon")]
    );
    let shown = world.get(iswc).await.unwrap();
    assert_eq!(
        (&*shown.original_title, &*shown.works[0].original_title),
        ("Noon", "Morning")
    );
}

#[tokio::test]
async fn each_report_counts_what_its_agency_did_and_is_refused_to_others() {
    let world = &World::new().await;
    set_up(world).await;
    ask(world, Allocation, work(A, "P1", "Morning", &[SHARED]))
        .await
        .unwrap();
    ask(world, Allocation, work(A, "P2", "Harbour", &[ADLER]))
        .await
        .unwrap();
    world.held_by(&[B], "1", "Morning").await;
    world.add(work(B, "1", "Noon", &[SHARED])).await;
    world.add(work(B, "2", "Lantern", &[ADLER, BAKER])).await;
    world.add(work(B, "3", "Meadow", &[BAKER])).await;
    ask(world, Resolution, work(CISAC, "R1", "Meadow", &[BAKER]))
        .await
        .unwrap();
    ask(world, Resolution, work(CISAC, "R2", "River", &[BAKER]))
        .await
        .unwrap_err();
    for creator in [404, 404, TRAD] {
        world
            .send(&work(A, "9", "River", &[creator]))
            .await
            .unwrap_err();
    }
    world
        .log_unreadable(&key(A), &[Rejection::generic("Not JSON")])
        .await
        .unwrap();
    world.set("TargetResponseMilliseconds", "100").await;
    for milliseconds in [9, 189] {
        world.note_response_time(&key(A), Duration::from_millis(milliseconds));
    }

    assert_eq!(
        cells(world, Report::Interests, Some(A), &[1, 3]).await,
        ["Noon 010", "Harbour 010", "Lantern 021"]
    );
    assert_eq!(
        cells(world, Report::PublisherAllocations, Some(A), &[1, 3, 4, 5]).await,
        ["PR 2 1 50.0"]
    );
    assert_eq!(
        cells(world, Report::TechnicalRejections, Some(A), &[1, 6]).await,
        ["010 Not JSON"]
    );
    assert_eq!(
        cells(world, Report::BusinessRejections, Some(A), &[0, 2, 3]).await,
        ["137 2 1", "108 1 1"]
    );
    let ratios = [
        (Report::TechnicalRejections, 7),
        (Report::BusinessRejections, 5),
    ];
    for ((report, column), expected) in ratios
        .into_iter()
        .zip([&["16.67"][..], &["33.33", "16.67"]])
    {
        assert_eq!(cells(world, report, Some(A), &[column]).await, expected);
    }
    assert_eq!(
        cells(world, Report::ServiceLevels, Some(A), &[1, 2, 3]).await,
        ["100 2 50.0", "60 0 ", "14 1 100.0"]
    );
    assert_eq!(
        cells(world, Report::Resolutions, Some(A), &[3, 6]).await,
        ["R1 ", "R2 163"]
    );
    for (of, expected) in [(Some(A), 2), (Some(C), 0), (None, 4)] {
        let days = cells(world, Report::Allocations, of, &[1]).await;
        assert_eq!(
            days.iter()
                .map(|count| count.parse::<u32>().unwrap())
                .sum::<u32>(),
            expected
        );
    }
    for report in [
        Report::PublisherAllocations,
        Report::TechnicalRejections,
        Report::BusinessRejections,
        Report::Resolutions,
    ] {
        assert_eq!(cells(world, report, Some(B), &[0]).await, [""; 0]);
    }
    for (report, of) in Report::ALL
        .iter()
        .flat_map(|report| [(*report, Some(A)), (*report, None)])
    {
        assert_eq!(
            code(world.report(&key(B), report, scope(of), None).await),
            115
        );
    }
}
