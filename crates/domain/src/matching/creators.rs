//! Whether two lists of parties agree.

use std::collections::BTreeSet;

use crate::codes::RolledRole;
use crate::ids::{BaseNumber, NameNumber};
use crate::settings::{MatchingRules, PartyAlgorithm};
use crate::titles::name_words;
use crate::work::parties::Directory;
use crate::work::record::{Billing, Credit};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Agreement {
    /// False when only some agree, which `EnsureAllContributorsMatch` must allow.
    pub complete: bool,
    pub share_by_number: f64,
}

fn compared(credits: &[Credit], rules: &MatchingRules) -> Vec<Credit> {
    let counts = |credit: &&Credit| {
        credit.billing != Billing::Group && (credit.role.is_creator() || !rules.writers_only)
    };
    credits.iter().filter(counts).copied().collect()
}

/// Removes the credits that pair off one to one by `key`, and returns those of `ours`.
fn pair_off<K: PartialEq>(
    ours: &mut Vec<Credit>,
    theirs: &mut Vec<Credit>,
    key: impl Fn(&Credit) -> Option<K>,
) -> Vec<Credit> {
    let mut their_keys: Vec<Option<K>> = theirs.iter().map(&key).collect();
    let has_partner = |credit: &mut Credit| {
        let partner = key(credit).and_then(|own| {
            their_keys
                .iter()
                .position(|other| other.as_ref() == Some(&own))
        });
        partner
            .map(|index| (their_keys.swap_remove(index), theirs.swap_remove(index)))
            .is_some()
    };
    ours.extract_if(.., has_partner).collect()
}

pub fn agreement(
    sent: &[Credit],
    stored: &[Credit],
    directory: &Directory,
    rules: &MatchingRules,
) -> Option<Agreement> {
    let (mut ours, mut theirs) = (compared(sent, rules), compared(stored, rules));
    let count = ours.len();
    if rules.counts_must_agree && count != theirs.len() {
        return None;
    }
    let number = |credit: &Credit| -> Option<(BaseNumber, RolledRole)> {
        Some((credit.base_number, credit.role))
    };
    let last_name = |credit: &Credit| {
        Some((
            name_words(&directory.name(credit.name_number)?.last_name),
            credit.role,
        ))
    };
    let by_number = match rules.party_algorithm {
        PartyAlgorithm::Text => Vec::new(),
        _ => pair_off(&mut ours, &mut theirs, number),
    };
    let by_name = match rules.party_algorithm {
        PartyAlgorithm::Number => Vec::new(),
        _ => pair_off(&mut ours, &mut theirs, last_name),
    };
    let writers = |credits: &[Credit]| {
        credits
            .iter()
            .filter(|credit| credit.role.is_creator())
            .count()
    };
    let agreeing = writers(&by_number) + writers(&by_name);
    let enough_by_number = by_name.is_empty()
        || rules.party_algorithm == PartyAlgorithm::Text
        || writers(&by_number) * 100 >= rules.min_percent_by_number * (agreeing + writers(&ours));
    let complete = ours.is_empty();
    (agreeing >= rules.min_writers
        && enough_by_number
        && (complete || !rules.all_parties_must_agree))
        .then(|| Agreement {
            complete,
            share_by_number: by_number.len() as f64 / count as f64,
        })
}

/// If a different set of `count` creators could agree under these rules, the fewest base numbers
/// that it must share.
pub fn fewest_shared(count: usize, rules: &MatchingRules) -> Option<usize> {
    let agreeing = if rules.all_parties_must_agree {
        count
    } else {
        rules.min_writers
    };
    let shared = match rules.party_algorithm {
        PartyAlgorithm::Number => agreeing,
        PartyAlgorithm::NumberAndText => {
            agreeing.min((count * rules.min_percent_by_number).div_ceil(100))
        }
        PartyAlgorithm::Text => 0,
    };
    (shared < count || !rules.counts_must_agree).then_some(shared)
}

/// Whether a list of name numbers and names covers every creator and no one else, whatever their
/// roles.
pub fn names_every_creator(
    named: &[(Option<NameNumber>, Option<&str>)],
    stored: &[Credit],
    directory: &Directory,
) -> bool {
    let creators: Vec<&Credit> = stored
        .iter()
        .filter(|credit| credit.role.is_creator())
        .collect();
    let bearers = |number| {
        directory
            .name(number)
            .into_iter()
            .flat_map(|name| &name.bearers)
            .map(|party| party.base_number)
    };
    let mut missing: BTreeSet<BaseNumber> =
        creators.iter().map(|credit| credit.base_number).collect();
    let everyone = missing.clone();
    // Numbers go first, so that a name shared by two creators stands for the one that is left.
    let (by_number, by_name): (Vec<_>, Vec<_>) =
        named.iter().partition(|(number, _)| number.is_some());
    for (number, name) in by_number.into_iter().chain(by_name) {
        let words = name.map(name_words).unwrap_or_default();
        let has_name = |credit: &&&Credit| {
            directory.name(credit.name_number).is_some_and(|own| {
                let (last, full) = (name_words(&own.last_name), name_words(&own.full_name()));
                last.iter().all(|word| words.contains(word))
                    && words.iter().all(|word| full.contains(word))
            })
        };
        let namesake = || {
            creators
                .iter()
                .filter(has_name)
                .max_by_key(|credit| missing.contains(&credit.base_number))
        };
        let meant: Vec<BaseNumber> = number
            .or_else(|| Some(namesake()?.name_number))
            .into_iter()
            .flat_map(bearers)
            .collect();
        if meant.is_empty() || !meant.iter().all(|base| everyone.contains(base)) {
            return false;
        }
        missing.retain(|base| !meant.contains(base));
    }
    missing.is_empty()
}
