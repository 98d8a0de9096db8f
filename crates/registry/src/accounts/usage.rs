//! Monthly usage. Servers draw it in blocks and hand back what they did not use, so most requests write nothing.

use chrono::NaiveDate;

use crate::{Registry, Result};

impl Registry {
    /// Adds up to `wanted` to a key's usage without passing `quota`. Returns what was granted, and the new total.
    pub async fn draw_usage(
        &self,
        account: i64,
        month: NaiveDate,
        wanted: i64,
        quota: Option<i64>,
    ) -> Result<(i64, i64)> {
        let mut transaction = self.pool.begin().await?;
        let used = sqlx::query_scalar!(
            "INSERT INTO key_usage VALUES ($1, $2, 0) ON CONFLICT (key_id, month) DO UPDATE SET used = key_usage.used RETURNING used",
            account,
            month
        );
        let used = used.fetch_one(&mut *transaction).await?;
        let granted = quota.map_or(wanted, |quota| wanted.min((quota - used).max(0)));
        sqlx::query!("UPDATE key_usage SET used = $3 WHERE key_id = $1 AND month = $2", account, month, used + granted)
            .execute(&mut *transaction)
            .await?;
        transaction.commit().await?;
        Ok((granted, used + granted))
    }

    pub async fn return_usage(&self, account: i64, month: NaiveDate, unused: i64) -> Result<()> {
        self.draw_usage(account, month, -unused, None).await.map(drop)
    }
}
