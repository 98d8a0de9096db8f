//! Why two works are thought to be one.

use domain::titles::resemblance::Reason;
use itertools::Itertools;

use crate::context::language::{t, t_with};

pub fn reasons_text(reasons: &[Reason]) -> String {
    reasons.iter().map(reason_text).join(" · ")
}

fn reason_text(reason: &Reason) -> String {
    let with = |key, value: &str| t_with(key, &[("value", &value)]);
    match reason {
        Reason::Matches => t("resembles-match"),
        Reason::Version(words) => with("resembles-version", &words.join(", ")),
        Reason::SameTitle => t("resembles-title"),
        Reason::SameOtherTitle => t("resembles-other-title"),
        Reason::Article => t("resembles-article"),
        Reason::OtherScript => t("resembles-script"),
        Reason::SameMainTitle => t("resembles-main-title"),
        Reason::SameBeginning => t("resembles-beginning"),
        Reason::SameEnding => t("resembles-ending"),
        Reason::SimilarSpelling => t("resembles-spelling"),
        Reason::CreatorsOverlap => t("resembles-creators"),
        Reason::RareWords(words) => with("shares-rare-words", &words.join(", ")),
        Reason::CommonWords(words) => with("shares-words", &words.join(", ")),
        Reason::CatalogueNumber(number) => with("shares-catalogue", number),
        Reason::Number(number) => with("shares-number", number),
        Reason::Key(key) => with("shares-key", key),
    }
}
