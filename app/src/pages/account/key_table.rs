//! A list of API keys, each of which can be rotated or revoked.

use registry::accounts::keys::ApiKey;

use crate::pages::prelude::*;

#[server(protocol = HtmlForm, prefix = "", endpoint = "keys/rotate")]
pub async fn rotate_key(id: i64) -> Result<Next<String>, Failure> {
    let Caller { registry, actor } = caller();
    Ok(Next::Show(registry.rotate_key(&actor, id).await?))
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "keys/revoke")]
async fn revoke_key(id: i64, confirmed: bool) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    if !confirmed {
        let keys = registry.keys(&actor).await?;
        let key = keys
            .iter()
            .find(|key| key.id == id)
            .ok_or(Failure::NotFound)?;
        return Ok(Next::Ask(Question {
            heading: t_with(
                "key-revoke-question",
                &[("key", &format!("{id} {}", key.label).trim())],
            ),
            consequence: t("key-revoke-consequence"),
            yes: t("revoke"),
        }));
    }
    registry.revoke_key(&actor, id).await?;
    Ok(Next::done("/keys", t("key-revoked")))
}

#[component]
pub fn KeyTable(keys: Vec<ApiKey>) -> impl IntoView {
    let headings = vec![
        t("key"),
        t("for"),
        t("plan"),
        t("used-this-month"),
        t("status"),
        t("actions"),
    ];
    view! {
        <Table
            caption=t("api-keys")
            is_whole=true
            headings
            rows=keys.into_iter().map(key_row).collect()
            numbers=vec![3]
        />
    }
}

fn key_row(key: ApiKey) -> Row {
    let state = match key.expires_at {
        _ if key.is_revoked => badge(Tone::Bad, t("revoked")),
        None => badge(Tone::Good, t("active")),
        Some(end) if key.is_valid() => badge(
            Tone::Warning,
            t_with("key-valid-until", &[("date", &end.date_naive())]),
        ),
        Some(_) => badge(Tone::Plain, t("ended")),
    };
    let usage = match key.plan.per_month {
        Some(quota) => format!("{} / {}", grouped(key.used_this_month), grouped(quota)),
        None => grouped(key.used_this_month),
    };
    let button = |action, class, text| view! { <PostButton action name="id" value=key.id.to_string() class text /> };
    let actions = view! {
        <div class="actions">
            {key
                .expires_at
                .is_none()
                .then(|| button(RotateKey::url(), "secondary small", t("rotate")))}
            {key.is_valid().then(|| button(RevokeKey::url(), "quiet small", t("revoke")))}
        </div>
    };
    cells![
        format!("{} {}", key.id, key.label),
        key.holder.to_string(),
        key.plan.name,
        usage,
        state,
        actions
    ]
}
