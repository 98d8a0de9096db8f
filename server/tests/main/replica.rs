//! Two servers on one database, with a streaming replica.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;

use serde_json::json;

use crate::support::*;

struct Replica {
    folder: PathBuf,
}

impl Replica {
    fn of(primary: &Installation) -> Self {
        let (replica, owner) = (
            Self {
                folder: primary.path("replica"),
            },
            fs::metadata(primary.pid_file()).unwrap(),
        );
        fs::create_dir(&replica.folder).unwrap();
        fs::set_permissions(&replica.folder, fs::Permissions::from_mode(0o700)).unwrap();
        chown(&replica.folder, Some(owner.uid()), Some(owner.gid())).unwrap();
        replica
            .run(
                "pg_basebackup",
                &[
                    "-R",
                    "--checkpoint=fast",
                    "--no-sync",
                    "-d",
                    &primary.database_url(),
                ],
            )
            .success();
        let options = format!(
            "-p 5432 -k {} -c listen_addresses=",
            replica.folder.display()
        );
        replica
            .run("pg_ctl", &["start", "--wait", "-l", "log", "-o", &options])
            .success();
        replica
    }

    fn run(&self, program: &str, arguments: &[&str]) -> Finished {
        let (mut command, owner) = (
            postgres_program(program),
            fs::metadata(&self.folder).unwrap(),
        );
        finish(
            command
                .uid(owner.uid())
                .gid(owner.gid())
                .current_dir(&self.folder)
                .args(["-D", "data"])
                .args(arguments),
        )
    }

    fn url(&self) -> String {
        format!(
            "postgres://iswc@localhost:5432/postgres?host={}",
            self.folder.display()
        )
    }
}

impl Drop for Replica {
    fn drop(&mut self) {
        self.run("pg_ctl", &["stop", "--mode=immediate"]);
    }
}

#[tokio::test]
async fn two_servers_act_as_one_and_third_parties_read_the_replica() {
    let site = Installation::private().stock();
    let keys = [
        site.key("--agency 128 052"),
        site.key(&format!("--third-party {THIRD_PARTY} --plan agency")),
    ];
    let first = site.serve("");
    let replica = Replica::of(&site);
    let second = site.serve(&format!("--replica-url {}", replica.url()));
    let (one, other, streamer) = (
        first.client(&keys[0]),
        second.client(&keys[0]),
        second.client(&keys[1]),
    );
    for number in 0..20 {
        let [ours, theirs] = ["128", "052"].map(|agency| {
            work(
                agency,
                &number.to_string(),
                &format!("Race {number}"),
                &[IMRO_WRITER, PRS_WRITER],
            )
        });
        let (ours, theirs) = tokio::join!(one.add(&ours), other.add(&theirs));
        assert_eq!(ours, theirs);
    }
    let jobs = registry::upkeep::jobs::Job::ALL.len().to_string();
    wait_until("every job has run", || {
        site.sql("SELECT count(DISTINCT job) FROM job_runs WHERE succeeded") == jobs
    });

    sql(&replica.url(), "SELECT pg_wal_replay_pause()");
    wait_until("the replica pauses", || {
        sql(&replica.url(), "SELECT pg_get_wal_replay_pause_state()") == "paused"
    });
    let query = json!({ "iswc": other.add(&study(1)).await });
    other.find("128", "STUDY-1").await.expect(200);
    streamer
        .post("/thirdParty/searchByIswc/batch", &query)
        .await
        .expect(404);
    sql(&replica.url(), "SELECT pg_wal_replay_resume()");
    eventually("it catches up", async || {
        streamer
            .post("/thirdParty/searchByIswc/batch", &query)
            .await
            .status
            == 200
    })
    .await;
    assert_eq!(site.sql("SELECT count(*) FROM job_runs"), jobs);
    site.iswc("check").success();
}

#[tokio::test]
async fn searches_fall_back_to_the_primary_when_the_replica_is_lost() {
    let site = Installation::private().stock();
    let keys = [
        site.key("--agency 128"),
        site.key(&format!("--third-party {THIRD_PARTY} --plan agency")),
    ];
    let first = site.serve("");
    let query = json!({ "iswc": first.client(&keys[0]).add(&study(1)).await });
    let replica = Replica::of(&site);
    let second = site.serve(&format!("--replica-url {}", replica.url()));
    second
        .client(&keys[1])
        .post("/thirdParty/searchByIswc/batch", &query)
        .await
        .expect(200);
    drop(replica);
    second
        .client(&keys[1])
        .post("/thirdParty/searchByIswc/batch", &query)
        .await
        .expect(200);
}

#[tokio::test]
async fn a_promoted_replica_reuses_neither_iswcs_nor_feed_positions() {
    let site = Installation::private().stock();
    let (key, server) = (site.key("--agency 128 052"), site.serve(""));
    let replica = Replica::of(&site);
    replica.run("pg_ctl", &["promote", "--wait"]).success();
    let share = async |server: &Server<'_>, title: &str| {
        let song = |agency| work(agency, title, title, &[IMRO_WRITER, PRS_WRITER]);
        server.client(&key).add(&song("128")).await;
        server.client(&key).add(&song("052")).await
    };
    let lost = share(&server, "Lost").await;
    let seen = &server
        .client(&key)
        .get("/notifications?agency=128")
        .await
        .json(200)["nextCursor"];
    assert_eq!(seen, 1);

    let promoted = Installation::at(replica.url());
    promoted
        .iswc(&format!("promoted --last-issued {lost}"))
        .success();
    let server = promoted.serve("");
    assert!(share(&server, "Found").await > lost);
    let news = server
        .client(&key)
        .get(&format!("/notifications?agency=128&cursor={seen}"))
        .await;
    news.expect(200).says("Found");
}
