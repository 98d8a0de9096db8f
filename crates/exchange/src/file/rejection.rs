//! The rejection of a whole file, and its acknowledgement.

use std::fmt;
use std::io::{self, Seek, Write};

use chrono::{DateTime, Utc};
use domain::rejection::{ErrorCode, Rejection};

use super::delivery::deliver;
use super::kind::Syntax;
use super::reply::Reply;
use super::{json, names};
use crate::edi;
use crate::fault::Fault;
use crate::publisher::flat;
use crate::transaction::Location;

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
    pub(super) fn new(fault: Fault, reply: Reply) -> Self {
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
            None => write!(out, "{rejection}\r\n"),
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
