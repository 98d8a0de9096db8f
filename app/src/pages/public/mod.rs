//! The pages that anyone may open.

mod api_reference;
mod creator;
mod developers;
mod formats;
mod home;
mod language;
mod search;
mod work;

pub use api_reference::ApiReferencePage;
pub use creator::CreatorPage;
pub use developers::{
    DevelopersPage, LabelsGuide, PublishersGuide, SocietiesGuide, ThirdPartiesGuide,
};
pub use formats::{FormatGuidePage, FormatTable};
pub use home::HomePage;
pub use language::SwitchLanguage;
pub use search::{SearchPage, pasted_list_rows};
pub use work::WorkPage;
