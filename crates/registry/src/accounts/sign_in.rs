//! Checking passwords, at a pace that guessing cannot use.

use chrono::Utc;

use super::Credentials;
use super::credentials::forget_attempts;
use super::secrets::{digest, verify_password};
use super::users::{User, checked_hash, load_users};
use crate::db::audit;
use crate::db::audit::Topic;
use crate::{Error, Result};

#[derive(Debug)]
pub enum SignIn {
    Accepted(User),
    /// The password was right, and the user has a second factor.
    NeedsCode(User),
    /// The same for an unknown, a disabled and a mistyped account.
    Refused,
    TooSoon {
        seconds: i64,
    },
}

impl Credentials<'_> {
    /// Counts an attempt before it is judged, so that parallel guesses are slowed too. After five,
    /// each must wait twice as long as the last, up to 15 minutes. Returns the seconds to wait if
    /// this one is too soon.
    pub(super) async fn count_attempt(&self, email: &str) -> Result<Option<i64>> {
        let account = digest(email);
        let counted = sqlx::query!(
            "INSERT INTO sign_in_attempts AS seen VALUES ($1, 1, now()) ON CONFLICT (account) DO UPDATE SET
                 failures = seen.failures + 1,
                 allowed_at = now() + make_interval(secs => CASE WHEN seen.failures < 4 THEN 0 ELSE least(2 ^ least(seen.failures - 3, 10), 900) END)
             WHERE seen.allowed_at <= clock_timestamp()",
            account
        );
        if counted.execute(&self.registry.pool).await?.rows_affected() > 0 {
            return Ok(None);
        }
        let allowed = sqlx::query_scalar!(
            "SELECT allowed_at FROM sign_in_attempts WHERE account = $1",
            account
        );
        Ok(Some(
            allowed
                .fetch_optional(&self.registry.pool)
                .await?
                .map_or(0, |at| (at - Utc::now()).num_seconds())
                + 1,
        ))
    }

    pub(super) async fn record_sign_in(&self, user: User, accepted: bool) -> Result<SignIn> {
        let mut connection = self.registry.pool.acquire().await?;
        audit::log(
            &mut connection,
            &user.email,
            Topic::SignIn,
            if accepted {
                "signed in"
            } else {
                "failed to sign in"
            },
        )
        .await?;
        if !accepted {
            return Ok(SignIn::Refused);
        }
        forget_attempts(&mut connection, &user.email).await?;
        Ok(SignIn::Accepted(user))
    }

    /// The account with this address if there is one, and whether the password opens it.
    async fn try_password(&self, email: &str, password: &str) -> Result<Option<(User, bool)>> {
        let row = sqlx::query!(
            "SELECT id, password_hash FROM users WHERE email = $1",
            email
        )
        .fetch_optional(&self.registry.pool)
        .await?;
        let (ids, hash) = row.map_or((Vec::new(), None), |row| (vec![row.id], row.password_hash));
        let is_right = verify_password(password, hash).await?;
        let user = load_users(&mut *self.registry.pool.acquire().await?, &ids)
            .await?
            .pop();
        Ok(user
            .map(|user| (is_right && !user.disabled, user))
            .map(|(opens, user)| (user, opens)))
    }

    pub async fn sign_in(&self, email: &str, password: &str) -> Result<SignIn> {
        let email = email.trim().to_lowercase().replace('\0', "");
        if let Some(seconds) = self.count_attempt(&email).await? {
            return Ok(SignIn::TooSoon { seconds });
        }
        match self.try_password(&email, password).await? {
            Some((user, true)) if user.has_totp => Ok(SignIn::NeedsCode(user)),
            Some((user, opens)) => self.record_sign_in(user, opens).await,
            None => {
                // What was typed is not logged: it may have been a password.
                audit::log(
                    &mut *self.registry.pool.acquire().await?,
                    "unknown address",
                    Topic::SignIn,
                    "failed to sign in",
                )
                .await?;
                Ok(SignIn::Refused)
            }
        }
    }

    /// The user of a session, unless they have been disabled or have changed their password since
    /// it began.
    pub async fn session_user(&self, id: i64, epoch: i32) -> Result<Option<User>> {
        let user = load_users(&mut *self.registry.pool.acquire().await?, &[id])
            .await?
            .pop();
        Ok(user.filter(|user| user.session_epoch == epoch && !user.disabled))
    }

    /// For changes that a borrowed session must not be enough for.
    pub(super) async fn require_password(&self, user: &User, password: &str) -> Result<()> {
        if let Some(seconds) = self.count_attempt(&user.email).await? {
            return Err(Error::invalid(
                "current",
                format!("Too many attempts: try again in {seconds} seconds"),
            ));
        }
        if !matches!(
            self.try_password(&user.email, password).await?,
            Some((_, true))
        ) {
            return Err(Error::invalid(
                "current",
                "That is not your current password",
            ));
        }
        forget_attempts(&mut *self.registry.pool.acquire().await?, &user.email).await?;
        Ok(())
    }

    /// Ends all the user's sessions, and returns the user for a new one.
    pub async fn change_password(&self, user: &User, current: &str, new: &str) -> Result<User> {
        self.require_password(user, current).await?;
        let hash = checked_hash(new).await?;
        let mut transaction = self.registry.pool.begin().await?;
        let session_epoch = sqlx::query_scalar!(
            "WITH links AS (DELETE FROM password_links WHERE user_id = $1)
             UPDATE users SET password_hash = $2, session_epoch = session_epoch + 1 WHERE id = $1 RETURNING session_epoch",
            user.id,
            hash
        );
        let session_epoch = session_epoch.fetch_one(&mut *transaction).await?;
        self.registry
            .commit_audited(
                transaction,
                &user.actor(),
                Topic::Account,
                "changed their password".into(),
            )
            .await?;
        Ok(User {
            session_epoch,
            ..user.clone()
        })
    }
}
