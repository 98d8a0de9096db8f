//! API keys: making, rotating and revoking them, and their usage.

use domain::ids::AgencyCode;
use registry::accounts::keys::{ApiKey, Plan};
use registry::accounts::secrets::random_token;

use super::key_table::{KeyTable, RotateKey};
use super::my_keys::MyKeysPage;
use super::owner::{Owner, OwnerFields};
use crate::context::session;
use crate::pages::prelude::*;

#[server(protocol = HtmlForm, prefix = "", endpoint = "keys")]
async fn create_key(
    label: String,
    holder: Owner,
    sourcedb: Option<AgencyCode>,
    plan: Option<String>,
    once: Option<String>,
) -> Result<Next<String>, Failure> {
    let Caller { registry, actor } = caller();
    let holder = holder.holder(sourcedb)?;
    if session::was_sent_before(&once).await? {
        return Ok(Next::done("/keys", t("key-already-created")));
    }
    let secret = registry
        .create_key(&actor, &holder, plan.as_deref(), &label)
        .await?;
    session::note_as_sent(once).await?;
    Ok(Next::Show(secret))
}

async fn load_keys_and_plans() -> Result<(Vec<ApiKey>, Vec<Plan>), Failure> {
    let Caller { registry, actor } = caller();
    Ok((registry.keys(&actor).await?, registry.plans().await?))
}

#[component]
pub fn KeysPage() -> impl IntoView {
    if visitor().role() == Some(UserRole::Subscriber) {
        return view! { <MyKeysPage /> }.into_any();
    }
    let keys_and_plans = page_resource(load_keys_and_plans);
    let new_key = shown_by::<CreateKey, _>().or_else(shown_by::<RotateKey, _>);
    view! {
        <Loaded resource=keys_and_plans let:loaded>
            <PageHead title=t("api-keys") lede=t("keys-intro") />
            <div class="stack">
                <Secret what=t("key-created") value=new_key />
                <KeyTable keys=loaded.0 />
                <NewKeyForm plans=loaded.1 />
            </div>
        </Loaded>
    }
    .into_any()
}

#[component]
fn NewKeyForm(plans: Vec<Plan>) -> impl IntoView {
    let plans = or_blank(
        t("default"),
        plans
            .into_iter()
            .map(|plan| (plan.name.clone(), plan.name))
            .collect(),
    );
    let for_admins = visitor().is_admin().then(|| {
        view! {
            <OwnerFields />
            <Field name="sourcedb" label=t("hub-optional") />
            <Field name="plan" label=t("plan") options=plans />
        }
    });
    view! {
        <Card title=t("new-key")>
            <PostForm action=CreateKey::url() class="filters">
                <Hidden name="once" value=random_token() />
                <Field name="label" label=t("key-label") />
                {for_admins}
                <button>{t("create-the-key")}</button>
            </PostForm>
        </Card>
    }
}
