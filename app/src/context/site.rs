//! What is the same for every visitor: how the server is set up, and the registry's rules.

use std::sync::Arc;

use domain::ids::AgencyCode;
use domain::rules::validation::Rules;
use leptos::prelude::*;

/// Whom a developer page is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Societies,
    Publishers,
    Labels,
    ThirdParties,
}

pub struct Site {
    pub public_url: String,
    /// Whether the program was built with the browser's bundle.
    pub has_islands: bool,
    pub sends_mail: bool,
    /// In OpenAPI.
    pub api_description: serde_json::Value,
    /// The addresses of each audience's schemas and samples.
    pub formats: Vec<(Audience, String)>,
}

pub fn site() -> Arc<Site> {
    expect_context()
}

/// Every page has them, except the one that says that the database is away.
pub fn rules() -> Arc<Rules> {
    expect_context()
}

/// As people know it: `IMRO (128)`.
pub fn agency_name(agency: AgencyCode) -> String {
    match rules().lists.agencies.get(&agency) {
        Some(name) => format!("{name} ({agency})"),
        None => agency.to_string(),
    }
}
