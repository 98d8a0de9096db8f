//! Publishers' allocation and resolution.

use domain::api::effort;
use domain::api::requests::{Digits, PartyRequest, PublisherRequest, SubmissionRequest};
use domain::api::rows::{Placement, Remarks};
use domain::api::transactions::Service;
use domain::api::views::{IswcMetadata, PublisherWorkCode};
use domain::ids::{AgencyCode, Iswc, NameNumber};
use domain::limits::{self, check_count, check_text};
use domain::rejection::ErrorCode;
use domain::rules::eligibility::Eligibility;
use domain::rules::validation::work_code;
use domain::settings::Source;
use domain::text::as_seen;
use serde::Serialize;

use super::submissions::{ITEMS_PER_TRANSACTION, Intent, Item, NearMisses, Origin, name_numbers};
use crate::actor::allow;
use crate::store::{
    Attempt, Isrcs, Mode, Portions, Seeds, Unit, excerpt, room_for, save_publisher_codes,
};
use crate::{Actor, Error, ItemResult, Registry, Result, Rights, UserRole};

#[derive(Serialize)]
pub(crate) struct RequestRow {
    publisher: i64,
    agency: i16,
    iswc: Option<i64>,
    is_resolution: bool,
    is_new_iswc: bool,
    error_code: Option<u16>,
    workcode: String,
    title: String,
    isrcs: Vec<String>,
}

/// Who asks, and through whom, once both are authorized.
#[derive(Clone, Copy)]
struct Route {
    publisher: NameNumber,
    agency: AgencyCode,
}

impl Registry {
    /// One result for each request, in order. `show` is given the request's position and its work,
    /// and narrows that to what a publisher may see.
    pub async fn serve_publisher<T>(
        &self,
        actor: &Actor,
        service: Service,
        requests: &[PublisherRequest],
        mut show: impl FnMut(usize, IswcMetadata) -> T,
    ) -> Result<Vec<ItemResult<T>>> {
        check_count("batch", requests.len(), limits::BATCH_ITEMS)?;
        let mut results = Vec::new();
        let mut portions = Portions::by_effort(requests, ITEMS_PER_TRANSACTION, |request| {
            effort::of_submission(&request.work)
        });
        while let Some(portion) = portions.current() {
            let portion = Vec::from_iter(portion);
            let served = self.transact(actor, Mode::Commit, |unit| {
                Box::pin(unit.serve_and_show(service, &portion))
            });
            for work in portions.advance(served.await)?.into_iter().flatten() {
                let position = results.len();
                results.push(work.map(|work| show(position, work)));
            }
        }
        Ok(results)
    }
}

/// The same for every allocation of one publisher's work code, so that a repeat updates the first.
pub(crate) fn generated_work_code(publisher: NameNumber, workcode: &str) -> String {
    let hash = crate::accounts::secrets::digest(&format!("{publisher} {}", as_seen(workcode)));
    format!("AS{}", hex::encode_upper(&hash[..9]))
}

/// An allocation as the agency's submission, with the submitting publisher among its parties if it
/// claims a role.
pub(crate) fn as_agency_submission(
    publisher: NameNumber,
    request: &PublisherRequest,
) -> SubmissionRequest {
    let mut work = request.work.clone();
    work.workcode = generated_work_code(publisher, &work.workcode);
    let own = request.publisher_role.map(|role| PartyRequest {
        name_number: Some(request.publisher.clone()),
        role,
    });
    work.interested_parties.extend(own);
    work
}

impl Unit<'_> {
    async fn serve_and_show(
        &mut self,
        service: Service,
        requests: &[&PublisherRequest],
    ) -> Result<Vec<ItemResult<IswcMetadata>>> {
        self.view.room = room_for(requests.len());
        let mut works = Vec::new();
        for result in self.serve_publisher(service, requests).await? {
            works.push(result.map(|(iswc, _)| self.view.metadata(iswc)));
            self.require_room()?;
        }
        Ok(works)
    }

    pub(crate) async fn serve_publisher(
        &mut self,
        service: Service,
        requests: &[&PublisherRequest],
    ) -> Result<Vec<ItemResult<(Iswc, Remarks)>>> {
        let publishers = requests
            .iter()
            .filter_map(|request| request.publisher.0.parse().ok());
        self.load_names(
            requests
                .iter()
                .flat_map(|request| name_numbers(&request.work))
                .chain(publishers)
                .collect(),
        )
        .await?;
        let routes: Vec<Result<Route>> = requests
            .iter()
            .map(|request| self.route(service, request))
            .collect();
        let routed = || {
            routes
                .iter()
                .zip(requests)
                .filter_map(|(route, request)| Some((*route.as_ref().ok()?, *request)))
        };
        let mut answers = match service {
            Service::Allocation => self.allocate_for(routed().collect()).await?,
            Service::Resolution => {
                self.resolve_for(routed().map(|(_, request)| request).collect())
                    .await?
            }
        }
        .into_iter();
        let mut results = Vec::new();
        for (route, request) in routes.into_iter().zip(requests) {
            let work = &request.work;
            let route = match route {
                Ok(route) => route,
                Err(refusal) => {
                    let (workcode, title) = (&work.workcode, &work.original_title);
                    results.push(self.isolate_refusal(
                        Attempt {
                            agency: &work.agency,
                            workcode,
                            title,
                        },
                        Err(refusal),
                    )?);
                    continue;
                }
            };
            let answer = answers
                .next()
                .ok_or_else(|| Error::Internal("a publisher's request went unanswered".into()))?;
            self.pending.publisher_requests.push(RequestRow {
                publisher: route.publisher.digits(),
                agency: route.agency.number(),
                iswc: answer.as_ref().ok().map(|(iswc, _)| iswc.digits()),
                is_resolution: service == Service::Resolution,
                is_new_iswc: answer
                    .as_ref()
                    .is_ok_and(|(_, remarks)| remarks.placement == Some(Placement::New)),
                error_code: if let Err(Error::Rejected(rejection)) = &answer {
                    Some(rejection.code.number())
                } else {
                    None
                },
                workcode: as_seen(&work.workcode).into_owned(),
                title: excerpt(&work.original_title, limits::TITLE_CHARACTERS),
                isrcs: request.isrcs.clone(),
            });
            results.push(answer);
        }
        Ok(results)
    }

    /// The publisher must be set up, and go through CISAC to resolve or through an agency of which
    /// it is a member to allocate (EL/04, IV/48, IV/49).
    fn route(&self, service: Service, request: &PublisherRequest) -> Result<Route> {
        let (rules, work) = (&self.view.rules, &request.work);
        let publisher: NameNumber = request.publisher.0.parse()?;
        let agency = rules.agency(&work.agency)?;
        let is_own = self.actor.rights == Rights::Publisher(publisher);
        allow(
            is_own || self.actor.may_act_for(agency, UserRole::Editor),
            || format!("the sender may not act for publisher {publisher} through agency {agency}"),
        )?;
        if !self.view.reference.publishers.contains_key(&publisher) {
            return Err(ErrorCode::PublisherNotSetUp.into());
        }
        if service == Service::Resolution && agency != AgencyCode::CISAC {
            return Err(ErrorCode::ResolutionOnlyThroughCisac.into());
        }
        if service == Service::Allocation {
            let mut bearers = self
                .view
                .directory
                .name(publisher)
                .into_iter()
                .flat_map(|name| &name.bearers);
            if !bearers.any(|bearer| bearer.agencies.contains(&agency)) {
                return Err(ErrorCode::PublisherNotMember.into());
            }
            if !is_own {
                self.authorize_source(agency, &work.sourcedb)?;
            } else if !rules.allows_source(agency, rules.source(agency, &work.sourcedb)?) {
                return Err(ErrorCode::SourceNotAllowed.at("sourcedb").into());
            }
        }
        work_code(&work.workcode)?;
        check_count("isrcs", request.isrcs.len(), limits::LIST_ITEMS)?;
        check_count(
            "agencyWorkCodes",
            request.agency_work_codes.len(),
            limits::LIST_ITEMS,
        )?;
        request
            .isrcs
            .iter()
            .try_for_each(|isrc| check_text("isrcs", isrc, 12))?;
        Ok(Route { publisher, agency })
    }

    async fn allocate_for(
        &mut self,
        requests: Vec<(Route, &PublisherRequest)>,
    ) -> Result<Vec<ItemResult<(Iswc, Remarks)>>> {
        let submission = |(route, request): &(Route, &PublisherRequest)| {
            as_agency_submission(route.publisher, request)
        };
        let works: Vec<SubmissionRequest> = requests.iter().map(submission).collect();
        let works: Vec<_> = works.iter().map(|work| (Intent::Add, work)).collect();
        self.submit(
            &works,
            Origin::Publisher,
            NearMisses::Ignored,
            |_, placed| (placed.iswc, placed.remarks()),
        )
        .await
    }

    async fn resolve_for(
        &mut self,
        requests: Vec<&PublisherRequest>,
    ) -> Result<Vec<ItemResult<(Iswc, Remarks)>>> {
        let codes = |request: &PublisherRequest| -> Vec<(AgencyCode, String)> {
            let named = request.agency_work_codes.iter();
            named
                .filter_map(|key| Some((key.agency.parse().ok()?, work_code(&key.work_code).ok()?)))
                .collect()
        };
        let item = |request: &&PublisherRequest| {
            // The source database plays no part in a resolution.
            let work = SubmissionRequest {
                sourcedb: Digits::of(&request.work.agency),
                ..request.work.clone()
            };
            let draft = self.view.rules.draft(&work, &self.view.directory)?;
            Ok(Item::new(
                draft,
                Eligibility::NotEligible,
                Source::Publisher,
            ))
        };
        let mut items: Vec<ItemResult<Item>> = requests.iter().map(item).collect();
        self.view
            .load_candidates(&mut self.transaction, &mut items, NearMisses::Ignored)
            .await?;
        self.load(Seeds {
            work_codes: requests.iter().flat_map(|request| codes(request)).collect(),
            ..Seeds::default()
        })
        .await?;
        let catalogue = &self.view.catalogue;
        let resolve = |(item, request): (Result<Item>, &&PublisherRequest)| {
            let named = codes(request);
            let held = named
                .iter()
                .filter_map(|(agency, code)| catalogue.live_by_work_code(*agency, code));
            let mut tops: Vec<Iswc> = held.map(|(work, _)| catalogue.top(work.iswc)).collect();
            if tops.is_empty() && (named.is_empty() || !request.work.interested_parties.is_empty())
            {
                tops = self
                    .view
                    .rank(&item?, None)
                    .iter()
                    .map(|found| catalogue.top(found.iswc))
                    .collect();
            }
            tops.dedup();
            match tops[..] {
                [] => Err(ErrorCode::NoMatch.into()),
                [iswc] => Ok((iswc, Remarks::default())),
                _ => Err(ErrorCode::ManyMatches.into()),
            }
        };
        Ok(items.into_iter().zip(&requests).map(resolve).collect())
    }

    /// Logs the requests, and stores the accepted ones' work codes and ISRCs against their ISWCs.
    pub(crate) async fn save_publisher_requests(&mut self, rows: &[RequestRow]) -> Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        sqlx::query!(
            "INSERT INTO publisher_requests (at, publisher, iswc, agency, is_resolution, is_new_iswc, error_code, workcode, title)
             SELECT $2, publisher, iswc, agency, is_resolution, is_new_iswc, error_code, workcode, title
             FROM jsonb_populate_recordset(NULL::publisher_requests, $1)",
            sqlx::types::Json(rows) as _,
            self.now
        )
        .execute(&mut *self.transaction)
        .await?;
        let accepted = rows.iter().filter_map(|row| {
            let code = PublisherWorkCode {
                name_number: NameNumber::from_digits(row.publisher),
                work_code: row.workcode.clone(),
                isrcs: row.isrcs.clone(),
            };
            Some((Iswc::from_digits(row.iswc?), code))
        });
        let isrcs = if rows[0].is_resolution {
            Isrcs::Add
        } else {
            Isrcs::Replace
        };
        save_publisher_codes(&mut self.transaction, accepted, isrcs).await
    }
}
