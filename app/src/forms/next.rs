//! What a form's server function wants to happen when it has run.

use domain::rejection::Rejection;
use serde::{Deserialize, Serialize};

use crate::context::session::Notice;

/// A function that refuses simply fails, and its page is shown again as it was filled in.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Next<T = ()> {
    Redirect {
        to: String,
        notice: Option<Notice>,
    },
    /// Shows the form's page with this, which no address could bring back: a preview, or a secret
    /// that is shown once.
    Show(T),
    /// The same, as a refusal.
    Refuse(T, Rejection),
    /// Asks first. A yes sends the same form again, with `confirmed`.
    Ask(Question),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Question {
    pub heading: String,
    pub consequence: String,
    pub yes: String,
}

impl<T> Next<T> {
    pub fn go_to(address: impl Into<String>) -> Self {
        Self::Redirect {
            to: address.into(),
            notice: None,
        }
    }

    /// Goes to a page, which says what was done.
    pub fn done(address: impl Into<String>, what: String) -> Self {
        Self::done_but(address, what, Vec::new())
    }

    /// The same, when some of what was asked for could not be done.
    pub fn done_but(address: impl Into<String>, what: String, warnings: Vec<String>) -> Self {
        let is_warning = !warnings.is_empty();
        let text = [vec![what], warnings].concat().join(" ");
        Self::Redirect {
            to: address.into(),
            notice: Some(Notice {
                text,
                is_warning,
                link: None,
            }),
        }
    }
}
