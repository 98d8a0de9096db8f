//! The soak: agencies keep working while things crash, and afterwards the registry must hold what
//! they were told.

mod agent;
mod caller;
mod facts;
mod faults;
mod labels;
mod promotion;
mod relay;
mod sender;
mod tally;

use std::path::PathBuf;
use std::thread::{self, ScopedJoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use self::agent::Agent;
use self::caller::Caller;
use self::facts::Facts;
use self::faults::Fault;
use self::labels::{Label, Labels};
use self::relay::Relay;
use self::sender::Sender;
use self::tally::Tally;
use crate::installation::Installation;
use crate::process::{self, wait_until};
use crate::random::Random;

const PARTIES: u64 = 100;
const AGENTS: u64 = 4;
const SENDERS: u64 = 2;
const MOST_FINDINGS_SHOWN: usize = 30;

#[derive(clap::Args)]
pub struct Arguments {
    /// A build of iswc
    #[arg(long, value_name = "PATH")]
    program: PathBuf,
    #[arg(long, default_value_t = 50, value_parser = clap::value_parser!(u64).range(1..=10_000))]
    faults: u64,
    /// Decides the requests and the faults, though not the moment at which they meet
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Work in this new folder and leave it, with the server's log and every finding
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Let PostgreSQL confirm commits before it writes them. The soak should then fail
    #[arg(long)]
    without_durability: bool,
}

fn join_all(threads: Vec<ScopedJoinHandle<Result<()>>>) -> impl Iterator<Item = anyhow::Error> {
    threads
        .into_iter()
        .filter_map(|thread| thread.join().expect("a client panicked").err())
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (started, seed) = (Instant::now(), arguments.seed);
    let mut installation = Installation::start(&arguments.program, arguments.keep.as_deref())?;
    installation.import_register(PARTIES)?;
    if arguments.without_durability {
        // The registry turns the setting back on for its sessions, so a trigger turns it off for
        // each transaction.
        installation.sql(
            "CREATE FUNCTION hurry() RETURNS trigger LANGUAGE plpgsql AS
                 'BEGIN SET LOCAL synchronous_commit = off; RETURN NULL; END';
             CREATE TRIGGER hurry AFTER INSERT ON history EXECUTE FUNCTION hurry()",
        )?;
        installation.sql("ALTER SYSTEM SET wal_writer_delay = '10s'")?;
        installation.sql("SELECT pg_reload_conf()")?;
    }
    let relays = [
        Relay::to(installation.http_port)?,
        Relay::to(installation.sftp_port)?,
    ];
    let tally = &Tally::default();
    let agent = |index| {
        Agent::new(
            index,
            seed,
            Caller::new(relays[0].port, &installation.key, tally),
        )
    };
    let mut agents: Vec<_> = (0..AGENTS).map(agent).collect();
    agents
        .iter()
        .try_for_each(|agent| agent.add_range(&installation))?;
    let label = |index| Label::new(index, &installation, relays[0].port, tally);
    let labels_agency = Caller::new(relays[0].port, &installation.key, tally);
    let mut labels = Labels::new(seed, [label(0)?, label(1)?], labels_agency);
    let sender = |index| Sender::new(index, seed, &installation, relays[1].port);
    let mut senders = (0..SENDERS).map(sender).collect::<Result<Vec<_>>>()?;
    installation.let_the_server_catch_up();

    let errors: Vec<_> = thread::scope(|scope| {
        let mut clients = vec![scope.spawn(|| tally.repeat(|| labels.act()))];
        clients.extend(
            agents
                .iter_mut()
                .map(|agent| scope.spawn(move || tally.repeat(|| agent.act()))),
        );
        clients.extend(
            senders
                .iter_mut()
                .map(|sender| scope.spawn(move || tally.repeat(|| sender.send(tally)))),
        );
        let inflicted = inflict_all(arguments, &mut installation, &relays, tally);
        tally.stop();
        inflicted
            .err()
            .into_iter()
            .chain(join_all(clients))
            .collect()
    });
    let mut findings: Vec<_> = errors.iter().map(|error| format!("{error:#}")).collect();
    // A client that gave up does not know what became of its last request, so there is nothing
    // exact to compare with.
    if findings.is_empty() {
        findings = verify(&installation, &agents, &labels, &senders)?;
    }

    println!("| Seed {seed} | Count |\n|---|---|");
    tally.print();
    println!(
        "| Seconds | {} |\n| Findings | {} |",
        started.elapsed().as_secs(),
        findings.len()
    );
    installation.write("findings.txt", |out| {
        findings
            .iter()
            .try_for_each(|finding| writeln!(out, "{finding}"))
    })?;
    findings.truncate(MOST_FINDINGS_SHOWN);
    ensure!(
        findings.is_empty(),
        "the soak failed:\n{}",
        findings.join("\n")
    );
    Ok(())
}

fn inflict_all(
    arguments: &Arguments,
    installation: &mut Installation,
    relays: &[Relay],
    tally: &Tally,
) -> Result<()> {
    let mut random = Random::new(arguments.seed, 0);
    // Dealt like cards, so that even a short soak has each kind.
    let mut deck = Vec::new();
    for number in 1..=arguments.faults {
        tally.wait_for_more_answers()?;
        thread::sleep(Duration::from_millis(200 + random.below(1500)));
        if tally.is_stopping() {
            break;
        }
        if deck.is_empty() {
            deck.extend(Fault::ALL);
        }
        let fault = deck.swap_remove(random.below(deck.len() as u64) as usize);
        eprintln!("Fault {number} of {}: {}", arguments.faults, fault.name());
        fault.inflict(installation, relays, tally)?;
        tally.add(&format!("Faults: {}", fault.name()), 1);
        installation.wait_until_ready()?;
    }
    tally.wait_for_more_answers()
}

fn verify(
    installation: &Installation,
    agents: &[Agent],
    labels: &Labels,
    senders: &[Sender],
) -> Result<Vec<String>> {
    eprintln!("Verifying");
    let queued = || installation.sql("SELECT count(*) FROM files WHERE state = 'queued'");
    wait_until("every file is processed", 300, || Ok(queued()? == "0"))?;
    let mut facts = Facts::default();
    agents.iter().for_each(|agent| agent.testify(&mut facts));
    labels.testify(&mut facts);
    for sender in senders {
        sender.testify(&mut facts)?;
    }
    let mut findings = facts.compare(installation)?;
    findings.extend(
        process::run(&mut installation.iswc(&["check"]))
            .err()
            .map(|error| format!("{error:#}")),
    );
    Ok(findings)
}
