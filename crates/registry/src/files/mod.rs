//! Exchanged files: their mailboxes, their bytes, the queue, and running their transactions.

mod accounts;
mod delivery;
mod folders;
mod mailbox;
mod queue;
mod run;
mod storage;

pub use accounts::{Credential, FileAccount, NewFileAccount, SignedIn};
pub use delivery::Delivery;
pub use mailbox::Mailbox;
pub use queue::{Claimed, Ending};
pub use run::{Entry, Refusal};
pub use storage::{FileState, NewFile, Purpose, StoredFile};
