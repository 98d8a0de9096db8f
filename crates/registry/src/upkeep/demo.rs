//! Keeping the demo out of a database that holds real data.

use crate::{Actor, Error, Registry, Result};

impl Registry {
    /// Marks an empty database as the demo's, and returns whether the demo still has to be loaded.
    pub async fn claim_for_demo(&self, actor: &Actor) -> Result<bool> {
        let mut transaction = self.begin_admin(actor).await?;
        let found = sqlx::query!(
            r#"SELECT is_demo, EXISTS (SELECT FROM users) AS "has_users!",
                      EXISTS (SELECT FROM audit_log) OR EXISTS (SELECT FROM iswcs) AS "is_used!" FROM registry_state FOR UPDATE"#
        );
        let found = found.fetch_one(&mut *transaction).await?;
        if found.is_used && !found.is_demo {
            return Err(Error::invalid(
                "demo",
                "This database holds other data, so --demo refuses it. Leave --demo out, or choose another ISWC_DATA_DIR",
            ));
        }
        sqlx::query!("UPDATE registry_state SET is_demo = true")
            .execute(&mut *transaction)
            .await?;
        transaction.commit().await?;
        Ok(!found.has_users)
    }
}
