//! The optional second factor: codes from an authenticator app, and recovery codes.

use chrono::Utc;
use totp_rs::{Algorithm, Secret, TOTP};

use super::secrets::{digest, random_token};
use super::users::User;
use super::{Credentials, SignIn};
use crate::db::audit::Topic;
use crate::{Error, Result};

const STEP_SECONDS: u64 = 30;

fn generator(secret: Vec<u8>, account: &str) -> TOTP {
    TOTP::new_unchecked(
        Algorithm::SHA1,
        6,
        0,
        STEP_SECONDS,
        secret,
        Some("ISWC registry".into()),
        account.into(),
    )
}

/// A new secret in Base32, as authenticator apps take it.
pub fn new_secret() -> String {
    generator(rand::random::<[u8; 20]>().to_vec(), "").get_secret_base32()
}

/// The `otpauth:` address that sets an app up.
pub fn setup_link(user: &User, secret: &str) -> String {
    generator(
        Secret::Encoded(secret.into())
            .to_bytes()
            .unwrap_or_default(),
        &user.email,
    )
    .get_url()
}

/// The time step that this code belongs to, allowing for a clock that is one step out.
fn step_of(secret: &[u8], code: &str) -> Option<i64> {
    let generator = generator(secret.to_vec(), "");
    let now = Utc::now().timestamp() / STEP_SECONDS as i64;
    (now - 1..=now + 1)
        .find(|step| generator.check(&code.replace(' ', ""), *step as u64 * STEP_SECONDS))
}

impl Credentials<'_> {
    /// The second half of signing in. Each code, of either kind, works once.
    pub async fn sign_in_with_code(&self, user: User, code: &str) -> Result<SignIn> {
        if let Some(seconds) = self.count_attempt(&user.email).await? {
            return Ok(SignIn::TooSoon { seconds });
        }
        let secret = sqlx::query_scalar!("SELECT totp_secret FROM users WHERE id = $1", user.id)
            .fetch_one(&self.registry.pool)
            .await?;
        let used = sqlx::query!(
            "UPDATE users SET totp_last_step = coalesce($2, totp_last_step), recovery_codes = array_remove(recovery_codes, $3)
             WHERE id = $1 AND ($2 > totp_last_step OR $3 = ANY(recovery_codes))",
            user.id,
            secret.and_then(|secret| step_of(&secret, code)),
            digest(&code.to_lowercase())
        );
        let accepted = used.execute(&self.registry.pool).await?.rows_affected() > 0;
        self.record_sign_in(user, accepted).await
    }

    /// Switches the second factor on, and returns recovery codes that cannot be shown again.
    pub async fn enable_totp(
        &self,
        user: &User,
        password: &str,
        secret: &str,
        code: &str,
    ) -> Result<Vec<String>> {
        self.require_password(user, password).await?;
        let secret = Secret::Encoded(secret.into())
            .to_bytes()
            .ok()
            .filter(|secret| secret.len() == 20);
        let proven = secret.and_then(|secret| Some((step_of(&secret, code)?, secret)));
        let (step, secret) =
            proven.ok_or_else(|| Error::invalid("code", "That is not the app's current code"))?;
        let codes: Vec<String> = (0..8).map(|_| random_token()[..20].to_owned()).collect();
        let mut transaction = self.registry.pool.begin().await?;
        sqlx::query!(
            "UPDATE users SET totp_secret = $2, totp_last_step = $3, recovery_codes = $4 WHERE id = $1",
            user.id,
            secret,
            step,
            &codes.iter().map(|code| digest(code)).collect::<Vec<_>>()
        )
        .execute(&mut *transaction)
        .await?;
        self.registry
            .commit_audited(
                transaction,
                &user.actor(),
                Topic::Account,
                "switched their second factor on".into(),
            )
            .await?;
        Ok(codes)
    }

    pub async fn disable_totp(&self, user: &User, password: &str) -> Result<()> {
        self.require_password(user, password).await?;
        let mut transaction = self.registry.pool.begin().await?;
        sqlx::query!(
            "UPDATE users SET totp_secret = NULL, recovery_codes = '{}' WHERE id = $1",
            user.id
        )
        .execute(&mut *transaction)
        .await?;
        self.registry
            .commit_audited(
                transaction,
                &user.actor(),
                Topic::Account,
                "switched their second factor off".into(),
            )
            .await
    }
}
