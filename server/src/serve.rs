//! `iswc serve`: the listeners, and the work that goes on beside them.

use std::net::IpAddr;
use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use chrono::Utc;
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use registry::upkeep::jobs::{Job, Timing};
use registry::{Actor, Registry};
use tokio::net::TcpListener;
use tokio::task::JoinSet;

use crate::database::Database;
use crate::http::{Guard, Services, Shared, Visitors};
use crate::listener::Lanes;
use crate::runtime::console::print;
use crate::runtime::shutdown::Shutdown;
use crate::runtime::threads::on_own_thread;
use crate::workers::mail::{MailArguments, Mailer};
use crate::workers::{files, jobs};
use crate::{demo, listener, router, sftp};

#[derive(clap::Args)]
pub struct ServeArguments {
    #[arg(
        long,
        env = "ISWC_LISTEN",
        default_value = "127.0.0.1:3000",
        value_name = "ADDR"
    )]
    listen: String,
    /// Serve SFTP here
    #[arg(long, env = "ISWC_SFTP_LISTEN", value_name = "ADDR")]
    sftp_listen: Option<String>,
    /// Serve Prometheus metrics at /metrics here, apart from the public address
    #[arg(long, env = "ISWC_METRICS_LISTEN", value_name = "ADDR")]
    metrics_listen: Option<String>,
    /// The address that people use, for links in mail. With https, cookies are marked Secure
    #[arg(long, env = "ISWC_PUBLIC_URL", value_name = "URL")]
    public_url: Option<String>,
    /// A reverse proxy whose X-Forwarded-For is believed. May repeat
    #[arg(
        long,
        env = "ISWC_TRUSTED_PROXY",
        value_delimiter = ',',
        value_name = "IP"
    )]
    trusted_proxy: Vec<IpAddr>,
    /// The most pages that one address may ask for in a minute
    #[arg(
        long,
        env = "ISWC_PAGES_A_MINUTE",
        default_value = "6000",
        value_name = "COUNT"
    )]
    pages_a_minute: NonZeroU32,
    #[command(flatten)]
    mail: MailArguments,
    /// Load sample data into an empty database, and print ways to try it
    #[arg(long)]
    demo: bool,
}

async fn bind(address: Option<&str>) -> Result<Option<TcpListener>> {
    let Some(address) = address else {
        return Ok(None);
    };
    TcpListener::bind(address)
        .await
        .map(Some)
        .with_context(|| format!("cannot listen on {address}"))
}

/// The usual limit of 1,024 is less than the connections and files that a server may have open.
fn allow_many_open_files() {
    if let Ok((current, most)) = getrlimit(Resource::RLIMIT_NOFILE) {
        setrlimit(Resource::RLIMIT_NOFILE, current.max(most.min(8192)), most).ok();
    }
}

pub async fn run(shutdown: Shutdown, database: Database, arguments: ServeArguments) -> Result<()> {
    allow_many_open_files();
    let web = bind(Some(&arguments.listen))
        .await?
        .context("there is no address to listen on")?;
    let (sftp, metrics) = (
        bind(arguments.sftp_listen.as_deref()).await?,
        bind(arguments.metrics_listen.as_deref()).await?,
    );
    let site = arguments
        .public_url
        .unwrap_or(format!("http://{}", web.local_addr()?))
        .trim_end_matches('/')
        .to_owned();
    ensure!(
        site.starts_with("http://") || site.starts_with("https://"),
        "the public URL must start with http:// or https://"
    );
    let mailer = Mailer::new(&arguments.mail, &site)?;
    let registry = database.open().await?;
    if arguments.demo {
        print(
            demo::prepare(
                &registry,
                &site,
                sftp.as_ref().map(TcpListener::local_addr).transpose()?,
            )
            .await?,
        )?;
    }
    let shared: Shared = Arc::new(Services {
        registry: registry.clone(),
        allowances: Default::default(),
        guard: Arc::new(Guard::new(database.options.connections)),
        visitors: Arc::new(Visitors::new(
            arguments.pages_a_minute,
            arguments.trusted_proxy,
        )),
        metrics: Default::default(),
    });

    let mut tasks = JoinSet::new();
    if let Some(listener) = sftp {
        tracing::info!("serving SFTP on {}", listener.local_addr()?);
        tasks.spawn(sftp::serve(
            listener,
            sftp::configuration(&registry).await?,
            registry.clone(),
            shutdown.clone(),
        ));
    }
    if let Some(listener) = metrics {
        tracing::info!("serving metrics on {}", listener.local_addr()?);
        tasks.spawn(listener::serve(
            listener,
            Lanes::none(router::metrics_router(&shared)),
            shared.visitors.clone(),
            shutdown.clone(),
        ));
    }
    tasks.spawn(files::work_through_queue(
        registry.file_worker(&Actor::operator())?,
        shutdown.clone(),
    ));
    tracing::info!("serving HTTP on {} as {site}", web.local_addr()?);
    tasks.spawn(listener::serve(
        web,
        Lanes::start(&shared, router::router(&shared, &site, mailer.is_some()))?,
        shared.visitors.clone(),
        shutdown.clone(),
    ));

    let seconds = Duration::from_secs;
    let run_job = |job: Job| {
        let (registry, site) = (&registry, &site);
        shutdown
            .clone()
            .repeat(job.code(), seconds(60), move || async move {
                let (registry, site) = (registry.clone(), site.clone());
                let run = async move {
                    jobs::run(&registry, job, Timing::IfDue, Utc::now(), &site).await
                };
                if let Some(summary) = on_own_thread(run).await?? {
                    tracing::info!(%job, summary);
                }
                Ok(())
            })
    };
    let send_mail = || async {
        match &mailer {
            Some(mailer) => mailer.send_due(&registry).await,
            None => Ok(()),
        }
    };
    tokio::join!(
        futures::future::join_all(Job::ALL.iter().copied().map(run_job)),
        shutdown
            .clone()
            .repeat("sending mail", seconds(1), send_mail),
        shutdown
            .clone()
            .repeat("saving usage", seconds(5), || save_usage(&shared)),
        shutdown
            .clone()
            .repeat("packing the search index", seconds(60), || {
                pack_search_terms(&registry)
            }),
        shutdown
            .clone()
            .repeat("preparing reports", seconds(1), || prepare_reports(
                &registry
            )),
        shutdown.clone().repeat(
            "ending frozen sessions",
            seconds(5),
            || end_frozen_sessions(&registry)
        ),
        shutdown
            .clone()
            .repeat("restarting the database", seconds(1), || database
                .location
                .clone()
                .keep_running()),
        tasks.join_all(),
    );
    if let Err(error) = save_usage(&shared).await {
        tracing::warn!("cannot save usage: {error:#}");
    }
    tokio::time::timeout(seconds(2), registry.close())
        .await
        .ok();
    Ok(())
}

async fn save_usage(shared: &Shared) -> Result<()> {
    shared.visitors.forget_idle_addresses();
    shared.allowances.settle(&shared.registry).await?;
    Ok(shared
        .registry
        .save_response_times(&Actor::operator())
        .await?)
}

async fn prepare_reports(registry: &Registry) -> Result<()> {
    let registry = registry.clone();
    // A task of its own, so that a long report holds up none of the other rounds.
    let prepared = tokio::spawn(async move { app::server::prepare_reports(&registry).await });
    Ok(prepared.await??)
}

async fn pack_search_terms(registry: &Registry) -> Result<()> {
    Ok(registry.pack_search_terms(&Actor::operator()).await?)
}

async fn end_frozen_sessions(registry: &Registry) -> Result<()> {
    let ended = registry.end_frozen_sessions(&Actor::operator()).await?;
    if ended > 0 {
        tracing::warn!("ended {ended} database sessions of a server that has stopped answering");
    }
    Ok(())
}
