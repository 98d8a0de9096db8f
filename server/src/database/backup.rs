//! Backups, through PostgreSQL's own `pg_dump` and `pg_restore`.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, anyhow, ensure};
use domain::ids::Iswc;
use registry::upkeep::restore::{Lost, is_blank, mark_restoring, server_version};
use registry::{Actor, Registry};
use sqlx::ConnectOptions;

use super::private::{DATABASE, ROLE, programs, run};
use crate::database::{Database, Location};
use crate::runtime::console::tell;

/// The ISWCs that were allocated after a backup was taken, or after a replica last caught up.
#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct Gap {
    /// The highest ISWC that was allocated since this copy was last current
    #[arg(long, value_name = "ISWC")]
    last_issued: Option<Iswc>,
    /// If that is unknown, more numbers than can have been allocated since; 0 if none was
    #[arg(long, value_name = "COUNT")]
    skip: Option<u32>,
}

pub async fn move_past(registry: &Registry, gap: &Gap) -> Result<()> {
    let lost = gap
        .last_issued
        .map_or(Lost::Numbers(gap.skip.unwrap_or_default()), Lost::UpTo);
    let next = registry.move_past(&Actor::operator(), lost).await?;
    tell(format!("Allocation continues from number {next:09}."));
    Ok(())
}

/// The program is of the server's own version. A newer one writes what that server cannot restore.
async fn client(database: &Database, program: &str) -> Result<Command> {
    let mut command;
    match &database.location {
        Location::Private(private) => {
            command = Command::new(programs(program, private.version().as_deref())?.join(program));
            command
                .args([
                    "--port=5432",
                    "--username",
                    ROLE,
                    "--dbname",
                    DATABASE,
                    "--host",
                ])
                .arg(&private.sockets);
        }
        Location::External(url) => {
            let version = server_version(&database.options).await?;
            let folder = programs(program, Some(&version.to_string())).map_err(|_| {
                anyhow!(
                    "the database runs PostgreSQL {version}, and {program} {version} is not installed: \
                     install it (`apt install postgresql-client-{version}`), or put it on PATH"
                )
            })?;
            command = Command::new(folder.join(program));
            command.arg("--dbname").arg(without_password(url));
            // Arguments show in the process list, and the environment does not.
            let encoded = database
                .options
                .primary
                .to_url_lossy()
                .password()
                .map(str::to_owned)
                .unwrap_or_default();
            command.envs(
                form_urlencoded::parse(encoded.as_bytes())
                    .map(|(password, _)| ("PGPASSWORD", password.into_owned())),
            );
        }
    }
    command.args(["--no-password", "--no-owner", "--no-privileges"]);
    Ok(command)
}

fn without_password(url: &str) -> String {
    let parts = url
        .split_once("://")
        .and_then(|(scheme, rest)| Some((scheme, rest.split_once('@')?)));
    let stripped = parts.and_then(|(scheme, (login, host))| {
        Some(format!("{scheme}://{}@{host}", login.split_once(':')?.0))
    });
    stripped.unwrap_or_else(|| url.to_owned())
}

/// Writes beside the target and renames, so that a failure never spoils an earlier backup.
pub async fn back_up(database: &Database, path: &Path) -> Result<()> {
    ensure!(
        !is_blank(&database.options).await?,
        "this database holds no registry: check DATABASE_URL or ISWC_DATA_DIR"
    );
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let unfinished = tempfile::NamedTempFile::new_in(folder)
        .with_context(|| format!("cannot write in {}", folder.display()))?;
    let mut dump = client(database, "pg_dump").await?;
    dump.args([
        "--format=custom",
        "--exclude-table-data=tower_sessions.session",
    ])
    .stdout(unfinished.reopen()?);
    run(dump)?;
    unfinished.as_file().sync_all()?;
    unfinished.persist(path)?;
    Ok(())
}

/// ISWCs issued after the backup are not in it, so allocation moves past them before anything can
/// be served.
pub async fn restore(database: &Database, path: &Path, gap: &Gap) -> Result<()> {
    let backup = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
    let is_blank = is_blank(&database.options).await?;
    ensure!(
        is_blank,
        "this database already holds a registry: restore into a new one, or a new ISWC_DATA_DIR"
    );
    let mut load = client(database, "pg_restore").await?;
    load.arg("--single-transaction").stdin(backup);
    mark_restoring(&database.options, true).await?;
    if let Err(error) = run(load) {
        mark_restoring(&database.options, false).await?;
        return Err(error);
    }
    let registry = database.open_even_if_restoring().await?;
    move_past(&registry, gap).await?;
    registry.close().await;
    mark_restoring(&database.options, false).await?;
    tell("Restored.");
    Ok(())
}
