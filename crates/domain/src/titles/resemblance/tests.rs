use proptest::prelude::*;

use super::*;
use crate::titles::tests::{seeded, tricky_title};

fn profiles<T: AsRef<str>>(works: &[T]) -> Vec<Profile> {
    works
        .iter()
        .map(|titles| Profile::of(titles.as_ref().split(" | ")))
        .collect()
}

/// Scores the first two works, in a catalogue of all of them.
fn first_two<T: AsRef<str>>(works: &[T]) -> Resemblance {
    let works = profiles(works);
    resemblance(&works[0], &works[1], &Rarity::among(&works))
}

#[test]
fn rare_words_suggest_a_pair_even_in_a_catalogue_of_two() {
    let found = first_two(&["The Glass Orchard", "Glass Orchard, for flute"]);
    assert!(found.is_suggested(), "{found:?}");
    assert_eq!(
        found.reasons[0].to_string(),
        "Shared rare words: GLASS, ORCHARD"
    );
}

#[test]
fn a_catalogue_number_carries_a_pair_across_languages() {
    let found = first_two(&["Winter Serenade, KV 912b", "Sérénade d'hiver. K. 912b"]);
    assert!(found.is_suggested(), "{found:?}");
    assert_eq!(found.reasons[0], Reason::CatalogueNumber("K 912b".into()));
}

#[test]
fn keys_forms_and_instruments_are_read_in_other_languages() {
    for other in [
        "Sonate pour violon no 2 en si bémol majeur",
        "Sonate II für Violine B-Dur",
    ] {
        let found = first_two(&["Violin Sonata No. 2 in Bb major", other]);
        assert!(found.is_suggested(), "{other}: {found:?}");
        assert!(found.reasons.contains(&Reason::Key("B flat major".into())));
        assert!(found.reasons.contains(&Reason::Number("2".into())));
    }
}

#[test]
fn another_title_can_make_the_link() {
    assert!(
        first_two(&[
            "Der gläserne Garten | The Glass Orchard",
            "The Glass Orchard"
        ])
        .is_suggested()
    );
}

#[test]
fn a_contradiction_prevents_a_suggestion() {
    for pair in [
        ["Orchard Dances, Op. 4", "Orchard Dances, Op. 5"],
        ["Orchard Dances, Op. 4 No. 1", "Orchard Dances, Op. 4 No. 2"],
        ["Orchard Dances II", "Orchard Dances III"],
        ["Orchard Dances in D major", "Orchard Dances in D minor"],
    ] {
        assert!(!first_two(&pair).is_suggested(), "{pair:?}");
    }
}

#[test]
fn a_word_counts_for_less_the_more_works_have_it() {
    let mut works = vec!["Nocturne".to_owned(), "Nocturne for harp".to_owned()];
    assert!(first_two(&works).is_suggested());
    works.extend((1..60).map(|number| format!("Nocturne No. {number}")));
    assert!(!first_two(&works).is_suggested());
}

#[test]
fn empty_titles_resemble_nothing() {
    assert_eq!(
        first_two(&["?", "?"]),
        Resemblance {
            score: 0.0,
            reasons: vec![]
        }
    );
}

#[test]
fn a_prolific_composers_duplicate_is_found_among_few_candidates() {
    let mut titles: Vec<_> = (0..5_000)
        .map(|n| format!("Piano Study, Op. {} No. {}", n / 50, n % 50))
        .collect();
    titles.push("Étude pour piano op. 2 n° 3".into());
    let works = profiles(&titles);
    let rarity = Rarity::among(&works);
    assert!(pairs::candidates(&works, &rarity).len() < 10 * works.len());
    let found: Vec<_> = likely_pairs(&works, &rarity)
        .into_iter()
        .map(|(a, b, _)| (a, b))
        .collect();
    assert_eq!(found, [(103, 5_000)]);
}

#[test]
fn many_copies_of_one_title_make_a_chain_rather_than_all_pairs() {
    let works = profiles(&["The Glass Orchard Revisited"; 40]);
    assert_eq!(pairs::candidates(&works, &Rarity::among(&works)).len(), 39);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_score_is_symmetric_and_within_bounds(a in tricky_title(), b in tricky_title(), c in any::<String>()) {
        let score = first_two(&[&a, &b, &c]).score;
        prop_assert!((0.0..=1.0).contains(&score));
        prop_assert_eq!(score, first_two(&[&b, &a, &c]).score);
    }
}
