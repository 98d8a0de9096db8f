//! Approving and declining subscribers' requests for keys.

use registry::accounts::subscriptions::{Subscription, SubscriptionStatus};

use crate::pages::account::KeyRequestTable;
use crate::pages::prelude::*;

#[server(protocol = HtmlForm, prefix = "", endpoint = "admin/subscriptions")]
async fn decide_key_request(id: i64, approve: bool, message: String) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    registry
        .decide_subscription(&actor, id, approve, &message, &site().public_url)
        .await?;
    Ok(Next::done("/admin/subscriptions", t("saved")))
}

async fn load_requests() -> Result<Vec<Subscription>, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.subscriptions(&actor).await?)
}

#[component]
pub fn KeyRequestsPage() -> impl IntoView {
    let requests = page_resource(load_requests);
    view! {
        <Loaded resource=requests let:requests>
            <PageHead title=t("key-requests") lede=t("key-requests-intro") />
            <KeyRequestTable requests action=decision_form />
        </Loaded>
    }
}

fn decision_form(request: &Subscription) -> AnyView {
    if request.status != SubscriptionStatus::Requested {
        return ().into_any();
    }
    let id = request.id;
    view! {
        <PostForm action=DecideKeyRequest::url() class="actions">
            // Enter in the message presses a form's first button, which must not decide anything.
            <button hidden disabled></button>
            <Hidden name="id" value=id />
            <input
                type="text"
                name="message"
                aria-label=t("message-optional")
                placeholder=t("message-optional")
            />
            <button class="small" name="approve" value="true">
                {t("approve")}
            </button>
            <button class="secondary small" name="approve" value="false">
                {t("decline")}
            </button>
        </PostForm>
    }
    .into_any()
}
