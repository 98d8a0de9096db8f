//! One CSV row of each import.

use std::str::FromStr;

use domain::ids::{AgencyCode, NameNumber};
use domain::rejection::Rejection;
use exchange::table::Row;
use registry::reference::code_lists::{Agency, Instrument};
use registry::reference::parties::PartyRow;

const NAME_CHARACTERS: usize = 200;

fn cause(rejection: Rejection) -> String {
    rejection.detail.unwrap_or(rejection.message)
}

fn optional<T>(
    row: &Row,
    column: &str,
    parse: impl FnOnce(&str) -> Result<T, String>,
) -> Result<Option<T>, String> {
    let cell = Some(row.get(column)).filter(|cell| !cell.is_empty());
    cell.map(parse)
        .transpose()
        .map_err(|cause| format!("{column}: {cause}"))
}

fn required<T>(
    row: &Row,
    column: &str,
    parse: impl FnOnce(&str) -> Result<T, String>,
) -> Result<T, String> {
    optional(row, column, parse)?.ok_or_else(|| format!("{column} is empty"))
}

fn name(text: &str) -> Result<String, String> {
    let fits = text.chars().count() <= NAME_CHARACTERS;
    if fits {
        Ok(text.to_owned())
    } else {
        Err(format!("over the limit of {NAME_CHARACTERS} characters"))
    }
}

/// Some programs write every number with a decimal point.
fn whole(text: &str) -> &str {
    text.strip_suffix(".0").unwrap_or(text)
}

fn number_in<T: FromStr + PartialOrd + std::fmt::Display>(
    text: &str,
    least: T,
    most: T,
) -> Result<T, String> {
    let number = whole(text)
        .parse()
        .ok()
        .filter(|number| least <= *number && *number <= most);
    number.ok_or_else(|| format!("{text:?} is not a number from {least} to {most}"))
}

fn agency_code(text: &str) -> Result<AgencyCode, String> {
    whole(text).parse().map_err(cause)
}

fn agency_codes(text: &str) -> Result<Vec<AgencyCode>, String> {
    text.split('|')
        .map(str::trim)
        .filter(|code| !code.is_empty())
        .map(agency_code)
        .collect()
}

fn short_code(text: &str, most: usize) -> Result<String, String> {
    let is_code = text.len() <= most && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if is_code {
        Ok(text.to_ascii_uppercase())
    } else {
        Err(format!(
            "{text:?} is not a code of up to {most} letters or digits"
        ))
    }
}

pub fn agency(row: &Row) -> Result<(String, Agency), String> {
    let code = required(row, "code", agency_code)?;
    let country = optional(row, "country", name)?.unwrap_or_default();
    Ok((
        code.to_string(),
        Agency {
            code,
            name: required(row, "name", name)?,
            country,
        },
    ))
}

pub fn instrument(row: &Row) -> Result<(String, Instrument), String> {
    let code = required(row, "code", |text| short_code(text, 3))?;
    Ok((
        code.clone(),
        Instrument {
            code,
            name: required(row, "name", name)?,
        },
    ))
}

pub fn party(row: &Row) -> Result<PartyRow, String> {
    Ok(PartyRow {
        line: row.line(),
        name_number: required(row, "name_number", |text| {
            whole(text).parse::<NameNumber>().map_err(cause)
        })?,
        base_number: required(row, "base_number", str::parse)?,
        last_name: required(row, "last_name", name)?,
        first_name: optional(row, "first_name", name)?.unwrap_or_default(),
        name_type: optional(row, "name_type", |text| short_code(text, 2))?
            .unwrap_or_else(|| "PA".into()),
        entity_type: optional(row, "entity_type", str::parse)?.unwrap_or_default(),
        status: optional(row, "status", |text| number_in(text, 1, 4))?.unwrap_or(1),
        forwards_to: optional(row, "forwards_to", str::parse)?,
        death_year: optional(row, "death_year", |text| number_in(text, -9999, 9999))?
            .filter(|year| *year != 0),
        agencies: optional(row, "agencies", agency_codes)?.unwrap_or_default(),
        former_agencies: optional(row, "former_agencies", agency_codes)?.unwrap_or_default(),
    })
}

/// Only a warning, because the register is the authority.
pub fn check_digit_warning(party: &PartyRow) -> Option<String> {
    let wrong = match (
        party.name_number.has_valid_check_digits(),
        party.base_number.has_valid_check_digit(),
    ) {
        (true, true) => return None,
        (false, _) => party.name_number.to_string(),
        (true, false) => party.base_number.to_string(),
    };
    Some(format!("{wrong} has a wrong check digit"))
}
