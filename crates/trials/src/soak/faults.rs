//! What goes wrong. Only the server is ever started again from here: its database is its own to recover.

use std::fs::File;

use anyhow::{Result, ensure};
use nix::sys::signal::Signal;

use super::relay::Relay;
use crate::http::Client;
use crate::installation::Installation;

#[derive(Clone, Copy)]
pub enum Fault {
    KillServer,
    KillDatabase,
    KillBoth,
    KeepDatabaseAway,
    CutClients,
    CutDatabase,
}

impl Fault {
    pub const ALL: [Self; 6] = [
        Self::KillServer,
        Self::KillDatabase,
        Self::KillBoth,
        Self::KeepDatabaseAway,
        Self::CutClients,
        Self::CutDatabase,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::KillServer => "server killed",
            Self::KillDatabase => "PostgreSQL killed",
            Self::KillBoth => "both killed",
            Self::KeepDatabaseAway => "PostgreSQL stopped abruptly and kept away",
            Self::CutClients => "clients' connections cut",
            Self::CutDatabase => "database connections cut",
        }
    }

    pub fn inflict(self, installation: &mut Installation, relays: &[Relay]) -> Result<()> {
        match self {
            Self::KillServer => installation.kill_server().and_then(|()| installation.start_server()),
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
        }
    }
}

fn keep_database_away(installation: &Installation) -> Result<()> {
    // The server would restart it within a second, but waits for this lock first.
    let turn = File::open(installation.folder.join("control.lock"))?;
    turn.lock()?;
    installation.end_database(Signal::SIGQUIT)?;
    let mut client = Client::new(installation.http_port, &installation.key);
    ensure!(client.get("/readyz")?.status != 200, "/readyz is 200 without a database");
    let reply = client.get("/iswc/searchByIswc?iswc=T0302332086")?;
    ensure!(reply.status == 503 && reply.has_retry_after, "got {}, not 503 with Retry-After", reply.status);
    Ok(())
}
