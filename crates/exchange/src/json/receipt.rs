//! The fields that every JSON acknowledgement has.

use chrono::{DateTime, SecondsFormat, Utc};
use domain::rejection::{ErrorCode, Rejection};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::transaction::{Outcome, SubmissionId, explanation};

domain::code_list! {
    TransactionStatus { FullyAccepted = "FullyAccepted", Rejected = "Rejected" }
}

impl From<&Outcome> for TransactionStatus {
    fn from(outcome: &Outcome) -> Self {
        outcome
            .rejection()
            .map_or(Self::FullyAccepted, |_| Self::Rejected)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ErrorMessage {
    /// `Transaction Rejected` or `File Rejected`.
    pub error_type: String,
    pub error_number: u16,
    pub error_message: String,
    /// The path of the field at fault, when there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
}

impl From<&Rejection> for ErrorMessage {
    fn from(rejection: &Rejection) -> Self {
        let rejected = if rejection.code == ErrorCode::FileRejected {
            "File"
        } else {
            "Transaction"
        };
        Self {
            error_type: format!("{rejected} Rejected"),
            error_number: rejection.code.number(),
            error_message: explanation(rejection),
            field: rejection.field.clone(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Receipt {
    /// The acknowledgement's position in the reply, from 1.
    pub submission_id: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub original_file_creation_date_time: Option<String>,
    pub original_submission_id: SubmissionId,
    pub original_transaction_type: String,
    /// The same as `processingDateTime`: the specifications use both names.
    pub processing_date: String,
    pub processing_date_time: String,
    pub transaction_status: TransactionStatus,
    pub error_messages: Vec<ErrorMessage>,
}

pub fn timestamp(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Millis, true)
}

impl Receipt {
    /// `kind` is the transaction's type, such as `AddSubmission`.
    pub fn new(
        position: u64,
        original: SubmissionId,
        kind: &str,
        outcome: &Outcome,
        now: DateTime<Utc>,
    ) -> Self {
        Self {
            submission_id: position,
            original_file_creation_date_time: None,
            original_submission_id: original,
            original_transaction_type: kind.to_owned(),
            processing_date: timestamp(now),
            processing_date_time: timestamp(now),
            transaction_status: outcome.into(),
            error_messages: outcome
                .rejection()
                .into_iter()
                .map(ErrorMessage::from)
                .collect(),
        }
    }
}
