//! The log of sign-ins and of changes to accounts, keys, settings and reference data.

use chrono::{DateTime, Utc};
use sqlx::postgres::PgQueryResult;
use sqlx::{PgConnection, Postgres, Transaction};

use crate::{Actor, Error, Page, Registry, Result};

domain::code_list! {
    Topic { SignIn = "sign-in", Account = "account", Key = "key", Setting = "setting", Data = "data" }
}

#[derive(Clone, Debug)]
pub struct AuditEntry {
    pub at: DateTime<Utc>,
    pub actor: String,
    pub topic: String,
    pub event: String,
}

pub(crate) async fn log(
    connection: &mut PgConnection,
    actor: &str,
    topic: Topic,
    event: &str,
) -> Result<()> {
    sqlx::query!(
        "INSERT INTO audit_log (actor, topic, event) VALUES ($1, $2, $3)",
        actor,
        topic.code(),
        event
    )
    .execute(connection)
    .await?;
    Ok(())
}

pub(crate) fn require_found(result: PgQueryResult, what: &str) -> Result<()> {
    if result.rows_affected() == 0 {
        Err(Error::invalid("id", format!("There is no such {what}")))
    } else {
        Ok(())
    }
}

impl Registry {
    pub(crate) async fn begin_admin(
        &self,
        actor: &Actor,
    ) -> Result<Transaction<'static, Postgres>> {
        actor.administer()?;
        Ok(self.pool.begin().await?)
    }

    /// Commits a change together with its line in the log.
    pub(crate) async fn commit_audited(
        &self,
        mut transaction: Transaction<'static, Postgres>,
        actor: &Actor,
        topic: Topic,
        event: String,
    ) -> Result<()> {
        log(&mut transaction, &actor.name, topic, &event).await?;
        transaction.commit().await?;
        self.distrust_reference();
        Ok(())
    }

    /// Newest first.
    pub async fn audit_log(
        &self,
        actor: &Actor,
        topic: Option<Topic>,
        page: Page,
    ) -> Result<Vec<AuditEntry>> {
        actor.administer()?;
        let query = sqlx::query_as!(
            AuditEntry,
            "SELECT at, actor, topic, event FROM audit_log WHERE $1::text IS NULL OR topic = $1
             ORDER BY id DESC OFFSET $2 LIMIT $3",
            topic.map(Topic::code),
            page.offset(),
            page.limit()
        );
        Ok(query.fetch_all(&self.pool).await?)
    }
}
