//! Writing agencies' notification files.

use std::path::{Path, PathBuf};

use chrono::Utc;
use domain::codes::NotificationFormat;
use domain::ids::AgencyCode;
use exchange::{NotificationWriter, notification_name};
use registry::files::Delivery;
use registry::{Actor, Registry, Result};
use tempfile::NamedTempFile;

use super::{publish, unfinished_in};

/// Returns whether there was anything to write.
async fn write(
    delivery: &mut Delivery<'_>,
    agency: AgencyCode,
    format: NotificationFormat,
    file: &NamedTempFile,
) -> Result<bool> {
    let mut writer = NotificationWriter::new(format, agency, Utc::now(), file.as_file())?;
    let mut any = false;
    while delivery
        .write_next(|notification, work| writer.write(notification, work))
        .await?
    {
        any = true;
    }
    Ok(writer.finish().map(|()| any)?)
}

/// Puts a file in the `out` folder of each agency that wants them and has news, and returns how
/// many.
pub async fn deliver_notifications(registry: &Registry, actor: &Actor) -> Result<usize> {
    let mut delivered = 0;
    for (agency, format) in registry.notification_formats(actor, None).await? {
        let (mut delivery, file) = (
            registry.begin_delivery(actor, agency).await?,
            NamedTempFile::new()?,
        );
        if write(&mut delivery, agency, format, &file).await? {
            delivery
                .post(file.path(), &move |now| {
                    notification_name(format, agency, now)
                })
                .await?;
            delivery.commit().await?;
            delivered += 1;
        }
    }
    Ok(delivered)
}

/// The file is on disk before its notifications count as delivered, so a crash between the two
/// loses none.
pub async fn write_notifications(
    registry: &Registry,
    agency: AgencyCode,
    format: NotificationFormat,
    out: &Path,
) -> Result<Option<PathBuf>> {
    let actor = Actor::operator();
    let (mut delivery, file) = (
        registry.begin_delivery(&actor, agency).await?,
        unfinished_in(out)?,
    );
    if !write(&mut delivery, agency, format, &file).await? {
        return Ok(None);
    }
    let path = publish(file, |now, _| notification_name(format, agency, now))?;
    delivery.commit().await.map(|()| Some(path))
}
