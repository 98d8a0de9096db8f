//! Uploading exchange files, following them, and fetching their acknowledgements.

use axum::extract::{DefaultBodyLimit, Multipart};
use domain::codes::NotificationFormat;
use registry::files::{FileState, Mailbox, Purpose, StoredFile};

use super::prelude::*;
use crate::islands::progress::Progress;
use crate::portal::{export, upload};

pub fn routes() -> Router {
    Router::new()
        .route("/files", get(list))
        .route("/files/upload", post(receive).layer(DefaultBodyLimit::max(upload::BODY_BYTES)))
        .route("/files/notifications", post(choose_format))
        .route("/files/{id}", get(details))
        .route("/files/{id}/download", get(download))
}

fn state(file: &StoredFile) -> AnyView {
    match file.state {
        FileState::Rejected => badge("bad", t("file-rejected")),
        FileState::Done if file.rejected > 0 => {
            badge("warn", t_with("done-rejections-count", &[("count", &file.rejected)]))
        }
        FileState::Done => badge("good", t("done")),
        FileState::Queued | FileState::Held => badge("info", t("in-progress")),
    }
}

pub fn file_table(files: Vec<StoredFile>) -> AnyView {
    let rows = files.iter().map(|file| {
        cells![
            anchor(format!("/files/{}", file.id), file.name.clone()),
            label("purpose", file.purpose),
            time(file.created_at),
            file.total,
            state(file)
        ]
    });
    let headings = vec![t("file"), t("type"), t("time"), t("transactions"), t("status")];
    view! { <Table caption=t("recent-files") headings rows=rows.collect() numbers=vec![3] /> }.into_any()
}

async fn list(mut visit: Visit) -> Reply {
    let agency = visit.agency(UserRole::Viewer)?;
    let mut files = visit.registry.files(&visit.actor, &Mailbox::Agency(agency), visit.paging(PAGE_LENGTH)).await?;
    for (_, format) in visit.registry.notification_formats(&visit.actor, Some(agency)).await? {
        visit.edit_form().set("format", format);
    }
    visit.page(t("files"), |visit| {
        let pages = pager(&mut files, PAGE_LENGTH);
        let uploader = visit.has_role(UserRole::Editor).then(|| {
            view! {
                <Card title=t("upload-a-file")>
                    <Post action="/files/upload" class="stack" upload=true>
                        <Field name="file" kind="file" label=t("file") hint=t("edi-json-or-tab-separated") required=true />
                        <Check name="check" label=t("check-only-report-what-would") />
                        <button>{t("upload")}</button>
                    </Post>
                </Card>
            }
        });
        let notifications = visit.has_role(UserRole::Manager).then(|| {
            view! {
                <Card title=t("notification-files")>
                    <Post action="/files/notifications" class="stack">
                        <Field name="format" label=t("format") hint=t("made-every-hour-when-other")
                            options=or_blank(t("none"), options("format", NotificationFormat::ALL)) />
                        <button class="secondary">{t("save")}</button>
                    </Post>
                </Card>
            }
        });
        view! { <Head title=t("files") /> <div class="stack"><div class="grid">{uploader}{notifications}</div>{file_table(files)}</div> {pages} }
    })
}

async fn receive(visit: Visit, parts: Multipart) -> Reply {
    upload::receive(&visit, parts, &Mailbox::Agency(visit.agency(UserRole::Editor)?), Purpose::Process).await
}

async fn choose_format(visit: Visit) -> Reply {
    visit
        .registry
        .choose_notification_format(&visit.actor, visit.agency(UserRole::Manager)?, visit.form.optional("format")?)
        .await?;
    visit.redirect("/files", t("saved")).await
}

fn file_id(text: &str) -> Result<i64, PageError> {
    text.parse().map_err(|_| PageError::NotFound)
}

async fn details(visit: Visit, Path(id): Path<String>) -> Reply {
    let file = visit.registry.file(&visit.actor, file_id(&id)?).await?;
    let mut refusals = visit.registry.file_refusals(&visit.actor, file.id, visit.paging(PAGE_LENGTH)).await?;
    visit.page(file.name.clone(), |visit| {
        let pages = pager(&mut refusals, PAGE_LENGTH);
        let fetch = |id: i64, class: &'static str, text: String| view! { <a class=class href=format!("/files/{id}/download")>{text}</a> };
        let downloads = (file.acknowledgement.map(|id| fetch(id, "button", t("download-the-acknowledgement"))), fetch(file.id, "button secondary", t("download-the-file")));
        let progress = (file.state == FileState::Queued).then(|| {
            view! {
                <Progress id=file.id processed=file.processed total=file.total.unwrap_or_default() label=t("progress") />
                <p>{anchor(visit.address.clone(), t("refresh"))}</p>
            }
        });
        let details = facts(vec![
            (t("status"), vec![state(&file)]),
            (t("transactions"), each(file.total)),
            (t("sent-by"), each([file.sender.name.clone()])),
            (t("time"), vec![time(file.created_at)]),
        ]);
        let rows: Vec<_> = refusals.into_iter().map(|one| cells![one.line, code(one.workcode), one.title, explain(&one.rejection)]).collect();
        let headings = vec![t("line"), t("work-code"), t("title"), t("reason")];
        let rejections = (!rows.is_empty()).then(|| view! { <Table caption=t("rejected-transactions") headings rows numbers=vec![0] /> });
        view! {
            <Head eyebrow=label("purpose", file.purpose) title=file.name.clone()>{downloads}</Head>
            <div class="stack">
                <div class="card">{details}{progress}{file.message.map(|message| view! { <pre tabindex="0">{message}</pre> })}</div>
                {rejections}
            </div>
            {pages}
        }
    })
}

async fn download(visit: Visit, Path(id): Path<String>) -> Reply {
    let file = visit.registry.file(&visit.actor, file_id(&id)?).await?;
    let name = file.name.clone();
    let blocks = futures::stream::try_unfold((visit.registry, file, 0), |(registry, file, number)| async move {
        Ok(file.block(&registry, number).await?.map(|block| (block, (registry, file, number + 1))))
    });
    Ok(export::download(&name, "application/octet-stream", blocks))
}
