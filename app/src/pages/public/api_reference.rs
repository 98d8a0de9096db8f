//! The API's own OpenAPI description, as a page. Its texts are the description's, and so English.

use itertools::Itertools;
use serde_json::Value;

use crate::islands::try_it::{Example, TryIt};
use crate::pages::prelude::*;

struct Operation<'a> {
    method: String,
    path: &'a str,
    described: &'a Value,
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(
        || {
            if value.is_null() {
                String::new()
            } else {
                value.to_string()
            }
        },
        str::to_owned,
    )
}

fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

/// A description, whose `code` is between backticks.
fn prose(description: &Value) -> AnyView {
    let piece = |(position, piece): (usize, &str)| {
        if position % 2 == 1 {
            code(piece)
        } else {
            piece.to_owned().into_any()
        }
    };
    text(description)
        .split('`')
        .enumerate()
        .map(piece)
        .collect_view()
        .into_any()
}

fn type_of(schema: &Value) -> AnyView {
    if let Some(name) = schema["$ref"]
        .as_str()
        .and_then(|path| path.rsplit('/').next())
    {
        return anchor(format!("#schema-{name}"), name.to_owned());
    }
    if schema["items"].is_object() {
        return ("[", type_of(&schema["items"]), "]").into_any();
    }
    let parts = ["oneOf", "anyOf", "allOf"]
        .into_iter()
        .flat_map(|key| items(&schema[key]));
    let parts = parts
        .filter(|part| part["type"] != "null")
        .map(|part| (type_of(part), " "))
        .collect_vec();
    let choices = items(&schema["enum"]).map(text).join(" | ");
    match (parts.is_empty(), choices.is_empty()) {
        (false, _) => parts.into_any(),
        (true, false) => choices.into_any(),
        (true, true) => text(items(&schema["type"]).next().unwrap_or(&schema["type"])).into_any(),
    }
}

fn field_row(name: String, is_required: bool, schema: &Value, description: &Value) -> Row {
    let required = is_required.then(|| (" ", badge(Tone::Plain, t("api-required"))));
    // The error codes have a table of their own, on the developers' page.
    let description = if text(description).starts_with('|') {
        &Value::Null
    } else {
        description
    };
    cells![(code(name), required), type_of(schema), prose(description)]
}

fn fields_table(caption: String, rows: Vec<Row>) -> AnyView {
    let headings = vec![t("name"), t("type"), t("api-meaning")];
    (!rows.is_empty())
        .then(|| view! { <Table caption headings rows /> })
        .into_any()
}

impl Operation<'_> {
    fn body(&self) -> &Value {
        &self.described["requestBody"]["content"]["application/json"]
    }

    fn example(&self) -> Example {
        let given = items(&self.described["parameters"])
            .filter(|parameter| !parameter["example"].is_null());
        let query = given.map(|parameter| {
            (
                parameter["name"].as_str().unwrap_or_default(),
                text(&parameter["example"]),
            )
        });
        let body = &self.body()["example"];
        Example {
            method: self.method.clone(),
            address: link(self.path, query).trim_end_matches('?').to_owned(),
            body: if body.is_null() {
                String::new()
            } else {
                format!("{body:#}")
            },
        }
    }

    fn curl(&self) -> String {
        let Example {
            method, address, ..
        } = self.example();
        let call = format!(
            "curl -X {method} '{}{address}' \\\n  -H \"Ocp-Apim-Subscription-Key: $KEY\"",
            site().public_url
        );
        match &self.body()["example"] {
            Value::Null => call,
            body => format!("{call} \\\n  -H 'Content-Type: application/json' \\\n  -d '{body}'"),
        }
    }

    fn section(&self) -> AnyView {
        let parameter = |one: &Value| {
            field_row(
                text(&one["name"]),
                one["required"] == true,
                &one["schema"],
                &one["description"],
            )
        };
        let parameters = fields_table(
            t("api-query"),
            items(&self.described["parameters"])
                .map(parameter)
                .collect(),
        );
        let body = self.body()["schema"]
            .is_object()
            .then(|| view! { <p>{t("api-body")} ": " {type_of(&self.body()["schema"])}</p> });
        let reply = |(status, reply): (&String, &Value)| {
            let bodies =
                entries(&reply["content"]).map(|(_, content)| (type_of(&content["schema"]), " "));
            cells![
                code(status),
                bodies.collect_vec(),
                prose(&reply["description"])
            ]
        };
        let replies = entries(&self.described["responses"]).map(reply).collect();
        let headings = vec![t("status"), t("api-body"), t("api-meaning")];
        let route = code(format!("{} {}", self.method, self.path));
        let summary = text(&self.described["summary"]);
        let description = prose(&self.described["description"]);
        let curl = self.curl();
        let example = self.example();
        view! {
            <details class="card operation">
                <summary>{route} " " <span lang="en">{summary}</span></summary>
                <div class="stack">
                    <p lang="en">{description}</p>
                    {parameters}
                    {body}
                    <pre class="curl" tabindex="0">
                        {curl.clone()}
                    </pre>
                    {copy_button(curl)}
                    <TryIt
                        example
                        address_label=t("api-address")
                        body_label=t("api-body")
                        send_label=t("api-send")
                        failed=t("unavailable-heading")
                    />
                    <Table caption=t("api-replies") headings rows=replies />
                </div>
            </details>
        }
        .into_any()
    }
}

fn schema_section((name, schema): (&String, &Value)) -> AnyView {
    let field = |(part, (name, field)): (&Value, (&String, &Value))| {
        let is_required = items(&part["required"]).any(|required| required == name);
        field_row(name.clone(), is_required, field, &field["description"])
    };
    let parts = [schema].into_iter().chain(items(&schema["allOf"]));
    let rows = parts
        .flat_map(|part| entries(&part["properties"]).map(move |entry| (part, entry)))
        .map(field)
        .collect();
    let kind = type_of(schema);
    let description = prose(&schema["description"]);
    let fields = fields_table(t("api-fields"), rows);
    let id = format!("schema-{name}");
    view! {
        <details class="card">
            <summary>{code(name)}</summary>
            <div class="stack" id=id>
                <p lang="en">{kind} " " {description}</p>
                {fields}
            </div>
        </details>
    }
    .into_any()
}

#[component]
pub fn ApiReferencePage() -> impl IntoView {
    let site = site();
    let described = &site.api_description;
    let operations = entries(&described["paths"])
        .flat_map(|(path, methods)| {
            entries(methods).map(|(method, described)| Operation {
                method: method.to_uppercase(),
                path,
                described,
            })
        })
        .sorted_by_key(|operation| operation.described["x-position"].as_u64());
    let by_tag = operations.chunk_by(|operation| text(&operation.described["tags"][0]));
    let groups = by_tag.into_iter().map(|(tag, operations)| {
        let sections = operations
            .map(|operation| operation.section())
            .collect_view();
        view! {
            <h2 lang="en">{tag}</h2>
            {sections}
        }
    });
    let groups = groups.collect_view();
    let schemas = entries(&described["components"]["schemas"])
        .map(schema_section)
        .collect_view();
    view! {
        <PageHead title=t("api-reference") lede=t("api-reference-intro")>
            <a class="button secondary" href="/openapi.json">
                "openapi.json"
            </a>
        </PageHead>
        <div class="api-reference">
            <Field
                name="key"
                kind="password"
                autocomplete="off"
                label=t("api-your-key")
                hint=t("api-your-key-hint")
            />
            {groups}
            <h2>{t("api-schemas")}</h2>
            {schemas}
        </div>
    }
}
