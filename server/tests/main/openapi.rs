//! The API's description of itself.

use domain::rejection::ErrorCode;
use reqwest::Method;
use serde_json::{Value, json};

use crate::support::*;

fn references(value: &Value) -> Vec<&str> {
    match value {
        Value::Object(fields) => fields
            .get("$ref")
            .and_then(Value::as_str)
            .into_iter()
            .chain(fields.values().flat_map(references))
            .collect(),
        Value::Array(items) => items.iter().flat_map(references).collect(),
        _ => Vec::new(),
    }
}

#[tokio::test]
async fn the_description_is_whole_and_each_of_its_routes_wants_a_key() {
    let site = Installation::empty();
    let server = site.serve("");
    let nobody = server.client("");
    let description = nobody.get("/openapi.json").await.json(200);
    assert_eq!(
        description["components"]["schemas"]["Rejection"]["properties"]["code"]["enum"],
        json!(ErrorCode::ALL)
    );
    assert!(!references(&description).is_empty());
    for reference in references(&description) {
        assert!(
            description.pointer(&reference[1..]).is_some(),
            "{reference} leads nowhere"
        );
    }
    let manual = ["rest-api", "workflows"]
        .map(|page| std::fs::read_to_string(in_repository(&format!("docs/{page}.md"))).unwrap());
    for (path, methods) in description["paths"].as_object().unwrap() {
        assert!(
            manual.concat().contains(path.trim_end_matches("/batch")),
            "the manual lacks {path}"
        );
        for method in methods.as_object().unwrap().keys() {
            nobody
                .send(method.to_uppercase().parse::<Method>().unwrap(), path, "{}")
                .await
                .expect(401);
        }
    }
}

#[tokio::test]
async fn the_reference_schemas_and_samples_need_no_key() {
    let site = Installation::empty();
    let server = site.serve("");
    let nobody = server.client("");
    nobody
        .get("/developers/api")
        .await
        .expect(200)
        .says("/iswc/searchByIswc");
    for (name, _) in exchange::schemas::ALL.iter() {
        assert!(
            nobody
                .get(&format!("/schemas/{name}"))
                .await
                .json(200)
                .is_object()
        );
    }
    for sample in exchange::samples::ALL.iter() {
        nobody
            .get(&format!("/samples/{}", sample.name))
            .await
            .expect(200);
        nobody
            .get(&format!("/samples/{}/acknowledgement", sample.name))
            .await
            .expect(200);
    }
}
