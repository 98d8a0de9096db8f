//! Receiving a file from a form, onto disk.

use axum::extract::Multipart;
use domain::limits::FILE_BYTES;
use registry::Error;
use registry::files::{Mailbox, NewFile, Purpose};
use tempfile::NamedTempFile;
use tokio::io::AsyncWriteExt;

use super::error::{PageError, Reply};
use super::language::t;
use super::visit::Visit;

/// Room for the largest file and the form around it.
pub const BODY_BYTES: usize = FILE_BYTES as usize + 64 * 1024;

fn cut_short(_: axum::extract::multipart::MultipartError) -> Error {
    Error::invalid("file", t("the-file-did-not-arrive"))
}

/// Queues the form's file, and goes to its page. The CSRF token must come first, so that it is checked before
/// anything is written.
pub async fn receive(visit: &Visit, mut parts: Multipart, mailbox: &Mailbox, mut purpose: Purpose) -> Reply {
    let mut first = parts.next_field().await.ok().flatten().ok_or(PageError::StaleForm)?;
    let mut token = Vec::new();
    while let Some(chunk) = first.chunk().await.ok().flatten().filter(|_| token.len() < 100) {
        token.extend(chunk);
    }
    drop(first);
    visit.require_csrf(&String::from_utf8_lossy(&token))?;
    let (spool, mut name) = (NamedTempFile::new().map_err(Error::from)?, String::new());
    while let Some(mut part) = parts.next_field().await.map_err(cut_short)? {
        match (part.name(), part.file_name()) {
            (Some("check"), _) if purpose == Purpose::Process => purpose = Purpose::Check,
            (Some("file"), Some(sent)) if name.is_empty() => {
                name = sent.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
                let mut out = tokio::fs::File::create(spool.path()).await.map_err(Error::from)?;
                while let Some(chunk) = part.chunk().await.map_err(cut_short)? {
                    out.write_all(&chunk).await.map_err(Error::from)?;
                }
                out.flush().await.map_err(Error::from)?;
            }
            _ => {}
        }
    }
    if name.is_empty() {
        return Err(Error::invalid("file", t("choose-a-file")).into());
    }
    let id = visit
        .registry
        .receive_file(
            &visit.actor,
            NewFile { mailbox, folder: None, name: &name, purpose, content: spool.path(), awaits_rename: false },
        )
        .await?;
    visit.redirect(&format!("/files/{id}"), t("the-file-has-arrived")).await
}
