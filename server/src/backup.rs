//! Backups, through PostgreSQL's own `pg_dump` and `pg_restore`.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use domain::ids::Iswc;
use registry::Actor;
use registry::restore::{Lost, is_blank, mark_restoring};
use sqlx::ConnectOptions;

use crate::database::{Database, Location};
use crate::private_database::{DATABASE, ROLE, programs, run};

fn client(database: &Database, program: &str) -> Result<Command> {
    let mut command;
    match &database.location {
        Location::Private(private) => {
            command = Command::new(programs(program, private.version().as_deref())?.join(program));
            command.args(["--port=5432", "--username", ROLE, "--dbname", DATABASE, "--host"]).arg(&private.sockets);
        }
        Location::External(url) => {
            command = Command::new(programs(program, None)?.join(program));
            command.arg("--dbname").arg(without_password(url));
            // Arguments show in the process list, and the environment does not.
            let encoded = database.options.primary.to_url_lossy().password().map(str::to_owned).unwrap_or_default();
            command.envs(
                form_urlencoded::parse(encoded.as_bytes()).map(|(password, _)| ("PGPASSWORD", password.into_owned())),
            );
        }
    }
    command.args(["--no-password", "--no-owner", "--no-privileges"]);
    Ok(command)
}

fn without_password(url: &str) -> String {
    let parts = url.split_once("://").and_then(|(scheme, rest)| Some((scheme, rest.split_once('@')?)));
    let stripped =
        parts.and_then(|(scheme, (login, host))| Some(format!("{scheme}://{}@{host}", login.split_once(':')?.0)));
    stripped.unwrap_or_else(|| url.to_owned())
}

/// Writes beside the target and renames, so that a failure never spoils an earlier backup.
pub async fn back_up(database: &Database, path: &Path) -> Result<()> {
    ensure!(
        !is_blank(&database.options).await?,
        "this database holds no registry: check DATABASE_URL or ISWC_DATA_DIR"
    );
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let unfinished =
        tempfile::NamedTempFile::new_in(folder).with_context(|| format!("cannot write in {}", folder.display()))?;
    let mut dump = client(database, "pg_dump")?;
    dump.args(["--format=custom", "--exclude-table-data=tower_sessions.session"]).stdout(unfinished.reopen()?);
    run(dump)?;
    unfinished.as_file().sync_all()?;
    unfinished.persist(path)?;
    Ok(())
}

/// ISWCs issued after the backup are not in it, so allocation moves past them before anything can be served.
pub async fn restore(database: &Database, path: &Path, last_issued: Option<Iswc>, skip: Option<u32>) -> Result<()> {
    let backup = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
    let is_blank = is_blank(&database.options).await?;
    ensure!(is_blank, "this database already holds a registry: restore into a new one, or a new ISWC_DATA_DIR");
    let mut load = client(database, "pg_restore")?;
    load.arg("--single-transaction").stdin(backup);
    mark_restoring(&database.options, true).await?;
    if let Err(error) = run(load) {
        mark_restoring(&database.options, false).await?;
        return Err(error);
    }
    let registry = database.open_even_if_restoring().await?;
    let lost = last_issued.map_or(Lost::Numbers(skip.unwrap_or_default()), Lost::UpTo);
    let next = registry.move_past(&Actor::operator(), lost).await?;
    registry.close().await;
    mark_restoring(&database.options, false).await?;
    eprintln!("Restored. Allocation continues from number {next:09}.");
    Ok(())
}
