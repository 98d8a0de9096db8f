//! The pages of an agency's staff.

mod dashboard;
mod duplicates;
mod file;
mod file_choices;
mod file_transactions;
mod files;
mod holdings;
mod leave;
mod merge;
mod reports;
mod submit;
mod task_list;
mod tasks;
mod work;

pub use dashboard::Dashboard;
pub use duplicates::DuplicatesPage;
pub use file::FilePage;
pub use files::{FileTable, FilesPage};
pub use holdings::{OurSubmissionsPage, OurWorksPage};
pub use leave::{DeletePage, DemergePage};
pub use merge::MergePage;
pub use reports::{ReportPage, ReportsPage, report_headings, report_scope};
pub use submit::SubmitPage;
pub use tasks::TasksPage;
pub use work::FullWorkPage;
