//! Numbered lines of bounded length.

use std::io::{self, BufRead};

use super::{LineError, SIZE_LIMIT};

/// A spreadsheet may save all of its 1,048,576 rows. Many more are a small zip that would take
/// minutes to read.
const MOST_SPARE_BLANK_LINES: u64 = 2_000_000;

/// The lines of UTF-8 text, numbered from 1, without their LF, CR LF or CR. An error is the last
/// item.
pub struct Lines {
    input: Box<dyn BufRead + Send>,
    number: u64,
    blank: u64,
    after_carriage_return: bool,
    failed: bool,
}

impl Lines {
    pub fn new(input: Box<dyn BufRead + Send>) -> Self {
        Self {
            input,
            number: 0,
            blank: 0,
            after_carriage_return: false,
            failed: false,
        }
    }

    fn read(&mut self) -> io::Result<Option<String>> {
        if std::mem::take(&mut self.after_carriage_return)
            && self.input.fill_buf()?.first() == Some(&b'\n')
        {
            self.input.consume(1);
        }
        let mut line = Vec::new();
        loop {
            let buffer = self.input.fill_buf()?;
            if buffer.is_empty() {
                // DOS programs end a file with Ctrl-Z.
                line.pop_if(|last| *last == 0x1A);
                if line.is_empty() {
                    return Ok(None);
                }
                break;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            if line.len() + length > SIZE_LIMIT {
                return Err(io::Error::other(
                    "the line is longer than the limit of 1 MB",
                ));
            }
            line.extend_from_slice(&buffer[..length]);
            self.after_carriage_return = buffer.get(length) == Some(&b'\r');
            self.input.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                break;
            }
        }
        self.blank += u64::from(
            line.iter()
                .all(|byte| b" \t,;\"".contains(byte) || !byte.is_ascii()),
        );
        if self.blank > MOST_SPARE_BLANK_LINES + (self.number - self.blank) {
            return Err(io::Error::other(
                "blank lines outnumber the others by more than the limit of 2,000,000",
            ));
        }
        String::from_utf8(line)
            .map(Some)
            .map_err(|_| io::Error::other("the line is not UTF-8"))
    }
}

impl Iterator for Lines {
    type Item = Result<(u64, String), LineError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.failed {
            return None;
        }
        self.number += 1;
        let line = self.read().transpose()?;
        self.failed = line.is_err();
        Some(
            line.map(|text| (self.number, text))
                .map_err(|error| LineError::new(self.number, error)),
        )
    }
}
