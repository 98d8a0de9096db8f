//! Classes of words, in folded spelling and without apostrophes.

pub(super) fn is_english_article(word: &str) -> bool {
    matches!(word, "THE" | "A" | "AN")
}

#[rustfmt::skip]
pub(super) fn is_foreign_article(word: &str) -> bool {
    matches!(word, "LE" | "LA" | "LES" | "UN" | "UNE" | "DER" | "DIE" | "DAS" | "DEN" | "DEM" | "DES" | "EIN" | "EINE"
        | "EINEN" | "EINEM" | "EINER" | "IL" | "LO" | "GLI" | "UNA" | "EL" | "LOS" | "LAS")
}

/// Leaves out those with an opposite (over, before, up, without), which change what a title says.
#[rustfmt::skip]
pub(super) fn is_preposition(word: &str) -> bool {
    matches!(word, "OF" | "TO" | "IN" | "ON" | "AT" | "FOR" | "BY" | "WITH" | "UPON" | "INTO" | "FROM" | "DE" | "DU"
        | "EN" | "POUR" | "SUR" | "AU" | "AUX" | "FUR" | "VON" | "ZU" | "DI" | "DA" | "DEL" | "DELLA" | "PER" | "PARA")
}

pub(super) fn is_subject_pronoun(word: &str) -> bool {
    matches!(word, "I" | "YOU" | "HE" | "SHE" | "IT" | "WE" | "THEY")
}

#[rustfmt::skip]
fn is_other_pronoun(word: &str) -> bool {
    matches!(word, "ME" | "HIM" | "HER" | "US" | "THEM" | "MY" | "YOUR" | "HIS" | "ITS" | "OUR" | "THEIR" | "THAT"
        | "THIS" | "THEE" | "THY" | "YE" | "YA" | "EM")
}

#[rustfmt::skip]
fn is_contraction(word: &str) -> bool {
    matches!(word, "IM" | "IVE" | "YOURE" | "YOUVE" | "YOULL" | "YOUD" | "HES" | "SHES" | "WEVE" | "THEYRE" | "THEYVE"
        | "THEYLL" | "THEYD" | "ITLL" | "THATS" | "IS" | "AM" | "ARE")
}

/// Contractions only when written with their apostrophe.
pub(super) fn is_contraction_or_word(word: &str) -> bool {
    matches!(
        word,
        "ILL" | "ID" | "HELL" | "HED" | "SHELL" | "SHED" | "WELL" | "WED" | "WERE"
    )
}

/// What a contraction stands for after a pronoun.
pub(super) fn is_auxiliary(word: &str) -> bool {
    matches!(word, "WILL" | "WOULD" | "HAVE" | "HAS" | "HAD")
}

pub(super) fn is_small(word: &str) -> bool {
    is_english_article(word)
        || (is_foreign_article(word) && word != "DIE")
        || is_preposition(word)
        || is_subject_pronoun(word)
        || is_other_pronoun(word)
        || is_contraction(word)
        || matches!(word, "AND" | "ET" | "UND" | "O" | "OH")
}

/// The verb of a negative contraction, so that `DON'T` compares as `DO NOT`.
pub(super) fn negated_verb(word: &str) -> Option<&str> {
    match word {
        "CANT" | "CANNOT" => Some("CAN"),
        "WONT" => Some("WILL"),
        _ => word
            .strip_suffix("NT")
            .filter(|&verb| verb != "AM" && is_verb_before_pronoun(verb)),
    }
}

/// The verbs of "So do I" and "Why can't I".
#[rustfmt::skip]
pub(super) fn is_verb_before_pronoun(word: &str) -> bool {
    is_auxiliary(word)
        || matches!(word, "AM" | "IS" | "ARE" | "WAS" | "WERE" | "DO" | "DOES" | "DID" | "CAN" | "COULD" | "SHOULD"
            | "SHALL" | "MAY" | "MUST" | "CANT" | "DONT" | "WONT" | "DIDNT" | "AINT")
}

#[rustfmt::skip]
pub(super) fn is_negation(word: &str) -> bool {
    matches!(word, "NOT" | "NEVER" | "NONE" | "AINT" | "NEITHER" | "NICHT" | "NICHTS" | "NIMMER" | "KEINE" | "KEINEN"
        | "KEINER" | "NUNCA" | "SENZA")
}

/// `No.` and its kin.
pub(super) fn is_number_sign(word: &str) -> bool {
    matches!(
        word,
        "NO" | "NOS" | "NR" | "N" | "NUM" | "NUMBER" | "NUMERO" | "NUMMER"
    )
}

/// Words after which a single letter names one of a series.
#[rustfmt::skip]
pub(super) fn introduces_label(word: &str) -> bool {
    matches!(word, "PART" | "PT" | "PARTS" | "BOOK" | "VOL" | "VOLUME" | "ACT" | "SCENE" | "CHAPTER" | "MOVEMENT" | "MVT"
        | "SECTION" | "SIDE" | "TAKE" | "VERSION" | "VARIATION" | "VAR" | "SERIES" | "SET" | "SUITE" | "CUE" | "TRACK"
        | "THEME" | "TYPE" | "PLAN" | "PHASE" | "EPISODE" | "NO" | "NR" | "OP" | "LIVRE" | "PARTIE" | "ACTE" | "CAHIER"
        | "TEIL" | "HEFT" | "BUCH" | "AKT" | "LIBRO" | "PARTE" | "ATTO")
}
