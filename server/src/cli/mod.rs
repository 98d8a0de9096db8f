//! The command line. Results go to standard output, and progress and errors to standard error.

mod accounts;
mod arguments;
mod score_pairs;

use std::fs::File;
use std::io::{BufWriter, Write, stdout};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
pub use arguments::Arguments;
use arguments::{Command, Config, Export, JobCommand, Operation, Publisher, Range};
use chrono::Utc;
use clap::CommandFactory;
use domain::settings::{DEFINITIONS, Definition, Group};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use registry::reference::ranges::IswcRange;
use registry::upkeep::jobs::{Job, Timing};
use registry::{Actor, Registry};

use crate::database::{Database, backup};
use crate::runtime::console::{print, tell};
use crate::runtime::shutdown::Shutdown;
use crate::workers::{files, jobs};
use crate::{imports, serve};

pub async fn run(arguments: Arguments) -> Result<()> {
    let locate = || Database::locate(arguments.database);
    match arguments.command {
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "iswc", &mut script);
            Ok(stdout().write_all(&script)?)
        }
        Command::Routes => Ok(writeln!(
            stdout(),
            "{}",
            app::server::leptos_routes().join("\n")
        )?),
        Command::ScorePairs { pairs, records } => score_pairs::run(&pairs, records.as_deref()),
        Command::Serve(serve) => serve::run(Shutdown::on_signal()?, locate()?, serve).await,
        Command::Backup { file } => backup::back_up(&locate()?, &file).await,
        Command::Restore { file, gap } => backup::restore(&locate()?, &file, &gap).await,
        Command::Operation(operation) => {
            // Returning, where the signal would have killed us, rolls back and stops the private
            // database.
            let (shutdown, database) = (Shutdown::on_signal()?, locate()?);
            let registry = database.open().await?;
            let done = shutdown
                .unless_stopping(perform(&registry, operation))
                .await
                .context("interrupted")?;
            registry.close().await;
            done
        }
    }
}

fn open(path: &Path) -> Result<File> {
    ensure!(!path.is_dir(), "{} is a folder, not a file", path.display());
    File::open(path).with_context(|| format!("cannot open {}", path.display()))
}

fn progress_bar(length: u64, counts: &str) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template(&format!(
        "{{msg}} {{wide_bar}} {counts} after {{elapsed}}, {{eta}} left"
    ))?;
    let bar = ProgressBar::new(length)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(500));
    Ok(bar)
}

async fn perform(registry: &Registry, operation: Operation) -> Result<()> {
    let actor = &Actor::operator();
    match operation {
        Operation::Import { kind, file } => {
            let input = open(&file)?;
            let bar = progress_bar(input.metadata()?.len(), "{percent}%")?.with_message("Reading");
            let imported = imports::import(registry, actor, kind, bar.wrap_read(input), &bar).await;
            bar.finish_and_clear();
            let imported = imported?;
            imported
                .warnings
                .to_string()
                .lines()
                .for_each(|warning| tell(format!("warning: {warning}")));
            print(format!("Imported {} rows", imported.rows))
        }
        Operation::Export(Export::Works { file }) => export(registry, file.as_deref()).await,
        Operation::Key(command) => accounts::key(registry, command).await,
        Operation::User(command) => accounts::user(registry, command).await,
        Operation::Sftp(command) => accounts::sftp(registry, command).await,
        Operation::Publisher(Publisher::Add { code, name_number }) => {
            Ok(registry.add_publisher(actor, &code, name_number).await?)
        }
        Operation::Range(command) => range(registry, command).await,
        Operation::Config(command) => config(registry, command).await,
        Operation::File(arguments::File::Process { file, agency, out }) => {
            open(&file)?;
            let processed = files::process_now(
                registry,
                &file,
                agency,
                &out,
                &progress_bar(0, "{pos} of {len} transactions")?,
            )
            .await?;
            print(processed.acknowledgement.display())?;
            tell(
                processed
                    .summary
                    .map_err(anyhow::Error::msg)
                    .context("the whole file was rejected")?,
            );
            Ok(())
        }
        Operation::Job(JobCommand::Run {
            job,
            as_of,
            agency,
            format,
            out,
            public_url,
        }) => match (agency, format, out) {
            (Some(agency), Some(format), Some(out)) if job == Job::Notifications => {
                files::write_notifications(registry, agency, format, &out)
                    .await?
                    .map_or(Ok(()), |path| print(path.display()))
            }
            (Some(_), ..) => bail!("--agency, --format and --out are for the notifications job"),
            _ => print(
                jobs::run(
                    registry,
                    job,
                    Timing::Now,
                    as_of.unwrap_or_else(Utc::now),
                    &public_url,
                )
                .await?
                .unwrap_or_default(),
            ),
        },
        Operation::Check => {
            let faults = registry.check(actor).await?;
            faults.iter().try_for_each(print)?;
            ensure!(faults.is_empty(), "the store is not sound");
            print("The store is sound")
        }
        Operation::Promoted(gap) => backup::move_past(registry, &gap).await,
        Operation::Reindex => Ok(registry.reindex(actor).await?),
    }
}

async fn export(registry: &Registry, file: Option<&Path>) -> Result<()> {
    let mut out: BufWriter<Box<dyn Write>> = BufWriter::new(match file {
        Some(path) => Box::new(
            File::create(path).with_context(|| format!("cannot create {}", path.display()))?,
        ),
        None => Box::new(stdout()),
    });
    let mut failure = None;
    let write = |line| {
        let mut fields = serde_json::json!(line);
        fields
            .as_object_mut()
            .into_iter()
            .for_each(|fields| fields.retain(|_, value| !value.is_null()));
        writeln!(out, "{fields}").map_err(|error| failure.insert(error).kind().into())
    };
    let exported = registry.export_works(&Actor::operator(), write).await;
    failure.map_or(Ok(()), Err)?;
    exported?;
    Ok(out.flush()?)
}

async fn range(registry: &Registry, command: Range) -> Result<()> {
    let actor = &Actor::operator();
    match command {
        Range::Add {
            agency,
            first,
            last,
        } => Ok(registry
            .add_range(
                actor,
                IswcRange {
                    agency,
                    first,
                    last,
                },
            )
            .await?),
        Range::Remove { first } => Ok(registry.remove_range(actor, first).await?),
        Range::List => {
            let line = |IswcRange {
                            agency,
                            first,
                            last,
                        }| format!("{agency}\t{first:09}\t{last:09}");
            registry
                .ranges(actor, None)
                .await?
                .into_iter()
                .map(line)
                .try_for_each(print)
        }
    }
}

async fn config(registry: &Registry, command: Config) -> Result<()> {
    let actor = &Actor::operator();
    match command {
        Config::Get(setting) => {
            let definition = Definition::named(&setting.name).map_err(anyhow::Error::msg)?;
            ensure!(
                setting.source.is_none() || definition.group == Group::Matching,
                "{} is not a matching setting",
                definition.name
            );
            print(
                registry
                    .setting_values(actor)
                    .await?
                    .effective(definition, setting.source),
            )
        }
        Config::Set { setting, value } => Ok(registry
            .set_setting(actor, &setting.name, setting.source, Some(&value))
            .await?),
        Config::Unset(setting) => Ok(registry
            .set_setting(actor, &setting.name, setting.source, None)
            .await?),
        Config::List => {
            let values = registry.setting_values(actor).await?;
            DEFINITIONS.iter().try_for_each(|definition| {
                print(format!(
                    "{}\t{}",
                    definition.name,
                    values.effective(definition, None)
                ))
            })
        }
    }
}
