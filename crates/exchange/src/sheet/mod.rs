//! An agency's works in a spreadsheet: XLSX, ODS, CSV or tab-separated text.
//!
//! A work's rows may stand anywhere, so a sheet cannot be streamed as the other formats are. Its
//! rows are copied to a temporary file, and only their places stay in memory.

mod choices;
mod grid;
mod grouping;
mod headings;
mod ods;
mod reading;
mod reply;
mod roles;
mod text;
mod work;
mod xlsx;

pub use self::grid::FORMULA_STARTS;
pub use choices::{Choices, Outline, OutlinedColumn, PickedColumns};
use domain::ids::AgencyCode;
pub use headings::Meaning;
pub(crate) use reading::{Medium, WorkbookKind};
pub use reply::{Extent, Results, template};
pub(crate) use text::separator_of;

use self::grid::Grid;
use self::grouping::Works;
use self::headings::Columns;

#[derive(Debug)]
pub struct Sheet {
    agency: AgencyCode,
    medium: Medium,
    /// The name on its tab.
    name: String,
    grid: Grid,
    /// The header's position among the rows.
    header: usize,
    columns: Columns,
    choices: Choices,
    works: Works,
    outline: Outline,
}

impl Sheet {
    pub(crate) fn agency(&self) -> AgencyCode {
        self.agency
    }

    pub(crate) fn work_count(&self) -> usize {
        self.works.count()
    }

    pub(crate) fn separator(&self) -> Option<char> {
        match self.medium {
            Medium::Text { separator } => Some(separator),
            Medium::Workbook(_) => None,
        }
    }

    pub fn reply_extension(&self) -> &'static str {
        self.separator().map_or("xlsx", |_| "csv")
    }

    pub fn outline(&self) -> &Outline {
        &self.outline
    }
}
