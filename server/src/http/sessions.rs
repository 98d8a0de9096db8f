//! Portal sessions, kept in PostgreSQL so that any server can continue one.

use registry::Registry;
use tower_sessions::cookie::SameSite;
use tower_sessions::cookie::time::Duration;
use tower_sessions::{ExpiredDeletion, Expiry, SessionManagerLayer};
use tower_sessions_sqlx_store::PostgresStore;

/// Its table is made by our own migration.
fn store(registry: &Registry) -> PostgresStore {
    PostgresStore::new(registry.pool().clone())
}

pub fn layer(registry: &Registry, is_https: bool) -> SessionManagerLayer<PostgresStore> {
    SessionManagerLayer::new(store(registry))
        .with_name(if is_https { "__Host-iswc" } else { "iswc" })
        .with_secure(is_https)
        .with_same_site(SameSite::Lax)
        .with_expiry(Expiry::OnInactivity(Duration::minutes(app::IDLE_MINUTES)))
}

pub async fn delete_expired_sessions(registry: &Registry) -> anyhow::Result<()> {
    Ok(store(registry).delete_expired().await?)
}
