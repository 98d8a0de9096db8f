//! The figures that show whether an installation is keeping up.

use crate::{Actor, Registry, Result};

#[derive(Clone, Debug)]
pub struct Vitals {
    pub files_waiting: i64,
    pub mail_waiting: i64,
    pub oldest_task_seconds: i64,
    pub codes_left: i64,
}

impl Registry {
    pub async fn vitals(&self, actor: &Actor) -> Result<Vitals> {
        actor.administer()?;
        let block = self.rules().await?.settings.allocation_block.clone();
        let query = sqlx::query_as!(
            Vitals,
            r#"SELECT (SELECT count(*) FROM files WHERE state = 'queued') AS "files_waiting!",
                      (SELECT count(*) FROM mail WHERE sent_at IS NULL) AS "mail_waiting!",
                      (SELECT coalesce(extract(epoch FROM now() - min(created_at)), 0)::bigint FROM tasks
                       WHERE status = 'Outstanding') AS "oldest_task_seconds!",
                      greatest($2::bigint + 1 - greatest(last_value + is_called::integer, $1), 0) AS "codes_left!"
               FROM iswc_numbers"#,
            block.start(),
            block.end()
        );
        Ok(query.fetch_one(&self.pool).await?)
    }
}
