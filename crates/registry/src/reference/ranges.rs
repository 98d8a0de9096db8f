//! The ranges from which agencies give out ISWCs themselves. They overlap neither one another nor
//! the registry's block.

use std::fmt;
use std::ops::RangeInclusive;

use domain::ids::{AgencyCode, Iswc};
use serde::{Deserialize, Serialize};
use sqlx::PgConnection;

use super::Reference;
use crate::db::audit::{self, Topic};
use crate::db::locks::{self, Class};
use crate::{Actor, Error, Registry, Result, UserRole};

/// Its ends are nine-digit work numbers, and belong to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct IswcRange {
    pub agency: AgencyCode,
    pub first: i64,
    pub last: i64,
}

impl fmt::Display for IswcRange {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            agency,
            first,
            last,
        } = self;
        write!(formatter, "{first:09} to {last:09} of agency {agency}")
    }
}

/// The ranges that have any of these numbers, in order.
pub(crate) async fn ranges_within(
    connection: &mut PgConnection,
    numbers: &RangeInclusive<i64>,
) -> Result<Vec<IswcRange>> {
    let query = sqlx::query!(
        r#"SELECT agency, lower(numbers) AS "first!", upper(numbers) - 1 AS "last!"
           FROM iswc_ranges
           WHERE numbers && int8range($1, $2, '[]')
           ORDER BY numbers"#,
        numbers.start(),
        numbers.end()
    );
    let ranges = query
        .fetch_all(connection)
        .await?
        .into_iter()
        .map(|row| IswcRange {
            agency: AgencyCode::from_number(row.agency),
            first: row.first,
            last: row.last,
        });
    Ok(ranges.collect())
}

pub(crate) async fn all_ranges(connection: &mut PgConnection) -> Result<Vec<IswcRange>> {
    ranges_within(connection, &(0..=Iswc::LAST_NUMBER)).await
}

/// No range can be added until the transaction ends.
pub(super) async fn require_no_range_within(
    connection: &mut PgConnection,
    numbers: &RangeInclusive<i64>,
    field: &str,
) -> Result<()> {
    locks::take(connection, Class::Ranges, 0).await?;
    match ranges_within(connection, numbers).await?.first() {
        Some(range) => Err(Error::invalid(
            field,
            format!("This overlaps the range {range}"),
        )),
        None => Ok(()),
    }
}

/// The connection must be in a transaction.
pub(crate) async fn insert_range(connection: &mut PgConnection, range: IswcRange) -> Result<()> {
    let IswcRange {
        agency,
        first,
        last,
    } = range;
    for (field, number) in [("first", first), ("last", last)] {
        if !(0..=Iswc::LAST_NUMBER).contains(&number) {
            return Err(Error::invalid(
                field,
                "A work number has nine digits, without the T and the check digit",
            ));
        }
    }
    if last < first {
        return Err(Error::invalid(
            "last",
            "A range cannot end before it starts",
        ));
    }
    require_no_range_within(connection, &(first..=last), "first").await?;
    // Read under that lock, which a change of the block takes too.
    let rules = Reference::load(connection).await?.rules;
    if !rules.lists.agencies.contains_key(&agency) {
        return Err(Error::invalid(
            "agency",
            format!("Agency {agency} is not in the list of agencies"),
        ));
    }
    let (start, end) = rules.settings.allocation_block.clone().into_inner();
    if first <= end && start <= last {
        let message = format!("This overlaps the registry's block, {start:09} to {end:09}");
        return Err(Error::invalid("first", message));
    }
    let insert = sqlx::query!(
        "INSERT INTO iswc_ranges VALUES ($1, int8range($2, $3, '[]'))",
        agency.number(),
        first,
        last
    );
    insert.execute(connection).await?;
    Ok(())
}

impl Registry {
    /// One agency's ranges, or with `None` everyone's.
    pub async fn ranges(
        &self,
        actor: &Actor,
        agency: Option<AgencyCode>,
    ) -> Result<Vec<IswcRange>> {
        actor.oversee_scope(agency, UserRole::Viewer)?;
        let mut ranges = all_ranges(&mut *self.pool.acquire().await?).await?;
        ranges.retain(|range| agency.is_none_or(|agency| agency == range.agency));
        Ok(ranges)
    }

    pub async fn add_range(&self, actor: &Actor, range: IswcRange) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        insert_range(&mut transaction, range).await?;
        self.commit_audited(
            transaction,
            actor,
            Topic::Data,
            format!("added the range {range}"),
        )
        .await
    }

    /// Takes away the range that starts with this number. The ISWCs that were given from it stay.
    pub async fn remove_range(&self, actor: &Actor, first: i64) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        let delete = sqlx::query!("DELETE FROM iswc_ranges WHERE lower(numbers) = $1", first);
        audit::require_found(delete.execute(&mut *transaction).await?, "range")?;
        let event = format!("removed the range that starts with {first:09}");
        self.commit_audited(transaction, actor, Topic::Data, event)
            .await
    }
}
