//! Running a file's transactions through the same operations as REST, and keeping their outcomes.

use std::collections::HashMap;

use domain::effort;
use domain::ids::Iswc;
use domain::rejection::{ErrorCode, Rejection};
use domain::requests::PublisherRequest;
use domain::transactions::{Request, Search, Service};
use domain::views::IswcMetadata;
use serde::{Deserialize, Serialize};
use serde_json::json;
use sqlx::PgConnection;
use sqlx::types::Json;

use super::{Claimed, Purpose};
use crate::search::Answer;
use crate::store::{Attempt, Mode, Portions, Reader, Seeds, Unit, excerpt, room_for};
use crate::submissions::{Intent, NearMisses, Origin, name_numbers};
use crate::{Actor, Error, Page, Registry, Result, UserRole};

/// The most works that a search in a file returns.
const PAGE: Page = Page::first(100);

/// One transaction, with what a person needs to find it in the file.
pub struct Entry {
    pub line: u64,
    pub workcode: String,
    pub title: String,
    pub request: Result<Request, Rejection>,
}

impl Entry {
    pub fn effort(&self) -> usize {
        let echoed = effort::of_titles([&self.workcode, &self.title].into_iter()) - 1;
        self.request.as_ref().map_or(echoed, Request::effort)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refusal {
    pub line: u64,
    pub workcode: String,
    pub title: String,
    pub rejection: Rejection,
}

struct OutcomeRow {
    iswcs: Vec<i64>,
    refusal: Option<Json<Refusal>>,
}

type Outcome = Answer<Iswc>;

/// Neighbours of one kind run together.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Submission,
    Publisher(Service),
    Search,
    Other,
}

fn kind(request: &Request) -> Kind {
    match request {
        Request::Add(_) | Request::Update(_) => Kind::Submission,
        Request::Allocate(_) => Kind::Publisher(Service::Allocation),
        Request::Resolve(_) => Kind::Publisher(Service::Resolution),
        Request::Search { .. } | Request::Identify { .. } | Request::ThirdPartySearch(_) => Kind::Search,
        Request::Delete(_) | Request::Merge { .. } | Request::Decide { .. } => Kind::Other,
    }
}

/// An entry that could not be read goes with its neighbours.
fn runs_of_one_kind(entries: &[Entry]) -> Vec<&[Entry]> {
    let (mut runs, mut rest) = (Vec::new(), entries);
    while !rest.is_empty() {
        let kind_of = |entry: &Entry| entry.request.as_ref().ok().map(kind);
        let first_kind = rest.iter().find_map(kind_of);
        let length = rest.iter().take_while(|entry| kind_of(entry).is_none_or(|own| Some(own) == first_kind)).count();
        runs.push(&rest[..length]);
        rest = &rest[length..];
    }
    runs
}

fn outcome(result: Result<Option<Iswc>>) -> Result<Outcome> {
    result.map(|iswc| Ok(Vec::from_iter(iswc))).or_else(|error| error.into_rejection().map(Err))
}

impl Registry {
    /// Runs the next transactions of a file, and moves its progress on. What has been run is never run again.
    pub async fn run_transactions(&self, claimed: &mut Claimed, entries: &[Entry]) -> Result<()> {
        for run in runs_of_one_kind(entries) {
            let mut portions = Portions::by_effort(run, run.len(), Entry::effort);
            while let Some(portion) = portions.current() {
                if portions.advance(self.run_together(claimed, portion).await)?.is_some() {
                    claimed.file.processed += portion.len() as i64;
                }
            }
        }
        Ok(())
    }

    /// Reads the parties that these transactions name, so that running them need not wait for that.
    pub async fn cache_names(&self, entries: &[Entry]) -> Result<()> {
        let submissions = entries.iter().filter_map(|entry| match &entry.request {
            Ok(Request::Add(work) | Request::Update(work)) => Some(work),
            _ => None,
        });
        let Reader { mut connection, mut view } = self.reader(&Actor::operator()).await?;
        view.load_names(&mut connection, submissions.flat_map(name_numbers).collect()).await
    }

    async fn run_together(&self, claimed: &Claimed, entries: &[Entry]) -> Result<()> {
        let sender = &claimed.file.sender;
        let mut known = self.accepted_before(claimed, entries).await?;
        for (position, entry) in entries.iter().enumerate() {
            if let Some(request) = entry.request.as_ref().ok().filter(|request| kind(request) == Kind::Search) {
                known.insert(
                    position,
                    self.search_in_file(sender, request).await.or_else(|error| error.into_rejection().map(Err))?,
                );
            }
        }
        let known = &known;
        if claimed.file.purpose == Purpose::Check {
            let outcomes =
                self.transact(sender, Mode::DryRun, |unit| Box::pin(unit.run_entries(entries, known))).await?;
            return save_outcomes(&mut *self.pool.acquire().await?, claimed, entries, outcomes).await;
        }
        self.transact(sender, Mode::Commit, |unit| {
            Box::pin(async move {
                let outcomes = unit.run_entries(entries, known).await?;
                save_outcomes(&mut unit.transaction, claimed, entries, outcomes).await
            })
        })
        .await
    }

    /// The changes among these that an identical earlier file made. Repeating them could revert later ones.
    async fn accepted_before(&self, claimed: &Claimed, entries: &[Entry]) -> Result<HashMap<usize, Outcome>> {
        if claimed.repeats.is_empty() {
            return Ok(HashMap::new());
        }
        let start = claimed.file.processed;
        let rows = sqlx::query!(
            "SELECT position, iswcs FROM file_outcomes WHERE file_id = ANY($1) AND position >= $2 AND position < $3 AND refusal IS NULL",
            &claimed.repeats,
            start,
            start + entries.len() as i64
        );
        let accepted =
            rows.fetch_all(&self.pool).await?.into_iter().map(|row| {
                ((row.position - start) as usize, Ok(row.iswcs.into_iter().map(Iswc::from_digits).collect()))
            });
        Ok(accepted
            .filter(|(position, _)| entries[*position].request.as_ref().is_ok_and(|request| !request.is_query()))
            .collect())
    }

    async fn search_in_file(&self, sender: &Actor, request: &Request) -> Result<Outcome> {
        if let Some(claim) = request.claim() {
            sender.act_for(claim.agency.parse()?, UserRole::Viewer)?;
        }
        let searches: &[Search] = match request {
            Request::ThirdPartySearch(search) => {
                return Ok(self
                    .third_party_search(sender, std::slice::from_ref(search), |work, _| work.iswc)
                    .await?
                    .remove(0));
            }
            Request::Search { search, .. } => std::slice::from_ref(search),
            Request::Identify { searches, .. } => searches,
            _ => &[],
        };
        for search in searches {
            match self.search_and_show(sender, std::slice::from_ref(search), PAGE, |work| work.iswc).await?.remove(0) {
                Err(rejection) if rejection.code == ErrorCode::NoMatch => {}
                answer => return Ok(answer),
            }
        }
        Ok(Err(ErrorCode::NoMatch.into()))
    }

    /// The outcomes from a position on, with their works as they are now. Fewer may come than `most`.
    pub async fn file_outcomes(&self, claimed: &Claimed, from: i64, most: i64) -> Result<Vec<Answer<IswcMetadata>>> {
        let mut reader = self.reader(&Actor::operator()).await?;
        let rows = sqlx::query_as!(
            OutcomeRow,
            r#"SELECT iswcs, refusal AS "refusal: Json<Refusal>" FROM file_outcomes
               WHERE file_id = $1 AND position >= $2 ORDER BY position LIMIT $3"#,
            claimed.file.id,
            from,
            most
        );
        let rows = rows.fetch_all(&mut *reader.connection).await?;
        let mut portions = Portions::by_effort(&rows, rows.len(), |row| row.iswcs.len());
        let add_seeds =
            |row: &OutcomeRow, seeds: &mut Seeds| seeds.iswcs.extend(row.iswcs.iter().copied().map(Iswc::from_digits));
        let Reader { connection, view } = &mut reader;
        let loaded = view.load_next(connection, &mut portions, add_seeds).await?.unwrap_or_default();
        let answer = |row: &OutcomeRow| match &row.refusal {
            Some(refusal) => Err(refusal.rejection.clone()),
            None => Ok(row.iswcs.iter().map(|digits| view.metadata(Iswc::from_digits(*digits))).collect()),
        };
        Ok(loaded.iter().take_while(|_| view.shown_bytes() <= view.room).map(answer).collect())
    }

    pub async fn file_refusals(&self, actor: &Actor, id: i64, page: Page) -> Result<Vec<Refusal>> {
        let rows = sqlx::query_scalar!(
            r#"SELECT refusal AS "refusal!: Json<Refusal>" FROM file_outcomes WHERE file_id = $1 AND refusal IS NOT NULL
               ORDER BY position OFFSET $2 LIMIT $3"#,
            self.file(actor, id).await?.id,
            page.offset(),
            page.limit()
        );
        Ok(rows.fetch_all(&self.pool).await?.into_iter().map(|refusal| refusal.0).collect())
    }
}

impl Unit<'_> {
    async fn run_entries(&mut self, entries: &[Entry], known: &HashMap<usize, Outcome>) -> Result<Vec<Outcome>> {
        self.view.room = room_for(entries.len());
        let mut outcomes = known.clone();
        let mut waiting = Vec::new();
        for (position, entry) in entries.iter().enumerate().filter(|(position, _)| !known.contains_key(position)) {
            match &entry.request {
                Ok(request) => waiting.push((position, request)),
                Err(rejection) => {
                    let attempt = Attempt { agency: "", workcode: &entry.workcode, title: &entry.title };
                    self.log_refusal(attempt, rejection, true);
                    outcomes.insert(position, Err(rejection.clone()));
                }
            }
        }
        let requests: Vec<&Request> = waiting.iter().map(|(_, request)| *request).collect();
        for ((position, _), result) in waiting.iter().zip(self.run_alike(&requests).await?) {
            outcomes.insert(*position, outcome(result)?);
        }
        Ok((0..entries.len()).filter_map(|position| outcomes.remove(&position)).collect())
    }

    async fn run_alike(&mut self, requests: &[&Request]) -> Result<Vec<Result<Option<Iswc>>>> {
        let (mut submissions, mut results) = (Vec::new(), Vec::new());
        let mut for_publishers: Vec<&PublisherRequest> = Vec::new();
        for request in requests {
            match request {
                Request::Add(work) => submissions.push((Intent::Add, work)),
                Request::Update(work) => submissions.push((Intent::Update, work)),
                Request::Allocate(request) | Request::Resolve(request) => for_publishers.push(request),
                Request::Delete(deletion) => results.push(self.delete(deletion).await?.map(|done| done.iswc)),
                Request::Merge { merge, .. } => results.push(self.merge(merge).await?.map(|done| done.iswc)),
                Request::Decide { agency, decision, .. } => {
                    let agency = self.deciding_agency(agency, decision.task_id).await?;
                    results.push(self.decide(&agency, decision).await?.map(Some));
                }
                _ => return Err(Error::Internal("a search was taken for a change".into())),
            }
        }
        results.extend(
            self.submit(&submissions, Origin::Agency, NearMisses::Ignored, |_, placed| Some(placed.iswc)).await?,
        );
        if let Some(Kind::Publisher(service)) = requests.first().map(|request| kind(request)) {
            results.extend(
                self.serve_publisher(service, &for_publishers).await?.into_iter().map(|result| result.map(Some)),
            );
        }
        Ok(results)
    }

    /// An EDI decision names only the file's sender. When that is a hub, it speaks for the paired agency that has the task.
    async fn deciding_agency(&mut self, named: &str, task: i64) -> Result<String> {
        let assigned = sqlx::query_scalar!("SELECT agency FROM tasks WHERE id = $1", task)
            .fetch_optional(&mut *self.transaction)
            .await?;
        let through_hub =
            |grant: &&crate::Grant| Some(grant.agency.number()) == assigned && grant.source == named.parse().ok();
        Ok(self
            .actor
            .grants()
            .iter()
            .find(through_hub)
            .map_or_else(|| named.to_owned(), |grant| grant.agency.to_string()))
    }
}

async fn save_outcomes(
    connection: &mut PgConnection,
    claimed: &Claimed,
    entries: &[Entry],
    outcomes: Vec<Outcome>,
) -> Result<()> {
    let file = &claimed.file;
    let rejected = outcomes.iter().filter(|outcome| outcome.is_err()).count();
    let row = |((outcome, entry), position): ((Outcome, &Entry), i64)| match outcome {
        Ok(iswcs) => json!({ "position": position, "iswcs": Vec::from_iter(iswcs.into_iter().map(Iswc::digits)) }),
        Err(rejection) => {
            let (workcode, title) = (excerpt(&entry.workcode, 40), excerpt(&entry.title, 200));
            let refusal = Refusal { line: entry.line, workcode, title, rejection: crate::store::storable(&rejection) };
            json!({ "position": position, "iswcs": [], "refusal": refusal })
        }
    };
    let stored = sqlx::query!(
        "WITH advanced AS (
             UPDATE files SET processed = processed + $3, rejected = rejected + $4
             WHERE id = $1 AND processed = $2 AND state = 'queued' RETURNING id
         )
         INSERT INTO file_outcomes SELECT advanced.id, position, iswcs, refusal
         FROM advanced, jsonb_populate_recordset(NULL::file_outcomes, $5)",
        file.id,
        file.processed,
        entries.len() as i64,
        rejected as i64,
        serde_json::Value::from_iter(outcomes.into_iter().zip(entries).zip(file.processed..).map(row))
    );
    match stored.execute(connection).await?.rows_affected() {
        0 => Err(Error::Overtaken),
        _ => Ok(()),
    }
}
