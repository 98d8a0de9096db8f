//! Telling a note about a recording from a part of the title. All text here is folded.

use super::fold::is_letter_or_digit;
use super::resemblance::glossary::musical_term;
use super::vocabulary::{introduces_label, is_number_sign, is_small};

const QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];

/// The title without the last parts that only describe a recording, and the film that one names.
/// A generic title keeps its notes, since nothing else tells such pieces apart.
pub(super) fn without_recording_notes(folded: &str) -> (&str, Option<String>) {
    let mut title = folded;
    let mut film = None;
    while let Some((before, note)) = split_last_part(title) {
        let named = film_in(note);
        if named.is_none() && !describes_recording(note) {
            break;
        }
        film = film.or(named);
        title = before;
    }
    let keeps_notes = title.len() < folded.len() && is_generic(title);
    (if keeps_notes { folded } else { title }, film)
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_letter_or_digit(c))
        .filter(|word| !word.is_empty())
}

/// The title before its last part in brackets or after a dash, and that part.
fn split_last_part(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_end();
    let bracketed = [('(', ')'), ('[', ']'), ('【', '】')]
        .into_iter()
        .find_map(|(open, close)| text.strip_suffix(close)?.rsplit_once(open));
    let (title, note) = bracketed.or_else(|| text.rsplit_once(" - "))?;
    Some((title.trim_end_matches([' ', '-']), note))
}

fn describes_recording(note: &str) -> bool {
    let words: Vec<&str> = words(note).collect();
    let has = |any: &[&str]| words.iter().any(|word| any.contains(word));
    let names_a_part = words.windows(2).any(|two| {
        introduces_label(two[0])
            && !is_year(two[1])
            && (two[1].len() <= 3 || matches!(two[0], "PART" | "PT"))
    });
    let is_remix = has(&["MIX"]) && !has(&["MONO", "STEREO"]);
    if names_a_part
        || is_remix
        || words
            .iter()
            .any(|word| names_version(word) && *word != "MIX")
    {
        return false;
    }
    match words[..] {
        ["FEAT" | "FT" | "FEATURING", _, ..] | ["LIVE", "AT" | "IN" | "FROM" | "ON", _, ..] => true,
        _ => {
            let is_release = has(&["SINGLE", "ALBUM", "RADIO", "LP"]) && has(&["VERSION", "EDIT"]);
            (is_release || has(&["REMASTER", "REMASTERED", "LIVE", "MONO", "STEREO"]))
                && words
                    .iter()
                    .all(|word| is_year(word) || is_recording_word(word))
        }
    }
}

fn is_year(word: &str) -> bool {
    word.parse()
        .is_ok_and(|year: u16| (1900..2100).contains(&year))
}

#[rustfmt::skip]
fn is_recording_word(word: &str) -> bool {
    matches!(word, "REMASTER" | "REMASTERED" | "DIGITAL" | "DIGITALLY" | "LIVE" | "MONO" | "STEREO" | "SINGLE" | "ALBUM"
        | "RADIO" | "LP" | "VERSION" | "EDIT" | "MIX" | "ORIGINAL" | "RECORDING" | "RECORDED" | "IN")
}

/// The name in `From "Name"` or `From the film Name`. A bare "From Me to You" names no film.
fn film_in(note: &str) -> Option<String> {
    let rest = note.trim().strip_prefix("FROM ")?;
    let name = match rest.split_once(QUOTES) {
        Some((_, quoted)) => {
            let (name, after) = quoted.rsplit_once(QUOTES)?;
            let names_the_release = |word| {
                matches!(
                    word,
                    "THE" | "ORIGINAL" | "MOTION" | "PICTURE" | "SOUNDTRACK" | "OST"
                )
            };
            words(after).all(names_the_release).then_some(name)?
        }
        None => ["THE FILM ", "THE MOVIE ", "THE MOTION PICTURE "]
            .iter()
            .find_map(|lead| rest.strip_prefix(lead))
            .or_else(|| rest.strip_prefix('\'')?.strip_suffix('\''))
            .filter(|name| !words(name).any(names_version))?,
    };
    Some(words(name).collect())
}

/// Words that mark another version of a work, which may need an ISWC of its own.
#[rustfmt::skip]
pub(super) fn names_version(word: &str) -> bool {
    matches!(word, "REMIX" | "REMIXED" | "RMX" | "MIX" | "REPRISE" | "INSTRUMENTAL" | "KARAOKE" | "ACOUSTIC" | "UNPLUGGED"
        | "ACAPPELLA" | "ACAPELLA" | "CAPPELLA" | "DUB" | "EXTENDED" | "MEDLEY" | "MASHUP" | "ARR" | "ARRANGED"
        | "ARRANGEMENT" | "ORCHESTRAL" | "REWORK" | "UNDERSCORE" | "STINGER")
}

/// Whether a title names only a kind of piece, as "Main Title" and "Prelude No. 2" do.
pub(super) fn is_generic(title: &str) -> bool {
    let is_kind = |word: &str| {
        let singular = word.strip_suffix('S').unwrap_or(word);
        is_kind_of_cue(singular) || musical_term(singular).or(musical_term(word)).is_some()
    };
    let qualifies = |word: &str| {
        is_small(word)
            || is_number_sign(word)
            || word
                .chars()
                .all(|c| c.is_ascii_digit() || "IVX".contains(c))
            || matches!(
                word,
                "MAIN" | "END" | "LOVE" | "PART" | "PT" | "BACKGROUND" | "FINAL"
            )
    };
    let mut kinds = words(title).filter(|word| !qualifies(word)).peekable();
    match kinds.peek() {
        Some(_) => kinds.all(is_kind),
        None => words(title).next().is_none(),
    }
}

#[rustfmt::skip]
fn is_kind_of_cue(word: &str) -> bool {
    matches!(word, "THEME" | "TITLE" | "INTRO" | "INTRODUCTION" | "OUTRO" | "IMPROVISATION" | "IMPROV" | "INTERLUDE"
        | "OPENING" | "CLOSING" | "ENDING" | "CREDIT" | "FINALE" | "PROLOGUE" | "EPILOGUE" | "MUSIC" | "CUE" | "TRACK"
        | "UNTITLED" | "INSTRUMENTAL" | "MEDLEY" | "JAM" | "SOLO" | "SKIT" | "INTERMEZZO" | "GENERIQUE" | "TEMA"
        | "THEMA")
}
