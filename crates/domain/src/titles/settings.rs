//! The settings that govern standardization.

use std::collections::HashMap;
use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use regex::{Regex, RegexBuilder};

use super::fold::{fold, is_letter, is_letter_or_digit};

#[derive(Clone, Debug)]
pub struct TitleRules {
    /// MD/06, `RemoveTitleCharacters`.
    pub keep: KeptCharacters,
    /// MD/08, `ConvertENTitleNumbersToWords`.
    pub numbers_to_words: bool,
    /// MD/09, `StandardizeTitleWordSpelling`.
    pub respell: bool,
    pub spellings: Spellings,
    /// MD/10, `StandardizeTitleWordEnding`.
    pub drop_ing_g: bool,
    /// MD/11, `StandardizeTitleENPlurals`.
    pub drop_plural_s: bool,
    /// MD/13, `StandardizeTitleZ`.
    pub unify_z_and_part: bool,
    /// `StandardizeTitleSmallWords`.
    pub small_words: bool,
    /// `IgnoreRecordingNotes`.
    pub drop_recording_notes: bool,
}

impl Default for TitleRules {
    fn default() -> Self {
        Self {
            keep: KeptCharacters::default(),
            numbers_to_words: true,
            respell: true,
            spellings: Spellings::default(),
            drop_ing_g: true,
            drop_plural_s: true,
            unify_z_and_part: true,
            small_words: true,
            drop_recording_notes: true,
        }
    }
}

/// A regular expression that each character is tried against. Spaces always stay, and an empty one
/// keeps everything.
#[derive(Clone, Debug, Default)]
pub struct KeptCharacters(Kept);

#[derive(Clone, Debug, Default)]
enum Kept {
    #[default]
    LettersAndDigits,
    Everything,
    Matching(Regex),
}

impl KeptCharacters {
    pub const DEFAULT: &str = r"[\p{L}\p{M}\p{N} ]";

    pub(super) fn keeps(&self, c: char) -> bool {
        match &self.0 {
            Kept::LettersAndDigits => is_letter_or_digit(c),
            Kept::Everything => true,
            Kept::Matching(pattern) => pattern
                .find(c.encode_utf8(&mut [0; 4]))
                .is_some_and(|found| !found.is_empty()),
        }
    }
}

impl FromStr for KeptCharacters {
    type Err = String;

    fn from_str(pattern: &str) -> Result<Self, String> {
        match pattern.trim() {
            "" => Ok(Self(Kept::Everything)),
            Self::DEFAULT => Ok(Self(Kept::LettersAndDigits)),
            pattern => {
                let regex = RegexBuilder::new(&classes_as_alternatives(pattern))
                    .case_insensitive(true)
                    .build()
                    .map_err(|error| format!("not a regular expression: {error}"))?;
                let kept = Self(Kept::Matching(regex));
                // Otherwise every title would standardize to nothing, and no work would ever match.
                if !('0'..='\u{FFFF}').any(|c| is_letter_or_digit(c) && kept.keeps(c)) {
                    return Err(
                        "the expression must match single letters or digits, as [A-Z0-9] does"
                            .into(),
                    );
                }
                Ok(kept)
            }
        }
    }
}

/// The specification writes `[a-z][A-Z][0-9]` to mean any one of the three classes.
fn classes_as_alternatives(pattern: &str) -> String {
    let mut rewritten = String::new();
    let (mut depth, mut escaped, mut after_class) = (0_usize, false, false);
    for c in pattern.chars() {
        let follows_class = std::mem::take(&mut after_class);
        match c {
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            '[' => {
                if follows_class {
                    rewritten.push('|');
                }
                depth += 1;
            }
            ']' if depth > 0 => {
                depth -= 1;
                after_class = depth == 0;
            }
            _ => {}
        }
        rewritten.push(c);
    }
    rewritten
}

/// The table of spellings (MD/09), written `LUV=LOVE;WANNA=WANT TO`: one word, and the word or
/// words that replace it.
#[derive(Clone, Debug)]
pub struct Spellings(Arc<HashMap<String, String>>);

impl Spellings {
    pub const DEFAULT: &str = "LUV=LOVE;NITE=NIGHT;TONITE=TONIGHT;LITE=LIGHT;THRU=THROUGH;THO=THOUGH;TIL=TILL;\
        U=YOU;YA=YOU;OL=OLD;LIL=LITTLE;EVRY=EVERY;WANNA=WANT TO;GONNA=GOING TO;GIMME=GIVE ME;XMAS=CHRISTMAS;\
        COLOUR=COLOR;GREY=GRAY;GIPSY=GYPSY;OKAY=OK;SAINT=ST;MISTER=MR;DOCTOR=DR;OPUS=OP;VOLUME=VOL";

    pub(super) fn replacement(&self, word: &str) -> Option<&str> {
        self.0.get(word).map(String::as_str)
    }
}

impl Default for Spellings {
    fn default() -> Self {
        static TABLE: LazyLock<Spellings> = LazyLock::new(|| {
            Spellings::DEFAULT
                .parse()
                .expect("the default table is well formed")
        });
        TABLE.clone()
    }
}

impl FromStr for Spellings {
    type Err = String;

    fn from_str(table: &str) -> Result<Self, String> {
        let is_word = |word: &str| !word.is_empty() && word.chars().all(is_letter);
        let mut spellings = HashMap::new();
        for entry in table
            .split([';', '\n'])
            .map(str::trim)
            .filter(|entry| !entry.is_empty())
        {
            let folded = fold(entry).replace('\'', "");
            let (word, replacement) = folded.split_once('=').unwrap_or_default();
            let (word, replacement) = (
                word.trim(),
                replacement.split_whitespace().collect::<Vec<_>>().join(" "),
            );
            if !is_word(word) || !replacement.split(' ').all(is_word) {
                return Err(format!(
                    "\"{entry}\" must be one word, \"=\" and its standard spelling, as in NITE=NIGHT"
                ));
            }
            if spellings
                .insert(word.to_owned(), replacement.clone())
                .is_some_and(|earlier| earlier != replacement)
            {
                return Err(format!("{word} is given two spellings"));
            }
        }
        Ok(Self(Arc::new(spellings)))
    }
}

/// `TitleIgnoreWords`: words, phrases and signs that are taken out of a title, separated by `;`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct IgnoredWords(Vec<String>);

impl IgnoredWords {
    /// Takes the entries out of a folded title, though never out of the middle of a word, and says
    /// if a word went.
    pub(super) fn remove_from(&self, title: &mut String) -> bool {
        let mut removed_word = false;
        for entry in &self.0 {
            if !title.contains(entry.as_str()) {
                continue;
            }
            let mut rest = String::with_capacity(title.len());
            let mut copied = 0;
            for (start, _) in title.match_indices(entry.as_str()) {
                let end = start + entry.len();
                let cuts_word = (entry.starts_with(is_letter_or_digit)
                    && title[..start].ends_with(is_letter_or_digit))
                    || (entry.ends_with(is_letter_or_digit)
                        && title[end..].starts_with(is_letter_or_digit));
                if !cuts_word {
                    rest.push_str(&title[copied..start]);
                    // Two numbers must not run together.
                    if rest.ends_with(|c: char| c.is_ascii_digit()) {
                        rest.push(' ');
                    }
                    copied = end;
                    removed_word |= entry.contains(is_letter_or_digit);
                }
            }
            rest.push_str(&title[copied..]);
            *title = rest;
        }
        removed_word
    }
}

impl FromStr for IgnoredWords {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut entries: Vec<_> = fold(list)
            .split([';', '\n'])
            .map(|entry| entry.trim().to_owned())
            .collect();
        entries.retain(|entry| !entry.is_empty());
        // A phrase goes before a word that it contains.
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.len()));
        Ok(Self(entries))
    }
}
