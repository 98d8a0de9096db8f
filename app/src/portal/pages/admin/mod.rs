//! The pages of CISAC's admins.

mod lists;
mod logs;
mod parties;
mod settings;

use axum::Router;
use axum::extract::Request;
use axum::middleware::{Next, from_fn};

use crate::portal::error::Reply;
use crate::portal::visit::Visit;

/// Some of these pages read only what is no secret, and so meet no operation that would refuse.
async fn require_admin(visit: Visit, request: Request, next: Next) -> Reply {
    visit.actor.administer()?;
    Ok(next.run(request).await)
}

pub fn routes() -> Router {
    lists::routes()
        .merge(logs::routes())
        .merge(parties::routes())
        .merge(settings::routes())
        .route_layer(from_fn(require_admin))
}
