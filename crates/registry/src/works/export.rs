//! Writing the catalogue out, as an import reads it.

use std::time::Duration;

use domain::exported::{CatalogueLine, ProvisionalWork};
use domain::ids::Iswc;
use futures::TryStreamExt;
use serde::Serialize;
use sqlx::Executor;

use crate::db::session::{allow_pauses, allow_table_scans};
use crate::reference::ranges::{IswcRange, all_ranges};
use crate::store::{Seeds, View, works_after};
use crate::{Actor, Registry, Result};

#[derive(Clone, Debug, Serialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
pub enum ExportLine {
    Submission(Box<CatalogueLine>),
    Provisional {
        provisional_work: Box<ProvisionalWork>,
    },
    Range {
        iswc_range: IswcRange,
    },
    /// An ISWC that leads to no work any more, and must never be allocated again.
    Reserved {
        reserved_iswc: Iswc,
    },
}

impl Registry {
    /// Hands every live submission and provisional work to `write`, from one snapshot. The agencies'
    /// ranges and the reserved ISWCs come last.
    pub async fn export_works(
        &self,
        actor: &Actor,
        mut write: impl FnMut(ExportLine) -> std::io::Result<()>,
    ) -> Result<()> {
        let mut transaction = self.begin_admin(actor).await?;
        transaction
            .execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            .await?;
        // Its reader may be slow, and it holds up no one.
        allow_pauses(&mut transaction, Duration::ZERO).await?;
        let mut view = View::new(self.reference().await?);
        let mut iswcs = works_after(&mut transaction, None).await?;
        while !iswcs.is_empty() {
            view.clear();
            view.load(&mut transaction, Seeds::iswcs(iswcs.clone()))
                .await?;
            for line in iswcs
                .iter()
                .flat_map(|iswc| CatalogueLine::all_of(&view.catalogue, *iswc))
            {
                write(ExportLine::Submission(Box::new(line)))?;
            }
            let works = iswcs.iter().map(|iswc| &view.catalogue[*iswc]);
            for provisional_work in works.filter_map(ProvisionalWork::of).map(Box::new) {
                write(ExportLine::Provisional { provisional_work })?;
            }
            iswcs = works_after(&mut transaction, iswcs.last().copied()).await?;
        }
        for iswc_range in all_ranges(&mut transaction).await? {
            write(ExportLine::Range { iswc_range })?;
        }
        allow_table_scans(&mut transaction).await?;
        allow_pauses(&mut transaction, Duration::ZERO).await?;
        let mut reserved = sqlx::query_scalar!(
            "SELECT iswc FROM iswcs i WHERE NOT EXISTS (SELECT FROM works WHERE iswc = i.iswc AND NOT retired)
                 AND NOT EXISTS (SELECT FROM submissions WHERE archived_iswc = i.iswc AND state = 'live') ORDER BY iswc"
        )
        .fetch(&mut *transaction);
        while let Some(digits) = reserved.try_next().await? {
            write(ExportLine::Reserved {
                reserved_iswc: Iswc::from_digits(digits),
            })?;
        }
        Ok(())
    }
}
