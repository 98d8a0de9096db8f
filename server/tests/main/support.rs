//! Installations, servers and clients that clean up after themselves.
//!
//! With `TEST_DATABASE_URL` an installation gets a database of its own there. Without, it gets a
//! private one.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use reqwest::header::HeaderMap;
use reqwest::{Method, RequestBuilder, Url};
use serde_json::{Value, json};
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_iswc");
pub const KEY_HEADER: &str = "Ocp-Apim-Subscription-Key";
/// Writers in the demo's register: two of agency 128's, and one of 052's.
pub const IMRO_WRITER: i64 = 99_000_000_129;
pub const OTHER_IMRO_WRITER: i64 = 99_000_000_227;
pub const PRS_WRITER: i64 = 99_000_000_423;
pub const THIRD_PARTY: &str = "PADPIDA0000000001D";

pub fn in_repository(path: &str) -> String {
    format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))
}

pub fn sample(name: &str) -> String {
    in_repository(&format!("crates/exchange/samples/{name}"))
}

pub fn work(agency: &str, workcode: &str, title: &str, writers: &[i64]) -> Value {
    let parties: Vec<_> = writers
        .iter()
        .map(|number| json!({ "nameNumber": number, "role": "CA" }))
        .collect();
    let sourcedb: i64 = agency.parse().unwrap();
    json!({ "agency": agency, "sourcedb": sourcedb, "workcode": workcode, "originalTitle": title, "interestedParties": parties })
}

/// The nth of any number of distinct works of agency 128.
pub fn study(number: usize) -> Value {
    work(
        "128",
        &format!("STUDY-{number}"),
        &format!("Study No. {number}"),
        &[IMRO_WRITER],
    )
}

pub fn batch_of(works: impl IntoIterator<Item = Value>) -> String {
    Value::from_iter(works.into_iter().map(|work| json!({ "submission": work }))).to_string()
}

/// An agency JSON file that adds these works.
pub fn agency_file(agency: &str, sourcedb: i64, works: impl IntoIterator<Item = Value>) -> String {
    let numbered = |(mut work, id): (Value, usize)| {
        work["submissionId"] = id.into();
        work
    };
    let header = json!({ "submittingAgency": agency, "submittingSourcedb": sourcedb,
        "fileCreationDateTime": "2026-03-02T09:30:00Z", "receivingAgency": "315" });
    format!(
        r#"{{"fileHeader":{header},"addSubmissions":{}}}"#,
        Value::from_iter(works.into_iter().zip(1..).map(numbered))
    )
}

/// Generous, since it only keeps a broken test from hanging.
const PATIENCE: Duration = Duration::from_secs(90);
const PAUSE: Duration = Duration::from_millis(100);

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(PAUSE);
    }
}

pub async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let started = Instant::now();
    while !holds().await {
        assert!(started.elapsed() < PATIENCE, "gave up waiting until {what}");
        tokio::time::sleep(PAUSE).await;
    }
}

pub fn signal(name: &str, process: impl ToString) {
    finish(Command::new("sh").args(["-c", r#"kill -s "$0" "$1""#, name, &process.to_string()]));
}

/// The path that one of the scripts' shared functions prints.
pub fn found_by(function: &str) -> String {
    let script = format!(
        "source '{}' && {function}",
        in_repository("scripts/common.sh")
    );
    finish(Command::new("bash").args(["-c", &script])).success()
}

/// One of PostgreSQL's programs, which Debian keeps off PATH.
pub fn postgres_program(name: &str) -> Command {
    static FOLDER: std::sync::OnceLock<String> = std::sync::OnceLock::new();
    let folder = FOLDER.get_or_init(|| found_by("postgres_programs"));
    Command::new(Path::new(folder).join(name))
}

fn psql(url: &str, statements: &str) -> Finished {
    finish(postgres_program("psql").args([
        "-XqAt",
        "-v",
        "ON_ERROR_STOP=1",
        "-d",
        url,
        "-c",
        statements,
    ]))
}

#[track_caller]
pub fn sql(url: &str, statements: &str) -> String {
    psql(url, statements).success()
}

#[derive(Debug)]
pub struct Finished {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{self:#?}");
        self.stdout.trim().to_owned()
    }

    /// Asserts exit status 1, and that standard error gives this cause.
    #[track_caller]
    pub fn refused(self, cause: &str) -> Self {
        assert!(
            self.status == Some(1) && self.stderr.contains(cause),
            "expected {cause:?}: {self:#?}"
        );
        self
    }
}

pub fn finish(command: &mut Command) -> Finished {
    finish_with_input(command, "")
}

pub fn finish_with_input(command: &mut Command, input: &str) -> Finished {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Finished {
        status: output.status.code(),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// A database, and a scratch folder in which its commands run.
pub struct Installation {
    folder: TempDir,
    pub data: PathBuf,
    /// The shared PostgreSQL's URL, and our database's name there.
    external: Option<(String, String)>,
    borrowed_url: Option<String>,
    is_capped: bool,
}

impl Installation {
    pub fn private() -> Self {
        // Short enough for a socket's path, and open to the user that PostgreSQL runs as.
        let folder = tempfile::Builder::new()
            .prefix("iswc-test-")
            .tempdir_in("/tmp")
            .unwrap();
        fs::set_permissions(folder.path(), fs::Permissions::from_mode(0o755)).unwrap();
        Self {
            data: folder.path().join("data"),
            folder,
            external: None,
            borrowed_url: None,
            is_capped: false,
        }
    }

    pub fn empty() -> Self {
        let mut installation = Self::private();
        if let Ok(url) = std::env::var("TEST_DATABASE_URL") {
            let name = format!("iswc_test_{:016x}", rand::random::<u64>());
            sql(&url, &format!("CREATE DATABASE {name}"));
            installation.external = Some((url, name));
        }
        installation
    }

    /// Another installation, on a database that it leaves as it is.
    pub fn at(url: String) -> Self {
        let mut installation = Self::private();
        installation.borrowed_url = Some(url);
        installation
    }

    /// With the demo's agencies, parties and publisher, and no works.
    pub fn stocked() -> Self {
        Self::empty().stock()
    }

    pub fn stock(self) -> Self {
        for kind in ["agencies", "parties"] {
            self.run(&[
                "import",
                kind,
                &in_repository(&format!("server/demo/{kind}.csv")),
            ])
            .success();
        }
        self.iswc("publisher add --code DEMO --name-number 99000000913")
            .success();
        self
    }

    /// From now on, the system ends a run of the program that takes more than 400 MB or two minutes
    /// of processor time.
    pub fn capped(mut self) -> Self {
        self.is_capped = true;
        self
    }

    /// A private database answers here only while a command is using it.
    pub fn database_url(&self) -> String {
        let Some((url, name)) = &self.external else {
            return format!(
                "postgres://iswc@localhost:5432/postgres?host={}/postgres",
                self.data.display()
            );
        };
        let mut url = Url::parse(url).unwrap();
        url.set_path(name);
        url.into()
    }

    #[track_caller]
    pub fn sql(&self, statements: &str) -> String {
        let is_stopped = self.external.is_none() && !self.pid_file().exists();
        let _keeps_it_running = is_stopped.then(|| self.serve(""));
        sql(&self.database_url(), statements)
    }

    pub fn pid_file(&self) -> PathBuf {
        self.data.join("postgres/postmaster.pid")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Any program, in the scratch folder, with none of the developer's own settings.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        if self.is_capped && program == PROGRAM {
            command = Command::new("sh");
            command.args([
                "-c",
                r#"ulimit -d 400000 && ulimit -t 120 && exec "$0" "$@""#,
                program,
            ]);
        }
        command
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap())
            .current_dir(self.folder.path());
        command
            .env("ISWC_DATA_DIR", &self.data)
            .env("ISWC_CONNECTIONS", "10");
        command.envs(
            self.external
                .is_some()
                .then(|| ("DATABASE_URL", self.database_url())),
        );
        command.envs(self.borrowed_url.iter().map(|url| ("DATABASE_URL", url)));
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Finished {
        finish(self.command(PROGRAM).args(arguments))
    }

    /// Runs the program with arguments that hold no spaces.
    pub fn iswc(&self, arguments: &str) -> Finished {
        finish(self.command(PROGRAM).args(arguments.split_whitespace()))
    }

    pub fn key(&self, holder: &str) -> String {
        self.iswc(&format!("key create {holder}")).success()
    }

    pub fn create_user(&self, arguments: &str, password: &str) -> Finished {
        finish_with_input(
            self.command(PROGRAM)
                .args(["user", "create"])
                .args(arguments.split_whitespace()),
            password,
        )
    }

    /// Starts a server on free loopback ports, and waits until it listens.
    pub fn serve(&self, options: &str) -> Server<'_> {
        let name = format!("server-{:08x}", rand::random::<u32>());
        let file = |extension| File::create(self.path(&format!("{name}.{extension}"))).unwrap();
        let mut command = self.command(PROGRAM);
        command
            .args(["serve", "--listen", "127.0.0.1:0"])
            .args(options.split_whitespace());
        command
            .env("ISWC_LOG", "warn,iswc=debug")
            .stdin(Stdio::null())
            .stdout(file("out"))
            .stderr(file("log"));
        let mut server = Server {
            installation: self,
            process: command.spawn().unwrap(),
            name,
            url: String::new(),
        };
        wait_until("the server listens", || {
            assert!(
                server.process.try_wait().unwrap().is_none(),
                "the server ended"
            );
            server.log().contains("serving HTTP on ")
        });
        server.url = format!("http://{}", server.address("HTTP"));
        server
    }
}

impl Drop for Installation {
    fn drop(&mut self) {
        match &self.external {
            Some((url, name)) => drop(psql(url, &format!("DROP DATABASE {name} WITH (FORCE)"))),
            // A server that was killed left it running, and the last command to use it stops it.
            None if self.pid_file().exists() => drop(self.iswc("config list")),
            None => {}
        }
    }
}

pub struct Server<'a> {
    installation: &'a Installation,
    process: Child,
    name: String,
    pub url: String,
}

impl Server<'_> {
    pub fn output(&self) -> String {
        self.installation.read(&format!("{}.out", self.name))
    }

    pub fn log(&self) -> String {
        self.installation.read(&format!("{}.log", self.name))
    }

    /// Where it serves `HTTP`, `SFTP` or `metrics`.
    pub fn address(&self, service: &str) -> String {
        let log = self.log();
        let rest = log.split_once(&format!("serving {service} on ")).unwrap().1;
        rest.split(['"', ' ']).next().unwrap().to_owned()
    }

    /// The word that follows this text in what the demo printed.
    pub fn printed_after(&self, text: &str) -> String {
        self.output()
            .split_once(text)
            .unwrap()
            .1
            .split_whitespace()
            .next()
            .unwrap()
            .to_owned()
    }

    /// A client that follows no redirects. An empty key is not sent.
    pub fn client(&self, key: &str) -> Client {
        let builder = reqwest::Client::builder()
            .no_proxy()
            .redirect(reqwest::redirect::Policy::none());
        Client {
            http: builder.pool_max_idle_per_host(0).build().unwrap(),
            url: self.url.clone(),
            key: key.into(),
        }
    }

    pub fn terminate(&self) {
        signal("TERM", self.process.id());
    }

    pub fn exit_status(mut self) -> Option<i32> {
        self.process.wait().unwrap().code()
    }

    pub fn kill(mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

impl Drop for Server<'_> {
    fn drop(&mut self) {
        if self.process.try_wait().is_ok_and(|ended| ended.is_none()) {
            self.terminate();
            self.process.wait().ok();
        }
        if std::thread::panicking() {
            self.log()
                .lines()
                .filter(|line| !line.contains("DEBUG"))
                .take(30)
                .for_each(|line| eprintln!("{line}"));
        }
    }
}

#[derive(Clone)]
pub struct Client {
    http: reqwest::Client,
    url: String,
    key: String,
}

impl Client {
    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let request = self.http.request(method, format!("{}{path}", self.url));
        if self.key.is_empty() {
            request
        } else {
            request.header(KEY_HEADER, &self.key)
        }
    }

    pub async fn get(&self, path: &str) -> Reply {
        Reply::to(self.request(Method::GET, path)).await
    }

    pub async fn delete(&self, path: &str) -> Reply {
        Reply::to(self.request(Method::DELETE, path)).await
    }

    pub async fn send(&self, method: Method, path: &str, body: impl ToString) -> Reply {
        Reply::to(
            self.request(method, path)
                .header("Content-Type", "application/json")
                .body(body.to_string()),
        )
        .await
    }

    pub async fn post(&self, path: &str, body: impl ToString) -> Reply {
        self.send(Method::POST, path, body).await
    }

    /// Submits a work, and returns its ISWC.
    pub async fn add(&self, work: &Value) -> String {
        self.post("/submission", work).await.json(201)["verifiedSubmission"]["iswc"]
            .as_str()
            .unwrap()
            .to_owned()
    }

    pub async fn find(&self, agency: &str, workcode: &str) -> Reply {
        self.get(&format!(
            "/iswc/searchByAgencyWorkCode?agency={agency}&workCode={workcode}"
        ))
        .await
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Reply {
    pub async fn to(request: RequestBuilder) -> Self {
        let response = request.send().await.unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        Self {
            status,
            headers,
            text: response.text().await.unwrap(),
        }
    }

    #[track_caller]
    pub fn expect(&self, status: u16) -> &Self {
        assert_eq!(self.status, status, "{:.600}", self.text);
        self
    }

    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        serde_json::from_str(&self.expect(status).text).unwrap()
    }

    #[track_caller]
    pub fn list(&self, status: u16) -> Vec<Value> {
        serde_json::from_str(&self.expect(status).text).unwrap()
    }

    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(
            self.text.contains(text),
            "expected {text:?} in {:.600}",
            self.text
        );
        self
    }

    #[track_caller]
    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .unwrap_or_else(|| panic!("no {name} in {self:?}"))
            .to_str()
            .unwrap()
    }
}
