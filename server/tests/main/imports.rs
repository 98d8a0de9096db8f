//! Imports and the export.

use serde_json::Value;

use crate::support::*;

#[test]
fn a_register_is_read_as_spreadsheets_save_it() {
    let site = Installation::stocked();
    let clean = |number: usize| {
        format!(
            "name_number,base_number,last_name,agencies\n0000000{number},I-80000{number}-0,Fauré,052\n"
        )
    };
    let utf16 = |text: String| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let forms: [Vec<u8>; 6] = [
        format!("\u{feff}{}", clean(1001)).into(),
        utf16(clean(1002).replace(',', "\t")),
        clean(1003).chars().map(|letter| letter as u8).collect(),
        clean(1004).replace(',', ";").replace('\n', "\r\n").into(),
        format!(
            "Our writers,,,\n\n{},,,\n",
            clean(1005).replace("last_name", "LAST_NAME")
        )
        .into(),
        clean(1006)
            .replace("\n0000000", "\n")
            .replace(",052", ",52")
            .into(),
    ];
    for form in &forms {
        site.write("register.csv", form);
        assert_eq!(
            site.iswc("import parties register.csv").success(),
            "Imported 1 rows"
        );
    }
    let works = (1001..=1006).map(|number| work("052", &number.to_string(), "Pavane", &[number]));
    site.write("works.json", agency_file("052", 52, works));
    let reply: Value = serde_json::from_str(
        &site.read(&site.iswc("file process works.json --out acks").success()),
    )
    .unwrap();
    for index in 0..forms.len() {
        let party = &reply["acknowledgements"][index]["iswcMetadata"][0]["interestedParties"][0];
        assert!(
            party["lastName"] == "Fauré" && party["affiliation"] == "PRS",
            "form {index}: {party}"
        );
    }
}

#[test]
fn a_column_that_a_register_lacks_keeps_its_values_and_an_unknown_one_is_named() {
    let site = Installation::stocked();
    let header = "name_number,base_number,last_name";
    site.write(
        "first.csv",
        format!("{header},first_name,agencies,death_year\n1001,I-800001001-0,OLD,ANN,052,1990\n"),
    );
    site.write(
        "second.csv",
        format!("{header},Society\n1001,I-800001001-0,NEW,128\n"),
    );
    site.iswc("import parties first.csv").success();
    assert!(
        site.iswc("import parties second.csv")
            .stderr
            .contains(r#"the column "society" is ignored"#)
    );
    let stored = "SELECT last_name, first_name, agencies, death_year FROM party_names JOIN parties USING (base_number)
                  WHERE name_number = 1001";
    assert_eq!(site.sql(stored), "NEW|ANN|{52}|1990");
}

#[test]
fn an_import_with_bad_rows_names_each_and_stores_nothing() {
    let site = Installation::stocked();
    let counts = || {
        site.sql(
            "SELECT count(*) FROM agencies UNION ALL SELECT count(*) FROM parties UNION ALL SELECT count(*) FROM works",
        )
    };
    let before = counts();
    let mut good = study(1);
    good["preferredIswc"] = "T0302332086".into();
    for (kind, content) in [
        ("agencies", "code,name\n200,GOOD\nabc,BAD\n201,\n".to_owned()),
        (
            "parties",
            "name_number,base_number,last_name\n1001,I-800001001-0,A\n1.78E+10,I-800001002-0,B\n1003,X,C\n".into(),
        ),
        ("works", format!("{good}\n\n{{\n{}\n", study(2))),
    ] {
        site.write("input", content);
        let refusal = site.iswc(&format!("import {kind} input")).refused("line 3").refused("line 4");
        assert!(!refusal.stderr.contains("line 2"), "{refusal:?}");
    }
    assert_eq!(counts(), before);
}

#[tokio::test]
async fn an_export_imports_into_the_same_catalogue() {
    let (source, copy) = (Installation::empty(), Installation::stocked());
    drop(source.serve("--demo"));
    let exported = source.iswc("export works").success();
    assert!(exported.lines().count() > 300);
    copy.write("works.jsonl", &exported);
    copy.iswc("import works works.jsonl").success();
    let mut lines = [&exported, &copy.iswc("export works").success()]
        .map(|text| Vec::from_iter(text.lines().map(str::to_owned)));
    lines.iter_mut().for_each(|lines| lines.sort());
    assert_eq!(lines[0], lines[1]);
    copy.iswc("check").success();

    let (key, server) = (copy.key("--agency 128"), copy.serve(""));
    let imro = server.client(&key);
    assert!(imro.find("128", "DEMO-13").await.json(200)["overallParentISWC"].is_string());
    assert!(!exported.contains(&imro.add(&study(1)).await));
}

#[tokio::test]
async fn a_registry_filled_from_an_export_does_not_reissue_a_retired_iswc() {
    let (source, copy) = (Installation::stocked(), Installation::stocked());
    let (key, server) = (source.key("--agency 128"), source.serve(""));
    let retired = server.client(&key).add(&study(1)).await;
    let deletion = format!(
        "/submission?preferredIswc={retired}&agency=128&workcode=STUDY-1&sourceDb=128&reasonCode=Error"
    );
    server.client(&key).delete(&deletion).await.expect(204);
    copy.write("works.jsonl", source.iswc("export works").success());
    copy.iswc("import works works.jsonl").success();
    assert_ne!(
        copy.serve("")
            .client(&copy.key("--agency 128"))
            .add(&study(2))
            .await,
        retired
    );
}
