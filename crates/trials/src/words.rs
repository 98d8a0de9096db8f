//! The words of generated titles and names.

use crate::random::Random;

/// The commonest word, in about one title in twenty.
pub const COMMON_WORD: &str = COMMON[0];

const VOCABULARY: u64 = 60_000;
const COMMON: [&str; 24] = [
    "Love", "You", "Night", "Heart", "Time", "Blue", "Song", "Dance", "Dream", "Life", "Rain",
    "Home", "Light", "Fire", "World", "Moon", "River", "Amor", "Summer", "Road", "Star", "Girl",
    "Morning", "Gold",
];

/// A different word for each rank. Rarer ones are longer.
pub fn word(rank: u64) -> String {
    const ONSETS: [&str; 20] = [
        "b", "c", "d", "f", "g", "h", "j", "k", "l", "m", "n", "p", "r", "s", "t", "v", "br", "ch",
        "st", "tr",
    ];
    if let Some(common) = COMMON.get(rank as usize) {
        return (*common).into();
    }
    let (mut word, mut rest) = (String::new(), rank + 100);
    while rest > 0 {
        // Each syllable depends on those before it, or most words would end alike.
        let syllable = (rest + word.bytes().map(u64::from).sum::<u64>() * 7) as usize % 100;
        word.push_str(ONSETS[syllable % 20]);
        word.push(['a', 'e', 'i', 'o', 'u'][syllable / 20]);
        rest /= 100;
    }
    word[..1].make_ascii_uppercase();
    word + ["", "n", "r", "l", "", "m", "t"][rank as usize % 7]
}

pub fn phrase(random: &mut Random, length: u64) -> String {
    (0..length)
        .map(|_| word(random.zipf(VOCABULARY, 5.0)))
        .collect::<Vec<_>>()
        .join(" ")
}
