//! Taking back a change that an agency has rejected, and mending what was built on it since.

mod cores;
pub mod reversal;
pub mod strangers;
