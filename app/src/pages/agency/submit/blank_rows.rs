//! Rows that were left empty. The request goes without them, and the form keeps them.

use domain::api::requests::{SubmissionRequest, WorkReference};
use domain::rejection::Rejection;
use domain::rules::faults::list_item;
use domain::text::filled;

use crate::forms::Fields;

struct List {
    name: &'static str,
    rows: usize,
    /// The form's row for each of the request's items.
    filled: Vec<usize>,
}

pub struct BlankRows {
    lists: [List; 6],
    /// The whole form, with them.
    pub form: Fields,
}

fn keep_filled<T>(name: &'static str, items: &mut Vec<T>, is_filled: impl Fn(&T) -> bool) -> List {
    let rows = items.len();
    let filled = (0..rows).filter(|row| is_filled(&items[*row])).collect();
    items.retain(is_filled);
    List { name, rows, filled }
}

impl BlankRows {
    pub fn take_from(request: &mut SubmissionRequest) -> Self {
        let mut form = Fields::of(request);
        let has_text = |text: &str| filled(Some(text)).is_some();
        let lists = [
            keep_filled(
                "interestedParties",
                &mut request.interested_parties,
                |party| party.name_number.is_some(),
            ),
            keep_filled("otherTitles", &mut request.other_titles, |other| {
                has_text(&other.title)
            }),
            keep_filled("performers", &mut request.performers, |performer| {
                performer.first_name.is_some() || has_text(&performer.last_name)
            }),
            keep_filled(
                "instrumentation",
                &mut request.instrumentation,
                |instrument| has_text(&instrument.code),
            ),
            keep_filled(
                "derivedFromIswcs",
                &mut request.derived_from_iswcs,
                |source| *source != WorkReference::default(),
            ),
            keep_filled(
                "disambiguateFrom",
                &mut request.disambiguate_from,
                |other| other.iswc.is_some(),
            ),
        ];
        for list in &lists {
            while form.row_count(list.name) < list.rows {
                form.add_row(list.name);
            }
        }
        Self { lists, form }
    }

    /// A rejection of one of the request's items, at its row in the form.
    pub fn place(&self, rejection: Rejection) -> Rejection {
        let in_form =
            rejection
                .field
                .as_deref()
                .and_then(list_item)
                .and_then(|(name, position, column)| {
                    let list = self.lists.iter().find(|list| list.name == name)?;
                    Some(format!("{name}[{}]{column}", list.filled.get(position)?))
                });
        Rejection {
            field: in_form.or(rejection.field.clone()),
            ..rejection
        }
    }
}
