//! An agency's own live submissions.

use chrono::{DateTime, Utc};
use domain::ids::{AgencyCode, Iswc};
use sqlx::{Postgres, QueryBuilder};

use crate::{Actor, Page, Registry, Result, UserRole};

#[derive(Clone, Debug)]
pub struct Holding {
    pub workcode: String,
    pub title: String,
    pub iswc: Iswc,
    pub eligible: bool,
    pub modified_at: DateTime<Utc>,
}

domain::code_list! {
    #[derive(Default)]
    HoldingOrder { #[default] WorkCode = "workcode", Title = "title", Iswc = "iswc", Latest = "latest" }
}

#[derive(Clone, Debug)]
pub struct HoldingFilter {
    pub agency: AgencyCode,
    /// An ISWC, or a part of a title or a work code.
    pub text: String,
    pub eligible: Option<bool>,
    /// Only the work codes after this one, so that a long list can be read in linear time.
    pub after: Option<String>,
}

impl HoldingFilter {
    fn select(&self, columns: &'static str) -> QueryBuilder<Postgres> {
        let mut query = QueryBuilder::new(columns);
        // The first condition is that of the index on work codes.
        query.push(" FROM submissions WHERE state <> 'deleted' AND state = 'live' AND agency = ");
        query.push_bind(self.agency.number());
        if let Ok(iswc) = self.text.parse::<Iswc>() {
            query.push(" AND iswc = ").push_bind(iswc.digits());
        } else if !self.text.trim().is_empty() {
            query.push(" AND strpos(lower(workcode || ' ' || (titles ->> 0)), lower(");
            query.push_bind(self.text.trim().to_owned()).push(")) > 0");
        }
        if let Some(eligible) = self.eligible {
            query.push(" AND eligible = ").push_bind(eligible);
        }
        if let Some(workcode) = &self.after {
            query.push(" AND workcode > ").push_bind(workcode.clone());
        }
        query
    }
}

impl Registry {
    pub async fn holdings(
        &self,
        actor: &Actor,
        filter: &HoldingFilter,
        order: HoldingOrder,
        page: Page,
    ) -> Result<Vec<Holding>> {
        actor.oversee(filter.agency, UserRole::Viewer)?;
        let mut query = filter.select("SELECT workcode, titles ->> 0, iswc, eligible, modified_at");
        query.push(match order {
            HoldingOrder::WorkCode => " ORDER BY workcode",
            HoldingOrder::Title => " ORDER BY lower(titles ->> 0), workcode",
            HoldingOrder::Iswc => " ORDER BY iswc, workcode",
            HoldingOrder::Latest => " ORDER BY modified_at DESC, workcode",
        });
        query.push(" OFFSET ").push_bind(page.offset());
        query.push(" LIMIT ").push_bind(page.limit());
        let rows = query.build_query_as().fetch_all(&self.pool).await?;
        let holding = |(workcode, title, iswc, eligible, modified_at)| Holding {
            workcode,
            title,
            iswc: Iswc::from_digits(iswc),
            eligible,
            modified_at,
        };
        Ok(rows.into_iter().map(holding).collect())
    }

    pub async fn count_holdings(&self, actor: &Actor, filter: &HoldingFilter) -> Result<i64> {
        actor.oversee(filter.agency, UserRole::Viewer)?;
        let mut query = filter.select("SELECT count(*)");
        Ok(query.build_query_scalar().fetch_one(&self.pool).await?)
    }
}
