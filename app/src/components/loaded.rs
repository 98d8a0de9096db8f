//! Reading a page's data.

use std::convert::Infallible;

use leptos::prelude::*;
use leptos::server::codee::{Decoder, Encoder};
use tracing::Instrument;

use super::failure::FailurePage;
use crate::api::Failure;

/// The codec of a resource that stays on the server. Its value cannot reach the browser, and need
/// not be serializable.
pub struct NeverSent;

impl<T> Encoder<T> for NeverSent {
    type Error = Infallible;
    type Encoded = String;

    fn encode(_: &T) -> Result<String, Infallible> {
        Ok(String::new())
    }
}

impl<T> Decoder<T> for NeverSent {
    type Error = ();
    type Encoded = str;

    fn decode(_: &str) -> Result<T, ()> {
        Err(())
    }
}

pub type PageResource<T> = Resource<Result<T, Failure>, NeverSent>;

/// A blocking resource. A page is rendered once, so it has no source that could change.
pub fn page_resource<T, F>(load: impl Fn() -> F + Send + Sync + 'static) -> PageResource<T>
where
    T: Send + Sync + 'static,
    F: Future<Output = Result<T, Failure>> + Send + 'static,
{
    Resource::new_with_options(|| (), move |()| load().in_current_span(), true)
}

/// Shows its children with the resource's value, or else the page for its failure, under the right
/// status.
#[component]
pub fn Loaded<T, F, V>(resource: PageResource<T>, children: F) -> impl IntoView
where
    T: Clone + Send + Sync + 'static,
    F: FnOnce(T) -> V + Send + 'static,
    V: IntoView + 'static,
{
    let content = async move {
        match resource.await {
            Ok(value) => children(value).into_any(),
            Err(failure) => view! { <FailurePage failure /> }.into_any(),
        }
    };
    view! { <Suspense>{Suspend::new(content)}</Suspense> }
}
