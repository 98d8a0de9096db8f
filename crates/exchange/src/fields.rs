//! Reads the coded fields of EDI and flat files, where a bad code rejects only its transaction.

use std::str::FromStr;

use domain::codes::{Bvltr, DerivedWorkType, DisambiguationReason, Role};
use domain::rejection::{ErrorCode, Rejection};

use crate::text::cells::trim;

pub fn filled(text: &str) -> Option<String> {
    domain::text::filled(Some(text)).map(str::to_owned)
}

/// The start of a value, fit to quote in a message.
pub fn excerpt(text: &str) -> String {
    format!("{:?}", text.chars().take(40).collect::<String>())
}

/// Spaces are dropped, since the specifications also spell codes as `Rolled Up Cue`.
pub fn code<T: FromStr<Err = String>>(
    text: &str,
    invalid: Rejection,
) -> Result<Option<T>, Rejection> {
    let text: String = text.chars().filter(|c| *c != ' ').take(40).collect();
    (!text.is_empty())
        .then(|| text.parse().map_err(|cause| invalid.because(cause)))
        .transpose()
}

pub fn role(text: &str, party: usize) -> Result<Role, Rejection> {
    let role = code(text, ErrorCode::RoleInvalid.into())
        .and_then(|role| Ok(role.ok_or(ErrorCode::RoleRequired)?));
    role.map_err(|rejection| rejection.at(format!("interestedParties[{party}].role")))
}

pub fn disambiguation(text: &str) -> Result<bool, Rejection> {
    match text.to_ascii_uppercase().as_str() {
        "Y" | "T" | "TRUE" => Ok(true),
        "N" | "F" | "FALSE" | "" => Ok(false),
        _ => Err(Rejection::generic("Disambiguation flag is invalid")
            .at("disambiguation")
            .because(excerpt(text))),
    }
}

pub fn disambiguation_reason(text: &str) -> Result<Option<DisambiguationReason>, Rejection> {
    code(
        text,
        ErrorCode::DisambiguationReason.at("disambiguationReason"),
    )
}

pub fn derived_work_type(text: &str) -> Result<Option<DerivedWorkType>, Rejection> {
    code(
        text,
        Rejection::generic("Derived Work Type is invalid").at("derivedWorkType"),
    )
}

/// Reads the name or its first letter.
pub fn bvltr(text: &str) -> Result<Option<Bvltr>, Rejection> {
    match Bvltr::ALL
        .iter()
        .find(|usage| usage.code()[..1].eq_ignore_ascii_case(text))
    {
        Some(usage) => Ok(Some(*usage)),
        None => code(text, ErrorCode::BvltrInvalid.at("bvltr")),
    }
}

/// Whether some reader would take the character for the end of a line or a cell.
pub fn breaks_layout(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{2029}')
}

/// Refuses a long number that a spreadsheet has turned into the likes of `1.78E+10`.
pub fn intact(code: &str, field: &str) -> Result<String, Rejection> {
    let is_number = |text: &str| {
        !text.is_empty()
            && text
                .chars()
                .all(|c| c.is_ascii_digit() || matches!(c, '.' | ','))
    };
    if code
        .to_ascii_uppercase()
        .split_once("E+")
        .is_some_and(|(digits, power)| is_number(digits) && is_number(power))
    {
        let cause = format!(
            "a spreadsheet has rounded it to {code}: format the column as text and enter it again"
        );
        return Err(Rejection::generic("The work code is damaged")
            .at(field)
            .because(cause));
    }
    Ok(code.to_owned())
}

/// The values in a cell that may hold several.
pub fn values(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('|').map(trim).filter(|value| !value.is_empty())
}
