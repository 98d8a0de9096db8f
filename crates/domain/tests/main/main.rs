//! Properties of the pure rules.

mod identifiers;
