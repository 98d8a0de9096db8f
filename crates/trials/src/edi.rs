//! Just enough EDI to send new works and read the answers. It shares no code with the reader that
//! it tests.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use domain::ids::Iswc;

use crate::work::Work;

pub fn write_additions(
    out: &mut dyn Write,
    agency: u16,
    works: impl Iterator<Item = Work>,
) -> io::Result<()> {
    writeln!(
        out,
        "HDRSO{agency:09}{:45}01.102026030209300020260302\nGRHCAR0000103.00",
        "TRIAL"
    )?;
    let (mut transactions, mut records) = (0, 0);
    for work in works {
        writeln!(
            out,
            "CAR{transactions:08}00000000{:100}{agency:03}{:20}{agency:03}",
            work.title, work.code
        )?;
        let titles = work
            .other_title
            .iter()
            .map(|title| ("CTL", format!("{title:100}AT")));
        let credits = work
            .credits()
            .map(|(name, role)| ("CIP", format!("{name}{:13}{role}", "")));
        for ((kind, fields), record) in titles.chain(credits).zip(1..) {
            writeln!(out, "{kind}{transactions:08}{record:08}{fields}")?;
            records += 1;
        }
        transactions += 1;
        records += 1;
    }
    writeln!(
        out,
        "GRT00001{transactions:08}{:08}\nTRL00001{transactions:08}{:08}",
        records + 2,
        records + 4
    )
}

/// Each work code with its ISWC. A rejection, or an acknowledgement that stops short, is an error.
pub fn read_acceptances(path: &Path) -> Result<Vec<(String, Iswc)>> {
    let (mut accepted, mut is_complete) = (Vec::new(), false);
    for line in BufReader::new(File::open(path)?).lines() {
        let line = line?;
        let field = |start: usize, size: usize| {
            line.get(start - 1..start - 1 + size)
                .context("a record is too short")
        };
        match field(1, 3)? {
            "ACK" if field(195, 2)? == "FA" => {
                accepted.push((field(153, 20)?.trim().into(), field(176, 11)?.parse()?))
            }
            "MSG" => bail!("{} has a rejection: {}", path.display(), line.trim()),
            kind => is_complete = kind == "TRL",
        }
    }
    ensure!(is_complete, "{} has no trailer", path.display());
    Ok(accepted)
}
