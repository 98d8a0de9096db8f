//! An agency's exchange files: uploading one, and the list of them.

use domain::codes::NotificationFormat;
use registry::files::{FileState, Mailbox, Purpose, StoredFile};

use crate::pages::prelude::*;
use crate::pages::public::FormatTable;

#[server(protocol = HtmlForm, prefix = "", endpoint = "files/notifications")]
async fn choose_notification_format(format: Option<NotificationFormat>) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    registry
        .choose_notification_format(&actor, visitor().agency_as(UserRole::Manager)?, format)
        .await?;
    Ok(Next::done("/files", t("saved")))
}

#[derive(Clone)]
struct Exchange {
    files: Paged<StoredFile>,
    notification_format: Option<NotificationFormat>,
}

async fn load_exchange() -> Result<Exchange, Failure> {
    let Caller { registry, actor } = caller();
    let agency = visitor().agency_as(UserRole::Viewer)?;
    let mailbox = Mailbox::Agency(agency);
    let files = Paged::load(PAGE_LENGTH, |page| registry.files(&actor, &mailbox, page)).await?;
    let chosen = registry
        .notification_formats(&actor, Some(agency))
        .await?
        .pop();
    Ok(Exchange {
        files,
        notification_format: chosen.map(|(_, format)| format),
    })
}

#[component]
pub fn FilesPage() -> impl IntoView {
    let exchange = page_resource(load_exchange);
    view! {
        <Loaded resource=exchange let:exchange>
            <PageHead title=t("files") />
            <div class="stack">
                <div class="grid">
                    {visitor().has_role(UserRole::Editor).then(|| view! { <UploadCard /> })}
                    {visitor()
                        .has_role(UserRole::Manager)
                        .then(|| {
                            view! { <NotificationsCard format=exchange.notification_format /> }
                        })}
                </div>
                <FileTable files=exchange.files.items />
                <Pager has_more=exchange.files.has_more total=exchange.files.total />
                <FormatTable />
            </div>
        </Loaded>
    }
}

#[component]
fn UploadCard() -> impl IntoView {
    view! {
        <Card title=t("upload-a-file")>
            <PostForm action="/files/upload" class="stack" upload=true>
                <Field
                    name="file"
                    kind="file"
                    label=t("file")
                    hint=t("file-formats-hint")
                    required=true
                />
                <Checkbox name="check" label=t("file-check-only") />
                <div class="actions">
                    <button>{t("upload")}</button>
                    <a class="button secondary" href="/samples/template.xlsx">
                        {t("sheet-template")}
                    </a>
                </div>
            </PostForm>
        </Card>
    }
}

#[component]
fn NotificationsCard(format: Option<NotificationFormat>) -> impl IntoView {
    let formats = or_blank(t("none"), options("format", NotificationFormat::ALL));
    let initial = format.map(|format| format.to_string()).unwrap_or_default();
    view! {
        <Card title=t("notification-files")>
            <PostForm action=ChooseNotificationFormat::url() class="stack">
                <Field
                    name="format"
                    label=t("format")
                    hint=t("notification-files-hint")
                    options=formats
                    initial
                />
                <button class="secondary">{t("save")}</button>
            </PostForm>
        </Card>
    }
}

pub fn state_badge(file: &StoredFile) -> AnyView {
    match file.state {
        FileState::Rejected => badge(Tone::Bad, t("file-rejected")),
        FileState::Done if file.purpose == Purpose::Check && file.outline.is_some() => {
            match file.confirmed_as {
                Some(_) => badge(Tone::Plain, t("file-confirmed")),
                None => badge(Tone::Info, t("file-not-confirmed")),
            }
        }
        FileState::Done if file.rejected > 0 => badge(
            Tone::Warning,
            t_with("file-done-with-rejections", &[("count", &file.rejected)]),
        ),
        FileState::Done => badge(Tone::Good, t("done")),
        FileState::Queued | FileState::Held => badge(Tone::Info, t("in-progress")),
    }
}

#[component]
pub fn FileTable(files: Vec<StoredFile>) -> impl IntoView {
    let row = |file: &StoredFile| {
        cells![
            anchor(format!("/files/{}", file.id), file.name.clone()),
            label("purpose", file.purpose),
            time(file.created_at),
            file.total,
            state_badge(file),
        ]
    };
    let headings = vec![
        t("file"),
        t("type"),
        t("time"),
        t("transactions"),
        t("status"),
    ];
    view! {
        <Table
            caption=t("recent-files")
            headings
            rows=files.iter().map(row).collect()
            numbers=vec![3]
        />
    }
}
