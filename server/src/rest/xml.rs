//! XML at the edge. The routes themselves read and write only JSON.

use std::collections::HashMap;
use std::io::{self, BufReader, BufWriter, Seek};
use std::sync::Arc;

use axum::body::{Body, HttpBody};
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderMap, HeaderValue, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use exchange::xml::{ITEM, ROOT, Shape, from_json};
use futures::TryStreamExt;
use serde_json::{Value, json};
use tokio::io::AsyncSeekExt;
use tokio_util::io::{ReaderStream, StreamReader};
use utoipa_axum::router::OpenApiRouter;

use crate::http::ApiError;

const XML: &str = "application/xml";
/// Each kind of JSON, and its twin.
const MEDIA_TYPES: [(&str, &str); 2] = [
    ("application/json", XML),
    ("application/problem+json", "application/problem+xml"),
];
const BYTES_TRANSLATED_AT_ONCE: usize = 64 * 1024;

/// The shape of each request's body, by its route as `METHOD /path`.
type Shapes = HashMap<String, Arc<Shape>>;

/// Each operation of a description: its path, its method and itself.
fn operations(description: &Value) -> impl Iterator<Item = (&String, &String, &Value)> {
    let paths = description["paths"].as_object().into_iter().flatten();
    paths.flat_map(|(path, methods)| {
        let methods = methods.as_object().into_iter().flatten();
        methods.map(move |(method, operation)| (path, method, operation))
    })
}

/// Lets these routes take and give XML. Also returns their paths.
pub fn speaking_xml(routes: OpenApiRouter) -> (OpenApiRouter, Vec<String>) {
    let description = json!(routes.get_openapi());
    let shape = |(path, method, operation): (&String, &String, &Value)| {
        let schema = &operation["requestBody"]["content"]["application/json"]["schema"];
        (
            format!("{} {path}", method.to_uppercase()),
            Arc::new(Shape::of(schema, &description)),
        )
    };
    let shapes: Arc<Shapes> = Arc::new(operations(&description).map(shape).collect());
    let paths = operations(&description)
        .map(|(path, ..)| path.clone())
        .collect();
    (
        routes.route_layer(from_fn_with_state(shapes, translate)),
        paths,
    )
}

/// Adds the XML twin of each JSON body on these paths.
pub fn describe(description: &mut Value, paths: &[String]) {
    wrap_lists(&mut description["components"]["schemas"]);
    let described = description["paths"].as_object_mut().into_iter().flatten();
    let chosen = described.filter(|(path, _)| paths.contains(path));
    let operations = chosen.filter_map(|(_, methods)| methods.as_object_mut());
    for operation in operations.flat_map(|methods| methods.values_mut()) {
        if let Some(request) = operation.get_mut("requestBody") {
            add_twins(request, "request");
        }
        for (_, reply) in operation["responses"].as_object_mut().into_iter().flatten() {
            add_twins(reply, ROOT);
        }
    }
}

fn add_twins(body: &mut Value, root: &str) {
    let Some(content) = body.get_mut("content") else {
        return;
    };
    for (json_type, xml_type) in MEDIA_TYPES {
        if let Some(mut schema) = content.get(json_type).map(|media| media["schema"].clone()) {
            wrap_lists(&mut schema);
            schema["xml"]["name"] = json!(root);
            content[xml_type] = json!({ "schema": schema });
        }
    }
}

fn wrap_lists(schema: &mut Value) {
    match schema {
        Value::Array(parts) => parts.iter_mut().for_each(wrap_lists),
        Value::Object(fields) => fields.values_mut().for_each(wrap_lists),
        _ => {}
    }
    if schema.get("items").is_some_and(Value::is_object) {
        schema["xml"]["wrapped"] = json!(true);
        schema["items"]["xml"]["name"] = json!(ITEM);
    }
}

fn media_types(headers: &HeaderMap, name: header::HeaderName) -> impl Iterator<Item = String> {
    let values = headers
        .get_all(name)
        .into_iter()
        .filter_map(|value| value.to_str().ok());
    let listed = values.flat_map(|list| list.split(','));
    listed.map(|item| {
        item.split(';')
            .next()
            .unwrap_or_default()
            .trim()
            .to_lowercase()
    })
}

fn is_xml(media_type: &str) -> bool {
    media_type == XML || media_type == "text/xml"
}

/// Only a client that takes XML and not JSON gets XML, since many name it among all else.
pub fn wants_xml(headers: &HeaderMap) -> bool {
    let accepted = || media_types(headers, header::ACCEPT);
    let allows_json =
        |media_type: String| media_type.ends_with("json") || media_type.ends_with("/*");
    accepted().any(|media_type| is_xml(&media_type)) && !accepted().any(allows_json)
}

/// The body is translated where it is read, so within the same limits as any other.
async fn translate(
    State(shapes): State<Arc<Shapes>>,
    path: MatchedPath,
    mut request: Request,
    next: Next,
) -> Response {
    if media_types(request.headers(), header::CONTENT_TYPE).any(|media_type| is_xml(&media_type))
        && let Some(shape) = shapes.get(&format!("{} {}", request.method(), path.as_str()))
    {
        request.extensions_mut().insert(shape.clone());
    }
    let wants_xml = wants_xml(request.headers());
    let response = next.run(request).await;
    let sent_as = response.headers().get(header::CONTENT_TYPE);
    let twin = MEDIA_TYPES
        .into_iter()
        .find(|(json_type, _)| wants_xml && sent_as.is_some_and(|sent| sent == json_type));
    let Some((_, xml_type)) = twin else {
        return response;
    };
    let (mut parts, json) = response.into_parts();
    parts
        .headers
        .insert(header::CONTENT_TYPE, HeaderValue::from_static(xml_type));
    parts.headers.remove(header::CONTENT_LENGTH);
    match in_xml(json).await {
        Ok(xml) => Response::from_parts(parts, xml),
        Err(error) => ApiError::from(registry::Error::from(error)).into_response(),
    }
}

/// A large reply goes from one temporary file to another.
async fn in_xml(json: Body) -> io::Result<Body> {
    if json
        .size_hint()
        .upper()
        .is_some_and(|bytes| bytes <= BYTES_TRANSLATED_AT_ONCE as u64)
    {
        let json = axum::body::to_bytes(json, BYTES_TRANSLATED_AT_ONCE).await;
        let mut xml = Vec::new();
        from_json(&*json.map_err(io::Error::other)?, &mut xml)?;
        return Ok(xml.into());
    }
    let mut spool = tokio::fs::File::from(tempfile::tempfile()?);
    let mut chunks = StreamReader::new(json.into_data_stream().map_err(io::Error::other));
    tokio::io::copy_buf(&mut chunks, &mut spool).await?;
    spool.rewind().await?;
    let json = BufReader::new(spool.into_std().await);
    let translated = tokio::task::spawn_blocking(move || {
        let mut xml = tempfile::tempfile()?;
        from_json(json, BufWriter::new(&mut xml))?;
        xml.rewind().map(|()| xml)
    });
    let xml = tokio::fs::File::from(translated.await??);
    Ok(Body::from_stream(ReaderStream::with_capacity(
        xml,
        BYTES_TRANSLATED_AT_ONCE,
    )))
}
