//! A subscriber's keys, and their requests for more.

use registry::accounts::keys::{ApiKey, Plan};
use registry::accounts::subscriptions::{Subscription, SubscriptionStatus};

use super::key_table::{KeyTable, RotateKey};
use super::owner::{Owner, OwnerFields};
use crate::pages::prelude::*;

#[server(protocol = HtmlForm, prefix = "", endpoint = "developers/keys")]
async fn request_key(organization: String, holder: Owner, plan: String) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    registry
        .request_subscription(&actor, &organization, &holder.holder(None)?, &plan)
        .await?;
    Ok(Next::done("/developers/keys", t("key-request-sent")))
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "developers/keys/collect")]
async fn collect_key(id: i64) -> Result<Next<String>, Failure> {
    let Caller { registry, actor } = caller();
    Ok(Next::Show(registry.collect_key(&actor, id).await?))
}

#[derive(Clone)]
struct MyKeys {
    keys: Vec<ApiKey>,
    requests: Vec<Subscription>,
    plans: Vec<Plan>,
}

async fn load_my_keys() -> Result<MyKeys, Failure> {
    if visitor().role() != Some(UserRole::Subscriber) {
        return Err(Failure::Forbidden("this page is for subscribers".into()));
    }
    let Caller { registry, actor } = caller();
    Ok(MyKeys {
        keys: registry.keys(&actor).await?,
        requests: registry.subscriptions(&actor).await?,
        plans: registry.plans().await?,
    })
}

#[component]
pub fn MyKeysPage() -> impl IntoView {
    let mine = page_resource(load_my_keys);
    let new_key = shown_by::<CollectKey, _>().or_else(shown_by::<RotateKey, _>);
    view! {
        <Loaded resource=mine let:mine>
            <PageHead title=t("my-keys") lede=t("keys-intro") />
            <div class="stack">
                <Secret what=t("key-created") value=new_key />
                {(!mine.keys.is_empty()).then(|| view! { <KeyTable keys=mine.keys /> })}
                {(!mine.requests.is_empty())
                    .then(|| {
                        view! { <KeyRequestTable requests=mine.requests action=collect_button /> }
                    })}
                <KeyRequestForm plans=mine.plans />
            </div>
        </Loaded>
    }
}

fn collect_button(request: &Subscription) -> AnyView {
    let is_ready = request.status == SubscriptionStatus::Approved && !request.is_collected;
    let value = request.id.to_string();
    is_ready.then(|| view! {
        <PostButton action=CollectKey::url() name="id" value class="small" text=t("show-my-key") />
    }).into_any()
}

/// `action` gives what can be done about a request.
#[component]
pub fn KeyRequestTable(
    requests: Vec<Subscription>,
    action: fn(&Subscription) -> AnyView,
) -> impl IntoView {
    let row = |request: &Subscription| {
        let tone = match request.status {
            SubscriptionStatus::Requested => Tone::Info,
            SubscriptionStatus::Approved => Tone::Good,
            SubscriptionStatus::Declined => Tone::Bad,
        };
        cells![
            time(request.created_at),
            format!("{} · {}", request.organization, request.email),
            request.holder.to_string(),
            request.plan.clone(),
            (
                badge(tone, label("subscription", request.status)),
                " ",
                request.message.clone()
            ),
            action(request),
        ]
    };
    let headings = vec![
        t("time"),
        t("organization"),
        t("for"),
        t("plan"),
        t("status"),
        t("actions"),
    ];
    view! {
        <Table
            caption=t("key-requests")
            is_whole=true
            headings
            rows=requests.iter().map(row).collect()
        />
    }
}

pub fn plan_text(plan: &Plan) -> String {
    let rate = t_with(
        "plan-with-rate",
        &[
            ("plan", &plan.name),
            ("rate", &grouped(plan.per_minute.into())),
        ],
    );
    match plan.per_month {
        Some(quota) => t_with(
            "plan-with-quota",
            &[("rate", &rate), ("quota", &grouped(quota))],
        ),
        None => rate,
    }
}

#[component]
fn KeyRequestForm(plans: Vec<Plan>) -> impl IntoView {
    let plans = plans
        .iter()
        .rev()
        .map(|plan| (plan.name.clone(), plan_text(plan)))
        .collect();
    view! {
        <Card title=t("ask-for-a-key")>
            <PostForm action=RequestKey::url() class="stack">
                <Field
                    name="organization"
                    label=t("organization")
                    autocomplete="organization"
                    required=true
                />
                <div class="fields">
                    <OwnerFields />
                </div>
                <Field name="plan" label=t("plan") options=plans />
                <button>{t("send-the-request")}</button>
            </PostForm>
        </Card>
    }
}
