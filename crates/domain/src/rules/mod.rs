//! Judging a request: whether it is valid, whether its agency may allocate, and what speaks against
//! a merge.

pub mod eligibility;
pub mod faults;
pub mod merge_warnings;
pub mod validation;
