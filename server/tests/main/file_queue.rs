//! Files in the queue: their order, repeats, crashes and notifications.

use std::collections::HashSet;

use crate::sftp::{Account, LISTEN, acknowledgements};
use crate::support::*;

const BIG: usize = 600;

/// Makes any file stall at its 300th transaction, until [`release`].
fn stall_big_files(site: &Installation) {
    site.sql(
        "CREATE TABLE gate AS SELECT 1;
         CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS
             'BEGIN WHILE EXISTS (SELECT FROM gate) LOOP PERFORM pg_sleep(0.05); END LOOP; RETURN NEW; END';
         CREATE TRIGGER stall BEFORE INSERT ON file_outcomes FOR EACH ROW WHEN (NEW.position = 300) EXECUTE FUNCTION stall()",
    );
    site.write("big.json", agency_file("128", 128, (0..BIG).map(study)));
}

fn wait_for_stall(site: &Installation) {
    let sleeping = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'";
    wait_until("the big file stalls", || site.sql(sleeping) != "0");
}

fn release(site: &Installation) {
    site.sql("DELETE FROM gate");
}

#[tokio::test]
async fn a_senders_files_run_in_order_and_hold_up_no_one_else() {
    let site = Installation::stocked();
    let (imro, prs) = (
        Account::create(&site, "imro", "--agency 128"),
        Account::create(&site, "prs", "--agency 052"),
    );
    let (key, server) = (site.key("--agency 128"), site.serve(LISTEN));
    stall_big_files(&site);
    let last = format!("STUDY-{}", BIG - 1);
    site.write(
        "later.json",
        agency_file("128", 128, [work("128", &last, "Finale", &[IMRO_WRITER])]),
    );
    site.write(
        "other.json",
        agency_file("052", 52, [work("052", "A", "Air", &[PRS_WRITER])]),
    );
    imro.run(&server, "put big.json in/\nput later.json in/")
        .success();
    wait_for_stall(&site);
    assert!(
        prs.exchange(&server, "other.json")
            .contains("FullyAccepted")
    );
    assert!(imro.list(&server, "out").is_empty());
    release(&site);
    wait_until("both are acknowledged", || {
        imro.list(&server, "out").len() == 2
    });
    assert_eq!(
        server.client(&key).find("128", &last).await.json(200)["originalTitle"],
        "Finale"
    );
}

#[test]
fn a_file_is_finished_once_after_its_server_is_killed_halfway() {
    let site = Installation::stocked();
    let (imro, server) = (
        Account::create(&site, "imro", "--agency 128"),
        site.serve(LISTEN),
    );
    stall_big_files(&site);
    imro.run(&server, "put big.json in/").success();
    wait_for_stall(&site);
    server.kill();
    release(&site);
    assert!(
        (1..BIG).contains(
            &site
                .sql("SELECT count(*) FROM submissions")
                .parse()
                .unwrap()
        )
    );

    let replies = acknowledgements(&imro.collect(&site.serve(LISTEN), "out"));
    let iswcs: HashSet<_> = replies
        .iter()
        .map(|reply| reply["preferredIswc"].as_str().unwrap())
        .collect();
    assert_eq!((replies.len(), iswcs.len()), (BIG, BIG));
    assert_eq!(site.sql("SELECT count(*) FROM history"), BIG.to_string());
    site.iswc("check").success();
}

#[test]
fn a_file_of_many_titles_neither_fills_the_lock_table_nor_locks_everyone_out() {
    let site = Installation::stocked();
    site.sql(
        "CREATE TABLE held (keys bigint, locks_everyone_out boolean);
         CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
             INSERT INTO held SELECT count(*) FILTER (WHERE objsubid = 1), bool_or(objsubid = 2 AND mode = 'ExclusiveLock')
             FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid(); RETURN NULL; END $$;
         CREATE TRIGGER note AFTER INSERT ON file_outcomes EXECUTE FUNCTION note()",
    );
    let suite = |number: usize| {
        let mut suite = study(number);
        let cue =
            |cue| serde_json::json!({ "title": format!("Cue {number} part {cue}"), "type": "AT" });
        suite["otherTitles"] = (0..100).map(cue).collect();
        suite
    };
    site.write("suites.json", agency_file("128", 128, (0..25).map(suite)));
    let replies =
        acknowledgements(&site.read(&site.iswc("file process suites.json --out acks").success()));
    let iswcs: HashSet<_> = replies
        .iter()
        .map(|reply| reply["preferredIswc"].as_str().unwrap())
        .collect();
    assert_eq!(iswcs.len(), 25);
    assert_eq!(
        site.sql("SELECT max(keys) BETWEEN 1 AND 64, bool_or(locks_everyone_out) FROM held"),
        "t|f"
    );
}

#[tokio::test]
async fn the_same_bytes_again_revert_nothing_and_retry_what_was_rejected() {
    let site = Installation::stocked();
    let imro = Account::create(&site, "imro", "--agency 128");
    let (key, server) = (site.key("--agency 128"), site.serve(LISTEN));
    let content = agency_file(
        "128",
        128,
        [study(1), work("128", "NEW", "By a Newcomer", &[1001])],
    );
    site.write("monday.json", &content);
    site.write("tuesday.json", &content);
    let first = acknowledgements(&imro.exchange(&server, "monday.json"));
    assert_eq!(first[1]["transactionStatus"], "Rejected");

    let client = server.client(&key);
    client
        .add(&work("128", "STUDY-1", "Corrected", &[IMRO_WRITER]))
        .await;
    site.write(
        "newcomer.csv",
        "name_number,base_number,last_name,agencies\n1001,I-800001001-0,NEWCOMER,128\n",
    );
    site.iswc("import parties newcomer.csv").success();
    let second =
        acknowledgements(&site.read(&site.iswc("file process tuesday.json --out acks").success()));
    assert_eq!(second[0]["preferredIswc"], first[0]["preferredIswc"]);
    assert_eq!(
        client.find("128", "STUDY-1").await.json(200)["originalTitle"],
        "Corrected"
    );
    eventually("the newcomer's work is accepted", async || {
        acknowledgements(&imro.exchange(&server, "tuesday.json"))[1]["transactionStatus"]
            == "FullyAccepted"
    })
    .await;
}

#[tokio::test]
async fn each_notification_is_delivered_in_one_file() {
    let site = Installation::stocked();
    let imro = Account::create(&site, "imro", "--agency 128 --notifications json");
    let (key, server) = (site.key("--agency 128 052"), site.serve(LISTEN));
    wait_until("the scheduled run is over", || {
        site.sql("SELECT count(*) FROM job_runs WHERE job = 'notifications'") == "1"
    });
    let both = server.client(&key);
    let song = |agency, workcode, title| work(agency, workcode, title, &[IMRO_WRITER, PRS_WRITER]);
    both.add(&song("128", "OURS", "Harbour Lights")).await;
    both.add(&song("052", "THEIRS", "Harbour Lights")).await;
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| site.iswc("job run notifications").success());
        }
    });
    let file: serde_json::Value = serde_json::from_str(&imro.collect(&server, "out")).unwrap();
    assert_eq!(file["notifications"].as_array().unwrap().len(), 1);
    assert_eq!(file["notifications"][0]["workcode"], "OURS");

    let by_hand = || {
        site.iswc("job run notifications --agency 128 --format edi --out news")
            .success()
    };
    assert_eq!(by_hand(), "");
    both.add(&song("052", "THEIRS", "Dawn")).await;
    assert_eq!(
        site.read(&by_hand())
            .lines()
            .filter(|line| line.starts_with("CSN"))
            .count(),
        1
    );
    assert_eq!(by_hand(), "");
}
