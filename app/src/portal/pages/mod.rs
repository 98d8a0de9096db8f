//! The pages. A handler calls registry operations as the visitor, and renders what they return.

mod account;
mod admin;
mod developers;
mod duplicates;
mod files;
mod holdings;
mod home;
mod keys;
mod leave;
mod merge;
mod reports;
mod search;
mod sftp_accounts;
mod sign_in;
mod submit;
mod subscriptions;
mod tasks;
mod users;
mod work;

use axum::Router;
use axum::middleware::from_fn;

/// What nearly every page needs.
mod prelude {
    pub use std::convert::identity;

    pub use axum::Router;
    pub use axum::extract::Path;
    pub use axum::routing::{get, post};
    pub use leptos::prelude::{AnyView, CollectView, IntoAny, IntoView, view};
    pub use leptos::prelude::{AriaAttributes, ClassAttribute, ElementChild, GlobalAttributes};
    pub use registry::{Error, Page, UserRole};

    pub use crate::portal::components::fields::*;
    pub use crate::portal::components::layout::{Card, Head, nav_link, secret};
    pub(crate) use crate::portal::components::lists::cells;
    pub use crate::portal::components::lists::*;
    pub use crate::portal::components::works::*;
    pub use crate::portal::error::{PageError, Reply};
    pub use crate::portal::form::{Form, link, local_path};
    pub use crate::portal::language::{explain, label, t, t_with};
    pub use crate::portal::visit::Visit;
}

pub fn routes() -> Router {
    let merged = |routers: Vec<Router>| routers.into_iter().fold(Router::new(), Router::merge);
    let private = merged(vec![
        account::routes(),
        admin::routes(),
        duplicates::routes(),
        files::routes(),
        holdings::routes(),
        keys::routes(),
        leave::routes(),
        merge::routes(),
        reports::routes(),
        sftp_accounts::routes(),
        submit::routes(),
        subscriptions::routes(),
        tasks::routes(),
        users::routes(),
    ]);
    let public =
        merged(vec![developers::routes(), home::routes(), search::routes(), sign_in::routes(), work::routes()]);
    public.merge(private.route_layer(from_fn(super::gate::require_sign_in)))
}
