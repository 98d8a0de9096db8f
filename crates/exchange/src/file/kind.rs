//! Tells a file's kind from its content.

use std::io::Read;

use crate::fault::Fault;
use crate::publisher::flat;
use crate::{cwr, edi, sheet};

const BYTES_LOOKED_AT: u64 = 16 * 1024;

/// What a file's start shows. Which JSON format it is depends on its header, which may come last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Edi,
    Json,
    Flat {
        separator: char,
    },
    Cwr,
    /// A spreadsheet as text, whose headings need not be ours.
    Table {
        separator: char,
    },
}

pub fn recognize(text: impl Read) -> Result<Syntax, Fault> {
    let mut start = Vec::new();
    // If the start is recognized, the format's own reader meets the same error and can name its
    // line.
    let unreadable = text.take(BYTES_LOOKED_AT).read_to_end(&mut start).err();
    let start = String::from_utf8_lossy(&start);
    let untrimmed = start.as_ref();
    let start = start.trim_start();
    if start.starts_with('{') {
        Ok(Syntax::Json)
    } else if let Some(version) = cwr::version_of(start) {
        match version {
            cwr::Version::Three => Err(Fault::whole(
                "CWR 3 is not read: export the works as CWR 2.1 or 2.2",
            )),
            _ => Ok(Syntax::Cwr),
        }
    } else if edi::starts_a_file(start) {
        Ok(Syntax::Edi)
    } else if let Some(separator) = start.split(['\r', '\n']).find_map(flat::separator_of) {
        Ok(Syntax::Flat { separator })
    } else if let Some(separator) = sheet::separator_of(untrimmed) {
        Ok(Syntax::Table { separator })
    } else if start.is_empty() {
        Err(Fault::whole(
            unreadable.map_or("the file is empty".to_owned(), |error| error.to_string()),
        ))
    } else {
        Err(Fault::whole(
            "the format is not recognized: EDI and CWR start with an HDR record, JSON with {, \
             a publisher's flat file with AddSubmissions or FindSubmissions and a tab, \
             and a spreadsheet with the headings Work code and Title",
        ))
    }
}
