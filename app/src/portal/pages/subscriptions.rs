//! Asking for a key, and an admin's answer.

use registry::accounts::subscriptions::{Subscription, SubscriptionStatus};

use super::developers::plan_text;
use super::keys::{key_table, new_key, owner, owner_fields};
use super::prelude::*;

pub fn routes() -> Router {
    Router::new()
        .route("/developers/keys", get(own).post(request))
        .route("/developers/keys/collect", post(collect))
        .route("/admin/subscriptions", get(everyones).post(decide))
}

fn request_table(requests: Vec<Subscription>, action: impl Fn(&Subscription) -> AnyView) -> AnyView {
    let rows = requests.iter().map(|one| {
        let tone = match one.status {
            SubscriptionStatus::Requested => "info",
            SubscriptionStatus::Approved => "good",
            SubscriptionStatus::Declined => "bad",
        };
        let state = (badge(tone, label("subscription", one.status)), " ", one.message.clone());
        cells![
            time(one.created_at),
            format!("{} · {}", one.organization, one.email),
            one.holder.to_string(),
            one.plan.clone(),
            state,
            action(one)
        ]
    });
    let headings = vec![t("time"), t("organization"), t("for"), t("plan"), t("status"), t("actions")];
    view! { <Table caption=t("key-requests") headings rows=rows.collect() /> }.into_any()
}

async fn own(visit: Visit) -> Reply {
    show(visit, None).await
}

pub async fn show(visit: Visit, fresh: Option<String>) -> Reply {
    if visit.signed_in()?.role != UserRole::Subscriber {
        return Err(PageError::Forbidden);
    }
    let (registry, actor) = (&visit.registry, &visit.actor);
    let (requests, keys, plans) =
        (registry.subscriptions(actor).await?, registry.keys(actor).await?, registry.plans().await?);
    visit.page(t("my-keys"), |_| {
        let collect = |one: &Subscription| {
            let is_ready = one.status == SubscriptionStatus::Approved && !one.is_collected;
            is_ready
                .then(|| action_button("/developers/keys/collect", ("id", one.id), "small", t("show-my-key")))
                .into_any()
        };
        let plans = plans.iter().rev().map(|plan| (plan.name.clone(), plan_text(plan))).collect();
        view! {
            <Head title=t("my-keys") lede=t("rotating-a-key-makes-a") />
            <div class="stack">
                {new_key(fresh)}
                {(!keys.is_empty()).then(|| key_table(keys))}
                {(!requests.is_empty()).then(|| request_table(requests, collect))}
                <Card title=t("ask-for-a-key")>
                    <Post action="/developers/keys" class="stack">
                        <Field name="organization" label=t("organization") autocomplete="organization" required=true />
                        <div class="fields">{owner_fields()}</div>
                        <Field name="plan" label=t("plan") options=plans />
                        <button>{t("send-the-request")}</button>
                    </Post>
                </Card>
            </div>
        }
    })
}

async fn request(visit: Visit) -> Reply {
    let form = &visit.form;
    let asked = async {
        visit
            .registry
            .request_subscription(&visit.actor, form.get("organization"), &owner(&visit)?.holder(), form.get("plan"))
            .await
    }
    .await;
    visit.conclude(asked, "/developers/keys", t("your-request-is-sent-you"), own).await
}

async fn collect(mut visit: Visit) -> Reply {
    let collected = visit.registry.collect_key(&visit.actor, visit.form.required("id")?).await;
    let fresh = visit.check(collected)?;
    show(visit, fresh).await
}

async fn everyones(visit: Visit) -> Reply {
    visit.actor.administer()?;
    let requests = visit.registry.subscriptions(&visit.actor).await?;
    visit.page(t("key-requests"), |_| {
        let answer = |one: &Subscription| {
            let id = one.id;
            let form = || view! {
                <Post action="/admin/subscriptions" class="actions">
                    <button hidden disabled></button>
                    {hidden("id", id)}
                    <input type="text" name="message" aria-label=t("message-optional") placeholder=t("message-optional") />
                    <button class="small" name="approve" value="true">{t("approve")}</button>
                    <button class="secondary small" name="approve" value="false">{t("decline")}</button>
                </Post>
            };
            (one.status == SubscriptionStatus::Requested).then(form).into_any()
        };
        view! {
            <Head title=t("key-requests") lede=t("anyone-can-ask-an-agencys") />
            {request_table(requests, answer)}
        }
    })
}

async fn decide(visit: Visit) -> Reply {
    let (form, site) = (&visit.form, &visit.portal.public_url);
    let decided = visit
        .registry
        .decide_subscription(&visit.actor, form.required("id")?, form.required("approve")?, form.get("message"), site)
        .await;
    visit.conclude(decided, "/admin/subscriptions", t("saved"), everyones).await
}
