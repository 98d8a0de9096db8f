//! Whatever is written is read back the same, and whatever is replied keeps its layout.

use domain::api::requests::{
    Digits, Instrument, PartyRequest, Performer, PublisherRequest, SubmissionRequest, Title,
    WorkReference,
};
use domain::codes::{
    Bvltr, DerivedWorkType, DisambiguationReason, NotificationFormat, Role, TitleType,
};
use exchange::agency::AgencyAcknowledgement;
use exchange::publisher::PublisherAcknowledgement;
use exchange::third_party::ThirdPartyWork;
use exchange::{Request, Search, samples};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::support::*;

/// Text that every format can carry.
const NAME: &str = "[a-zA-Zé円][a-zA-Z0-9é円 ,;'\"]{0,15}[a-zA-Zé円]";
/// Text that tries to break a layout.
const AWKWARD: &str = "[a-zß円😀\t\r\n|\"\\\\\u{85}\u{2028} ]{1,130}";

prop_compose! {
    fn submission()(
        (workcode, original_title) in ("[a-z0-9]{1,20}", NAME),
        titles in vec(NAME, 0..3),
        parties in vec((1..100_000_000_000_i64, select(Role::ALL)), 1..4),
        reason in option::of(select(DisambiguationReason::ALL)),
        bvltr in option::of(select(Bvltr::ALL)),
        derived_work_type in option::of(select(DerivedWorkType::ALL)),
        (apart, sources) in (vec("T[0-9]{10}", 0..3), vec("T[0-9]{10}", 0..3)),
        performers in vec((option::of(NAME), NAME), 0..3),
        instruments in vec("[A-Z]{3}", 0..3),
    ) -> SubmissionRequest {
        let works = |iswcs: Vec<String>| iswcs.into_iter().map(|iswc| WorkReference { iswc: Some(iswc), title: None });
        let party = |(number, role)| PartyRequest { name_number: Some(Digits::of(number)), role };
        SubmissionRequest {
            agency: "128".to_owned(),
            sourcedb: Digits::of(128),
            workcode,
            original_title,
            other_titles: titles.into_iter().map(|title| Title::new(title, TitleType::Alternative)).collect(),
            interested_parties: parties.into_iter().map(party).collect(),
            disambiguation: reason.is_some(),
            disambiguation_reason: reason,
            disambiguate_from: works(apart).collect(),
            bvltr,
            derived_work_type,
            derived_from_iswcs: works(sources).collect(),
            performers: performers.into_iter().map(|(first_name, last_name)| Performer { first_name, last_name }).collect(),
            instrumentation: instruments.into_iter().map(|code| Instrument { code }).collect(),
            ..SubmissionRequest::default()
        }
    }
}

fn text(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn iswcs(works: &[WorkReference]) -> impl Iterator<Item = String> {
    works.iter().map(|work| text(work.iswc.as_ref()))
}

fn as_edi(work: &SubmissionRequest) -> Vec<String> {
    let (derived, reason) = (
        text(work.derived_work_type),
        text(work.disambiguation_reason),
    );
    let flag = if work.disambiguation { 'Y' } else { 'N' };
    let rest = format!(
        "{:22}{derived:20}{flag}{reason:20}{:.1}",
        "",
        text(work.bvltr)
    );
    let mut records = vec![head("CAR", &work.original_title, &work.workcode, &rest)];
    records.extend(
        work.other_titles
            .iter()
            .map(|other| match other.title.is_ascii() {
                true => format!("CTL{:100}AT", other.title),
                false => format!("NATAT  {}", other.title),
            }),
    );
    let number = |party: &PartyRequest| party.name_number.as_ref().unwrap().0.parse().unwrap();
    records.extend(
        work.interested_parties
            .iter()
            .map(|party| cip(number(party), party.role.code())),
    );
    records.extend(iswcs(&work.disambiguate_from).map(|iswc| format!("DIS{iswc}")));
    records.extend(iswcs(&work.derived_from_iswcs).map(|iswc| format!("DER{iswc}")));
    records.extend(
        work.performers
            .iter()
            .map(|one| format!("PER{:50}{}", text(one.first_name.as_ref()), one.last_name)),
    );
    records.extend(
        work.instrumentation
            .iter()
            .map(|instrument| format!("INS{}", instrument.code)),
    );
    records
}

fn as_row(work: &SubmissionRequest) -> String {
    fn joined(values: impl Iterator<Item = String>) -> String {
        values.collect::<Vec<_>>().join("|")
    }
    let mut cells = vec![
        work.workcode.clone(),
        work.disambiguation.to_string(),
        text(work.disambiguation_reason),
        joined(iswcs(&work.disambiguate_from)),
        text(work.bvltr),
        joined(
            work.performers
                .iter()
                .map(|performer| text(performer.first_name.as_ref())),
        ),
        joined(
            work.performers
                .iter()
                .map(|performer| performer.last_name.clone()),
        ),
        joined(
            work.instrumentation
                .iter()
                .map(|instrument| instrument.code.clone()),
        ),
        text(work.derived_work_type),
        joined(iswcs(&work.derived_from_iswcs)),
        joined(
            [&work.original_title]
                .into_iter()
                .chain(work.other_titles.iter().map(|other| &other.title))
                .cloned(),
        ),
        String::new(),
    ];
    for party in &work.interested_parties {
        cells.extend([
            "NAME".to_owned(),
            party.name_number.clone().unwrap().0,
            party.role.to_string(),
        ]);
    }
    row("AddSubmissions", &cells.join("\t")).replacen("052\t52", "128\t128", 1)
}

fn as_json(works: &[SubmissionRequest]) -> Value {
    let mut entries = json!(works);
    entries
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|entry| entry["submissionId"] = json!(1));
    json!({ "addSubmissions": entries })
}

fn works_in(file: &File) -> Vec<SubmissionRequest> {
    let work = |request| match request {
        Request::Add(work) | Request::Allocate(PublisherRequest { work, .. }) => work,
        other => panic!("{other:?}"),
    };
    file.requests().into_iter().map(work).collect()
}

fn first_reply<T: serde::de::DeserializeOwned>(file: &File, title: &str) -> T {
    serde_json::from_value(parse(&file.reply(&work(title)))["acknowledgements"][0].take()).unwrap()
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(15707),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn edi_is_read_as_written(works in vec(submission(), 1..4), title in AWKWARD) {
        let file = File::new(edi_file(&works.iter().map(as_edi).collect::<Vec<_>>()));
        prop_assert_eq!(works_in(&file), works);
        edi_records(&file.reply(&work(&title)));
        edi_records(&notification_file(NotificationFormat::Edi, Some(work(&title))));
    }

    #[test]
    fn a_flat_file_is_read_as_written(works in vec(submission(), 1..4), title in AWKWARD) {
        let file = File::new(works.iter().map(as_row).collect::<String>());
        prop_assert_eq!(&works_in(&file), &works);
        let reply = file.reply(&work(&title));
        let widths: Vec<_> = reply.lines().map(|line| line.split(|c: char| c.is_control() || c == '|').count()).collect();
        prop_assert_eq!(widths, vec![17; works.len()]);
    }

    #[test]
    fn agency_json_is_read_as_written(works in vec(submission(), 1..4), title in AWKWARD) {
        let file = json_file("agency.json", as_json(&works));
        prop_assert_eq!(works_in(&file), works);
        prop_assert_eq!(first_reply::<AgencyAcknowledgement>(&file, &title).iswc_metadata, [work(&title)]);
    }

    #[test]
    fn publisher_json_is_read_as_written(works in vec(submission(), 1..4), title in AWKWARD) {
        let file = json_file("publisher-allocation.json", as_json(&works));
        prop_assert_eq!(works_in(&file), works);
        prop_assert_eq!(first_reply::<PublisherAcknowledgement>(&file, &title).original_title, title);
    }

    #[test]
    fn third_party_json_is_read_as_written(title in AWKWARD) {
        let groups = json!({ "searchByTitleAndContributorsSubmissions": [{ "submissionId": 1, "originalTitle": title }] });
        let file = json_file("third-party.json", groups);
        let [Request::ThirdPartySearch(Search::Title(query))] = &file.requests()[..] else { panic!() };
        prop_assert_eq!(&query.titles[0].title, &title);
        prop_assert_eq!(first_reply::<ThirdPartyWork>(&file, &title), ThirdPartyWork::new(&work(&title), false));
    }
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn a_damaged_sample_is_always_answered(
        sample in select(samples::ALL),
        edits in vec((any::<Index>(), 0..4_usize, "[\"\t\n\r{}\\[\\],|é円0 ]{0,2}"), 1..4),
    ) {
        let mut bytes = sample.content.as_bytes().to_vec();
        for (place, length, text) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..(start + length).min(bytes.len()), text.bytes());
        }
        prop_assert!(!File::new(bytes).reply(&work("A")).is_empty());
    }
}
