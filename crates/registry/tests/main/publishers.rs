//! Publishers' allocation and resolution.

use domain::api::requests::{Digits, PublisherRequest, SubmissionRequest};
use domain::api::transactions::Service;
use domain::api::transactions::Service::{Allocation, Resolution};
use domain::ids::{Iswc, NameNumber};
use registry::{Actor, Result, Rights};

use crate::world::*;

pub async fn set_up(world: &World) {
    world
        .add_publisher(&operator(), "PR", NameNumber::from_digits(PRESS))
        .await
        .unwrap();
}

pub async fn ask(world: &World, service: Service, work: SubmissionRequest) -> Result<Iswc> {
    let actor = Actor {
        rights: Rights::Publisher(NameNumber::from_digits(PRESS)),
        ..key(A)
    };
    let request = PublisherRequest {
        publisher: Digits::of(PRESS),
        work,
        ..Default::default()
    };
    world
        .serve_publisher(&actor, service, &[request], |_, work| work.iswc)
        .await?
        .remove(0)
}

#[tokio::test]
async fn a_publisher_allocates_through_its_agency_and_resolves_through_cisac() {
    let world = World::new().await;
    let through = |by, title| work(by, "P1", title, &[SHARED]);
    assert_eq!(
        code(ask(&world, Allocation, through(A, "Morning")).await),
        165
    );
    set_up(&world).await;
    assert_eq!(
        code(ask(&world, Allocation, through(B, "Morning")).await),
        161
    );
    assert_eq!(
        code(ask(&world, Resolution, through(A, "Morning")).await),
        166
    );
    let iswc = ask(&world, Allocation, through(A, "Morning"))
        .await
        .unwrap();
    assert_eq!(
        ask(&world, Allocation, through(A, "Noon")).await.unwrap(),
        iswc
    );
    assert_eq!(
        code(ask(&world, Resolution, through(CISAC, "Harbour")).await),
        163
    );
    assert_eq!(
        ask(&world, Resolution, work(CISAC, "P2", "Noon", &[SHARED]))
            .await
            .unwrap(),
        iswc
    );
    let stored = world.get(iswc).await.unwrap();
    assert_eq!(
        (stored.works.len(), stored.publisher_work_codes.len()),
        (1, 2)
    );
}

#[tokio::test]
async fn each_resolution_adds_its_isrcs() {
    let world = World::new().await;
    set_up(&world).await;
    let iswc = world.held_by(&[A], "1", "Morning").await;
    let actor = Actor {
        rights: Rights::Publisher(NameNumber::from_digits(PRESS)),
        ..key(A)
    };
    let recording = |isrc: &str| PublisherRequest {
        publisher: Digits::of(PRESS),
        work: work(CISAC, "P1", "Morning", &[SHARED]),
        isrcs: vec![isrc.into()],
        ..Default::default()
    };
    let isrcs = ["IEAAA2600001", "IEAAA2600002", "IEAAA2600003"];
    for batch in [&isrcs[..2], &isrcs[1..]] {
        let requests = Vec::from_iter(batch.iter().copied().map(recording));
        world
            .serve_publisher(&actor, Resolution, &requests, |_, _| ())
            .await
            .unwrap();
    }
    assert_eq!(
        world.get(iswc).await.unwrap().publisher_work_codes[0].isrcs,
        isrcs
    );
}
