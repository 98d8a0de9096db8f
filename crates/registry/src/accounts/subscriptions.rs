//! Asking for a key: a subscriber requests, an admin decides, and the subscriber collects it.

use chrono::{DateTime, Utc};
use domain::limits::{MESSAGE_CHARACTERS, check_text};
use sqlx::types::Json;

use super::keys::{Holder, insert_key, pair_with_hubs};
use super::mail;
use crate::db::audit::Topic;
use crate::error::stored;
use crate::{Actor, Error, Registry, Result, Rights};

const MOST_WAITING: i64 = 5;

domain::code_list! {
    SubscriptionStatus { Requested = "requested", Approved = "approved", Declined = "declined" }
}

#[derive(Clone, Debug)]
pub struct Subscription {
    pub id: i64,
    pub email: String,
    pub organization: String,
    pub holder: Holder,
    pub plan: String,
    pub status: SubscriptionStatus,
    pub message: String,
    pub is_collected: bool,
    pub created_at: DateTime<Utc>,
}

fn subscriber(actor: &Actor) -> Result<i64> {
    match actor.rights {
        Rights::Subscriber(id) => Ok(id),
        _ => Err(Error::Forbidden(
            "only a developer's account may do this".into(),
        )),
    }
}

impl Registry {
    pub async fn request_subscription(
        &self,
        actor: &Actor,
        organization: &str,
        holder: &Holder,
        plan: &str,
    ) -> Result<()> {
        let user = subscriber(actor)?;
        check_text("organization", organization, 100)?;
        if organization.trim().is_empty() {
            return Err(Error::invalid("organization", "Name your organization"));
        }
        self.require_holder(holder).await?;
        let mut transaction = self.pool.begin().await?;
        let requested = sqlx::query!(
            "INSERT INTO subscriptions (user_id, organization, holder, plan) SELECT $1, $2, $3, name FROM plans
             WHERE name = $4 AND (SELECT count(*) FROM subscriptions WHERE user_id = $1 AND status = 'requested') < $5",
            user,
            organization.trim(),
            Json(holder) as _,
            plan,
            MOST_WAITING
        );
        if requested.execute(&mut *transaction).await?.rows_affected() == 0 {
            return Err(Error::invalid(
                "plan",
                format!("Choose a listed plan, and keep to {MOST_WAITING} open requests"),
            ));
        }
        self.commit_audited(
            transaction,
            actor,
            Topic::Key,
            format!("asked for a key for {holder}"),
        )
        .await
    }

    /// A subscriber's own, or for an admin everyone's. Those that wait come first.
    pub async fn subscriptions(&self, actor: &Actor) -> Result<Vec<Subscription>> {
        let user = if actor.is_admin() {
            None
        } else {
            Some(subscriber(actor)?)
        };
        let rows = sqlx::query!(
            r#"SELECT s.id, email, organization, holder AS "holder: Json<Holder>", plan, status, message, key_id, s.created_at
               FROM subscriptions s JOIN users ON users.id = user_id WHERE $1::bigint IS NULL OR user_id = $1
               ORDER BY status <> 'requested', s.id DESC"#,
            user
        );
        let subscriptions = rows.fetch_all(&self.pool).await?.into_iter().map(|row| {
            Ok(Subscription {
                id: row.id,
                email: row.email,
                organization: row.organization,
                holder: row.holder.0,
                plan: row.plan,
                status: stored(&row.status)?,
                message: row.message,
                is_collected: row.key_id.is_some(),
                created_at: row.created_at,
            })
        });
        subscriptions.collect()
    }

    pub async fn decide_subscription(
        &self,
        actor: &Actor,
        id: i64,
        approve: bool,
        message: &str,
        site: &str,
    ) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        check_text("message", message, MESSAGE_CHARACTERS)?;
        let status = if approve {
            SubscriptionStatus::Approved
        } else {
            SubscriptionStatus::Declined
        };
        let decided = sqlx::query!(
            r#"UPDATE subscriptions s SET status = $2, message = $3 FROM users
             WHERE s.id = $1 AND status = 'requested' AND users.id = user_id RETURNING email, holder AS "holder: Json<Holder>""#,
            id,
            status.code(),
            message.trim()
        );
        let decided = decided
            .fetch_optional(&mut *transaction)
            .await?
            .ok_or_else(|| Error::invalid("id", "That request has been decided"))?;
        if approve {
            pair_with_hubs(&mut transaction, &decided.holder).await?;
        }
        let email = decided.email;
        let body = format!(
            "Your request for an API key was {status}.\n\n{}\n\n{site}/developers/keys\n",
            message.trim()
        );
        mail::queue(
            &mut transaction,
            &email,
            &format!("Your request for an API key was {status}"),
            &body,
        )
        .await?;
        self.commit_audited(
            transaction,
            actor,
            Topic::Key,
            format!("{status} request {id} of {email}"),
        )
        .await
    }

    /// Makes the key of an approved request, once, and returns its secret.
    pub async fn collect_key(&self, actor: &Actor, id: i64) -> Result<String> {
        let user = subscriber(actor)?;
        if !self
            .subscriptions(actor)
            .await?
            .iter()
            .any(|own| own.id == id)
        {
            return Err(Error::Forbidden("this is not one of your requests".into()));
        }
        let mut transaction = self.pool.begin().await?;
        let approved = sqlx::query!(
            r#"SELECT organization, holder AS "holder: Json<Holder>", plan FROM subscriptions
               WHERE id = $1 AND user_id = $2 AND status = 'approved' AND key_id IS NULL FOR UPDATE"#,
            id,
            user
        );
        let approved = approved.fetch_optional(&mut *transaction).await?;
        let approved = approved.ok_or_else(|| {
            Error::invalid("id", "There is no key waiting: a key is shown only once")
        })?;
        let (key, secret) = insert_key(
            &mut transaction,
            &approved.holder,
            &approved.plan,
            &approved.organization,
            None,
        )
        .await?;
        sqlx::query!(
            "UPDATE subscriptions SET key_id = $2 WHERE id = $1",
            id,
            key
        )
        .execute(&mut *transaction)
        .await?;
        self.commit_audited(
            transaction,
            actor,
            Topic::Key,
            format!("collected key {key} for {}", approved.holder.0),
        )
        .await?;
        Ok(secret)
    }
}
