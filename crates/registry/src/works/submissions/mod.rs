//! Adding and updating submissions, singly or in batches whose items act as if sent one by one.

mod add;
pub(crate) mod candidates;
pub mod labels;
mod locking;
mod near_misses;
mod neighbours;
mod previews;
mod provided;
mod ranking;
mod update;

use std::sync::OnceLock;

use domain::api::effort;
use domain::api::requests::{PartyRequest, SubmissionRequest};
use domain::api::rows::Remarks;
use domain::ids::{Iswc, NameNumber};
use domain::limits;
use domain::matching::keys::MatchKey;
use domain::rejection::ErrorCode;
use domain::rules::eligibility::{Eligibility, eligibility};
use domain::rules::validation::Draft;
use domain::settings::{Settings, Source, SourceCheck};
use domain::titles::resemblance::Resemblance;
use domain::work::{Stamp, Submission, SubmissionState, presentation};
use serde::{Deserialize, Serialize};

use self::candidates::Candidates;
pub(crate) use self::candidates::NearMisses;
use super::outcome::{Explanation, PotentialMatch, Preview, SubmissionResponse, Submitted};
use crate::store::{Attempt, Mode, Portions, Seeds, Unit, room_for};
use crate::{Actor, Error, ItemResult, Registry, Result, UserRole};

/// Bounds the locks that one transaction holds, and the time for which it holds them.
pub(crate) const ITEMS_PER_TRANSACTION: usize = 100;

/// What the sender meant. Whether the work code is known decides what happens (PV/02, PV/03).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Intent {
    Add,
    Update,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Agency,
    /// An allocation, which has been authorized as the publisher's.
    Publisher,
}

/// A valid submission that waits for its turn in a batch.
pub(crate) struct Item {
    pub draft: Draft,
    pub eligibility: Eligibility,
    /// Whose matching settings apply.
    pub source: Source,
    title_may_be_cut: bool,
    /// Whether an add may become an update, and the reverse.
    may_switch: bool,
    /// Whether an unused ISWC that it names may become its work's.
    provides_its_iswc: bool,
    is_from_a_label: bool,
    keys: OnceLock<Vec<MatchKey>>,
    pub candidates: Candidates,
    /// The id that it gets if it is new.
    pub id: i64,
}

impl Item {
    pub fn new(draft: Draft, eligibility: Eligibility, source: Source) -> Self {
        Self {
            draft,
            eligibility,
            source,
            title_may_be_cut: false,
            may_switch: true,
            provides_its_iswc: false,
            is_from_a_label: false,
            keys: OnceLock::new(),
            candidates: Candidates::default(),
            id: 0,
        }
    }

    fn keys(&self, settings: &Settings) -> &[MatchKey] {
        self.keys
            .get_or_init(|| MatchKey::of_record(&self.draft.record, settings))
    }

    pub fn to_submission(&self, unit: &Unit<'_>, archived_iswc: Option<Iswc>) -> Submission {
        Submission {
            id: self.id,
            version: 1,
            agency: self.draft.agency,
            workcode: self.draft.workcode.clone(),
            state: SubmissionState::Live,
            eligible: self.eligibility.is_eligible(),
            matched_iswc: None,
            archived_iswc,
            split_from: None,
            exported_id: None,
            record: self.draft.record.clone(),
            created_at: unit.now,
            modified: Stamp {
                at: unit.now,
                by: self.draft.agency,
            },
        }
    }

    pub fn add_seeds(&self, seeds: &mut Seeds) {
        let Draft {
            agency,
            workcode,
            iswc,
            preferred_iswc,
            record,
            ..
        } = &self.draft;
        seeds.work_codes.push((*agency, workcode.clone()));
        seeds.iswcs.extend(
            iswc.iter()
                .chain(preferred_iswc)
                .chain(&record.disambiguate_from),
        );
        seeds
            .iswcs
            .extend(record.derived_from.iter().filter_map(|source| source.iswc));
    }
}

/// Where a submission ended up, and the other works that it resembles.
pub(crate) struct Placed {
    pub iswc: Iswc,
    pub id: i64,
    pub explanation: Explanation,
    pub potential: Vec<(Iswc, Resemblance)>,
}

impl Placed {
    pub fn remarks(self) -> Remarks {
        Remarks {
            placement: Some(self.explanation.effect.placement()),
            similar: self.potential.into_iter().map(|(iswc, _)| iswc).collect(),
        }
    }
}

impl Registry {
    pub async fn submit(
        &self,
        actor: &Actor,
        intent: Intent,
        request: &SubmissionRequest,
    ) -> Result<SubmissionResponse> {
        self.submit_one(actor, Mode::Commit, intent, request).await
    }

    /// One result for each request, in order. `show` is given each response once it is stored, so
    /// that a caller need not hold them all.
    pub async fn submit_batch<T>(
        &self,
        actor: &Actor,
        intent: Intent,
        requests: &[SubmissionRequest],
        mut show: impl FnMut(Submitted) -> T,
    ) -> Result<Vec<ItemResult<T>>> {
        actor.see_everything()?;
        limits::check_count("batch", requests.len(), limits::BATCH_ITEMS)?;
        let mut results = Vec::with_capacity(requests.len());
        let are_alike = |one: &SubmissionRequest, next: &SubmissionRequest| {
            one.preview_disambiguation == next.preview_disambiguation
        };
        for run in Vec::from_iter(requests.chunk_by(are_alike)) {
            let mut portions =
                Portions::by_effort(run, ITEMS_PER_TRANSACTION, effort::of_submission);
            while let Some(portion) = portions.current() {
                let tried = self.store_or_preview(actor, intent, portion).await;
                // A portion that was too much for one transaction comes round again, shorter.
                let replies = portions.advance(tried)?.into_iter().flatten();
                results.extend(replies.map(|reply| reply.map(&mut show)));
            }
        }
        Ok(results)
    }

    /// The requests all ask for a preview, or none does.
    async fn store_or_preview(
        &self,
        actor: &Actor,
        intent: Intent,
        requests: &[SubmissionRequest],
    ) -> Result<Vec<ItemResult<Submitted>>> {
        if requests[0].preview_disambiguation {
            let previews = self.preview_portion(actor, requests).await?.into_iter();
            return Ok(previews
                .map(|reply| reply.map(Submitted::Previewed))
                .collect());
        }
        let responses = self
            .submit_portion(actor, Mode::Commit, intent, requests)
            .await?;
        let stored = |response| Submitted::Stored(Box::new(response));
        Ok(responses
            .into_iter()
            .map(|reply| reply.map(stored))
            .collect())
    }

    pub async fn preview_submission(
        &self,
        actor: &Actor,
        intent: Intent,
        request: &SubmissionRequest,
    ) -> Result<Preview> {
        let response = self
            .submit_one(actor, Mode::DryRun, intent, request)
            .await?;
        Ok(Preview {
            explanation: response.explanation,
            potential_matches: response.potential_matches,
        })
    }

    /// With a single request, its refusal is the refusal of the whole call.
    async fn submit_one(
        &self,
        actor: &Actor,
        mode: Mode,
        intent: Intent,
        request: &SubmissionRequest,
    ) -> Result<SubmissionResponse> {
        let mut results = self
            .submit_portion(actor, mode, intent, std::slice::from_ref(request))
            .await?;
        results.remove(0)
    }

    /// Runs the requests in one transaction.
    async fn submit_portion(
        &self,
        actor: &Actor,
        mode: Mode,
        intent: Intent,
        requests: &[SubmissionRequest],
    ) -> Result<Vec<ItemResult<SubmissionResponse>>> {
        let requests: Vec<_> = requests.iter().map(|request| (intent, request)).collect();
        self.transact(actor, mode, |unit| {
            unit.view.room = room_for(requests.len());
            Box::pin(unit.submit(
                &requests,
                Origin::Agency,
                NearMisses::Wanted,
                Unit::response,
            ))
        })
        .await
    }
}

pub(crate) fn name_numbers(request: &SubmissionRequest) -> impl Iterator<Item = NameNumber> {
    name_numbers_among(&request.interested_parties)
}

fn name_numbers_among(parties: &[PartyRequest]) -> impl Iterator<Item = NameNumber> {
    let parties = parties.iter().take(limits::LIST_ITEMS);
    parties.filter_map(|party| party.name_number.as_ref()?.0.parse().ok())
}

impl Unit<'_> {
    /// Validates a request whose names are loaded.
    pub(crate) fn validate(&self, request: &SubmissionRequest, origin: Origin) -> Result<Item> {
        let rules = &self.view.rules;
        let directory = &self.view.directory;
        let draft = rules.draft(request, directory)?;
        let eligibility = eligibility(
            draft.agency,
            &draft.record.parties,
            directory,
            &rules.settings,
            self.view.year(),
        )?;
        let source = match origin {
            Origin::Publisher => Source::Publisher,
            Origin::Agency if eligibility.is_eligible() => Source::Eligible,
            Origin::Agency => Source::NonEligible,
        };
        Ok(Item {
            title_may_be_cut: request.title_may_be_cut,
            may_switch: !request.disable_add_update_switching,
            provides_its_iswc: request.allow_provided_iswc,
            ..Item::new(draft, eligibility, source)
        })
    }

    /// Runs a batch with a fixed number of round trips. `reply` sees each work as that item left
    /// it.
    pub(crate) async fn submit<T>(
        &mut self,
        requests: &[(Intent, &SubmissionRequest)],
        origin: Origin,
        near_misses: NearMisses,
        reply: impl Fn(&Self, Placed) -> T,
    ) -> Result<Vec<ItemResult<T>>> {
        self.load_names(
            requests
                .iter()
                .flat_map(|(_, request)| name_numbers(request))
                .collect(),
        )
        .await?;
        let mut items: Vec<ItemResult<Item>> = requests
            .iter()
            .map(|(_, request)| {
                if request.preview_disambiguation && self.mode == Mode::Commit {
                    return Err(Error::invalid(
                        "previewDisambiguation",
                        "A preview cannot be stored",
                    ));
                }
                self.authorize_and_validate(request, origin)
            })
            .collect();
        self.prepare_for_matching(&mut items, near_misses).await?;

        let mut results = Vec::with_capacity(items.len());
        let mut fresh = Vec::new();
        for (item, (intent, request)) in items.into_iter().zip(requests) {
            let remaining = requests.len() - results.len();
            let placed = match item {
                Ok(item) => self.place(item, *intent, &mut fresh, remaining).await,
                Err(refusal) => Err(refusal),
            };
            let attempt = Attempt {
                agency: &request.agency,
                workcode: &request.workcode,
                title: &request.original_title,
            };
            let placed: ItemResult<Placed> = self.isolate_refusal(attempt, placed)?;
            results.push(placed.map(|placed| reply(self, placed)));
        }
        Ok(results)
    }

    fn authorize_and_validate(
        &self,
        request: &SubmissionRequest,
        origin: Origin,
    ) -> ItemResult<Item> {
        if origin == Origin::Agency {
            let agency = self.authorize(&request.agency, UserRole::Editor)?;
            self.authorize_source(agency, &request.sourcedb)?;
        }
        self.validate(request, origin)
    }

    /// Takes the valid items' locks, gives each an id, and loads the works that they could match.
    async fn prepare_for_matching(
        &mut self,
        items: &mut [ItemResult<Item>],
        near_misses: NearMisses,
    ) -> Result<()> {
        let mut valid: Vec<&mut Item> = items
            .iter_mut()
            .filter_map(|item| item.as_mut().ok())
            .collect();
        if valid.is_empty() {
            return Ok(());
        }
        self.lock(self.view.lock_keys(&valid)).await?;
        let ids = self.next_submission_ids(valid.len()).await?;
        for (item, id) in valid.iter_mut().zip(ids) {
            item.id = id;
        }
        self.view
            .load_candidates(&mut self.transaction, items, near_misses)
            .await
    }

    /// Updates the submission that has the item's work code, or else adds the item as a new one.
    /// `fresh` holds the keys that earlier items of this batch added, which the stored index does
    /// not have yet.
    async fn place(
        &mut self,
        mut item: Item,
        intent: Intent,
        fresh: &mut Vec<candidates::Keyed>,
        remaining: usize,
    ) -> Result<Placed> {
        item.candidates.consider(fresh);
        let Draft {
            agency,
            workcode,
            preferred_iswc,
            ..
        } = &item.draft;
        let existing = self.view.catalogue.by_work_code(*agency, workcode);
        let existing = existing.map(|(work, submission)| (work.iswc, submission.clone()));
        match (&existing, intent) {
            _ if item.may_switch => {}
            (Some((_, previous)), Intent::Add) if previous.is_live() => {
                return Err(ErrorCode::AlreadySubmitted.at("workcode").into());
            }
            (None, Intent::Update) => return Err(ErrorCode::WorkCodeUnknown.at("workcode").into()),
            _ => {}
        }
        let needs_iswc = intent == Intent::Update && self.view.rules.settings.update_needs_iswc;
        if needs_iswc && preferred_iswc.is_none() && existing.is_some() {
            return Err(ErrorCode::PreferredIswcRequired.at("preferredIswc").into());
        }
        let mut placed = match existing {
            Some((iswc, previous)) if previous.is_live() => {
                self.update(&item, iswc, previous).await?
            }
            Some((_, previous))
                if previous.state == SubmissionState::Deleting || intent == Intent::Update =>
            {
                return Err(ErrorCode::SubmissionDeleted.at("workcode").into());
            }
            None if item.draft.expected_version.is_some() => {
                return Err(ErrorCode::ConcurrentChange.into());
            }
            _ => self.add(&item, remaining).await?,
        };
        placed.explanation.eligibility = Some(item.eligibility);
        fresh.extend(item.candidates.into_keys().map(|key| (key, placed.iswc)));
        Ok(placed)
    }

    /// The works that a submission is derived from (IV/34, IV/36, IV/38) or set apart from (PV/30)
    /// must exist. What `previous` already named may have been retired since, and passes.
    fn require_known_references(&self, draft: &Draft, previous: Option<&Submission>) -> Result<()> {
        let rules = &self.view.rules;
        let record = &draft.record;
        let is_unknown = |iswc: Iswc| self.view.catalogue.preferred(iswc).is_none();
        for (index, iswc) in record.disambiguate_from.iter().copied().enumerate() {
            let is_new =
                !previous.is_some_and(|old| old.disambiguated_from().any(|named| named == iswc));
            if rules.settings.check_disambiguation_iswcs && is_new && is_unknown(iswc) {
                return Err(ErrorCode::DisambiguationIswcUnknown
                    .at(format!("disambiguateFrom[{index}].iswc"))
                    .into());
            }
        }
        let checks_sources = rules.source_check(record.derived_work_type) != SourceCheck::None;
        for (index, source) in record.derived_from.iter().enumerate() {
            let is_new = !previous.is_some_and(|old| old.record.derived_from.contains(source));
            if checks_sources && is_new && source.iswc.is_some_and(is_unknown) {
                return Err(ErrorCode::DerivedFromUnknown
                    .at(format!("derivedFromIswcs[{index}].iswc"))
                    .into());
            }
        }
        Ok(())
    }

    /// Refuses an ISWC that is not the preferred one of a live work (PV/22, PV/24).
    pub(crate) fn require_preferred(&self, iswc: Iswc) -> Result<Iswc> {
        let work = self.view.catalogue.preferred(iswc);
        Ok(work
            .ok_or_else(|| ErrorCode::PreferredIswcUnknown.at("preferredIswc"))?
            .iswc)
    }

    fn shown_matches(&self, matches: Vec<(Iswc, Resemblance)>) -> Vec<PotentialMatch> {
        let shown = matches.into_iter().map(|(iswc, why)| PotentialMatch {
            work: self.view.metadata(iswc),
            score: why.score,
            reasons: why.reasons,
        });
        shown.collect()
    }

    fn response(&self, placed: Placed) -> SubmissionResponse {
        let view = &self.view;
        let work = &view.catalogue[placed.iswc];
        let submission = work
            .submission(placed.id)
            .expect("a placed submission is on its work");
        let linked = submission
            .matched_iswc
            .into_iter()
            .chain(view.catalogue.chain(work.iswc).skip(1));
        let mut verified_submission = presentation::submission(work, submission, &view.directory);
        // The sender stores this ISWC, so it must not be one that has been merged away.
        verified_submission.iswc = view.catalogue.top(work.iswc);
        verified_submission.linked_from =
            submission.matched_iswc.or(work.parent.map(|_| work.iswc));
        SubmissionResponse {
            verified_submission,
            linked_iswcs: linked.map(|iswc| view.metadata(iswc)).collect(),
            potential_matches: self.shown_matches(placed.potential),
            explanation: placed.explanation,
        }
    }
}
