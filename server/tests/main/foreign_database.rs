//! A database whose settings and version someone else chose.

use std::os::unix::fs::PermissionsExt;

use crate::support::*;

#[tokio::test]
async fn the_databases_own_defaults_change_nothing() {
    let site = Installation::stocked();
    let database = site.sql("SELECT current_database()");
    for setting in [
        "default_transaction_isolation = 'repeatable read'",
        "synchronous_commit = off",
        "lock_timeout = 1",
    ] {
        site.sql(&format!("ALTER DATABASE {database} SET {setting}"));
    }
    site.sql("SET lock_timeout = 0; ALTER TABLE works ADD durable text DEFAULT current_setting('synchronous_commit')");
    let (key, server) = (site.key("--agency 128 052"), site.serve(""));
    let both = server.client(&key);
    for number in 0..20 {
        let [ours, theirs] = ["128", "052"].map(|agency| {
            work(
                agency,
                &number.to_string(),
                &format!("Race {number}"),
                &[IMRO_WRITER, PRS_WRITER],
            )
        });
        let (ours, theirs) = tokio::join!(both.add(&ours), both.add(&theirs));
        assert_eq!(ours, theirs);
    }
    assert_eq!(site.sql("SELECT DISTINCT durable FROM works"), "on");
}

#[test]
fn a_backup_is_not_made_by_a_newer_pg_dump_that_comes_first_on_the_path() {
    let (source, target) = (Installation::stocked(), Installation::empty());
    source.write("pg_dump", "#!/bin/sh\necho 'pg_dump (PostgreSQL) 99.1'\n");
    std::fs::set_permissions(
        source.path("pg_dump"),
        std::fs::Permissions::from_mode(0o755),
    )
    .unwrap();
    let path = format!(
        "{}:{}",
        source.path("").display(),
        std::env::var("PATH").unwrap()
    );
    finish(
        source
            .command(PROGRAM)
            .env("PATH", path)
            .arg("backup")
            .arg(target.path("today.dump")),
    )
    .success();
    target.iswc("restore today.dump --skip 0").success();
}
