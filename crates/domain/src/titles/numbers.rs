//! Numbers in digits, words and Roman numerals.

use super::tokens::{Kind, NumberForm, Token};
use super::vocabulary::{introduces_label, is_preposition, is_small, is_verb_before_pronoun};

#[rustfmt::skip]
const ENGLISH: [(u64, &str, &str); 32] = [
    (0, "ZERO", "ZEROTH"), (1, "ONE", "FIRST"), (2, "TWO", "SECOND"), (3, "THREE", "THIRD"), (4, "FOUR", "FOURTH"),
    (5, "FIVE", "FIFTH"), (6, "SIX", "SIXTH"), (7, "SEVEN", "SEVENTH"), (8, "EIGHT", "EIGHTH"), (9, "NINE", "NINTH"),
    (10, "TEN", "TENTH"), (11, "ELEVEN", "ELEVENTH"), (12, "TWELVE", "TWELFTH"), (13, "THIRTEEN", "THIRTEENTH"),
    (14, "FOURTEEN", "FOURTEENTH"), (15, "FIFTEEN", "FIFTEENTH"), (16, "SIXTEEN", "SIXTEENTH"),
    (17, "SEVENTEEN", "SEVENTEENTH"), (18, "EIGHTEEN", "EIGHTEENTH"), (19, "NINETEEN", "NINETEENTH"),
    (20, "TWENTY", "TWENTIETH"), (30, "THIRTY", "THIRTIETH"), (40, "FORTY", "FORTIETH"), (50, "FIFTY", "FIFTIETH"),
    (60, "SIXTY", "SIXTIETH"), (70, "SEVENTY", "SEVENTIETH"), (80, "EIGHTY", "EIGHTIETH"), (90, "NINETY", "NINETIETH"),
    (100, "HUNDRED", "HUNDREDTH"), (1_000, "THOUSAND", "THOUSANDTH"), (1_000_000, "MILLION", "MILLIONTH"),
    (1_000_000_000, "BILLION", "BILLIONTH"),
];

/// Longer numbers are spelled digit by digit.
const MOST_DIGITS_SPELLED_WHOLE: usize = 12;

/// Turns each number, which may span several tokens, into one token that holds its value.
pub(super) fn read_numbers(tokens: &mut Vec<Token<'_>>) {
    let mut at = 0;
    while at < tokens.len() {
        if tokens[at].is_digits() {
            read_digits(tokens, at);
        } else if let Some((value, form, length)) = english_number(tokens, at) {
            merge(tokens, at, length);
            set_value(&mut tokens[at], value.to_string(), Some(form));
        } else if let Some(value) = other_number(tokens, at) {
            set_value(&mut tokens[at], value.to_string(), None);
        }
        at += 1;
    }
}

fn set_value(token: &mut Token<'_>, value: String, spelled_as: Option<NumberForm>) {
    (token.word, token.kind, token.spelled_as) = (value.into(), Kind::Number, spelled_as);
}

fn merge(tokens: &mut Vec<Token<'_>>, at: usize, length: usize) {
    let rest: String = tokens
        .drain(at + 1..at + length)
        .map(|token| [token.gap, &token.written].concat())
        .collect();
    if !rest.is_empty() {
        tokens[at].written.to_mut().push_str(&rest);
    }
}

fn read_digits(tokens: &mut Vec<Token<'_>>, at: usize) {
    let mut value = tokens[at].written.replace(',', "");
    // 1.05 is not 1.5, though No. 05 is No. 5.
    let is_decimal = at > 0 && tokens[at].gap == "." && tokens[at - 1].is_digits();
    if !is_decimal {
        let zeros = value.len() - value.trim_start_matches('0').len();
        value.drain(..zeros.min(value.len() - 1));
    }
    let is_ordinal = tokens.get(at + 1).is_some_and(|suffix| {
        suffix.gap.is_empty()
            && matches!(
                &*suffix.word,
                "ST" | "ND" | "RD" | "TH" | "ER" | "ERE" | "EME" | "IEME"
            )
    });
    if is_ordinal {
        merge(tokens, at, 2);
    }
    set_value(
        &mut tokens[at],
        value,
        Some(if is_ordinal {
            NumberForm::Ordinal
        } else {
            NumberForm::Cardinal
        }),
    );
}

fn english_word(word: &str) -> Option<(u64, NumberForm)> {
    let simple = |word: &str| {
        ENGLISH.iter().find_map(|&(value, cardinal, ordinal)| {
            let form = if word == cardinal {
                NumberForm::Cardinal
            } else {
                NumberForm::Ordinal
            };
            (word == cardinal || word == ordinal).then_some((value, form))
        })
    };
    simple(word).or_else(|| {
        // SIXTYNINE
        let (tens, unit) =
            word.split_at(word.as_bytes().windows(2).position(|pair| pair == b"TY")? + 2);
        let ((tens, _), (unit, form)) = (simple(tens)?, simple(unit)?);
        (1..10).contains(&unit).then_some((tens + unit, form))
    })
}

/// The value, form and length in tokens of the English number that starts here.
fn english_number(tokens: &[Token<'_>], start: usize) -> Option<(u64, NumberForm, usize)> {
    let (first, mut form) = english_word(&tokens[start].word)?;
    if is_part_of_compound(tokens, start) {
        return None;
    }
    let (mut total, mut group, mut scale) = if first < 1_000 {
        (0, first, u64::MAX)
    } else {
        (first, 0, first)
    };
    let mut end = start + 1;
    while form == NumberForm::Cardinal && first > 0 {
        let after_hundreds = group % 100 == 0;
        let next = end
            + usize::from(
                after_hundreds && tokens.get(end).is_some_and(|token| token.word == "AND"),
            );
        let word = tokens
            .get(next)
            .filter(|token| token.continues_phrase())
            .and_then(|t| english_word(&t.word));
        let Some((value, next_form)) = word else {
            break;
        };
        match value {
            1..100 if after_hundreds => group += value,
            1..10 if group % 100 >= 20 && group % 10 == 0 => group += value,
            100 if next == end && (1..100).contains(&group) => group *= 100,
            1_000.. if next == end && group > 0 && value < scale => {
                (total, group, scale) = (total + group * value, 0, value);
            }
            _ => break,
        }
        (form, end) = (next_form, next + 1);
    }
    Some((total + group, form, end - start))
}

/// `Some one` and `second hand` count nothing, and are as often written as one word.
fn is_part_of_compound(tokens: &[Token<'_>], at: usize) -> bool {
    match &*tokens[at].word {
        "ONE" => {
            at > 0
                && tokens[at].continues_phrase()
                && matches!(&*tokens[at - 1].word, "SOME" | "ANY" | "EVERY" | "NO")
        }
        "SECOND" | "FIRST" => tokens
            .get(at + 1)
            .is_some_and(|next| matches!(&*next.word, "HAND" | "BORN")),
        _ => false,
    }
}

fn other_number(tokens: &[Token<'_>], at: usize) -> Option<u64> {
    let word = &*tokens[at].word;
    match word {
        "I" | "V" | "X" => roman(word).filter(|_| letter_is_numeral(tokens, at)),
        // Words that happen to be well-formed numerals.
        "LI" | "MIX" | "DIV" | "LIV" => None,
        _ if word.len() == 1 || tokens[at].written.len() > word.len() => None,
        _ if word.len() == 2 && word.contains(['C', 'D', 'M']) => None,
        _ => foreign_number(word)
            .or_else(|| roman(word))
            .or_else(|| han_ordinal(word)),
    }
}

/// Tells `Book I` and `Canto I for flute` from `The King and I` and `L-O-V-E`.
fn letter_is_numeral(tokens: &[Token<'_>], at: usize) -> bool {
    let next = tokens.get(at + 1);
    let Some(previous) = at.checked_sub(1).map(|before| &tokens[before]) else {
        return next.is_some_and(|next| next.gap.starts_with('.') && !next.is_single_letter());
    };
    let is_number = |token: &Token<'_>| {
        token.is_digits() || (token.word.len() > 1 && roman(&token.word).is_some())
    };
    let ends_name = next.is_none_or(|next| is_number(next) || is_preposition(&next.word));
    if introduces_label(&previous.word) {
        // "The Book I Read" is no volume.
        return ends_name
            || tokens[at].word != "I"
            || next.is_some_and(|next| !next.continues_phrase());
    }
    ends_name
        && !previous.is_single_letter()
        && !is_small(&previous.word)
        && !is_verb_before_pronoun(&previous.word)
}

/// Only the standard way of writing each numeral counts, so `CIVIL` and `MILD` are words.
fn roman(word: &str) -> Option<u64> {
    const PLACES: [(u64, &[&str]); 4] = [
        (1_000, &["M", "MM"]),
        (
            100,
            &["C", "CC", "CCC", "CD", "D", "DC", "DCC", "DCCC", "CM"],
        ),
        (
            10,
            &["X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"],
        ),
        (1, &["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"]),
    ];
    if !word.bytes().all(|letter| b"IVXLCDM".contains(&letter)) {
        return None;
    }
    let (mut rest, mut value) = (word, 0);
    for (place, digits) in PLACES {
        let longest = digits
            .iter()
            .zip(1..)
            .filter(|(d, _)| rest.starts_with(**d))
            .max_by_key(|(d, _)| d.len());
        if let Some((numeral, digit)) = longest {
            (rest, value) = (&rest[numeral.len()..], value + place * digit);
        }
    }
    rest.is_empty().then_some(value)
}

/// The number after 第 in Chinese and Japanese, as in 交響曲第九番.
fn han_ordinal(word: &str) -> Option<u64> {
    let (mut total, mut digit) = (0, 0);
    for c in word.split_once('第')?.1.chars().take(8) {
        match (
            c,
            "一二三四五六七八九"
                .chars()
                .zip(1..)
                .find(|&(numeral, _)| numeral == c),
        ) {
            (_, Some((_, value))) => digit = digit * 10 + value,
            ('十', _) => (total, digit) = (total + digit.max(1) * 10, 0),
            ('百', _) => (total, digit) = (total + digit.max(1) * 100, 0),
            _ => break,
        }
    }
    Some(total + digit).filter(|&value| value > 0)
}

/// French, German, Italian, Spanish and Latin, less the words that are also articles or English
/// words.
#[rustfmt::skip]
fn foreign_number(word: &str) -> Option<u64> {
    Some(match word {
        "EINS" | "PREMIER" | "PREMIERE" | "ERSTE" | "ERSTER" | "ERSTES" | "PRIMO" | "PRIMERO" | "PRIMERA"
        | "PRIMUS" => 1,
        "DEUX" | "ZWEI" | "DEUXIEME" | "SECONDE" | "ZWEITE" | "ZWEITER" | "ZWEITES" | "SECONDO" | "SECONDA"
        | "SEGUNDO" | "SEGUNDA" | "SECUNDUS" => 2,
        "TROIS" | "DREI" | "TRE" | "TROISIEME" | "DRITTE" | "DRITTER" | "DRITTES" | "TERZO" | "TERZA" | "TERCERO"
        | "TERCERA" | "TERTIUS" => 3,
        "QUATRE" | "VIER" | "QUATTRO" | "CUATRO" | "QUATRIEME" | "VIERTE" | "VIERTER" | "VIERTES" | "QUARTO"
        | "QUARTA" | "CUARTA" | "QUARTUS" => 4,
        "CINQ" | "FUNF" | "CINQUE" | "CINCO" | "CINQUIEME" | "FUNFTE" | "FUNFTER" | "FUNFTES" | "QUINTO" | "QUINTA"
        | "QUINTUS" => 5,
        "SECHS" | "SEIS" | "SIXIEME" | "SECHSTE" | "SECHSTER" | "SECHSTES" | "SESTO" | "SESTA" | "SEXTO" | "SEXTA" => 6,
        "SEPT" | "SIEBEN" | "SETTE" | "SIETE" | "SEPTIEME" | "SIEBTE" | "SIEBTER" | "SIEBTES" | "SETTIMO" | "SETTIMA"
        | "SEPTIMO" | "SEPTIMA" => 7,
        "HUIT" | "ACHT" | "OCHO" | "HUITIEME" | "ACHTE" | "ACHTER" | "ACHTES" | "OTTAVO" | "OCTAVO" => 8,
        "NEUF" | "NEUN" | "NOVE" | "NUEVE" | "NEUVIEME" | "NEUNTE" | "NEUNTER" | "NEUNTES" | "NOVENO" => 9,
        "DIX" | "ZEHN" | "DIECI" | "DIEZ" | "DIXIEME" | "ZEHNTE" | "ZEHNTER" | "ZEHNTES" | "DECIMO" | "DECIMA" => 10,
        "ONZE" | "UNDICI" | "ONZIEME" | "UNDECIMO" | "UNDECIMA" => 11,
        "DOUZE" | "ZWOLF" | "DODICI" | "DOUZIEME" | "DUODECIMO" | "DUODECIMA" => 12,
        "TREIZE" | "DREIZEHN" | "TREDICI" | "TRECE" | "TREIZIEME" => 13,
        "QUATORZE" | "VIERZEHN" | "QUATTORDICI" | "CATORCE" | "QUATORZIEME" => 14,
        "QUINZE" | "FUNFZEHN" | "QUINDICI" | "QUINZIEME" => 15,
        "SECHZEHN" | "SEDICI" | "SEIZIEME" => 16,
        "SIEBZEHN" | "DICIASSETTE" | "DIECISIETE" => 17,
        "ACHTZEHN" | "DICIOTTO" | "DIECIOCHO" => 18,
        "VINGT" | "ZWANZIG" | "VEINTE" | "VINGTIEME" => 20,
        _ => return None,
    })
}

/// The English words for a run of digits (MD/08).
pub(super) fn spell(digits: &str, form: NumberForm) -> Vec<&'static str> {
    let mut parts = Vec::new();
    match digits.parse() {
        Ok(value) if digits.len() <= MOST_DIGITS_SPELLED_WHOLE && !digits.starts_with('0') => {
            push_parts(value, &mut parts);
        }
        _ => parts.extend(digits.bytes().map(|digit| usize::from(digit - b'0'))),
    }
    let is_ordinal = |at: usize| form == NumberForm::Ordinal && at + 1 == parts.len();
    parts
        .iter()
        .enumerate()
        .map(|(at, &part)| {
            if is_ordinal(at) {
                ENGLISH[part].2
            } else {
                ENGLISH[part].1
            }
        })
        .collect()
}

/// Appends the rows of `ENGLISH` that name a value.
fn push_parts(mut value: u64, parts: &mut Vec<usize>) {
    while value > 0 {
        let row = ENGLISH.partition_point(|&(named, ..)| named <= value) - 1;
        let named = ENGLISH[row].0;
        if named >= 100 {
            push_parts(value / named, parts);
        }
        parts.push(row);
        value %= named;
    }
}
