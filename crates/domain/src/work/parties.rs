//! What the IPI register says about the parties of a request.

use std::collections::HashMap;
use std::sync::Arc;

use crate::codes::EntityType;
use crate::ids::{AgencyCode, BaseNumber, NameNumber};

/// DP (or Public Domain), TRAD, and Unknown Composer Author (IV/24).
const GENERIC_PUBLIC_DOMAIN: [BaseNumber; 3] = [
    BaseNumber::from_digits(16_358_613),
    BaseNumber::from_digits(22_969_668),
    BaseNumber::from_digits(16_356_208),
];

/// Seventy years of copyright, and a margin for the wartime extensions.
const PROTECTED_YEARS: i32 = 80;

pub fn is_generic(base_number: BaseNumber) -> bool {
    GENERIC_PUBLIC_DOMAIN.contains(&base_number)
}

/// A person or publisher, at the end of any chain of replacements.
#[derive(Clone, Debug)]
pub struct Party {
    pub base_number: BaseNumber,
    pub entity_type: EntityType,
    /// False for a deleted party, or a chain that leads nowhere.
    pub is_valid: bool,
    /// Whether the name belongs to a base number that this one replaced.
    pub is_replacement: bool,
    pub own_name: Option<NameNumber>,
    pub death_year: Option<i32>,
    pub agencies: Vec<AgencyCode>,
    pub former_agencies: Vec<AgencyCode>,
}

impl Party {
    pub fn is_long_dead(&self, year: i32) -> bool {
        self.death_year
            .is_some_and(|death| year - death > PROTECTED_YEARS)
    }

    pub fn was_ever_with(&self, agency: AgencyCode) -> bool {
        self.agencies.contains(&agency) || self.former_agencies.contains(&agency)
    }

    pub fn was_ever_affiliated(&self) -> bool {
        !(self.agencies.is_empty() && self.former_agencies.is_empty())
    }
}

#[derive(Clone, Debug)]
pub struct PartyName {
    pub last_name: String,
    pub first_name: String,
    pub is_group: bool,
    /// One party, or a group's members in the order of their base numbers.
    pub bearers: Vec<Party>,
    /// The names of the bearers' present agencies.
    pub affiliation: Option<String>,
}

impl PartyName {
    /// Last name first.
    pub fn full_name(&self) -> String {
        let mut name = [&self.last_name, " ", &self.first_name].concat();
        name.truncate(name.trim_end().len());
        name
    }

    /// The full name, and in brackets the agencies, which tell namesakes apart.
    pub fn with_affiliation(&self) -> String {
        match &self.affiliation {
            Some(agencies) => format!("{} ({agencies})", self.full_name()),
            None => self.full_name(),
        }
    }
}

/// The part of the register that one operation needs.
#[derive(Clone, Debug, Default)]
pub struct Directory(pub HashMap<NameNumber, Arc<PartyName>>);

impl Directory {
    pub fn name(&self, number: NameNumber) -> Option<&PartyName> {
        self.0.get(&number).map(Arc::as_ref)
    }

    /// A stored credit may have a base number that the register has replaced since. Its name leads
    /// to the new one.
    pub fn party(&self, number: NameNumber, base_number: BaseNumber) -> Option<&Party> {
        let name = self.name(number)?;
        name.bearers
            .iter()
            .find(|party| party.base_number == base_number || !name.is_group)
    }
}
