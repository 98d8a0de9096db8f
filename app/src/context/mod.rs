//! What the middleware puts in Leptos's context for each request. Pages and server functions read
//! it from here.

mod address;
pub mod language;
pub mod session;
mod site;
mod visitor;

pub use address::{Address, RequestId, address, link, local_path};
pub use site::{Audience, Site, agency_name, rules, site};
pub use visitor::{Visitor, visitor};
pub mod stored_text;
