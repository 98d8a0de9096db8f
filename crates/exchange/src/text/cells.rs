//! Splits lines into cells. The `csv` crate would read an unclosed quote as a cell that runs to the
//! end of the file.

use std::collections::VecDeque;

use super::{LineError, Lines, SIZE_LIMIT};

/// Where quotes are optional, a quote still open after this many lines is taken to be part of the
/// text.
const MOST_LINES_IN_A_DOUBTFUL_CELL: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quoting {
    /// A cell that opens a quote must close it.
    Csv,
    /// The format has no quotes, but a spreadsheet may have added them.
    Optional,
}

/// The rows that are not blank, each with its first line's number and its trimmed cells.
pub struct Rows {
    lines: Lines,
    unread: VecDeque<(u64, String)>,
    separator: char,
    quoting: Quoting,
}

/// Drops spaces of every kind, and the invisible marks that come with pasted text.
pub fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'))
}

/// Where the quote closes in text that starts inside it.
fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + text[from..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        from = at + 2;
    }
}

impl Rows {
    pub fn new(lines: Lines, separator: char, quoting: Quoting) -> Self {
        Self {
            lines,
            unread: VecDeque::new(),
            separator,
            quoting,
        }
    }

    fn next_line(&mut self) -> Option<Result<(u64, String), LineError>> {
        self.unread
            .pop_front()
            .map(Ok)
            .or_else(|| self.lines.next())
    }

    /// The length of the padding that starts the text, if nothing else comes before the next cell.
    fn padding(&self, text: &str) -> Option<usize> {
        let padding = text.split(self.separator).next().unwrap_or_default();
        trim(padding).is_empty().then_some(padding.len())
    }

    /// Appends the lines over which an open quote runs, and says whether it closes at the end of a
    /// cell.
    fn continue_quote(&mut self, row: &mut String) -> Result<bool, LineError> {
        let most_lines = if self.quoting == Quoting::Csv {
            usize::MAX
        } else {
            MOST_LINES_IN_A_DOUBTFUL_CELL
        };
        let (mut taken, mut size) = (Vec::new(), row.len());
        while taken.len() < most_lines && size <= SIZE_LIMIT {
            let Some((number, line)) = self.next_line().transpose()? else {
                break;
            };
            size += line.len() + 1;
            let end = closing_quote(&line);
            let swallows_cells = self.quoting == Quoting::Optional
                && line[..end.unwrap_or(line.len())]
                    .matches(self.separator)
                    .nth(1)
                    .is_some();
            let closes_cell = end.is_some_and(|end| self.padding(&line[end + 1..]).is_some());
            taken.push((number, line));
            if closes_cell && !swallows_cells && size <= SIZE_LIMIT {
                taken.iter().for_each(|(_, line)| row.extend(["\n", line]));
                return Ok(true);
            }
            if end.is_some() || swallows_cells {
                break;
            }
        }
        taken
            .into_iter()
            .rev()
            .for_each(|line| self.unread.push_front(line));
        Ok(false)
    }

    /// The quoted cell that starts at `start`, if it is one, and where it ends.
    fn quoted(
        &mut self,
        number: u64,
        row: &mut String,
        start: usize,
    ) -> Result<Option<(String, usize)>, LineError> {
        let Some(quote) = row[start..].find(|c: char| c == self.separator || !c.is_whitespace())
        else {
            return Ok(None);
        };
        if !row[start + quote..].starts_with('"') {
            return Ok(None);
        }
        let inside = start + quote + 1;
        if closing_quote(&row[inside..]).is_none()
            && !self.continue_quote(row)?
            && self.quoting == Quoting::Csv
        {
            return Err(LineError::new(number, "a quote is opened and not closed"));
        }
        Ok(closing_quote(&row[inside..]).and_then(|length| {
            let after = inside + length + 1;
            Some((
                trim(&row[inside..after - 1]).replace("\"\"", "\""),
                after + self.padding(&row[after..])?,
            ))
        }))
    }

    fn split(&mut self, number: u64, mut row: String) -> Result<Vec<String>, LineError> {
        let (mut cells, mut start) = (Vec::new(), 0);
        while start <= row.len() {
            let (cell, end) = self.quoted(number, &mut row, start)?.unwrap_or_else(|| {
                let cell = row[start..]
                    .split(self.separator)
                    .next()
                    .unwrap_or_default();
                (trim(cell).to_owned(), start + cell.len())
            });
            cells.push(cell);
            start = end + self.separator.len_utf8();
        }
        if row.contains('\0') {
            return Err(LineError::new(number, "the line holds a NUL character"));
        }
        Ok(cells)
    }

    /// Reads up to the first row that `is_header` accepts under one of the separators, and keeps
    /// that separator.
    pub fn find_header(
        &mut self,
        separators: &[char],
        most_lines: usize,
        mut is_header: impl FnMut(u64, &[String]) -> bool,
    ) -> Result<bool, LineError> {
        let mut separators = separators.to_vec();
        let quoting = std::mem::replace(&mut self.quoting, Quoting::Optional);
        for _ in 0..most_lines {
            let Some((number, line)) = self.next_line().transpose()? else {
                break;
            };
            let declared = line.trim_start_matches('"').to_ascii_lowercase();
            if let Some(separator) = declared
                .strip_prefix("sep=")
                .and_then(|rest| rest.chars().next())
            {
                separators = vec![separator];
                continue;
            }
            for separator in &separators {
                self.separator = *separator;
                if is_header(number, &self.split(number, line.clone())?) {
                    self.quoting = quoting;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

impl Iterator for Rows {
    type Item = Result<(u64, Vec<String>), LineError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let row = self
                .next_line()?
                .and_then(|(number, line)| Ok((number, self.split(number, line)?)));
            if !row
                .as_ref()
                .is_ok_and(|(_, cells)| cells.iter().all(String::is_empty))
            {
                return Some(row);
            }
        }
    }
}
