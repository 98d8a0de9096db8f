//! Properties of the pure rules, and their agreement with the manual.

mod identifiers;
mod manual;
