//! One file: its progress, its rejected transactions and its acknowledgement.

use registry::files::{FileState, Refusal, StoredFile};

use super::files::state_badge;
use crate::islands::progress::Progress;
use crate::pages::prelude::*;

#[derive(Clone)]
struct Processed {
    file: StoredFile,
    refusals: Paged<Refusal>,
}

async fn load_file(id: String) -> Result<Processed, Failure> {
    let Caller { registry, actor } = caller();
    let file = registry
        .file(&actor, id.parse().map_err(|_| Failure::NotFound)?)
        .await?;
    let refusals = Paged::load(PAGE_LENGTH, |page| {
        registry.file_refusals(&actor, file.id, page)
    })
    .await?;
    Ok(Processed { file, refusals })
}

#[component]
pub fn FilePage() -> impl IntoView {
    let id = path_parameter("id");
    let processed = page_resource(move || load_file(id.clone()));
    view! {
        <Loaded resource=processed let:processed>
            <FileHead file=processed.file.clone() />
            <div class="stack">
                <FileCard file=processed.file />
                <RejectedTransactions refusals=processed.refusals.items />
            </div>
            <Pager has_more=processed.refusals.has_more />
        </Loaded>
    }
}

#[component]
fn FileHead(file: StoredFile) -> impl IntoView {
    let download = |id: i64| format!("/files/{id}/download");
    view! {
        <PageHead eyebrow=label("purpose", file.purpose) title=file.name>
            {file
                .acknowledgement
                .map(|id| {
                    view! {
                        <a class="button" href=download(id)>
                            {t("download-the-acknowledgement")}
                        </a>
                    }
                })}
            <a class="button secondary" href=download(file.id)>
                {t("download-the-file")}
            </a>
        </PageHead>
    }
}

#[component]
fn FileCard(file: StoredFile) -> impl IntoView {
    let progress = (file.state == FileState::Queued).then(|| {
        view! {
            <Progress
                id=file.id
                processed=file.processed
                total=file.total.unwrap_or_default()
                label=t("progress")
            />
            <p>
                <a href=address().with_query>{t("refresh")}</a>
            </p>
        }
    });
    view! {
        <div class="card">
            <dl class="facts">
                <Fact term=t("status") values=vec![state_badge(&file)] />
                <Fact term=t("transactions") values=each(file.total) />
                <Fact term=t("sent-by") values=each([file.sender.name]) />
                <Fact term=t("time") values=vec![time(file.created_at)] />
            </dl>
            {progress}
            {file.message.map(|message| view! { <pre tabindex="0">{message}</pre> })}
        </div>
    }
}

#[component]
fn RejectedTransactions(refusals: Vec<Refusal>) -> impl IntoView {
    let row = |refusal: Refusal| {
        cells![
            refusal.line,
            code(refusal.workcode),
            refusal.title,
            explain(&refusal.rejection)
        ]
    };
    let headings = vec![t("line"), t("work-code"), t("title"), t("reason")];
    (!refusals.is_empty()).then(|| {
        view! {
            <Table
                caption=t("rejected-transactions")
                headings
                rows=refusals.into_iter().map(row).collect()
                numbers=vec![0]
            />
        }
    })
}
