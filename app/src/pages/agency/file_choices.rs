//! Asking a clerk what a spreadsheet's columns mean, and whom its names stand for. Each answer
//! starts a new check of the same file.

use domain::ids::NameNumber;
use exchange::sheet::{Choices, Meaning, Outline, OutlinedColumn, PickedColumns};
use registry::files::{FileState, StoredFile};

use crate::api::PartySuggestion;
use crate::pages::prelude::*;

/// Further parties can stand in further rows.
const PARTIES_OFFERED: u16 = 8;

/// Checks the file again, with its earlier choices changed like this.
async fn check_again(id: i64, change: impl FnOnce(&mut Choices)) -> Result<Next, Failure> {
    visitor().agency_as(UserRole::Editor)?;
    let Caller { registry, actor } = caller();
    let earlier = registry.file(&actor, id).await?.choices;
    let earlier = earlier.and_then(|choices| serde_json::from_value(choices).ok());
    let mut choices: Choices = earlier.unwrap_or_default();
    change(&mut choices);
    let check = registry
        .check_file_again(&actor, id, serde_json::json!(choices))
        .await?;
    Ok(Next::go_to(format!("/files/{check}")))
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "files/columns")]
async fn pick_columns(id: i64, line: i64, meanings: Vec<String>) -> Result<Next, Failure> {
    let picked = PickedColumns {
        line: line.unsigned_abs(),
        meanings,
    };
    check_again(id, |choices| choices.columns = Some(picked)).await
}

/// `names` and `numbers` pair up by position.
#[server(protocol = HtmlForm, prefix = "", endpoint = "files/parties")]
async fn pick_parties(id: i64, names: Vec<String>, numbers: Vec<String>) -> Result<Next, Failure> {
    let pairs = names.into_iter().zip(numbers);
    let picked =
        pairs.filter_map(|(name, number)| Some((name, number.parse::<NameNumber>().ok()?)));
    let picked: Vec<_> = picked.collect();
    check_again(id, |choices| choices.parties.extend(picked)).await
}

#[derive(Clone)]
pub struct Questions {
    file_id: i64,
    /// Whether the sheet could not be read without an answer.
    needs_columns: bool,
    outline: Outline,
    /// The register's candidates for each of the outline's names.
    candidates: Vec<Vec<PartySuggestion>>,
}

/// There are none for a file that is not a spreadsheet, or for someone who could not answer.
pub async fn load_questions(file: &StoredFile) -> Result<Option<Questions>, Failure> {
    let is_open = file.state != FileState::Queued && file.confirmed_as.is_none();
    let outline = file
        .outline
        .as_ref()
        .filter(|_| is_open && visitor().has_role(UserRole::Editor));
    let Some(outline) = outline.and_then(|outline| Outline::deserialize(outline).ok()) else {
        return Ok(None);
    };
    let mut candidates = Vec::new();
    for name in &outline.names {
        candidates.push(api::suggest_parties(name.clone()).await?);
    }
    Ok(Some(Questions {
        file_id: file.id,
        needs_columns: file.state == FileState::Rejected,
        outline,
        candidates,
    }))
}

fn meaning_options() -> Options {
    let of_party = |number: u16| {
        let arguments: [(_, &(dyn std::fmt::Display + Sync)); 1] = [("number", &number)];
        [
            (Meaning::Ipi(number), t_with("sheet-party-ipi", &arguments)),
            (
                Meaning::Name(number),
                t_with("sheet-party-name", &arguments),
            ),
            (
                Meaning::Role(number),
                t_with("sheet-party-role", &arguments),
            ),
        ]
    };
    let of_work = [
        (Meaning::WorkCode, t("work-code")),
        (Meaning::Title, t("title")),
        (Meaning::OtherTitles, t("other-titles")),
        (Meaning::Isrcs, "ISRC".into()),
        (Meaning::Iswc, t("iswc")),
        (Meaning::PreferredIswc, t("preferred-iswc")),
    ];
    let meanings = of_work
        .into_iter()
        .chain((1..=PARTIES_OFFERED).flat_map(of_party));
    let options = meanings.map(|(meaning, text)| (meaning.to_string(), text));
    or_blank(t("sheet-column-not-read"), options.collect())
}

#[component]
pub fn ColumnPicker(questions: Questions) -> impl IntoView {
    let offered = meaning_options();
    let field = |(position, column): (usize, OutlinedColumn)| {
        let id = format!("column-{position}");
        let heading = match column.heading.is_empty() {
            true => t_with("sheet-column-number", &[("number", &(position + 1))]),
            false => column.heading,
        };
        let mut options = offered.clone();
        // A party past those that are offered stays as it was read.
        if !options.iter().any(|(value, _)| *value == column.meaning) {
            options.push((column.meaning.clone(), column.meaning.clone()));
        }
        let target = id.clone();
        view! {
            <div class="field">
                <label for=target>{heading}</label>
                <p class="hint">{column.example}</p>
                <select id=id name="meanings">
                    <OptionList options chosen=column.meaning />
                </select>
            </div>
        }
    };
    let fields = questions
        .outline
        .columns
        .into_iter()
        .enumerate()
        .map(field)
        .collect_view();
    view! {
        <details class="card" open=questions.needs_columns>
            <summary>{t("sheet-columns-heading")}</summary>
            <PostForm action=PickColumns::url() class="stack">
                <Hidden name="id" value=questions.file_id />
                <Hidden name="line" value=questions.outline.line />
                <p>{t("sheet-columns-intro")}</p>
                <div class="sheet-choices">{fields}</div>
                <div class="actions">
                    <button>{t("sheet-check-with-columns")}</button>
                </div>
            </PostForm>
        </details>
    }
}

#[component]
pub fn PartyPicker(questions: Questions) -> impl IntoView {
    let field = |(position, (name, candidates)): (usize, (String, Vec<PartySuggestion>))| {
        let id = format!("party-{position}");
        let blank = if candidates.is_empty() {
            t("sheet-name-unknown")
        } else {
            t("sheet-name-undecided")
        };
        let option = |party: PartySuggestion| {
            let text = format!("{} · {}", party.description, party.name_number);
            (party.name_number, text)
        };
        let options = or_blank(blank, candidates.into_iter().map(option).collect());
        let target = id.clone();
        view! {
            <div class="field">
                <Hidden name="names" value=name.clone() />
                <label for=target>{name}</label>
                <select id=id name="numbers">
                    <OptionList options chosen="" />
                </select>
            </div>
        }
    };
    let has_names = !questions.outline.names.is_empty();
    let names = questions
        .outline
        .names
        .into_iter()
        .zip(questions.candidates);
    let fields = names.enumerate().map(field).collect_view();
    has_names.then(|| {
        view! {
            <Card title=t("sheet-names-heading")>
                <PostForm action=PickParties::url() class="stack">
                    <Hidden name="id" value=questions.file_id />
                    <p>{t("sheet-names-intro")}</p>
                    <div class="sheet-choices">{fields}</div>
                    <div class="actions">
                        <button class="secondary">{t("sheet-check-with-parties")}</button>
                    </div>
                </PostForm>
            </Card>
        }
    })
}
