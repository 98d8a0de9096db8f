//! Looking up the IPI register, and uploading to it.

use domain::ids::AgencyCode;
use domain::work::parties::Party;
use itertools::Itertools;
use registry::files::{Mailbox, StoredFile};
use registry::reference::parties::RegisterEntry;

use crate::pages::agency::FileTable;
use crate::pages::prelude::*;

/// Uploads to the register queue with the registry's own files.
pub const PARTIES_MAILBOX: Mailbox = Mailbox::Agency(AgencyCode::REGISTRY);
const UPLOADS_SHOWN: u32 = 10;

#[derive(Deserialize)]
struct RegisterQuery {
    text: Option<String>,
}

#[derive(Clone)]
struct Register {
    /// One more than is shown, if there are more. `None` until something is asked for.
    found: Option<Vec<RegisterEntry>>,
    uploads: Vec<StoredFile>,
}

async fn load_register() -> Result<Register, Failure> {
    let Caller { registry, actor } = caller();
    let found = match query::<RegisterQuery>()?.text {
        Some(text) => Some(
            registry
                .find_parties(&actor, &text, PAGE_LENGTH + 1)
                .await?,
        ),
        None => None,
    };
    Ok(Register {
        found,
        uploads: registry
            .files(&actor, &PARTIES_MAILBOX, Page::first(UPLOADS_SHOWN))
            .await?,
    })
}

#[component]
pub fn PartiesPage() -> impl IntoView {
    let register = page_resource(load_register);
    view! {
        <Loaded resource=register let:register>
            <PageHead title=t("ipi-register") />
            <Filters action="/admin/parties">
                <Field name="text" kind="search" label=t("parties-search-label") />
            </Filters>
            <div class="stack">
                {register.found.map(|entries| view! { <FoundParties entries /> })}
                <Card title=t("add-or-update-parties")>
                    <PostForm action="/admin/parties/upload" class="stack" upload=true>
                        <Field
                            name="file"
                            kind="file"
                            label=t("file")
                            hint=t("parties-upload-hint")
                            required=true
                        />
                        <button>{t("upload")}</button>
                    </PostForm>
                </Card>
                {(!register.uploads.is_empty())
                    .then(|| view! { <FileTable files=register.uploads /> })}
            </div>
        </Loaded>
    }
}

fn bearer_row(entry: &RegisterEntry, party: &Party) -> Row {
    let names = |agencies: &[AgencyCode]| agencies.iter().copied().map(agency_name).join(", ");
    let state = match party {
        Party {
            is_valid: false, ..
        } => badge(Tone::Bad, t("deleted")),
        Party {
            is_replacement: true,
            ..
        } => badge(Tone::Warning, t("replaced-by-this-base-number")),
        _ if entry.name.is_group => badge(Tone::Good, t("member-of-this-group")),
        _ => badge(Tone::Good, t("valid")),
    };
    cells![
        entry.name.full_name(),
        code(entry.name_number),
        code(party.base_number),
        state,
        party.death_year,
        names(&party.agencies),
        names(&party.former_agencies),
    ]
}

#[component]
fn FoundParties(entries: Vec<RegisterEntry>) -> impl IntoView {
    let has_more = entries.len() > PAGE_LENGTH as usize;
    let shown = entries.iter().take(PAGE_LENGTH as usize);
    let rows = shown
        .flat_map(|entry| {
            entry
                .name
                .bearers
                .iter()
                .map(|party| bearer_row(entry, party))
        })
        .collect();
    let headings = vec![
        t("name"),
        t("ipi-name-number"),
        t("base-number"),
        t("status"),
        t("died"),
        t("agencies"),
        t("former-agencies"),
    ];
    view! {
        <Table caption=t("parties") headings rows empty=t("parties-empty") />
        {has_more.then(|| view! { <p class="muted">{t("parties-more-than-shown")}</p> })}
    }
}
