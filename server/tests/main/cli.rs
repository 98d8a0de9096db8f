//! Exit statuses, settings, keys and users.

use crate::support::*;

#[test]
fn wrong_usage_exits_with_2_and_starts_no_database() {
    let site = Installation::private();
    for arguments in [
        "",
        "dance",
        "key create",
        "import songs a.csv",
        "restore a.dump",
        "job run workflows --as-of soon",
    ] {
        let finished = site.iswc(arguments);
        assert_eq!(
            (finished.status, finished.stdout.as_str()),
            (Some(2), ""),
            "{arguments}"
        );
    }
    assert!(site.iswc("--help").success().contains("Examples:"));
    assert!(site.iswc("completions bash").success().contains("iswc"));
    assert!(!site.data.exists());
}

#[test]
fn a_refusal_exits_with_1_and_gives_its_cause() {
    let site = Installation::stocked();
    site.write("letter.txt", "Dear registry,\n");
    for (arguments, cause) in [
        ("import parties absent.csv", "absent.csv"),
        ("import parties .", "folder"),
        ("key create --agency 999", "999"),
        ("key create --agency 128 --plan gold", "plan"),
        ("key create --publisher NONE", "NONE"),
        ("config get Colour", "Colour"),
        ("config set WorkTitleSimilarity high", "WorkTitleSimilarity"),
        ("sftp delete nobody", "no such"),
    ] {
        assert_eq!(site.iswc(arguments).refused(cause).stdout, "");
    }
    let acknowledgement = site
        .iswc("file process letter.txt --out acks")
        .refused("whole file")
        .stdout;
    assert!(!site.read(acknowledgement.trim()).is_empty());
    site.create_user(
        "a@example.org --role editor --agency 128",
        "a long enough password\n",
    )
    .success();
    site.create_user(
        "A@example.org --role editor --agency 128",
        "a long enough password\n",
    )
    .refused("");
    site.create_user("b@example.org --role admin", "")
        .refused("password");
}

#[test]
fn a_source_inherits_a_setting_until_it_overrides_it() {
    let site = Installation::empty();
    let get = |source: &str| {
        site.iswc(&format!("config get WorkTitleSimilarity {source}"))
            .success()
    };
    site.iswc("config set WorkTitleSimilarity 95").success();
    site.iswc("config set WorkTitleSimilarity 80 --source search")
        .success();
    assert_eq!(
        [get(""), get("--source eligible"), get("--source search")],
        ["95", "95", "80"]
    );
    site.iswc("config unset WorkTitleSimilarity --source search")
        .success();
    assert_eq!(get("--source search"), "95");
}

#[tokio::test]
async fn a_running_server_notices_new_keys_revoked_keys_and_settings() {
    let site = Installation::stocked();
    let server = site.serve("");
    let imro = server.client(&site.key("--agency 128"));
    eventually("the key works", async || {
        imro.find("128", "A").await.status == 404
    })
    .await;
    imro.add(&study(1)).await;
    site.iswc("config set AllocationEnd 500000000").success();
    let mut number = 1;
    eventually("the block is used up", async || {
        number += 1;
        imro.post("/submission", study(number))
            .await
            .text
            .contains("AllocationEnd")
    })
    .await;
    let listed = site.iswc("key list").success();
    site.iswc(&format!(
        "key revoke {}",
        listed.split('\t').next().unwrap()
    ))
    .success();
    eventually("the key is refused", async || {
        imro.find("128", "A").await.status == 401
    })
    .await;
}
