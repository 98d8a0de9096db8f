//! What a submission says about its work, once validated. These types are stored as JSON.

use std::collections::{BTreeSet, HashSet};

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::parties::is_generic;
use crate::api::requests::{Performer, Title};
use crate::codes::{
    Bvltr, Category, DerivedWorkType, DisambiguationReason, Role, RolledRole, TitleType,
};
use crate::ids::{AgencyCode, BaseNumber, Iswc, NameNumber};

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

crate::code_list! {
    /// How a party came to be on a submission (MD/17).
    #[derive(Default)]
    Billing {
        #[default]
        Named = "named",
        /// A group pseudonym, which is shown and never matched.
        Group = "group",
        /// Added as a member of a group.
        Member = "member",
    }
}

/// A party in a role.
// It is stored as a list of its fields, so their order must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Credit {
    pub name_number: NameNumber,
    pub base_number: BaseNumber,
    pub role: RolledRole,
    /// What people are shown. It also lets `role` follow a change of the roll-up setting.
    pub submitted_role: Role,
    #[serde(default, skip_serializing_if = "is_default")]
    pub authoritative: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub billing: Billing,
}

impl Credit {
    pub fn is_matched_creator(&self) -> bool {
        self.role.is_creator() && self.billing != Billing::Group
    }

    /// Whether both credit one party in one role, under whichever of its names.
    pub fn is_same(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }

    fn identity(&self) -> (BaseNumber, RolledRole, Option<NameNumber>) {
        (
            self.base_number,
            self.role,
            (self.billing == Billing::Group).then_some(self.name_number),
        )
    }
}

/// Two lists of creators agree when these are equal.
pub type CreatorSet = BTreeSet<(BaseNumber, RolledRole)>;

pub fn creator_set(credits: &[Credit]) -> CreatorSet {
    credits
        .iter()
        .filter(|credit| credit.is_matched_creator())
        .map(|credit| (credit.base_number, credit.role))
        .collect()
}

/// Whether one person is a creator in both lists, in any role. TRAD and its like are no one in
/// particular.
pub fn share_a_creator<'a>(ours: &[Credit], theirs: impl IntoIterator<Item = &'a Credit>) -> bool {
    let people = ours
        .iter()
        .filter(|credit| credit.is_matched_creator() && !is_generic(credit.base_number));
    let people: HashSet<BaseNumber> = people.map(|credit| credit.base_number).collect();
    theirs
        .into_iter()
        .any(|credit| credit.is_matched_creator() && people.contains(&credit.base_number))
}

/// Drops repeated credits, keeping the first of each.
pub fn without_repeats(credits: impl IntoIterator<Item = Credit>) -> Vec<Credit> {
    let mut seen = HashSet::new();
    credits
        .into_iter()
        .filter(|credit| seen.insert(credit.identity()))
        .collect()
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct DerivedFrom {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub iswc: Option<Iswc>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Record {
    pub sourcedb: AgencyCode,
    pub original_title: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub parties: Vec<Credit>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub category: Category,
    #[serde(default, skip_serializing_if = "is_default")]
    pub other_titles: Vec<Title>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub disambiguation: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub disambiguation_reason: Option<DisambiguationReason>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub disambiguate_from: Vec<Iswc>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub bvltr: Option<Bvltr>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub derived_work_type: Option<DerivedWorkType>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub derived_from: Vec<DerivedFrom>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub performers: Vec<Performer>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub instrumentation: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub isrcs: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cisnet_created_date: Option<DateTime<Utc>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cisnet_last_modified_date: Option<DateTime<Utc>>,
}

impl Record {
    /// A record that says nothing but its titles and parties.
    pub fn bare(
        sourcedb: AgencyCode,
        original_title: String,
        other_titles: Vec<Title>,
        parties: Vec<Credit>,
    ) -> Self {
        Self {
            sourcedb,
            original_title,
            parties,
            category: Category::default(),
            other_titles,
            disambiguation: false,
            disambiguation_reason: None,
            disambiguate_from: Vec::new(),
            bvltr: None,
            derived_work_type: None,
            derived_from: Vec::new(),
            performers: Vec::new(),
            instrumentation: Vec::new(),
            isrcs: Vec::new(),
            cisnet_created_date: None,
            cisnet_last_modified_date: None,
        }
    }

    /// Every title, the original first.
    pub fn titles(&self) -> impl Iterator<Item = (&str, TitleType)> {
        let others = self
            .other_titles
            .iter()
            .map(|other| (other.title.as_str(), other.kind));
        std::iter::once((self.original_title.as_str(), TitleType::Original)).chain(others)
    }

    pub fn core(&self) -> Core {
        let creators = self
            .parties
            .iter()
            .filter(|credit| credit.role.is_creator())
            .copied()
            .collect();
        Core {
            original_title: self.original_title.clone(),
            creators,
        }
    }

    /// Replaces the original title and the creators, and keeps the publishers.
    pub fn set_core(&mut self, core: Core) {
        self.original_title = core.original_title;
        self.parties.retain(|credit| !credit.role.is_creator());
        self.parties.splice(0..0, core.creators);
    }
}

/// What a work is: its original title and its creators.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Core {
    pub original_title: String,
    pub creators: Vec<Credit>,
}

impl Core {
    pub fn has_same_creators(&self, other: &Self) -> bool {
        creator_set(&self.creators) == creator_set(&other.creators)
    }

    /// Whether other agencies would be asked to approve a change from this core to that one.
    pub fn differs_from(&self, other: &Self) -> bool {
        self.original_title != other.original_title || !self.has_same_creators(other)
    }

    /// Applies the difference between two versions, and leaves the rest alone.
    pub fn apply(&mut self, before: &Self, after: &Self) {
        if before.original_title != after.original_title {
            self.original_title.clone_from(&after.original_title);
        }
        self.apply_creators(before, after);
    }

    /// Takes that difference back. A title that someone has replaced since stays.
    pub fn revert(&mut self, before: &Self, after: &Self) {
        if self.original_title == after.original_title {
            self.original_title.clone_from(&before.original_title);
        }
        if self.creators == after.creators {
            self.creators.clone_from(&before.creators);
        } else {
            self.apply_creators(after, before);
        }
    }

    fn apply_creators(&mut self, before: &Self, after: &Self) {
        let find = |list: &[Credit], credit: &Credit| {
            list.iter().position(|listed| listed.is_same(credit))
        };
        self.creators.retain(|own| {
            find(&before.creators, own).is_none() || find(&after.creators, own).is_some()
        });
        for credit in &after.creators {
            let earlier = find(&before.creators, credit).map(|index| before.creators[index]);
            match (earlier, find(&self.creators, credit)) {
                (None, None) => self.creators.push(*credit),
                (Some(earlier), Some(own)) if earlier.name_number != credit.name_number => {
                    self.creators[own] = *credit
                }
                (Some(earlier), Some(own)) if earlier.submitted_role != credit.submitted_role => {
                    self.creators[own].submitted_role = credit.submitted_role;
                }
                _ => {}
            }
        }
    }
}
