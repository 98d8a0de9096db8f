//! How much work a request makes, so that no transaction keeps its locks for long.

use super::requests::SubmissionRequest;

/// What one transaction takes on. An ordinary submission is 1 or 2.
pub const PER_TRANSACTION: usize = 400;

const TITLE_BYTES_A_UNIT: usize = 50;
const LIST_ITEMS_A_UNIT: usize = 8;

pub fn of_titles<'a>(titles: impl Iterator<Item = &'a String>) -> usize {
    titles
        .map(|title| 1 + title.len() / TITLE_BYTES_A_UNIT)
        .sum()
}

pub fn of_list_items(count: usize) -> usize {
    count / LIST_ITEMS_A_UNIT
}

pub fn of_submission(request: &SubmissionRequest) -> usize {
    let other_titles = request.other_titles.iter().map(|other| &other.title);
    let source_titles = request
        .derived_from_iswcs
        .iter()
        .flat_map(|source| &source.title);
    let list_items = request.interested_parties.len()
        + request.performers.len()
        + request.instrumentation.len()
        + request.disambiguate_from.len()
        + request.derived_from_iswcs.len();
    of_titles(
        other_titles
            .chain(source_titles)
            .chain([&request.original_title]),
    ) + of_list_items(list_items)
}
