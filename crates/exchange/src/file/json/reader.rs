//! Reads the transactions of a JSON file of any format.

use std::io::BufRead;

use super::scanner::{Piece, Scanner, misfit};
use super::{Header, header};
use crate::fault::Fault;
use crate::json::{Group, Identified, decode};
use crate::transaction::{Echo, Transaction};
use crate::{agency, publisher, third_party};

pub struct Reader {
    scanner: Scanner,
    header: Header,
    passed_header: bool,
}

impl Reader {
    pub fn new(text: Box<dyn BufRead + Send>, header: Header) -> Self {
        Self {
            scanner: Scanner::new(text),
            header,
            passed_header: false,
        }
    }

    pub fn next_transaction(&mut self) -> Result<Option<Transaction>, Fault> {
        while let Some(piece) = self.scanner.next_piece()? {
            let transaction = if piece.member.eq_ignore_ascii_case(header::MEMBER) {
                if std::mem::replace(&mut self.passed_header, true) {
                    return Err(Fault::at(piece.location(), "a file has only one header"));
                }
                None
            } else {
                match &self.header {
                    Header::Agency(header) => read(&piece, agency::GROUPS, header)?,
                    Header::Publisher(header) => read(&piece, publisher::GROUPS, header)?,
                    Header::ThirdParty(header) => read(&piece, third_party::GROUPS, header)?,
                }
            };
            if transaction.is_some() {
                return Ok(transaction);
            }
        }
        Ok(None)
    }
}

/// The specifications spell one group both `…ContributorsSubmissions` and
/// `…ContributorSubmissions`.
fn is_named(group: &str, member: &str) -> bool {
    group.eq_ignore_ascii_case(member)
        || group
            .replace("Contributors", "Contributor")
            .eq_ignore_ascii_case(member)
}

fn read<H>(piece: &Piece, groups: &[Group<H>], header: &H) -> Result<Option<Transaction>, Fault> {
    let refuse = |cause: &str| Err(Fault::at(piece.location(), cause));
    let is_object = piece.text.starts_with('{');
    match (
        groups
            .iter()
            .find(|group| is_named(group.name, &piece.member)),
        piece.index,
    ) {
        (Some(group), Some(_)) if is_object => {
            let Identified { submission_id } =
                decode(&piece.text).map_err(|error| misfit(piece, error))?;
            let (echo, request) =
                (group.read)(&piece.text, header).map_err(|error| misfit(piece, error))?;
            let echo = Echo {
                kind: group.kind,
                submission_id,
                ..echo
            };
            Ok(Some(Transaction {
                location: piece.location(),
                echo,
                request,
            }))
        }
        (Some(_), Some(_)) => refuse("expected an object"),
        (Some(_), None) if piece.text != "null" => refuse("expected an array"),
        // Ignoring a misspelt group would drop its transactions without a word.
        (None, Some(_)) if is_object => {
            let names: Vec<_> = groups.iter().map(|group| group.name).collect();
            refuse(&format!(
                "a file with this header can hold only these groups: {}",
                names.join(", ")
            ))
        }
        _ => Ok(None),
    }
}
