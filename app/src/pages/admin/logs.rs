//! The audit log and the outbox.

use registry::accounts::mail::Message;
use registry::db::audit::{AuditEntry, Topic};

use crate::pages::prelude::*;

#[derive(Deserialize)]
struct AuditQuery {
    topic: Option<Topic>,
}

async fn load_audit_log() -> Result<Paged<AuditEntry>, Failure> {
    let Caller { registry, actor } = caller();
    let AuditQuery { topic } = query()?;
    Ok(Paged::load(PAGE_LENGTH, |page| registry.audit_log(&actor, topic, page)).await?)
}

#[component]
pub fn AuditPage() -> impl IntoView {
    let entries = page_resource(load_audit_log);
    view! {
        <Loaded resource=entries let:entries>
            <PageHead title=t("audit-log") />
            <Filters action="/admin/audit">
                <Field
                    name="topic"
                    label=t("type")
                    options=or_blank(t("all"), options("topic", Topic::ALL))
                />
            </Filters>
            <AuditTable caption=t("audit-log") entries=entries.items />
            <Pager has_more=entries.has_more total=entries.total />
        </Loaded>
    }
}

#[component]
pub fn AuditTable(caption: String, entries: Vec<AuditEntry>) -> impl IntoView {
    let rows = entries
        .into_iter()
        .map(|entry| cells![time(entry.at), entry.actor, translated(&entry.event)])
        .collect();
    view! { <Table caption headings=vec![t("time"), t("who"), t("what")] rows /> }
}

async fn load_outbox() -> Result<Paged<Message>, Failure> {
    let Caller { registry, actor } = caller();
    Ok(Paged::load(PAGE_LENGTH, |page| registry.outbox(&actor, page)).await?)
}

fn message_row(message: Message) -> Row {
    let state = match (message.sent_at, message.last_error) {
        (Some(_), _) => badge(Tone::Good, t("sent")),
        (None, Some(error)) => (badge(Tone::Bad, t("failed")), " ", error).into_any(),
        (None, None) => badge(Tone::Info, t("waiting")),
    };
    // A text may hold a password link, which an admin needs only when nothing will mail it.
    let body = (!site().sends_mail).then(|| translated(&message.body));
    let text = view! {
        <strong>{translated(&message.subject)}</strong>
        <p class="letter">{body}</p>
    };
    cells![time(message.created_at), message.recipient, text, state]
}

#[component]
pub fn OutboxPage() -> impl IntoView {
    let messages = page_resource(load_outbox);
    let headings = vec![t("time"), t("recipient"), t("message"), t("status")];
    view! {
        <Loaded resource=messages let:messages>
            <PageHead title=t("outbox") lede=t("outbox-intro") />
            <Table
                caption=t("outbox")
                headings
                rows=messages.items.into_iter().map(message_row).collect()
            />
            <Pager has_more=messages.has_more total=messages.total />
        </Loaded>
    }
}
