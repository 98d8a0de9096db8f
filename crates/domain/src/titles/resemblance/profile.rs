//! What a work's titles say about it.

use std::sync::LazyLock;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::glossary::musical_term;
use super::outline::Outline;
use crate::titles::TitleRules;
use crate::titles::fold::fold;
use crate::titles::keys::{Mode, accidental, mode, note};
use crate::titles::notes::without_recording_notes;
use crate::titles::reading::read;
use crate::titles::search::{is_small_word, push_words};
use crate::titles::tokens::{Kind, NumberForm, Token};
use crate::titles::vocabulary::{introduces_label, is_number_sign, is_preposition};

/// Further titles are left out, which bounds the cost of a comparison.
pub(super) const MOST_TITLES: usize = 16;

/// The words, numbers and keys of a work's titles. It depends on no setting.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    /// Sorted by id, each id once.
    pub(super) features: Vec<Feature>,
    /// One for each title, the original first.
    pub(super) outlines: Vec<Outline>,
}

#[derive(Clone, Debug)]
pub(super) struct Feature {
    pub id: u64,
    pub class: Class,
    /// For a person to read.
    pub name: String,
    /// A bit for each title that has the feature.
    pub titles: u16,
}

impl Feature {
    /// Many works name one form, instrument, key or place in a series, so those say less.
    pub fn weight(&self) -> f64 {
        match self.class {
            Class::Word | Class::Catalogue(_) => 1.0,
            Class::Term | Class::Serial | Class::Key => 0.5,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Word,
    /// A form or an instrument.
    Term,
    /// A number in the catalogue whose abbreviation has this hash.
    Catalogue(u64),
    /// A place in a series: No. 5, II, Second.
    Serial,
    Key,
}

impl Profile {
    /// The original title goes first.
    pub fn of<'a>(titles: impl IntoIterator<Item = &'a str>) -> Self {
        // Number signs must stay, to tell "No. 3" from "3 voices".
        static RULES: LazyLock<TitleRules> = LazyLock::new(|| TitleRules {
            small_words: false,
            ..Default::default()
        });
        let mut features = Vec::new();
        let mut outlines = Vec::new();
        for (index, title) in titles.into_iter().take(MOST_TITLES).enumerate() {
            let mut folded = fold(title);
            folded.truncate(without_recording_notes(&folded).0.len());
            outlines.push(Outline::of(&folded));
            Reader {
                tokens: &read(&folded, &RULES).0,
                title: 1 << index,
                features: &mut features,
            }
            .read_all();
        }
        features.sort_by_key(|feature| feature.id);
        features.dedup_by(|later, first| {
            let is_repeat = later.id == first.id;
            if is_repeat {
                first.titles |= later.titles;
            }
            is_repeat
        });
        Self { features, outlines }
    }
}

struct Reader<'a> {
    tokens: &'a [Token<'a>],
    title: u16,
    features: &'a mut Vec<Feature>,
}

impl Reader<'_> {
    fn read_all(&mut self) {
        let mut at = 0;
        while at < self.tokens.len() {
            at = match self.tokens[at].kind {
                Kind::Key => self.read_key(at),
                Kind::Number => self.read_number(at),
                _ if self.names_catalogue(at) => self.read_catalogue_number(at),
                _ => self.read_word(at),
            };
        }
    }

    fn add(&mut self, class: Class, identity: &str, name: &str) {
        let seed = match class {
            Class::Word | Class::Term => 0,
            Class::Serial => 1,
            Class::Key => 2,
            Class::Catalogue(catalogue) => catalogue,
        };
        let id = xxh3_64_with_seed(identity.as_bytes(), seed);
        self.features.push(Feature {
            id,
            class,
            name: name.to_owned(),
            titles: self.title,
        });
    }

    fn read_word(&mut self, at: usize) -> usize {
        let token = &self.tokens[at];
        let is_filler = is_preposition(&token.word)
            || is_number_sign(&token.word)
            || matches!(&*token.word, "ET" | "UND");
        let mut words = Vec::new();
        if !is_filler {
            push_words(&token.written, &mut words);
        }
        words.retain(|word| !is_small_word(word));
        for word in &words {
            let name = if words.len() == 1 {
                &token.written
            } else {
                word.as_str()
            };
            match musical_term(word)
                .or_else(|| musical_term(&token.word))
                .or_else(|| musical_term(&format!("{word}G")))
            {
                Some(term) => self.add(Class::Term, term, name),
                None => self.add(Class::Word, without_final_vowel(word), name),
            }
        }
        at + 1
    }

    fn read_key(&mut self, at: usize) -> usize {
        let Some((letter, mut shift)) = note(&self.tokens[at].word) else {
            return at + 1;
        };
        let (mut end, mut key_mode) = (at + 1, Mode::Major);
        if let Some(sign) = self
            .tokens
            .get(end)
            .and_then(|token| accidental(&token.word))
        {
            (shift, end) = (sign, end + 1);
        }
        if let Some(token) = self.tokens.get(end)
            && let Some(named) = mode(&token.word)
        {
            // The German B is the English B flat.
            if self.tokens[at].word == "B" && matches!(&*token.word, "DUR" | "MOLL") {
                shift = -1;
            }
            (key_mode, end) = (named, end + 1);
        }
        let sign = match shift {
            1 => " sharp",
            -1 => " flat",
            _ => "",
        };
        let name = format!(
            "{letter}{sign} {}",
            if key_mode == Mode::Major {
                "major"
            } else {
                "minor"
            }
        );
        self.add(Class::Key, &name, &name);
        end
    }

    fn read_number(&mut self, at: usize) -> usize {
        let token = &self.tokens[at];
        let previous = at.checked_sub(1).map(|before| &self.tokens[before]);
        let is_roman =
            token.spelled_as.is_none() && token.written.chars().all(|c| "IVXLCDM".contains(c));
        let is_serial = is_roman
            || token.spelled_as == Some(NumberForm::Ordinal)
            || previous.is_some_and(|previous| {
                is_number_sign(&previous.word)
                    || introduces_label(&previous.word)
                    || (at + 1 == self.tokens.len() && !token.gap.contains('('))
            });
        let (number, end) = self.with_suffix(at);
        self.add(
            if is_serial {
                Class::Serial
            } else {
                Class::Word
            },
            &number,
            &number,
        );
        end
    }

    /// A number with the letter that is attached to it, as in 81a, and the position after them.
    fn with_suffix(&self, at: usize) -> (String, usize) {
        match self
            .tokens
            .get(at + 1)
            .filter(|next| next.gap.is_empty() && next.is_single_letter())
        {
            Some(suffix) => (
                format!("{}{}", self.tokens[at].word, suffix.word.to_lowercase()),
                at + 2,
            ),
            None => (self.tokens[at].word.to_string(), at + 1),
        }
    }

    /// Catalogues are known by the look of their abbreviations, so no list of composers is needed.
    fn names_catalogue(&self, at: usize) -> bool {
        let word = &*self.tokens[at].word;
        let Some(number) = self
            .tokens
            .get(at + 1)
            .filter(|next| next.kind == Kind::Number)
        else {
            return false;
        };
        if matches!(word, "OP" | "HOB" | "WOO" | "ANH") {
            return true;
        }
        let is_abbreviation = match number.gap.trim_end() {
            "" if number.gap.is_empty() => word != "A",
            "" => !word.contains(['A', 'E', 'I', 'O', 'U', 'Y']),
            "." => word.len() <= 3,
            _ => false,
        };
        is_abbreviation
            && number.is_digits()
            && word.len() <= 5
            && word.is_ascii()
            && !is_number_sign(word)
            && !introduces_label(word)
    }

    fn read_catalogue_number(&mut self, at: usize) -> usize {
        let catalogue = if self.tokens[at].word == "KV" {
            "K"
        } else {
            &self.tokens[at].word
        };
        let (mut number, mut end) = self.with_suffix(at + 1);
        // Hob. XVI:52 is one number, but Op. 10/3 is the third piece of Op. 10.
        while let Some(part) = self
            .tokens
            .get(end)
            .filter(|part| part.kind == Kind::Number && catalogue != "OP")
            && (matches!(part.gap, ":" | "." | "/" | "-") || !self.tokens[end - 1].is_digits())
        {
            let (part, after) = self.with_suffix(end);
            (number, end) = (format!("{number}:{part}"), after);
        }
        // TWV 55:g3 is the third piece in G minor of group 55.
        if let [letters, digits, ..] = &self.tokens[end..]
            && letters.gap == ":"
            && digits.gap.is_empty()
            && digits.is_digits()
        {
            number = format!("{number}:{}{}", letters.word, digits.word);
            end += 2;
        }
        let class = Class::Catalogue(xxh3_64_with_seed(catalogue.as_bytes(), 0));
        self.add(class, &number, &format!("{catalogue} {number}"));
        end
    }
}

/// Languages often differ in nothing else: PAVAN, PAVANE, PAVANA.
fn without_final_vowel(word: &str) -> &str {
    word.strip_suffix(['A', 'E', 'I', 'O'])
        .filter(|root| root.len() > 4)
        .unwrap_or(word)
}
