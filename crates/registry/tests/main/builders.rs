//! A small IPI register, and requests that use it.

use domain::api::requests::*;
use domain::api::transactions::Search;
use domain::codes::{DerivedWorkType, DisambiguationReason, EntityType, Role, TitleType};
use domain::ids::{AgencyCode, BaseNumber, Iswc, NameNumber};
use registry::reference::parties::PartyRow;

pub const A: i16 = 10;
pub const B: i16 = 21;
pub const C: i16 = 35;
pub const HUB: i16 = 300;
pub const CISAC: i16 = 312;

/// Members of A, B and C in turn.
pub const ADLER: i64 = 1;
pub const BAKER: i64 = 2;
pub const CLARK: i64 = 3;
/// A member of all three.
pub const SHARED: i64 = 4;
pub const UNAFFILIATED: i64 = 5;
pub const LONG_DEAD: i64 = 6;
pub const OTHER_BAKER: i64 = 7;
pub const LEFT_A_FOR_B: i64 = 8;
/// A publisher, and a member of A.
pub const PRESS: i64 = 9;
pub const TRAD: i64 = 10;
pub const BLOCKED: i64 = 11;
pub const IGNORED: i64 = 12;
pub const DELETED: i64 = 13;
/// Leads to Adler in two steps.
pub const REPLACED: i64 = 14;
pub const ADLERS_PSEUDONYM: i64 = 16;
pub const ADLER_AND_BAKER: i64 = 17;

pub fn agency(number: i16) -> AgencyCode {
    AgencyCode::from_number(number)
}

pub fn base(number: i64) -> BaseNumber {
    BaseNumber::from_number(number)
}

pub fn party(number: i64, last_name: &str, agencies: &[i16]) -> PartyRow {
    PartyRow {
        line: number as u64,
        name_number: NameNumber::from_digits(number),
        base_number: base(number),
        last_name: last_name.into(),
        first_name: String::new(),
        name_type: "PA".into(),
        entity_type: EntityType::Person,
        status: 1,
        forwards_to: None,
        death_year: None,
        agencies: agencies.iter().copied().map(agency).collect(),
        former_agencies: Vec::new(),
    }
}

pub fn replaced(number: i64, by: i64) -> PartyRow {
    PartyRow {
        status: 3,
        forwards_to: Some(base(by)),
        ..party(number, "Former", &[])
    }
}

pub fn register() -> Vec<PartyRow> {
    let special = |number, name, base: &str| PartyRow {
        base_number: base.parse().unwrap(),
        ..party(number, name, &[])
    };
    let alias = |number, name, kind: &str, of| PartyRow {
        base_number: base(of),
        name_type: kind.into(),
        ..party(number, name, &[])
    };
    vec![
        party(ADLER, "Adler", &[A]),
        party(BAKER, "Baker", &[B]),
        party(CLARK, "Clark", &[C]),
        party(SHARED, "Shaw", &[A, B, C]),
        party(UNAFFILIATED, "Freeman", &[]),
        PartyRow {
            death_year: Some(1750),
            ..party(LONG_DEAD, "Bach", &[B])
        },
        party(OTHER_BAKER, "Baker", &[B]),
        PartyRow {
            former_agencies: vec![agency(A)],
            ..party(LEFT_A_FOR_B, "Lever", &[B])
        },
        PartyRow {
            entity_type: EntityType::Company,
            ..party(PRESS, "Press", &[A])
        },
        special(TRAD, "Trad", "I-002296966-8"),
        special(BLOCKED, "Shares", "I-000056650-5"),
        special(IGNORED, "Unknown Publisher", "I-001631070-4"),
        PartyRow {
            status: 4,
            ..party(DELETED, "Gone", &[A])
        },
        replaced(REPLACED, 15),
        replaced(15, ADLER),
        alias(ADLERS_PSEUDONYM, "Eagle", "PP", ADLER),
        alias(ADLER_AND_BAKER, "Duo", "PG", ADLER),
        alias(ADLER_AND_BAKER, "Duo", "PG", BAKER),
    ]
}

pub fn work(by: i16, workcode: &str, title: &str, composers: &[i64]) -> SubmissionRequest {
    let bare = SubmissionRequest {
        agency: by.to_string(),
        sourcedb: Digits::of(by),
        workcode: workcode.into(),
        original_title: title.into(),
        ..Default::default()
    };
    composers
        .iter()
        .fold(bare, |work, number| work.credit(*number, Role::Composer))
}

pub fn recording(workcode: &str, title: &str, composers: &[i64], isrc: &str) -> LabelRequest {
    LabelRequest {
        workcode: workcode.into(),
        original_title: title.into(),
        interested_parties: work(A, workcode, title, composers).interested_parties,
        additional_identifiers: Recordings {
            isrcs: vec![isrc.into()],
        },
    }
}

fn reference(iswc: Iswc) -> WorkReference {
    WorkReference {
        iswc: Some(iswc.to_string()),
        title: None,
    }
}

pub trait Build: Sized {
    fn with(self, change: impl FnOnce(&mut SubmissionRequest)) -> Self;

    fn credit(self, number: i64, role: Role) -> Self {
        self.with(|work| {
            work.interested_parties.push(PartyRequest {
                name_number: Some(Digits::of(number)),
                role,
            })
        })
    }

    fn titled(self, title: &str, kind: TitleType) -> Self {
        self.with(|work| work.other_titles.push(Title::new(title, kind)))
    }

    fn on(self, iswc: Iswc) -> Self {
        self.with(|work| work.preferred_iswc = Some(iswc.to_string()))
    }

    /// With this work number as the ISWC that it is to get.
    fn providing(self, number: i64) -> Self {
        self.on(Iswc::from_number(number))
            .with(|work| work.allow_provided_iswc = true)
    }

    fn recorded_as(self, isrc: &str) -> Self {
        self.with(|work| work.additional_identifiers = Recordings::of(vec![isrc.into()]))
    }

    fn carrying(self, iswc: impl ToString) -> Self {
        self.with(|work| work.iswc = Some(iswc.to_string()))
    }

    fn apart_from(self, iswc: Iswc) -> Self {
        self.with(|work| {
            work.disambiguation = true;
            work.disambiguation_reason = Some(DisambiguationReason::SameTitle);
            work.disambiguate_from.push(reference(iswc));
        })
    }

    fn derived(self, kind: DerivedWorkType, from: Option<Iswc>) -> Self {
        self.with(|work| {
            work.derived_work_type = Some(kind);
            work.derived_from_iswcs.extend(from.map(reference));
        })
    }
}

impl Build for SubmissionRequest {
    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }
}

/// An ISWC outside the block of allocation.
pub fn foreign() -> Iswc {
    Iswc::from_number(30_233_208)
}

pub fn merging(by: i16, parent: Iswc, children: &[Iswc]) -> MergeRequest {
    let iswcs = children.iter().map(Iswc::to_string).collect();
    MergeRequest {
        agency: by.to_string(),
        preferred_iswc: parent.to_string(),
        iswcs,
        agency_works: Vec::new(),
    }
}

pub fn demerging(by: i16, parent: Iswc, workcode: &str) -> DemergeRequest {
    DemergeRequest {
        agency: by.to_string(),
        preferred_iswc: parent.to_string(),
        workcode: workcode.into(),
    }
}

pub fn deleting(by: i16, iswc: Iswc, workcode: &str) -> DeletionRequest {
    DeletionRequest {
        preferred_iswc: iswc.to_string(),
        agency: by.to_string(),
        workcode: workcode.into(),
        sourcedb: Digits::of(by),
        reason_code: "Sent in error".into(),
    }
}

/// Each creator is a name number or a last name.
pub fn query(title: &str, creators: &[&str]) -> Search {
    let creator = |text: &&str| match text.parse::<i64>() {
        Ok(number) => PartyQuery {
            name_number: Some(Digits::of(number)),
            ..Default::default()
        },
        Err(_) => PartyQuery {
            last_name: Some((*text).into()),
            ..Default::default()
        },
    };
    Search::Title(WorkQuery {
        titles: vec![TitleQuery {
            title: title.into(),
            kind: None,
        }],
        interested_parties: creators.iter().map(creator).collect(),
    })
}
