//! Finds a stream's encoding and turns it into UTF-8.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::unreadable::{another_code_page, mac_roman, not_text};

const CHUNK: usize = 64 * 1024;

/// Reads UTF-8, UTF-16 or Windows-1252 as UTF-8 without a byte-order mark.
///
/// Bytes that do not fit the encoding found are an `InvalidData` error, raised after the text
/// before them is read.
pub fn decode(input: impl Read + Send + 'static) -> io::Result<Box<dyn BufRead + Send>> {
    let mut text = Decoded {
        input,
        raw: Vec::new(),
        ended: false,
        decoder: None,
        text: Vec::new(),
        at: 0,
        fault: None,
    };
    text.top_up()?;
    if let Some(what) = not_text(&text.raw) {
        return Err(invalid(what));
    }
    if text.raw.starts_with(b"\xFF\xFE\0\0") || text.raw.starts_with(b"\0\0\xFE\xFF") {
        return Err(invalid("the text is UTF-32: save it as UTF-8"));
    }
    if let Some((encoding, mark)) =
        Encoding::for_bom(&text.raw).or_else(|| Some((unmarked_utf16(&text.raw)?, 0)))
    {
        text.raw.drain(..mark);
        text.decoder = Some(encoding.new_decoder_without_bom_handling());
    }
    Ok(Box::new(text))
}

fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

/// Every file of ours starts with mostly ASCII, which UTF-16 pairs with zero bytes.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let units = || start.chunks_exact(2).take(256);
    let mostly_zero = |side: usize| {
        units()
            .filter(|unit| unit[side] == 0 && unit[1 - side] != 0)
            .count()
            * 2
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(side, _)| mostly_zero(*side) > units().count())
        .map(|pair| pair.1)
}

/// Where UTF-8's accented small letters or typographic punctuation start. Windows-1252 text has no
/// such pairs.
fn telltale_utf8(bytes: &[u8]) -> Option<usize> {
    memchr::memchr2_iter(0xC3, 0xE2, bytes)
        .find(|at| matches!(bytes[*at..], [0xC3, 0xA1..=0xBA | 0xBC..=0xBF, ..] | [0xE2, 0x80, 0x90..=0xA6, ..]))
}

/// Chooses by the bytes from the first one outside ASCII onwards.
fn eight_bit_encoding(bytes: &[u8], is_last: bool) -> &'static Encoding {
    match str::from_utf8(bytes) {
        Ok(_) => UTF_8,
        Err(error) if error.error_len().is_none() && !is_last => UTF_8,
        Err(error) if telltale_utf8(&bytes[..error.valid_up_to()]).is_some() => UTF_8,
        Err(_) => WINDOWS_1252,
    }
}

struct Decoded<R> {
    input: R,
    raw: Vec<u8>,
    ended: bool,
    /// Absent for as long as the text is ASCII, which leaves the choice open.
    decoder: Option<Decoder>,
    text: Vec<u8>,
    at: usize,
    fault: Option<String>,
}

impl<R: Read> Decoded<R> {
    fn top_up(&mut self) -> io::Result<()> {
        let wanted = CHUNK - self.raw.len();
        self.ended = self.ended
            || self
                .input
                .by_ref()
                .take(wanted as u64)
                .read_to_end(&mut self.raw)?
                < wanted;
        Ok(())
    }

    fn decode_chunk(&mut self) -> io::Result<()> {
        self.top_up()?;
        self.text.clear();
        self.at = 0;
        let ascii = Encoding::ascii_valid_up_to(&self.raw);
        // The letter before the first accent helps to tell the encoding, so it waits with that.
        let settled = if self.ended && ascii == self.raw.len() {
            ascii
        } else {
            ascii.saturating_sub(1)
        };
        if self.decoder.is_none() && settled > 0 {
            self.text.extend(self.raw.drain(..settled));
            return Ok(());
        }
        let decoder = self.decoder.get_or_insert_with(|| {
            eight_bit_encoding(&self.raw, self.ended).new_decoder_without_bom_handling()
        });
        if decoder.encoding() == WINDOWS_1252 && ascii < self.raw.len() {
            let mixed =
                telltale_utf8(&self.raw).map(|at| (at, "the text mixes Windows-1252 and UTF-8"));
            let mac = || Some((mac_roman(&self.raw)?, "the text is Mac Roman"));
            let foreign = || {
                Some((
                    another_code_page(&self.raw)?,
                    "the text is not UTF-8, UTF-16 or Windows-1252",
                ))
            };
            if let Some((at, cause)) = mixed.or_else(mac).or_else(foreign) {
                self.raw.truncate(at);
                self.fault = Some(format!("{cause}: save it as UTF-8"));
            }
        }
        // No encoding here grows more than threefold; the rest is for a character left over from
        // the last chunk.
        self.text.resize(self.raw.len() * 3 + 16, 0);
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&self.raw, &mut self.text, self.ended);
        if result != DecoderResult::InputEmpty {
            let name = decoder.encoding().name();
            self.fault = Some(format!(
                "the text starts as {name}, but these bytes are not {name}: save it as UTF-8"
            ));
        }
        self.text.truncate(written);
        self.raw.clear();
        Ok(())
    }
}

impl<R: Read> BufRead for Decoded<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.at == self.text.len() {
            if let Some(cause) = &self.fault {
                return Err(invalid(cause));
            }
            if self.ended && self.raw.is_empty() {
                break;
            }
            self.decode_chunk()?;
        }
        Ok(&self.text[self.at..])
    }

    fn consume(&mut self, amount: usize) {
        self.at = (self.at + amount).min(self.text.len());
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}
