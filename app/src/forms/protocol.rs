//! How a form's server function gets its arguments.

use axum::http::Method;
use leptos::server_fn::Protocol;
use leptos::server_fn::client::Client;
use leptos::server_fn::codec::{IntoRes, Json};
use leptos::server_fn::server::Server;
use serde::de::DeserializeOwned;

use super::query;
use crate::api::Failure;

/// Leptos's own form encoding takes an empty field for an error, and its errors name no input. This
/// one reads the fields that the middleware has already parsed, to check their CSRF token.
pub struct HtmlForm;

impl<Input, Output, C, S> Protocol<Input, Output, C, S, Failure> for HtmlForm
where
    Input: DeserializeOwned + Send,
    Output: IntoRes<Json, S::Response, Failure> + Send,
    C: Client<Failure>,
    S: Server<Failure>,
{
    const METHOD: Method = Method::POST;

    async fn run_server<F, Fut>(_: S::Request, function: F) -> Result<S::Response, Failure>
    where
        F: Fn(Input) -> Fut + Send,
        Fut: Future<Output = Result<Output, Failure>> + Send,
    {
        let arguments = query()?;
        function(arguments).await?.into_res().await
    }

    /// Pages do not hydrate, so only a browser's own form calls these functions.
    async fn run_client(_: &str, _: Input) -> Result<Output, Failure> {
        Err(Failure::Internal)
    }
}
