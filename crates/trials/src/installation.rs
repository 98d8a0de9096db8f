//! A server with its private database, in a folder of its own. Dropping it stops both.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail};
use nix::sys::signal::Signal;
use tempfile::TempDir;

use crate::http::Client;
use crate::process::{Finished, run, run_with_input, signal, wait_until};
use crate::register::{AGENCIES, write_agencies, write_parties};

/// The private database has no TCP port: this only names its socket.
pub const DATABASE_PORT: u16 = 5432;

pub struct Installation {
    program: PathBuf,
    pub folder: PathBuf,
    pub http_port: u16,
    pub sftp_port: u16,
    /// For every agency, on a plan that no trial exhausts.
    pub key: String,
    /// The folder of the database's socket.
    pub sockets: String,
    server: Option<Child>,
    _temporary: Option<TempDir>,
}

/// Below the range for outgoing connections, one of which could take the port while the server is
/// down.
fn free_port(from: u16) -> Result<u16> {
    (from..32_000)
        .find(|port| TcpListener::bind((Ipv4Addr::LOCALHOST, *port)).is_ok())
        .context("no port is free")
}

/// Without the caller's settings, which could point it at a real database.
fn isolated(program: &Path) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        if ["ISWC_", "PG", "DATABASE_URL"]
            .iter()
            .any(|prefix| name.to_string_lossy().starts_with(prefix))
        {
            command.env_remove(name);
        }
    }
    command
}

impl Installation {
    /// A serving registry with agencies and a key. `keep` names a new folder that is to
    /// outlast it.
    pub fn start(program: &Path, keep: Option<&Path>) -> Result<Self> {
        let (folder, temporary) = match keep {
            Some(folder) => {
                fs::create_dir(folder)
                    .with_context(|| format!("cannot create {}", folder.display()))?;
                (folder.canonicalize()?, None)
            }
            None => {
                let temporary = TempDir::with_prefix("iswc-trial-")?;
                (temporary.path().canonicalize()?, Some(temporary))
            }
        };
        // Root runs PostgreSQL as another user.
        fs::set_permissions(&folder, Permissions::from_mode(0o755))?;
        let http_port = free_port(20_000 + (std::process::id() % 5000) as u16 * 2)?;
        let mut this = Self {
            program: program.into(),
            folder,
            http_port,
            sftp_port: free_port(http_port + 1)?,
            key: String::new(),
            sockets: String::new(),
            server: None,
            _temporary: temporary,
        };
        // The daily jobs run now, while there is nothing for them to do.
        this.start_server()?;
        this.sockets = this
            .database_lock_line(4)
            .context("the database names no socket")?;
        this.import("agencies", write_agencies)?;
        this.sql("INSERT INTO plans VALUES ('trial', 1000000000, NULL)")?;
        let agencies = AGENCIES.map(|agency| agency.to_string());
        this.key = run(this
            .iswc(&["key", "create", "--plan", "trial", "--agency"])
            .args(agencies))?
        .output;
        Ok(this)
    }

    pub fn import(
        &self,
        kind: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send,
    ) -> Result<Finished> {
        run_with_input(&mut self.iswc(&["import", kind, "/dev/stdin"]), content)
    }

    pub fn import_register(&self, parties: u64) -> Result<Finished> {
        self.import("parties", |out| write_parties(out, parties))
    }

    /// A running server may take this long to see new code lists, parties, keys and ranges.
    pub fn let_the_server_catch_up(&self) {
        std::thread::sleep(std::time::Duration::from_secs(2));
    }

    pub fn iswc(&self, arguments: &[&str]) -> Command {
        let mut command = isolated(&self.program);
        command.env("ISWC_DATA_DIR", &self.folder).args(arguments);
        command
    }

    /// One of PostgreSQL's clients, pointed at the private database.
    pub fn postgres_client(&self, program: &str) -> Command {
        let mut command = isolated(program.as_ref());
        command.envs([
            ("PGHOST", &*self.sockets),
            ("PGPORT", &DATABASE_PORT.to_string()),
            ("PGUSER", "iswc"),
            ("PGDATABASE", "postgres"),
        ]);
        command
    }

    /// Rows as lines, with `|` between columns.
    pub fn sql(&self, statement: &str) -> Result<String> {
        self.sql_in("postgres", statement)
    }

    pub fn sql_in(&self, database: &str, statement: &str) -> Result<String> {
        let mut psql = self.postgres_client("psql");
        Ok(run(psql
            .current_dir(&self.folder)
            .args(["-XAtq", "-d", database, "-c", statement]))?
        .output)
    }

    pub fn write(
        &self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<PathBuf> {
        let path = self.folder.join(name);
        let mut out = BufWriter::new(File::create(&path)?);
        content(&mut out)?;
        out.flush()?;
        Ok(path)
    }

    fn spawn_server(&self, options: &[&str]) -> Result<Child> {
        let log = File::options()
            .create(true)
            .append(true)
            .open(self.folder.join("serve.log"))?;
        let mut serve = self.iswc(&["serve", "--pages-a-minute", "100000000"]);
        serve
            .args(options)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(log);
        serve
            .spawn()
            .with_context(|| format!("cannot run {}", self.program.display()))
    }

    pub fn start_server(&mut self) -> Result<()> {
        let (http, sftp) = (
            format!("127.0.0.1:{}", self.http_port),
            format!("127.0.0.1:{}", self.sftp_port),
        );
        self.server = Some(self.spawn_server(&["--listen", &http, "--sftp-listen", &sftp])?);
        self.wait_until_ready()
    }

    pub fn beside_a_second_server(&self, watch: impl FnOnce() -> Result<()>) -> Result<()> {
        let mut second = self.spawn_server(&["--listen", "127.0.0.1:0"])?;
        let watched = watch();
        signal(second.id(), Signal::SIGTERM)?;
        second.wait()?;
        watched
    }

    pub fn wait_until_ready(&mut self) -> Result<()> {
        wait_until("the server is ready", 120, || {
            if let Some(status) = self
                .server
                .as_mut()
                .context("no server was started")?
                .try_wait()?
            {
                self.server = None;
                let log = fs::read_to_string(self.folder.join("serve.log"))?;
                bail!(
                    "the server ended by itself ({status}): {}",
                    log.lines().last().unwrap_or_default()
                );
            }
            Ok(Client::new(self.http_port, "")
                .get("/readyz")
                .is_ok_and(|reply| reply.status == 200))
        })
    }

    pub fn server_id(&self) -> Option<u32> {
        self.server.as_ref().map(Child::id)
    }

    pub fn kill_server(&mut self) -> Result<()> {
        if let Some(mut server) = self.server.take() {
            server.kill()?;
            server.wait()?;
        }
        Ok(())
    }

    /// The folder of the private database's files.
    pub fn cluster(&self) -> PathBuf {
        self.folder.join("postgres")
    }

    pub fn database_socket(&self, port: u16) -> PathBuf {
        Path::new(&self.sockets).join(format!(".s.PGSQL.{port}"))
    }

    pub fn database_url(&self, port: u16) -> String {
        format!(
            "postgres://iswc@localhost:{port}/postgres?host={}",
            self.sockets
        )
    }

    /// The server would restart its database within a second, but waits for this lock first.
    pub fn prevent_database_restart(&self) -> Result<File> {
        let lock = File::open(self.folder.join("control.lock"))?;
        lock.lock()?;
        Ok(lock)
    }

    fn database_lock_line(&self, index: usize) -> Option<String> {
        fs::read_to_string(self.cluster().join("postmaster.pid"))
            .ok()?
            .lines()
            .nth(index)
            .map(Into::into)
    }

    /// The lock file outlives a crash, so its id counts only while that process names this folder.
    pub fn database_id(&self) -> Option<u32> {
        let id = self.database_lock_line(0)?.parse().ok()?;
        let command_line = fs::read_to_string(format!("/proc/{id}/cmdline")).ok()?;
        command_line
            .split('\0')
            .any(|argument| self.cluster() == Path::new(argument))
            .then_some(id)
    }

    pub fn end_database(&self, how: Signal) -> Result<()> {
        let id = self.database_id().context("the database is not running")?;
        signal(id, how)?;
        wait_until("the database has gone", 60, || {
            Ok(self.database_id() != Some(id))
        })
    }
}

impl Drop for Installation {
    fn drop(&mut self) {
        if let Some(server) = &mut self.server {
            signal(server.id(), Signal::SIGTERM).ok();
            wait_until("the server has stopped", 60, || {
                Ok(server.try_wait()?.is_some())
            })
            .ok();
        }
        self.kill_server().ok();
        self.end_database(Signal::SIGQUIT).ok();
    }
}
