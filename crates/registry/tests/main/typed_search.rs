//! The search as people type it.

use domain::ids::{Iswc, NameNumber};
use domain::search::typed::TypedQuery;
use registry::search::{Found, Search};
use registry::{Actor, Page};

use crate::world::*;

async fn page_of(world: &World, query: TypedQuery, page: Page) -> Found {
    world
        .find(&Actor::public(), &Search::Typed(query), page)
        .await
        .unwrap()
}

async fn typed(world: &World, text: &str) -> Vec<Iswc> {
    page_of(world, TypedQuery::of_box(text), ALL).await.works
}

#[tokio::test]
async fn one_box_takes_words_of_titles_and_names_and_titles_come_first() {
    let world = World::new().await;
    let by_baker = world
        .add(work(A, "1", "Harbour Lights", &[ADLER, BAKER]))
        .await;
    let about_bakers = world
        .add(work(A, "2", "The Bakers of Harbourside Street", &[ADLER]))
        .await;
    let cases: [(&str, &[_]); 8] = [
        ("baker", &[about_bakers, by_baker]),
        ("lights baker adler", &[by_baker]),
        ("harbour", &[by_baker, about_bakers]),
        ("adler harbours", &[by_baker, about_bakers]),
        ("street adl", &[about_bakers]),
        ("A.B. lights", &[by_baker]),
        ("lihgts bakre", &[by_baker]),
        ("harb adler", &[]),
    ];
    for (text, expected) in cases {
        assert_eq!(typed(&world, text).await, expected, "{text}");
    }
}

#[tokio::test]
async fn other_scripts_are_found_without_spaces_and_in_latin_letters() {
    let world = World::new().await;
    let cases = [
        ("바다의 아침", ["바다의아침", "아침"]),
        ("Берёзка", ["берез", "berezka"]),
        ("春江花月夜", ["花月", "chun jiang"]),
    ];
    for (title, texts) in cases {
        let iswc = world.add(work(A, title, title, &[ADLER])).await;
        for text in texts {
            assert_eq!(typed(&world, text).await, [iswc], "{text}");
        }
    }
}

#[tokio::test]
async fn neither_the_box_nor_a_creators_list_joins_a_pseudonym_to_its_bearer() {
    let world = World::new().await;
    let own = world.add(work(A, "1", "Morning", &[ADLER])).await;
    let disguised = world
        .add(work(A, "2", "Harbour", &[ADLERS_PSEUDONYM]))
        .await;
    for (text, number, expected) in [("adl", ADLER, own), ("eagle", ADLERS_PSEUDONYM, disguised)] {
        assert_eq!(typed(&world, text).await, [expected]);
        let credited = Some(NameNumber::from_digits(number));
        assert_eq!(
            page_of(
                &world,
                TypedQuery {
                    credited,
                    ..TypedQuery::default()
                },
                ALL
            )
            .await
            .works,
            [expected]
        );
    }
}

#[tokio::test]
async fn a_renamed_creator_is_found_by_the_new_name_only() {
    let world = World::new().await;
    let iswc = world.add(work(A, "1", "Morning", &[ADLER])).await;
    world.register(&[party(ADLER, "Zimmer", &[A])]).await;
    assert_eq!(typed(&world, "zimmer").await, [iswc]);
    assert_eq!(typed(&world, "adler").await, []);
    world.assert_sound().await;
}

#[tokio::test]
async fn pages_are_counted_and_repeat_nothing() {
    let world = World::new().await;
    for (code, title) in [
        "Tide",
        "Tides Turn",
        "Tidewater",
        "Tideway Tidemark",
        "High Tide Song",
    ]
    .iter()
    .enumerate()
    {
        world.add(work(A, &code.to_string(), title, &[ADLER])).await;
    }
    let mut paged = Vec::new();
    for start in [0, 2, 4] {
        let found = page_of(
            &world,
            TypedQuery::of_box("tide"),
            Page { start, length: 2 },
        )
        .await;
        assert_eq!((found.counted, found.has_more), (5, start < 4));
        paged.extend(found.works);
    }
    assert_eq!(paged, typed(&world, "tide").await);
}
