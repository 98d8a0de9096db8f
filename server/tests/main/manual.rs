//! The manual's examples, run in order against a fresh demo.

use crate::support::*;

fn run_examples(page: &str) {
    let text = std::fs::read_to_string(in_repository(page)).unwrap();
    let blocks: Vec<_> = text
        .split("```sh\n")
        .skip(1)
        .map(|rest| rest.split_once("```").unwrap().0)
        .collect();
    assert!(blocks.len() > 3);
    let site = Installation::empty();
    let server = site.serve("--demo");
    let script = format!(
        "iswc() {{ '{PROGRAM}' \"$@\"; }}\n{}",
        blocks
            .concat()
            .replace("http://127.0.0.1:3000", &server.url)
    );
    let replies = finish(site.command("bash").args(["-euxc", &script])).success();
    // A batch succeeds even when its items do not.
    assert!(
        !replies.contains(r#""rejection""#)
            && !replies.contains(r#""transactionStatus":"Rejected""#),
        "{replies}"
    );
}

#[test]
fn the_rest_examples_work() {
    run_examples("docs/rest-api.md");
}

#[test]
fn the_workflow_examples_work() {
    run_examples("docs/workflows.md");
}
