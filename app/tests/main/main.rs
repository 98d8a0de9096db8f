//! The portal's messages: every language has them all, and they agree with the code that shows
//! them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use domain::codes::{
    Bvltr, Category, Channel, DerivedWorkType, DisambiguationReason, NotificationFormat, Role,
    TaskStatus, TitleType, WorkflowType,
};
use domain::rejection::ErrorCode;
use domain::rules::merge_warnings::Mismatch;
use domain::settings::{DEFINITIONS, Group, Source};
use registry::UserRole;
use registry::accounts::subscriptions::SubscriptionStatus;
use registry::db::audit::Topic;
use registry::reports::Report;
use registry::workflows::Side;
use registry::works::outcome::Effect;

const TRANSLATIONS: [&str; 2] = ["fr", "es"];

/// Each message's key, with the variables that it uses.
type Messages = BTreeMap<String, BTreeSet<String>>;

/// A file's text, or that of every file under a folder. A relative path starts at the crate.
fn read(path: impl AsRef<Path>) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if path.is_dir() {
        return fs::read_dir(&path)
            .unwrap()
            .map(|entry| read(entry.unwrap().path()) + "\n")
            .collect();
    }
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn is_in_a_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || character == '-'
}

/// The messages of a language, or of one of its files.
fn messages(path: &str) -> Messages {
    let mut messages = Messages::new();
    let mut key = String::new();
    for line in read(format!("locales/{path}"))
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        if !line.starts_with([' ', '}']) {
            key = line
                .split_once(" =")
                .unwrap_or_else(|| panic!("{path}: {line:?} is not a message"))
                .0
                .to_owned();
            assert!(!messages.contains_key(&key), "{path} has {key} twice");
        }
        let variables = line
            .split('$')
            .skip(1)
            .map(|rest| rest.chars().take_while(|c| is_in_a_name(*c)).collect());
        messages.entry(key.clone()).or_default().extend(variables);
    }
    messages
}

/// The keys that the source passes to `t` or `t_with` as literals.
fn literal_keys(source: &str) -> BTreeSet<&str> {
    let calls = source
        .match_indices("t(")
        .chain(source.match_indices("t_with("));
    calls
        .filter(|(start, _)| !source[..*start].ends_with(is_in_a_name))
        .filter_map(|(start, call)| {
            source[start + call.len()..]
                .trim_start()
                .strip_prefix('"')?
                .split('"')
                .next()
        })
        .collect()
}

/// The keys with this prefix in a file are exactly one for each name.
fn assert_one_for_each(file: &str, prefix: &str, names: &BTreeSet<String>) {
    let found: BTreeSet<String> = messages(file)
        .keys()
        .filter_map(|key| key.strip_prefix(prefix))
        .map(str::to_owned)
        .collect();
    let odd: Vec<_> = found.symmetric_difference(names).collect();
    assert!(
        odd.is_empty(),
        "{file} lacks, or should not have, {prefix}{odd:?}"
    );
}

#[test]
fn every_language_has_the_english_keys_and_variables() {
    let english = messages("en");
    for language in TRANSLATIONS {
        let translated = messages(language);
        let keys = english
            .keys()
            .chain(translated.keys())
            .filter(|key| !key.starts_with("setting-"));
        let odd: BTreeSet<_> = keys
            .filter(|key| english.get(*key) != translated.get(*key))
            .collect();
        assert!(odd.is_empty(), "{language} differs from English in {odd:?}");
    }
}

#[test]
fn keys_are_found_in_calls_of_any_layout() {
    let source =
        "label=t(\"one\") t_with(\n    \"two\",\n    &[]) get(\"no\") starts_with(\"no\") t(key)";
    assert_eq!(literal_keys(source), BTreeSet::from(["one", "two"]));
}

#[test]
fn every_key_in_the_source_exists() {
    let (source, english) = (read("src"), messages("en"));
    let missing: Vec<_> = literal_keys(&source)
        .into_iter()
        .filter(|key| !english.contains_key(*key))
        .collect();
    assert!(missing.is_empty(), "English lacks {missing:?}");
}

#[test]
fn every_page_message_is_used() {
    let source = read("src");
    let used = literal_keys(&source);
    let unused: Vec<_> = messages("en/pages.ftl")
        .into_keys()
        .filter(|key| !used.contains(key.as_str()))
        .collect();
    assert!(unused.is_empty(), "nothing shows {unused:?}");
}

#[test]
fn every_error_code_is_explained() {
    let numbers = ErrorCode::ALL
        .iter()
        .map(|code| code.number().to_string())
        .collect();
    for language in TRANSLATIONS.into_iter().chain(["en"]) {
        assert_one_for_each(&format!("{language}/errors.ftl"), "error-", &numbers);
    }
}

#[test]
fn every_setting_is_translated() {
    let names = DEFINITIONS
        .iter()
        .map(|definition| definition.name.to_owned())
        .collect();
    for language in TRANSLATIONS {
        assert_one_for_each(&format!("{language}/settings.ftl"), "setting-", &names);
    }
}

#[test]
fn every_code_that_a_page_shows_has_a_label() {
    fn keys(list: &str, codes: &[impl ToString]) -> Vec<String> {
        codes
            .iter()
            .map(|code| format!("{list}-{}", code.to_string()))
            .collect()
    }
    let lists = [
        keys("about", Report::ALL),
        keys("category", Category::ALL),
        keys("channel", Channel::ALL),
        keys("credit", Role::ALL),
        keys("cue", Bvltr::ALL),
        keys("derived", DerivedWorkType::ALL),
        keys("effect", Effect::ALL),
        keys("format", NotificationFormat::ALL),
        keys("group", Group::ALL),
        keys("mismatch", Mismatch::ALL),
        keys("reason", DisambiguationReason::ALL),
        keys("report", Report::ALL),
        keys("role", Role::ALL),
        keys("side", Side::ALL),
        keys("source", Source::ALL),
        keys("status", TaskStatus::ALL),
        keys("subscription", SubscriptionStatus::ALL),
        keys("title", TitleType::ALL),
        keys("topic", Topic::ALL),
        keys("user", UserRole::ALL),
        keys("workflow", WorkflowType::ALL),
    ];
    let english = messages("en");
    let missing: Vec<_> = lists
        .concat()
        .into_iter()
        .filter(|key| !english.contains_key(key))
        .collect();
    assert!(missing.is_empty(), "English lacks {missing:?}");
}

#[test]
fn the_registry_still_writes_the_words_by_which_its_texts_are_recognized() {
    let source = [
        "../crates/domain/src",
        "../crates/registry/src",
        "../server/src",
    ]
    .map(read)
    .concat();
    let stored = read("locales/en/stored.ftl");
    for (key, english) in stored.lines().filter_map(|line| line.split_once(" = ")) {
        // The source may put a text together from parts, so one run of its words must do.
        let words: Vec<_> = english
            .split(['{', '}'])
            .step_by(2)
            .map(|piece| piece.split_whitespace().collect::<Vec<_>>())
            .collect();
        let longest = words.iter().map(Vec::len).max().unwrap_or_default();
        let mut runs = words
            .iter()
            .flat_map(|words| words.windows(longest.saturating_sub(1).max(1)));
        assert!(
            runs.any(|run| source.contains(&run.join(" "))),
            "nothing writes {key}"
        );
    }
}
