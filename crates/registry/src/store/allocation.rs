//! New ISWCs. A sequence hands out numbers, and the key of `iswcs` has the last word.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use domain::ids::Iswc;
use domain::rejection::Rejection;
use sqlx::PgConnection;

use crate::store::{Mode, Unit};
use crate::{Result, locked};

/// Numbers that this server drew for a batch and did not use. Those left at exit are never issued.
#[derive(Default)]
pub(crate) struct SpareNumbers {
    spare: Mutex<BTreeSet<Iswc>>,
    drawn_so_far: AtomicUsize,
}

impl SpareNumbers {
    fn take(&self, block: &RangeInclusive<i64>) -> Option<Iswc> {
        let mut spare = locked(&self.spare);
        std::iter::from_fn(|| spare.pop_first()).find(|iswc| block.contains(&iswc.number()))
    }

    /// A busy server draws ahead, which saves most batches a round trip and wastes at most a
    /// hundredth at exit.
    fn next_draw(&self, wanted: usize) -> i32 {
        let count = wanted
            .max(self.drawn_so_far.load(Ordering::Relaxed) / 100)
            .clamp(1, 1000);
        self.drawn_so_far.fetch_add(count, Ordering::Relaxed);
        count as i32
    }

    pub fn give(&self, iswcs: impl IntoIterator<Item = Iswc>) {
        locked(&self.spare).extend(iswcs);
    }

    pub fn discard(&self) {
        locked(&self.spare).clear();
    }
}

/// Those of these ISWCs that were ever allocated, imported or archived.
pub(crate) async fn taken(connection: &mut PgConnection, iswcs: &[Iswc]) -> Result<Vec<Iswc>> {
    let digits: Vec<i64> = iswcs.iter().map(|iswc| iswc.digits()).collect();
    let found = sqlx::query_scalar!("SELECT iswc FROM iswcs WHERE iswc = ANY($1)", &digits)
        .fetch_all(connection)
        .await?;
    Ok(found.into_iter().map(Iswc::from_digits).collect())
}

/// Under any check digit, or in the time that a restore has lost.
pub(crate) async fn may_have_been_issued(
    connection: &mut PgConnection,
    iswc: Iswc,
) -> Result<bool> {
    let query = sqlx::query_scalar!(
        r#"SELECT $1::bigint <@ lost_numbers OR EXISTS (SELECT FROM iswcs WHERE iswc BETWEEN $1 * 10 AND $1 * 10 + 9) AS "used!"
           FROM registry_state"#,
        iswc.number()
    );
    Ok(query.fetch_one(connection).await?)
}

/// Moves the sequence to the start of a new block. Numbers that are taken there are skipped when
/// they come up.
pub(crate) async fn restart_at(connection: &mut PgConnection, number: i64) -> Result<()> {
    sqlx::query!("SELECT FROM setval('iswc_numbers', $1, false)", number)
        .execute(connection)
        .await?;
    Ok(())
}

/// Draws free numbers, at least one unless the block is used up.
async fn draw(
    connection: &mut PgConnection,
    block: &RangeInclusive<i64>,
    wanted: i32,
) -> Result<Vec<Iswc>> {
    let mut count = wanted;
    loop {
        let drawn = sqlx::query!(
            r#"WITH drawn AS MATERIALIZED (SELECT nextval('iswc_numbers') AS number FROM generate_series(1, $1))
               SELECT number AS "number!",
                      number <@ (SELECT lost_numbers FROM registry_state)
                          OR EXISTS (SELECT FROM iswcs WHERE iswc BETWEEN number * 10 AND number * 10 + 9) AS "taken!"
               FROM drawn"#,
            count
        )
        .fetch_all(&mut *connection)
        .await?;
        let free = drawn
            .iter()
            .filter(|row| !row.taken && block.contains(&row.number));
        let free: Vec<Iswc> = free.map(|row| Iswc::from_number(row.number)).collect();
        let last = drawn.last().map_or(0, |row| row.number);
        if last > *block.end() {
            // Refused requests must not eat into the numbers that a longer block would add.
            restart_at(connection, block.end() + 1).await?;
        } else if last < *block.start() {
            restart_at(connection, *block.start()).await?;
        }
        if !free.is_empty() || last > *block.end() {
            return Ok(free);
        }
        // An imported catalogue may fill a long run of the block.
        count = (count * 4).min(4096);
    }
}

/// What a dry run gives a new work. Its check digit is wrong, so it is no real work's ISWC.
fn placeholder(number: i64) -> Iswc {
    let check_digit = Iswc::from_number(number).digits() % 10;
    Iswc::from_digits(number * 10 + (check_digit + 1) % 10)
}

impl Unit<'_> {
    /// `wanted` is how many this batch may still need, so that one round trip serves them all.
    pub(crate) async fn allocate(&mut self, wanted: usize) -> Result<Iswc> {
        if self.mode == Mode::DryRun {
            self.placeholders += 1;
            return Ok(placeholder(self.placeholders));
        }
        let block = self.view.rules.settings.allocation_block.clone();
        loop {
            match self.registry.spare_numbers.take(&block) {
                // A crash or a failover can take the sequence back, so it may repeat a spare number.
                Some(iswc)
                    if self.pending.archived.contains(&iswc)
                        || self.view.catalogue.get(iswc).is_some() => {}
                Some(iswc) => {
                    self.allocated.push(iswc);
                    return Ok(iswc);
                }
                None => {
                    // Drawing may move the sequence, which must not be done for a block that has
                    // just been replaced.
                    self.require_current_rules().await?;
                    let count = self.registry.spare_numbers.next_draw(wanted);
                    let drawn = draw(&mut self.transaction, &block, count).await?;
                    if drawn.is_empty() {
                        let message =
                            "The block of ISWCs is used up: an admin must raise AllocationEnd";
                        return Err(Rejection::generic(message).into());
                    }
                    self.registry.spare_numbers.give(drawn);
                }
            }
        }
    }

    /// Keeps an archived ISWC from ever being allocated.
    pub(crate) async fn reserve(&mut self, iswc: Iswc) -> Result<()> {
        if !self.pending.archived.contains(&iswc)
            && taken(&mut self.transaction, &[iswc]).await?.is_empty()
        {
            self.pending.archived.push(iswc);
        }
        Ok(())
    }
}
