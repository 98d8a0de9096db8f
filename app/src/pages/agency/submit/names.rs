//! Parties that were typed by name. Without scripts there is no type-ahead to make them numbers.

use domain::api::requests::{Digits, SubmissionRequest};

use crate::api::PartySuggestion;
use crate::pages::prelude::*;

/// The parties that one typed name could mean.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Namesakes {
    row: usize,
    typed: String,
    parties: Vec<PartySuggestion>,
}

/// A name that fits one party becomes its number. Returns those that fit several.
pub async fn resolve_names(
    request: &mut SubmissionRequest,
    picked: Option<&str>,
) -> Result<Vec<Namesakes>, Failure> {
    domain::limits::check_count(
        "interestedParties",
        request.interested_parties.len(),
        domain::limits::LIST_ITEMS,
    )?;
    let picked = picked.and_then(|picked| picked.split_once(':'));
    let mut undecided = Vec::new();
    for (row, party) in request.interested_parties.iter_mut().enumerate() {
        let Some(Digits(typed)) = &mut party.name_number else {
            continue;
        };
        if let Some((_, number)) = picked.filter(|(position, _)| position.parse() == Ok(row)) {
            number.clone_into(typed);
        } else if typed.contains(char::is_alphabetic) {
            let parties = api::suggest_parties(typed.clone()).await?;
            match parties.as_slice() {
                [] => {}
                [only] => typed.clone_from(&only.name_number),
                _ => undecided.push(Namesakes {
                    row,
                    typed: typed.clone(),
                    parties,
                }),
            }
        }
    }
    Ok(undecided)
}

#[component]
pub fn NamesakeChoice(namesakes: Namesakes) -> impl IntoView {
    let Namesakes {
        row,
        typed,
        parties,
    } = namesakes;
    let choice = move |party: PartySuggestion| {
        let value = format!("{row}:{}", party.name_number);
        view! {
            <button class="secondary small" name="pick" value=value>
                {party.description}
                " "
                {code(party.name_number)}
            </button>
        }
    };
    view! {
        <Card title=t_with("namesakes-heading", &[("name", &typed)])>
            <div class="actions">{parties.into_iter().map(choice).collect_view()}</div>
            <p class="hint">{t("namesakes-hint")}</p>
        </Card>
    }
}
