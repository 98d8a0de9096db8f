//! Signs that two works which are about to be merged are different works.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::ids::Iswc;
use crate::titles::{is_small_word, search_words};
use crate::work::Work;
use crate::work::record::share_a_creator;

crate::code_list! {
    Mismatch { NoSharedCreator = "NoSharedCreator", UnrelatedTitles = "UnrelatedTitles" }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct MergeWarning {
    /// The work that differs so from the one into which it would be merged.
    pub iswc: Iswc,
    pub reason: Mismatch,
}

/// The words of a work's titles, and each title's words run together, so that spacing makes no
/// difference.
fn title_words(work: &Work) -> HashSet<String> {
    let submitted = work
        .distinct_holders()
        .flat_map(|holder| holder.record.titles())
        .map(|(title, _)| title);
    let mut all = HashSet::new();
    for title in submitted.chain([work.core.original_title.as_str()]) {
        let words = search_words(title);
        all.insert(words.concat());
        all.extend(words.into_iter().filter(|word| !is_small_word(word)));
    }
    all
}

pub fn merge_warnings<'a>(
    parent: &Work,
    children: impl Iterator<Item = &'a Work>,
) -> Vec<MergeWarning> {
    let parent_words = title_words(parent);
    let mut warnings = Vec::new();
    for child in children {
        if !share_a_creator(&child.core.creators, &parent.core.creators) {
            warnings.push(MergeWarning {
                iswc: child.iswc,
                reason: Mismatch::NoSharedCreator,
            });
        }
        if title_words(child).is_disjoint(&parent_words) {
            warnings.push(MergeWarning {
                iswc: child.iswc,
                reason: Mismatch::UnrelatedTitles,
            });
        }
    }
    warnings
}
