//! Identifiers survive being written and read, and reading never panics.

use domain::ids::{AgencyCode, BaseNumber, Iswc, NameNumber};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(15707), failure_persistence: None, ..Default::default() })]

    #[test]
    fn an_iswc_is_read_in_every_spelling(number in 0..=Iswc::LAST_NUMBER) {
        let iswc = Iswc::from_number(number);
        for text in [iswc.to_string(), iswc.dotted(), iswc.dotted().to_lowercase().replace('.', " ")] {
            prop_assert_eq!(text.parse(), Ok(iswc));
        }
    }

    #[test]
    fn a_number_has_exactly_one_check_digit(number in 0..=Iswc::LAST_NUMBER) {
        let valid = (0..10).filter(|digit| Iswc::from_digits(number * 10 + digit).has_valid_check_digit());
        prop_assert_eq!(valid.count(), 1);
    }

    #[test]
    fn party_numbers_are_read_as_written(number in 0..=999_999_999_i64) {
        let (base, name) = (BaseNumber::from_number(number), NameNumber::from_number(number));
        prop_assert_eq!(base.to_string().parse(), Ok(base));
        prop_assert_eq!(name.to_string().parse(), Ok(name));
    }

    #[test]
    fn no_text_makes_a_parser_panic(text in "[TI]?[-.0-9 ]{0,24}\\PC{0,3}") {
        let _ = (text.parse::<Iswc>(), text.parse::<BaseNumber>());
        let _ = (text.parse::<NameNumber>(), text.parse::<AgencyCode>());
    }
}

#[test]
fn published_identifiers_have_valid_check_digits() {
    assert!(
        "T-034.524.680-1"
            .parse::<Iswc>()
            .unwrap()
            .has_valid_check_digit()
    );
    assert!(
        "I-001652493-7"
            .parse::<BaseNumber>()
            .unwrap()
            .has_valid_check_digit()
    );
}

#[test]
fn identifiers_are_read_as_people_copy_them() {
    let number = "17798450".parse::<NameNumber>().unwrap();
    for text in [
        "00017.79.84.50",
        "177 984 50",
        "177-984-50",
        "\u{200B}17798450\u{A0}",
        "17798450.0",
        "17798450.00",
    ] {
        assert_eq!(text.parse(), Ok(number), "{text}");
    }
    for text in ["-17798450", "1779845.5", "1.78E+10", "17,798,450", "..."] {
        assert!(text.parse::<NameNumber>().is_err(), "{text}");
    }
    assert_eq!(
        "T-\u{2060}030.233.208-\u{2060}6".parse::<Iswc>(),
        "T0302332086".parse()
    );
    assert_eq!("\u{FEFF}052".parse(), Ok(AgencyCode::from_number(52)));
}
