//! Turns a transaction's records into a request.

use domain::api::requests::{
    AgencyWorkCode, DeletionRequest, Digits, Instrument, MergeRequest, PartyQuery, PartyRequest,
    Performer, SubmissionRequest, TaskDecision, Title, TitleQuery, WorkQuery, WorkReference,
};
use domain::codes::{Role, TitleType, WorkflowType};
use domain::rejection::{ErrorCode, Rejection};

use super::record::Record;
use super::{BrokenGroups, Header, TASK_STATUSES};
use crate::fields::{self, excerpt, filled};
use crate::transaction::{Echo, EdiPosition, Request, Search, SubmissionId, Transaction};

impl EdiPosition {
    /// The record from which a field such as `interestedParties[1].role` was read.
    pub(super) fn record_of(&self, field: Option<&str>) -> (&'static str, u64) {
        let detail = || {
            let (list, rest) = field?.split_once('[')?;
            let index = rest.split_once(']')?.0.parse().ok()?;
            self.records
                .iter()
                .filter(|(kind, _)| list_of(kind) == list)
                .nth(index)
        };
        detail()
            .or(self.records.first())
            .copied()
            .unwrap_or_default()
    }
}

/// The request's list that a detail record adds to.
fn list_of(kind: &str) -> &'static str {
    match kind {
        "CIP" => "interestedParties",
        "CTL" | "NAT" => "otherTitles",
        "DIS" => "disambiguateFrom",
        "DER" => "derivedFromIswcs",
        "PER" => "performers",
        "INS" => "instrumentation",
        "MLI" => "iswcs",
        _ => "",
    }
}

fn allows(transaction: &str, detail: &str) -> bool {
    match transaction {
        "CAR" | "CUR" => detail != "MLI",
        "CDR" | "CMQ" | "CIQ" => matches!(detail, "CTL" | "NAT" | "CIP"),
        "MER" => detail == "MLI",
        _ => false,
    }
}

/// The title and its type.
fn title_fields(record: &Record) -> (&str, &str) {
    match record.kind {
        "NAT" => (record.field(24, 100), record.field(20, 2)),
        _ => (record.field(20, 100), record.field(120, 2)),
    }
}

fn name_number(party: &Record) -> Option<Digits> {
    filled(party.field(20, 11).trim_start_matches('0')).map(Digits)
}

pub struct Records {
    pub(super) group: u64,
    pub(super) sequence: u64,
    pub(super) head: Record,
    pub(super) details: Vec<Record>,
}

impl Records {
    pub fn decode(mut self, header: Header, broken_groups: &BrokenGroups) -> Transaction {
        // A CTL that repeats the head's title, as the registry's own replies do, is no second
        // original title.
        let original = (self.head.field(20, 100), TitleType::Original.code());
        self.details
            .retain(|detail| detail.kind != "CTL" || title_fields(detail) != original);
        let broken_group = broken_groups.get(&self.group);
        let echo = self.echo(header, broken_group.is_some());
        let request = match broken_group {
            Some(cause) => Err(Rejection::generic("The whole group is rejected").because(cause)),
            None => self.request(header, &echo),
        };
        Transaction {
            location: self.head.line.into(),
            echo,
            request,
        }
    }

    fn echo(&self, header: Header, is_group_broken: bool) -> Echo {
        let head = &self.head;
        let records = [head].into_iter().chain(&self.details);
        let records = records
            .map(|record| (record.kind, record.number(12, 8).unwrap_or_default()))
            .collect();
        let echo = Echo {
            kind: head.kind,
            submission_id: SubmissionId::Number(self.sequence as i64),
            edi: EdiPosition {
                group: self.group,
                sequence: self.sequence,
                is_group_broken,
                records,
            },
            ..Echo::default()
        };
        if head.kind == "WFT" {
            return Echo {
                agency: header.sender.to_string(),
                sourcedb: header.sender.to_string(),
                ..echo
            };
        }
        Echo {
            title: head.field(20, 100).to_owned(),
            agency: head.field(120, 3).to_owned(),
            workcode: head.field(123, 20).to_owned(),
            sourcedb: head.field(143, 3).to_owned(),
            iswc: head.field(146, 11).to_owned(),
            ..echo
        }
    }

    fn list(&self, name: &'static str) -> impl Iterator<Item = &Record> {
        self.details
            .iter()
            .filter(move |detail| list_of(detail.kind) == name)
    }

    fn request(&self, header: Header, head: &Echo) -> Result<Request, Rejection> {
        if let Some(stray) = self
            .details
            .iter()
            .find(|detail| !allows(head.kind, detail.kind))
        {
            let message = format!(
                "A {} transaction may not hold a {} record",
                head.kind, stray.kind
            );
            return Err(Rejection::generic(message).at(format!("{}[0]", list_of(stray.kind))));
        }
        // A query's own agency field says whose work code it names, which need not be the asker's.
        let agency = header.sender.to_string();
        let named_agency = filled(head.agency.trim_start_matches('0')).map(|_| head.agency.clone());
        Ok(match head.kind {
            "CAR" => Request::Add(self.submission(head)?),
            "CUR" => Request::Update(self.submission(head)?),
            "CDR" => Request::Delete(DeletionRequest {
                preferred_iswc: head.iswc.clone(),
                agency: head.agency.clone(),
                workcode: head.workcode.clone(),
                sourcedb: Digits::of(&head.sourcedb),
                reason_code: self.head.field(210, 25).to_owned(),
            }),
            "MER" => Request::Merge {
                sourcedb: Digits::of(&head.sourcedb),
                workcode: filled(&head.workcode),
                merge: self.merge(head)?,
            },
            "CMQ" => {
                let iswc = filled(&head.iswc)
                    .ok_or_else(|| ErrorCode::PreferredIswcRequired.at("preferredIswc"))?;
                let searches = vec![Search::Iswc(iswc)];
                Request::Identify {
                    agency,
                    named_agency,
                    searches,
                    if_none_found: ErrorCode::PreferredIswcUnknown,
                }
            }
            "CIQ" => {
                let searches = self.searches(head, named_agency.as_ref().unwrap_or(&agency))?;
                Request::Identify {
                    agency,
                    named_agency,
                    searches,
                    if_none_found: ErrorCode::NoMatch,
                }
            }
            _ => Request::Decide {
                agency,
                sourcedb: None,
                decision: self.decision()?,
            },
        })
    }

    fn other_titles(&self) -> Result<Vec<Title>, Rejection> {
        let read = |(index, record): (usize, &Record)| {
            let (title, kind) = title_fields(record);
            let field = format!("otherTitles[{index}].type");
            let kind = fields::code(kind, ErrorCode::TitleTypeInvalid.at(&field))?;
            let title = Title::new(
                title,
                kind.ok_or_else(|| ErrorCode::TitleTypeRequired.at(field))?,
            );
            Ok(Title {
                language: filled(record.field(22, 2)).filter(|_| record.kind == "NAT"),
                ..title
            })
        };
        self.list("otherTitles").enumerate().map(read).collect()
    }

    fn submission(&self, head: &Echo) -> Result<SubmissionRequest, Rejection> {
        let party = |(index, party): (usize, &Record)| {
            Ok(PartyRequest {
                name_number: name_number(party),
                role: fields::role(party.field(44, 2), index)?,
            })
        };
        let performer = |record: &Record| Performer {
            first_name: filled(record.field(20, 50)),
            last_name: record.field(70, 50).to_owned(),
        };
        let instrument = |record: &Record| Instrument {
            code: record.field(20, 23).to_owned(),
        };
        let work = |record: &Record| WorkReference {
            iswc: filled(record.field(20, 11)),
            title: filled(record.field(31, 100)),
        };
        Ok(SubmissionRequest {
            agency: head.agency.clone(),
            sourcedb: Digits::of(&head.sourcedb),
            workcode: head.workcode.clone(),
            original_title: head.title.clone(),
            preferred_iswc: filled(&head.iswc),
            iswc: filled(self.head.field(157, 11)),
            derived_work_type: fields::derived_work_type(self.head.field(168, 20))?,
            disambiguation: fields::disambiguation(self.head.field(188, 1))?,
            disambiguation_reason: fields::disambiguation_reason(self.head.field(189, 20))?,
            bvltr: fields::bvltr(self.head.field(209, 1))?,
            other_titles: self.other_titles()?,
            interested_parties: self
                .list("interestedParties")
                .enumerate()
                .map(party)
                .collect::<Result<_, Rejection>>()?,
            disambiguate_from: self.list("disambiguateFrom").map(work).collect(),
            derived_from_iswcs: self.list("derivedFromIswcs").map(work).collect(),
            performers: self.list("performers").map(performer).collect(),
            instrumentation: self.list("instrumentation").map(instrument).collect(),
            ..SubmissionRequest::default()
        })
    }

    fn merge(&self, head: &Echo) -> Result<MergeRequest, Rejection> {
        let iswcs: Vec<_> = self
            .list("iswcs")
            .map(|item| item.field(20, 11).to_owned())
            .collect();
        if iswcs.is_empty() {
            return Err(Rejection::generic(
                "A MER transaction needs at least one MLI record",
            ));
        }
        Ok(MergeRequest {
            agency: head.agency.clone(),
            preferred_iswc: head.iswc.clone(),
            iswcs,
            agency_works: vec![],
        })
    }

    fn creators(&self) -> Result<Vec<PartyQuery>, Rejection> {
        use Role::{
            Acquirer, Administrator, IncomeParticipant, Publisher, SubPublisher,
            SubstitutedPublisher,
        };
        let mut creators = Vec::new();
        for (index, party) in self.list("interestedParties").enumerate() {
            let role = fields::role(party.field(44, 2), index)?;
            let missing = || {
                ErrorCode::NameNumberRequired.at(format!("interestedParties[{index}].nameNumber"))
            };
            let name_number = Some(name_number(party).ok_or_else(missing)?);
            if ![
                Publisher,
                Administrator,
                SubPublisher,
                IncomeParticipant,
                SubstitutedPublisher,
                Acquirer,
            ]
            .contains(&role)
            {
                creators.push(PartyQuery {
                    name_number,
                    role: Some(role),
                    ..PartyQuery::default()
                });
            }
        }
        Ok(creators)
    }

    /// A title without creators is not tried: it would answer with anyone's work of that name.
    fn searches(&self, head: &Echo, agency: &str) -> Result<Vec<Search>, Rejection> {
        let mut searches = Vec::new();
        if let Some(work_code) = filled(&head.workcode) {
            searches.push(Search::WorkCode(AgencyWorkCode {
                agency: agency.to_owned(),
                work_code,
            }));
        }
        searches.extend(
            [&head.iswc, self.head.field(157, 11)]
                .into_iter()
                .filter_map(filled)
                .map(Search::Iswc),
        );
        let original = filled(&head.title).map(|title| Title::new(title, TitleType::Original));
        let titles = original.into_iter().chain(self.other_titles()?);
        let titles: Vec<_> = titles
            .map(|title| TitleQuery {
                title: title.title,
                kind: Some(title.kind),
            })
            .collect();
        let interested_parties = self.creators()?;
        match (titles.is_empty(), interested_parties.is_empty()) {
            (false, false) => searches.push(Search::Title(WorkQuery {
                titles,
                interested_parties,
            })),
            _ if !searches.is_empty() => {}
            (true, _) => return Err(ErrorCode::TitleRequired.at("originalTitle")),
            (false, true) => {
                let any_party = self.list("interestedParties").next().is_some();
                let code = if any_party {
                    ErrorCode::CreatorRequired
                } else {
                    ErrorCode::PartyRequired
                };
                return Err(code.at("interestedParties"));
            }
        }
        Ok(searches)
    }

    fn decision(&self) -> Result<TaskDecision, Rejection> {
        let head = &self.head;
        let invalid = |name: &str, start, size| {
            Rejection::generic(format!("Workflow {name} is invalid"))
                .because(excerpt(head.field(start, size)))
        };
        let task_id = head
            .number(20, 10)
            .ok_or_else(|| invalid("Task Id", 20, 10))? as i64;
        let workflow_type = Some(match head.number(30, 1) {
            Some(1) => WorkflowType::Update,
            Some(2) => WorkflowType::Merge,
            Some(3) => WorkflowType::Demerge,
            _ => return Err(invalid("Type", 30, 1)),
        });
        let status = head
            .number(31, 1)
            .and_then(|code| TASK_STATUSES.get(code as usize));
        let status = *status.ok_or_else(|| invalid("Status", 31, 1))?;
        Ok(TaskDecision {
            task_id,
            workflow_type,
            status,
            workflow_message: None,
        })
    }
}
