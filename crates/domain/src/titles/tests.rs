use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

fn standard_with(rules: &TitleRules, title: &str) -> StandardTitle {
    rules.standardize(title, &"UNKNOWN;?".parse().unwrap())
}

fn standard(title: &str) -> StandardTitle {
    standard_with(&TitleRules::default(), title)
}

fn text_with(change: impl FnOnce(&mut TitleRules), title: &str) -> String {
    let mut rules = TitleRules::default();
    change(&mut rules);
    standard_with(&rules, title).text().to_owned()
}

fn text(title: &str) -> String {
    text_with(|_| {}, title)
}

fn verdict(a: &str, b: &str) -> Verdict {
    compare(&standard(a), &standard(b), 90, true)
}

#[track_caller]
fn assert_match(pairs: &[(&str, &str)]) {
    for (a, b) in pairs {
        assert!(verdict(a, b).matches(), "{a} / {b}: {:?}", verdict(a, b));
    }
}

/// With no threshold, so that only the detail can keep the titles apart.
#[track_caller]
fn assert_apart(expected: Detail, pairs: &[(&str, &str)]) {
    for (a, b) in pairs {
        let verdict = compare(&standard(a), &standard(b), 0, true);
        assert!(
            matches!(verdict, Verdict::DetailDiffers { detail, .. } if detail == expected),
            "{a} / {b}: {verdict:?}"
        );
    }
}

#[test]
fn case_accents_and_width_are_folded() {
    assert_eq!(
        text("Forêt, Straße, Øya, Łódź, Ｍｏｏｎ"),
        "FORET STRASSE OYA LODZ MOON"
    );
}

#[test]
fn variant_forms_of_a_script_are_folded() {
    assert_match(&[
        ("愛與夢", "爱与梦"),
        ("ひまわり", "ヒマワリ"),
        ("أغنية إلى آدم", "اغنيه الي ادم"),
        ("ज़िंदगी", "जिंदगी"),
        ("가을 편지", "가을편지"),
    ]);
    assert!(!verdict("かき", "かぎ").matches());
}

#[test]
fn an_article_stays_before_a_single_word() {
    assert!(!verdict("The Ferry", "Ferry").matches());
    assert_match(&[
        ("The Ferry", "Ferry, The"),
        ("The Last Ferry", "Last Ferry"),
    ]);
}

#[test]
fn only_a_note_about_a_recording_is_dropped() {
    for note in [
        "- 2009 Remaster",
        "(feat. Jo Bloggs) [Mono]",
        "(Live in Oslo, 1999)",
        "- Radio Edit",
        "(From \"North\")",
    ] {
        assert_eq!(text(&format!("Ferry {note}")), "FERRY", "{note}");
    }
    for note in [
        "(Remix)",
        "(feat. Jo Bloggs - Club Mix)",
        "- Reprise",
        "(Instrumental)",
        "(Live in Oslo, Part 2)",
        "(Live and Learn)",
        "(From Me to You)",
    ] {
        assert_ne!(text(&format!("Ferry {note}")), "FERRY", "{note}");
    }
    assert_eq!(text("Main Title (Live)"), "MAIN TITLE LIVE");
    assert_eq!(
        text_with(|rules| rules.drop_recording_notes = false, "Ferry (Live)"),
        "FERRY LIVE"
    );
}

#[test]
fn titles_from_two_films_never_match() {
    assert!(!verdict("Ferry (From \"North\")", "Ferry (From \"South\")").matches());
    let [north, south] =
        ["North", "Forth"].map(|film| format!("Love Theme (From \"The Long Road {film}\")"));
    assert!(!verdict(&north, &south).matches());
    assert_match(&[("Ferry (From \"North\")", "Ferry - From the film North")]);
}

#[test]
fn other_scripts_keep_their_letters_and_marks() {
    assert_eq!(text("Зимний вечер"), "ЗИМНИЙ ВЕЧЕР");
    assert_eq!(text("ｶﾞﾗｽの海"), "ガラスノ海");
    assert_apart(
        Detail::Word,
        &[
            ("दिल", "दाल"),
            ("カラス", "ガラス"),
            ("遠い北の国から来た手紙", "遠い南の国から来た手紙"),
        ],
    );
}

#[test]
fn the_kept_characters_are_a_setting() {
    let keeping =
        |pattern: &str, title| text_with(|rules| rules.keep = pattern.parse().unwrap(), title);
    assert_eq!(
        keeping(KeptCharacters::DEFAULT, "Wait,  Мир - now!"),
        "WAIT МИР NOW"
    );
    assert_eq!(
        keeping("[a-z][A-Z][0-9]", "Wait, Мир 4 now!"),
        "WAIT FOUR NOW"
    );
    assert_eq!(keeping("[A-Z!]", "Wait, 4 now!"), "WAIT NOW!");
    assert_eq!(keeping("", "Wait, now!"), "WAIT, NOW!");
}

#[test]
fn malformed_settings_are_refused() {
    for pattern in ["[a-z", "ABC"] {
        assert!(pattern.parse::<KeptCharacters>().is_err(), "{pattern}");
    }
    for table in ["LUV", "LUV=", "=LOVE", "A B=C", "LUV=LOVE;LUV=LEAVE"] {
        assert!(table.parse::<Spellings>().is_err(), "{table}");
    }
}

#[test]
fn numbers_become_words_unless_switched_off() {
    assert_eq!(text("Gate12b"), "GATE TWELVE B");
    assert_eq!(
        text("21st of 10,305"),
        "TWENTY FIRST OF TEN THOUSAND THREE HUNDRED FIVE"
    );
    assert_eq!(
        text_with(|rules| rules.numbers_to_words = false, "Gate 12"),
        "GATE 12"
    );
}

#[test]
fn words_are_respelled_unless_switched_off() {
    assert_eq!(text("Wanna Luv U All Nite"), "WANT TO LOVE YOU ALL NIGHT");
    assert_eq!(text("U.F.O. Nites"), "UFO NIGHT");
    assert_eq!(
        text_with(
            |rules| rules.spellings = "kool = cool\nkat=cat".parse().unwrap(),
            "Kool Kat"
        ),
        "COOL CAT"
    );
    assert_eq!(
        text_with(|rules| rules.respell = false, "All Nite"),
        "ALL NITE"
    );
}

#[test]
fn the_g_of_ing_is_dropped_unless_switched_off() {
    assert_eq!(text("Sailing Mornings"), "SAILIN MORNIN");
    assert_eq!(
        text_with(|rules| rules.drop_ing_g = false, "Sailing"),
        "SAILING"
    );
}

#[test]
fn a_final_s_is_dropped_unless_switched_off() {
    assert_eq!(text("Sailor's Lanterns"), "SAILOR LANTERN");
    assert_eq!(
        text_with(|rules| rules.drop_plural_s = false, "Lanterns"),
        "LANTERNS"
    );
}

#[test]
fn z_and_part_are_unified_unless_switched_off() {
    assert_eq!(
        text("Realize, Analyze, Party Part"),
        "REALISE ANALYSE PARTY PT"
    );
    assert_eq!(
        text_with(|rules| rules.unify_z_and_part = false, "Realize Part"),
        "REALIZE PART"
    );
}

#[test]
fn small_words_are_standardized_unless_switched_off() {
    for title in [
        "The Salt & Smoke No. 2",
        "Salt'n'Smoke #2",
        "Salt n Smoke N° 2, The",
        "A Salt and Smoke Nr. 2",
    ] {
        assert_eq!(text(title), "SALT AND SMOKE TWO", "{title}");
    }
    assert_eq!(
        text_with(|rules| rules.small_words = false, "The Salt & Smoke No. 2"),
        "THE SALT SMOKE NO TWO"
    );
}

#[test]
fn what_only_looks_like_an_article_or_number_sign_stays() {
    assert_eq!(text("A minor Waltz"), "A MINOR WALTZ");
    assert_eq!(text("An die Ferne"), "AN DIE FERNE");
    assert_eq!(text("No One Came"), "NO ONE CAME");
}

#[test]
fn empty_and_ignored_titles_match_nothing() {
    for title in ["", "???", "Unknown", "The Unknown", "***"] {
        assert_eq!(verdict(title, title), Verdict::Empty, "{title}");
    }
    assert_eq!(text("Harbour (unknown)"), "HARBOUR");
    assert_eq!(text("Unknowning"), "UNKNOWNIN");
}

#[test]
fn similarity_counts_characters_and_the_threshold_is_inclusive() {
    assert_eq!(similarity("ЖУКИ", "ЖУКА"), 0.75);
    assert_eq!(verdict("Lighthouse", "Lighthouze"), Verdict::Similar(0.9));
    assert_eq!(verdict("Lantern", "Lamp"), Verdict::TooDifferent(2.0 / 7.0));
}

#[test]
fn the_threshold_alone_decides_when_details_need_not_match() {
    assert!(
        compare(
            &standard("Meditation II"),
            &standard("Meditation III"),
            90,
            false
        )
        .matches()
    );
}

#[test]
fn a_number_matches_however_it_is_written() {
    assert_match(&[
        ("Route 74", "Route Seventy-Four"),
        ("101 Kites", "One Hundred and One Kites"),
        ("1,000 Kites", "A Thousand Kites"),
        ("3rd Street", "Third Street"),
        ("Study No. 07", "Study ٧"),
        (
            "Letters from the Northern Coast, Book II",
            "Letters from the Northern Coast, Book 2",
        ),
        ("Waiting for Some One", "Waiting for Someone"),
    ]);
}

#[test]
fn a_different_number_keeps_titles_apart() {
    assert_apart(
        Detail::Number,
        &[
            ("Study, Op. 1-2", "Study, Op. 12"),
            ("Study, Op. 3 No. 4", "Study, Op. 4 No. 3"),
            ("Study 20, 1", "Study 21"),
            ("Study 1.05", "Study 1.5"),
            ("Study", "Study I"),
            ("Canto XVII", "Canto XVIII"),
            ("Cantos I-III", "Canto III"),
            ("Sixième concert", "Dixième concert"),
            ("Sixty Bells", "Sixth Bells"),
            ("交響曲第一番", "交響曲第二番"),
        ],
    );
}

#[test]
fn a_different_label_keeps_titles_apart() {
    assert_apart(
        Detail::Label,
        &[
            ("Trio, Op. 7a", "Trio, Op. 7b"),
            ("Trio, Op. 7a Finale", "Trio, Op. 7 Finale"),
            ("Cue A Chase", "Cue Chase"),
        ],
    );
}

#[test]
fn a_different_key_keeps_titles_apart() {
    assert_apart(
        Detail::Key,
        &[
            ("Rondo in C#", "Rondo in C"),
            ("Rondo in A for harp", "Rondo for harp"),
            ("Rondo in B♭ major", "Rondo in B major"),
            ("Rondo Es-Dur", "Rondo E-Dur"),
            ("Rondo As-Dur", "Rondo A-Dur"),
            ("Rondo en la majeur", "Rondo en fa majeur"),
            ("Rondo in re maggiore", "Rondo in re minore"),
            ("Rondo en sol mayor", "Rondo en sol menor"),
        ],
    );
}

#[test]
fn an_accidental_matches_as_a_sign_or_a_word() {
    assert_match(&[
        ("Rondo in F# minor", "Rondo in F sharp minor"),
        ("Rondo in Eb", "Rondo in E♭"),
    ]);
}

#[test]
fn a_different_word_keeps_titles_apart() {
    assert_apart(
        Detail::Word,
        &[
            ("Into the Night", "Into the Light"),
            ("Love Again", "Live Again"),
            ("Old Grey Horse", "Old Grey House"),
            ("Sing for Me", "Sin for Me"),
            ("Mr Hale", "Mrs Hale"),
            ("Concerto", "Concertino"),
            ("Wind Sextet", "Wind Septet"),
            ("Bläserquartett", "Bläserquintett"),
            ("Song for Roberta", "Song for Roberto"),
            ("Letter to Home", "Letter from Home"),
            ("Harbour Lights", "Harbour Lights Reprise"),
            ("You and Me", "You and Him"),
        ],
    );
}

#[test]
fn a_negation_keeps_titles_apart() {
    assert_apart(
        Detail::Word,
        &[
            ("I Can Stay", "I Can't Stay"),
            ("It Is Over", "It Isn't Over"),
            ("Ever Again", "Never Again"),
            ("Forgettable", "Unforgettable"),
            ("Symmetrical", "Asymmetrical"),
            ("With You", "Without You"),
        ],
    );
}

#[test]
fn a_slip_still_matches() {
    assert_match(&[
        ("Harbour in the Distance", "Harbour in the Distanse"),
        (
            "Letters from a Forgotten Freind",
            "Letters from a Forgotten Friend",
        ),
        (
            "Down the Mississippi by Moonlight",
            "Down the Misisippi by Moonlight",
        ),
        ("Paper Boats on the Watter", "Paper Boats on the Water"),
    ]);
}

#[test]
fn spacing_makes_no_difference() {
    assert_match(&[
        ("Candle Light Waltz", "Candlelight Waltz"),
        ("H-O-M-E", "Home"),
        ("Waiting for Christmas Time", "Waiting for Christmastime"),
    ]);
}

#[test]
fn small_words_and_contractions_may_differ() {
    assert_match(&[
        (
            "Carry Her Lantern through the Valley",
            "Carry My Lantern through the Valley",
        ),
        (
            "Dancing on the Edge of a Frozen Harbour",
            "Dancing in the Edge of Frozen Harbour",
        ),
        (
            "Don't Wait beside the Window",
            "Do Not Wait beside the Window",
        ),
        (
            "Tomorrow I'll Follow the Northern River",
            "Tomorrow I Will Follow the Northern River",
        ),
    ]);
}

#[test]
fn numbers_conflict_only_when_both_titles_have_them() {
    let conflict = |a, b| standard(a).numbers_conflict(&standard(b));
    assert!(conflict("Suite No. 1", "Suite II"));
    assert!(!conflict("Suite No. 2", "Second Suite"));
    assert!(!conflict("Suite No. 2", "Suite"));
}

#[test]
fn sort_keys_hold_the_significant_words() {
    let keys = standard("The Bells of My Town, No. Twelve").sort_keys(true);
    assert_eq!(
        (&*keys.forward, &*keys.backward),
        ("BELLTOWN12", "12|21NWOTLLEB")
    );
    assert_eq!(standard("Bells 12").sort_keys(false).backward, "|21LLEB");
    assert_eq!(standard("You and Me").sort_keys(true).forward, "YOUANDME");
}

#[test]
fn search_words_are_folded_stemmed_and_distinct() {
    assert_eq!(
        search_words("Fallin' Star Pt. Two"),
        search_words("Falling Stars, Part 2")
    );
    assert_eq!(
        search_words("Salt & salt/smoke No. 4"),
        ["SALT", "AND", "SMOKE", "4"]
    );
    assert_eq!(search_words("L'Été don't"), ["L", "ETE", "DONT"]);
    assert_eq!(search_words("青いsky"), ["青", "イ", "SKY"]);
    assert!(
        search_words("The & Les a")
            .iter()
            .all(|word| is_small_word(word))
    );
}

#[test]
fn name_words_are_folded_but_not_stemmed() {
    assert_eq!(
        name_words("Sørensen-Browning, Agnès"),
        ["SORENSEN", "BROWNING", "AGNES"]
    );
}

#[test]
fn very_long_titles_and_numbers_are_handled() {
    for unit in [
        "9",
        "of a ",
        "one hundred ",
        "I ",
        "c# ",
        "第九",
        "ﷺ",
        "million ",
    ] {
        let title = unit.repeat(1_000 / unit.chars().count());
        assert_eq!(verdict(&title, &title), Verdict::Exact, "{unit}");
        assert!(
            !verdict(&title, &format!("{title} end")).matches(),
            "{unit}"
        );
    }
}

pub(super) fn seeded() -> Config {
    Config {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Built from few pieces, so that two titles are often alike and the rules meet each other.
pub(super) fn tricky_title() -> impl Strategy<Value = String> {
    "((a|I|the|no|n|in|eb|es|dur|one|twenty|hundred|II|0|12|st|sings?|lantern|lantren|u|can't|é|第一)[ ,.#&'-]{0,2}){0,6}"
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_text_matches_itself_or_is_empty(title in prop_oneof![any::<String>(), tricky_title()]) {
        prop_assert!(matches!(verdict(&title, &title), Verdict::Exact | Verdict::Empty));
        prop_assert!(search_words(&title).iter().chain(&name_words(&title)).all(|word| !word.is_empty()));
    }

    #[test]
    fn comparing_is_symmetric(a in tricky_title(), b in tricky_title(), threshold in 0..50_u8) {
        let (a, b) = (standard(&a), standard(&b));
        prop_assert_eq!(compare(&a, &b, threshold, true), compare(&b, &a, threshold, true));
    }

    #[test]
    fn a_match_reaches_the_threshold_and_shares_its_numbers(
        start in tricky_title(), end in tricky_title(), threshold in 0..100_u8,
    ) {
        let (a, b) = (standard(&start), standard(&format!("{start}{end}")));
        if compare(&a, &b, threshold, true).matches() {
            prop_assert!(similarity(a.text(), b.text()) >= f64::from(threshold) / 100.0);
            let (a, b) = (a.sort_keys(true).backward, b.sort_keys(true).backward);
            prop_assert_eq!(a.split('|').next(), b.split('|').next());
        }
    }

    #[test]
    fn a_spelled_number_reads_back_as_itself(number in 0..1_000_000_000_000_u64, shift in 0..12_u32) {
        let digits = (number / 10_u64.pow(shift)).to_string();
        prop_assert_eq!(verdict(&digits, &text(&digits)), Verdict::Exact);
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn giving_up_early_changes_no_similarity(a in "[ABÉ ]{0,90}", b in "[ABÉ ]{0,90}", percent in 0..=100u8) {
        let floor = f64::from(percent) / 100.0;
        prop_assert_eq!(similarity_at_least(&a, &b, floor), Some(similarity(&a, &b)).filter(|found| *found >= floor));
    }
}

#[test]
fn titles_of_signs_match_only_the_same_signs_and_placeholders_match_nothing() {
    assert_match(&[("+", "+"), ("...", "…"), ("( )", "()"), ("÷", " ÷ ")]);
    let different = [("+", "×"), ("..........", "..........."), ("+", "Plus")];
    let placeholders = [
        "-",
        "___",
        "*",
        "#",
        "???",
        "!?",
        "#NAME?",
        "??? (Live)",
        "Unknown!",
    ]
    .map(|title| (title, title));
    for (a, b) in different.into_iter().chain(placeholders) {
        assert!(!verdict(a, b).matches(), "{a} and {b}");
    }
    assert_eq!(search_words("+"), ["+"]);
}

#[test]
fn a_destroyed_title_is_told_from_an_odd_one() {
    for title in [
        "#NAME?",
        " #¡VALOR! ",
        "#N/A",
        "Err:509",
        "Caf\u{FFFD}",
        "??? (Live)",
        "????? 2",
        "Song ?? Part",
    ] {
        assert!(damage(title).is_some(), "{title}");
    }
    for title in ["Why???", "???", "?", "#1", "#WINNING!", "Qui ?", "Name?"] {
        assert_eq!(damage(title), None, "{title}");
    }
}

#[test]
fn invisible_characters_change_no_title_or_search() {
    assert_match(&[("Har\u{2060}bour\u{A0}Lights\u{200B}", "Harbour Lights")]);
    assert_eq!(
        search_words("\u{202A}Har\u{2060}bour"),
        search_words("Harbour")
    );
}
