//! What a reply must know about the file that it answers.

use super::json;
use super::kind::Syntax;
use crate::sheet::Outline;
use crate::{cwr, edi};

/// As much as is known of the file that a reply answers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reply {
    pub syntax: Option<Syntax>,
    pub zip_entry: Option<String>,
    pub edi_header: Option<edi::Header>,
    pub in_trailer: bool,
    pub json_header: Option<json::Header>,
    pub cwr_header: Option<cwr::Header>,
    /// Of a spreadsheet whose headings are at fault.
    pub outline: Option<Outline>,
}

impl Reply {
    pub fn skip_names(&mut self, taken: u32) {
        if let Some(header) = &mut self.cwr_header {
            header.file_number += taken;
        }
    }
}
