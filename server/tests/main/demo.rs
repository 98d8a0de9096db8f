//! `iswc serve --demo`.

use crate::support::*;

const KEY: &str = "API key of agency 128: ";

#[test]
fn the_demo_refuses_a_database_that_holds_other_data() {
    let site = Installation::empty();
    site.write("agencies.csv", "code,name\n200,OURS\n");
    site.iswc("import agencies agencies.csv").success();
    site.iswc("serve --demo --listen 127.0.0.1:0")
        .refused("other data");
    assert_eq!(site.sql("SELECT count(*) FROM agencies"), "1");
}

#[test]
fn the_printed_curl_line_allocates_an_iswc_and_a_restart_keeps_it() {
    let site = Installation::empty();
    let start_and_allocate = || {
        let server = site.serve("--demo");
        let output = server.output();
        let line = output
            .lines()
            .find(|line| line.trim().starts_with("curl "))
            .unwrap();
        let reply = finish(site.command("sh").args(["-c", line])).success();
        let reply: serde_json::Value = serde_json::from_str(&reply).unwrap();
        (
            reply["verifiedSubmission"]["iswc"]
                .as_str()
                .unwrap()
                .to_owned(),
            server.printed_after(KEY),
        )
    };
    let (first, second) = (start_and_allocate(), start_and_allocate());
    assert_eq!(first.0, second.0);
    assert_ne!(first.1, second.1);
}

#[tokio::test]
async fn the_demo_has_tasks_of_each_type_a_merge_chain_and_duplicates() {
    let site = Installation::empty();
    let server = site.serve("--demo");
    let imro = server.client(&server.printed_after(KEY));
    let tasks = imro.get("/iswc/workflowTasks?agency=128").await.list(200);
    for kind in ["UpdateApproval", "MergeApproval", "DemergeApproval"] {
        assert!(
            tasks.iter().any(|task| task["workflowType"] == kind),
            "{kind}"
        );
    }
    let merged = imro.find("128", "DEMO-13").await.json(200);
    assert_ne!(
        merged["parentISWC"].as_str().unwrap(),
        merged["overallParentISWC"].as_str().unwrap()
    );
    assert!(
        !imro
            .get("/iswc/duplicates?agency=128")
            .await
            .list(200)
            .is_empty()
    );

    site.iswc("job run workflows --as-of 2999-01-01T00:00:00Z")
        .success();
    assert!(
        imro.get("/iswc/workflowTasks?agency=128")
            .await
            .list(200)
            .is_empty()
    );
    site.iswc("check").success();
}
