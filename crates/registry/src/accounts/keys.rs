//! API keys, and the plans that limit them.

use std::sync::Arc;

use chrono::{DateTime, TimeDelta, Utc};
use domain::codes::Channel;
use domain::ids::{AgencyCode, NameNumber};
use domain::limits::check_text;
use serde::{Deserialize, Serialize};
use sqlx::PgConnection;
use sqlx::types::Json;

use super::Credentials;
use super::secrets::{digest, random_token};
use crate::db::audit::Topic;
use crate::reference::code_lists::pair_with_hub;
use crate::{Actor, Error, Grant, Registry, Result, Rights, UserRole};

/// On whose behalf a key or a file account acts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Holder {
    Agencies(Vec<Grant>),
    Publisher(NameNumber),
    ThirdParty(String),
    Label(String),
}

impl Holder {
    /// The source database defaults to each agency's own number.
    pub fn agencies(agencies: &[AgencyCode], hub: Option<AgencyCode>) -> Self {
        Self::Agencies(
            agencies
                .iter()
                .map(|agency| Grant {
                    agency: *agency,
                    source: Some(hub.unwrap_or(*agency)),
                })
                .collect(),
        )
    }

    pub fn rights(&self) -> Rights {
        match self {
            Self::Agencies(grants) => Rights::Agency(grants.clone(), UserRole::Approver),
            Self::Publisher(number) => Rights::Publisher(*number),
            Self::ThirdParty(id) => Rights::ThirdParty(id.clone()),
            Self::Label(id) => Rights::Label(id.clone()),
        }
    }

    /// The one agency whose managers may manage this holder's keys. A hub's are for admins alone.
    pub(crate) fn managing_agency(&self) -> Option<AgencyCode> {
        match self {
            Self::Agencies(grants) => match grants[..] {
                [Grant { agency, source }] if source == Some(agency) => Some(agency),
                _ => None,
            },
            _ => None,
        }
    }

    pub fn default_plan(&self) -> &'static str {
        if matches!(self, Self::ThirdParty(_)) {
            "high"
        } else {
            "agency"
        }
    }
}

impl std::fmt::Display for Holder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let grant = |grant: &Grant| match grant.source.filter(|source| *source != grant.agency) {
            Some(hub) => format!("{} via {hub}", grant.agency),
            None => grant.agency.to_string(),
        };
        match self {
            Self::Agencies(grants) => {
                write!(
                    formatter,
                    "agency {}",
                    grants.iter().map(grant).collect::<Vec<_>>().join(", ")
                )
            }
            Self::Publisher(number) => write!(formatter, "publisher {number}"),
            Self::ThirdParty(id) => write!(formatter, "third party {id}"),
            Self::Label(id) => write!(formatter, "label {id}"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub name: String,
    pub per_minute: i32,
    pub per_month: Option<i64>,
}

#[derive(Clone, Debug)]
pub struct ApiKey {
    pub id: i64,
    /// The key whose usage this one continues, or its own id.
    pub account: i64,
    pub subscriber: Option<i64>,
    pub used_this_month: i64,
    pub label: String,
    pub holder: Holder,
    pub plan: Plan,
    pub created_at: DateTime<Utc>,
    pub expires_at: Option<DateTime<Utc>>,
    pub is_revoked: bool,
}

impl ApiKey {
    pub fn actor(&self) -> Actor {
        Actor {
            name: format!("key {}", self.id),
            channel: Channel::Rest,
            rights: self.holder.rights(),
        }
    }

    pub fn is_valid(&self) -> bool {
        self.expires_at.is_none_or(|end| Utc::now() < end)
    }
}

/// By hash, by id, or with neither all of them.
async fn load_keys(
    connection: &mut PgConnection,
    hash: Option<&[u8]>,
    id: Option<i64>,
) -> Result<Vec<ApiKey>> {
    let rows = sqlx::query!(
        r#"SELECT id AS "id!", label AS "label!", holder AS "holder!: Json<Holder>", created_at AS "created_at!", expires_at,
                  revoked AS "revoked!", coalesce(replaces, id) AS "account!", name, per_minute, per_month,
                  (SELECT user_id FROM subscriptions WHERE key_id = coalesce(replaces, keys.id)) AS subscriber,
                  (SELECT used FROM key_usage WHERE key_id = coalesce(replaces, id) AND month = date_trunc('month', now())::date)
           FROM (SELECT * FROM api_keys WHERE hash = $1 UNION ALL SELECT * FROM api_keys WHERE id = $2
                 UNION ALL SELECT * FROM api_keys WHERE $1 IS NULL AND $2 IS NULL) keys
           JOIN plans ON name = plan ORDER BY id DESC"#,
        hash,
        id
    );
    let keys = rows
        .fetch_all(connection)
        .await?
        .into_iter()
        .map(|row| ApiKey {
            id: row.id,
            account: row.account,
            subscriber: row.subscriber,
            used_this_month: row.used.unwrap_or_default(),
            label: row.label,
            holder: row.holder.0,
            plan: Plan {
                name: row.name,
                per_minute: row.per_minute,
                per_month: row.per_month,
            },
            created_at: row.created_at,
            expires_at: row.expires_at,
            is_revoked: row.revoked,
        });
    Ok(keys.collect())
}

/// A key that names a hub is of no use until its agencies are paired with that hub.
pub(super) async fn pair_with_hubs(connection: &mut PgConnection, holder: &Holder) -> Result<()> {
    let Holder::Agencies(grants) = holder else {
        return Ok(());
    };
    for grant in grants {
        if let Some(hub) = grant.source.filter(|source| *source != grant.agency) {
            pair_with_hub(connection, grant.agency, hub).await?;
        }
    }
    Ok(())
}

/// Returns the new key's id and its secret.
pub(crate) async fn insert_key(
    connection: &mut PgConnection,
    holder: &Holder,
    plan: &str,
    label: &str,
    replaces: Option<i64>,
) -> Result<(i64, String)> {
    let secret = random_token();
    let id = sqlx::query_scalar!(
        "INSERT INTO api_keys (hash, label, holder, plan, replaces)
         SELECT $1, $2, $3, name, $5 FROM plans WHERE name = $4 RETURNING id",
        digest(&secret),
        label.trim(),
        Json(holder) as _,
        plan,
        replaces
    );
    let id = id.fetch_optional(connection).await?;
    Ok((
        id.ok_or_else(|| Error::invalid("plan", format!("There is no plan named {plan:?}")))?,
        secret,
    ))
}

impl Registry {
    pub(crate) async fn require_holder(&self, holder: &Holder) -> Result<()> {
        self.distrust_reference();
        match holder {
            Holder::Agencies(grants) if grants.is_empty() => {
                Err(Error::invalid("agency", "Name at least one agency"))
            }
            Holder::Agencies(grants) => {
                for grant in grants {
                    self.require_agency("agency", grant.agency).await?;
                    self.require_agency("sourcedb", grant.source.unwrap_or(grant.agency))
                        .await?;
                }
                Ok(())
            }
            Holder::Publisher(number)
                if self.reference().await?.publishers.contains_key(number) =>
            {
                Ok(())
            }
            Holder::Publisher(number) => Err(Error::invalid(
                "publisher",
                format!("Publisher {number} has not been set up"),
            )),
            Holder::ThirdParty(id) | Holder::Label(id)
                if (1..=40).contains(&id.len())
                    && id
                        .bytes()
                        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') =>
            {
                Ok(())
            }
            Holder::ThirdParty(_) | Holder::Label(_) => Err(Error::invalid(
                "thirdParty",
                "A DDEX party id is up to 40 letters, digits and hyphens",
            )),
        }
    }

    /// Returns the secret, which cannot be shown again. Naming a hub pairs it with the agencies.
    pub async fn create_key(
        &self,
        actor: &Actor,
        holder: &Holder,
        plan: Option<&str>,
        label: &str,
    ) -> Result<String> {
        actor.oversee_scope(
            holder.managing_agency().filter(|_| plan.is_none()),
            UserRole::Manager,
        )?;
        check_text("label", label, 100)?;
        self.require_holder(holder).await?;
        let mut transaction = self.pool.begin().await?;
        pair_with_hubs(&mut transaction, holder).await?;
        let (id, secret) = insert_key(
            &mut transaction,
            holder,
            plan.unwrap_or(holder.default_plan()),
            label,
            None,
        )
        .await?;
        self.commit_audited(
            transaction,
            actor,
            Topic::Key,
            format!("created key {id} for {holder}"),
        )
        .await?;
        Ok(secret)
    }

    fn may_manage(actor: &Actor, key: &ApiKey) -> Result<()> {
        if key
            .subscriber
            .is_some_and(|user| actor.rights == Rights::Subscriber(user))
        {
            return Ok(());
        }
        actor.oversee_scope(key.holder.managing_agency(), UserRole::Manager)
    }

    /// The keys that the caller may manage, newest first.
    pub async fn keys(&self, actor: &Actor) -> Result<Vec<ApiKey>> {
        if !matches!(actor.rights, Rights::Subscriber(_)) {
            actor.oversee_scope(
                actor.grants().first().map(|grant| grant.agency),
                UserRole::Manager,
            )?;
        }
        let mut keys = load_keys(&mut *self.pool.acquire().await?, None, None).await?;
        keys.retain(|key| Self::may_manage(actor, key).is_ok());
        Ok(keys)
    }

    pub async fn revoke_key(&self, actor: &Actor, id: i64) -> Result<()> {
        let (transaction, _) = self.end_key(actor, id, TimeDelta::zero()).await?;
        self.commit_audited(transaction, actor, Topic::Key, format!("revoked key {id}"))
            .await
    }

    /// Returns a new secret. The old one works for seven more days, so that clients can change
    /// over.
    pub async fn rotate_key(&self, actor: &Actor, id: i64) -> Result<String> {
        let (mut transaction, old) = self.end_key(actor, id, TimeDelta::days(7)).await?;
        let (new, secret) = insert_key(
            &mut transaction,
            &old.holder,
            &old.plan.name,
            &old.label,
            Some(old.account),
        )
        .await?;
        self.commit_audited(
            transaction,
            actor,
            Topic::Key,
            format!("replaced key {id} by key {new}"),
        )
        .await?;
        Ok(secret)
    }

    async fn end_key(
        &self,
        actor: &Actor,
        id: i64,
        after: TimeDelta,
    ) -> Result<(sqlx::PgTransaction<'static>, ApiKey)> {
        let mut transaction = self.pool.begin().await?;
        let key = load_keys(&mut transaction, None, Some(id))
            .await?
            .pop()
            .filter(|key| Self::may_manage(actor, key).is_ok());
        let key = key.ok_or_else(|| Error::Forbidden("this is not one of your keys".into()))?;
        let ended = sqlx::query!(
            "UPDATE api_keys SET expires_at = least(expires_at, $2), revoked = $3
             WHERE id = $1 AND (expires_at IS NULL OR $3)",
            id,
            Utc::now() + after,
            after.is_zero()
        );
        if ended.execute(&mut *transaction).await?.rows_affected() == 0 {
            return Err(Error::invalid(
                "id",
                "This key has already been replaced or revoked",
            ));
        }
        Ok((transaction, key))
    }

    /// Open to every caller: the developer pages show them.
    pub async fn plans(&self) -> Result<Vec<Plan>> {
        Ok(
            sqlx::query_as!(Plan, "SELECT * FROM plans ORDER BY per_minute DESC")
                .fetch_all(&self.pool)
                .await?,
        )
    }

    pub async fn save_plan(&self, actor: &Actor, plan: &Plan) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        check_text("name", &plan.name, 40)?;
        if plan.name.trim().is_empty()
            || plan.per_minute < 1
            || plan.per_month.is_some_and(|quota| quota < 1)
        {
            return Err(Error::invalid(
                "name",
                "A plan needs a name, and limits above zero",
            ));
        }
        sqlx::query!(
            "INSERT INTO plans VALUES ($1, $2, $3) ON CONFLICT (name) DO UPDATE SET per_minute = $2, per_month = $3",
            plan.name.trim(),
            plan.per_minute,
            plan.per_month
        )
        .execute(&mut *transaction)
        .await?;
        let quota = plan
            .per_month
            .map_or("no quota".into(), |quota| format!("{quota} a month"));
        let event = format!(
            "set plan {} to {} a minute and {quota}",
            plan.name, plan.per_minute
        );
        self.commit_audited(transaction, actor, Topic::Key, event)
            .await
    }
}

impl Credentials<'_> {
    /// The valid key with this secret, if any.
    pub async fn authenticate(&self, secret: &str) -> Result<Option<Arc<ApiKey>>> {
        let reference = self.registry.reference().await?;
        let hash = digest(secret);
        let mut key = reference.keys.get(&hash);
        if key.is_none() {
            let read = async {
                load_keys(&mut *self.registry.pool.acquire().await?, Some(&hash), None).await
            };
            key = Box::pin(read).await?.pop().map(|mut key| {
                if let Holder::Agencies(grants) = &mut key.holder {
                    grants.retain(|grant| grant.stands(&reference.rules));
                }
                Arc::new(key)
            });
            key.iter()
                .for_each(|key| reference.keys.insert(hash.clone(), key.clone()));
        }
        Ok(key.filter(|key| key.is_valid()))
    }
}
