//! Trying the rules on two titles.

use domain::limits::{TITLE_CHARACTERS, check_text};
use domain::settings::Source;
use domain::titles::{StandardTitle, Verdict, compare, similarity};

use crate::pages::prelude::*;

#[derive(Deserialize)]
struct TitlesQuery {
    one: Option<String>,
    other: String,
    source: Option<Source>,
}

#[derive(Clone)]
struct Trial {
    one: StandardTitle,
    other: StandardTitle,
    percent_needed: u8,
    verdict: Verdict,
}

async fn try_titles() -> Result<Option<Trial>, Failure> {
    let TitlesQuery {
        one: Some(one),
        other,
        source,
    } = query()?
    else {
        return Ok(None);
    };
    check_text("one", &one, TITLE_CHARACTERS)?;
    check_text("other", &other, TITLE_CHARACTERS)?;
    let rules = rules();
    let matching = rules.settings.matching(source.unwrap_or(Source::Eligible));
    let [one, other] = [one, other].map(|title| {
        rules
            .settings
            .titles
            .standardize(&title, &matching.ignored_words)
    });
    let verdict = compare(
        &one,
        &other,
        matching.similarity,
        matching.details_must_match,
    );
    Ok(Some(Trial {
        one,
        other,
        percent_needed: matching.similarity,
        verdict,
    }))
}

#[component]
pub fn TitlesPage() -> impl IntoView {
    let trial = page_resource(try_titles);
    view! {
        <Loaded resource=trial let:trial>
            <PageHead title=t("try-two-titles") lede=t("titles-intro") />
            <Filters action="/admin/titles">
                <Field name="one" label=t("one-title") />
                <Field name="other" label=t("the-other") />
                <Field name="source" label=t("source") options=options("source", Source::ALL) />
            </Filters>
            {trial.map(|trial| view! { <VerdictCard trial /> })}
        </Loaded>
    }
}

#[component]
fn VerdictCard(trial: Trial) -> impl IntoView {
    let Trial {
        one,
        other,
        percent_needed,
        verdict,
    } = trial;
    let title = if verdict.matches() {
        t("titles-match")
    } else {
        t("titles-do-not-match")
    };
    let why = match verdict {
        Verdict::Exact => t("titles-reason-identical"),
        Verdict::Similar(_) => t("titles-reason-similar"),
        Verdict::Empty => t("titles-reason-empty"),
        Verdict::TooDifferent(_) => t("titles-reason-dissimilar"),
        Verdict::DetailDiffers { detail, .. } => label("differs", format!("{detail:?}")),
    };
    let percent = 100.0 * similarity(one.text(), other.text());
    view! {
        <Card title>
            <p>{why}</p>
            <dl class="facts">
                <Fact term=t("standardized") values=vec![code(one.text()), code(other.text())] />
                <Fact term=t("similarity") values=each([format!("{percent:.1}%")]) />
                <Fact term=t("needed") values=each([format!("{percent_needed}%")]) />
            </dl>
        </Card>
    }
}
