//! Agencies, instruments, hub pairs and publishers.

use domain::ids::{AgencyCode, NameNumber};
use sqlx::PgConnection;

use crate::db::audit::{Topic, require_found};
use crate::{Actor, Error, Registry, Result};

#[derive(Clone, Debug)]
pub struct Agency {
    pub code: AgencyCode,
    pub name: String,
    pub country: String,
}

#[derive(Clone, Debug)]
pub struct Instrument {
    pub code: String,
    pub name: String,
}

#[derive(Clone, Debug)]
pub struct Publisher {
    pub code: String,
    pub name_number: NameNumber,
    pub name: String,
    pub agencies: Vec<AgencyCode>,
}

pub(crate) async fn pair_with_hub(
    connection: &mut PgConnection,
    agency: AgencyCode,
    hub: AgencyCode,
) -> Result<()> {
    sqlx::query!(
        "INSERT INTO hub_pairs VALUES ($1, $2) ON CONFLICT DO NOTHING",
        agency.number(),
        hub.number()
    )
    .execute(connection)
    .await?;
    Ok(())
}

impl Registry {
    pub(crate) async fn require_agency(&self, field: &str, agency: AgencyCode) -> Result<()> {
        self.distrust_reference();
        let is_listed = self.rules().await?.lists.agencies.contains_key(&agency);
        if is_listed {
            Ok(())
        } else {
            Err(Error::invalid(
                field,
                format!("Agency {agency} is not in the list of agencies"),
            ))
        }
    }

    pub async fn agencies(&self, actor: &Actor) -> Result<Vec<Agency>> {
        actor.see_everything()?;
        let rows = sqlx::query!("SELECT code, name, country FROM agencies ORDER BY code")
            .fetch_all(&self.pool)
            .await?;
        Ok(rows
            .into_iter()
            .map(|row| Agency {
                code: AgencyCode::from_number(row.code),
                name: row.name,
                country: row.country,
            })
            .collect())
    }

    /// Adds or updates agencies, whose codes must be distinct. A blank country leaves the stored
    /// one.
    pub async fn save_agencies(&self, actor: &Actor, agencies: &[Agency]) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        let (codes, names, countries): (Vec<_>, Vec<_>, Vec<_>) = agencies
            .iter()
            .map(|agency| {
                (
                    agency.code.number(),
                    agency.name.clone(),
                    agency.country.clone(),
                )
            })
            .collect();
        sqlx::query!(
            "INSERT INTO agencies SELECT * FROM unnest($1::smallint[], $2::text[], $3::text[])
             ON CONFLICT (code) DO UPDATE SET name = excluded.name, country = coalesce(nullif(excluded.country, ''), agencies.country)",
            &codes,
            &names,
            &countries
        )
        .execute(&mut *transaction)
        .await?;
        let event = match agencies {
            [only] => format!("saved agency {}", only.code),
            _ => format!("agencies saved: {}", agencies.len()),
        };
        self.commit_audited(transaction, actor, Topic::Data, event)
            .await
    }

    pub async fn save_instruments(&self, actor: &Actor, instruments: &[Instrument]) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        let (codes, names): (Vec<_>, Vec<_>) = instruments
            .iter()
            .map(|one| (one.code.clone(), one.name.clone()))
            .unzip();
        sqlx::query!(
            "INSERT INTO instruments SELECT * FROM unnest($1::text[], $2::text[])
             ON CONFLICT (code) DO UPDATE SET name = excluded.name",
            &codes,
            &names
        )
        .execute(&mut *transaction)
        .await?;
        self.commit_audited(
            transaction,
            actor,
            Topic::Data,
            format!("instruments saved: {}", codes.len()),
        )
        .await
    }

    pub async fn set_hub_pair(
        &self,
        actor: &Actor,
        agency: AgencyCode,
        hub: AgencyCode,
        paired: bool,
    ) -> Result<()> {
        actor.administer()?;
        self.require_agency("agency", agency).await?;
        self.require_agency("hub", hub).await?;
        let mut transaction = self.begin_admin(actor).await?;
        if paired {
            pair_with_hub(&mut transaction, agency, hub).await?;
        } else {
            let query = sqlx::query!(
                "DELETE FROM hub_pairs WHERE agency = $1 AND hub = $2",
                agency.number(),
                hub.number()
            );
            require_found(query.execute(&mut *transaction).await?, "pair")?;
        }
        let event = format!(
            "{} agency {agency} and hub {hub}",
            if paired { "paired" } else { "parted" }
        );
        self.commit_audited(transaction, actor, Topic::Data, event)
            .await
    }

    /// Every publisher that is set up, or only an agency's members.
    pub async fn publishers(
        &self,
        actor: &Actor,
        agency: Option<AgencyCode>,
    ) -> Result<Vec<Publisher>> {
        actor.oversee_scope(agency, crate::UserRole::Viewer)?;
        let mut reader = self.reader(actor).await?;
        let reference = reader.view.reference.clone();
        reader
            .view
            .load_names(
                &mut reader.connection,
                reference.publishers.keys().copied().collect(),
            )
            .await?;
        let described = reference.publishers.iter().filter_map(|(number, code)| {
            let name = reader.view.directory.name(*number)?;
            let agencies = name
                .bearers
                .iter()
                .flat_map(|bearer| bearer.agencies.clone())
                .collect();
            Some(Publisher {
                code: code.clone(),
                name_number: *number,
                name: name.full_name(),
                agencies,
            })
        });
        let mut publishers: Vec<_> = described
            .filter(|one| agency.is_none_or(|agency| one.agencies.contains(&agency)))
            .collect();
        publishers.sort_by(|one, other| one.code.cmp(&other.code));
        Ok(publishers)
    }

    /// Sets a publisher up for allocation and resolution. Doing so again changes nothing.
    pub async fn add_publisher(
        &self,
        actor: &Actor,
        code: &str,
        name_number: NameNumber,
    ) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        let code = code.trim().to_ascii_uppercase();
        if !(1..=10).contains(&code.len()) || !code.bytes().all(|byte| byte.is_ascii_alphanumeric())
        {
            return Err(Error::invalid(
                "code",
                "A publisher's code is 1 to 10 letters and digits",
            ));
        }
        let found = sqlx::query!(
            r#"WITH named AS (SELECT FROM party_names WHERE name_number = $2 LIMIT 1),
                    added AS (INSERT INTO publishers SELECT $1, $2 FROM named ON CONFLICT DO NOTHING RETURNING code)
               SELECT EXISTS (SELECT FROM added) OR EXISTS (SELECT FROM publishers WHERE (code, name_number) = ($1, $2))
                   AS "is_set_up!" FROM named"#,
            code,
            name_number.digits()
        );
        match found
            .fetch_optional(&mut *transaction)
            .await?
            .map(|row| row.is_set_up)
        {
            None => Err(Error::invalid(
                "nameNumber",
                format!("Name number {name_number} is not in the IPI register"),
            )),
            Some(false) => Err(Error::invalid(
                "code",
                "That code or name number already belongs to another publisher",
            )),
            Some(true) => {
                self.commit_audited(
                    transaction,
                    actor,
                    Topic::Data,
                    format!("set up publisher {code}"),
                )
                .await
            }
        }
    }
}
