//! The registry's operations against real PostgreSQL, each test in a database of its own.

mod accounts;
mod allocation;
mod answers;
mod builders;
mod changes;
mod check;
mod duplicates;
mod files;
mod hosted;
mod index;
mod labels;
mod lookups;
mod matching;
mod model;
mod publishers;
mod reports;
mod search;
mod settings;
mod typed_search;
mod validation;
mod workflows;
mod world;
