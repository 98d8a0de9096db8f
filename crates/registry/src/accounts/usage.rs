//! Monthly usage. Servers draw it in blocks and hand back what they did not use, so most requests
//! write nothing.

use chrono::{Datelike, NaiveDate, Utc};
use sqlx::types::Json;

use super::keys::Holder;
use crate::{Actor, Registry, Result};

impl Registry {
    /// Adds up to `wanted` to a key's usage without passing `quota`. Returns what was granted, and
    /// the new total.
    pub async fn draw_usage(
        &self,
        actor: &Actor,
        account: i64,
        month: NaiveDate,
        wanted: i64,
        quota: Option<i64>,
    ) -> Result<(i64, i64)> {
        actor.operate()?;
        let mut transaction = self.pool.begin().await?;
        let used = sqlx::query_scalar!(
            "INSERT INTO key_usage VALUES ($1, $2, 0) ON CONFLICT (key_id, month) DO UPDATE SET used = key_usage.used RETURNING used",
            account,
            month
        );
        let used = used.fetch_one(&mut *transaction).await?;
        let granted = quota.map_or(wanted, |quota| wanted.min((quota - used).max(0)));
        sqlx::query!(
            "UPDATE key_usage SET used = $3 WHERE key_id = $1 AND month = $2",
            account,
            month,
            used + granted
        )
        .execute(&mut *transaction)
        .await?;
        transaction.commit().await?;
        Ok((granted, used + granted))
    }

    /// Charges the queries in a file to the third party's keys, and returns how many their quotas
    /// cover. One that has no key has no plan, and so no quota.
    pub(crate) async fn charge_third_party(&self, party_id: &str, queries: usize) -> Result<usize> {
        let keys = sqlx::query!(
            r#"SELECT coalesce(replaces, id) AS "account!", per_month
               FROM api_keys JOIN plans ON plans.name = plan
               WHERE holder = $1 AND (expires_at IS NULL OR expires_at > now())
               ORDER BY id DESC"#,
            Json(Holder::ThirdParty(party_id.into())) as _
        );
        let keys = keys.fetch_all(&self.pool).await?;
        let month = Utc::now().date_naive().with_day(1).unwrap_or_default();
        let mut covered = if keys.is_empty() { queries } else { 0 };
        for key in keys {
            let (granted, _) = self
                .draw_usage(
                    &Actor::operator(),
                    key.account,
                    month,
                    (queries - covered) as i64,
                    key.per_month,
                )
                .await?;
            covered += granted as usize;
        }
        Ok(covered)
    }

    pub async fn return_usage(
        &self,
        actor: &Actor,
        account: i64,
        month: NaiveDate,
        unused: i64,
    ) -> Result<()> {
        self.draw_usage(actor, account, month, -unused, None)
            .await
            .map(drop)
    }
}
