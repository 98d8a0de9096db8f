//! Each limit, just inside, just outside and far outside, under a cap on memory and time.

use serde_json::{Value, json};

use crate::support::*;

#[tokio::test]
async fn a_submission_is_held_to_each_limit_and_told_which() {
    let site = Installation::stocked().capped();
    let writers = (0..500).map(|n| {
        format!(
            "{},I-{:09}-0,WRITER {n},128\n",
            1_000_000 + n,
            800_000_000 + n
        )
    });
    site.write(
        "writers.csv",
        format!(
            "name_number,base_number,last_name,agencies\n{}",
            writers.collect::<String>()
        ),
    );
    site.iswc("import parties writers.csv").success();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let imro = server.client(&key);
    type Sized = fn(usize) -> Value;
    let limits: [(&str, usize, Sized); 5] = [
        ("originalTitle", 1000, |size| "é".repeat(size).into()),
        ("workcode", 20, |size| "é".repeat(size).into()),
        ("interestedParties", 500, |size| {
            (0..size)
                .map(|n| json!({ "nameNumber": 1_000_000 + n, "role": "C" }))
                .collect()
        }),
        ("otherTitles", 500, |size| {
            (0..size)
                .map(|n| json!({ "title": format!("Air {n}"), "type": "AT" }))
                .collect()
        }),
        ("performers", 500, |size| {
            (0..size)
                .map(|n| json!({ "lastName": format!("Singer {n}") }))
                .collect()
        }),
    ];
    for (number, (field, limit, sized)) in limits.into_iter().enumerate() {
        let mut work = study(number);
        for size in [limit + 1, limit * 100] {
            work[field] = sized(size);
            imro.post("/submission", &work)
                .await
                .expect(400)
                .says(&limit.to_string());
        }
        work[field] = sized(limit);
        imro.add(&work).await;
    }
    assert_eq!(site.sql("SELECT count(*) FROM submissions"), "5");
}

#[tokio::test]
async fn a_batch_and_a_page_hold_a_thousand_items() {
    let site = Installation::stocked().capped();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let imro = server.client(&key);
    let batch = |size| batch_of((0..size).map(study));
    let search = json!({ "interestedParties": [{ "nameNumber": IMRO_WRITER }] });
    let page = |length| format!("/iswc/searchByTitleAndContributor?pageLength={length}");
    for size in [1001, 30_000] {
        imro.post("/submission/batch", batch(size))
            .await
            .expect(400)
            .says("limit of 1000");
        imro.post(&page(size), &search)
            .await
            .expect(400)
            .says("limit of 1000");
    }
    assert_eq!(
        imro.post("/submission/batch", batch(1000))
            .await
            .list(207)
            .len(),
        1000
    );
    assert_eq!(imro.post(&page(1000), &search).await.list(200).len(), 1000);
    assert_eq!(
        imro.post("/iswc/searchByTitleAndContributor", &search)
            .await
            .list(200)
            .len(),
        100
    );
}

#[tokio::test]
async fn a_body_holds_ten_megabytes_whether_or_not_it_declares_its_length() {
    let site = Installation::stocked().capped();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let (work, limit) = (study(1).to_string(), 10 << 20);
    for (size, status) in [(limit, "201"), (limit + 1, "413"), (limit * 10, "413")] {
        site.write("body", work.clone() + &" ".repeat(size - work.len()));
        for framing in ["Accept: */*", "Transfer-Encoding: chunked"] {
            let mut curl = site.command("curl");
            curl.args(["--expect100-timeout", "90"]);
            curl.args([
                "-s",
                "-w",
                "%{http_code}",
                "-H",
                framing,
                "-H",
                &format!("{KEY_HEADER}: {key}"),
            ]);
            let reply = finish(curl.args([
                "--data-binary",
                "@body",
                &format!("{}/submission", server.url),
            ]))
            .stdout;
            let is_told = reply.ends_with(status) && (status == "201" || reply.contains("10 MB"));
            // A client that goes on sending may meet the closed connection before it reads the
            // reply.
            let is_cut_off = size > limit + 1
                && framing.contains("chunked")
                && ["000", "100"].contains(&&*reply);
            assert!(is_told || is_cut_off, "{size} {framing}: {reply}");
        }
    }
}

#[test]
fn a_transaction_in_a_file_holds_a_megabyte() {
    let site = Installation::stocked().capped();
    let process = |padding: usize| {
        let mut work = study(1);
        work["note"] = "x".repeat(padding).into();
        site.write("works.json", agency_file("128", 128, [work]));
        site.iswc("file process works.json --out acks")
    };
    process(20 << 20).refused("1 MB");
    process(999_000).success();
    let row = std::fs::read_to_string(sample("publisher-allocation.txt")).unwrap();
    site.write("works.txt", row + &"x".repeat(20 << 20));
    site.iswc("file process works.txt --out acks")
        .refused("1 MB");
}

#[test]
fn a_file_over_four_gigabytes_is_rejected_unread() {
    let site = Installation::stocked().capped();
    site.write("huge.json", agency_file("128", 128, [study(1)]));
    std::fs::File::options()
        .write(true)
        .open(site.path("huge.json"))
        .unwrap()
        .set_len(40 << 30)
        .unwrap();
    site.iswc("file process huge.json --out acks")
        .refused("4 GB");
}
