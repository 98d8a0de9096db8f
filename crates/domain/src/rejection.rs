//! Why a business rule refused a request.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

macro_rules! error_codes {
    ($($number:literal $name:ident $message:literal,)*) => {
        /// The numbered errors of the ISWC Database, whose messages clients match on.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(into = "String", try_from = "String")]
        pub enum ErrorCode {
            $($name = $number),*
        }

        impl ErrorCode {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn message(self) -> &'static str {
                match self {
                    $(Self::$name => $message),*
                }
            }
        }
    };
}

error_codes! {
    100 Generic "Generic Error",
    102 NameNumberRequired "I.P. Name Number is required",
    103 AgencyInvalid "Source Society Code is invalid",
    104 PartyRequired "At least one I.P. is required on a submission",
    105 Resubmit "ISWC System Unable to process record, please resubmit",
    106 RoleRequired "I.P. Role Code is required",
    107 PreferredIswcRequired "Preferred ISWC is required",
    108 OnlyPublicDomain "The IP on the work submission is not a creator affiliated with the source society",
    109 TitleRequired "Work Titles are required",
    110 SecondOriginalTitle "Only one Original Title allowed",
    111 CreatorRequired "At least one creator I.P. is required",
    112 TitleTypeRequired "Work Title Type is required",
    113 IswcFormat "ISWC format error [T][0-9]{10}",
    114 AlreadySubmitted "An existing ISWC logical work that already contains active (not deleted) submission from the submitting society",
    115 SourceNotAllowed "Specified source db is not allowed to make a submission for the specified society",
    116 ArchivedIswcChanged "Modification of an Archived ISWC is not permitted",
    117 PreferredIswcUnknown "Requested ISWC preferred does not exist on ISWC System",
    118 ModifiedVersionNeedsSource "At least one Derived From DF record is required for a Derived Work of type \"Modified Version\"",
    119 DerivedFromUnknown "The ISWC provided in the Derived From DF record is not a valid Preferred ISWC in the ISWC Database",
    120 DerivedFromEmpty "Each Derived From DF record must contain either an ISWC or a Title",
    121 CompositeNeedsSource "At least one Derived From DF record is required for a Derived Work of type \"Composite\"",
    122 DisambiguationIswcFormat "Invalid Disambiguation ISWC",
    123 DisambiguationReason "Invalid disambiguation reason code",
    124 DisambiguationIswcRequired "One or more Disambiguation ISWCs must be provided",
    125 BvltrInvalid "BLTVR must be blank or be one of the following values: Background, Logo, Theme, Visual, RolledUpCue",
    126 PerformerLastName "Performer information must contain a Second Name or a Second Name and a First Name",
    127 TitlesDiffer "Submitted titles don't match current ISWC Documentation",
    128 DisambiguationIswcUnknown "One or more specified Disambiguation ISWCs are not Preferred ISWCs in the ISWC Database",
    129 DisambiguationIswcInvalid "Invalid Disambiguation ISWC",
    130 WorkCodeUnknown "The Agency Work Number provided does not exist in the ISWC Database",
    131 SubmissionDeleted "Submission is Deleted in the ISWC Database",
    132 MergeIswcUnknown "The Preferred ISWCs specified in the merge do not exist in the ISWC database",
    133 DeletionReasonRequired "Delete reason has not been provided",
    134 NameNumberNotNumeric "I.P. Name Number is invalid, must be numeric",
    135 TitleTypeInvalid "Work Title Type is invalid",
    136 WorkCodeRequired "Society Work Code is required",
    137 PartyUnknown "IP Name Number must be status 1 or 2 and exist in the IPI database",
    138 SourceInvalid "Source Society Database Code is invalid",
    139 RoleInvalid "I.P. Role Code is invalid",
    140 NotEligibleNoMatch "The submitted transaction is not ISWC eligible and no matching Preferred ISWC has been found through the matching rules as per MAT/04",
    141 CheckDigit "ISWC format error – Invalid Check Digit",
    142 FileRejected "No specific error number - the whole file is rejected",
    143 SubmissionNotFromSource "Requested ISWC metadata does not exist for specified Society Work Code, Society Code and Society Database Code",
    144 MayNotChangeWork "The submitting agency may not update Preferred ISWC level metadata",
    145 MayNotRemoveCreator "The submitting agency may only remove IPs that they control",
    146 InstrumentInvalid "Instrumentation Code is invalid",
    147 ExcerptNeedsSource "At least one Derived From DF record is required for a Derived Work of type \"Excerpt\"",
    148 PartyBlocked "I.P. is not accepted",
    149 NotEligibleForSource "Agency is not Eligible for a Source ISWC",
    150 NotEligibleToMerge "Submitter is not ISWC Eligible for all works to be merged",
    151 AgencyUnknown "Agency provided does not exist in the database",
    152 TaskUnknown "Workflow Task with the properties provided does not exist",
    153 DemergeUnknown "The Preferred ISWC specified in the demerge does not exist in the ISWC database",
    154 NoAffiliatedCreator "None of the provided Creators are affiliated with a Society",
    155 ConcurrentChange "Concurrency Error: The Submission being updated has already changed. Please try again.",
    156 MergeCycle "An ISWC can not be merged because it would result in a self-referential link.",
    157 SecondParent "An ISWC can not be merged because it already has a parent ISWC.",
    158 WorkCodeTooLong "Work code must not exceed 20 characters",
    159 WorkCodeNotOnIswc "Work code does not exist for submitted ISWC",
    160 NotEligibleManyMatches "The submitted transaction is not ISWC eligible and multiple matches have been found through the matching rules as per MAT/04",
    161 PublisherNotMember "Publisher is not a member of submitting agency",
    162 PerformerNameTooLong "Performer Firstname and Lastname values must not exceed 50 characters",
    163 NoMatch "No matching Preferred ISWC has been found",
    164 ManyMatches "Multiple matching ISWCs have been found",
    165 PublisherNotSetUp "Submitting publisher is not set up to make Allocation or Resolution requests",
    166 ResolutionOnlyThroughCisac "Resolution transactions (FSQ) are administered via CISAC only",
    201 DerivedFromAmbiguous "DerivedFrom ISWCs do not match exactly one matching preferred ISWC",
    202 MergeIswcAmbiguous "Merge ISWCs do not match exactly one matching preferred ISWC",
    203 MergeWorkCodeUnknown "Merge Agency Work Numbers do not match exactly one matching Agency Work Number",
    247 CreatorsDiffer "Submitted IPs do not match current ISWC Documentation",
}

impl ErrorCode {
    pub fn number(self) -> u16 {
        self as u16
    }

    /// A rejection about one field of the request, named by its JSON path.
    pub fn at(self, field: impl Into<String>) -> Rejection {
        Rejection::from(self).at(field)
    }
}

impl From<ErrorCode> for String {
    fn from(code: ErrorCode) -> Self {
        code.number().to_string()
    }
}

impl TryFrom<String> for ErrorCode {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let found = Self::ALL
            .iter()
            .find(|code| text.parse() == Ok(code.number()));
        found
            .copied()
            .ok_or_else(|| format!("{text:?} is not an error code"))
    }
}

/// A refusal by a business rule. Nothing was changed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Rejection {
    #[schema(value_type = String, example = "137")]
    pub code: ErrorCode,
    pub message: String,
    /// The path of the field at fault, when there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
    /// What the fixed message leaves unsaid, such as which party is meant.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
}

impl Rejection {
    /// A refusal that has no number of its own, such as a limit.
    pub fn generic(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            ..ErrorCode::Generic.into()
        }
    }

    pub fn at(self, field: impl Into<String>) -> Self {
        Self {
            field: Some(field.into()),
            ..self
        }
    }

    pub fn because(self, detail: impl Into<String>) -> Self {
        Self {
            detail: Some(detail.into()),
            ..self
        }
    }
}

impl From<ErrorCode> for Rejection {
    fn from(code: ErrorCode) -> Self {
        Self {
            code,
            message: code.message().to_owned(),
            field: None,
            detail: None,
        }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} [{}]", self.message, self.code.number())?;
        self.detail
            .iter()
            .try_for_each(|detail| write!(formatter, ": {detail}"))
    }
}

impl std::error::Error for Rejection {}
