//! The rejection of a whole file, and its acknowledgement.

use std::fmt;
use std::io::{self, Seek, Write};

use chrono::{DateTime, Utc};
use domain::rejection::{ErrorCode, Rejection};

use super::delivery::deliver;
use super::kind::Syntax;
use super::reply::Reply;
use super::{json, names};
use crate::fault::Fault;
use crate::publisher::flat;
use crate::sheet::Outline;
use crate::transaction::Location;
use crate::{cwr, edi};

impl From<Fault> for io::Error {
    fn from(fault: Fault) -> Self {
        Self::new(
            io::ErrorKind::InvalidData,
            FileRejection::new(fault, Reply::default()),
        )
    }
}

/// Why none of a file is processed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileRejection {
    /// Absent when the fault is the whole file's, such as its size.
    pub location: Option<Location>,
    pub cause: String,
    reply: Box<Reply>,
}

impl FileRejection {
    pub(super) fn new(fault: Fault, mut reply: Reply) -> Self {
        // There is no sheet to give back.
        reply
            .syntax
            .take_if(|syntax| matches!(syntax, Syntax::Table { .. }));
        Self {
            location: fault.location,
            cause: fault.cause,
            reply: Box::new(reply),
        }
    }

    /// See [`Inspection::acknowledgement_name`](super::Inspection::acknowledgement_name).
    pub fn acknowledgement_name(&self, input_name: &str, now: DateTime<Utc>) -> String {
        names::acknowledgement(&self.reply, input_name, now)
    }

    /// See [`Inspection::acknowledgement_name_after`](super::Inspection::acknowledgement_name_after).
    pub fn acknowledgement_name_after(
        &self,
        input_name: &str,
        now: DateTime<Utc>,
        taken: u32,
    ) -> String {
        let mut reply = Reply::clone(&self.reply);
        reply.skip_names(taken);
        names::acknowledgement(&reply, input_name, now)
    }

    /// For a spreadsheet that could be read if a person said what its columns mean.
    pub fn outline(&self) -> Option<&Outline> {
        self.reply.outline.as_ref()
    }

    /// Writes the acknowledgement in the file's own format, or in plain text if it has none.
    pub fn acknowledge(&self, now: DateTime<Utc>, out: impl Write + Seek) -> io::Result<()> {
        let rejection = Rejection {
            message: format!("File rejected: {self}"),
            ..ErrorCode::FileRejected.into()
        };
        let reply = &self.reply;
        deliver(reply, now, out, |out| match reply.syntax {
            Some(Syntax::Edi) => {
                let line = self.location.as_ref().map_or(0, |location| location.line);
                edi::reject_file(
                    out,
                    reply.edi_header,
                    reply.in_trailer,
                    line,
                    &self.to_string(),
                    now,
                )
            }
            Some(Syntax::Json) => {
                json::reject_file(out, reply.json_header.as_ref(), rejection, now)
            }
            Some(Syntax::Flat { .. }) => flat::reject_file(out, rejection, now),
            Some(Syntax::Cwr) if let Some(header) = &reply.cwr_header => {
                cwr::Writer::new(out, header, now)?.reject_file(&self.to_string())
            }
            _ => write!(out, "{rejection}\r\n"),
        })
    }
}

impl fmt::Display for FileRejection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.location
            .iter()
            .try_for_each(|location| write!(formatter, "{location}: "))?;
        formatter.write_str(&self.cause)
    }
}

impl std::error::Error for FileRejection {}
