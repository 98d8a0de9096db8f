//! A work as a spreadsheet gives it, and what a file's sender is told of a work.

use serde::{Deserialize, Serialize};

use super::effort;
use super::requests::{Digits, PartyRequest, Recordings, SubmissionRequest, Title};
use crate::codes::{Role, TitleType};
use crate::ids::{Iswc, NameNumber};

/// A sheet may leave out what it has no column for, which is `None` here.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SheetWork {
    pub agency: String,
    pub workcode: String,
    pub title: String,
    pub parties: Option<Vec<SheetParty>>,
    pub other_titles: Option<Vec<String>>,
    pub isrcs: Vec<String>,
    pub iswc: Option<String>,
    /// From an earlier reply. It shows that a new title is meant, and never merges or joins works.
    pub replied_iswc: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SheetParty {
    pub name_number: String,
    pub role: Option<Role>,
}

impl SheetWork {
    pub fn effort(&self) -> usize {
        let titles = self.other_titles.iter().flatten().chain([&self.title]);
        let parties = self.parties.as_ref().map_or(0, Vec::len);
        effort::of_titles(titles) + effort::of_list_items(parties + self.isrcs.len())
    }

    /// The ISWCs that the rows give as the work's own.
    pub fn stated_iswcs(&self) -> impl Iterator<Item = Iswc> {
        let texts = self.iswc.iter().chain(&self.replied_iswc);
        texts.filter_map(|text| text.parse().ok())
    }

    /// The submission that results from laying the rows over the stored one, if there is any.
    pub fn over(&self, stored: Option<SubmissionRequest>) -> SubmissionRequest {
        let mut request = stored.unwrap_or_else(|| SubmissionRequest {
            agency: self.agency.clone(),
            sourcedb: Digits::of(&self.agency),
            workcode: self.workcode.clone(),
            ..SubmissionRequest::default()
        });
        request.original_title.clone_from(&self.title);
        request.iswc.clone_from(&self.iswc);
        request.preferred_iswc = None;
        request.additional_identifiers = Recordings::of(self.isrcs.clone());
        if let Some(parties) = &self.parties {
            let stored = std::mem::take(&mut request.interested_parties);
            let laid_over = parties.iter().map(|party| party.over(&stored));
            request.interested_parties = laid_over.collect();
        }
        if let Some(titles) = &self.other_titles {
            let stored = std::mem::take(&mut request.other_titles);
            let with_its_type = |text: &String| {
                let known = stored.iter().find(|title| title.title == *text).cloned();
                known.unwrap_or_else(|| Title::new(text, TitleType::Alternative))
            };
            request.other_titles = titles.iter().map(with_its_type).collect();
        }
        request
    }
}

impl SheetParty {
    fn over(&self, stored: &[PartyRequest]) -> PartyRequest {
        let own = self.name_number.parse::<NameNumber>().ok();
        let is_same = |party: &&PartyRequest| {
            let number = party.name_number.as_ref();
            number.and_then(|digits| digits.0.parse().ok()) == own
        };
        let stored_role = || stored.iter().find(is_same).map(|party| party.role);
        PartyRequest {
            name_number: Some(Digits::of(&self.name_number)).filter(|text| !text.0.is_empty()),
            role: self
                .role
                .or_else(stored_role)
                .unwrap_or(Role::ComposerAuthor),
        }
    }
}

crate::code_list! {
    /// What an accepted submission did.
    Placement { New = "New", Joined = "Joined", Updated = "Updated", Unchanged = "Unchanged" }
}

/// What is known of an accepted transaction besides its work.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remarks {
    /// Only a submission or an allocation has one.
    pub placement: Option<Placement>,
    pub similar: Vec<Iswc>,
}
