//! Looking up the IPI register, and uploading to it.

use axum::extract::{DefaultBodyLimit, Multipart};
use domain::ids::AgencyCode;
use registry::files::{Mailbox, Purpose};

use super::super::files::file_table;
use super::super::prelude::*;
use crate::portal::upload;

/// Uploads to the register queue with the registry's own files.
const MAILBOX: Mailbox = Mailbox::Agency(AgencyCode::REGISTRY);

pub fn routes() -> Router {
    Router::new()
        .route("/admin/parties", get(look_up))
        .route("/admin/parties/upload", post(receive).layer(DefaultBodyLimit::max(upload::BODY_BYTES)))
}

async fn look_up(visit: Visit) -> Reply {
    let mut entries = visit.registry.find_parties(&visit.actor, visit.form.get("text"), PAGE_LENGTH + 1).await?;
    let has_more = entries.len() > PAGE_LENGTH as usize;
    entries.truncate(PAGE_LENGTH as usize);
    let uploads = visit.registry.files(&visit.actor, &MAILBOX, Page::first(10)).await?;
    visit.page(t("ipi-register"), |visit| {
        let names = |agencies: &[AgencyCode]| agencies.iter().map(|agency| visit.agency_name(*agency)).collect::<Vec<_>>().join(", ");
        let rows = entries.iter().flat_map(|entry| entry.name.bearers.iter().map(move |party| (entry, party))).map(|(entry, party)| {
            let state = match (party.is_valid, party.is_replacement) {
                (false, _) => badge("bad", t("deleted")),
                (true, true) => badge("warn", t("replaced-by-this-base-number")),
                (true, false) => badge("good", if entry.name.is_group { t("member-of-this-group") } else { t("valid") }),
            };
            cells![entry.name.full_name(), code(entry.name_number), code(party.base_number), state, party.death_year, names(&party.agencies), names(&party.former_agencies)]
        });
        let headings = vec![t("name"), t("ipi-name-number"), t("base-number"), t("status"), t("died"), t("agencies"), t("former-agencies")];
        let found = visit.form.filled("text").map(|_| view! { <Table caption=t("parties") headings rows=rows.collect() empty=t("no-one-in-the-register") /> });
        view! {
            <Head title=t("ipi-register") />
            <Filters action="/admin/parties"><Field name="text" kind="search" label=t("name-name-number-or-base") /></Filters>
            <div class="stack">
                {found}
                {has_more.then(|| view! { <p class="muted">{t("parties-more-than-shown")}</p> })}
                <Card title=t("add-or-update-parties")>
                    <Post action="/admin/parties/upload" class="stack" upload=true>
                        <Field name="file" kind="file" label=t("file") hint=t("csv-with-at-least-name") required=true />
                        <button>{t("upload")}</button>
                    </Post>
                </Card>
                {(!uploads.is_empty()).then(|| file_table(uploads))}
            </div>
        }
    })
}

async fn receive(visit: Visit, parts: Multipart) -> Reply {
    upload::receive(&visit, parts, &MAILBOX, Purpose::Parties).await
}
