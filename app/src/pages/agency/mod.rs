//! The pages of an agency's staff.

mod dashboard;
mod duplicates;
mod file;
mod file_choices;
mod file_transactions;
mod files;
mod leave;
mod merge;
mod our_submissions;
mod our_works;
mod prepared_reports;
mod provisional;
mod reports;
mod submit;
mod task_list;
mod tasks;
mod work;

pub use dashboard::Dashboard;
pub use duplicates::DuplicatesPage;
pub use file::FilePage;
pub use files::{FileTable, FilesPage};
pub use leave::{DeletePage, DemergePage};
pub use merge::MergePage;
pub use our_submissions::OurSubmissionsPage;
pub use our_works::{OurWorksPage, our_works_as_text};
pub use provisional::ProvisionalWorksPage;
pub use reports::{ReportPage, ReportsPage, in_plain_words, report_headings, report_scope};
pub use submit::SubmitPage;
pub use tasks::TasksPage;
pub use work::FullWorkPage;
