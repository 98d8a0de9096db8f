//! Changing the rules.

use std::sync::Arc;

use domain::settings::{DEFINITIONS, Definition, Group, Source, Values};
use registry::db::audit::{AuditEntry, Topic};

use super::logs::AuditTable;
use crate::context::language::translation;
use crate::pages::prelude::*;

const CHANGES_SHOWN: u32 = 10;
/// A longer value is cut short in a hint, and edited in a larger box.
const LONGEST_SHORT_VALUE: usize = 60;

fn control_id(definition: &Definition, source: Option<Source>) -> String {
    format!(
        "{}-{}",
        definition.name,
        source.map_or("global", Source::code)
    )
}

/// With `inherit`, the setting goes back to its default, or a source's to the global value.
const LONGEST_WAIT_FOR_A_REBUILD: std::time::Duration = std::time::Duration::from_secs(15);

#[server(protocol = HtmlForm, prefix = "", endpoint = "admin/settings")]
async fn change_setting(
    name: String,
    source: Option<Source>,
    value: String,
    inherit: bool,
) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    let definition = Definition::named(&name).map_err(|_| Failure::NotFound)?;
    let value = (!inherit).then_some(value);
    // Rebuilding a large index can outlast the request, and must not be rolled back with it.
    let saving = tokio::spawn(async move {
        let saved = registry
            .set_setting(&actor, definition.name, source, value.as_deref())
            .await;
        saved.inspect_err(|error| tracing::warn!("{} was not changed: {error}", definition.name))
    });
    let page = format!("/admin/settings?group={}", definition.group);
    let Ok(saved) = tokio::time::timeout(LONGEST_WAIT_FOR_A_REBUILD, saving).await else {
        return Ok(Next::done(
            page,
            t_with("setting-awaits-index", &[("name", &definition.name)]),
        ));
    };
    if let Err(error) = saved.map_err(|_| Failure::Internal)? {
        let rejection = Failure::from(error).into_rejection()?;
        return Err(rejection.at(control_id(definition, source)).into());
    }
    Ok(Next::done(
        page,
        t_with("setting-saved", &[("name", &definition.name)]),
    ))
}

#[derive(Deserialize)]
struct SettingsQuery {
    group: Option<Group>,
}

#[derive(Clone)]
struct Shown {
    group: Group,
    values: Arc<Values>,
    changes: Vec<AuditEntry>,
}

async fn load_settings() -> Result<Shown, Failure> {
    let Caller { registry, actor } = caller();
    let SettingsQuery { group } = query()?;
    Ok(Shown {
        group: group.unwrap_or(Group::Matching),
        values: Arc::new(registry.setting_values(&actor).await?),
        changes: registry
            .audit_log(&actor, Some(Topic::Setting), Page::first(CHANGES_SHOWN))
            .await?,
    })
}

#[component]
pub fn SettingsPage() -> impl IntoView {
    let settings = page_resource(load_settings);
    view! {
        <Loaded resource=settings let:settings>
            <PageHead title=t("settings") lede=t("settings-intro") />
            <GroupMenu current=settings.group />
            <div class="stack">
                <SettingList group=settings.group values=settings.values />
                <AuditTable caption=t("latest-changes") entries=settings.changes />
            </div>
        </Loaded>
    }
}

#[component]
fn GroupMenu(current: Group) -> impl IntoView {
    let link = |group: &Group| {
        view! {
            <NavLink
                href=format!("/admin/settings?group={group}")
                text=label("group", group)
                is_current=*group == current
            />
        }
    };
    view! {
        <nav class="subnav" aria-label=t("settings")>
            {Group::ALL.iter().map(link).collect_view()}
        </nav>
    }
}

#[component]
fn SettingList(group: Group, values: Arc<Values>) -> impl IntoView {
    let definitions = DEFINITIONS
        .iter()
        .filter(|definition| definition.group == group);
    let settings =
        definitions.map(|definition| view! { <Setting definition values=values.clone() /> });
    view! { <div class="card">{settings.collect_view()}</div> }
}

#[component]
fn Setting(definition: &'static Definition, values: Arc<Values>) -> impl IntoView {
    let meaning = translation(&format!("setting-{}", definition.name), &[])
        .unwrap_or(definition.meaning.into());
    let form_for = |source| view! { <ValueForm definition source values=values.clone() /> };
    let sources = || Source::ALL.iter().copied().map(Some);
    let for_each_source = (definition.group == Group::Matching).then(|| {
        let was_refused = form_state().values.get("name") == definition.name;
        let is_open =
            was_refused || sources().any(|source| values.custom(definition, source).is_some());
        view! {
            <details open=is_open>
                <summary>{t("for-each-source")}</summary>
                {sources().map(form_for).collect_view()}
            </details>
        }
    });
    view! {
        <section class="setting" id=definition.name>
            <h2>{definition.name}</h2>
            <p>{meaning}</p>
            {form_for(None)}
            {for_each_source}
        </section>
    }
}

fn shortened(value: &str) -> String {
    match value.char_indices().nth(LONGEST_SHORT_VALUE) {
        Some((end, _)) => format!("{}…", &value[..end]),
        None if value.is_empty() => t("blank"),
        None => value.to_owned(),
    }
}

/// The form for one value: the global one, or one source's.
#[component]
fn ValueForm(
    definition: &'static Definition,
    source: Option<Source>,
    values: Arc<Values>,
) -> impl IntoView {
    let form = form_state();
    let id = control_id(definition, source);
    let error = form.error_at(&id);
    let is_invalid = error.is_some();
    let value = if is_invalid {
        form.values.get("value")
    } else {
        values.effective(definition, source)
    }
    .to_owned();
    let is_custom = values.custom(definition, source).is_some();
    let name = source.map_or_else(|| t("value"), |source| label("source", source));
    let (otherwise, reset) = match source {
        None => (
            t_with(
                "default-value",
                &[("value", &shortened(definition.default))],
            ),
            t("use-the-default"),
        ),
        Some(_) => (
            t_with(
                "inherited-value",
                &[("value", &shortened(values.effective(definition, None)))],
            ),
            t("inherit"),
        ),
    };
    let control = view! { <ValueControl definition id=id.clone() value /> };
    view! {
        <PostForm action=ChangeSetting::url()>
            <Hidden name="name" value=definition.name />
            <Hidden name="group" value=definition.group />
            <Hidden name="source" value=source.map_or("", Source::code) />
            <div class="field" class:invalid=is_invalid>
                <label for=id>
                    <span class="visually-hidden">{definition.name} " "</span>
                    {name}
                    " "
                    {is_custom.then(|| badge(Tone::Info, t("custom")))}
                </label>
                <p class="hint">{otherwise}</p>
                {error.map(|error| view! { <p class="field-error">{error}</p> })}
                {control}
            </div>
            <button class="secondary small">{t("save")}</button>
            {is_custom
                .then(|| {
                    view! {
                        <button class="quiet small" name="inherit">
                            {reset}
                        </button>
                    }
                })}
        </PostForm>
    }
}

#[component]
fn ValueControl(definition: &'static Definition, id: String, value: String) -> impl IntoView {
    if !definition.choices.is_empty() {
        let options = definition
            .choices
            .iter()
            .map(|choice| (choice.to_string(), choice.to_string()))
            .collect();
        return view! {
            <select id=id name="value">
                <OptionList options chosen=value />
            </select>
        }
        .into_any();
    }
    if definition.default.len() > LONGEST_SHORT_VALUE {
        return view! { <textarea id=id name="value" rows="5" inner_html=escaped(&value)></textarea> }.into_any();
    }
    view! { <input id=id name="value" type="text" value=value /> }.into_any()
}
