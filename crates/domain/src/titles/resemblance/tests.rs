use itertools::Itertools;
use proptest::prelude::*;

use super::*;
use crate::titles::tests::{seeded, tricky_title};

fn profiles<T: AsRef<str>>(works: &[T]) -> Vec<Profile> {
    works
        .iter()
        .map(|titles| Profile::of(titles.as_ref().split(" | ")))
        .collect()
}

fn first_two<T: AsRef<str>>(works: &[T]) -> Resemblance {
    let works = profiles(works);
    resemblance(&works[0], &works[1])
}

#[test]
fn a_title_that_only_says_more_is_suggested() {
    let found = first_two(&["The Glass Orchard", "Glass Orchard, for flute"]);
    assert!(found.is_suggested(), "{found:?}");
    assert_eq!(found.reasons, [Reason::SameBeginning]);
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
        ["Suite, TWV 55:g3", "Suite, TWV 55:e3"],
        ["Orchard Dances II", "Orchard Dances III"],
        ["Orchard Dances in D major", "Orchard Dances in D minor"],
    ] {
        assert!(!first_two(&pair).is_suggested(), "{pair:?}");
    }
}

#[test]
fn each_kind_of_near_miss_gives_its_reason_and_is_found_from_either_side() {
    for (one, other, reason) in [
        ("The Ferry", "Ferry", Reason::Article),
        ("Калинка", "Kalinka", Reason::OtherScript),
        ("حبيبي نور", "Habibi Nour", Reason::OtherScript),
        (
            "(Meet Me by) The Old Pier",
            "The Old Pier",
            Reason::SameMainTitle,
        ),
        (
            "Slate (Morning Rain)",
            "Morning Rain",
            Reason::SameMainTitle,
        ),
        (
            "Down the Glen",
            "Down the Glen We Went at Dawn",
            Reason::SameBeginning,
        ),
        (
            "Salt | Sea Wall",
            "Brine | Sea Wall",
            Reason::SameOtherTitle,
        ),
        (
            "Ferry",
            "Ferry - Night Remix",
            Reason::Version(vec!["REMIX".into()]),
        ),
    ] {
        let found = first_two(&[one, other]);
        assert!(found.is_suggested(), "{one}: {found:?}");
        assert_eq!(found.reasons[0], reason, "{one}");
        for works in [profiles(&[one, other]), profiles(&[other, one])] {
            let finds = |(lookup, heading): (Lookup, Heading)| {
                lookup.finds(&heading.sound, &heading.consonants)
            };
            let mut tries = works[0]
                .lookups()
                .into_iter()
                .cartesian_product(works[1].headings());
            assert!(tries.any(finds), "{one}");
        }
    }
}

#[test]
fn a_beginning_may_be_spelled_differently() {
    let pair = ["WHISPERIN HARBOR", "WISPERIN HARBUR AT THE BREAK OF DAY"];
    assert!(may_resemble(pair[0], pair[1]));
    assert_eq!(first_two(&pair).reasons, [Reason::SimilarSpelling]);
    assert!(!may_resemble(pair[0], "WINTER AT THE BREAK OF DAY"));
}

#[test]
fn one_shared_word_or_a_collections_name_is_not_enough() {
    for pair in [
        ["Quiet Evening", "Evening"],
        ["Evening", "Evening Bells"],
        ["Tides - Ebb", "Tides - Flood Water"],
        ["Salt | Theme", "Brine | Theme"],
        ["Salt (Remix)", "Brine (Remix)"],
    ] {
        assert!(!first_two(&pair).is_suggested(), "{pair:?}");
    }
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
    assert!(pairs::candidates(&works).len() < 30 * works.len());
    let found: Vec<_> = likely_pairs(&works)
        .into_iter()
        .map(|(a, b, _)| (a, b))
        .collect();
    assert_eq!(found, [(103, 5_000)]);
}

#[test]
fn many_copies_of_one_title_are_all_suggested_without_making_every_pair() {
    let pairs = likely_pairs(&profiles(&["The Glass Orchard Revisited"; 400]));
    assert_eq!(
        pairs.iter().flat_map(|(a, b, _)| [a, b]).unique().count(),
        400
    );
    assert!(pairs.len() < 400 * 20);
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
