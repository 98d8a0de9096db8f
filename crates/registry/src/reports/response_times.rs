//! Counting REST replies by their duration, in memory, to be stored now and then.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use crate::{Actor, Registry, Result, locked};

/// Requests by agency and milliseconds.
#[derive(Default)]
pub(crate) struct ResponseTimes(Mutex<BTreeMap<(i16, i32), i64>>);

impl Registry {
    pub fn note_response_time(&self, actor: &Actor, elapsed: Duration) {
        let milliseconds = elapsed.as_millis().min(1_000_000) as u32 + 1;
        // Rounding up to two figures keeps a day to a few hundred rows.
        let rounded =
            milliseconds.next_multiple_of(10_u32.pow(milliseconds.ilog10().saturating_sub(1)));
        let agency = actor
            .grants()
            .first()
            .map_or(-1, |grant| grant.agency.number());
        *locked(&self.response_times.0)
            .entry((agency, rounded as i32))
            .or_default() += 1;
    }

    pub async fn save_response_times(&self, actor: &Actor) -> Result<()> {
        actor.operate()?;
        let counts = std::mem::take(&mut *locked(&self.response_times.0));
        let columns: (Vec<_>, Vec<_>, Vec<_>) = counts
            .into_iter()
            .map(|((agency, time), count)| (agency, time, count))
            .collect();
        if !columns.0.is_empty() {
            sqlx::query!(
                "INSERT INTO response_times SELECT current_date, * FROM unnest($1::smallint[], $2::integer[], $3::bigint[])
                 ON CONFLICT (day, agency, milliseconds) DO UPDATE SET requests = response_times.requests + excluded.requests",
                &columns.0,
                &columns.1,
                &columns.2
            )
            .execute(&self.pool)
            .await?;
        }
        Ok(())
    }
}
