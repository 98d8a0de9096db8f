//! The OpenAPI description: what the routes declare, and the replies that they all share.

use domain::rejection::{ErrorCode, Rejection};
use serde_json::{Value, json};
use utoipa::OpenApi;

use super::caller::KEY_HEADER;
use super::examples;
use crate::http::error::Problem;

#[derive(OpenApi)]
#[openapi(
    info(title = "ISWC registry"),
    components(schemas(Problem, Rejection, domain::codes::TaskStatus))
)]
pub struct Base;

pub fn complete(declared: &utoipa::openapi::OpenApi) -> Value {
    let mut description = json!(declared);
    let rows = ErrorCode::ALL
        .iter()
        .map(|code| format!("| {} | {} |\n", code.number(), code.message()));
    description["info"] = json!({
        "title": "ISWC registry",
        "version": env!("CARGO_PKG_VERSION"),
        "description": format!("Send your key in `{KEY_HEADER}`. A business rule refuses a request with one of the codes of the `Rejection` schema."),
    });
    let code = &mut description["components"]["schemas"]["Rejection"]["properties"]["code"];
    code["enum"] = json!(ErrorCode::ALL);
    code["description"] = json!(format!(
        "| Code | Message |\n|---|---|\n{}",
        rows.collect::<String>()
    ));
    description["components"]["securitySchemes"] = json!({
        "key": { "type": "apiKey", "in": "header", "name": KEY_HEADER },
        "bearer": { "type": "http", "scheme": "bearer", "description": "The same key" },
    });
    description["security"] = json!([{ "key": [] }, { "bearer": [] }]);

    let schema =
        |name: &str| json!({ "schema": { "$ref": format!("#/components/schemas/{name}") } });
    let problem = |meaning: &str| json!({ "description": meaning, "content": { "application/problem+json": schema("Problem") } });
    let shared = json!({
        "400": {
            "description": "A business rule rejects the request, or it cannot be read",
            "content": { "application/json": schema("Rejection"), "application/problem+json": schema("Problem") },
        },
        "401": problem("The key is missing, unknown or revoked"),
        "403": problem("The key may not act for that agency, or is for other routes"),
        "404": {
            "description": "There is no such work or submission",
            "content": { "application/json": schema("Rejection"), "text/plain": { "schema": { "type": "string" } } },
        },
        "413": problem("The body is too large"),
        "429": problem("The key is over its rate or quota. Wait for Retry-After"),
        "503": problem("The server is busy, or its database is away. Wait for Retry-After"),
    });
    let paths = description["paths"]
        .as_object_mut()
        .into_iter()
        .flat_map(|paths| paths.values_mut());
    for operation in paths
        .filter_map(Value::as_object_mut)
        .flat_map(|methods| methods.values_mut())
    {
        for (status, reply) in shared.as_object().into_iter().flatten() {
            if operation["responses"][status].is_null() {
                operation["responses"][status] = reply.clone();
            }
        }
    }
    examples::add_to(&mut description);
    description
}
