//! The developer pages: a first request, the formats and the error codes, for each audience.
//! The examples use the demo's invented parties.

use domain::rejection::ErrorCode;

use super::FormatTable;
use crate::context::Audience;
use crate::pages::account::plan_text;
use crate::pages::prelude::*;

const GUIDES: [&str; 4] = ["societies", "publishers", "labels", "third-parties"];

#[component]
pub fn DevelopersPage() -> impl IntoView {
    let plans = page_resource(async || Ok(caller().registry.plans().await?));
    let guide = |name| {
        view! {
            <LinkCard
                href=format!("/developers/{name}")
                title=label("guide", name)
                text=label("about", name)
            />
        }
    };
    view! {
        <Loaded resource=plans let:plans>
            <PageHead title=t("developers") lede=t("developers-intro")>
                <WaysIn />
            </PageHead>
            <div class="stack">
                <div class="grid">{GUIDES.into_iter().map(guide).collect_view()}</div>
                <FormatTable />
                <Card title=t("plans")>
                    <ul>
                        {plans
                            .iter()
                            .map(|plan| view! { <li>{plan_text(plan)}</li> })
                            .collect_view()}
                    </ul>
                    <p>{t("developers-limits")}</p>
                </Card>
            </div>
        </Loaded>
    }
}

#[component]
pub fn SocietiesGuide() -> impl IntoView {
    let body = r#"{"agency": "128", "sourcedb": 128, "workcode": "W-0001", "originalTitle": "My First Song",
       "interestedParties": [{"nameNumber": 99000000129, "role": "CA"}]}"#;
    view! { <Guide audience=Audience::Societies name="societies" route="/submission" body /> }
}

#[component]
pub fn PublishersGuide() -> impl IntoView {
    let route = "/publisher/allocation/batch?agency=128&role=E";
    let body = r#"[{"workcode": "P-0001", "originalTitle": "Our First Song",
        "interestedParties": [{"nameNumber": 99000000129, "role": "CA"}]}]"#;
    view! { <Guide audience=Audience::Publishers name="publishers" route body /> }
}

#[component]
pub fn LabelsGuide() -> impl IntoView {
    let route = "/label/submission/batch";
    let body = r#"[{"submission": {"workcode": "L-0001", "originalTitle": "Our First Single",
        "interestedParties": [{"nameNumber": 99000000129, "role": "CA"}],
        "additionalIdentifiers": {"isrcs": ["ZZEXA2600003"]}}}]"#;
    view! { <Guide audience=Audience::Labels name="labels" route body /> }
}

#[component]
pub fn ThirdPartiesGuide() -> impl IntoView {
    let route = "/thirdParty/searchByIswc/batch";
    let body = r#"[{"iswc": "T-500.000.000-4"}]"#;
    view! { <Guide audience=Audience::ThirdParties name="third-parties" route body /> }
}

#[component]
fn WaysIn() -> impl IntoView {
    view! {
        <a class="button" href="/sign-up">
            {t("sign-up-heading")}
        </a>
        <a class="button secondary" href="/developers/api">
            {t("try-the-api")}
        </a>
    }
}

#[component]
fn Guide(
    audience: Audience,
    name: &'static str,
    route: &'static str,
    body: &'static str,
) -> impl IntoView {
    let site = site();
    let headers = r#"-H "Ocp-Apim-Subscription-Key: $KEY" -H 'Content-Type: application/json'"#;
    let request = format!(
        "curl '{}{route}' \\\n  {headers} \\\n  -d '{body}'",
        site.public_url
    );
    let formats = site
        .formats
        .iter()
        .filter(|(reader, _)| *reader == audience)
        .map(|(_, path)| path.as_str());
    let files = formats
        .chain(["/openapi.json"])
        .map(|path| view! { <li>{anchor(path.into(), path.into())}</li> });
    let files = files.collect_view();
    let error_row = |error: &ErrorCode| {
        cells![
            code(error.number()),
            error.message(),
            label("error", error.number())
        ]
    };
    view! {
        <PageHead eyebrow=t("developers") title=label("guide", name) lede=label("about", name)>
            <WaysIn />
        </PageHead>
        <div class="stack">
            <Card title=t("your-first-request")>
                <p>{t("first-request-hint")}</p>
                <pre tabindex="0">
                    <code>{request}</code>
                </pre>
            </Card>
            <Card title=t("schemas-and-samples")>
                <ul>{files}</ul>
            </Card>
            <Table
                caption=t("error-codes")
                headings=vec![t("code"), t("message"), t("what-to-do")]
                rows=ErrorCode::ALL.iter().map(error_row).collect()
            />
        </div>
    }
}
