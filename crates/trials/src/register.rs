//! The agencies and the IPI register of a trial. Each party follows from its number.

use std::io::{self, Write};

use domain::ids::{BaseNumber, NameNumber};

use crate::random::Random;
use crate::words::ranked_word;

pub const AGENCIES: [u16; 6] = [10, 21, 35, 52, 58, 128];

const SURNAMES: [&str; 20] = [
    "Smith",
    "Johnson",
    "Williams",
    "Brown",
    "Jones",
    "Garcia",
    "Miller",
    "Davis",
    "Rodriguez",
    "Martinez",
    "Lee",
    "Kim",
    "Silva",
    "Wilson",
    "Anderson",
    "Thomas",
    "Taylor",
    "Martin",
    "Young",
    "King",
];
const FIRST_NAMES: [&str; 16] = [
    "John", "David", "Michael", "James", "Robert", "Maria", "Paul", "Jose", "Peter", "Daniel",
    "Thomas", "Mark", "Anna", "Richard", "Jean", "Mary",
];

pub fn agency_of(party: u64) -> u16 {
    AGENCIES[party as usize % AGENCIES.len()]
}

pub fn name_number(party: u64) -> NameNumber {
    NameNumber::from_number(900_000_000 + party as i64)
}

/// The surname and the first name. About 1% are Smith, and 2% John.
pub fn name_of(party: u64) -> [String; 2] {
    // A seed of its own, so that a party's name does not follow from the work of the same number.
    let mut random = Random::new(u64::MAX, party);
    [
        ranked_word(&SURNAMES, random.zipf(500_000, 8.5)),
        ranked_word(&FIRST_NAMES, random.zipf(20_000, 5.5)),
    ]
}

pub fn write_agencies(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "code,name,country")?;
    AGENCIES
        .iter()
        .try_for_each(|code| writeln!(out, "{code:03},AGENCY {code},Nowhere"))
}

pub fn write_parties(out: &mut dyn Write, count: u64) -> io::Result<()> {
    writeln!(out, "name_number,base_number,last_name,first_name,agencies")?;
    (0..count).try_for_each(|party| {
        let number = name_number(party);
        let base = BaseNumber::from_number(900_000_000 + party as i64);
        let name = name_of(party).join(",").to_uppercase();
        writeln!(out, "{number},{base},{name},{:03}", agency_of(party))
    })
}
