//! Exchanged files: their mailboxes, their bytes, the queue, and running their transactions.

mod accounts;
mod changes;
mod delivery;
mod drafts;
mod entry;
mod folders;
mod follow_ups;
mod listing;
mod mailbox;
mod outcomes;
mod queue;
mod repeats;
mod rows;
mod run;
mod searches;
mod storage;
mod worker;

pub use accounts::{Credential, FileAccount, NewFileAccount, SignedIn};
pub use delivery::Delivery;
pub use entry::Entry;
pub use listing::{ListedTransaction, Selection};
pub use mailbox::Mailbox;
pub use outcomes::Refusal;
pub use queue::{Claimed, Ending};
pub use storage::{FileState, NewFile, Purpose, StoredFile};
pub use worker::FileWorker;
