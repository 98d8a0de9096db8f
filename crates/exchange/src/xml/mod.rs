//! XML as another spelling of the REST API's JSON. Elements have the JSON names, and a list is an
//! element with a child for each item.

mod from_json;
mod shape;
mod to_json;

pub use from_json::{ITEM, ROOT, from_json};
pub use shape::Shape;
pub use to_json::to_json;
