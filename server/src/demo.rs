//! The demo: public-domain works, some changes that await approval, and accounts with which to try
//! them.

use std::collections::HashMap;
use std::net::SocketAddr;

use anyhow::{Context, Result};
use chrono::Utc;
use domain::api::requests::{
    DeletionRequest, DemergeRequest, Digits, MergeRequest, PartyRequest, Performer,
    SubmissionRequest, Title,
};
use domain::codes::{NotificationFormat, Role, TitleType};
use domain::ids::{AgencyCode, Iswc, NameNumber};
use exchange::table::{Row, Table};
use indicatif::ProgressBar;
use registry::accounts::keys::Holder;
use registry::accounts::secrets::random_token;
use registry::files::{Mailbox, NewFileAccount};
use registry::upkeep::jobs::{Job, Timing};
use registry::works::submissions::Intent;
use registry::{Actor, Mode, Registry, UserRole};

use crate::imports::{Kind, import};
use crate::workers::jobs;

const IMRO: &str = "128";
const PRS: &str = "052";
const USERS: [(&str, UserRole, Option<&str>); 3] = [
    ("imro@example.org", UserRole::Manager, Some(IMRO)),
    ("prs@example.org", UserRole::Manager, Some(PRS)),
    ("admin@example.org", UserRole::Admin, None),
];

/// The demo register's placeholders: 1 to 3 are IMRO's members, 4 to 6 PRS's, and 9 is a publisher.
fn placeholder(number: i64) -> NameNumber {
    NameNumber::from_number(990_000_000 + number)
}

/// Loads the demo if it is not there yet, issues fresh secrets, and returns the text that shows how
/// to use them.
pub async fn prepare(registry: &Registry, site: &str, sftp: Option<SocketAddr>) -> Result<String> {
    let actor = &Actor {
        name: "demo".into(),
        ..Actor::operator()
    };
    let is_new = registry.claim_for_demo(actor).await?;
    if is_new {
        load(registry, actor)
            .await
            .context("cannot load the demo")?;
    }
    let mut text = format!(
        "\nThe ISWC registry is at {site}\nIts IPI numbers are invented, and its ISWCs are not official.\n\n"
    );
    let known = registry.users(actor).await?;
    for (email, role, agency) in USERS {
        let password = &random_token()[..16];
        match known.iter().any(|user| user.email == email) {
            true => registry.reset_user(actor, email, password).await?,
            false => {
                registry
                    .create_user(
                        actor,
                        email,
                        role,
                        agency.map(str::parse).transpose()?,
                        password,
                    )
                    .await?
            }
        }
        text += &format!("Sign in as {email} with password {password}\n");
    }
    let imro: AgencyCode = IMRO.parse()?;
    if let Some(address) = sftp {
        if registry
            .file_accounts(actor)
            .await?
            .iter()
            .any(|account| account.username == "imro")
        {
            registry.delete_file_account(actor, "imro").await?;
        }
        let mailbox = &Mailbox::Agency(imro);
        let account = NewFileAccount {
            username: "imro",
            mailbox,
            public_key: None,
            requires_rename: false,
        };
        let password = registry
            .create_file_account(actor, account)
            .await?
            .unwrap_or_default();
        text += &format!(
            "\nExchange files by `sftp -P {} imro@{}` with password {password}\n",
            address.port(),
            address.ip()
        );
    }
    let key = registry
        .create_key(actor, &Holder::agencies(&[imro], None), None, "demo")
        .await?;
    let body = format!(
        r#"{{"agency":"{IMRO}","sourcedb":128,"workcode":"MY-FIRST-WORK","originalTitle":"My First Song","interestedParties":[{{"nameNumber":{},"role":"CA"}}]}}"#,
        placeholder(1)
    );
    Ok(format!(
        "{text}\nAPI key of agency {IMRO}: {key}\n\nAllocate an ISWC:\n  curl {site}/submission \
         -H 'Ocp-Apim-Subscription-Key: {key}' -H 'Content-Type: application/json' -d '{body}'\n"
    ))
}

async fn load(registry: &Registry, actor: &Actor) -> Result<()> {
    let lists: [(Kind, &'static [u8]); 3] = [
        (Kind::Agencies, include_bytes!("../demo/agencies.csv")),
        (Kind::Instruments, include_bytes!("../demo/instruments.csv")),
        (Kind::Parties, include_bytes!("../demo/parties.csv")),
    ];
    for (kind, content) in lists {
        import(registry, actor, kind, content, &ProgressBar::hidden()).await?;
    }
    registry
        .add_publisher(actor, "DEMO", placeholder(9))
        .await?;
    registry
        .choose_notification_format(actor, IMRO.parse()?, Some(NotificationFormat::Json))
        .await?;
    let rows = Table::open(&include_bytes!("../demo/works.tsv")[..], &["title"])?;
    let works: Vec<SubmissionRequest> = rows
        .map(|row| catalogue_work(&row?))
        .collect::<Result<_>>()?;
    for result in registry
        .submit_batch(actor, Intent::Add, &works, drop)
        .await?
    {
        result?;
    }
    Story {
        registry,
        actor,
        iswcs: HashMap::new(),
    }
    .play()
    .await?;
    jobs::run(registry, Job::Duplicates, Timing::Now, Utc::now(), "").await?;
    Ok(())
}

fn submission(
    agency: &str,
    workcode: &str,
    title: &str,
    parties: Vec<PartyRequest>,
) -> SubmissionRequest {
    SubmissionRequest {
        agency: agency.into(),
        sourcedb: Digits::of(agency),
        workcode: workcode.into(),
        original_title: title.into(),
        interested_parties: parties,
        ..SubmissionRequest::default()
    }
}

fn catalogue_work(row: &Row) -> Result<SubmissionRequest> {
    let list = |column| row.get(column).split('|').filter(|item| !item.is_empty());
    let party = |text: &str| {
        let (number, role) = text.split_once(':')?;
        Some(PartyRequest {
            name_number: Some(Digits::of(number)),
            role: role.parse().ok()?,
        })
    };
    let performer = |name: &str| match name.split_once(", ") {
        Some((last, first)) => Performer {
            first_name: Some(first.into()),
            last_name: last.into(),
        },
        None => Performer {
            first_name: None,
            last_name: name.into(),
        },
    };
    let parties = list("parties")
        .map(party)
        .collect::<Option<_>>()
        .context("a party is not NUMBER:ROLE")?;
    Ok(SubmissionRequest {
        other_titles: list("other_titles")
            .map(|title| Title::new(title, TitleType::Alternative))
            .collect(),
        performers: list("performers").map(performer).collect(),
        ..submission(
            row.get("agency"),
            row.get("workcode"),
            row.get("title"),
            parties,
        )
    })
}

/// Changes to made-up works by the placeholders, which leave each of two agencies with tasks.
struct Story<'a> {
    registry: &'a Registry,
    actor: &'a Actor,
    iswcs: HashMap<&'static str, Iswc>,
}

impl Story<'_> {
    async fn send(
        &mut self,
        agencies: &[&str],
        workcode: &'static str,
        title: &str,
        creators: &[i64],
    ) -> Result<()> {
        let party = |number: &i64| PartyRequest {
            name_number: Some(Digits::of(placeholder(*number))),
            role: Role::ComposerAuthor,
        };
        for agency in agencies {
            let request = submission(
                agency,
                workcode,
                title,
                creators.iter().map(party).collect(),
            );
            self.iswcs.insert(
                workcode,
                self.registry
                    .submit(self.actor, Intent::Add, &request)
                    .await?
                    .verified_submission
                    .iswc,
            );
        }
        Ok(())
    }

    async fn merge(&self, agency: &str, child: &str, parent: &str) -> Result<()> {
        let (preferred_iswc, iswcs) = (
            self.iswcs[parent].to_string(),
            vec![self.iswcs[child].to_string()],
        );
        let request = MergeRequest {
            agency: agency.into(),
            preferred_iswc,
            iswcs,
            agency_works: Vec::new(),
        };
        Ok(self
            .registry
            .merge(self.actor, Mode::Commit, &request)
            .await
            .map(drop)?)
    }

    async fn play(mut self) -> Result<()> {
        let shared = [
            ("DEMO-01", "Lamplight on the Liffey"),
            ("DEMO-02", "Slow Train to Holyhead"),
            ("DEMO-03", "The Lighthouse Keeper's Reel"),
            ("DEMO-04", "Keeper of the Lighthouse"),
            ("DEMO-05", "Winter Wedding"),
            ("DEMO-06", "Paper Boats"),
            ("DEMO-07", "Seven Swallows"),
            ("DEMO-08", "Orchard in the Rain"),
        ];
        for (workcode, title) in shared {
            self.send(&[IMRO, PRS], workcode, title, &[1, 4]).await?;
        }
        self.send(
            &[PRS],
            "DEMO-01",
            "Lamplight over the Liffey Bridges",
            &[1, 4],
        )
        .await?;
        self.send(&[PRS], "DEMO-02", "Slow Train to Holyhead", &[1, 4, 5])
            .await?;
        self.merge(PRS, "DEMO-04", "DEMO-03").await?;
        let (agency, preferred_iswc) = (PRS.to_owned(), self.iswcs["DEMO-05"].to_string());
        self.registry
            .demerge(
                self.actor,
                Mode::Commit,
                &DemergeRequest {
                    agency,
                    preferred_iswc,
                    workcode: "DEMO-05".into(),
                },
            )
            .await?;
        let deletion = DeletionRequest {
            preferred_iswc: self.iswcs["DEMO-06"].to_string(),
            agency: PRS.into(),
            workcode: "DEMO-06".into(),
            sourcedb: Digits::of(PRS),
            reason_code: "Registered in error".into(),
        };
        self.registry
            .delete(self.actor, Mode::Commit, &deletion)
            .await?;
        self.send(&[IMRO], "DEMO-07", "Seven Swallows Flying South", &[1, 4])
            .await?;
        self.send(&[IMRO], "DEMO-08", "Orchard in the Rain", &[1, 2, 4])
            .await?;

        let own = [
            ("DEMO-11", "Connemara Lullaby"),
            ("DEMO-12", "Cradle Song from Connemara"),
            ("DEMO-13", "Suantraí Chonamara"),
            ("DEMO-14", "Nocturne for Harp in E flat major, Op. 12"),
            ("DEMO-15", "Nocturne pour harpe en mi bémol majeur, op. 12"),
            ("DEMO-16", "The Ballad of Kilronan Pier"),
            ("DEMO-17", "Kilronan Pier (Ballad)"),
        ];
        for (workcode, title) in own {
            self.send(&[IMRO], workcode, title, &[2]).await?;
        }
        self.merge(IMRO, "DEMO-13", "DEMO-12").await?;
        self.merge(IMRO, "DEMO-12", "DEMO-11").await
    }
}
