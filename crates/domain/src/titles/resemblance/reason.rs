//! Why two works are thought to be one.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Something that a person can check on the two works.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", content = "value", rename_all = "camelCase")]
pub enum Reason {
    /// The submission matches this work too.
    Matches,
    /// One is probably a version of the other rather than a duplicate, going by these words.
    Version(Vec<String>),
    SameTitle,
    /// The same title, which for one work or both is not the original.
    SameOtherTitle,
    /// The titles differ by an article.
    Article,
    /// The same title in another script.
    OtherScript,
    /// The same title once brackets and suffixes are set aside.
    SameMainTitle,
    /// One title begins the other.
    SameBeginning,
    /// One title ends the other.
    SameEnding,
    SimilarSpelling,
    /// The works share some creators, but not all, or not in the same roles.
    CreatorsOverlap,
    CatalogueNumber(String),
    /// Words other than forms and instruments.
    RareWords(Vec<String>),
    /// Forms and instruments.
    CommonWords(Vec<String>),
    /// A place in a series.
    Number(String),
    /// In English, whatever the titles' languages.
    Key(String),
}
