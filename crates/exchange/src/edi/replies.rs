//! The ACK and CSN transactions.

use std::io::{self, Write};

use chrono::{DateTime, Utc};
use domain::api::requests::Title;
use domain::api::views::{IswcMetadata, Notification};
use domain::codes::TitleType;
use domain::ids::{AgencyCode, Iswc};
use domain::rejection::ErrorCode;
use itertools::Itertools;

use super::writer::{Fields, Writer};
use super::{Header, TASK_STATUSES};
use crate::transaction::{Echo, Outcome, explanation};

const ACCEPTED: &str = "FA";
const REJECTED: &str = "RJ";

fn ack(created: u64, echo: &Echo, title: &str, iswc: &str) -> Fields {
    let number = |code: &str| code.parse().map_or(0, AgencyCode::number);
    let original = Fields::default()
        .number(created, 14)
        .number(echo.edi.group, 5)
        .number(echo.edi.sequence, 8);
    let work = original
        .code(echo.kind, 3)
        .text(title, 100)
        .number(number(&echo.agency), 3)
        .code(&echo.workcode, 20);
    work.number(number(&echo.sourcedb), 3).text(iswc, 11)
}

/// `level` is what is rejected: `E` the entire file, `G` the group, `T` the transaction.
fn msg(level: &str, (kind, number): (&str, u64), code: ErrorCode, text: &str) -> Fields {
    let record = Fields::default()
        .code(level, 1)
        .number(number, 8)
        .code(kind, 3);
    record
        .code(level, 1)
        .number(code.number(), 3)
        .text(text, 150)
}

fn cwi(
    agency: AgencyCode,
    workcode: &str,
    sourcedb: i16,
    preferred: Iswc,
    archived: Option<Iswc>,
) -> Fields {
    let key = Fields::default()
        .number(agency.number(), 3)
        .code(workcode, 20)
        .number(sourcedb, 3);
    key.optional(Some(preferred), 11).optional(archived, 11)
}

pub fn acknowledge(
    writer: &mut Writer<impl Write>,
    header: Header,
    echo: &Echo,
    outcome: &Outcome,
    now: DateTime<Utc>,
) -> io::Result<()> {
    let is_query = matches!(echo.kind, "CMQ" | "CIQ");
    let work = outcome.works().first();
    let (title, iswc) = match work {
        // An ACK has no field for a parent, so it gives the ISWC to use now.
        Some(work) if is_query || echo.title.is_empty() => {
            (&work.original_title, work.top().to_string())
        }
        Some(work) => (&echo.title, work.top().to_string()),
        None => (
            &echo.title,
            echo.iswc
                .parse()
                .map(|iswc: Iswc| iswc.to_string())
                .unwrap_or_default(),
        ),
    };
    let status = outcome.rejection().map_or(ACCEPTED, |_| REJECTED);
    writer.transaction(
        "ACK",
        ack(header.created, echo, title, &iswc)
            .date(now)
            .code(status, 2),
    )?;
    if let Some(rejection) = outcome.rejection() {
        let (level, record) = match echo.edi.is_group_broken {
            true => ("G", ("GRT", 0)),
            false => ("T", echo.edi.record_of(rejection.field.as_deref())),
        };
        writer.detail(
            "MSG",
            msg(level, record, rejection.code, &explanation(rejection)),
        )?;
    }
    let Some(work) = work else { return Ok(()) };
    submissions(writer, work)?;
    if is_query {
        titles(writer, work)?;
        parties(writer, work)?;
    }
    Ok(())
}

pub fn reject_file(
    out: impl Write,
    header: Option<Header>,
    in_trailer: bool,
    line: u64,
    text: &str,
    now: DateTime<Utc>,
) -> io::Result<()> {
    let kind = if in_trailer { "TRL" } else { "HDR" };
    let sender = header
        .map(|header| header.sender.to_string())
        .unwrap_or_default();
    let echo = Echo {
        kind,
        agency: sender.clone(),
        sourcedb: sender,
        ..Echo::default()
    };
    let mut writer = Writer::new(out, now)?;
    let created = header.map_or(0, |header| header.created);
    writer.transaction(
        "ACK",
        ack(created, &echo, "", "").date(now).code(REJECTED, 2),
    )?;
    writer.detail("MSG", msg("E", (kind, line), ErrorCode::FileRejected, text))?;
    writer.finish()
}

pub fn notify(
    writer: &mut Writer<impl Write>,
    notice: &Notification,
    work: &IswcMetadata,
    now: DateTime<Utc>,
) -> io::Result<()> {
    let status = TASK_STATUSES
        .iter()
        .position(|status| Some(*status) == notice.workflow_status);
    let origin = Fields::default()
        .date_and_time(now)
        .number(0, 5)
        .number(0, 8)
        .number(0, 3);
    let key = origin
        .text(&notice.original_title, 100)
        .number(notice.agency.number(), 3)
        .code(&notice.workcode, 20);
    let change = key
        .number(notice.sourcedb, 3)
        .optional(Some(notice.preferred_iswc), 11)
        .date(notice.created_date);
    let task = change
        .code(ACCEPTED, 2)
        .number(notice.workflow_task_id.unwrap_or(0), 10);
    writer.transaction("CSN", task.number(status.unwrap_or(0), 1))?;
    // The recipient's submission is not on the work if it is on one merged into it, or went with a
    // retired one.
    let mut live = work.works.iter();
    if !live.any(|submission| {
        submission.agency == notice.agency && submission.workcode == notice.workcode
    }) {
        let own = cwi(
            notice.agency,
            &notice.workcode,
            notice.sourcedb,
            notice.preferred_iswc,
            notice.archived_iswc,
        );
        writer.detail("CWI", own)?;
    }
    submissions(writer, work)?;
    parties(writer, work)?;
    titles(writer, work)?;
    particulars(writer, work)?;
    work.linked_iswc.iter().try_for_each(|merged| {
        let key = Fields::default()
            .text(&work.original_title, 100)
            .number(notice.agency.number(), 3);
        let key = key.code(&notice.workcode, 20).number(notice.sourcedb, 3);
        writer.detail(
            "MER",
            key.optional(Some(work.iswc), 11)
                .optional(Some(merged), 11)
                .code("", 42),
        )
    })
}

fn submissions(writer: &mut Writer<impl Write>, work: &IswcMetadata) -> io::Result<()> {
    work.works.iter().try_for_each(|one| {
        writer.detail(
            "CWI",
            cwi(
                one.agency,
                &one.workcode,
                one.sourcedb,
                work.top(),
                one.archived_iswc,
            ),
        )
    })
}

fn titles(writer: &mut Writer<impl Write>, work: &IswcMetadata) -> io::Result<()> {
    let original = Title::new(&work.original_title, TitleType::Original);
    for Title {
        title,
        kind,
        language,
    } in [&original].into_iter().chain(&work.other_titles)
    {
        writer.detail(
            "CTL",
            Fields::default().text(title, 100).code(kind.code(), 2),
        )?;
        let language = language.as_deref().filter(|code| code.len() == 2);
        if !title.is_ascii() || language.is_some() {
            let fields = Fields::default().code(kind.code(), 2).optional(language, 2);
            writer.detail("NAT", fields.unicode(title, 100))?;
        }
    }
    Ok(())
}

fn parties(writer: &mut Writer<impl Write>, work: &IswcMetadata) -> io::Result<()> {
    work.interested_parties.iter().try_for_each(|party| {
        let numbers = Fields::default()
            .number(party.name_number.digits(), 11)
            .optional(Some(party.base_number), 13);
        writer.detail("CIP", numbers.code(party.submitted_role.in_cwr().code(), 2))
    })
}

/// What the work's submissions say of its sources, instruments and performers.
fn particulars(writer: &mut Writer<impl Write>, work: &IswcMetadata) -> io::Result<()> {
    let sources = work.works.iter().flat_map(|one| &one.derived_from_iswcs);
    for (iswc, title) in sources
        .map(|source| (source.iswc.as_ref(), source.title.as_ref()))
        .unique()
    {
        let iswc = iswc.and_then(|iswc| iswc.parse::<Iswc>().ok());
        writer.detail(
            "DER",
            Fields::default().optional(iswc, 11).optional(title, 100),
        )?;
    }
    for code in work
        .works
        .iter()
        .flat_map(|one| &one.instrumentation)
        .map(|instrument| &instrument.code)
        .unique()
    {
        writer.detail("INS", Fields::default().text(code, 23))?;
    }
    work.works
        .iter()
        .flat_map(|one| &one.performers)
        .unique()
        .try_for_each(|performer| {
            writer.detail(
                "PER",
                Fields::default()
                    .optional(performer.first_name.as_ref(), 50)
                    .text(&performer.last_name, 50),
            )
        })
}
