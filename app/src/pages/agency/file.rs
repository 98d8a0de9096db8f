//! One file: its progress, what became of its transactions, and its acknowledgement. A checked
//! file is confirmed here.

use domain::api::rows::Placement;
use registry::files::{FileState, ListedTransaction, Purpose, Selection, StoredFile};

use super::file_choices::{ColumnPicker, PartyPicker, Questions, load_questions};
use super::file_transactions::FileTransactions;
use super::files::state_badge;
use crate::islands::progress::Progress;
use crate::pages::prelude::*;

#[server(protocol = HtmlForm, prefix = "", endpoint = "files/confirm")]
async fn confirm_file(id: i64) -> Result<Next, Failure> {
    visitor().agency_as(UserRole::Editor)?;
    let Caller { registry, actor } = caller();
    let run = registry.confirm_file(&actor, id).await?;
    Ok(Next::go_to(format!("/files/{run}")))
}

#[derive(Clone)]
struct Processed {
    file: StoredFile,
    placements: Vec<(Placement, i64)>,
    questions: Option<Questions>,
    transactions: Paged<ListedTransaction>,
    only_rejected: bool,
}

async fn load_file(id: String) -> Result<Processed, Failure> {
    let Caller { registry, actor } = caller();
    let file = registry
        .file(&actor, id.parse().map_err(|_| Failure::NotFound)?)
        .await?;
    let only_rejected = form_state().values.get("show") == "rejected";
    let selection = Selection {
        only_rejected,
        ..Selection::default()
    };
    let transactions = Paged::load(PAGE_LENGTH, |page| {
        registry.file_transactions(&actor, file.id, selection, page)
    })
    .await?;
    Ok(Processed {
        placements: registry.file_placements(&actor, file.id).await?,
        questions: load_questions(&file).await?,
        file,
        transactions,
        only_rejected,
    })
}

#[component]
pub fn FilePage() -> impl IntoView {
    let id = path_parameter("id");
    let processed = page_resource(move || load_file(id.clone()));
    view! {
        <Loaded resource=processed let:processed>
            <FileHead file=processed.file.clone() />
            <div class="stack">
                <FileCard file=processed.file.clone() placements=processed.placements />
                <Confirmation file=processed.file.clone() />
                {processed
                    .questions
                    .map(|questions| {
                        view! {
                            <PartyPicker questions=questions.clone() />
                            <ColumnPicker questions />
                        }
                    })}
                <FileTransactions
                    file=processed.file
                    transactions=processed.transactions.items
                    only_rejected=processed.only_rejected
                />
            </div>
            <Pager has_more=processed.transactions.has_more total=processed.transactions.total />
        </Loaded>
    }
}

#[component]
fn Confirmation(file: StoredFile) -> impl IntoView {
    let accepted = file.processed - file.rejected;
    let step = match file.confirmed_as {
        Some(run) => {
            view! { <p>{anchor(format!("/files/{run}"), t("file-see-the-result"))}</p> }.into_any()
        }
        None => {
            let may_confirm = accepted > 0 && visitor().has_role(UserRole::Editor);
            let button = may_confirm.then(|| {
                view! {
                    <PostButton
                        action=ConfirmFile::url()
                        name="id"
                        value=file.id.to_string()
                        class=""
                        text=t("file-confirm")
                    />
                }
            });
            view! {
                <p>{t_with("file-nothing-stored", &[("count", &accepted)])}</p>
                {button}
            }
            .into_any()
        }
    };
    let is_checked = file.purpose == Purpose::Check && file.state == FileState::Done;
    is_checked.then(|| view! { <div class="notice confirmation">{step}</div> })
}

#[component]
fn FileHead(file: StoredFile) -> impl IntoView {
    let download = |id: i64| format!("/files/{id}/download");
    let reply = match (&file.outline, file.state) {
        (Some(_), FileState::Done) => t("sheet-download-with-iswcs"),
        _ => t("download-the-acknowledgement"),
    };
    view! {
        <PageHead eyebrow=label("purpose", file.purpose) title=file.name>
            {file
                .acknowledgement
                .map(|id| {
                    view! {
                        <a class="button" href=download(id)>
                            {reply}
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
fn FileCard(file: StoredFile, placements: Vec<(Placement, i64)>) -> impl IntoView {
    let counts = placements
        .into_iter()
        .map(|(placement, count)| (label("placement", placement), count));
    let counts =
        counts.chain((file.rejected > 0).then(|| (t("placement-Rejected"), file.rejected)));
    let counts = counts
        .map(|(term, count)| view! { <Fact term values=each([grouped(count)]) /> })
        .collect_view();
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
                {counts}
                <Fact term=t("sent-by") values=each([file.sender.name]) />
                <Fact term=t("time") values=vec![time(file.created_at)] />
            </dl>
            {progress}
            {file.message.map(|message| view! { <pre tabindex="0">{message}</pre> })}
        </div>
    }
}
