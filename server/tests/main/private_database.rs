//! The PostgreSQL that the program runs for itself.

use std::fs;

use crate::support::*;

#[test]
fn commands_that_start_at_once_share_one_database_and_the_last_stops_it() {
    let site = Installation::private();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| site.iswc("check").success());
        }
    });
    assert!(!site.pid_file().exists());
    let (first, second) = (site.serve(""), site.serve(""));
    drop(first);
    site.iswc("check").success();
    assert!(site.pid_file().exists());
    drop(second);
    assert!(!site.pid_file().exists());
}

#[test]
fn a_long_odd_path_and_a_stale_pid_file_are_no_obstacle() {
    let mut site = Installation::private();
    site.data = site.path(&"Zoë's works, ".repeat(12));
    site.iswc("config set WorkflowAutoApproveDays 12").success();
    // As after a reboot: the process id is now another program's.
    fs::write(site.pid_file(), format!("{}\n", std::process::id())).unwrap();
    assert_eq!(
        site.iswc("config get WorkflowAutoApproveDays").success(),
        "12"
    );
    assert!(!site.pid_file().exists());
}

#[test]
fn a_database_that_dies_as_a_command_starts_is_started_again() {
    let site = Installation::private();
    site.iswc("config list").success();
    let dying =
        std::os::unix::net::UnixListener::bind(site.data.join("postgres/.s.PGSQL.5432")).unwrap();
    std::thread::spawn(move || drop(dying.accept()));
    site.iswc("check").success();
}

#[tokio::test]
async fn a_killed_database_is_restarted_and_requests_get_503_meanwhile() {
    let site = Installation::private().stock();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let imro = server.client(&key);
    let iswc = imro.add(&study(1)).await;

    // Holding the lock under which it is started keeps it away for as long as the test needs.
    let turn = fs::File::open(site.data.join("control.lock")).unwrap();
    turn.lock().unwrap();
    signal(
        "KILL",
        fs::read_to_string(site.pid_file())
            .unwrap()
            .lines()
            .next()
            .unwrap(),
    );
    eventually("it is not ready", async || {
        imro.get("/readyz").await.status == 503
    })
    .await;
    imro.post("/submission", study(2))
        .await
        .expect(503)
        .header("retry-after");
    imro.get("/healthz").await.expect(200);
    drop(turn);

    eventually("it is ready", async || {
        imro.get("/readyz").await.status == 200
    })
    .await;
    assert_eq!(imro.find("128", "STUDY-1").await.json(200)["iswc"], iswc);
    assert_ne!(imro.add(&study(2)).await, iswc);
}
