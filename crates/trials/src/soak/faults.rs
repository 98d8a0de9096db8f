//! What goes wrong. Only the server is ever started again from here: its database is its own to
//! recover.

use anyhow::{Context, Result, ensure};
use nix::sys::signal::Signal;

use super::promotion::promote_a_replica;
use super::relay::Relay;
use super::tally::Tally;
use crate::http::Client;
use crate::installation::Installation;
use crate::process::{signal, wait_until};

#[derive(Clone, Copy)]
pub enum Fault {
    KillServer,
    KillDatabase,
    KillBoth,
    KeepDatabaseAway,
    CutClients,
    CutDatabase,
    FreezeServer,
    PromoteReplica,
}

impl Fault {
    pub const ALL: [Self; 8] = [
        Self::KillServer,
        Self::KillDatabase,
        Self::KillBoth,
        Self::KeepDatabaseAway,
        Self::CutClients,
        Self::CutDatabase,
        Self::FreezeServer,
        Self::PromoteReplica,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::KillServer => "server killed",
            Self::KillDatabase => "PostgreSQL killed",
            Self::KillBoth => "both killed",
            Self::KeepDatabaseAway => "PostgreSQL stopped abruptly and kept away",
            Self::CutClients => "clients' connections cut",
            Self::CutDatabase => "database connections cut",
            Self::FreezeServer => "server frozen in mid-file",
            Self::PromoteReplica => "replica promoted",
        }
    }

    pub fn inflict(
        self,
        installation: &mut Installation,
        relays: &[Relay],
        tally: &Tally,
    ) -> Result<()> {
        match self {
            Self::KillServer => installation
                .kill_server()
                .and_then(|()| installation.start_server()),
            Self::KillDatabase => installation.end_database(Signal::SIGKILL),
            Self::KillBoth => {
                installation.kill_server()?;
                installation.end_database(Signal::SIGKILL)?;
                installation.start_server()
            }
            Self::KeepDatabaseAway => keep_database_away(installation),
            Self::CutClients => {
                relays.iter().for_each(Relay::cut);
                Ok(())
            }
            Self::CutDatabase => {
                let cut = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity
                           WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()";
                installation.sql(cut).map(drop)
            }
            Self::FreezeServer => freeze_server(installation),
            Self::PromoteReplica => promote_a_replica(installation, tally),
        }
    }
}

fn keep_database_away(installation: &Installation) -> Result<()> {
    let _no_restart = installation.prevent_database_restart()?;
    installation.end_database(Signal::SIGQUIT)?;
    let mut client = Client::new(installation.http_port, &installation.key);
    ensure!(
        client.get("/readyz")?.status != 200,
        "/readyz is 200 without a database"
    );
    let reply = client.get("/iswc/searchByIswc?iswc=T0302332086")?;
    ensure!(
        reply.status == 503 && reply.has_retry_after,
        "got {}, not 503 with Retry-After",
        reply.status
    );
    Ok(())
}

/// The frozen server's transactions may have been queueing for one lock. Each then gets it in turn,
/// and keeps it for ten seconds.
const LONGEST_TAKEOVER_SECONDS: u64 = 75;

/// Shows who holds up whom.
const OPEN_TRANSACTIONS: &str = "
    SELECT pid, state, wait_event, now() - xact_start, now() - state_change, pg_blocking_pids(pid), left(query, 50)
    FROM pg_stat_activity
    WHERE xact_start IS NOT NULL";

/// A second server must finish the frozen one's files, and no transaction of the frozen one may
/// keep a lock.
fn freeze_server(installation: &Installation) -> Result<()> {
    let is_true = |query: &str| Ok(installation.sql(query)? == "t");
    let is_in_mid_file =
        "SELECT count(*) > 0 FROM files WHERE state = 'queued' AND leased_until > now()";
    wait_until("a file is being processed", 60, || is_true(is_in_mid_file))?;
    let frozen = installation.server_id().context("no server is running")?;
    signal(frozen, Signal::SIGSTOP)?;
    let taken_over = installation.beside_a_second_server(|| {
        let is_unhindered = "SELECT NOT EXISTS (SELECT FROM files WHERE state = 'queued')
                                AND NOT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory')";
        wait_until(
            "a second server has taken over from the frozen one",
            LONGEST_TAKEOVER_SECONDS,
            || is_true(is_unhindered),
        )
        .with_context(|| installation.sql(OPEN_TRANSACTIONS).unwrap_or_default())
    });
    signal(frozen, Signal::SIGCONT)?;
    taken_over
}
