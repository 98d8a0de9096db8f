//! Random operations from three agencies and two labels.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use domain::api::views::IswcStatus;
use domain::codes::{ChangeKind, TaskStatus};
use domain::ids::Iswc;
use domain::work::record::CreatorSet;
use futures::{StreamExt, stream};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use registry::Page;
use registry::search::{Answer, Search};

use crate::world::*;

/// With 60, a rejected demerge takes away the only submission that supports a work's core.
const RARE_SEEDS: [u64; 1] = [60];
const SEEDS_AT_A_TIME: usize = 4;
/// Few enough for the agency to send each of them again.
const RANGE: RangeInclusive<i64> = 910_000_000..=910_000_005;

/// A number from the environment, with which a run can be made longer.
fn setting(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |number| number.parse().expect(name))
}

#[derive(Default)]
struct Played {
    operations: u64,
    undone: BTreeSet<ChangeKind>,
}

/// Each live work's title, creators and parent.
async fn shapes(world: &World) -> BTreeMap<Iswc, (String, CreatorSet, Option<Iswc>)> {
    let live: Vec<i64> = sqlx::query_scalar("SELECT iswc FROM works WHERE NOT retired")
        .fetch_all(world.pool())
        .await
        .unwrap();
    let searches = Vec::from_iter(
        live.into_iter()
            .map(|digits| Search::Iswc(Iswc::from_digits(digits).to_string())),
    );
    let shape = |answer: Answer| {
        let work = answer.unwrap().remove(0);
        let creators = work
            .interested_parties
            .iter()
            .map(|party| (party.base_number, party.role))
            .collect();
        (work.iswc, (work.original_title, creators, work.parent_iswc))
    };
    world
        .search(&operator(), &searches, Page::first(1))
        .await
        .unwrap()
        .into_iter()
        .map(shape)
        .collect()
}

async fn play(seed: u64) -> Played {
    let (world, random) = (World::new().await, &mut StdRng::seed_from_u64(seed));
    world
        .give_range(A, *RANGE.start(), *RANGE.end())
        .await
        .unwrap();
    let check_every = setting("MODEL_CHECK_EVERY", 1);
    let mut played = Played::default();
    for step in 1..=setting("MODEL_STEPS", 140) {
        // This reads the whole database, and takes longer than the step itself.
        let check_invariants = async |context: &str| {
            if step.is_multiple_of(check_every) {
                assert_eq!(world.faults().await, [""; 0], "{context}");
            }
        };
        let before = shapes(&world).await;
        let by = *[A, B, C].choose(random).unwrap();
        let workcode = *["1", "2", "3", "4"].choose(random).unwrap();
        let title = *["Morning", "Harbour", "Lantern"].choose(random).unwrap();
        let casts: [&[i64]; 5] = [
            &[SHARED],
            &[SHARED],
            &[SHARED],
            &[SHARED, ADLER],
            &[ADLER, BAKER],
        ];
        let request = work(by, workcode, title, casts.choose(random).unwrap());
        let any = *Vec::from_iter(before.keys().copied())
            .choose(random)
            .unwrap_or(&foreign());
        let home = world.home(by, workcode).await.unwrap_or(any);
        let parent = before.get(&home).and_then(|shape| shape.2).unwrap_or(home);
        let outcome = match random.random_range(0..14) {
            0..=4 => world.send(&request).await.map(|reply| reply.explanation),
            5 => world
                .send(&request.on(any))
                .await
                .map(|reply| reply.explanation),
            6 | 7 => world.link(by, any, home).await,
            8 => world.part(by, parent, workcode).await,
            9 => world.remove(by, home, workcode).await,
            10 => {
                let providing = request.providing(random.random_range(RANGE));
                world.send(&providing).await.map(|reply| reply.explanation)
            }
            11 => {
                let sent = recording(
                    workcode,
                    title,
                    casts.choose(random).unwrap(),
                    "IEAAA2600001",
                );
                let linked = world
                    .record(["ONE", "TWO"].choose(random).unwrap(), sent)
                    .await;
                let mut after = shapes(&world).await;
                // A label may add a provisional work, and changes no other.
                if let Ok(linked) = &linked
                    && !before.contains_key(&linked.iswc)
                {
                    assert_eq!(linked.status, IswcStatus::Provisional);
                    after.remove(&linked.iswc);
                }
                played.operations += 1;
                let context = format!("seed {seed}, step {step}: {linked:?}");
                assert_eq!(after, before, "{context}");
                check_invariants(&context).await;
                continue;
            }
            _ => {
                if let Some(task) = world.inbox(by).await.choose(random) {
                    let verdicts = [
                        TaskStatus::Rejected,
                        TaskStatus::Rejected,
                        TaskStatus::Approved,
                        TaskStatus::Cancelled,
                    ];
                    world
                        .answer(by, task, *verdicts.choose(random).unwrap())
                        .await
                        .unwrap();
                    played.operations += 1;
                }
                check_invariants(&format!("seed {seed}, step {step}")).await;
                continue;
            }
        };
        played.operations += 1;
        let context = format!("seed {seed}, step {step}: {outcome:?}");
        check_invariants(&context).await;
        let Ok(done) = outcome else {
            assert_ne!(code(outcome), ACCEPTED);
            assert_eq!(shapes(&world).await, before, "{context}");
            continue;
        };
        let Some(asked) = done.tasks_for.first().filter(|_| random.random_bool(0.5)) else {
            continue;
        };
        let task = world.inbox(asked.number()).await.pop().unwrap();
        // An update that also merges is two changes, each with its own workflow.
        if done.matched.is_some() {
            continue;
        }
        world
            .answer(asked.number(), &task, TaskStatus::Rejected)
            .await
            .unwrap();
        let mut after = shapes(&world).await;
        if task.change.kind == ChangeKind::Split {
            assert_eq!(
                after.remove(&done.iswc.unwrap()).unwrap().2,
                Some(parent),
                "{context}"
            );
        }
        assert_eq!(after, before, "{context}");
        check_invariants(&context).await;
        played.operations += 1;
        played.undone.insert(task.change.kind);
    }
    played
}

#[tokio::test]
async fn random_changes_keep_the_invariants_and_rejection_takes_them_back() {
    let first = setting("MODEL_FIRST_SEED", 1);
    let seeds = first..first + setting("MODEL_SEEDS", 4);
    // A run that takes up where another ended has played these already.
    let rare = RARE_SEEDS.into_iter().filter(|_| first == 1);
    let plays = stream::iter(rare.chain(seeds)).map(play);
    let plays: Vec<Played> = plays.buffer_unordered(SEEDS_AT_A_TIME).collect().await;
    let operations: u64 = plays.iter().map(|played| played.operations).sum();
    println!("{operations} operations");
    let undone = BTreeSet::from_iter(plays.into_iter().flat_map(|played| played.undone));
    assert!(undone.len() > 2, "only {undone:?} were undone");
}
