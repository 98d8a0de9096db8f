//! The names of the files that the registry sends.

use chrono::{DateTime, Utc};
use domain::ids::AgencyCode;

use super::kind::Syntax;
use super::reply::Reply;

const LONGEST_STEM: usize = 150;

pub fn stamp(now: DateTime<Utc>) -> String {
    now.format("%Y-%m-%dT%H-%M-%S").to_string()
}

pub fn edi_stem(receiver: AgencyCode, now: DateTime<Utc>) -> String {
    format!(
        "ISWC{}{receiver}{}",
        now.format("%Y%m%d%H%M%S"),
        AgencyCode::REGISTRY
    )
}

pub(super) fn acknowledgement(reply: &Reply, input_name: &str, now: DateTime<Utc>) -> String {
    match reply.zip_entry {
        Some(_) => format!("{}.zip", stem(reply, input_name, now)),
        None => unzipped_acknowledgement(reply, input_name, now),
    }
}

pub(super) fn of_sheet(
    reply: &Reply,
    extension: &str,
    input_name: &str,
    now: DateTime<Utc>,
) -> String {
    let extension = reply.zip_entry.as_ref().map_or(extension, |_| "zip");
    format!("{}.{extension}", stem(reply, input_name, now))
}

pub(super) fn unzipped_acknowledgement(
    reply: &Reply,
    input_name: &str,
    now: DateTime<Utc>,
) -> String {
    let extension = match reply.syntax {
        Some(Syntax::Edi) => "CSN",
        Some(Syntax::Json) => "json",
        Some(Syntax::Cwr) => reply
            .cwr_header
            .as_ref()
            .map_or("txt", |header| header.version.extension()),
        Some(Syntax::Table { .. }) => "csv",
        Some(Syntax::Flat { .. }) | None => "txt",
    };
    format!("{}.{extension}", stem(reply, input_name, now))
}

/// A name that follows its convention is answered in kind, with sender and receiver exchanged.
fn stem(reply: &Reply, input_name: &str, now: DateTime<Utc>) -> String {
    if let Some(header) = reply.edi_header {
        return edi_stem(header.sender, now);
    }
    if let Some(header) = &reply.cwr_header {
        return header.reply_stem(now);
    }
    let (input, stamp) = (safe_stem(input_name), stamp(now));
    let mut parts: Vec<&str> = input.split('_').collect();
    match (parts[0].to_ascii_lowercase().as_str(), parts.len()) {
        ("iswcp", 5..) => parts.swap(2, 4),
        ("iswc" | "iswc3", 4..) => parts.swap(2, 3),
        _ => return format!("{input}_{stamp}_ACK"),
    }
    parts[1] = &stamp;
    parts.join("_")
}

/// The name without its folders and extension, in letters, digits, hyphens and underscores.
fn safe_stem(name: &str) -> String {
    let name = name.rsplit(['/', '\\']).next().unwrap_or_default();
    let stem = deunicode::deunicode(name.rsplit_once('.').map_or(name, |(stem, _)| stem));
    let stem = stem.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-");
    match stem.trim_matches('-') {
        "" => "file".to_owned(),
        stem => stem.chars().take(LONGEST_STEM).collect(),
    }
}
