//! Recognizing what is not read, so that it is refused by name and not stored garbled.

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, MACINTOSH, WINDOWS_1252};

const SIGNATURES: [(&[u8], &str); 9] = [
    (b"\x1F\x8B", "the file is packed with gzip: unpack it first"),
    (b"BZh91AY", "the file is packed with bzip2: unpack it first"),
    (b"\xFD7zXZ", "the file is packed with xz: unpack it first"),
    (
        b"\x28\xB5\x2F\xFD",
        "the file is packed with Zstandard: unpack it first",
    ),
    (
        b"7z\xBC\xAF",
        "the file is packed with 7-Zip: unpack it first",
    ),
    (b"Rar!\x1A", "the file is packed with RAR: unpack it first"),
    (
        b"PK\x03\x04",
        "the file is a zip or a workbook: unpack it first, or save it as text",
    ),
    (
        b"\xD0\xCF\x11\xE0",
        "the file is an old Excel workbook or Word document, or has a password: save it as text or as XLSX",
    ),
    (b"%PDF-", "the file is a PDF document, not text"),
];

/// What a file is, if its first bytes show that it is not text.
pub fn not_text(start: &[u8]) -> Option<&'static str> {
    SIGNATURES
        .iter()
        .find(|(signature, _)| start.starts_with(signature))
        .map(|(_, what)| *what)
}

fn is_consonant(character: char) -> bool {
    character.is_ascii_alphabetic() && !"aeiouyAEIOUY".contains(character)
}

/// Whether people would hardly write the middle one of these characters between the other two.
fn is_out_of_place(before: char, character: char, after: char) -> bool {
    let is_inside_a_word = before.is_ascii_alphabetic() && after.is_ascii_alphabetic();
    match character {
        _ if character.is_ascii() => false,
        '\u{80}'..='\u{9F}' | '‡' | 'ˆ' | '˜' | 'ƒ' | 'Ÿ' => {
            before.is_ascii_alphabetic() || after.is_ascii_alphabetic()
        }
        '’' | '‘' | '´' | '·' | '\u{A0}' | '\u{AD}' | '×' => false,
        '–' | '—' => before.is_ascii_lowercase() && after.is_ascii_lowercase(),
        'š' | 'Š' | 'ž' | 'Ž' if is_consonant(before) && is_consonant(after) => true,
        _ if character.is_uppercase() => before.is_ascii_lowercase(),
        _ => is_inside_a_word && !character.is_alphabetic(),
    }
}

fn characters_out_of_place(bytes: &[u8], encoding: &'static Encoding) -> usize {
    let text: Vec<char> = format!(" {} ", encoding.decode_without_bom_handling(bytes).0)
        .chars()
        .collect();
    text.windows(3)
        .filter(|three| is_out_of_place(three[0], three[1], three[2]))
        .count()
}

/// Where Mac Roman starts. Read as Windows-1252, its accented letters become signs and capitals in
/// mid-word.
pub fn mac_roman(bytes: &[u8]) -> Option<usize> {
    let first = bytes.iter().position(|byte| !byte.is_ascii())?;
    let as_windows = characters_out_of_place(bytes, WINDOWS_1252);
    (as_windows > 0 && characters_out_of_place(bytes, MACINTOSH) < as_windows).then_some(first)
}

/// Where text in a code page for DOS or for another script starts. Only the latter has whole words
/// outside ASCII.
pub fn another_code_page(bytes: &[u8]) -> Option<usize> {
    let unassigned = bytes
        .iter()
        .position(|byte| matches!(byte, 0x81 | 0x8D | 0x8F | 0x90 | 0x9D));
    let dos_letter = || {
        let is_one =
            |three: &[u8]| matches!(three, [b'a'..=b'z', 0x82..=0x84 | 0x86..=0x89, b'a'..=b'z']);
        bytes.windows(3).position(is_one)
    };
    unassigned.or_else(dos_letter).or_else(|| {
        let word = bytes
            .windows(4)
            .position(|run| run.iter().all(|byte| !byte.is_ascii() && *byte != 0xA0))?;
        let mut detector = EncodingDetector::new();
        detector.feed(bytes, false);
        (detector.guess(None, false) != WINDOWS_1252).then_some(word)
    })
}
