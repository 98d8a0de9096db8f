//! The rules that judge a request by itself, and who may send it.

use domain::api::requests::{Digits, Instrument, Performer};
use domain::codes::{DerivedWorkType::*, Role, RolledRole, TitleType};
use domain::ids::NameNumber;
use domain::rules::eligibility::Eligibility;
use registry::works::submissions::Intent;
use registry::{Actor, Mode, Rights, UserRole};

use crate::world::*;

#[tokio::test]
async fn each_broken_rule_has_its_code_and_stores_nothing() {
    let world = World::new().await;
    let by = |composers: &[i64]| work(A, "1", "Morning", composers);
    let good = || by(&[ADLER]);
    let performer = |name: String| {
        good().with(|w| {
            w.performers.push(Performer {
                first_name: None,
                last_name: name,
            })
        })
    };
    let cases = [
        (100, work(A, "1", &"x".repeat(1001), &[ADLER])),
        (100, work(A, "1", "a\0b", &[ADLER])),
        (100, by(&[ADLER; 501])),
        (
            102,
            good().with(|w| w.interested_parties[0].name_number = None),
        ),
        (103, work(999, "1", "Morning", &[ADLER])),
        (104, by(&[])),
        (108, by(&[TRAD])),
        (109, work(A, "1", " ", &[ADLER])),
        (110, good().titled("Evening", TitleType::Original)),
        (111, by(&[]).credit(PRESS, Role::Publisher)),
        (113, good().carrying("T123")),
        (115, good().with(|w| w.sourcedb = Digits::of(HUB))),
        (117, good().on(foreign())),
        (119, good().derived(Excerpt, Some(foreign()))),
        (
            120,
            good().with(|w| w.derived_from_iswcs.push(Default::default())),
        ),
        (121, good().derived(Composite, None)),
        (
            122,
            good()
                .apart_from(foreign())
                .with(|w| w.disambiguate_from[0].iswc = Some("T1".into())),
        ),
        (
            123,
            good()
                .apart_from(foreign())
                .with(|w| w.disambiguation_reason = None),
        ),
        (
            124,
            good()
                .apart_from(foreign())
                .with(|w| w.disambiguate_from.clear()),
        ),
        (126, performer(" ".into())),
        (128, good().apart_from(foreign())),
        (
            134,
            good().with(|w| w.interested_parties[0].name_number = Some(Digits::of("1.2E+8"))),
        ),
        (136, work(A, " ", "Morning", &[ADLER])),
        (137, by(&[404])),
        (137, by(&[DELETED])),
        (138, good().with(|w| w.sourcedb = Digits::of(999))),
        (140, by(&[BAKER])),
        (141, good().carrying("T0302332087")),
        (
            146,
            good().with(|w| w.instrumentation.push(Instrument { code: "ZZZ".into() })),
        ),
        (147, good().derived(Excerpt, None)),
        (148, by(&[ADLER, BLOCKED])),
        (155, good().with(|w| w.expected_version = Some(1))),
        (158, work(A, &"1".repeat(21), "Morning", &[ADLER])),
        (162, performer("x".repeat(51))),
    ];
    for (expected, request) in cases {
        assert_eq!(code(world.send(&request).await), expected, "{request:?}");
    }
    assert_eq!(world.home(A, "1").await, None);
}

#[tokio::test]
async fn roles_roll_up_and_unused_parties_and_titles_are_dropped() {
    let world = World::new().await;
    let request = work(A, " 007 ", "Morning", &[ADLER, IGNORED])
        .credit(ADLER, Role::Author)
        .credit(BAKER, Role::Arranger);
    let request = request
        .credit(CLARK, Role::Translator)
        .credit(PRESS, Role::SubPublisher)
        .titled("One", TitleType::Part);
    let stored = world.send(&request).await.unwrap().verified_submission;
    let parties = Vec::from_iter(
        stored
            .interested_parties
            .iter()
            .map(|party| (party.role, party.is_authoritative)),
    );
    assert_eq!(
        parties,
        [
            (RolledRole::Creator, true),
            (RolledRole::MusicArranger, false),
            (RolledRole::TextArranger, false)
        ]
    );
    assert_eq!(
        (stored.workcode.as_str(), stored.other_titles.len()),
        ("007", 0)
    );
}

#[tokio::test]
async fn eligibility_comes_from_a_member_the_public_domain_or_no_affiliation() {
    let world = World::new().await;
    let through = |number| Eligibility::Represents(NameNumber::from_digits(number));
    let by = |composers: &[i64]| work(A, "1", "Morning", composers);
    for (request, expected) in [
        (by(&[BAKER, ADLER]), through(ADLER)),
        (by(&[LEFT_A_FOR_B]), through(LEFT_A_FOR_B)),
        (by(&[REPLACED]), through(REPLACED)),
        (by(&[BAKER]).credit(PRESS, Role::Publisher), through(PRESS)),
        (by(&[LONG_DEAD, TRAD]), Eligibility::PublicDomain),
        (by(&[UNAFFILIATED]), Eligibility::Unaffiliated),
    ] {
        assert_eq!(
            world.dry_run(&request).await.unwrap().eligibility,
            Some(expected)
        );
    }
}

#[tokio::test]
async fn no_one_changes_works_in_the_name_of_another_agency() {
    let world = World::new().await;
    let (one, other) = (
        world.held_by(&[A, B], "1", "Morning").await,
        world.held_by(&[A], "2", "Harbour").await,
    );
    let viewer = Rights::Agency(key(A).grants().to_vec(), UserRole::Viewer);
    for rights in [
        key(B).rights,
        viewer,
        Rights::Admin,
        Rights::Public,
        Rights::ThirdParty("X".into()),
    ] {
        let actor = &Actor { rights, ..key(B) };
        assert_eq!(
            code(
                world
                    .submit(actor, Intent::Add, &work(A, "1", "Noon", &[SHARED]))
                    .await
            ),
            115
        );
        assert_eq!(
            code(
                world
                    .merge(actor, Mode::Commit, &merging(A, one, &[other]))
                    .await
            ),
            115
        );
        assert_eq!(
            code(
                world
                    .demerge(actor, Mode::Commit, &demerging(A, one, "1"))
                    .await
            ),
            115
        );
        assert_eq!(
            code(
                world
                    .delete(actor, Mode::Commit, &deleting(A, one, "1"))
                    .await
            ),
            115
        );
        assert_eq!(code(world.decide(actor, agency(A), &[]).await), 115);
    }
    assert_eq!(
        code(world.notifications(&key(B), agency(A), 0, 10).await),
        115
    );
    assert_eq!(
        code(
            world
                .past_requests(&key(B), agency(A), "", false, ALL)
                .await
        ),
        115
    );
}
