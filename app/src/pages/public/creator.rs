//! The works credited to one name. It says nothing of the bearer's other names.

use domain::ids::NameNumber;
use domain::search::typed::{Highlighter, TypedQuery};
use registry::search::{PublicCreator, Search};

use super::search::{ResultList, Results};
use crate::pages::prelude::*;

/// The register is licensed, so a name that no work shows has no page.
async fn load_creator(number: String) -> Result<(PublicCreator, Results), Failure> {
    let number: NameNumber = number.parse().map_err(|_| Failure::NotFound)?;
    let query = TypedQuery {
        credited: Some(number),
        ..TypedQuery::default()
    };
    let results = Results::load(Search::Typed(query), Highlighter::default()).await?;
    let creator = results.creator(number).ok_or(Failure::NotFound)?.clone();
    Ok((creator, results))
}

#[component]
pub fn CreatorPage() -> impl IntoView {
    let number = path_parameter("number");
    let creator = page_resource(move || load_creator(number.clone()));
    let content = |(creator, results)| view! { <CreatorAndWorks creator results /> };
    view! { <Loaded resource=creator children=content /> }
}

#[component]
fn CreatorAndWorks(creator: PublicCreator, results: Results) -> impl IntoView {
    let PublicCreator {
        name,
        name_number,
        affiliation,
        ..
    } = creator;
    view! {
        <PageHead eyebrow=t("creator") title=name />
        <dl class="facts">
            <Fact term=t("ipi-name-number") values=vec![code(name_number)] />
            <Fact term=t("agency") values=each(affiliation) />
        </dl>
        <Filters action="/search">
            <Hidden name="credited" value=name_number />
            <Field name="title" kind="search" label=t("title") />
        </Filters>
        <ResultList results />
    }
}
