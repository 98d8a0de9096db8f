//! API keys: making, rotating and revoking them, and their usage.

use registry::accounts::keys::{ApiKey, Holder};
use registry::files::Mailbox;

use super::prelude::*;
use super::subscriptions;

pub fn routes() -> Router {
    Router::new()
        .route("/keys", get(list).post(create))
        .route("/keys/rotate", post(rotate))
        .route("/keys/revoke", post(revoke))
}

/// The fields that say whom a key or an account is for.
pub fn owner_fields() -> AnyView {
    view! {
        <Field name="product" label=t("for") options=options("product", ["agency", "publisher", "third-party"]) />
        <Field name="owner" label=t("agency-code-ipi-name-number") required=true />
    }
    .into_any()
}

/// What those fields say. An agency's staff do not have them, and mean their own agency.
pub fn owner(visit: &Visit) -> registry::Result<Mailbox> {
    let form = &visit.form;
    Ok(match (form.get("product"), visit.own_agency()) {
        ("", Some(agency)) => Mailbox::Agency(agency),
        ("publisher", _) => Mailbox::Publisher(form.required("owner")?),
        ("third-party", _) => Mailbox::ThirdParty(form.required("owner")?),
        _ => Mailbox::Agency(form.required("owner")?),
    })
}

pub fn key_table(keys: Vec<ApiKey>) -> AnyView {
    let rows = keys.into_iter().map(|key| {
        let state = match key.expires_at {
            None => badge("good", t("active")),
            Some(end) if key.is_valid() => badge("warn", t_with("works-until-date", &[("date", &end.date_naive())])),
            Some(_) => badge("", t("ended")),
        };
        let usage = key.plan.per_month.map_or_else(
            || grouped(key.used_this_month),
            |quota| format!("{} / {}", grouped(key.used_this_month), grouped(quota)),
        );
        let rotate = key
            .expires_at
            .is_none()
            .then(|| action_button("/keys/rotate", ("id", key.id), "secondary small", t("rotate")));
        let revoke = key.is_valid().then(|| action_button("/keys/revoke", ("id", key.id), "quiet small", t("revoke")));
        cells![
            format!("{} {}", key.id, key.label),
            key.holder.to_string(),
            key.plan.name,
            usage,
            state,
            view! { <div class="actions">{rotate}{revoke}</div> }
        ]
    });
    let headings = vec![t("key"), t("for"), t("plan"), t("used-this-month"), t("status"), t("actions")];
    view! { <Table caption=t("api-keys") headings rows=rows.collect() numbers=vec![3] /> }.into_any()
}

pub fn new_key(value: Option<String>) -> AnyView {
    value.map(|value| secret(t("this-is-the-new-key"), value)).into_any()
}

async fn list(visit: Visit) -> Reply {
    show(visit, None).await
}

async fn show(visit: Visit, fresh: Option<String>) -> Reply {
    if visit.signed_in()?.role == UserRole::Subscriber {
        return subscriptions::show(visit, fresh).await;
    }
    let (keys, plans) = (visit.registry.keys(&visit.actor).await?, visit.registry.plans().await?);
    visit.page(t("api-keys"), |visit| {
        let plans = or_blank(t("default"), plans.into_iter().map(|plan| (plan.name.clone(), plan.name)).collect());
        let for_admins = visit.actor.is_admin().then(|| {
            view! { {owner_fields()} <Field name="sourcedb" label=t("hub-optional") /> <Field name="plan" label=t("plan") options=plans /> }
        });
        view! {
            <Head title=t("api-keys") lede=t("rotating-a-key-makes-a") />
            <div class="stack">
                {new_key(fresh)} {key_table(keys)}
                <Card title=t("new-key")>
                    <Post action="/keys" class="filters"><Field name="label" label=t("what-it-is-for") />{for_admins}<button>{t("create-the-key")}</button></Post>
                </Card>
            </div>
        }
    })
}

async fn create(mut visit: Visit) -> Reply {
    let form = &visit.form;
    let made = async {
        let holder = match owner(&visit)? {
            Mailbox::Agency(agency) => Holder::agencies(&[agency], form.optional("sourcedb")?),
            other => other.holder(),
        };
        visit.registry.create_key(&visit.actor, &holder, form.filled("plan"), form.get("label")).await
    };
    let made = made.await;
    let fresh = visit.check(made)?;
    show(visit, fresh).await
}

async fn rotate(mut visit: Visit) -> Reply {
    let rotated = visit.registry.rotate_key(&visit.actor, visit.form.required("id")?).await;
    let fresh = visit.check(rotated)?;
    show(visit, fresh).await
}

async fn revoke(visit: Visit) -> Reply {
    let revoked = visit.registry.revoke_key(&visit.actor, visit.form.required("id")?).await;
    visit.conclude(revoked, "/keys", t("the-key-is-revoked"), list).await
}
