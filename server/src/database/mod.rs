//! Choosing the database, and opening the registry on it.

pub mod backup;
mod private;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use registry::{Options, Registry};
use sqlx::postgres::PgConnectOptions;

use self::private::{PrivateDatabase, default_data_directory};

#[derive(clap::Args)]
#[command(next_help_heading = "Database")]
pub struct DatabaseArguments {
    /// An existing PostgreSQL to use in place of the private one
    #[arg(
        long,
        env = "DATABASE_URL",
        global = true,
        hide_env_values = true,
        value_name = "URL"
    )]
    database_url: Option<String>,
    /// A read replica, for the public's and third parties' searches
    #[arg(
        long,
        env = "ISWC_REPLICA_URL",
        global = true,
        hide_env_values = true,
        value_name = "URL"
    )]
    replica_url: Option<String>,
    /// Where the private database lives
    #[arg(long, env = "ISWC_DATA_DIR", global = true, value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// The most pooled connections. A server also keeps two for files, and one for each core up to
    /// eight
    #[arg(long, env = "ISWC_CONNECTIONS", global = true, default_value_t = 20, value_parser = clap::value_parser!(u32).range(10..))]
    connections: u32,
}

#[derive(Clone)]
pub enum Location {
    External(String),
    Private(Arc<PrivateDatabase>),
}

impl Location {
    pub async fn keep_running(self) -> Result<()> {
        match self {
            // Asking first needs no lock, which a server that froze while holding it would keep
            // from every command.
            Self::Private(database) => {
                let restart = move || {
                    if database.is_running() {
                        Ok(())
                    } else {
                        database.ensure_running()
                    }
                };
                tokio::task::spawn_blocking(restart).await?
            }
            Self::External(_) => Ok(()),
        }
    }
}

pub struct Database {
    pub location: Location,
    pub options: Options,
}

fn parse(url: &str, name: &str) -> Result<PgConnectOptions> {
    url.parse().with_context(|| {
        format!("{name} is not a PostgreSQL URL such as postgres://user@host/database")
    })
}

impl Database {
    /// Starts the private database if it is the one to use.
    pub fn locate(arguments: DatabaseArguments) -> Result<Self> {
        let given = |url: Option<String>| url.filter(|url| !url.is_empty());
        let (primary, location) = match given(arguments.database_url) {
            Some(url) => (parse(&url, "DATABASE_URL")?, Location::External(url)),
            None => {
                let private = PrivateDatabase::open(
                    &arguments.data_dir.map_or_else(default_data_directory, Ok)?,
                )?;
                (
                    private.connect_options(),
                    Location::Private(Arc::new(private)),
                )
            }
        };
        let replica = given(arguments.replica_url)
            .map(|url| parse(&url, "ISWC_REPLICA_URL"))
            .transpose()?;
        Ok(Self {
            location,
            options: Options {
                primary,
                replica,
                connections: arguments.connections,
            },
        })
    }

    pub async fn open(&self) -> Result<Registry> {
        let registry = self.open_even_if_restoring().await?;
        let is_restoring = registry::upkeep::restore::is_restoring(&self.options).await?;
        ensure!(
            !is_restoring,
            "a restore into this database did not finish: restore again, into a new one"
        );
        Ok(registry)
    }

    pub async fn open_even_if_restoring(&self) -> Result<Registry> {
        // A private database may still be recovering, or may have died just after it was seen
        // running.
        let patience = Duration::from_secs(if matches!(self.location, Location::Private(_)) {
            60
        } else {
            0
        });
        let started = Instant::now();
        loop {
            match Registry::open(self.options.clone()).await {
                Err(error) if error.is_unavailable() && started.elapsed() < patience => {
                    tokio::time::sleep(Duration::from_millis(200)).await;
                    self.location.clone().keep_running().await?;
                }
                opened => return opened.context("cannot open the database"),
            }
        }
    }
}
