//! Cuts a JSON object into its members, and its arrays into their items, one at a time.
//!
//! `serde_json` can only push a stream's values to a visitor, and cannot bound their size. It still
//! parses each piece.

use std::io::BufRead;

use serde::de::IgnoredAny;

use crate::fault::Fault;
use crate::json::{FieldError, bare_message};
use crate::text::SIZE_LIMIT;
use crate::transaction::Location;

const LONGEST_GAP: usize = 4 * SIZE_LIMIT;

/// A member of the file's object or, if the member is an array, one of its items. Its syntax is
/// sound.
pub struct Piece {
    pub line: u64,
    pub member: String,
    pub index: Option<u64>,
    pub text: String,
}

impl Piece {
    pub fn path(&self) -> String {
        path(&self.member, self.index)
    }

    pub fn location(&self) -> Location {
        Location {
            line: self.line,
            path: Some(self.path()),
        }
    }
}

fn path(member: &str, index: Option<u64>) -> String {
    index.map_or_else(|| member.to_owned(), |index| format!("{member}[{index}]"))
}

#[derive(Clone, Copy)]
enum State {
    Start,
    BeforeMember,
    AfterMember,
    BeforeItem(u64),
    AfterItem(u64),
    End,
}

#[derive(Default)]
struct LineCount {
    ended: u64,
    after_carriage_return: bool,
}

impl LineCount {
    fn pass(&mut self, byte: u8) {
        self.ended += u64::from(byte == b'\r' || byte == b'\n' && !self.after_carriage_return);
        self.after_carriage_return = byte == b'\r';
    }
}

/// Follows a value's brackets and quotes, to find its end.
#[derive(Default)]
struct Extent {
    depth: u32,
    in_string: bool,
    escaped: bool,
    closed: bool,
}

impl Extent {
    fn includes(&mut self, byte: u8) -> bool {
        match byte {
            _ if self.closed => return false,
            _ if self.escaped => self.escaped = false,
            b'\\' if self.in_string => self.escaped = true,
            b'"' => {
                (self.in_string, self.closed) = (!self.in_string, self.in_string && self.depth == 0)
            }
            // A string cannot hold a line break, so a lost quote is reported on its own line.
            b'\r' | b'\n' if self.in_string => self.closed = true,
            _ if self.in_string => {}
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' | b',' | b' ' | b'\t' | b'\r' | b'\n' if self.depth == 0 => return false,
            b'}' | b']' => (self.depth, self.closed) = (self.depth - 1, self.depth == 1),
            _ => {}
        }
        true
    }
}

pub struct Scanner {
    input: Box<dyn BufRead + Send>,
    lines: LineCount,
    state: State,
    member: String,
}

impl Scanner {
    pub fn new(input: Box<dyn BufRead + Send>) -> Self {
        Self {
            input,
            lines: LineCount::default(),
            state: State::Start,
            member: String::new(),
        }
    }

    fn line(&self) -> u64 {
        self.lines.ended + 1
    }

    /// Consumes bytes for as long as they are wanted, and returns the first that is not.
    fn consume_while(&mut self, mut wanted: impl FnMut(u8) -> bool) -> Result<Option<u8>, Fault> {
        loop {
            let buffer = self
                .input
                .fill_buf()
                .map_err(|error| Fault::at(self.lines.ended + 1, error))?;
            let length = buffer
                .iter()
                .take_while(|byte| wanted(**byte))
                .map(|byte| self.lines.pass(*byte))
                .count();
            let (next, is_end) = (buffer.get(length).copied(), buffer.is_empty());
            self.input.consume(length);
            if next.is_some() || is_end {
                return Ok(next);
            }
        }
    }

    fn peek(&mut self) -> Result<Option<u8>, Fault> {
        let mut skipped = 0;
        let next = self.consume_while(|byte| {
            skipped += 1;
            skipped <= LONGEST_GAP && matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
        })?;
        if skipped > LONGEST_GAP {
            return Err(Fault::at(
                self.line(),
                "the blank space between two values is over the limit of 4 MB",
            ));
        }
        Ok(next)
    }

    fn accept(&mut self, byte: u8) -> Result<bool, Fault> {
        let found = self.peek()? == Some(byte);
        if found {
            self.lines.pass(byte);
            self.input.consume(1);
        }
        Ok(found)
    }

    fn unexpected<T>(&mut self, expected: &str) -> Result<T, Fault> {
        let cause = match self.peek()? {
            Some(_) => format!("expected {expected}"),
            None => format!("expected {expected}, but the file ends: it is incomplete"),
        };
        Err(Fault::at(self.line(), cause))
    }

    fn value(&mut self, index: Option<u64>) -> Result<Piece, Fault> {
        if matches!(self.peek()?, None | Some(b',' | b']' | b'}')) {
            return self.unexpected("a value");
        }
        let (line, mut bytes, mut extent) = (self.line(), Vec::new(), Extent::default());
        self.consume_while(|byte| {
            let wanted = bytes.len() <= SIZE_LIMIT && extent.includes(byte);
            bytes.extend(wanted.then_some(byte));
            wanted
        })?;
        let fault = |line, cause: &str| {
            let path = Some(path(&self.member, index)).filter(|path| !path.is_empty());
            Fault::at(Location { line, path }, cause)
        };
        let too_large = bytes.len() > SIZE_LIMIT;
        // A lost bracket also makes a value run on, and then the syntax error is the more useful
        // one.
        match serde_json::from_slice::<IgnoredAny>(&bytes) {
            Err(error) if !error.is_eof() || !too_large => {
                let lines_in = error
                    .line()
                    .saturating_sub(if error.column() == 0 { 2 } else { 1 })
                    as u64;
                let cause = if error.is_eof() {
                    "the file ends: it is incomplete"
                } else {
                    &bare_message(&error)
                };
                Err(fault(line + lines_in, cause))
            }
            _ if too_large => Err(fault(line, "the entry is larger than the limit of 1 MB")),
            _ => {
                let text =
                    String::from_utf8(bytes).map_err(|_| fault(line, "the text is not UTF-8"))?;
                Ok(Piece {
                    line,
                    member: self.member.clone(),
                    index,
                    text,
                })
            }
        }
    }

    fn member_name(&mut self) -> Result<(), Fault> {
        self.member.clear();
        if self.peek()? != Some(b'"') {
            return self.unexpected("a name in double quotes");
        }
        let name = self.value(None)?;
        let name: String = serde_json::from_str(&name.text)
            .map_err(|error| Fault::at(name.line, bare_message(&error)))?;
        self.member = name
            .chars()
            .take(100)
            .flat_map(char::escape_debug)
            .collect();
        if self.accept(b':')? {
            Ok(())
        } else {
            self.unexpected("`:`")
        }
    }

    pub fn next_piece(&mut self) -> Result<Option<Piece>, Fault> {
        loop {
            let state = self.state;
            self.state = match state {
                State::Start if !self.accept(b'{')? => return self.unexpected("`{`"),
                State::Start | State::AfterMember if self.accept(b'}')? => State::End,
                State::Start => State::BeforeMember,
                State::AfterMember if self.accept(b',')? => State::BeforeMember,
                State::AfterMember => return self.unexpected("`,` or `}`"),
                State::BeforeMember => {
                    self.member_name()?;
                    if !self.accept(b'[')? {
                        self.state = State::AfterMember;
                        return self.value(None).map(Some);
                    }
                    if self.accept(b']')? {
                        State::AfterMember
                    } else {
                        State::BeforeItem(0)
                    }
                }
                State::BeforeItem(index) => {
                    self.state = State::AfterItem(index);
                    return self.value(Some(index)).map(Some);
                }
                State::AfterItem(index) if self.accept(b',')? => State::BeforeItem(index + 1),
                State::AfterItem(_) if self.accept(b']')? => State::AfterMember,
                State::AfterItem(_) => return self.unexpected("`,` or `]`"),
                State::End if self.peek()?.is_some() => {
                    return self.unexpected("nothing after the last `}`");
                }
                State::End => return Ok(None),
            };
        }
    }
}

/// The fault of a piece that is valid JSON, but not of the shape expected.
pub(super) fn misfit(piece: &Piece, error: FieldError) -> Fault {
    let error = error.within(&piece.path());
    Fault::at(
        Location {
            line: piece.line,
            path: Some(error.path),
        },
        error.cause,
    )
}
