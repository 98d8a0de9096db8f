//! The words of generated titles.

use crate::random::Random;

pub const VOCABULARY: u64 = 60_000;
/// The commonest, in falling order. Small words are in lower case.
const ENGLISH: [&str; 72] = [
    "the",
    "of",
    "you",
    "in",
    "a",
    "Love",
    "my",
    "me",
    "to",
    "and",
    "on",
    "it",
    "for",
    "Night",
    "your",
    "Time",
    "is",
    "Heart",
    "Song",
    "all",
    "Blue",
    "be",
    "Day",
    "with",
    "Dance",
    "we",
    "Life",
    "Man",
    "Dream",
    "that",
    "World",
    "Girl",
    "Way",
    "Baby",
    "Home",
    "Little",
    "Light",
    "from",
    "Good",
    "Rain",
    "Fire",
    "at",
    "Moon",
    "Sweet",
    "River",
    "Amor",
    "Summer",
    "Road",
    "Star",
    "Morning",
    "Gold",
    "Heaven",
    "Eyes",
    "Black",
    "Sun",
    "Blues",
    "Christmas",
    "Old",
    "Soul",
    "City",
    "Angel",
    "Sky",
    "Wind",
    "Water",
    "Young",
    "King",
    "Head",
    "Street",
    "Sea",
    "Dark",
    "Rose",
    "Winter",
];

/// A different word for each rank. Rarer ones are longer.
pub fn invented_word(rank: u64) -> String {
    const ONSETS: [&str; 20] = [
        "b", "c", "d", "f", "g", "h", "j", "k", "l", "m", "n", "p", "r", "s", "t", "v", "br", "ch",
        "st", "tr",
    ];
    let mut word = String::new();
    let mut rest = rank + 100;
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

/// The real word of this rank, or an invented one past the end of the list.
pub fn ranked_word(commonest: &[&str], rank: u64) -> String {
    match commonest.get(rank as usize) {
        Some(word) => word.to_string(),
        None => invented_word(rank),
    }
}

/// By Zipf's law, as in English: "the" is 6% of all words, and the first ten are a fifth.
fn english_word(random: &mut Random) -> String {
    ranked_word(&ENGLISH, random.zipf(VOCABULARY, 1.0))
}

fn is_small(word: &str) -> bool {
    word.starts_with(char::is_lowercase)
}

/// Like a title, it does not end in a small word.
pub fn phrase(random: &mut Random, length: u64) -> String {
    let mut words = Vec::from_iter((1..length).map(|_| english_word(random)));
    words.extend(std::iter::repeat_with(|| english_word(random)).find(|word| !is_small(word)));
    let mut phrase = words.join(" ");
    phrase[..1].make_ascii_uppercase();
    phrase
}
