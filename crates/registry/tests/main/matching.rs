//! Which stored work a submission joins.

use domain::codes::{Role, TitleType};
use registry::works::submissions::Intent;

use crate::world::*;

#[tokio::test]
async fn creators_agree_as_sets_of_parties_and_roles() {
    let world = World::new().await;
    let iswc = Some(world.add(work(A, "1", "Été", &[ADLER, BAKER])).await);
    let by = |composers: &[i64]| work(A, "2", "ETE", composers);
    let same: [&[i64]; 6] = [
        &[BAKER, ADLER],
        &[ADLERS_PSEUDONYM, BAKER],
        &[REPLACED, BAKER],
        &[ADLER_AND_BAKER],
        &[ADLER, BAKER, TRAD],
        &[ADLER, BAKER, LONG_DEAD],
    ];
    for composers in same {
        assert_eq!(world.joins(by(composers)).await, iswc, "{composers:?}");
    }
    assert_eq!(world.joins(by(&[ADLER])).await, None);
    assert_eq!(
        world
            .joins(by(&[ADLER]).credit(BAKER, Role::Arranger))
            .await,
        None
    );
    assert_eq!(
        world.joins(by(&[ADLER, BAKER, TRAD, LONG_DEAD])).await,
        None
    );
}

#[tokio::test]
async fn only_an_agency_that_is_not_eligible_matches_by_last_name_and_it_attracts_no_one() {
    let world = World::new().await;
    let iswc = world
        .add(work(A, "1", "Morning", &[ADLER, LEFT_A_FOR_B, BAKER]))
        .await;
    let near = |by| work(by, "2", "Morning", &[ADLER, LEFT_A_FOR_B, OTHER_BAKER]);
    assert_eq!(world.add(near(C)).await, iswc);
    assert_eq!(world.joins(near(B)).await, None);
}

#[tokio::test]
async fn one_of_two_matching_titles_is_an_original_and_near_misses_are_shown() {
    let world = World::new().await;
    let iswc = world
        .add(work(A, "1", "Sequenza III", &[ADLER]).titled("Voice", TitleType::Alternative))
        .await;
    assert_eq!(
        world.joins(work(A, "2", "Voice", &[ADLER])).await,
        Some(iswc)
    );
    assert_eq!(
        world
            .joins(work(A, "2", "Song", &[ADLER]).titled("Voice", TitleType::Alternative))
            .await,
        None
    );
    let reply = world
        .send(&work(A, "2", "Sequenza III (Reprise)", &[ADLER]))
        .await
        .unwrap();
    assert_ne!(reply.verified_submission.iswc, iswc);
    assert_eq!(reply.potential_matches[0].work.iswc, iswc);
    world.set("OtherTitlesMayMatch", "true").await;
    let song = work(A, "3", "Song", &[ADLER]).titled("Voice", TitleType::Alternative);
    assert_eq!(world.joins(song).await, Some(iswc));
}

#[tokio::test]
async fn a_title_without_a_film_does_not_bridge_two_films() {
    let world = World::new().await;
    let titled = |code, title| work(A, code, title, &[ADLER]);
    let iswc = world.add(titled("1", "Ferry (From \"North\")")).await;
    assert_eq!(world.add(titled("2", "Ferry")).await, iswc);
    assert_eq!(
        world.joins(titled("3", "Ferry (From \"South\")")).await,
        None
    );
}

#[tokio::test]
async fn of_many_twins_the_oldest_is_joined_unless_another_is_named() {
    let world = World::new().await;
    let mut twins = Vec::new();
    for number in 0..25 {
        let request = work(A, &number.to_string(), "Morning", &[ADLER]);
        let iswc = world
            .add(
                twins
                    .iter()
                    .fold(request, |request, twin| request.apart_from(*twin)),
            )
            .await;
        assert!(!twins.contains(&iswc));
        twins.push(iswc);
    }
    let again = |by| work(by, "again", "Morning", &[ADLER]);
    assert_eq!(world.joins(again(A)).await, Some(twins[0]));
    assert_eq!(
        world
            .joins(
                twins[..24]
                    .iter()
                    .fold(again(A), |request, twin| request.apart_from(*twin))
            )
            .await,
        Some(twins[24])
    );
    assert_eq!(code(world.send(&again(B)).await), 160);
    assert_eq!(world.joins(again(B).on(twins[7])).await, Some(twins[7]));
}

#[tokio::test]
async fn a_named_iswc_must_fit_and_an_unknown_one_is_archived() {
    let world = World::new().await;
    let iswc = world
        .add(work(A, "1", "Morning", &[ADLER]).carrying(foreign()))
        .await;
    let other = world.add(work(A, "2", "Harbour", &[ADLER])).await;
    assert_eq!(
        code(
            world
                .send(&work(A, "3", "Morning", &[SHARED]).carrying(foreign()))
                .await
        ),
        247
    );
    assert_eq!(
        code(
            world
                .send(&work(A, "3", "Lantern", &[ADLER]).on(iswc))
                .await
        ),
        127
    );
    assert_eq!(
        code(
            world
                .send(
                    &work(A, "3", "Morning", &[ADLER])
                        .carrying(foreign())
                        .on(other)
                )
                .await
        ),
        117
    );
    assert_eq!(
        code(
            world
                .send(&work(A, "1", "Morning", &[ADLER]).carrying(other))
                .await
        ),
        116
    );
    world.add(work(A, "1", "Early Morning", &[ADLER])).await;
    assert_eq!(world.get(foreign()).await.unwrap().iswc, iswc);
}

#[tokio::test]
async fn a_slip_is_found_among_thousands_of_titles_by_one_composer() {
    let world = World::new().await;
    let word = |number: usize| {
        [1, 13, 169]
            .map(|place| {
                [
                    "ba", "ko", "mu", "re", "ti", "lo", "pa", "du", "ne", "vi", "go", "fa", "ju",
                ][number / place % 13]
            })
            .concat()
    };
    let title = |middle: String| format!("Variations upon {middle} for orchestra");
    let requests = Vec::from_iter((0..2000).map(|number| {
        work(
            A,
            &number.to_string(),
            &title(word(number) + &word(number * 7)),
            &[ADLER],
        )
    }));
    let actor = operator();
    let mut import = world.import_works(&actor).await.unwrap();
    let line = |(number, request): (u64, &domain::api::requests::SubmissionRequest)| {
        let submission = request
            .clone()
            .on(domain::ids::Iswc::from_number(number as i64));
        (
            number,
            domain::exported::CatalogueLine {
                submission,
                standing: Default::default(),
            },
        )
    };
    for lines in Vec::from_iter((1..).zip(&requests).map(line)).chunks(200) {
        assert_eq!(import.add(lines).await.unwrap(), []);
    }
    import.commit().await.unwrap();
    let original = &requests[1234].original_title;
    for at in [2, 16, 17, 21, 27, 36] {
        let mut slipped = original.clone();
        slipped.replace_range(at..=at, "x");
        let reply = world
            .preview_submission(&key(A), Intent::Add, &work(A, "new", &slipped, &[ADLER]))
            .await
            .unwrap();
        assert_eq!(
            reply.explanation.iswc,
            world.home(A, "1234").await,
            "{slipped}"
        );
    }
}
