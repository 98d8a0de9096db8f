//! Most works have the core of their first submission, so `works.core` is null for them.
//!
//! SQL reads the column through `title_of` and `creators_of`, which follow the same rule.

use domain::work::record::Core;
use domain::work::{Submission, Work};

fn implied_by(submissions: &[Submission]) -> Option<Core> {
    submissions.first().map(|first| first.record.core())
}

/// The value to store: `None` if the submissions imply it.
pub(super) fn to_column(work: &Work) -> Option<&Core> {
    let is_implied = implied_by(&work.submissions).is_some_and(|implied| implied == work.core);
    (!is_implied).then_some(&work.core)
}

/// The core that a stored value stands for. Only a damaged row has none.
pub(super) fn from_column(stored: Option<Core>, submissions: &[Submission]) -> Option<Core> {
    stored.or_else(|| implied_by(submissions))
}
