//! A registry on a database of its own, with shorthands for what tests do most.

pub use std::convert::identity;

use domain::api::requests::{LabelRequest, SubmissionRequest, TaskDecision};
use domain::api::transactions::Search;
use domain::api::views::{IswcMetadata, Notification};
use domain::codes::{Channel, TaskStatus};
use domain::ids::Iswc;
use domain::work::changes::WorkflowTask;
use registry::accounts::keys::Holder;
use registry::reference::code_lists::Agency;
use registry::reference::parties::PartyRow;
use registry::reference::ranges::IswcRange;
use registry::workflows::TaskFilter;
use registry::works::outcome::{Explanation, SubmissionResponse, Submitted};
use registry::works::submissions::Intent;
use registry::works::submissions::labels::Linked;
use registry::{Actor, Mode, Options, Page, Registry, Result};
use sqlx::postgres::PgConnectOptions;
use sqlx::{AssertSqlSafe, Connection, PgConnection};

pub use crate::builders::*;

pub const ALL: Page = Page::first(1000);
/// What [`code`] gives for a request that was not refused.
pub const ACCEPTED: u16 = 0;

pub fn key(of: i16) -> Actor {
    Actor {
        name: format!("key of {of}"),
        channel: Channel::Rest,
        rights: Holder::agencies(&[agency(of)], None).rights(),
    }
}

/// Pairs the hub with an agency, and acts as the hub.
pub async fn hub_of(world: &World, of: i16) -> Actor {
    let holder = Holder::agencies(&[agency(of)], Some(agency(HUB)));
    world
        .create_key(&operator(), &holder, None, "")
        .await
        .unwrap();
    Actor {
        rights: holder.rights(),
        ..key(of)
    }
}

pub fn operator() -> Actor {
    Actor::operator()
}

pub fn label(id: &str) -> Actor {
    Actor {
        rights: Holder::Label(id.into()).rights(),
        ..key(A)
    }
}

pub fn stored(reply: Submitted) -> SubmissionResponse {
    match reply {
        Submitted::Stored(response) => *response,
        Submitted::Previewed(_) => panic!("nothing was stored"),
    }
}

/// The error code of a refusal. A lack of rights is 115, as in a batch.
pub fn code<T>(result: Result<T>) -> u16 {
    result.map_or_else(
        |error| error.into_rejection().unwrap().code.number(),
        |_| ACCEPTED,
    )
}

fn server() -> PgConnectOptions {
    std::env::var("TEST_DATABASE_URL")
        .expect("`make test` sets TEST_DATABASE_URL")
        .parse()
        .unwrap()
}

async fn on_server(statement: String) {
    let mut connection = PgConnection::connect_with(&server()).await.unwrap();
    sqlx::raw_sql(AssertSqlSafe(statement))
        .execute(&mut connection)
        .await
        .unwrap();
}

pub struct World {
    registry: Registry,
    database: String,
}

impl std::ops::Deref for World {
    type Target = Registry;

    fn deref(&self) -> &Registry {
        &self.registry
    }
}

impl Drop for World {
    fn drop(&mut self) {
        let statement = format!("DROP DATABASE {} WITH (FORCE)", self.database);
        // The test's own runtime cannot be blocked on from inside.
        let runtime = || {
            tokio::runtime::Builder::new_current_thread()
                .enable_all()
                .build()
                .unwrap()
        };
        let _ = std::thread::spawn(move || runtime().block_on(on_server(statement))).join();
    }
}

impl World {
    pub async fn new() -> Self {
        let database = format!("registry_test_{:x}", rand::random::<u64>());
        on_server(format!("CREATE DATABASE {database}")).await;
        let options = Options {
            primary: server().database(&database),
            replica: None,
            connections: 5,
        };
        let world = Self {
            registry: Registry::open(options).await.unwrap(),
            database,
        };
        let listed = |number| Agency {
            code: agency(number),
            name: format!("Agency {number}"),
            country: String::new(),
        };
        world
            .save_agencies(&operator(), &[A, B, C, HUB, CISAC].map(listed))
            .await
            .unwrap();
        world.register(&register()).await;
        world
    }

    pub async fn register(&self, rows: &[PartyRow]) {
        let actor = operator();
        let mut import = self.import_parties(&actor).await.unwrap();
        import.add(rows).await.unwrap();
        import.find_bad_lines(|bad| panic!("{bad}")).await.unwrap();
        import.commit(drop).await.unwrap();
    }

    pub async fn sql(&self, statements: &str) {
        sqlx::raw_sql(AssertSqlSafe(statements.to_owned()))
            .execute(self.pool())
            .await
            .unwrap();
    }

    pub async fn set(&self, name: &str, value: &str) {
        self.set_setting(&operator(), name, None, Some(value))
            .await
            .unwrap();
    }

    pub async fn send(&self, request: &SubmissionRequest) -> Result<SubmissionResponse> {
        self.submit(&key(request.agency.parse().unwrap()), Intent::Add, request)
            .await
    }

    /// Adds or updates, and returns the work's ISWC.
    pub async fn add(&self, request: SubmissionRequest) -> Iswc {
        self.send(&request).await.unwrap().verified_submission.iswc
    }

    /// One work, on which each of these agencies has a submission under this work code.
    pub async fn held_by(&self, agencies: &[i16], workcode: &str, title: &str) -> Iswc {
        let iswc = self
            .add(work(agencies[0], workcode, title, &[SHARED]))
            .await;
        for other in &agencies[1..] {
            assert_eq!(
                self.add(work(*other, workcode, title, &[SHARED])).await,
                iswc
            );
        }
        iswc
    }

    pub async fn record(&self, by: &str, request: LabelRequest) -> Result<Linked> {
        self.link_recordings(&label(by), &[request])
            .await?
            .remove(0)
    }

    pub async fn give_range(&self, to: i16, first: i64, last: i64) -> Result<()> {
        self.add_range(
            &operator(),
            IswcRange {
                agency: agency(to),
                first,
                last,
            },
        )
        .await
    }

    pub async fn count(&self, query: &'static str) -> i64 {
        sqlx::query_scalar(query)
            .fetch_one(self.pool())
            .await
            .unwrap()
    }

    pub async fn dry_run(&self, request: &SubmissionRequest) -> Result<Explanation> {
        Ok(self
            .preview_submission(&key(request.agency.parse().unwrap()), Intent::Add, request)
            .await?
            .explanation)
    }

    /// The work that a request would join.
    pub async fn joins(&self, request: SubmissionRequest) -> Option<Iswc> {
        self.dry_run(&request).await.unwrap().iswc
    }

    pub async fn link(&self, by: i16, parent: Iswc, child: Iswc) -> Result<Explanation> {
        self.merge(&key(by), Mode::Commit, &merging(by, parent, &[child]))
            .await
    }

    pub async fn part(&self, by: i16, parent: Iswc, workcode: &str) -> Result<Explanation> {
        self.demerge(&key(by), Mode::Commit, &demerging(by, parent, workcode))
            .await
    }

    pub async fn remove(&self, by: i16, iswc: Iswc, workcode: &str) -> Result<Explanation> {
        self.delete(&key(by), Mode::Commit, &deleting(by, iswc, workcode))
            .await
    }

    pub async fn found(&self, search: Search) -> Vec<IswcMetadata> {
        self.search(&key(A), &[search], ALL)
            .await
            .unwrap()
            .remove(0)
            .unwrap_or_default()
    }

    pub async fn get(&self, iswc: Iswc) -> Option<IswcMetadata> {
        self.found(Search::Iswc(iswc.to_string())).await.pop()
    }

    pub async fn home(&self, by: i16, workcode: &str) -> Option<Iswc> {
        self.stored_request(&key(by), agency(by), workcode)
            .await
            .unwrap()?
            .preferred_iswc?
            .parse()
            .ok()
    }

    pub async fn inbox(&self, of: i16) -> Vec<WorkflowTask> {
        self.tasks(
            &key(of),
            &TaskFilter::outstanding(agency(of)),
            ALL,
            identity,
        )
        .await
        .unwrap()
    }

    pub async fn answer(&self, by: i16, task: &WorkflowTask, status: TaskStatus) -> Result<()> {
        let decision = TaskDecision {
            task_id: task.workflow_task_id,
            workflow_type: None,
            status,
            workflow_message: None,
        };
        self.decide(&key(by), agency(by), &[decision])
            .await?
            .remove(0)
    }

    pub async fn reject_oldest(&self, by: i16) {
        self.answer(by, &self.inbox(by).await[0], TaskStatus::Rejected)
            .await
            .unwrap();
    }

    pub async fn feed(&self, of: i16, after: i64) -> Vec<Notification> {
        self.notifications(&key(of), agency(of), after, 1000)
            .await
            .unwrap()
    }

    pub async fn faults(&self) -> Vec<String> {
        self.check(&operator()).await.unwrap()
    }

    pub async fn assert_sound(&self) {
        assert_eq!(self.faults().await, [""; 0]);
    }
}
