//! Each key's rate a minute, kept by this server, and its monthly quota, drawn in blocks from the
//! database.

use std::collections::HashMap;
use std::num::NonZeroU32;
use std::sync::Arc;

use axum::http::{HeaderMap, HeaderName};
use chrono::{Datelike, Months, NaiveDate, NaiveDateTime, Utc};
use governor::clock::{Clock, DefaultClock};
use governor::middleware::StateInformationMiddleware;
use governor::state::{InMemoryState, NotKeyed};
use governor::{Quota, RateLimiter};
use registry::accounts::keys::ApiKey;
use registry::{Actor, Registry};
use tokio::sync::Mutex;

use super::ApiError;

struct Allowance {
    per_minute: NonZeroU32,
    rate: RateLimiter<NotKeyed, InMemoryState, DefaultClock, StateInformationMiddleware>,
    month: NaiveDate,
    /// Drawn from the quota and not yet spent.
    drawn: i64,
    /// The key's usage on all servers, `drawn` included, when this one last drew.
    total: i64,
}

impl Allowance {
    fn new(per_minute: NonZeroU32, month: NaiveDate) -> Self {
        Self {
            per_minute,
            rate: RateLimiter::direct(Quota::per_minute(per_minute)).with_middleware(),
            month,
            drawn: 0,
            total: 0,
        }
    }
}

#[derive(Default)]
pub struct Allowances(Mutex<HashMap<i64, Arc<Mutex<Allowance>>>>);

impl Allowances {
    /// Charges `cost` queries to a key, and writes what is left into `headers`.
    pub async fn spend(
        &self,
        registry: &Registry,
        key: &ApiKey,
        cost: usize,
        headers: &mut HeaderMap,
    ) -> Result<(), ApiError> {
        let plan = &key.plan;
        let positive = |number: i64| {
            u32::try_from(number)
                .ok()
                .and_then(NonZeroU32::new)
                .unwrap_or(NonZeroU32::MIN)
        };
        let (per_minute, cost) = (positive(plan.per_minute.into()), cost.max(1) as i64);
        let now = Utc::now().naive_utc();
        let month = now.date().with_day(1).unwrap_or_default();
        let fresh = || Arc::new(Mutex::new(Allowance::new(per_minute, month)));
        let allowance = self
            .0
            .lock()
            .await
            .entry(key.account)
            .or_insert_with(fresh)
            .clone();
        let mut allowance = allowance.lock().await;
        if (allowance.per_minute, allowance.month) != (per_minute, month) {
            allowance.hand_back(registry, key.account).await?;
            *allowance = Allowance::new(per_minute, month);
        }
        let mut report =
            |name, value: i64| headers.insert(HeaderName::from_static(name), value.max(0).into());
        report("ratelimit-limit", plan.per_minute.into());
        match allowance.rate.check_n(positive(cost)) {
            Ok(Ok(state)) => report(
                "ratelimit-remaining",
                state.remaining_burst_capacity().into(),
            ),
            Ok(Err(until)) => {
                report("ratelimit-remaining", 0);
                let message = format!("This key's plan allows {per_minute} queries a minute.");
                return Err(ApiError::OverLimit {
                    wait: until.wait_time_from(allowance.rate.clock().now()),
                    message,
                });
            }
            Err(_) => {
                let cause = format!(
                    "a batch of {cost} is over the plan's limit of {per_minute} a minute, so waiting will not help: split it"
                );
                return Err(ApiError::malformed("$", cause));
            }
        };
        if allowance.drawn < cost {
            // Small beside the quota, so that little of it is ever held where another server cannot
            // spend it.
            let block = plan
                .per_month
                .map_or(10_000, |quota| (quota / 1000).min(10_000));
            let wanted = block.max(cost - allowance.drawn);
            let (granted, total) = Box::pin(registry.draw_usage(
                &Actor::operator(),
                key.account,
                month,
                wanted,
                plan.per_month,
            ))
            .await?;
            (allowance.drawn, allowance.total) = (allowance.drawn + granted, total);
        }
        let is_covered = allowance.drawn >= cost;
        if is_covered {
            allowance.drawn -= cost;
        }
        if let Some(quota) = plan.per_month {
            report("quota-limit", quota);
            report("quota-remaining", quota - allowance.total + allowance.drawn);
        }
        if is_covered {
            return Ok(());
        }
        // The rest of the quota is too little for this request, but another server may have a use
        // for it.
        allowance.hand_back(registry, key.account).await?;
        let wait = (NaiveDateTime::from(month + Months::new(1)) - now)
            .to_std()
            .unwrap_or_default();
        Err(ApiError::OverLimit {
            wait,
            message: "This key's monthly quota does not cover the request.".into(),
        })
    }

    /// Hands back what was drawn and not spent, so that the stored usage is exact.
    pub async fn settle(&self, registry: &Registry) -> registry::Result<()> {
        let all: Vec<_> = self
            .0
            .lock()
            .await
            .iter()
            .map(|(account, allowance)| (*account, allowance.clone()))
            .collect();
        for (account, allowance) in all {
            allowance.lock().await.hand_back(registry, account).await?;
        }
        Ok(())
    }
}

impl Allowance {
    async fn hand_back(&mut self, registry: &Registry, account: i64) -> registry::Result<()> {
        match std::mem::take(&mut self.drawn) {
            0 => Ok(()),
            unused => {
                Box::pin(registry.return_usage(&Actor::operator(), account, self.month, unused))
                    .await
            }
        }
    }
}
