//! An example for each route. On a fresh demo they all work, in this order.

use serde_json::{Value, json};

/// The demo's first two works, by a composer long dead, for whom every agency is eligible.
const SECOND_CONCERTO: &str = "T5000000004";
const THIRD_CONCERTO: &str = "T5000000015";
const COMPOSER: i64 = 99_000_010_223;
const ISRC: &str = "ZZEXA2600001";

/// A route as `METHOD /path`, its query and its body.
type Example = (&'static str, Value, Value);

fn submission(workcode: &str, title: &str) -> Value {
    json!({
        "agency": "128",
        "sourcedb": 128,
        "workcode": workcode,
        "originalTitle": title,
        "interestedParties": [{ "nameNumber": COMPOSER, "role": "C" }],
    })
}

fn update(mut submission: Value, iswc: &str) -> Value {
    submission["preferredIswc"] = json!(iswc);
    submission["additionalIdentifiers"] = json!({ "isrcs": [ISRC] });
    submission["performers"] = json!([{ "lastName": "Example Chamber Orchestra" }]);
    submission
}

fn examples() -> Vec<Example> {
    let none = Value::Null;
    let second_title = "Brandenburg Concerto No. 2 in F major, BWV 1047";
    let second = submission("EXAMPLE-2", second_title);
    let third = submission(
        "EXAMPLE-3",
        "Brandenburg Concerto No. 3 in G major, BWV 1048",
    );
    let batch = |submission: Value| json!([{ "submissionId": 1, "submission": submission }]);
    let deletion = json!({ "preferredIswc": SECOND_CONCERTO, "agency": "128", "workcode": "EXAMPLE-2", "sourceDb": 128, "reasonCode": "Sent in error" });
    let agency = json!({ "agency": "128" });
    let by_iswc = json!({ "iswc": SECOND_CONCERTO });
    let by_code = json!({ "agency": "035", "workCode": "GEMA0001" });
    let by_title = json!({ "titles": [{ "title": second_title, "type": "OT" }], "interestedParties": [{ "nameNumber": COMPOSER }] });
    let parent = json!({ "preferredIswc": SECOND_CONCERTO, "agency": "128" });
    let children = json!({ "iswcs": [THIRD_CONCERTO] });
    let leaving =
        |iswc: &str| json!({ "preferredIswc": iswc, "agency": "128", "workcode": "EXAMPLE-3" });
    let publishers = json!([{ "submissionId": 1, "workcode": "P-1", "originalTitle": "Low Tide at Noon", "interestedParties": [{ "nameNumber": 99_000_000_325_i64, "role": "CA" }] }]);
    let recorded = json!({
        "workcode": "L-1",
        "originalTitle": "Out on Friday",
        "interestedParties": [{ "nameNumber": 99_000_000_325_i64, "role": "CA" }],
        "additionalIdentifiers": { "isrcs": ["ZZEXA2600002"] },
    });
    let with_body = |route, body: Value| (route, none.clone(), body);
    let with_query = |route, query: &Value| (route, query.clone(), none.clone());
    vec![
        with_body("POST /submission", third.clone()),
        with_body("PUT /submission", update(third.clone(), THIRD_CONCERTO)),
        with_body("POST /submission/batch", batch(second.clone())),
        with_body(
            "PUT /submission/batch",
            batch(update(second, SECOND_CONCERTO)),
        ),
        with_query("DELETE /submission", &deletion),
        with_query("GET /iswc/searchByIswc", &by_iswc),
        with_query("GET /iswc/searchByAgencyWorkCode", &by_code),
        with_body("POST /iswc/searchByTitleAndContributor", by_title.clone()),
        with_query("GET /iswc/searchByIsrc", &json!({ "isrc": ISRC })),
        with_body("POST /iswc/searchByIswc/batch", json!([by_iswc])),
        with_body("POST /iswc/searchByAgencyWorkCode/batch", json!([by_code])),
        with_body(
            "POST /iswc/searchByTitleAndContributor/batch",
            json!([by_title]),
        ),
        with_query("GET /iswc/findBySocietyAndWorkCode", &by_code),
        with_body(
            "POST /iswc/findBySocietyAndWorkCode/batch",
            json!([by_code]),
        ),
        ("POST /iswc/merge", parent.clone(), children.clone()),
        with_query("DELETE /iswc/merge", &leaving(SECOND_CONCERTO)),
        with_query("GET /iswc/duplicates", &agency),
        (
            "PATCH /iswc/duplicates",
            agency.clone(),
            json!([{ "suggestionId": 1, "verdict": "Dismiss" }]),
        ),
        with_body(
            "POST /dryRun/submission",
            submission("EXAMPLE-4", "Minuet for an Example"),
        ),
        with_body("PUT /dryRun/submission", update(third, THIRD_CONCERTO)),
        ("POST /dryRun/iswc/merge", parent, children),
        with_query("DELETE /dryRun/iswc/merge", &leaving(THIRD_CONCERTO)),
        with_query("GET /iswc/workflowTasks", &agency),
        (
            "PATCH /iswc/workflowTasks",
            agency.clone(),
            json!([{ "taskId": 1, "status": "Approved" }]),
        ),
        with_query("GET /iswc/history", &by_iswc),
        with_query("GET /notifications", &agency),
        (
            "POST /publisher/allocation/batch",
            json!({ "agency": "128", "role": "E" }),
            publishers.clone(),
        ),
        with_body("POST /publisher/resolution/batch", publishers),
        with_body("POST /label/submission/batch", batch(recorded)),
        with_body("POST /thirdParty/searchByIswc/batch", json!([by_iswc])),
        with_body(
            "POST /thirdParty/searchByAgencyWorkCode/batch",
            json!([by_code]),
        ),
        with_body(
            "POST /thirdParty/searchByTitleAndContributor/batch",
            json!([by_title]),
        ),
        with_body(
            "POST /thirdParty/searchByTitleAndContributor",
            json!([by_title]),
        ),
    ]
}

/// Gives each operation its example, and its place in their order as `x-position`.
pub fn add_to(description: &mut Value) {
    for (position, (route, query, body)) in examples().into_iter().enumerate() {
        let (method, path) = route.split_once(' ').unwrap_or_default();
        let operation = &mut description["paths"][path][method.to_lowercase()];
        operation["x-position"] = json!(position);
        if !body.is_null() {
            operation["requestBody"]["content"]["application/json"]["example"] = body;
        }
        let parameters = operation
            .get_mut("parameters")
            .and_then(Value::as_array_mut);
        for parameter in parameters.into_iter().flatten() {
            if let Some(value) = parameter["name"].as_str().and_then(|name| query.get(name)) {
                parameter["example"] = value.clone();
            }
        }
    }
}
