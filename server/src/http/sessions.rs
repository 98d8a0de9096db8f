//! Portal sessions, kept in PostgreSQL so that any server can continue one.

use registry::Registry;
use sha2::{Digest, Sha256};
use tower_sessions::cookie::SameSite;
use tower_sessions::cookie::time::Duration;
use tower_sessions::session::{Id, Record};
use tower_sessions::session_store::Result;
use tower_sessions::{ExpiredDeletion, Expiry, SessionManagerLayer, SessionStore};
use tower_sessions_sqlx_store::PostgresStore;

/// Its table is made by our own migration.
fn store(registry: &Registry) -> PostgresStore {
    PostgresStore::new(registry.pool().clone())
}

/// Stores each session under a hash of its id, so that reading the table gives no one a session.
#[derive(Clone, Debug)]
pub struct HashedIds(PostgresStore);

fn hashed(id: &Id) -> Id {
    let digest = Sha256::digest(id.0.to_le_bytes());
    Id(i128::from_le_bytes(std::array::from_fn(|index| {
        digest[index]
    })))
}

#[async_trait::async_trait]
impl SessionStore for HashedIds {
    /// An id is 128 random bits, so it is not checked for being taken.
    async fn create(&self, record: &mut Record) -> Result<()> {
        self.0
            .save(&Record {
                id: hashed(&record.id),
                ..record.clone()
            })
            .await
    }

    /// A request that was under way when its user signed out must not bring the session back.
    async fn save(&self, record: &Record) -> Result<()> {
        match self.load(&record.id).await? {
            Some(_) => self.create(&mut record.clone()).await,
            None => Ok(()),
        }
    }

    async fn load(&self, id: &Id) -> Result<Option<Record>> {
        Ok(self
            .0
            .load(&hashed(id))
            .await?
            .map(|record| Record { id: *id, ..record }))
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        self.0.delete(&hashed(id)).await
    }
}

pub fn layer(registry: &Registry, is_https: bool) -> SessionManagerLayer<HashedIds> {
    SessionManagerLayer::new(HashedIds(store(registry)))
        .with_name(if is_https { "__Host-iswc" } else { "iswc" })
        .with_secure(is_https)
        .with_same_site(SameSite::Lax)
        .with_expiry(Expiry::OnInactivity(Duration::minutes(
            app::server::IDLE_MINUTES,
        )))
}

pub async fn delete_expired_sessions(registry: &Registry) -> anyhow::Result<()> {
    Ok(store(registry).delete_expired().await?)
}
