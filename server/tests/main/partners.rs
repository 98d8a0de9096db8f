//! Publishers' and third parties' routes.

use serde_json::json;

use crate::support::*;

#[tokio::test]
async fn a_publisher_allocates_through_its_own_agency_and_resolves() {
    let site = Installation::stocked();
    let (key, server) = (site.key("--publisher DEMO"), site.serve(""));
    let publisher = server.client(&key);
    let song = |id: i64, title: &str| {
        json!({ "submissionId": id, "workcode": format!("P-{id}"), "originalTitle": title,
            "interestedParties": [{ "nameNumber": OTHER_IMRO_WRITER, "role": "CA" }] })
    };
    let batch = json!([{ "submissionId": 1, "workcode": [] }, song(2, "Salt")]);
    let allocated = publisher
        .post("/publisher/allocation/batch?agency=128&role=E", &batch)
        .await;
    assert!(!allocated.text.contains("baseNumber"));
    let allocated = allocated.list(207);
    assert_eq!(
        [
            &allocated[0]["transactionStatus"],
            &allocated[1]["transactionStatus"]
        ],
        ["Rejected", "FullyAccepted"]
    );
    publisher
        .post("/publisher/allocation/batch?agency=052&role=E", &batch)
        .await
        .expect(207)
        .says("161");

    let resolved = publisher
        .post(
            "/publisher/resolution/batch",
            json!([song(3, "Salt"), song(4, "Pepper")]),
        )
        .await
        .list(207);
    assert_eq!(
        resolved[0]["preferredIswc"].as_str().unwrap(),
        allocated[1]["preferredIswc"]
    );
    assert!(resolved[1]["errorMessages"].to_string().contains("163"));
}

#[tokio::test]
async fn a_third_party_finds_works_strictly_and_sees_only_its_own_fields() {
    let site = Installation::stocked();
    let keys = [
        site.key("--agency 128"),
        site.key(&format!("--third-party {THIRD_PARTY}")),
    ];
    let server = site.serve("");
    let mut song = work(
        "128",
        "HIDDEN-CODE",
        "Harbour Lights",
        &[IMRO_WRITER, PRS_WRITER],
    );
    song["performers"] = json!([{ "lastName": "HIDDEN-SINGER" }]);
    song["interestedParties"]
        .as_array_mut()
        .unwrap()
        .push(json!({ "nameNumber": 99_000_000_913_i64, "role": "E" }));
    let iswc = server.client(&keys[0]).add(&song).await;
    let streamer = server.client(&keys[1]);
    let by_title = |writers: &[i64]| {
        let parties: Vec<_> = writers
            .iter()
            .map(|number| json!({ "nameNumber": number }))
            .collect();
        json!({ "titles": [{ "title": "Harbour Lights", "type": "OT" }], "interestedParties": parties })
    };
    for (route, query) in [
        ("Iswc", json!({ "iswc": iswc })),
        (
            "AgencyWorkCode",
            json!({ "agency": "128", "workCode": "HIDDEN-CODE" }),
        ),
        ("TitleAndContributor", by_title(&[IMRO_WRITER, PRS_WRITER])),
    ] {
        let path = format!("/thirdParty/searchBy{route}/batch");
        let single = streamer.post(&path, &query).await;
        assert_eq!(single.json(200)[0]["iswc"], iswc);
        for hidden in ["HIDDEN", "baseNumber", "99000000913", "affiliation"] {
            assert!(!single.text.contains(hidden), "{}", single.text);
        }
        assert_eq!(
            streamer.post(&path, json!([query])).await.json(207)[0]["searchResults"],
            single.json(200)
        );
    }
    streamer
        .post(
            "/thirdParty/searchByTitleAndContributor/batch",
            by_title(&[IMRO_WRITER]),
        )
        .await
        .expect(404);
    for (iswc, code) in [("T12", "113"), ("T0302332087", "141")] {
        assert_eq!(
            streamer
                .post("/thirdParty/searchByIswc/batch", json!({ "iswc": iswc }))
                .await
                .json(400)["code"],
            code
        );
    }
}
