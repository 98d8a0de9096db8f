//! Tells a file's kind from its content.

use std::io::Read;

use crate::edi;
use crate::fault::Fault;
use crate::publisher::flat;

const BYTES_LOOKED_AT: u64 = 16 * 1024;

/// What a file's start shows. Which JSON format it is depends on its header, which may come last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Edi,
    Json,
    Flat { separator: char },
}

pub fn recognize(text: impl Read) -> Result<Syntax, Fault> {
    let mut start = Vec::new();
    // If the start is recognized, the format's own reader meets the same error and can name its
    // line.
    let unreadable = text.take(BYTES_LOOKED_AT).read_to_end(&mut start).err();
    let start = String::from_utf8_lossy(&start);
    let start = start.trim_start();
    if start.starts_with('{') {
        Ok(Syntax::Json)
    } else if edi::starts_a_file(start) {
        Ok(Syntax::Edi)
    } else if let Some(separator) = start.split(['\r', '\n']).find_map(flat::separator_of) {
        Ok(Syntax::Flat { separator })
    } else if start.is_empty() {
        Err(Fault::whole(
            unreadable.map_or("the file is empty".to_owned(), |error| error.to_string()),
        ))
    } else {
        Err(Fault::whole(
            "the format is not recognized: EDI starts with an HDR record, JSON with {, \
             and a publisher's flat file with AddSubmissions or FindSubmissions and a tab",
        ))
    }
}
