//! What a reply must know about the file that it answers.

use super::json;
use super::kind::Syntax;
use crate::edi;

/// As much as is known of the file that a reply answers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reply {
    pub syntax: Option<Syntax>,
    pub zip_entry: Option<String>,
    pub edi_header: Option<edi::Header>,
    pub in_trailer: bool,
    pub json_header: Option<json::Header>,
}
