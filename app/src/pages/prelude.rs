//! What nearly every page needs.

pub use leptos::prelude::*;
pub use leptos::server_fn::ServerFn;
pub use registry::{Page, UserRole};
pub use serde::{Deserialize, Serialize};

pub use crate::api::{self, Caller, Failure, caller};
pub use crate::components::fields::*;
pub use crate::components::forms::*;
pub use crate::components::inline::*;
pub(crate) use crate::components::lists::cells;
pub use crate::components::lists::*;
pub use crate::components::loaded::{Loaded, page_resource};
pub use crate::components::navigation::NavLink;
pub use crate::components::page::*;
pub use crate::components::paging::*;
pub use crate::components::works::*;
pub use crate::context::language::{explain, label, t, t_with};
pub use crate::context::stored_text::translated;
pub use crate::context::{address, agency_name, link, local_path, rules, site, visitor};
pub use crate::forms::{FormState, HtmlForm, Next, Question, form_state, query, shown_by};

/// A segment of the page's address, by its name in the route table.
pub fn path_parameter(name: &str) -> String {
    leptos_router::hooks::use_params_map()
        .read_untracked()
        .get(name)
        .unwrap_or_default()
}
