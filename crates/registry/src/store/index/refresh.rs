//! Bringing works and their index up to date with the register.

use std::sync::Arc;

use domain::ids::Iswc;
use domain::rules::eligibility::brought_up_to_date;
use sqlx::PgConnection;

use super::{IndexRows, note_for_a_rebuild};
use crate::Result;
use crate::reference::Reference;
use crate::store::columns::NewRows;
use crate::store::save::{Indexing, save_works};
use crate::store::{Portions, Seeds, Unit, View, WORKS_AT_A_TIME};

impl View {
    fn refresh(&mut self, iswc: Iswc) {
        let mut work = self.catalogue[iswc].clone();
        for credits in work.credit_lists() {
            *credits = brought_up_to_date(credits, &self.directory, &self.rules.settings);
        }
        if work != self.catalogue[iswc] {
            *self.catalogue.edit(iswc) = work;
        }
    }
}

impl Unit<'_> {
    /// Brings the works of the current step up to date with the register.
    pub async fn refresh_step(&mut self) -> Result<()> {
        let iswcs: Vec<Iswc> = self.view.catalogue.step().keys().copied().collect();
        let works = iswcs.iter().map(|iswc| &self.view.catalogue[*iswc]);
        let names = works.flat_map(|work| work.name_numbers()).collect();
        self.load_names(names).await?;
        iswcs.into_iter().for_each(|iswc| self.view.refresh(iswc));
        Ok(())
    }
}

/// `import` has changed the register and stopped the writers. `outside` cannot see that yet, and so
/// shows the names under which the works were indexed.
pub(crate) async fn refresh_works(
    import: &mut PgConnection,
    outside: &mut PgConnection,
    iswcs: &[Iswc],
) -> Result<()> {
    let mut old = View::new(Arc::new(Reference::load(outside).await?));
    let mut new = View::new(Arc::new(Reference::load(import).await?));
    let mut portions = Portions::new(iswcs, WORKS_AT_A_TIME);
    while let Some(portion) = new
        .load_next(import, &mut portions, Seeds::add_iswc)
        .await?
    {
        old.clear();
        old.load(outside, Seeds::iswcs(portion.iter().copied()))
            .await?;
        portion.iter().for_each(|iswc| new.refresh(*iswc));
        new.catalogue.keep_step();
        save_works(import, &mut new, Indexing::LeftToTheCaller, |_| {
            Ok(NewRows::default())
        })
        .await?;
        let mut rows = IndexRows::default();
        for iswc in portion {
            rows.replace(
                Some((&old.catalogue[*iswc], &old)),
                (&new.catalogue[*iswc], &new),
            );
        }
        rows.store(import).await?;
        let digits = Vec::from_iter(portion.iter().map(|iswc| iswc.digits()));
        note_for_a_rebuild(import, &digits).await?;
    }
    Ok(())
}
