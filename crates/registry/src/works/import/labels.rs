//! Bringing in what labels sent to the registry that made an export.

use domain::codes::ChangeKind;
use domain::exported::ProvisionalWork;
use domain::ids::{AgencyCode, Iswc};
use domain::limits::{self, check_count, check_text};
use domain::rules::eligibility::brought_up_to_date;
use domain::work::{LabelRecord, Work};
use itertools::Itertools;

use super::{BadLine, Link, WorkImport};
use crate::store::{Seeds, Step, Unit, allocation, save_label_records};
use crate::{Error, Result};

impl WorkImport<'_> {
    /// Adds the good lines, and returns the bad ones.
    pub async fn add_provisional(
        &mut self,
        lines: &[(u64, ProvisionalWork)],
    ) -> Result<Vec<BadLine>> {
        if lines.is_empty() {
            return Ok(Vec::new());
        }
        let unit = &mut self.unit;
        let iswcs = Vec::from_iter(lines.iter().map(|(_, work)| work.iswc));
        let taken = allocation::taken(&mut unit.transaction, &iswcs).await?;
        let creators = lines.iter().flat_map(|(_, work)| &work.core.creators);
        unit.load_names(creators.map(|creator| creator.name_number).collect())
            .await?;
        unit.load(Seeds::iswcs(iswcs)).await?;
        let (mut bad, mut records) = (Vec::new(), Vec::new());
        for (line, work) in lines {
            if let Err(error) = unit.import_provisional(work, &taken).await {
                bad.push(BadLine::of(*line, error)?);
                continue;
            }
            let link = |parent| Link {
                line: *line,
                child: work.iswc,
                parent,
                keeps_dates: true,
            };
            self.links.extend(work.parent_iswc.map(link));
            records.extend(
                work.label_records
                    .iter()
                    .map(|record| (*line, work.iswc, record)),
            );
        }
        unit.save().await?;
        bad.extend(self.add_label_records(&records).await?);
        Ok(bad)
    }

    /// Each comes with its line and its work, which must have been saved. Returns the bad lines.
    pub(super) async fn add_label_records(
        &mut self,
        records: &[(u64, Iswc, &LabelRecord)],
    ) -> Result<Vec<BadLine>> {
        let mut bad = Vec::new();
        for of_one_line in records.chunk_by(|one, next| one.0 == next.0) {
            let distinct = of_one_line
                .iter()
                .unique_by(|(_, _, record)| (&record.label, &record.workcode));
            let rows = Vec::from_iter(distinct.map(|(_, iswc, record)| (*iswc, (*record).clone())));
            match save_label_records(&mut self.unit.transaction, rows.iter()).await {
                Err(Error::Conflict) => bad.push(BadLine {
                    line: of_one_line[0].0,
                    cause: "labelRecords: A label's work code already stands for another work"
                        .into(),
                }),
                saved => saved?,
            }
        }
        Ok(bad)
    }
}

impl Unit<'_> {
    /// A work that is here already, with the same core, is left as it is.
    async fn import_provisional(
        &mut self,
        exported: &ProvisionalWork,
        taken: &[Iswc],
    ) -> Result<()> {
        let (iswc, mut core) = (exported.iswc, exported.core.clone());
        check_text(
            "originalTitle",
            &core.original_title,
            limits::TITLE_CHARACTERS,
        )?;
        check_count("creators", core.creators.len(), limits::LIST_ITEMS)?;
        core.creators = brought_up_to_date(
            &core.creators,
            &self.view.directory,
            &self.view.rules.settings,
        );
        match self.view.catalogue.preferred(iswc) {
            Some(work) if !work.core.differs_from(&core) => return Ok(()),
            None if !taken.contains(&iswc) => {}
            _ => return Err(Error::invalid("iswc", format!("{iswc} is already taken"))),
        }
        self.view.catalogue.create(Work {
            modified: exported.modified,
            ..Work::provisional(iswc, core, exported.created_at)
        });
        let step = Step::new(ChangeKind::Imported, AgencyCode::REGISTRY, iswc, None);
        self.record_step(Step {
            keeps_dates: true,
            ..step
        })
        .await?;
        Ok(())
    }
}
