//! The developer pages: a first request, the formats and the error codes, for each audience.

use domain::rejection::ErrorCode;
use registry::accounts::keys::Plan;

use super::prelude::*;
use crate::Audience;

struct Guide {
    audience: Audience,
    slug: &'static str,
    route: &'static str,
    body: &'static str,
}

/// The examples use the demo's invented parties.
const GUIDES: [Guide; 3] = [
    Guide {
        audience: Audience::Societies,
        slug: "societies",
        route: "/submission",
        body: r#"{"agency": "128", "sourcedb": 128, "workcode": "W-0001", "originalTitle": "My First Song",
       "interestedParties": [{"nameNumber": 99000000129, "role": "CA"}]}"#,
    },
    Guide {
        audience: Audience::Publishers,
        slug: "publishers",
        route: "/publisher/allocation/batch?agency=128&role=E",
        body: r#"[{"workcode": "P-0001", "originalTitle": "Our First Song",
        "interestedParties": [{"nameNumber": 99000000129, "role": "CA"}]}]"#,
    },
    Guide {
        audience: Audience::ThirdParties,
        slug: "third-parties",
        route: "/thirdParty/searchByIswc/batch",
        body: r#"[{"iswc": "T-500.000.000-4"}]"#,
    },
];

pub fn routes() -> Router {
    let guides = GUIDES.iter().fold(Router::new(), |router, guide| {
        router.route(&format!("/developers/{}", guide.slug), get(|visit| show(visit, guide)))
    });
    guides.route("/developers", get(index))
}

pub fn plan_text(plan: &Plan) -> String {
    let rate = t_with("plan-rate-a-minute", &[("plan", &plan.name), ("rate", &grouped(plan.per_minute.into()))]);
    plan.per_month
        .map_or(rate.clone(), |quota| t_with("rate-quota-a-month", &[("rate", &rate), ("quota", &grouped(quota))]))
}

fn ways_in() -> AnyView {
    view! {
        <a class="button" href="/sign-up">{t("sign-up-for-an-api")}</a>
        <a class="button secondary" href="/developers/api/">{t("try-the-api")}</a>
    }
    .into_any()
}

async fn index(visit: Visit) -> Reply {
    let plans = visit.registry.plans().await?;
    visit.page(t("developers"), |_| {
        let card = |guide: &Guide| {
            view! { <section class="card"><h2>{anchor(format!("/developers/{}", guide.slug), label("guide", guide.slug))}</h2><p>{label("about", guide.slug)}</p></section> }
        };
        let plans = plans.iter().map(|plan| view! { <li>{plan_text(plan)}</li> }).collect_view();
        view! {
            <Head title=t("developers") lede=t("register-and-look-up-works")>{ways_in()}</Head>
            <div class="stack">
                <div class="grid">{GUIDES.iter().map(card).collect_view()}</div>
                <Card title=t("plans")>
                    <ul>{plans}</ul>
                    <p>{t("replies-say-what-is-left")}</p>
                </Card>
            </div>
        }
    })
}

async fn show(visit: Visit, guide: &'static Guide) -> Reply {
    visit.page(label("guide", guide.slug), |visit| {
        let (site, Guide { route, body, .. }) = (&visit.portal.public_url, guide);
        let request = format!("curl '{site}{route}' \\\n  -H \"Ocp-Apim-Subscription-Key: $KEY\" -H 'Content-Type: application/json' \\\n  -d '{body}'");
        let own = visit.portal.formats.iter().filter(|(audience, _)| *audience == guide.audience).map(|(_, path)| path.as_str());
        let files = own.chain(["/openapi.json"]).map(|path| view! { <li>{anchor(path.into(), path.into())}</li> }).collect_view();
        let errors = ErrorCode::ALL.iter().map(|error| cells![code(error.number()), error.message(), label("error", error.number())]);
        view! {
            <Head eyebrow=t("developers") title=label("guide", guide.slug) lede=label("about", guide.slug)>{ways_in()}</Head>
            <div class="stack">
                <Card title=t("your-first-request")>
                    <p>{t("put-your-key-in-key")}</p>
                    <pre tabindex="0"><code>{request}</code></pre>
                </Card>
                <Card title=t("schemas-and-samples")><ul>{files}</ul></Card>
                <Table caption=t("error-codes") headings=vec![t("code"), t("message"), t("what-to-do")] rows=errors.collect() />
            </div>
        }
    })
}
