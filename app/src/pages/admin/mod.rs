//! The pages of CISAC's admins.

mod agencies;
mod key_requests;
mod logs;
mod overview;
mod parties;
mod plans;
mod publishers;
mod ranges;
mod settings;
mod titles;

pub use agencies::AgenciesPage;
pub use key_requests::KeyRequestsPage;
pub use logs::{AuditPage, OutboxPage};
pub use overview::OverviewPage;
pub use parties::{PARTIES_MAILBOX, PartiesPage};
pub use plans::PlansPage;
pub use publishers::PublishersPage;
pub use ranges::RangesPage;
pub use settings::SettingsPage;
pub use titles::TitlesPage;
