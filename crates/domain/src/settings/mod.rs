//! The rules that admins can change, parsed into the form in which they are applied.

mod definitions;
mod values;

use std::ops::RangeInclusive;
use std::str::FromStr;

pub use definitions::{DEFINITIONS, Definition, Group};
pub use values::Values;
use values::{Reader, parse_list};

use crate::code_list;
use crate::codes::{Role, RolledRole, TitleType};
use crate::ids::{BaseNumber, Iswc};
use crate::titles::{IgnoredWords, TitleRules};

code_list! {
    /// A kind of requester, with matching settings of its own.
    Source { Eligible = "eligible", NonEligible = "non-eligible", Search = "search", Publisher = "publisher" }
}

code_list! {
    /// How far a derived work's sources are checked.
    SourceCheck { None = "none", Basic = "basic", Full = "full" }
}

code_list! {
    WorkAlgorithm { All = "All", Number = "Number", Title = "Title" }
}

code_list! {
    PartyAlgorithm { Number = "Number", NumberAndText = "NumberAndText", Text = "Text" }
}

/// The broad role under which each submitted role is matched (MD/01).
#[derive(Clone, Debug)]
pub struct RoleRollUp(Vec<(Role, RolledRole)>);

impl RoleRollUp {
    /// `None` for a role that is dropped.
    pub fn of(&self, role: Role) -> Option<RolledRole> {
        let listed = self
            .0
            .iter()
            .find(|(listed, _)| *listed == role)
            .map(|(_, rolled)| *rolled);
        listed.or(match role {
            Role::MusicArranger => Some(RolledRole::MusicArranger),
            Role::TextArranger => Some(RolledRole::TextArranger),
            _ => None,
        })
    }
}

impl FromStr for RoleRollUp {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut pairs = Vec::new();
        for group in text
            .split(')')
            .map(|group| group.trim_matches([',', ' ']))
            .filter(|group| !group.is_empty())
        {
            let (rolled, roles) = group
                .split_once('(')
                .ok_or("write each group as C(C,CA,A)")?;
            let rolled = rolled.parse()?;
            pairs.extend(
                parse_list::<Role>(roles)?
                    .into_iter()
                    .map(|role| (role, rolled)),
            );
        }
        if pairs.is_empty() {
            Err("list at least one group, such as C(C,CA,A)".into())
        } else {
            Ok(Self(pairs))
        }
    }
}

#[derive(Clone, Debug)]
pub struct MatchingRules {
    pub work_algorithm: WorkAlgorithm,
    pub similarity: u8,
    pub details_must_match: bool,
    pub other_titles_may_match: bool,
    pub ignored_words: IgnoredWords,
    pub fuzzy_title_types: Vec<TitleType>,
    pub search_depth: i64,
    pub writers_only: bool,
    pub party_algorithm: PartyAlgorithm,
    pub all_parties_must_agree: bool,
    pub counts_must_agree: bool,
    pub min_writers: usize,
    pub min_percent_by_number: usize,
    pub work_type_must_match: bool,
    pub apply_disambiguation: bool,
}

impl MatchingRules {
    /// A hair below the setting, so that rounding cannot hide a title that is exactly on it.
    pub fn least_similarity(&self) -> f64 {
        f64::from(self.similarity) / 100.0 - 1e-9
    }

    fn from_values(values: &Values, source: Option<Source>) -> Result<Self, String> {
        let stored = Reader(values, source);
        Ok(Self {
            work_algorithm: stored.value("WorkMatchingAlgorithm")?,
            similarity: stored.number("WorkTitleSimilarity", 1..=100)?,
            details_must_match: stored.value("TitleDetailsMustMatch")?,
            other_titles_may_match: stored.value("OtherTitlesMayMatch")?,
            ignored_words: stored.value("TitleIgnoreWords")?,
            fuzzy_title_types: stored.list("TitleFuzzyMatchTypes")?,
            search_depth: stored.number("WorkSearchDepth", 1..=100_000)?,
            writers_only: stored.value("ComposerMatchWritersOnly")?,
            party_algorithm: stored.value("ContributorMatchingAlgorithm")?,
            all_parties_must_agree: stored.value("EnsureAllContributorsMatch")?,
            counts_must_agree: stored.value("ContributorsMatchCounts")?,
            min_writers: stored.number("MinMatchingWriters", 1..=500)?,
            min_percent_by_number: stored.number("MinMatchingWritersByNumberPct", 0..=100)?,
            work_type_must_match: stored.value("WorkTypeMustMatch")?,
            apply_disambiguation: stored.value("ApplyDisambiguation")?,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub party_required: bool,
    pub one_original_title: bool,
    pub required_roles: Vec<Role>,
    pub check_source_pair: bool,
    pub check_agency: bool,
    pub update_needs_iswc: bool,
    pub check_digit: bool,
    pub modified_version_check: SourceCheck,
    pub composite_check: SourceCheck,
    pub excerpt_check: SourceCheck,
    pub check_disambiguation: bool,
    pub check_disambiguation_iswcs: bool,
    pub excluded_title_types: Vec<TitleType>,
    pub ignored_parties: Vec<BaseNumber>,
    pub blocked_parties: Vec<BaseNumber>,
    pub allow_public_domain: bool,
    pub always_follow_replacements: bool,
    pub expand_groups: bool,
    pub roll_up: RoleRollUp,
    pub eligible_roles: Vec<RolledRole>,
    pub allow_unaffiliated: bool,
    pub titles: TitleRules,
    pub auto_approve_days: i32,
    pub allocation_block: RangeInclusive<i64>,
    pub show_affiliation_to_third_parties: bool,
    pub target_response_milliseconds: i32,
    pub target_file_minutes: i32,
    pub target_task_days: i32,
    matching: Vec<MatchingRules>,
}

impl Settings {
    pub fn from_values(values: &Values) -> Result<Self, String> {
        let stored = Reader(values, None);
        let full_if = |name| {
            stored.value(name).map(|on| {
                if on {
                    SourceCheck::Full
                } else {
                    SourceCheck::None
                }
            })
        };
        let allocation_start = stored.number("AllocationStart", 0..=Iswc::LAST_NUMBER)?;
        // A global value must be valid even while every source overrides it.
        MatchingRules::from_values(values, None)?;
        Ok(Self {
            party_required: stored.value("MustHaveOneIP")?,
            one_original_title: stored.value("OnlyOneOriginalTitle")?,
            required_roles: stored.list("MinOfOneCreatorRole")?,
            check_source_pair: stored.value("ValidateSubmittingAgency")?,
            check_agency: stored.value("ValidateAgencyCode")?,
            update_needs_iswc: stored.value("PreferredISWCRequiredforUpdate")?,
            check_digit: stored.value("ValidateISWCCheckDigit")?,
            modified_version_check: stored.value("ValidateModifiedVersions")?,
            composite_check: full_if("ValidateComposite")?,
            excerpt_check: full_if("ValidateExcerpt")?,
            check_disambiguation: stored.value("ValidateDisambiguationInfo")?,
            check_disambiguation_iswcs: stored.value("ValidateDisambiguationISWCs")?,
            excluded_title_types: stored.list("ExcludeTitleTypes")?,
            ignored_parties: stored.list("IgnoreIPsForMatchingAndEligibility")?,
            blocked_parties: stored.list("RejectIPs")?,
            allow_public_domain: stored.value("AllowPDWorkSubmissions")?,
            always_follow_replacements: stored.value("ResolveIPIBaseNumber")?,
            expand_groups: stored.value("ResolveIPIGroupPseudonym")?,
            roll_up: stored.value("CalculateRolledUpRole")?,
            eligible_roles: stored.list("ISWCEligibleRoles")?,
            allow_unaffiliated: stored.value("AllowNonAffiliatedSubmissions")?,
            titles: TitleRules {
                keep: stored.value("RemoveTitleCharacters")?,
                numbers_to_words: stored.value("ConvertENTitleNumbersToWords")?,
                respell: stored.value("StandardizeTitleWordSpelling")?,
                spellings: stored.value("TitleSpellings")?,
                drop_ing_g: stored.value("StandardizeTitleWordEnding")?,
                drop_plural_s: stored.value("StandardizeTitleENPlurals")?,
                unify_z_and_part: stored.value("StandardizeTitleZ")?,
                small_words: stored.value("StandardizeTitleSmallWords")?,
                drop_recording_notes: stored.value("IgnoreRecordingNotes")?,
            },
            auto_approve_days: stored.number("WorkflowAutoApproveDays", 1..=3650)?,
            allocation_block: allocation_start
                ..=stored.number("AllocationEnd", allocation_start..=Iswc::LAST_NUMBER)?,
            show_affiliation_to_third_parties: stored.value("ShowAffiliationToThirdParties")?,
            target_response_milliseconds: stored
                .number("TargetResponseMilliseconds", 1..=1_000_000)?,
            target_file_minutes: stored.number("TargetFileMinutes", 1..=1_000_000)?,
            target_task_days: stored.number("TargetTaskDays", 1..=3650)?,
            matching: Source::ALL
                .iter()
                .map(|source| MatchingRules::from_values(values, Some(*source)))
                .collect::<Result<_, _>>()?,
        })
    }

    pub fn matching(&self, source: Source) -> &MatchingRules {
        &self.matching[source as usize]
    }

    /// Whether titles with different numbers never match, so that the index may keep them apart.
    pub fn numbers_separate_titles(&self) -> bool {
        self.matching.iter().all(|rules| rules.details_must_match)
    }
}
