//! The slow-changing data that every request needs, cached until the database's generation moves.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use domain::ids::{AgencyCode, NameNumber};
use domain::matching::keys;
use domain::rules::validation::{CodeLists, Rules};
use domain::settings::{Definition, Settings, Values};
use domain::work::parties::PartyName;
use quick_cache::sync::Cache;
use sqlx::PgConnection;

use crate::accounts::keys::ApiKey;
use crate::error::stored;
use crate::{Error, Registry, Result, locked};

const TRUSTED_FOR: Duration = Duration::from_secs(1);

/// The most names, and the most keys, that are held in memory.
const CACHED_ENTRIES: usize = 150_000;

pub(crate) struct Reference {
    pub generation: i64,
    /// That of the program that built the index.
    pub index_version: i32,
    pub values: Values,
    pub rules: Arc<Rules>,
    pub publishers: HashMap<NameNumber, String>,
    pub names: Cache<NameNumber, Arc<PartyName>>,
    pub keys: Cache<Vec<u8>, Arc<ApiKey>>,
}

pub(crate) async fn generation(connection: &mut PgConnection) -> Result<i64> {
    Ok(sqlx::query_scalar!("SELECT generation FROM registry_state")
        .fetch_one(connection)
        .await?)
}

impl Reference {
    pub async fn load(connection: &mut PgConnection) -> Result<Self> {
        // Read first: a change during loading then makes this copy stale, never wrongly current.
        let state = sqlx::query!("SELECT generation, index_version FROM registry_state");
        let state = state.fetch_one(&mut *connection).await?;
        let mut values = Values::default();
        for row in sqlx::query!("SELECT name, source, value FROM settings")
            .fetch_all(&mut *connection)
            .await?
        {
            let definition = Definition::named(&row.name).map_err(Error::Internal)?;
            values.insert(
                definition,
                row.source.as_deref().map(stored).transpose()?,
                row.value,
            );
        }
        let agencies = sqlx::query!("SELECT code, name FROM agencies")
            .fetch_all(&mut *connection)
            .await?;
        let instruments = sqlx::query!("SELECT code, name FROM instruments")
            .fetch_all(&mut *connection)
            .await?;
        let pairs = sqlx::query!("SELECT agency, hub FROM hub_pairs")
            .fetch_all(&mut *connection)
            .await?;
        let publishers = sqlx::query!("SELECT code, name_number FROM publishers")
            .fetch_all(connection)
            .await?;
        let code = AgencyCode::from_number;
        let lists = CodeLists {
            agencies: agencies
                .into_iter()
                .map(|row| (code(row.code), row.name))
                .collect(),
            instruments: instruments
                .into_iter()
                .map(|row| (row.code, row.name))
                .collect(),
            hub_pairs: pairs
                .into_iter()
                .map(|row| (code(row.agency), code(row.hub)))
                .collect(),
        };
        Ok(Self {
            generation: state.generation,
            index_version: state.index_version,
            rules: Arc::new(Rules {
                settings: Settings::from_values(&values).map_err(Error::Internal)?,
                lists,
            }),
            values,
            publishers: publishers
                .into_iter()
                .map(|row| (NameNumber::from_digits(row.name_number), row.code))
                .collect(),
            names: Cache::new(CACHED_ENTRIES),
            keys: Cache::new(CACHED_ENTRIES),
        })
    }

    /// As it will be once these settings have been stored.
    pub fn with_settings(self, values: &Values) -> Result<Self> {
        let rules = Rules {
            settings: Settings::from_values(values).map_err(Error::Internal)?,
            lists: self.rules.lists.clone(),
        };
        Ok(Self {
            values: values.clone(),
            rules: Arc::new(rules),
            ..self
        })
    }
}

/// The copy in use, and until when it is trusted without asking.
#[derive(Default)]
pub(crate) struct ReferenceCache(Mutex<Option<(Arc<Reference>, Instant)>>);

impl Registry {
    pub(crate) async fn reference(&self) -> Result<Arc<Reference>> {
        let now = Instant::now();
        let cached = locked(&self.reference_cache.0).clone();
        match cached {
            Some((reference, trusted_until)) if now < trusted_until => Ok(reference),
            other => {
                Box::pin(self.confirm_reference(other.map(|(reference, _)| reference), now)).await
            }
        }
    }

    async fn confirm_reference(
        &self,
        known: Option<Arc<Reference>>,
        now: Instant,
    ) -> Result<Arc<Reference>> {
        let mut connection = self.pool.acquire().await?;
        let current = generation(&mut connection).await?;
        let reference = match known.filter(|known| known.generation == current) {
            Some(known) => known,
            None => Arc::new(Reference::load(&mut connection).await?),
        };
        if reference.index_version != keys::VERSION {
            return Err(Error::Superseded);
        }
        *locked(&self.reference_cache.0) = Some((reference.clone(), now + TRUSTED_FOR));
        Ok(reference)
    }

    /// Makes the next request check the generation, so that this server sees its own changes at
    /// once.
    pub(crate) fn distrust_reference(&self) {
        if let Some((_, trusted_until)) = locked(&self.reference_cache.0).as_mut() {
            *trusted_until = Instant::now();
        }
    }

    /// The settings and code lists in force. They are no secret.
    pub async fn rules(&self) -> Result<Arc<Rules>> {
        Ok(self.reference().await?.rules.clone())
    }
}
