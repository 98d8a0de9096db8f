use std::io::Cursor;

use exchange::text::{LineError, Lines, SIZE_LIMIT, decode};

fn lines(bytes: impl Into<Vec<u8>>) -> Result<Vec<String>, LineError> {
    Lines::new(decode(Cursor::new(bytes.into())).unwrap())
        .map(|line| Ok(line?.1))
        .collect()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "code,name\r\n1,Été d’or\r\n";
    let marked = format!("\u{FEFF}{text}");
    let mut files = vec![
        text.into(),
        marked.clone().into_bytes(),
        b"code,name\r\n1,\xC9t\xE9 d\x92or\r\n".to_vec(),
    ];
    for text in [text, &marked] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    for file in files {
        assert_eq!(lines(file).unwrap(), ["code,name", "1,Été d’or"]);
    }
}

#[test]
fn the_first_accent_may_come_late() {
    for padding in [65_534, 65_535, 65_536, 300_000] {
        for ending in ["é".as_bytes(), b"\xE9"] {
            let file = [&vec![b'\n'; padding], ending].concat();
            assert_eq!(lines(file).unwrap().last().unwrap(), "é");
        }
    }
}

#[test]
fn mixed_encodings_and_other_code_pages_are_refused_at_their_line() {
    assert_eq!(lines(b"caf\xC3\xA9\nx\ncaf\xE9\n").unwrap_err().line, 3);
    assert_eq!(lines(b"caf\xE9\ncaf\xC3\xA9\n").unwrap_err().line, 2);
    assert_eq!(
        lines(b"name\n\xD7\xE0\xE9\xEA\xEE\xE2\xF1\xEA\xE8\xE9 \xCF\xE5\xF2\xF0\n")
            .unwrap_err()
            .line,
        2
    );
}

#[test]
fn lines_end_in_any_way() {
    assert_eq!(lines("a\r\nb\rc\n\nd").unwrap(), ["a", "b", "c", "", "d"]);
}

#[test]
fn a_line_over_the_limit_is_refused() {
    assert_eq!(
        lines(format!("a\n{}", "b".repeat(SIZE_LIMIT + 1)))
            .unwrap_err()
            .line,
        2
    );
}

#[test]
fn mac_roman_is_refused_by_name_and_windows_punctuation_is_not() {
    for text in [
        "Björk",
        "BJÖRK",
        "Café",
        "Fauré, Gabriel",
        "España",
        "Für Elise",
        "Canción",
        "Mädchen",
        "Après",
    ] {
        let refusal = lines(encoding_rs::MACINTOSH.encode(text).0).unwrap_err();
        assert!(refusal.cause.contains("Mac Roman"), "{text}: {refusal:?}");
    }
    for text in [
        "Don’t…wait",
        "Paris–Roubaix",
        "Dušan, Miloš",
        "Cœur “brisé”",
        "BJöRK",
        "Živé – 5 €",
        "¿Qué? Col·lecció",
    ] {
        assert_eq!(
            lines(encoding_rs::WINDOWS_1252.encode(text).0).unwrap(),
            [text]
        );
    }
}

#[test]
fn gzip_is_called_gzip() {
    let refusal = decode(Cursor::new(b"\x1F\x8B\x08\0")).err().unwrap();
    assert!(refusal.to_string().contains("gzip"));
}
