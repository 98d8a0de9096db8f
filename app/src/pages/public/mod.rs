//! The pages that anyone may open.

mod developers;
mod home;
mod language;
mod search;
mod work;

pub use developers::{DevelopersPage, PublishersGuide, SocietiesGuide, ThirdPartiesGuide};
pub use home::HomePage;
pub use language::SwitchLanguage;
pub use search::SearchPage;
pub use work::WorkPage;
