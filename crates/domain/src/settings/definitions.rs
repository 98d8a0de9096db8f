//! Every setting's name, default and meaning.

use crate::titles::{KeptCharacters, Spellings};

crate::code_list! {
    Group {
        Validation = "validation",
        Parties = "parties",
        Titles = "titles",
        Matching = "matching",
        Operation = "operation",
    }
}

#[derive(Debug)]
pub struct Definition {
    pub name: &'static str,
    pub group: Group,
    pub default: &'static str,
    /// The values allowed, or none when the value is free text.
    pub choices: &'static [&'static str],
    pub meaning: &'static str,
}

impl Definition {
    /// Finds a setting by its name in any letter case.
    pub fn named(name: &str) -> Result<&'static Self, String> {
        let found = DEFINITIONS
            .iter()
            .find(|definition| definition.name.eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| format!("there is no setting named {name:?}"))
    }

    /// Whether stored index keys or roles are derived from this setting.
    pub fn shapes_the_index(&self) -> bool {
        self.group == Group::Titles
            || [
                "TitleIgnoreWords",
                "TitleDetailsMustMatch",
                "CalculateRolledUpRole",
            ]
            .contains(&self.name)
    }
}

const SWITCH: &[&str] = &["true", "false"];
const ALWAYS: &[&str] = &["true"];
const TEXT: &[&str] = &[];

const BLOCKED_PARTIES: &str = "I-000056650-5,I-000168343-6,I-000182275-7,I-000225476-2,I-000477057-2,I-000611847-2,\
    I-000666471-5,I-000887841-7,I-001172928-3,I-001317751-8,I-001478936-5,I-001529601-0,I-001563734-8,I-001648303-5,\
    I-001655709-6,I-001656397-4,I-001661395-7,I-001670753-0,I-002570678-7";

macro_rules! definitions {
    ($($group:ident { $($name:ident = $default:expr, $choices:expr, $meaning:literal;)* })*) => {
        pub const DEFINITIONS: &[Definition] = &[$($(Definition {
            name: stringify!($name),
            group: Group::$group,
            default: $default,
            choices: $choices,
            meaning: $meaning,
        },)*)*];
    };
}

definitions! {
    Validation {
        MustHaveOneIP = "true", SWITCH, "A submission needs at least one party (IV/02).";
        OnlyOneOriginalTitle = "true", SWITCH, "No other title may have the type OT (IV/06).";
        MinOfOneCreatorRole = "C, CA, A, AR, AD, TR, SA, SR", TEXT,
            "One party must have one of these roles. Blank switches the rule off (IV/07).";
        ValidateSubmittingAgency = "true", SWITCH,
            "The source database must be the agency's own, or a hub paired with it (IV/08).";
        ValidateAgencyCode = "true", SWITCH, "The agency must be in the list of agencies (IV/10).";
        PreferredISWCRequiredforUpdate = "true", SWITCH, "An update must name its preferred ISWC (IV/13).";
        ValidateISWCFormat = "true", ALWAYS, "An ISWC is T and ten digits. Always on (IV/14).";
        ValidateISWCCheckDigit = "true", SWITCH, "An ISWC's check digit must be right (IV/15).";
        ValidateIPNameNumberExists = "true", ALWAYS, "Every party needs a name number. Always on (IV/19).";
        ValidateModifiedVersions = "basic", &["none", "basic", "full"],
            "For a modified version, basic checks the sources that it names, and full also requires one (IV/34).";
        ValidateComposite = "true", SWITCH, "A composite work must name its sources (IV/36).";
        ValidateExcerpt = "true", SWITCH, "An excerpt must name its source (IV/38).";
        ValidateDisambiguationInfo = "true", SWITCH, "Disambiguation needs a reason and an ISWC (IV/40).";
        ValidateDisambiguationISWCs = "true", SWITCH, "An ISWC to disambiguate from must be a preferred one (PV/30).";
        ExcludeTitleTypes = "PT,CT", TEXT, "Other titles of these types are dropped (MD/03).";
    }
    Parties {
        IgnoreIPsForMatchingAndEligibility = "I-001631070-4", TEXT,
            "Parties with these base numbers are dropped from a submission (IV/25).";
        RejectIPs = BLOCKED_PARTIES, TEXT, "A submission with one of these base numbers is rejected (IV/29).";
        AllowPDWorkSubmissions = "true", SWITCH,
            "Any agency may register a work whose creators are all in the public domain (IV/24).";
        ResolveIPIBaseNumber = "true", SWITCH,
            "A replaced party leads to its replacement. When off, the party's own agency is rejected (MD/16).";
        ResolveIPIGroupPseudonym = "true", SWITCH, "A group pseudonym stands for its members (MD/17).";
        CalculateRolledUpRole = "C(C,CA,A), MA(AR,SR), TA(AD,SA,TR), E(E,AM)", TEXT,
            "The roles that count as C, MA, TA and E. Parties in other roles are dropped (MD/01).";
        ISWCEligibleRoles = "(C,MA,TA),(E)", TEXT,
            "The rolled-up roles through which an agency is eligible: creators, then others (EL/01).";
        AllowNonAffiliatedSubmissions = "true", SWITCH,
            "Any agency may register a work whose creators never belonged to one (EL/02).";
    }
    Titles {
        RemoveTitleCharacters = KeptCharacters::DEFAULT, TEXT,
            "A regular expression for the characters that a standardized title keeps (MD/06).";
        ConvertENTitleNumbersToWords = "true", SWITCH, "Numbers are spelled out in English (MD/08).";
        StandardizeTitleWordSpelling = "true", SWITCH, "Words are respelled by TitleSpellings (MD/09).";
        TitleSpellings = Spellings::DEFAULT, TEXT, "The spelling table: WORD=STANDARD, separated by semicolons or lines.";
        StandardizeTitleWordEnding = "true", SWITCH, "A final ING reads as IN (MD/10).";
        StandardizeTitleENPlurals = "true", SWITCH, "A final S is dropped (MD/11).";
        StandardizeTitleZ = "true", SWITCH, "IZE reads as ISE, YZE as YSE, and PART as PT (MD/13).";
        StandardizeTitleSmallWords = "true", SWITCH,
            "An ampersand reads as AND. No. before a number is dropped, and so is a leading English article before two words or more.";
        IgnoreRecordingNotes = "true", SWITCH,
            "A last part that only describes a recording, such as Remastered or Live, is dropped.";
    }
    Matching {
        WorkMatchingAlgorithm = "All", &["All", "Number", "Title"],
            "Find a work by the ISWC that a submission carries, by its titles and creators, or by either.";
        WorkTitleSimilarity = "90", TEXT, "How alike two standardized titles must be, from 1 to 100 per cent.";
        TitleDetailsMustMatch = "true", SWITCH,
            "Titles that differ in a number, a label, a key or a whole word never match.";
        OtherTitlesMayMatch = "false", SWITCH,
            "Two titles may match although neither is an original title.";
        TitleIgnoreWords = "UNKNOWN;?", TEXT, "Words that are left out of titles, separated by semicolons.";
        TitleFuzzyMatchTypes = "", TEXT, "Only titles of these types may match inexactly. Blank allows every type.";
        WorkSearchDepth = "10000", TEXT, "The most results that a search lists, and the most lists of creators that a submission is compared with. From 1 to 100,000.";
        ComposerMatchWritersOnly = "true", SWITCH, "Publishers play no part in matching.";
        ContributorMatchingAlgorithm = "Number", &["Number", "NumberAndText", "Text"],
            "Parties agree by base number, by base number or last name, or by last name.";
        EnsureAllContributorsMatch = "true", SWITCH,
            "Every submitted party must agree. When off, a work with some of them matches if it is the only one.";
        ContributorsMatchCounts = "true", SWITCH, "Both lists must have the same number of parties.";
        MinMatchingWriters = "1", TEXT, "The fewest creators who must agree, from 1 to 500.";
        MinMatchingWritersByNumberPct = "60", TEXT,
            "With NumberAndText, the share of creators who must agree by number, from 0 to 100 per cent.";
        WorkTypeMustMatch = "false", SWITCH, "Both must be the same kind of derived work, or neither derived.";
        ApplyDisambiguation = "true", SWITCH, "A submission never matches a work from which it is disambiguated.";
    }
    Operation {
        WorkflowAutoApproveDays = "30", TEXT, "Days after which an outstanding task is approved, from 1 to 3,650.";
        AllocationStart = "500000000", TEXT, "The first nine-digit number of the block from which new ISWCs come.";
        AllocationEnd = "599999999", TEXT, "The last number of that block.";
        ShowAffiliationToThirdParties = "false", SWITCH, "Third parties see which agencies represent a creator.";
        TargetResponseMilliseconds = "500", TEXT, "The service level for a REST reply, in milliseconds.";
        TargetFileMinutes = "60", TEXT, "The service level from a file's arrival to its acknowledgement, in minutes.";
        TargetTaskDays = "14", TEXT, "The service level for deciding a task, in days.";
    }
}
