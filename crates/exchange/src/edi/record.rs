//! One line of an incoming file.

use std::cmp::Ordering;

use crate::fault::Fault;
use crate::fields::excerpt;

/// The record types that the registry receives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Control,
    Transaction,
    Detail,
}

/// Each type's length. Control records have none, since CWR adds optional fields to their ends.
const TYPES: [(&str, Level, usize); 19] = [
    ("CIP", Level::Detail, 45),
    ("CTL", Level::Detail, 121),
    ("NAT", Level::Detail, 123),
    ("DIS", Level::Detail, 30),
    ("DER", Level::Detail, 130),
    ("PER", Level::Detail, 119),
    ("INS", Level::Detail, 42),
    ("MLI", Level::Detail, 30),
    ("CAR", Level::Transaction, 209),
    ("CUR", Level::Transaction, 209),
    ("CDR", Level::Transaction, 234),
    ("CMQ", Level::Transaction, 209),
    ("CIQ", Level::Transaction, 209),
    ("MER", Level::Transaction, 209),
    ("WFT", Level::Transaction, 31),
    ("HDR", Level::Control, usize::MAX),
    ("GRH", Level::Control, usize::MAX),
    ("GRT", Level::Control, usize::MAX),
    ("TRL", Level::Control, usize::MAX),
];

/// A file that has lost its header is still EDI, and is told so in EDI.
pub fn starts_a_file(text: &str) -> bool {
    let is_numbered = text
        .get(3..11)
        .is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
    text.starts_with("HDR")
        || text.starts_with("GRH")
        || is_numbered && transaction_type(&text[..3]).is_some()
}

pub fn transaction_type(code: &str) -> Option<&'static str> {
    TYPES
        .iter()
        .find(|(kind, level, _)| *kind == code && *level == Level::Transaction)
        .map(|found| found.0)
}

/// Where the fields start that come after free text, counted from 1.
fn fields_after_text(kind: &str) -> &'static [usize] {
    match kind {
        "CAR" | "CUR" | "CDR" | "CMQ" | "CIQ" | "MER" => {
            &[120, 123, 143, 146, 157, 168, 188, 189, 209, 210]
        }
        "CTL" => &[120],
        "PER" => &[70],
        "HDR" => &[60],
        _ => &[],
    }
}

/// Many programs pad a field to its size in UTF-8 bytes, which moves every later field to the left.
/// Trailing spaces may have been trimmed, so this goes first by where text resumes after padding.
fn is_padded_by_bytes(kind: &str, full_length: usize, text: &str) -> bool {
    let characters: Vec<u8> = text
        .chars()
        .map(|character| if character == ' ' { b' ' } else { b'x' })
        .collect();
    if characters.len() == full_length {
        return false;
    }
    let fields_in_place = |units: &[u8]| {
        let follows_padding = |start: &&usize| {
            matches!(
                units.get(**start - 3..**start),
                Some([b' ', b' ', b'!'..=u8::MAX])
            )
        };
        fields_after_text(kind)
            .iter()
            .filter(follows_padding)
            .count()
    };
    match fields_in_place(text.as_bytes()).cmp(&fields_in_place(&characters)) {
        Ordering::Equal => text.len() == full_length,
        order => order == Ordering::Greater,
    }
}

pub struct Record {
    pub line: u64,
    pub kind: &'static str,
    pub level: Level,
    text: String,
    /// Whether its fields are counted in bytes. For ASCII that is the same as characters, and
    /// faster.
    counts_bytes: bool,
}

impl Record {
    pub fn new(line: u64, text: String) -> Result<Self, Fault> {
        let Some(&(kind, level, length)) = TYPES.iter().find(|(kind, ..)| text.starts_with(kind))
        else {
            let kind: String = text.chars().take(3).collect();
            return Err(Fault::at(
                line,
                format!("{kind:?} is not a record type that the registry receives"),
            ));
        };
        let found = text.trim_end().chars().count();
        if found > length {
            return Err(Fault::at(
                line,
                format!("a {kind} record has {length} characters, and this one has {found}"),
            ));
        }
        if text.contains('\0') {
            return Err(Fault::at(line, "the record holds a NUL character"));
        }
        let counts_bytes = text.is_ascii() || is_padded_by_bytes(kind, length, &text);
        Ok(Self {
            line,
            kind,
            level,
            counts_bytes,
            text,
        })
    }

    pub fn size(&self) -> usize {
        self.text.len()
    }

    /// The trimmed field, by characters from 1 as in the specification. What lies past the line's
    /// end is blank.
    pub fn field(&self, start: usize, size: usize) -> &str {
        let offset = |characters: usize| match self.counts_bytes {
            true => self.text.floor_char_boundary(characters),
            false => self
                .text
                .char_indices()
                .nth(characters)
                .map_or(self.text.len(), |(offset, _)| offset),
        };
        self.text[offset(start - 1)..offset(start - 1 + size)].trim()
    }

    pub fn number(&self, start: usize, size: usize) -> Option<u64> {
        let digits = self.field(start, size);
        digits
            .bytes()
            .all(|byte| byte.is_ascii_digit())
            .then(|| digits.parse().ok())?
    }

    /// Says what is wrong if a numeric field is not `expected`.
    pub fn mismatch(&self, name: &str, start: usize, size: usize, expected: u64) -> Option<String> {
        (self.number(start, size) != Some(expected)).then(|| {
            format!(
                "the {name} in {} is {}, and should be {expected}",
                self.kind,
                excerpt(self.field(start, size))
            )
        })
    }

    pub fn expect(
        &self,
        name: &str,
        start: usize,
        size: usize,
        expected: u64,
    ) -> Result<(), Fault> {
        self.mismatch(name, start, size, expected)
            .map_or(Ok(()), |cause| Err(self.fault(cause)))
    }

    pub fn fault(&self, cause: impl ToString) -> Fault {
        Fault::at(self.line, cause)
    }
}
