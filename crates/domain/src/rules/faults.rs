//! Every fault of a request at once, for a person who is filling a form in.

use super::validation::Rules;
use crate::api::requests::SubmissionRequest;
use crate::rejection::Rejection;
use crate::work::parties::Directory;

/// More would not be read, and each costs a validation.
const MOST_FAULTS: usize = 50;

impl Rules {
    /// The first is the one that [`Self::draft`] gives. Each is found by setting the field of the
    /// one before aside, so the rules stay in one place.
    pub fn faults(&self, request: &SubmissionRequest, directory: &Directory) -> Vec<Rejection> {
        let mut request = request.clone();
        let mut faults = Vec::new();
        let mut removed: Vec<String> = Vec::new();
        while faults.len() < MOST_FAULTS
            && let Err(fault) = self.draft(&request, directory)
        {
            let field = fault.field.clone().unwrap_or_default();
            let Some((list, position, column)) = list_item(&field) else {
                // A list that lacks something only since its rows were set aside is not at fault.
                if !removed.contains(&field) {
                    faults.push(fault);
                }
                if set_field_aside(&mut request, &field) {
                    continue;
                }
                break;
            };
            // A list is checked from its start, so all that was removed from it came earlier.
            let earlier = removed.iter().filter(|other| *other == list).count();
            faults.push(fault.at(format!("{list}[{}]{column}", position + earlier)));
            removed.push(list.to_owned());
            if !remove_item(&mut request, list, position) {
                break;
            }
        }
        faults
    }
}

/// The parts of a path such as `performers[2].lastName`.
pub fn list_item(field: &str) -> Option<(&str, usize, &str)> {
    let (list, rest) = field.split_once('[')?;
    let (position, column) = rest.split_once(']')?;
    Some((list, position.parse().ok()?, column))
}

fn set_field_aside(request: &mut SubmissionRequest, field: &str) -> bool {
    match field {
        "workcode" => request.workcode = "1".into(),
        "originalTitle" => request.original_title = "Title".into(),
        "iswc" => request.iswc = None,
        "preferredIswc" => request.preferred_iswc = None,
        "derivedFromIswcs" if request.derived_work_type.is_some() => {
            request.derived_work_type = None
        }
        "disambiguationReason" | "disambiguateFrom" => {
            request.disambiguation = false;
            request.disambiguate_from.clear();
        }
        _ => return false,
    }
    true
}

fn remove_item(request: &mut SubmissionRequest, list: &str, position: usize) -> bool {
    fn remove<T>(items: &mut Vec<T>, position: usize) -> bool {
        (position < items.len())
            .then(|| items.remove(position))
            .is_some()
    }
    match list {
        "interestedParties" => remove(&mut request.interested_parties, position),
        "otherTitles" => remove(&mut request.other_titles, position),
        "performers" => remove(&mut request.performers, position),
        "instrumentation" => remove(&mut request.instrumentation, position),
        "derivedFromIswcs" => remove(&mut request.derived_from_iswcs, position),
        "disambiguateFrom" => remove(&mut request.disambiguate_from, position),
        _ => false,
    }
}
