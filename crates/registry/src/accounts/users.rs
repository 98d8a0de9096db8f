//! The people who sign in to the portal.

use chrono::{TimeDelta, Utc};
use domain::codes::Channel;
use domain::ids::AgencyCode;
use sqlx::PgConnection;

use super::credentials::forget_attempts;
use super::secrets::{digest, hash_password, random_token};
use super::{Credentials, mail};
use crate::db::audit;
use crate::db::audit::Topic;
use crate::error::stored;
use crate::{Actor, Error, Grant, Registry, Result, Rights, UserRole};

const PASSWORD_CHARACTERS: std::ops::RangeInclusive<usize> = 8..=200;
const INVITATION_LIFE: TimeDelta = TimeDelta::days(7);
const RESET_LIFE: TimeDelta = TimeDelta::hours(2);

#[derive(Clone, Debug)]
pub struct User {
    pub id: i64,
    pub email: String,
    pub role: UserRole,
    pub agency: Option<AgencyCode>,
    pub disabled: bool,
    pub has_password: bool,
    pub has_totp: bool,
    pub wants_digest: bool,
    pub session_epoch: i32,
}

impl User {
    pub fn actor(&self) -> Actor {
        let rights = match (self.role, self.agency) {
            (UserRole::Admin, _) => Rights::Admin,
            (role, Some(agency)) => Rights::Agency(
                vec![Grant {
                    agency,
                    source: None,
                }],
                role,
            ),
            (_, None) => Rights::Subscriber(self.id),
        };
        Actor {
            name: self.email.clone(),
            channel: Channel::Portal,
            rights,
        }
    }
}

pub(super) fn normal_email(text: &str) -> Result<String> {
    let email = text.trim().to_lowercase();
    let is_part = |part: &str| {
        !part.is_empty()
            && part
                .chars()
                .all(|c| c.is_alphanumeric() || ".-_+'=/#%&".contains(c))
    };
    let is_valid = email.len() <= 254
        && email
            .split_once('@')
            .is_some_and(|(local, host)| is_part(local) && is_part(host));
    if is_valid {
        Ok(email)
    } else {
        Err(Error::invalid(
            "email",
            "Enter an e-mail address such as name@example.org",
        ))
    }
}

pub(super) async fn checked_hash(password: &str) -> Result<String> {
    if !PASSWORD_CHARACTERS.contains(&password.chars().count()) {
        let (least, most) = PASSWORD_CHARACTERS.into_inner();
        return Err(Error::invalid(
            "password",
            format!("A password has {least} to {most} characters"),
        ));
    }
    hash_password(password).await
}

pub(super) async fn load_users(connection: &mut PgConnection, ids: &[i64]) -> Result<Vec<User>> {
    let rows = sqlx::query!(
        r#"SELECT id, email, role, agency, disabled, wants_digest, session_epoch, password_hash IS NOT NULL AS "has_password!",
                  totp_secret IS NOT NULL AS "has_totp!" FROM users WHERE id = ANY($1) ORDER BY agency, email"#,
        ids
    );
    let users = rows.fetch_all(connection).await?.into_iter().map(|row| {
        Ok(User {
            id: row.id,
            email: row.email,
            role: stored(&row.role)?,
            agency: row.agency.map(AgencyCode::from_number),
            disabled: row.disabled,
            has_password: row.has_password,
            has_totp: row.has_totp,
            wants_digest: row.wants_digest,
            session_epoch: row.session_epoch,
        })
    });
    users.collect()
}

/// Replaces a user's link, mails it, and returns it.
async fn send_link(
    connection: &mut PgConnection,
    id: i64,
    email: &str,
    site: &str,
    is_new: bool,
) -> Result<String> {
    let token = random_token();
    let life = if is_new { INVITATION_LIFE } else { RESET_LIFE };
    sqlx::query!(
        "INSERT INTO password_links VALUES ($1, $2, $3) ON CONFLICT (user_id) DO UPDATE SET hash = $2, expires_at = $3",
        id,
        digest(&token),
        Utc::now() + life
    )
    .execute(&mut *connection)
    .await?;
    let link = format!("{site}/password/{token}");
    let (subject, period) = if is_new {
        ("Your account at the ISWC registry", "7 days")
    } else {
        ("Reset your password", "2 hours")
    };
    let body = format!(
        "Choose your password for the ISWC registry here:\n\n{link}\n\n\
         The link works once, for {period}. If you did not expect it, ignore this message.\n"
    );
    mail::queue(connection, email, subject, &body).await?;
    Ok(link)
}

impl Registry {
    async fn insert_user(
        &self,
        actor: &Actor,
        email: &str,
        role: UserRole,
        agency: Option<AgencyCode>,
        hash: Option<String>,
    ) -> Result<(sqlx::PgTransaction<'static>, i64)> {
        match agency {
            Some(agency) if UserRole::STAFF.contains(&role) => {
                self.require_agency("agency", agency).await?
            }
            None if !UserRole::STAFF.contains(&role) => {}
            Some(_) => {
                return Err(Error::invalid(
                    "agency",
                    format!("The role {role} belongs to no agency"),
                ));
            }
            None => {
                return Err(Error::invalid(
                    "agency",
                    format!("The role {role} needs an agency"),
                ));
            }
        }
        let mut transaction = self.pool.begin().await?;
        // Anyone can start a sign-up for any address, so an unfinished one must not stand in the
        // way.
        let id = sqlx::query_scalar!(
            "INSERT INTO users (email, role, agency, password_hash) VALUES ($1, $2, $3, $4)
             ON CONFLICT (email) DO UPDATE SET role = $2, agency = $3, password_hash = $4
             WHERE users.role = 'subscriber' AND users.password_hash IS NULL RETURNING id",
            email,
            role.code(),
            agency.map(AgencyCode::number),
            hash
        );
        let id = id
            .fetch_optional(&mut *transaction)
            .await?
            .ok_or_else(|| Error::invalid("email", "That address already has an account"))?;
        let of = agency
            .map(|agency| format!(" of agency {agency}"))
            .unwrap_or_default();
        audit::log(
            &mut transaction,
            &actor.name,
            Topic::Account,
            &format!("created {email} as {role}{of}"),
        )
        .await?;
        Ok((transaction, id))
    }

    pub async fn create_user(
        &self,
        actor: &Actor,
        email: &str,
        role: UserRole,
        agency: Option<AgencyCode>,
        password: &str,
    ) -> Result<()> {
        actor.administer()?;
        let (email, hash) = (normal_email(email)?, checked_hash(password).await?);
        Ok(self
            .insert_user(actor, &email, role, agency, Some(hash))
            .await?
            .0
            .commit()
            .await?)
    }

    /// For someone who is locked out: sets the password, removes the second factor, and ends their
    /// sessions.
    pub async fn reset_user(&self, actor: &Actor, email: &str, password: &str) -> Result<()> {
        actor.operate()?;
        let (email, hash) = (normal_email(email)?, checked_hash(password).await?);
        let mut transaction = self.pool.begin().await?;
        let reset = sqlx::query!(
            "UPDATE users SET password_hash = $2, totp_secret = NULL, recovery_codes = '{}', session_epoch = session_epoch + 1
             WHERE email = $1",
            email,
            hash
        );
        audit::require_found(reset.execute(&mut *transaction).await?, "user")?;
        forget_attempts(&mut transaction, &email).await?;
        self.commit_audited(
            transaction,
            actor,
            Topic::Account,
            format!("reset the password of {email}"),
        )
        .await
    }

    /// Mails a link for choosing a password, and returns it too. `site` is the portal's address.
    pub async fn invite_user(
        &self,
        actor: &Actor,
        email: &str,
        role: UserRole,
        agency: Option<AgencyCode>,
        site: &str,
    ) -> Result<String> {
        actor.oversee_scope(agency, UserRole::Manager)?;
        let email = normal_email(email)?;
        let (mut transaction, id) = self.insert_user(actor, &email, role, agency, None).await?;
        let link = send_link(&mut transaction, id, &email, site, true).await?;
        transaction.commit().await?;
        Ok(link)
    }

    /// The users whom the caller may manage.
    pub async fn users(&self, actor: &Actor) -> Result<Vec<User>> {
        let agency = actor.grants().first().map(|grant| grant.agency);
        actor.oversee_scope(agency, UserRole::Manager)?;
        let mut connection = self.pool.acquire().await?;
        let ids = sqlx::query_scalar!(
            "SELECT id FROM users WHERE $1::smallint IS NULL OR agency = $1",
            agency.map(AgencyCode::number)
        );
        let ids = ids.fetch_all(&mut *connection).await?;
        load_users(&mut connection, &ids).await
    }

    /// Changes someone else's role, or disables them, which ends their sessions.
    pub async fn change_user(
        &self,
        actor: &Actor,
        id: i64,
        role: UserRole,
        disabled: bool,
    ) -> Result<()> {
        let mut transaction = self.pool.begin().await?;
        let user = load_users(&mut transaction, &[id]).await?.pop();
        let user = user.filter(|user| actor.oversee_scope(user.agency, UserRole::Manager).is_ok());
        let user = user.ok_or_else(|| Error::Forbidden("this is not one of your users".into()))?;
        if user.email == actor.name {
            return Err(Error::invalid(
                "role",
                "Ask a colleague to change your own account, so that no one is locked out",
            ));
        }
        if role != user.role && !(UserRole::STAFF.contains(&role) && user.agency.is_some()) {
            return Err(Error::invalid(
                "role",
                "Only an agency's staff can change roles, and only within the agency",
            ));
        }
        sqlx::query!(
            "WITH links AS (DELETE FROM password_links WHERE user_id = $1 AND $3)
             UPDATE users SET role = $2, disabled = $3, session_epoch = session_epoch + $3::integer WHERE id = $1",
            id,
            role.code(),
            disabled
        )
        .execute(&mut *transaction)
        .await?;
        let event = format!(
            "made {} {} {role}",
            user.email,
            if disabled { "a disabled" } else { "an active" }
        );
        self.commit_audited(transaction, actor, Topic::Account, event)
            .await
    }

    /// Users choose for themselves whether they are mailed their open tasks.
    pub async fn choose_digest(&self, actor: &Actor, user: &User, wanted: bool) -> Result<()> {
        let is_own = actor.channel == Channel::Portal && actor.name == user.email;
        if !is_own {
            actor.operate()?;
        }
        Ok(sqlx::query!(
            "UPDATE users SET wants_digest = $2 WHERE id = $1",
            user.id,
            wanted
        )
        .execute(&self.pool)
        .await
        .map(drop)?)
    }
}

impl Credentials<'_> {
    /// Open to anyone. With `sign_up`, an unknown address gets a subscriber's account. The caller
    /// learns nothing about which addresses have accounts.
    pub async fn request_password_link(
        &self,
        email: &str,
        sign_up: bool,
        site: &str,
    ) -> Result<()> {
        let email = normal_email(email)?;
        let mut transaction = self.registry.pool.begin().await?;
        let created = sqlx::query!(
            "INSERT INTO users (email, role) SELECT $1, 'subscriber' WHERE $2 ON CONFLICT DO NOTHING",
            email,
            sign_up
        );
        if created.execute(&mut *transaction).await?.rows_affected() > 0 {
            audit::log(&mut transaction, &email, Topic::Account, "signed up").await?;
        }
        // One message in five minutes, so that the form cannot flood someone's inbox.
        let user = sqlx::query!(
            r#"SELECT id, password_hash IS NULL AS "is_new!" FROM users WHERE email = $1 AND NOT disabled AND NOT EXISTS (
                   SELECT FROM password_links WHERE user_id = id AND expires_at - interval '2 hours' BETWEEN now() - interval '5 minutes' AND now()
                       OR user_id = id AND expires_at - interval '7 days' > now() - interval '5 minutes') FOR UPDATE"#,
            email
        );
        if let Some(user) = user.fetch_optional(&mut *transaction).await? {
            send_link(&mut transaction, user.id, &email, site, user.is_new).await?;
        }
        Ok(transaction.commit().await?)
    }

    /// The address whose password this link would set, while it works.
    pub async fn password_link_owner(&self, token: &str) -> Result<Option<String>> {
        let query = sqlx::query_scalar!(
            "SELECT email FROM password_links JOIN users ON id = user_id WHERE hash = $1 AND expires_at > now() AND NOT disabled",
            digest(token)
        );
        Ok(query.fetch_optional(&self.registry.pool).await?)
    }

    /// Uses a link up, sets the password, and ends the user's sessions.
    pub async fn use_password_link(&self, token: &str, password: &str) -> Result<()> {
        let hash = checked_hash(password).await?;
        let mut transaction = self.registry.pool.begin().await?;
        let email = sqlx::query_scalar!(
            "WITH used AS (DELETE FROM password_links WHERE hash = $1 AND expires_at > now() RETURNING user_id)
             UPDATE users SET password_hash = $2, session_epoch = session_epoch + 1 FROM used WHERE id = user_id AND NOT disabled RETURNING email",
            digest(token),
            hash
        );
        let email = email.fetch_optional(&mut *transaction).await?;
        let email = email.ok_or_else(|| {
            Error::invalid("password", "This link has expired or was already used")
        })?;
        forget_attempts(&mut transaction, &email).await?;
        audit::log(
            &mut transaction,
            &email,
            Topic::Account,
            "set a password by link",
        )
        .await?;
        Ok(transaction.commit().await?)
    }
}
