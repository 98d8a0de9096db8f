//! The misspellings that one slip of the finger makes of a word.

use std::collections::BTreeSet;

/// Every spelling that one edit or swap at these positions makes of a word.
pub fn slips(word: &str, positions: std::ops::RangeInclusive<usize>) -> BTreeSet<String> {
    let letters: Vec<char> = word.chars().collect();
    let script = match letters.first() {
        Some('А'..='Я') => 'А'..='Я',
        Some('Α'..='Ω') => 'Α'..='Ω',
        _ => 'A'..='Z',
    };
    let alphabet: BTreeSet<char> = script.chain(letters.iter().copied()).collect();
    let mut found = BTreeSet::new();
    for at in positions.take_while(|at| *at <= letters.len()) {
        let (head, tail) = letters.split_at(at);
        let mut add = |middle: &[char], replaced: usize| {
            found.extend(
                tail.get(replaced..)
                    .map(|rest| head.iter().chain(middle).chain(rest).collect::<String>()),
            );
        };
        add(&[], 1);
        if let [first, second, ..] = *tail {
            add(&[second, first], 2);
        }
        for letter in &alphabet {
            add(&[*letter], 0);
            add(&[*letter], 1);
        }
    }
    found.remove(word);
    found
}
