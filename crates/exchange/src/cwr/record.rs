//! One line of a CWR file. Programs trim trailing spaces, so a record may have any length.

use domain::codes::{Role, TitleType};
use domain::ids::Iswc;

pub struct Record {
    pub line: u64,
    text: String,
    /// Whether its fields are counted in bytes. For ASCII that is the same as characters, and
    /// faster.
    counts_bytes: bool,
}

impl Record {
    pub fn new(line: u64, text: String) -> Self {
        let mut record = Self {
            line,
            counts_bytes: text.is_ascii(),
            text,
        };
        // Many programs pad a field to its size in UTF-8 bytes, which moves every later field.
        if !record.counts_bytes && !record.codes_are_in_place() {
            record.counts_bytes = true;
            record.counts_bytes = record.codes_are_in_place();
        }
        record
    }

    /// Whether the coded fields that follow the record's free text are where they should be.
    fn codes_are_in_place(&self) -> bool {
        let is_party = |flag: usize| {
            let role = self.raw(flag + 1, 2);
            let number = self.raw(flag + 12, 11);
            matches!(self.field(flag, 1), "" | "Y" | "N")
                && (role.trim().is_empty()
                    || role.parse::<Role>().is_ok() && !role.starts_with(' '))
                && (number.trim().is_empty() || number.bytes().all(|byte| byte.is_ascii_digit()))
        };
        match self.kind() {
            "NWR" | "REV" => matches!(self.raw(143, 3), "ORI" | "MOD"),
            "SWR" | "OWR" => is_party(104),
            "SPU" | "OPU" => is_party(76),
            "ALT" => self.is_title_type(80),
            "NAT" => self.is_title_type(660),
            "EWT" | "VER" | "COM" => self.raw(80, 11).parse::<Iswc>().is_ok(),
            "PER" => self.field(64, 1).is_empty(),
            "REC" => {
                self.field(250, 12).len() == 12 && self.raw(250, 2).chars().all(char::is_alphabetic)
            }
            "HDR" => self.raw(60, 5) == "01.10",
            _ => true,
        }
    }

    fn is_title_type(&self, start: usize) -> bool {
        self.raw(start, 2).parse::<TitleType>().is_ok()
    }

    pub fn kind(&self) -> &str {
        self.text.get(..3).unwrap_or_default()
    }

    pub fn size(&self) -> usize {
        self.text.len()
    }

    /// The field with its padding, by its position from 1. What lies past the line's end is empty.
    pub fn raw(&self, start: usize, size: usize) -> &str {
        let offset = |position: usize| match self.counts_bytes {
            true => self.text.floor_char_boundary(position),
            false => self
                .text
                .char_indices()
                .nth(position)
                .map_or(self.text.len(), |(offset, _)| offset),
        };
        &self.text[offset(start - 1)..offset(start - 1 + size)]
    }

    pub fn field(&self, start: usize, size: usize) -> &str {
        self.raw(start, size).trim()
    }

    /// An identifier, which is absent if it is blank or all zeros.
    pub fn identifier(&self, start: usize, size: usize) -> Option<String> {
        let text = self.field(start, size);
        text.contains(|c| c != '0').then(|| text.to_owned())
    }

    pub fn transaction_number(&self) -> u64 {
        self.field(4, 8).parse().unwrap_or_default()
    }
}
