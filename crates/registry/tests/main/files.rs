//! A file's transactions, whatever its format: strict queries, checking, and sending a file again.

use domain::api::requests::{Digits, TaskDecision};
use domain::api::transactions::{Request, Search};
use domain::codes::TaskStatus;
use domain::ids::Iswc;
use domain::rejection::ErrorCode;
use registry::accounts::keys::{Holder, Plan};
use registry::files::{Ending, Entry, FileState, Mailbox, NewFile, Purpose, Selection};
use registry::{Actor, Rights};

use crate::world::*;

/// Runs each request as a portion of its own, and returns each one's error code.
async fn run_as(
    world: &World,
    sender: &Actor,
    mailbox: &Mailbox,
    purpose: Purpose,
    requests: &[Request],
) -> Vec<u16> {
    let content = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&content, format!("{requests:?}")).unwrap();
    let file = NewFile {
        mailbox,
        folder: None,
        name: "file",
        purpose,
        content: content.path(),
        awaits_rename: false,
    };
    let id = world.receive_file(sender, file).await.unwrap();
    let worker = world.file_worker(&operator()).unwrap();
    let mut claimed = worker.claim_file(None).await.unwrap().unwrap();
    for (line, request) in (0..).zip(requests) {
        let entry = Entry {
            line,
            workcode: String::new(),
            title: String::new(),
            request: Ok(request.clone()),
            draft: None,
        };
        worker
            .run_transactions(&mut claimed, &[entry])
            .await
            .unwrap();
    }
    worker
        .finish_file(
            &claimed,
            Ending {
                state: FileState::Done,
                message: None,
                acknowledgement: None,
            },
        )
        .await
        .unwrap();
    let mut codes = vec![ACCEPTED; requests.len()];
    let listed = world
        .file_transactions(sender, id, Selection::default(), ALL)
        .await;
    for transaction in listed.unwrap() {
        if let Some(rejection) = transaction.rejection {
            codes[transaction.position as usize] = rejection.code.number();
        }
    }
    codes
}

async fn run(world: &World, purpose: Purpose, requests: &[Request]) -> Vec<u16> {
    run_as(
        world,
        &key(A),
        &Mailbox::Agency(agency(A)),
        purpose,
        requests,
    )
    .await
}

fn identify(named_agency: &str, search: Search, if_none_found: ErrorCode) -> Request {
    let named_agency = Some(named_agency.into());
    Request::Identify {
        agency: A.to_string(),
        named_agency,
        searches: vec![search],
        if_none_found,
    }
}

fn merge(sourcedb: i16, workcode: &str, parent: Iswc, child: Iswc) -> Request {
    let merge = merging(A, parent, &[child]);
    Request::Merge {
        sourcedb: Digits::of(sourcedb),
        workcode: Some(workcode.into()),
        merge,
    }
}

fn approve(sourcedb: i16, task_id: i64) -> Request {
    let decision = TaskDecision {
        task_id,
        workflow_type: None,
        status: TaskStatus::Approved,
        workflow_message: None,
    };
    Request::Decide {
        agency: A.to_string(),
        sourcedb: Some(Digits::of(sourcedb)),
        decision,
    }
}

#[tokio::test]
async fn a_query_for_one_iswc_is_strict() {
    let world = World::new().await;
    let iswc = world.add(work(A, "1", "Night Train", &[ADLER])).await;
    let by_title = |title| identify("10", query(title, &["1"]), ErrorCode::NoMatch);
    let by_iswc = |agency, iswc: Iswc| {
        identify(
            agency,
            Search::Iswc(iswc.to_string()),
            ErrorCode::PreferredIswcUnknown,
        )
    };
    let queries = [
        by_title("NIGHT TRAIN"),
        by_title("LIGHT RAIN"),
        by_title("TRAIN"),
        by_iswc("10", foreign()),
        by_iswc("999", iswc),
    ];
    assert_eq!(
        run(&world, Purpose::Process, &queries).await,
        [ACCEPTED, 163, 163, 117, 103]
    );
    world
        .add(work(A, "2", "Night Train", &[ADLER]).apart_from(iswc))
        .await;
    assert_eq!(run(&world, Purpose::Process, &queries[..1]).await, [164]);
}

#[tokio::test]
async fn a_merge_or_decision_must_agree_with_its_work_code_and_source() {
    let world = World::new().await;
    let (parent, child) = (
        world.held_by(&[A, B], "1", "Morning").await,
        world.held_by(&[A], "2", "Harbour").await,
    );
    world.add(work(B, "1", "Noon", &[SHARED])).await;
    let task = world.inbox(A).await[0].workflow_task_id;
    let requests = [
        merge(999, "1", parent, child),
        merge(B, "1", parent, child),
        merge(A, "2", parent, child),
        merge(A, "1", parent, child),
        approve(999, task),
        approve(B, task),
        approve(A, task),
    ];
    assert_eq!(
        run(&world, Purpose::Process, &requests).await,
        [138, 115, 159, ACCEPTED, 138, 115, ACCEPTED]
    );
}

#[tokio::test]
async fn a_check_sees_its_own_changes_and_leaves_none() {
    let world = World::new().await;
    let (one, other) = (
        world.held_by(&[A, B], "1", "Morning").await,
        world.held_by(&[A], "2", "Harbour").await,
    );
    world.add(work(B, "1", "Noon", &[SHARED])).await;
    let task = world.inbox(A).await[0].workflow_task_id;
    let requests = [
        Request::Add(
            work(A, "3", "Lantern", &[BAKER]).credit(PRESS, domain::codes::Role::Publisher),
        ),
        // Not eligible, so it needs the work before it.
        Request::Add(work(A, "4", "Lantern", &[BAKER])),
        Request::Update(work(A, "3", "Concrete Disco", &[ADLER])),
        identify("10", query("Lantern", &["2"]), ErrorCode::NoMatch),
        merge(A, "1", one, other),
        merge(A, "2", other, one),
        Request::Delete(deleting(A, other, "2")),
        Request::Delete(deleting(A, other, "2")),
        approve(A, task),
        approve(A, task),
    ];
    world.set("PreferredISWCRequiredforUpdate", "false").await;
    let before = world.get(other).await;
    let checked = run(&world, Purpose::Check, &requests).await;
    assert_eq!(
        checked
            .iter()
            .map(|code| *code == ACCEPTED)
            .collect::<Vec<_>>(),
        [1, 1, 0, 1, 1, 0, 1, 0, 1, 0].map(|is| is == 1)
    );
    assert_eq!(
        (world.get(other).await, world.home(A, "3").await),
        (before, None)
    );
    let left =
        "SELECT (SELECT count(*) FROM rehearsed_works) + count(rehearsed_by) FROM match_keys";
    assert_eq!(
        sqlx::query_scalar::<_, i64>(left)
            .fetch_one(world.pool())
            .await
            .unwrap(),
        0
    );
    assert_eq!(run(&world, Purpose::Process, &requests).await, checked);
}

#[tokio::test]
async fn a_file_that_is_sent_again_takes_nothing_back() {
    const NEWCOMER: i64 = 500;
    let world = World::new().await;
    let add = |workcode, title, creators: &[i64]| Request::Add(work(A, workcode, title, creators));
    let requests = [
        add("corrected", "Wrong", &[ADLER, NEWCOMER]),
        add("overtaken", "Early", &[ADLER, NEWCOMER]),
        add("overtaken", "Late", &[ADLER]),
        add("twice", "First", &[ADLER, NEWCOMER]),
        add("twice", "Second", &[ADLER, NEWCOMER]),
        add("extended", "Duet", &[ADLER]),
        add("extended", "Duet", &[ADLER, NEWCOMER]),
    ];
    assert_eq!(
        run(&world, Purpose::Process, &requests).await,
        [137, 137, ACCEPTED, 137, 137, ACCEPTED, 137]
    );
    let corrected = world
        .add(work(A, "corrected", "Right", &[ADLER, BAKER]))
        .await;
    world.register(&[party(NEWCOMER, "Newcomer", &[A])]).await;
    for _ in 0..2 {
        let codes = run(&world, Purpose::Process, &requests).await;
        assert_eq!(
            codes,
            [155, 155, ACCEPTED, ACCEPTED, ACCEPTED, ACCEPTED, ACCEPTED]
        );
    }
    assert_eq!(world.get(corrected).await.unwrap().original_title, "Right");
}

#[tokio::test]
async fn a_third_partys_files_count_against_its_quota() {
    let world = World::new().await;
    let iswc = world.held_by(&[A], "1", "Morning").await;
    world
        .save_plan(
            &operator(),
            &Plan {
                name: "small".into(),
                per_minute: 1,
                per_month: Some(2),
            },
        )
        .await
        .unwrap();
    world
        .create_key(
            &operator(),
            &Holder::ThirdParty("PADPIDA1".into()),
            Some("small"),
            "",
        )
        .await
        .unwrap();
    let sender = Actor {
        rights: Rights::ThirdParty("PADPIDA1".into()),
        ..key(A)
    };
    let queries = vec![Request::ThirdPartySearch(Search::Iswc(iswc.to_string())); 3];
    let codes = run_as(
        &world,
        &sender,
        &Mailbox::ThirdParty("PADPIDA1".into()),
        Purpose::Process,
        &queries,
    )
    .await;
    assert_eq!(codes, [ACCEPTED, ACCEPTED, 100]);
    assert_eq!(world.keys(&operator()).await.unwrap()[0].used_this_month, 2);
}

#[tokio::test]
async fn a_file_runs_under_what_another_process_has_just_set_up() {
    let world = World::new().await;
    world.rules().await.unwrap();
    world
        .sql("INSERT INTO instruments (code, name) VALUES ('ZZZ', 'Zither')")
        .await;
    run(&world, Purpose::Process, &[]).await;
    assert!(
        world
            .rules()
            .await
            .unwrap()
            .lists
            .instruments
            .contains_key("ZZZ")
    );
}
