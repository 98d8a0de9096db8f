//! Notification files, in the format that an agency chose.

use std::io::{self, BufWriter, Write};

use chrono::{DateTime, Utc};
use domain::api::views::{IswcMetadata, Notification};
use domain::codes::NotificationFormat;
use domain::ids::AgencyCode;

use crate::agency::{AgencyHeader, FileNotification};
use crate::edi;
use crate::file::{json, names};

pub fn notification_name(
    format: NotificationFormat,
    agency: AgencyCode,
    now: DateTime<Utc>,
) -> String {
    match format {
        NotificationFormat::Edi => format!("{}.CSN", names::edi_stem(agency, now)),
        NotificationFormat::Json => {
            format!(
                "iswc_{}_{}_{agency}_Notifications.json",
                names::stamp(now),
                AgencyCode::REGISTRY
            )
        }
    }
}

/// Takes notifications one at a time, so that the caller can fetch them in pages.
pub struct NotificationWriter<W: Write> {
    layout: Layout<BufWriter<W>>,
    now: DateTime<Utc>,
}

enum Layout<W> {
    Edi(edi::Writer<W>),
    Json(json::Writer<W>),
}

impl<W: Write> NotificationWriter<W> {
    pub fn new(
        format: NotificationFormat,
        agency: AgencyCode,
        now: DateTime<Utc>,
        out: W,
    ) -> io::Result<Self> {
        let out = BufWriter::new(out);
        let layout = match format {
            NotificationFormat::Edi => Layout::Edi(edi::Writer::new(out, now)?),
            NotificationFormat::Json => Layout::Json(json::Writer::new(
                out,
                Some(&AgencyHeader::to(agency, now)),
                "notifications",
            )?),
        };
        Ok(Self { layout, now })
    }

    /// `work` is the notification's preferred ISWC as it is now, which may be retired.
    pub fn write(&mut self, notification: Notification, work: IswcMetadata) -> io::Result<()> {
        match &mut self.layout {
            Layout::Edi(writer) => edi::notify(writer, &notification, &work, self.now),
            Layout::Json(writer) => writer.write(&FileNotification::new(notification, work)),
        }
    }

    /// The file is incomplete until this is called.
    pub fn finish(self) -> io::Result<()> {
        match self.layout {
            Layout::Edi(writer) => writer.finish(),
            Layout::Json(writer) => writer.finish(),
        }
    }
}
