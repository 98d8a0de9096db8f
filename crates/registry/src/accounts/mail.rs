//! The outbox. A message is queued in the transaction that causes it, and sent later with retries.

use std::time::Duration;

use chrono::{DateTime, Utc};
use domain::ids::Iswc;
use sqlx::PgConnection;

use super::users::User;
use crate::actor::allow;
use crate::db::session::allow_pauses;
use crate::{Actor, Page, Registry, Result};

/// With the wait doubling from five seconds up to an hour, this is about two days.
const MOST_ATTEMPTS: i32 = 55;
const LONGEST_SENDING: Duration = Duration::from_secs(90);

#[derive(Clone, Debug)]
pub struct Message {
    pub id: i64,
    pub recipient: String,
    pub subject: String,
    pub body: String,
    pub created_at: DateTime<Utc>,
    pub attempts: i32,
    pub last_error: Option<String>,
    pub sent_at: Option<DateTime<Utc>>,
    /// The recipient's, if they have used the portal.
    pub language: Option<String>,
}

pub(crate) async fn queue(
    connection: &mut PgConnection,
    recipient: &str,
    subject: &str,
    body: &str,
) -> Result<()> {
    sqlx::query!(
        "INSERT INTO mail (recipient, subject, body) VALUES ($1, $2, $3)",
        recipient,
        subject,
        body
    )
    .execute(connection)
    .await?;
    Ok(())
}

impl Registry {
    /// Newest first.
    pub async fn outbox(&self, actor: &Actor, page: Page) -> Result<Vec<Message>> {
        actor.administer()?;
        let query = sqlx::query_as!(
            Message,
            "SELECT id, recipient, subject, body, created_at, attempts, last_error, sent_at,
                    (SELECT language FROM users WHERE email = recipient)
             FROM mail ORDER BY id DESC OFFSET $1 LIMIT $2",
            page.offset(),
            page.limit()
        );
        Ok(query.fetch_all(&self.pool).await?)
    }

    /// Notes the language in which a user wants their mail.
    pub async fn note_language(&self, actor: &Actor, user: &User, language: &str) -> Result<()> {
        allow(actor.name == user.actor().name, || {
            "this is another user's choice".into()
        })?;
        let update = sqlx::query!(
            "UPDATE users SET language = $2 WHERE id = $1",
            user.id,
            language
        );
        update.execute(&self.pool).await?;
        Ok(())
    }

    /// Hands one due message to `send`, which no other server then sees. Returns whether there was
    /// one.
    pub async fn send_next_message<F: Future<Output = Result<(), String>>>(
        &self,
        actor: &Actor,
        send: impl FnOnce(Message) -> F,
    ) -> Result<bool> {
        actor.operate()?;
        let mut transaction = self.pool.begin().await?;
        let due = sqlx::query_as!(
            Message,
            "SELECT id, recipient, subject, body, created_at, attempts, last_error, sent_at,
                    (SELECT language FROM users WHERE email = recipient)
             FROM mail
             WHERE sent_at IS NULL AND next_attempt_at <= now() AND attempts < $1
             ORDER BY next_attempt_at LIMIT 1 FOR UPDATE SKIP LOCKED",
            MOST_ATTEMPTS
        );
        let Some(message) = due.fetch_optional(&mut *transaction).await? else {
            return Ok(false);
        };
        allow_pauses(&mut transaction, LONGEST_SENDING).await?;
        let (id, failure) = (message.id, send(message).await.err());
        sqlx::query!(
            "UPDATE mail SET attempts = attempts + 1, last_error = $2, sent_at = CASE WHEN $2::text IS NULL THEN now() END,
                 body = CASE WHEN $2 IS NULL THEN '' ELSE body END,
                 next_attempt_at = clock_timestamp() + make_interval(secs => least(5 * 2 ^ attempts, 3600))
             WHERE id = $1",
            id,
            failure.map(|failure| crate::store::excerpt(&failure, 500))
        )
        .execute(&mut *transaction)
        .await?;
        transaction.commit().await?;
        Ok(true)
    }

    /// Queues a list of the tasks that approve themselves within a week, for each approver who
    /// asked for one.
    pub async fn queue_digests(
        &self,
        actor: &Actor,
        now: DateTime<Utc>,
        site: &str,
    ) -> Result<usize> {
        actor.operate()?;
        let days = self.rules().await?.settings.auto_approve_days;
        let mut transaction = self.pool.begin().await?;
        let rows = sqlx::query!(
            r#"SELECT email, due.iswc, due.title, due.date AS "date!", due.total AS "total!" FROM users, LATERAL (
                   SELECT w.iswc, w.change #>> '{after,core,originalTitle}' AS title, count(*) OVER () AS total,
                          (t.created_at + make_interval(days => $1))::date AS date
                   FROM tasks t JOIN workflows w ON w.id = workflow_id
                   WHERE t.agency = users.agency AND t.status = 'Outstanding' AND t.created_at < $2::timestamptz - make_interval(days => $1 - 7)
                   ORDER BY t.id LIMIT 50
               ) due WHERE wants_digest AND NOT disabled AND role IN ('approver', 'manager') ORDER BY email, due.date"#,
            days,
            now
        );
        let rows = rows.fetch_all(&mut *transaction).await?;
        let digests: Vec<_> = rows
            .chunk_by(|one, other| one.email == other.email)
            .collect();
        for tasks in &digests {
            let lines = tasks.iter().map(|task| {
                format!(
                    "{}  {}  {}\n",
                    task.date,
                    Iswc::from_digits(task.iswc).dotted(),
                    task.title.as_deref().unwrap_or_default()
                )
            });
            let body = format!(
                "Unless you answer, these approve themselves on the dates shown.\n\n{}\n{site}/tasks\n",
                lines.collect::<String>()
            );
            queue(
                &mut transaction,
                &tasks[0].email,
                &format!("Tasks about to approve themselves: {}", tasks[0].total),
                &body,
            )
            .await?;
        }
        transaction.commit().await?;
        Ok(digests.len())
    }
}
