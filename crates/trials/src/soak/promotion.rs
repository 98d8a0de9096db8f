//! The loss of the primary database, with a synchronous standby to take its place.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Context, Result};
use nix::sys::signal::Signal;

use super::tally::Tally;
use crate::installation::{DATABASE_PORT, Installation};
use crate::process::{run, signal, wait_until};

/// Only the name of a socket, which lies beside the primary's.
const STANDBY_PORT: u16 = DATABASE_PORT + 1;
/// How long the primary goes on with commits that never reach the standby.
const CUT_OFF: Duration = Duration::from_millis(500);

pub fn promote_a_replica(installation: &mut Installation, tally: &Tally) -> Result<()> {
    let standby = Standby::start(installation)?;
    let sender = replicate_synchronously(installation)?;
    tally.wait_for_more_answers()?;

    let no_restart = installation.prevent_database_restart()?;
    lose_primary(installation, sender)?;
    standby.control(&["promote"])?;
    let url = installation.database_url(STANDBY_PORT);
    run(&mut installation.iswc(&["promoted", "--skip", "0", "--database-url", &url]))?;

    // As when an address moves to another machine, the server finds the standby where the primary
    // was, and carries on without a restart.
    let socket = installation.database_socket(DATABASE_PORT);
    fs::remove_file(&socket).ok();
    symlink(installation.database_socket(STANDBY_PORT), &socket)?;
    installation.wait_until_ready()?;
    tally.wait_for_more_answers()?;

    // Later faults need a database that the server can restart, so this becomes its private one.
    standby.control(&["stop", "--mode=fast"])?;
    fs::remove_file(socket)?;
    fs::remove_dir_all(installation.cluster())?;
    fs::rename(&standby.folder, installation.cluster())?;
    drop(no_restart);
    Ok(())
}

/// Returns the id of the process that sends the log, once the standby has every confirmed commit.
fn replicate_synchronously(installation: &Installation) -> Result<u32> {
    installation.sql("ALTER SYSTEM SET synchronous_standby_names = '*'")?;
    installation.sql("SELECT pg_reload_conf()")?;
    let sender =
        || installation.sql("SELECT pid FROM pg_stat_replication WHERE sync_state = 'sync'");
    wait_until("the standby is synchronous", 120, || {
        Ok(!sender()?.is_empty())
    })?;
    let written = installation.sql("SELECT pg_current_wal_flush_lsn()")?;
    let has_caught_up = format!("SELECT flush_lsn >= '{written}' FROM pg_stat_replication");
    wait_until("the standby has caught up", 120, || {
        Ok(installation.sql(&has_caught_up)? == "t")
    })?;
    Ok(sender()?.parse()?)
}

/// On one machine a standby is hardly ever behind, so it is cut off first. A commit that the
/// registry confirmed without waiting for it is then lost.
fn lose_primary(installation: &Installation, sender: u32) -> Result<()> {
    let primary = installation
        .database_id()
        .context("the database is not running")?;
    signal(sender, Signal::SIGSTOP)?;
    sleep(CUT_OFF);
    // SIGQUIT ends all its processes at once, as the loss of a machine would. Unlike SIGKILL it
    // frees their shared memory, which no later start would do.
    signal(primary, Signal::SIGQUIT)?;
    signal(sender, Signal::SIGKILL)?;
    wait_until("the primary has gone", 60, || {
        Ok(installation.database_id().is_none())
    })
}

/// Dropping it stops it.
struct Standby {
    programs: PathBuf,
    folder: PathBuf,
    /// PostgreSQL refuses to run as root, so it runs as the owner of the primary's files.
    user: u32,
    group: u32,
}

impl Standby {
    fn start(installation: &Installation) -> Result<Self> {
        let primary = fs::metadata(installation.cluster())?;
        let programs = installation.sql("SELECT setting FROM pg_config WHERE name = 'BINDIR'")?;
        let standby = Self {
            programs: programs.into(),
            folder: installation.folder.join("standby"),
            user: primary.uid(),
            group: primary.gid(),
        };
        fs::create_dir(&standby.folder)?;
        fs::set_permissions(&standby.folder, primary.permissions())?;
        chown(&standby.folder, Some(standby.user), Some(standby.group))?;
        run(standby
            .command("pg_basebackup")
            .args(["--write-recovery-conf", "--checkpoint=fast", "--no-sync"])
            .args(["--dbname", &installation.database_url(DATABASE_PORT)]))?;
        let sockets = &installation.sockets;
        let options = format!("-p {STANDBY_PORT} -k {sockets} -c listen_addresses=");
        standby.control(&["start", "--log=server.log", "--options", &options])?;
        Ok(standby)
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(self.programs.join(program));
        command
            .env_clear()
            .uid(self.user)
            .gid(self.group)
            .current_dir(&self.folder)
            .arg("--pgdata")
            .arg(&self.folder);
        command
    }

    fn control(&self, arguments: &[&str]) -> Result<()> {
        let mut pg_ctl = self.command("pg_ctl");
        run(pg_ctl.args(["--wait", "--timeout=120"]).args(arguments)).map(drop)
    }
}

impl Drop for Standby {
    fn drop(&mut self) {
        self.control(&["stop", "--mode=immediate"]).ok();
    }
}
