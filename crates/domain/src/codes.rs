//! The closed code lists.

/// Declares an enum that is read and written under its codes. Reading ignores case and outer
/// spaces.
#[macro_export]
macro_rules! code_list {
    ($(#[$meta:meta])* $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $code:tt),* $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, utoipa::ToSchema)]
        pub enum $name {
            $($(#[$variant_meta])* #[serde(rename = $code)] $variant),*
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn code(self) -> &'static str {
                match self {
                    $(Self::$variant => $code),*
                }
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> std::result::Result<Self, String> {
                let seen = $crate::text::trim(text);
                let found = Self::ALL.iter().find(|value| value.code().eq_ignore_ascii_case(seen));
                found.copied().ok_or_else(|| format!("{text:?} is not one of {}", [$($code),*].join(", ")))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.code())
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                $crate::text::parse(deserializer)
            }
        }
    };
}

code_list! {
    /// The kinds of title. Every title must have one of these codes (IV/31).
    TitleType {
        Original = "OT",
        Alternative = "AT",
        Component = "CT",
        Restricted = "RT",
        ExtraSearch = "ET",
        Subtitle = "ST",
        OriginalTranslated = "TO",
        OriginalWithoutArticle = "OA",
        FirstLine = "TE",
        Formal = "FT",
        Incorrect = "IT",
        Translated = "TT",
        Part = "PT",
        OriginalNational = "OL",
        AlternativeNational = "AL",
    }
}

code_list! {
    /// A party's role as submitted (IV/22). MA and TA are accepted because replies show them.
    Role {
        Composer = "C",
        ComposerAuthor = "CA",
        Author = "A",
        Arranger = "AR",
        SubArranger = "SR",
        Adapter = "AD",
        SubAuthor = "SA",
        Translator = "TR",
        Publisher = "E",
        Administrator = "AM",
        SubPublisher = "SE",
        IncomeParticipant = "PA",
        SubstitutedPublisher = "ES",
        Acquirer = "AQ",
        MusicArranger = "MA",
        TextArranger = "TA",
    }
}

impl Role {
    /// The role that stands for it in CWR, which has no MA or TA.
    pub fn in_cwr(self) -> Self {
        match self {
            Self::MusicArranger => Self::Arranger,
            Self::TextArranger => Self::Translator,
            role => role,
        }
    }

    /// The role of a party that is listed in both, if there is one for that.
    pub fn combined_with(self, other: Self) -> Option<Self> {
        let writes = |role| matches!(role, Self::Composer | Self::Author | Self::ComposerAuthor);
        (self != other && writes(self) && writes(other)).then_some(Self::ComposerAuthor)
    }
}

code_list! {
    /// A role as matched and shown (MD/01).
    RolledRole { Creator = "C", MusicArranger = "MA", TextArranger = "TA", Publisher = "E" }
}

impl RolledRole {
    pub fn is_creator(self) -> bool {
        self != Self::Publisher
    }
}

impl From<RolledRole> for Role {
    fn from(role: RolledRole) -> Self {
        match role {
            RolledRole::Creator => Self::Composer,
            RolledRole::MusicArranger => Self::MusicArranger,
            RolledRole::TextArranger => Self::TextArranger,
            RolledRole::Publisher => Self::Publisher,
        }
    }
}

code_list! {
    #[derive(Default)]
    Category { #[default] Domestic = "DOM", International = "INT" }
}

code_list! {
    DisambiguationReason {
        SameTitle = "DIT",
        Arrangement = "DIA",
        Excerpt = "DIE",
        Cue = "DIC",
        Performer = "DIP",
        Version = "DIV",
    }
}

code_list! {
    /// How a cue is used.
    Bvltr { Background = "Background", Logo = "Logo", Theme = "Theme", Visual = "Visual", RolledUpCue = "RolledUpCue" }
}

code_list! {
    DerivedWorkType { ModifiedVersion = "ModifiedVersion", Excerpt = "Excerpt", Composite = "Composite" }
}

code_list! {
    #[derive(Default)]
    EntityType { #[default] Person = "N", Company = "L" }
}

code_list! {
    WorkflowType { Update = "UpdateApproval", Merge = "MergeApproval", Demerge = "DemergeApproval" }
}

code_list! {
    /// The state of a workflow, or of one of its tasks.
    TaskStatus { Outstanding = "Outstanding", Approved = "Approved", Rejected = "Rejected", Cancelled = "Cancelled" }
}

code_list! {
    ChangeKind {
        Added = "Added",
        Imported = "Imported",
        Updated = "Updated",
        Moved = "Moved",
        Deleted = "Deleted",
        Merged = "Merged",
        Demerged = "Demerged",
        Split = "Split",
        Decided = "Decided",
        Undone = "Undone",
    }
}

code_list! {
    /// The way by which a request came in.
    Channel { Rest = "REST", Portal = "Portal", File = "File", CommandLine = "CLI", Job = "Job" }
}

code_list! {
    /// The layout of an agency's notification files.
    NotificationFormat { Edi = "edi", Json = "json" }
}
