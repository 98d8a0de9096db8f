//! The PostgreSQL that `iswc` runs for itself when it is given no `DATABASE_URL`.
//!
//! Any number of commands may share it. The first starts it, and the last one to finish stops it.

use std::fs::{self, DirBuilder, File};
use std::io::Write;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, chown};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use nix::unistd::{Uid, User};
use sqlx::postgres::PgConnectOptions;

const SOCKET: &str = ".s.PGSQL.5432";
const LONGEST_SOCKET_PATH: usize = 100;
pub const ROLE: &str = "iswc";
pub const DATABASE: &str = "postgres";

pub fn default_data_directory() -> Result<PathBuf> {
    if Uid::effective().is_root() {
        return Ok("/var/lib/iswc".into());
    }
    let home = || Some(std::env::home_dir()?.join(".local/share"));
    let data = std::env::var_os("XDG_DATA_HOME")
        .filter(|path| !path.is_empty())
        .map(PathBuf::from)
        .or_else(home);
    Ok(data
        .context("there is no home directory: set ISWC_DATA_DIR")?
        .join("iswc"))
}

/// The folder of PostgreSQL's programs: of this major version if one is asked for, else the first
/// or newest found.
pub fn programs(needed: &str, version: Option<&str>) -> Result<PathBuf> {
    let mut folders: Vec<PathBuf> = std::env::var_os("PATH")
        .iter()
        .flat_map(std::env::split_paths)
        .collect();
    if let Ok(output) = Command::new("pg_config").arg("--bindir").output() {
        folders.push(String::from_utf8_lossy(&output.stdout).trim().into());
    }
    for major in (15..=30).rev() {
        folders.push(format!("/usr/lib/postgresql/{major}/bin").into());
        folders.push(format!("/usr/pgsql-{major}/bin").into());
        folders.push(format!("/opt/homebrew/opt/postgresql@{major}/bin").into());
        folders.push(format!("/usr/local/opt/postgresql@{major}/bin").into());
    }
    let is_suitable = |folder: &PathBuf| {
        let Ok(output) = Command::new(folder.join(needed)).arg("--version").output() else {
            return false;
        };
        let text = String::from_utf8_lossy(&output.stdout);
        let major = text
            .split(|character: char| !character.is_ascii_digit())
            .find(|digits| !digits.is_empty());
        version.map_or(
            major.and_then(|major| major.parse().ok()) >= Some(15),
            |version| major == Some(version),
        )
    };
    folders.into_iter().find(is_suitable).with_context(|| {
        let wanted = version.unwrap_or("15 or later");
        format!(
            "PostgreSQL {wanted} is not installed. Install it (`apt install postgresql`, or `brew install postgresql@17`), \
             or set DATABASE_URL"
        )
    })
}

pub struct PrivateDatabase {
    directory: PathBuf,
    cluster: PathBuf,
    pub sockets: PathBuf,
    /// PostgreSQL refuses to run as root, so root runs it as this user.
    owner: Option<User>,
    /// Each command that uses the database holds a share of this lock.
    presence: File,
}

impl PrivateDatabase {
    pub fn open(directory: &Path) -> Result<Self> {
        let created = DirBuilder::new()
            .recursive(true)
            .mode(0o755)
            .create(directory);
        created.with_context(|| format!("cannot create {}", directory.display()))?;
        let directory = directory.canonicalize()?;
        let owner = match Uid::effective().is_root() {
            true => Some(directory_owner(&directory)?),
            false => None,
        };
        let cluster = directory.join("postgres");
        let mut sockets = cluster.clone();
        // PostgreSQL reads its socket setting as a list, with quoting rules of its own.
        let is_plain = |path: &str| !path.contains([',', '"', '\'', '\\', '$', '`', ' ']);
        if !sockets
            .join(SOCKET)
            .to_str()
            .is_some_and(|path| path.len() <= LONGEST_SOCKET_PATH && is_plain(path))
        {
            sockets = format!(
                "/tmp/iswc-{:016x}",
                xxhash_rust::xxh3::xxh3_64(cluster.as_os_str().as_encoded_bytes())
            )
            .into();
        }
        let presence = lock_file(&directory.join("presence.lock"))?;
        presence.lock_shared()?;
        let database = Self {
            directory,
            cluster,
            sockets,
            owner,
            presence,
        };
        database.ensure_running()?;
        Ok(database)
    }

    pub fn connect_options(&self) -> PgConnectOptions {
        PgConnectOptions::new_without_pgpass()
            .socket(&self.sockets)
            .port(5432)
            .username(ROLE)
            .database(DATABASE)
    }

    pub fn version(&self) -> Option<String> {
        fs::read_to_string(self.cluster.join("PG_VERSION"))
            .ok()
            .map(|version| version.trim().to_owned())
    }

    /// Starting and stopping happen one at a time.
    fn take_turn(&self) -> Result<File> {
        let turn = lock_file(&self.directory.join("control.lock"))?;
        turn.lock()?;
        Ok(turn)
    }

    /// Asks the socket, since `postmaster.pid` outlives a crash.
    pub fn is_running(&self) -> bool {
        UnixStream::connect(self.sockets.join(SOCKET)).is_ok()
    }

    pub fn ensure_running(&self) -> Result<()> {
        let _turn = self.take_turn()?;
        if self.version().is_none() {
            self.initialize()?;
        }
        self.make_private(&self.sockets)?;
        let options = format!("-p 5432 -k {} -c listen_addresses=", self.sockets.display());
        let log = self.cluster.join("server.log");
        // The processes of a server that crashed may take a moment to go.
        for tries_left in (0..20).rev() {
            if self.is_running() {
                break;
            }
            self.forget_dead_server();
            let mut start = self.command("pg_ctl")?;
            start
                .args(["start", "--wait", "--timeout=600", "-o", &options, "-l"])
                .arg(&log)
                .arg("-D")
                .arg(&self.cluster);
            if let Err(error) = run(start) {
                if tries_left == 0 {
                    let text = fs::read_to_string(&log).unwrap_or_default();
                    let last_lines: Vec<_> = text.lines().rev().take(3).collect();
                    return Err(error.context(format!(
                        "PostgreSQL did not start: {}",
                        last_lines.join(" / ")
                    )));
                }
                std::thread::sleep(Duration::from_millis(250));
            }
        }
        Ok(())
    }

    /// PostgreSQL clears stale lock files itself, unless the dead server's process id is a zombie's
    /// or has been reused.
    fn forget_dead_server(&self) {
        let lock = self.cluster.join("postmaster.pid");
        let Some(pid) = fs::read_to_string(&lock)
            .ok()
            .and_then(|text| text.lines().next()?.parse::<u32>().ok())
        else {
            return;
        };
        let Ok(command_line) = fs::read(format!("/proc/{pid}/cmdline")) else {
            return;
        };
        if !String::from_utf8_lossy(&command_line).contains(&*self.cluster.to_string_lossy()) {
            for stale in [lock, self.sockets.join(format!("{SOCKET}.lock"))] {
                fs::remove_file(stale).ok();
            }
        }
    }

    /// Builds the cluster under another name, so that an interrupted run leaves no half of one.
    fn initialize(&self) -> Result<()> {
        let unfinished = self.directory.join("postgres.new");
        fs::remove_dir_all(&unfinished).ok();
        self.make_private(&unfinished)?;
        let mut initdb = self.command("initdb")?;
        initdb.args([
            "--username",
            ROLE,
            "--auth=trust",
            "--encoding=UTF8",
            "--lc-collate=C",
            "--lc-messages=C",
        ]);
        initdb.arg(if cfg!(target_os = "macos") {
            "--lc-ctype=UTF-8"
        } else {
            "--lc-ctype=C.UTF-8"
        });
        initdb.arg("-D").arg(&unfinished);
        run(initdb).with_context(|| match &self.owner {
            Some(owner) => format!(
                "cannot create the database: user {} must be able to reach {}",
                owner.name,
                self.directory.display()
            ),
            None => "cannot create the database".into(),
        })?;
        let mut configuration = File::options()
            .append(true)
            .open(unfinished.join("postgresql.conf"))?;
        writeln!(
            configuration,
            "shared_buffers = {}MB\nmax_wal_size = 4GB\ncheckpoint_timeout = 15min",
            buffer_megabytes()
        )?;
        configuration.sync_all()?;
        fs::rename(unfinished, &self.cluster)?;
        Ok(File::open(&self.directory)?.sync_all()?)
    }

    /// The database trusts whoever reaches its socket, so only its owner may enter these folders.
    fn make_private(&self, folder: &Path) -> Result<()> {
        if DirBuilder::new().mode(0o700).create(folder).is_ok()
            && let Some(owner) = &self.owner
        {
            chown(folder, Some(owner.uid.as_raw()), Some(owner.gid.as_raw()))?;
        }
        let found = fs::symlink_metadata(folder)?;
        let owner = self
            .owner
            .as_ref()
            .map_or(Uid::effective(), |owner| owner.uid);
        let is_private = found.is_dir()
            && found.uid() == owner.as_raw()
            && found.permissions().mode() & 0o077 == 0;
        ensure!(
            is_private,
            "{} must be a folder that only the database's owner can enter",
            folder.display()
        );
        Ok(())
    }

    fn command(&self, program: &str) -> Result<Command> {
        let mut command =
            Command::new(programs("initdb", self.version().as_deref())?.join(program));
        command.current_dir("/").stdin(Stdio::null());
        if let Some(owner) = &self.owner {
            command.uid(owner.uid.as_raw()).gid(owner.gid.as_raw());
        }
        Ok(command)
    }

    fn stop_if_last(&self) -> Result<()> {
        let _turn = self.take_turn()?;
        self.presence.unlock()?;
        if self.presence.try_lock().is_ok() && self.is_running() {
            let mut stop = self.command("pg_ctl")?;
            stop.args(["stop", "--wait", "--mode=fast", "--timeout=600", "-D"])
                .arg(&self.cluster);
            run(stop)?;
            if self.sockets != self.cluster {
                fs::remove_dir(&self.sockets).ok();
            }
        }
        Ok(())
    }
}

impl Drop for PrivateDatabase {
    fn drop(&mut self) {
        if let Err(error) = self.stop_if_last() {
            tracing::warn!("cannot stop the private database: {error:#}");
        }
    }
}

/// Whoever owns an existing cluster, so that root can administer a service's; else `postgres`.
fn directory_owner(directory: &Path) -> Result<User> {
    let existing = fs::metadata(directory.join("postgres"))
        .ok()
        .map(|found| Uid::from_raw(found.uid()));
    let user = existing.map_or_else(|| User::from_name("postgres"), User::from_uid)?;
    user.context("there is no user named postgres: install PostgreSQL (`apt install postgresql`), or set DATABASE_URL")
}

fn lock_file(path: &Path) -> Result<File> {
    File::open(path)
        .or_else(|_| File::create(path))
        .with_context(|| format!("cannot open {}", path.display()))
}

/// A quarter of the machine's memory, within bounds. PostgreSQL touches it only as the data grows.
fn buffer_megabytes() -> u64 {
    let memory = fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let kilobytes = memory
        .split_whitespace()
        .nth(1)
        .and_then(|total| total.parse::<u64>().ok())
        .unwrap_or_default();
    (kilobytes / 1024 / 4).clamp(128, 8192)
}

pub fn run(mut command: Command) -> Result<()> {
    let name = command.get_program().display().to_string();
    let output = command
        .output()
        .with_context(|| format!("cannot run {name}"))?;
    if !output.status.success() {
        bail!(
            "{name} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        );
    }
    Ok(())
}
