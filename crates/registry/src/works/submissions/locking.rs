//! The locks that give one ISWC to two senders of one new work. Two submissions that could match
//! each other share a key, so the second waits and then sees the first.

use domain::ids::BaseNumber;
use domain::limits;
use domain::matching::creators::fewest_shared;
use domain::matching::keys::{MatchKey, creator_key};
use domain::rules::eligibility::is_public_domain;
use domain::settings::Source;
use domain::work::record::Credit;

use super::Item;
use crate::db::locks::{Hold, Keys};
use crate::store::View;

/// PostgreSQL's table of locks has room for about this many for each connection.
const MOST_FINE_KEYS: usize = 64;
const CREATOR_BUCKETS: i64 = 256;

fn bucket_of(creator: BaseNumber) -> i64 {
    let without_check_digit = creator.digits() / 10;
    without_check_digit % CREATOR_BUCKETS
}

impl View {
    /// A few items lock only their titles, so that batches for one prolific composer run side by
    /// side. Items with too many titles for that lock their sets of creators whole, which takes one
    /// key each.
    pub(super) fn lock_keys(&self, items: &[&mut Item]) -> Keys {
        let settings = &self.rules.settings;
        let different_sets_can_match =
            fewest_shared(limits::LIST_ITEMS, settings.matching(Source::Eligible)).is_some();
        let (mut fine, mut coarse) = (Keys::default(), Keys::default());
        for item in items {
            if different_sets_can_match {
                for credit in &item.draft.record.parties {
                    fine.add(bucket_of(credit.base_number), Hold::Alone);
                    coarse.add(bucket_of(credit.base_number), Hold::Alone);
                }
            } else {
                let creators = self.key_of_protected_creators(&item.draft.record.parties);
                coarse.add(creators, Hold::Alone);
                fine.add(creators, Hold::Shared);
                for title in MatchKey::lock_keys(item.keys(settings), settings) {
                    fine.add(creators ^ title, Hold::Alone);
                }
            }
            let provided = item.draft.preferred_iswc.filter(|_| item.provides_its_iswc);
            for iswc in item.draft.iswc.into_iter().chain(provided) {
                fine.add(iswc.digits(), Hold::Alone);
                coarse.add(iswc.digits(), Hold::Alone);
            }
        }
        if fine.len() <= MOST_FINE_KEYS {
            fine
        } else {
            coarse
        }
    }

    /// Matching may leave the public-domain creators out, so the key does too where others remain.
    fn key_of_protected_creators(&self, credits: &[Credit]) -> i64 {
        let is_protected = |credit: &Credit| {
            credit.is_matched_creator() && !is_public_domain(credit, &self.directory, self.year())
        };
        let protected: Vec<Credit> = credits.iter().copied().filter(is_protected).collect();
        creator_key(if protected.is_empty() {
            credits
        } else {
            &protected
        })
    }
}
