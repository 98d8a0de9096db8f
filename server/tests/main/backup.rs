//! Backing up and restoring.

use std::collections::HashSet;

use crate::support::*;

/// Backs up while works are being added, restores into `target`, and compares.
async fn restore_under_load(source: Installation, target: Installation, gap: fn(&str) -> String) {
    let (key, server) = (source.key("--agency 128"), source.serve(""));
    let (imro, mut issued) = (server.client(&key), Vec::new());
    for number in 0..10 {
        issued.push(imro.add(&study(number)).await);
    }
    let mut backup = source
        .command(PROGRAM)
        .arg("backup")
        .arg(target.path("today.dump"))
        .spawn()
        .unwrap();
    while backup.try_wait().unwrap().is_none() {
        issued.push(imro.add(&study(issued.len())).await);
    }
    assert!(backup.wait().unwrap().success());
    issued.push(imro.add(&study(issued.len())).await);

    let restore = format!("restore today.dump {}", gap(issued.iter().max().unwrap()));
    target.iswc(&restore).success();
    target.iswc(&restore).refused("already holds");
    target.iswc("check").success();
    let (all, restored) = (
        source.iswc("export works").success(),
        target.iswc("export works").success(),
    );
    assert!((10..issued.len()).contains(&restored.lines().count()));
    assert!(
        restored
            .lines()
            .collect::<HashSet<_>>()
            .is_subset(&all.lines().collect())
    );
    let fresh = target
        .serve("")
        .client(&key)
        .add(&work("128", "NEW", "Afterwards", &[IMRO_WRITER]))
        .await;
    assert!(!issued.contains(&fresh), "{fresh} was issued twice");
}

#[tokio::test]
async fn a_private_database_is_restored_into_an_external_one_and_reissues_nothing() {
    restore_under_load(
        Installation::private().stock(),
        Installation::empty(),
        |last| format!("--last-issued {last}"),
    )
    .await;
}

#[tokio::test]
async fn an_external_database_is_restored_into_a_private_one_and_reissues_nothing() {
    restore_under_load(Installation::stocked(), Installation::private(), |_| {
        "--skip 100000".into()
    })
    .await;
}

#[tokio::test]
async fn a_backup_from_before_the_first_allocation_also_skips_numbers() {
    let (source, target) = (Installation::stocked(), Installation::empty());
    let key = source.key("--agency 128");
    source
        .run(&["backup", target.path("early.dump").to_str().unwrap()])
        .success();
    target.iswc("restore early.dump --skip 50").success();
    assert!(
        target
            .serve("")
            .client(&key)
            .add(&study(1))
            .await
            .starts_with("T500000050")
    );
}

#[test]
fn a_damaged_backup_restores_nothing_and_an_empty_database_is_not_backed_up() {
    let (source, target) = (Installation::stocked(), Installation::empty());
    target.iswc("backup nothing.dump").refused("no registry");
    source.iswc("backup whole.dump").success();
    let whole = std::fs::read(source.path("whole.dump")).unwrap();
    target.write("cut.dump", &whole[..whole.len() - 500]);
    target
        .iswc("restore cut.dump --skip 0")
        .refused("pg_restore");
    target.write("whole.dump", whole);
    target.iswc("restore whole.dump --skip 0").success();
}

#[test]
fn a_restore_that_was_cut_short_is_not_served_from() {
    let (source, target) = (Installation::stocked(), Installation::empty());
    source
        .run(&["backup", target.path("whole.dump").to_str().unwrap()])
        .success();
    // Lets the data in, and stops the step that moves allocation on.
    target.sql(
        "CREATE FUNCTION spoil() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN
             IF to_regclass('public.audit_log') IS NOT NULL AND to_regclass('public.spoilt') IS NULL THEN
                 CREATE TABLE public.spoilt ();
                 ALTER TABLE public.audit_log ADD CHECK (event NOT LIKE '%moved allocation%');
             END IF;
         END $$;
         CREATE EVENT TRIGGER spoil ON ddl_command_end EXECUTE FUNCTION spoil()",
    );
    target
        .iswc("restore whole.dump --skip 50")
        .refused("audit_log");
    target.iswc("serve --listen 127.0.0.1:0").refused("restore");
}
