//! Changing the rules, and trying them on two titles.

use domain::limits::{TITLE_CHARACTERS, check_text};
use domain::settings::{DEFINITIONS, Definition, Group, Source, Values};
use domain::titles::{Verdict, compare, similarity};
use leptos::prelude::InnerHtmlAttribute;
use registry::db::audit::Topic;

use super::super::prelude::*;
use super::logs::audit_table;
use crate::portal::components::layout::raw_text;
use crate::portal::language::translation;

pub fn routes() -> Router {
    Router::new().route("/admin/settings", get(list).post(change)).route("/admin/titles", get(try_titles))
}

fn control_id(definition: &Definition, source: Option<Source>) -> String {
    format!("{}-{}", definition.name, source.map_or("global", Source::code))
}

/// The form for one value: the global one, or one source's.
fn value_form(visit: &Visit, values: &Values, definition: &'static Definition, source: Option<Source>) -> AnyView {
    let id = control_id(definition, source);
    let error = visit.error_at(&id);
    let value = if error.is_some() { visit.form.get("value") } else { values.effective(definition, source) }.to_owned();
    let is_custom = values.custom(definition, source).is_some();
    let control = match definition.choices {
        [] if definition.default.len() > 60 || definition.name == "TitleSpellings" => {
            let text = raw_text(&value);
            view! { <textarea id=id.clone() name="value" rows="5" inner_html=text></textarea> }.into_any()
        }
        [] => view! { <input id=id.clone() name="value" type="text" value=value /> }.into_any(),
        choices => {
            let options =
                option_list(choices.iter().map(|choice| (choice.to_string(), choice.to_string())).collect(), &value);
            view! { <select id=id.clone() name="value">{options}</select> }.into_any()
        }
    };
    let shown = |value: &str| match value.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &value[..end]),
        None if value.is_empty() => t("blank"),
        None => value.to_owned(),
    };
    let (name, inherited, reset) = match source {
        None => (t("value"), t_with("default-value", &[("value", &shown(definition.default))]), t("use-the-default")),
        Some(source) => (
            label("source", source),
            t_with("inherited-value", &[("value", &shown(values.effective(definition, None)))]),
            t("inherit"),
        ),
    };
    view! {
        <Post action="/admin/settings">
            {hidden("name", definition.name)} {hidden("group", definition.group)} {hidden("source", source.map_or("", Source::code))}
            <div class="field" class:invalid=error.is_some()>
                <label for=id><span class="visually-hidden">{definition.name} " "</span>{name} " " {is_custom.then(|| badge("info", t("custom")))}</label>
                <p class="hint">{inherited}</p>
                {error.clone().map(|error| view! { <p class="field-error">{error}</p> })}
                {control}
            </div>
            <button class="secondary small">{t("save")}</button>
            {is_custom.then(|| view! { <button class="quiet small" name="inherit">{reset}</button> })}
        </Post>
    }
    .into_any()
}

fn setting(visit: &Visit, values: &Values, definition: &'static Definition) -> AnyView {
    let sources = (definition.group == Group::Matching).then(|| {
        let open = visit.form.get("name") == definition.name
            || Source::ALL.iter().any(|source| values.custom(definition, Some(*source)).is_some());
        let forms =
            Source::ALL.iter().map(|source| value_form(visit, values, definition, Some(*source))).collect_view();
        view! { <details open=open><summary>{t("for-each-source")}</summary>{forms}</details> }
    });
    view! {
        <section class="setting" id=definition.name>
            <h2>{definition.name}</h2>
            <p>{translation(&format!("setting-{}", definition.name), &[]).unwrap_or(definition.meaning.into())}</p>
            {value_form(visit, values, definition, None)}
            {sources}
        </section>
    }
    .into_any()
}

async fn list(visit: Visit) -> Reply {
    let group = visit.form.optional("group")?.unwrap_or(Group::Matching);
    let values = visit.registry.setting_values(&visit.actor).await?;
    let changes = visit.registry.audit_log(&visit.actor, Some(Topic::Setting), Page::first(10)).await?;
    visit.page(t("settings"), |visit| {
        let groups = Group::ALL.iter().map(|one| nav_link(format!("/admin/settings?group={one}"), label("group", one), *one == group)).collect_view();
        let settings = DEFINITIONS.iter().filter(|definition| definition.group == group).map(|definition| setting(visit, &values, definition));
        view! {
            <Head title=t("settings") lede=t("a-change-applies-to-the") />
            <nav class="subnav" aria-label=t("settings")>{groups}</nav>
            <div class="stack"><div class="card">{settings.collect_view()}</div>{audit_table(t("latest-changes"), changes)}</div>
        }
    })
}

async fn change(mut visit: Visit) -> Reply {
    let definition = Definition::named(visit.form.get("name")).map_err(|_| PageError::NotFound)?;
    let (source, value) = (
        visit.form.optional::<Source>("source")?,
        (!visit.form.has("inherit")).then(|| visit.form.get("value").to_owned()),
    );
    // Rebuilding a large index can outlast the request, and must not be rolled back with it.
    let (registry, actor) = (visit.registry.clone(), visit.actor.clone());
    let saving =
        tokio::spawn(async move { registry.set_setting(&actor, definition.name, source, value.as_deref()).await });
    let saved = saving.await.map_err(|_| PageError::Failed)?;
    if visit.check(saved)?.is_none() {
        visit.refusal = visit.refusal.map(|refusal| refusal.at(control_id(definition, source)));
        return list(visit).await;
    }
    visit
        .redirect(
            &format!("/admin/settings?group={}", definition.group),
            t_with("name-is-saved", &[("name", &definition.name)]),
        )
        .await
}

async fn try_titles(visit: Visit) -> Reply {
    let (rules, form) = (visit.registry.rules().await?, &visit.form);
    let matching = rules.settings.matching(form.optional("source")?.unwrap_or(Source::Eligible));
    ["one", "other"].iter().try_for_each(|name| check_text(name, form.get(name), TITLE_CHARACTERS))?;
    let [one, other] =
        ["one", "other"].map(|name| rules.settings.titles.standardize(form.get(name), &matching.ignored_words));
    let verdict = compare(&one, &other, matching.similarity, matching.details_must_match);
    visit.page(t("try-two-titles"), |visit| {
        let why = match &verdict {
            Verdict::Exact => t("they-are-the-same-once"),
            Verdict::Similar(_) => t("they-are-similar-enough-and"),
            Verdict::Empty => t("nothing-is-left-of-a"),
            Verdict::TooDifferent(_) => t("they-are-not-similar-enough"),
            Verdict::DetailDiffers { detail, .. } => label("differs", format!("{detail:?}")),
        };
        let details = facts(vec![
            (t("standardized"), vec![code(one.text()), code(other.text())]),
            (t("similarity"), each([format!("{:.1}%", 100.0 * similarity(one.text(), other.text()))])),
            (t("needed"), each([format!("{}%", matching.similarity)])),
        ]);
        let title = if verdict.matches() { t("they-match") } else { t("they-do-not-match") };
        view! {
            <Head title=t("try-two-titles") lede=t("see-whether-two-titles-by") />
            <Filters action="/admin/titles">
                <Field name="one" label=t("one-title") />
                <Field name="other" label=t("the-other") />
                <Field name="source" label=t("source") options=options("source", Source::ALL) />
            </Filters>
            {visit.form.has("one").then(|| view! { <Card title><p>{why}</p>{details}</Card> })}
        }
    })
}
