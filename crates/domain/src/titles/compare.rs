//! Whether two standardized titles name one work.

use rapidfuzz::distance::levenshtein;

use super::keys::{accidental, mode};
use super::slips::is_slip;
use super::standard::{StandardTitle, Term};
use super::tokens::Kind;

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Exact,
    Similar(f64),
    /// One of the titles standardizes to nothing.
    Empty,
    TooDifferent(f64),
    /// Similar enough, but kept apart by `TitleDetailsMustMatch`.
    DetailDiffers {
        similarity: f64,
        detail: Detail,
    },
}

impl Verdict {
    pub fn matches(&self) -> bool {
        matches!(self, Self::Exact | Self::Similar(_))
    }
}

/// What kept two similar titles apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Number,
    Label,
    Key,
    Word,
}

/// One minus the Levenshtein distance over the longer length, in characters.
pub fn similarity(a: &str, b: &str) -> f64 {
    if a == b {
        return 1.0;
    }
    let (distance, longer) = if a.is_ascii() && b.is_ascii() {
        (
            levenshtein::distance(a.bytes(), b.bytes()),
            a.len().max(b.len()),
        )
    } else {
        (
            levenshtein::distance(a.chars(), b.chars()),
            a.chars().count().max(b.chars().count()),
        )
    };
    // A single division, so that 9 of 10 is exactly the same float as 90%.
    (longer - distance) as f64 / longer as f64
}

/// The similarity, if it reaches `floor`. Long titles that are far apart are given up early.
pub fn similarity_at_least(a: &str, b: &str, floor: f64) -> Option<f64> {
    let longer = a.chars().count().max(b.chars().count()).max(1);
    let limit =
        levenshtein::Args::default().score_cutoff(((1.0 - floor) * longer as f64).ceil() as usize);
    let distance = if a.is_ascii() && b.is_ascii() {
        levenshtein::distance_with_args(a.bytes(), b.bytes(), &limit)
    } else {
        levenshtein::distance_with_args(a.chars(), b.chars(), &limit)
    };
    Some((longer - distance?) as f64 / longer as f64).filter(|similarity| *similarity >= floor)
}

/// Symmetric, and never a match unless the texts' similarity reaches the threshold.
pub fn compare(
    a: &StandardTitle,
    b: &StandardTitle,
    threshold_percent: u8,
    details_must_match: bool,
) -> Verdict {
    if a.is_empty() || b.is_empty() {
        return Verdict::Empty;
    }
    let similarity = similarity(a.text(), b.text());
    let least = if a.is_only_signs() || b.is_only_signs() {
        1.0
    } else {
        f64::from(threshold_percent) / 100.0
    };
    if similarity < least {
        return Verdict::TooDifferent(similarity);
    }
    if a.films_conflict(b) {
        let detail = Detail::Word;
        return Verdict::DetailDiffers { similarity, detail };
    }
    if details_must_match && let Some(detail) = differing_detail(a, b) {
        return Verdict::DetailDiffers { similarity, detail };
    }
    if a.text() == b.text() {
        Verdict::Exact
    } else {
        Verdict::Similar(similarity)
    }
}

fn differing_detail(a: &StandardTitle, b: &StandardTitle) -> Option<Detail> {
    let differ_in = |kind| !a.of_kind(kind).eq(b.of_kind(kind));
    if differ_in(Kind::Number) {
        Some(Detail::Number)
    } else if line_up(
        &a.terms().collect::<Vec<_>>(),
        &b.terms().collect::<Vec<_>>(),
    ) {
        None
    } else if differ_in(Kind::Key) {
        Some(Detail::Key)
    } else if differ_in(Kind::Label) {
        Some(Detail::Label)
    } else {
        Some(Detail::Word)
    }
}

/// Whether both titles can be walked to their ends, in order, by steps that a match tolerates.
fn line_up(a: &[Term<'_>], b: &[Term<'_>]) -> bool {
    let holds = |terms: &[Term<'_>], word| terms.iter().any(|term| term.spelling == word);
    let only_in = |a, b, word| holds(a, word) && !holds(b, word);
    let turns_around = |a, b| {
        only_in(a, b, "FROM") && ["TO", "FOR", "INTO"].iter().any(|word| only_in(b, a, word))
    };
    if turns_around(a, b) || turns_around(b, a) {
        return false;
    }
    // Where small words are all there is, they are the title.
    let may_skip = a.iter().any(|term| term.kind != Kind::Small)
        && b.iter().any(|term| term.kind != Kind::Small);
    let is_skippable =
        |term: Option<&Term<'_>>| may_skip && term.is_some_and(|term| term.kind == Kind::Small);

    let mut visited = vec![false; (a.len() + 1) * (b.len() + 1)];
    let mut pending = vec![(0, 0)];
    while let Some((i, j)) = pending.pop() {
        if (i, j) == (a.len(), b.len()) {
            return true;
        }
        if std::mem::replace(&mut visited[i * (b.len() + 1) + j], true) {
            continue;
        }
        if is_skippable(a.get(i)) {
            pending.push((i + 1, j));
        }
        if is_skippable(b.get(j)) {
            pending.push((i, j + 1));
        }
        if let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
            if correspond(x, y) {
                pending.push((i + 1, j + 1));
            }
            pending.extend(run_together(x, &b[j..]).map(|parts| (i + 1, j + parts)));
            pending.extend(run_together(y, &a[i..]).map(|parts| (i + parts, j + 1)));
            pending.extend(respaced(&a[i..], &b[j..]).map(|(of_a, of_b)| (i + of_a, j + of_b)));
        }
    }
    false
}

fn correspond(a: &Term<'_>, b: &Term<'_>) -> bool {
    match (a.kind, b.kind) {
        _ if a.spelling == b.spelling => true,
        (Kind::Key, Kind::Key) => {
            let same_mode = mode(a.spelling).is_some() && mode(a.spelling) == mode(b.spelling);
            same_mode
                || (accidental(a.spelling).is_some()
                    && accidental(a.spelling) == accidental(b.spelling))
        }
        (Kind::Word, Kind::Word) => a.stem == b.stem || is_slip(a, b),
        (Kind::Word, Kind::Small) | (Kind::Small, Kind::Word) => a.stem == b.stem,
        _ => false,
    }
}

/// How many of `parts` make up `whole`, where a part may have gained or lost an ending: ROLLIN
/// STONES, ROLLINGSTONE.
fn run_together(whole: &Term<'_>, parts: &[Term<'_>]) -> Option<usize> {
    let mut rest = whole.stem;
    for (count, part) in parts
        .iter()
        .take_while(|part| part.kind != Kind::Number)
        .enumerate()
    {
        if count > 0 && rest == part.stem && part.kind == Kind::Word {
            return Some(count + 1);
        }
        rest = rest
            .strip_prefix(part.spelling)
            .or_else(|| rest.strip_prefix(part.stem))?;
    }
    None
}

/// How many terms of each title it takes to spell the same letters, wherever the spaces fall.
fn respaced(a: &[Term<'_>], b: &[Term<'_>]) -> Option<(usize, usize)> {
    let (mut used_a, mut used_b) = (0, 0);
    let (mut rest_a, mut rest_b) = ("", "");
    loop {
        if rest_a.is_empty() {
            rest_a = a
                .get(used_a)
                .filter(|term| term.kind != Kind::Number)?
                .spelling;
            used_a += 1;
        }
        if rest_b.is_empty() {
            rest_b = b
                .get(used_b)
                .filter(|term| term.kind != Kind::Number)?
                .spelling;
            used_b += 1;
        }
        (rest_a, rest_b) = match rest_a.strip_prefix(rest_b) {
            Some(rest) => (rest, ""),
            None => ("", rest_b.strip_prefix(rest_a)?),
        };
        if rest_a.is_empty() && rest_b.is_empty() {
            return Some((used_a, used_b));
        }
    }
}
