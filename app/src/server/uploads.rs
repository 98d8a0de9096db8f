//! Receiving a file from a form. It streams to disk, which a server function's argument cannot.

use axum::Router;
use axum::extract::multipart::{Field, MultipartError};
use axum::extract::{DefaultBodyLimit, Multipart};
use axum::response::Redirect;
use axum::routing::post;
use domain::limits::FILE_BYTES;
use domain::rejection::Rejection;
use registry::UserRole;
use registry::files::{Mailbox, NewFile, Purpose};
use tempfile::NamedTempFile;
use tokio::io::AsyncWriteExt;

use super::spreadsheets::internal;
use crate::api::{Caller, Failure, caller};
use crate::context::language::t;
use crate::context::session::{Notice, csrf_token, session};
use crate::context::visitor;
use crate::pages::admin::PARTIES_MAILBOX;

pub const UPLOAD_PATHS: [&str; 2] = ["/files/upload", "/admin/parties/upload"];

/// Room for the largest file and the form around it.
const BODY_BYTES: usize = FILE_BYTES as usize + 64 * 1024;
const LONGEST_TOKEN: usize = 100;

pub fn routes() -> Router {
    Router::new()
        .route("/files/upload", post(upload_exchange_file))
        .route("/admin/parties/upload", post(upload_parties))
        .layer(DefaultBodyLimit::max(BODY_BYTES))
}

async fn upload_exchange_file(mut parts: Multipart) -> Result<Redirect, Failure> {
    verify_csrf_token(&mut parts).await?;
    let agency = visitor().agency_as(UserRole::Editor)?;
    queue_file(parts, &Mailbox::Agency(agency), Purpose::Process).await
}

async fn upload_parties(mut parts: Multipart) -> Result<Redirect, Failure> {
    verify_csrf_token(&mut parts).await?;
    caller().actor.administer()?;
    queue_file(parts, &PARTIES_MAILBOX, Purpose::Parties).await
}

/// The token must be the form's first part, so that it is checked before anything is written.
async fn verify_csrf_token(parts: &mut Multipart) -> Result<(), Failure> {
    let mut first = parts
        .next_field()
        .await
        .ok()
        .flatten()
        .ok_or(Failure::StaleForm)?;
    let mut token = Vec::new();
    while token.len() < LONGEST_TOKEN
        && let Ok(Some(chunk)) = first.chunk().await
    {
        token.extend(chunk);
    }
    csrf_token().verify(&token)
}

fn cut_short(_: MultipartError) -> Rejection {
    Rejection::generic(t("upload-incomplete")).at("file")
}

async fn write_to_disk(mut part: Field<'_>, spool: &NamedTempFile) -> Result<(), Failure> {
    let mut file = tokio::fs::File::create(spool.path()).await?;
    while let Some(chunk) = part.chunk().await.map_err(cut_short)? {
        file.write_all(&chunk).await?;
    }
    Ok(file.flush().await?)
}

/// Queues the form's file, and goes to its page.
async fn queue_file(
    mut parts: Multipart,
    mailbox: &Mailbox,
    mut purpose: Purpose,
) -> Result<Redirect, Failure> {
    let spool = NamedTempFile::new()?;
    let mut name = String::new();
    while let Some(part) = parts.next_field().await.map_err(cut_short)? {
        match (part.name(), part.file_name()) {
            (Some("check"), _) if purpose == Purpose::Process => purpose = Purpose::Check,
            (Some("file"), Some(path)) if name.is_empty() => {
                name = path
                    .rsplit(['/', '\\'])
                    .next()
                    .unwrap_or_default()
                    .to_owned();
                write_to_disk(part, &spool).await?;
            }
            _ => {}
        }
    }
    if name.is_empty() {
        return Err(Rejection::generic(t("upload-missing")).at("file").into());
    }
    // A spreadsheet is made by hand, so its sender sees what it would do before it does it.
    let path = spool.path().to_owned();
    let is_tabular = move || exchange::is_tabular(&path);
    if purpose == Purpose::Process
        && tokio::task::spawn_blocking(is_tabular)
            .await
            .map_err(internal)?
    {
        purpose = Purpose::Check;
    }
    let Caller { registry, actor } = caller();
    let file = NewFile {
        mailbox,
        folder: None,
        name: &name,
        purpose,
        content: spool.path(),
        awaits_rename: false,
    };
    let id = registry.receive_file(&actor, file).await?;
    let notice = Notice {
        text: t("upload-received"),
        is_warning: false,
        link: None,
    };
    notice.keep_for_next_page(&session()).await?;
    Ok(Redirect::to(&format!("/files/{id}")))
}
