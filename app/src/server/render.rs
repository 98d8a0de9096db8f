//! Rendering the app for one request.

use std::sync::Arc;

use axum::Extension;
use axum::body::Body;
use axum::extract::Request;
use axum::http::Method;
use axum::response::Response;
use domain::rules::validation::Rules;
use futures::{StreamExt, stream};
use leptos::prelude::*;
use registry::Registry;
use tower_sessions::Session;

use crate::api::{Caller, Failure};
use crate::app::{App, Shell};
use crate::components::confirmation::ConfirmationPage;
use crate::components::failure::FailurePage;
use crate::components::layout::Frame;
use crate::context::language::Language;
use crate::context::session::{CsrfToken, Notice};
use crate::context::{Address, RequestId, Site, Visitor};
use crate::forms::{FormState, Question};

/// The values that go into Leptos's context. Pages and server functions each read only those that
/// they need.
#[derive(Clone)]
pub struct RequestContext {
    pub registry: Registry,
    pub rules: Option<Arc<Rules>>,
    pub session: Session,
    pub visitor: Visitor,
    pub csrf: CsrfToken,
    pub address: Address,
    pub form: FormState,
    pub notice: Option<Notice>,
    pub site: Arc<Site>,
    pub language: &'static Language,
    request_id: RequestId,
}

impl RequestContext {
    /// Before the session has been read.
    pub fn new(registry: Registry, site: Arc<Site>, session: Session, request: &Request) -> Self {
        // No link can repeat a post.
        let repeatable = request
            .uri()
            .path_and_query()
            .filter(|_| request.method() != Method::POST);
        Self {
            registry,
            rules: None,
            session,
            visitor: Visitor::default(),
            csrf: CsrfToken::default(),
            address: Address {
                path: request.uri().path().into(),
                with_query: repeatable.map_or("/", |address| address.as_str()).into(),
            },
            form: FormState::default(),
            notice: None,
            site,
            language: Language::asked_for(request.headers()),
            request_id: request.extensions().get().cloned().unwrap_or_default(),
        }
    }

    pub fn provide(&self) {
        provide_context(Caller {
            registry: self.registry.clone(),
            actor: self.visitor.actor(),
        });
        if let Some(rules) = &self.rules {
            provide_context(rules.clone());
        }
        provide_context(self.session.clone());
        provide_context(self.visitor.clone());
        provide_context(self.csrf.clone());
        provide_context(self.address.clone());
        provide_context(self.form.clone());
        provide_context(self.notice.clone());
        provide_context(self.site.clone());
        provide_context(self.language);
        provide_context(self.request_id.clone());
    }
}

/// The page at the context's address.
pub async fn page(Extension(mut context): Extension<RequestContext>) -> Response {
    if let Some(agency) = context.visitor.own_agency() {
        // The page itself will say so if the database is away.
        let counts = context
            .registry
            .task_counts(&context.visitor.actor(), agency)
            .await;
        context.visitor.waiting_tasks = counts.map_or(0, |counts| counts.waiting);
    }
    render(context, || view! { <App /> }.into_any()).await
}

/// For a failure outside any page.
pub async fn failure_page(context: RequestContext, failure: Failure) -> Response {
    render(context, || {
        view! {
            <Frame>
                <FailurePage failure />
            </Frame>
        }
        .into_any()
    })
    .await
}

pub async fn confirmation_page(
    context: RequestContext,
    question: Question,
    back: String,
) -> Response {
    let action = context.address.path.clone();
    render(context, || {
        view! {
            <Frame>
                <ConfirmationPage question action back />
            </Frame>
        }
        .into_any()
    })
    .await
}

async fn render(
    context: RequestContext,
    body: impl FnOnce() -> AnyView + Send + 'static,
) -> Response {
    let mut request = Request::new(Body::empty());
    *request.uri_mut() = context.address.path.parse().unwrap_or_default();
    let document = || view! { <Shell>{body()}</Shell> };
    // This is Leptos's async mode, without the inline scripts in which it would append the
    // resources' data. Islands need none of them, so a page's bytes hold only what it shows.
    leptos_axum::handle_response_inner(
        move || context.provide(),
        document,
        request,
        |document, _scripts, _| {
            Box::pin(async move {
                let html: String = document.to_html_stream_in_order().collect().await;
                stream::iter([html]).boxed()
            })
        },
    )
    .await
}
