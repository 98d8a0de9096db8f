//! The pages that anyone may open.

mod developers;
mod formats;
mod home;
mod language;
mod search;
mod work;

pub use developers::{DevelopersPage, PublishersGuide, SocietiesGuide, ThirdPartiesGuide};
pub use formats::{FormatGuidePage, FormatTable};
pub use home::HomePage;
pub use language::SwitchLanguage;
pub use search::SearchPage;
pub use work::WorkPage;
