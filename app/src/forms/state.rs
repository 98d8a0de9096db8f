//! What was sent to this page, and what became of it.

use std::sync::Arc;

use domain::rejection::Rejection;
use leptos::prelude::*;
use leptos::server_fn::ServerFn;
use leptos_axum::ResponseOptions;
use serde::de::DeserializeOwned;

use super::{Fields, Next};
use crate::api::Failure;
use crate::context::language::explain;

#[derive(Clone, Default)]
pub struct FormState {
    /// The address's query, or the form that was just refused.
    pub values: Arc<Fields>,
    pub refusal: Option<Rejection>,
    /// What else is wrong with the form.
    pub further_refusals: Vec<Rejection>,
    /// The values are those of a form whose session had ended.
    pub is_restored: bool,
    pub shown: Option<Arc<Shown>>,
}

/// What a form's server function returned for its page to show.
pub struct Shown {
    pub function_path: String,
    pub value: serde_json::Value,
}

pub fn form_state() -> FormState {
    expect_context()
}

impl FormState {
    /// For a page whose own query broke a rule, and which shows that beside its form. Any other
    /// failure ends the page.
    pub fn refused(self, failure: Failure) -> Result<Self, Failure> {
        expect_context::<ResponseOptions>().set_status(failure.status());
        Ok(Self {
            refusal: Some(failure.into_rejection()?),
            ..self
        })
    }

    pub fn refusals(&self) -> impl Iterator<Item = &Rejection> {
        self.refusal.iter().chain(&self.further_refusals)
    }

    pub fn error_at(&self, field: &str) -> Option<String> {
        self.refusals()
            .find(|refusal| refusal.field.as_deref() == Some(field))
            .map(explain)
    }
}

/// The page's query, typed. The router's `use_query` would decode `%` twice, and not see a refused
/// form's fields.
pub fn query<T: DeserializeOwned>() -> Result<T, Failure> {
    Ok(form_state().values.decode()?)
}

/// What this server function asked to show, if it has just run.
pub fn shown_by<F, T>() -> Option<T>
where
    F: ServerFn<Output = Next<T>>,
    T: DeserializeOwned,
{
    let shown = form_state()
        .shown
        .filter(|shown| shown.function_path == F::PATH)?;
    T::deserialize(&shown.value).ok()
}
