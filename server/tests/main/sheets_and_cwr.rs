//! Spreadsheets and CWR, from the file to the stored works.

use serde_json::json;

use crate::sftp::{Account, LISTEN};
use crate::support::*;

const CWR: &str = "CW260001DEM_128.V21";

fn sample_text(name: &str) -> String {
    std::fs::read_to_string(sample(name)).unwrap()
}

fn send(site: &Installation, content: &str) -> String {
    site.write("sent", content);
    let path = site
        .iswc("file process sent --agency 128 --out replies")
        .success();
    site.read(path.trim())
}

/// The ISWC, the result and the start of the error that a one-row sheet gets.
fn send_row(site: &Installation, headings: &str, row: &str) -> [String; 3] {
    let reply = send(site, &format!("{headings}\n{row}\n"));
    let mut added = reply
        .lines()
        .nth(1)
        .unwrap()
        .split(',')
        .skip(headings.split(',').count());
    [11, 9, 3].map(|length| {
        added
            .next()
            .unwrap()
            .trim_start_matches('"')
            .chars()
            .take(length)
            .collect()
    })
}

fn iswcs(acknowledgement: &str) -> Vec<&str> {
    let works = acknowledgement
        .lines()
        .filter(|line| line.starts_with("NWR"));
    works.map(|line| &line[95..106]).collect()
}

#[tokio::test]
async fn a_sheet_changes_only_what_it_has_columns_for_and_renames_only_on_purpose() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--agency 128"), site.serve(""));
    let client = server.client(&key);
    let mut stored = work("128", "A", "Slow Air", &[IMRO_WRITER]);
    stored["interestedParties"][0]["role"] = json!("A");
    stored["performers"] = json!([{ "lastName": "The Band" }]);
    let iswc = client.add(&stored).await;

    let same = format!("A,Slow Air,{IMRO_WRITER}");
    assert_eq!(
        send_row(&site, "Work code,Title,IPI", &same),
        [&*iswc, "Unchanged", ""]
    );
    let joining = format!("B,Slow Air,{IMRO_WRITER}");
    assert_eq!(
        send_row(&site, "Work code,Title,IPI", &joining)[1],
        "Joined"
    );
    assert_eq!(
        send_row(&site, "Work code,Title,ISRCs", "A,Slow Air,IE-AAA-26-00001")[1],
        "Updated"
    );
    assert_eq!(
        send_row(&site, "Work code,Title", "A,Quick Jig"),
        ["", "Rejected", "114"]
    );
    let renaming = format!("A,Quick Jig,{iswc}");
    assert_eq!(
        send_row(&site, "Work code,Title,ISWC", &renaming)[1],
        "Updated"
    );

    let found = client.find("128", "A").await.json(200);
    let submission = &found["works"][0];
    assert_eq!(submission["originalTitle"], "Quick Jig");
    assert_eq!(submission["performers"], stored["performers"]);
    assert_eq!(submission["interestedParties"][0]["submittedRole"], "A");
    assert_eq!(
        submission["additionalIdentifiers"]["isrcs"],
        json!(["IEAAA2600001"])
    );
    site.iswc("check").success();
}

#[test]
fn a_title_that_may_be_cut_joins_only_by_its_iswc() {
    let site = Installation::stocked();
    let long = "LANTERNS ON THE WEIR BELOW THE MILL WHERE THE RIVER TURNS TO";
    let file = sample_text(CWR).replace(&format!("{:<60}", "LANTERNS ON THE WEIR"), long);
    let first = send(&site, &file);
    let second = send(&site, &file.replace("DEMO-300", "DEMO-400"));
    let (before, after) = (iswcs(&first), iswcs(&second));
    assert_ne!(before[0], after[0]);
    assert_eq!(before[1], after[1]);
    assert!(
        second.contains(&format!("Similar: {}", before[0])),
        "{second}"
    );
    let stated = file.replace(
        &format!("{:<25}", "DEMO-3001"),
        &format!("DEMO-5001     {}", before[0]),
    );
    assert_eq!(iswcs(&send(&site, &stated))[0], before[0]);
}

#[test]
fn sftp_says_whose_a_sheet_or_a_cwr_file_is() {
    let site = Installation::stocked();
    let agency = Account::create(&site, "imro", "--agency 128");
    let publisher = Account::create(&site, "demo", "--publisher DEMO");
    let server = site.serve(LISTEN);
    site.write("works.csv", sample_text("works.csv"));
    site.write(
        CWR,
        sample_text(CWR).replace("HDR99000000913", "HDRPB000000XYZ"),
    );

    assert_eq!(
        agency
            .exchange(&server, "works.csv")
            .matches(",New,")
            .count(),
        3
    );
    assert!(
        publisher
            .exchange(&server, "works.csv")
            .contains("must come from an agency")
    );
    let direct = publisher.exchange(&server, CWR);
    assert!(
        iswcs(&direct).iter().all(|iswc| iswc.starts_with('T')),
        "{direct}"
    );
    agency
        .run(&server, &format!("put {CWR} DEMO/in/"))
        .success();
    assert_eq!(iswcs(&agency.collect(&server, "DEMO/out")), iswcs(&direct));
}
