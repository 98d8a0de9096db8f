//! Record labels link recordings to works. A work that is not registered yet gets a provisional
//! ISWC, which it keeps when an agency registers it.

use std::collections::HashMap;

use domain::api::effort;
use domain::api::requests::LabelRequest;
use domain::api::views::IswcStatus;
use domain::codes::ChangeKind;
use domain::ids::{AgencyCode, Iswc};
use domain::isrc::Isrc;
use domain::limits::{self, check_count};
use domain::rejection::{ErrorCode, Rejection};
use domain::rules::eligibility::Eligibility;
use domain::settings::Source;
use domain::work::{LabelRecord, Work};

use super::candidates::Keyed;
use super::{ITEMS_PER_TRANSACTION, Item, NearMisses, name_numbers_among};
use crate::store::{Attempt, Mode, Portions, Seeds, Step, Unit, room_for};
use crate::{Actor, Error, ItemResult, Registry, Result, Rights};

/// The ISWC that goes with a label's recordings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Linked {
    pub iswc: Iswc,
    pub status: IswcStatus,
}

fn effort_of(request: &LabelRequest) -> usize {
    let list_items = request.interested_parties.len() + request.additional_identifiers.isrcs.len();
    effort::of_titles([&request.original_title].into_iter()) + effort::of_list_items(list_items)
}

impl Registry {
    /// One result for each request, in order. They act as if sent one by one.
    pub async fn link_recordings(
        &self,
        actor: &Actor,
        requests: &[LabelRequest],
    ) -> Result<Vec<ItemResult<Linked>>> {
        let Rights::Label(label) = &actor.rights else {
            return Err(Error::Forbidden("only record labels may do this".into()));
        };
        check_count("batch", requests.len(), limits::BATCH_ITEMS)?;
        let mut results = Vec::new();
        let mut portions = Portions::by_effort(requests, ITEMS_PER_TRANSACTION, effort_of);
        while let Some(portion) = portions.current() {
            let linked = self.transact(actor, Mode::Commit, |unit| {
                Box::pin(unit.link_recordings(label, portion))
            });
            results.extend(portions.advance(linked.await)?.into_iter().flatten());
        }
        Ok(results)
    }
}

impl Unit<'_> {
    async fn link_recordings(
        &mut self,
        label: &str,
        requests: &[LabelRequest],
    ) -> Result<Vec<ItemResult<Linked>>> {
        self.view.room = room_for(requests.len());
        let names = requests
            .iter()
            .flat_map(|request| name_numbers_among(&request.interested_parties));
        self.load_names(names.collect()).await?;
        let (mut items, recordings): (Vec<_>, Vec<_>) = requests
            .iter()
            .map(|request| match self.validate_recordings(request) {
                Ok((item, isrcs)) => (Ok(item), isrcs),
                Err(refusal) => (Err(refusal), Vec::new()),
            })
            .unzip();
        // These are a submission's locks, so a label and an agency that send one work get one ISWC.
        self.prepare_for_matching(&mut items, NearMisses::Ignored)
            .await?;
        let mut sent_before = self.works_of_label(label, &items).await?;

        let mut results = Vec::new();
        let mut fresh: Vec<Keyed> = Vec::new();
        for ((item, isrcs), request) in items.into_iter().zip(recordings).zip(requests) {
            let remaining = requests.len() - results.len();
            let linked = async {
                let mut item = item?;
                item.candidates.consider(&fresh);
                let workcode = item.draft.workcode.clone();
                let iswc = self
                    .work_for(&item, sent_before.get(&workcode).copied(), remaining)
                    .await?;
                fresh.extend(item.candidates.into_keys().map(|key| (key, iswc)));
                sent_before.insert(workcode.clone(), iswc);
                let record = LabelRecord {
                    label: label.to_owned(),
                    workcode: workcode.clone(),
                    isrcs,
                };
                self.pending.label_records.insert(workcode, (iswc, record));
                let top = &self.view.catalogue[self.view.catalogue.top(iswc)];
                Ok(Linked {
                    iswc: top.iswc,
                    status: IswcStatus::of(top),
                })
            };
            let linked = linked.await;
            let attempt = Attempt {
                agency: "",
                workcode: &request.workcode,
                title: &request.original_title,
            };
            results.push(self.isolate_refusal(attempt, linked)?);
        }
        Ok(results)
    }

    /// It is matched as a publisher's resolution is, and also with provisional works.
    fn validate_recordings(&self, request: &LabelRequest) -> ItemResult<(Item, Vec<Isrc>)> {
        let (draft, isrcs) = self.view.rules.label_draft(request, &self.view.directory)?;
        let item = Item {
            is_from_a_label: true,
            ..Item::new(draft, Eligibility::NotEligible, Source::Publisher)
        };
        Ok((item, isrcs))
    }

    /// Loads the live works that the label has sent under these items' work codes.
    async fn works_of_label(
        &mut self,
        label: &str,
        items: &[ItemResult<Item>],
    ) -> Result<HashMap<String, Iswc>> {
        let workcodes = Vec::from_iter(
            items
                .iter()
                .flatten()
                .map(|item| item.draft.workcode.clone()),
        );
        let query = sqlx::query!(
            "SELECT workcode, iswc FROM label_records WHERE label = $1 AND workcode = ANY($2)",
            label,
            &workcodes
        );
        let rows = query.fetch_all(&mut *self.transaction).await?.into_iter();
        let mut works: HashMap<_, _> = rows
            .map(|row| (row.workcode, Iswc::from_digits(row.iswc)))
            .collect();
        self.load(Seeds::iswcs(works.values().copied())).await?;
        works.retain(|_, iswc| self.view.catalogue.preferred(*iswc).is_some());
        Ok(works)
    }

    async fn work_for(
        &mut self,
        item: &Item,
        sent_before: Option<Iswc>,
        remaining: usize,
    ) -> Result<Iswc> {
        if let Some(iswc) = sent_before {
            let matched = self
                .view
                .matcher(item)
                .require_match(&self.view.catalogue, iswc);
            let detail = format!("this work code stands for {iswc}, and must go on matching it");
            return matched.map(|_| iswc).map_err(|_| {
                Rejection::from(ErrorCode::MayNotChangeWork)
                    .because(detail)
                    .into()
            });
        }
        match self.view.rank(item, None).as_slice() {
            [] => {}
            [found] => return Ok(found.iswc),
            _ => return Err(ErrorCode::ManyMatches.into()),
        }
        let iswc = self.allocate(remaining).await?;
        self.view
            .catalogue
            .create(Work::provisional(iswc, item.draft.record.core(), self.now));
        self.record_step(Step::new(
            ChangeKind::Added,
            AgencyCode::REGISTRY,
            iswc,
            None,
        ))
        .await?;
        Ok(iswc)
    }
}
