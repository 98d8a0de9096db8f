//! The route table, and the HTML document around it.

use leptos::prelude::*;
use leptos_meta::{MetaTags, provide_meta_context};
use leptos_router::components::{ParentRoute, Route, Router, Routes};
use leptos_router::{SsrMode, path};

use crate::components::layout::{AdminsOnly, Layout, NotFoundPage, SignedInOnly};
use crate::context::{language, site};
use crate::pages::{account, admin, agency, public};

#[component]
pub fn App() -> impl IntoView {
    view! {
        <Router>
            <Routes fallback=NotFoundPage>
                // A page is sent whole, since streaming it would need scripts.
                <ParentRoute path=path!("") view=Layout ssr=SsrMode::Async>
                    <Route path=path!("") view=public::HomePage />
                    <Route path=path!("search") view=public::SearchPage />
                    <Route path=path!("works/:iswc") view=public::WorkPage />
                    <Route path=path!("creators/:number") view=public::CreatorPage />
                    <Route path=path!("developers") view=public::DevelopersPage />
                    <Route path=path!("developers/api") view=public::ApiReferencePage />
                    <Route path=path!("developers/societies") view=public::SocietiesGuide />
                    <Route path=path!("developers/publishers") view=public::PublishersGuide />
                    <Route path=path!("developers/third-parties") view=public::ThirdPartiesGuide />
                    <Route path=path!("developers/labels") view=public::LabelsGuide />
                    <Route path=path!("developers/formats/:name") view=public::FormatGuidePage />
                    <Route path=path!("language/:code") view=public::SwitchLanguage />
                    <Route path=path!("sign-in") view=account::SignInPage />
                    <Route path=path!("sign-in/code") view=account::CodePage />
                    <Route path=path!("sign-up") view=account::SignUpPage />
                    <Route path=path!("password") view=account::ResetPasswordPage />
                    <Route path=path!("password/:token") view=account::ChoosePasswordPage />

                    <ParentRoute path=path!("") view=SignedInOnly>
                        <Route path=path!("tasks") view=agency::TasksPage />
                        <Route path=path!("submit") view=agency::SubmitPage />
                        <Route path=path!("delete") view=agency::DeletePage />
                        <Route path=path!("merge") view=agency::MergePage />
                        <Route path=path!("demerge") view=agency::DemergePage />
                        <Route path=path!("duplicates") view=agency::DuplicatesPage />
                        <Route path=path!("our-works") view=agency::OurWorksPage />
                        <Route path=path!("our-submissions") view=agency::OurSubmissionsPage />
                        <Route path=path!("provisional-works") view=agency::ProvisionalWorksPage />
                        <Route path=path!("files") view=agency::FilesPage />
                        <Route path=path!("files/:id") view=agency::FilePage />
                        <Route path=path!("reports") view=agency::ReportsPage />
                        <Route path=path!("reports/:report") view=agency::ReportPage />

                        <Route path=path!("account") view=account::AccountPage />
                        <Route path=path!("account/second-factor") view=account::SecondFactorPage />
                        <Route path=path!("users") view=account::UsersPage />
                        <Route path=path!("keys") view=account::KeysPage />
                        <Route path=path!("sftp-accounts") view=account::SftpAccountsPage />
                        <Route path=path!("developers/keys") view=account::MyKeysPage />

                        <ParentRoute path=path!("admin") view=AdminsOnly>
                            <Route path=path!("") view=admin::OverviewPage />
                            <Route path=path!("audit") view=admin::AuditPage />
                            <Route path=path!("outbox") view=admin::OutboxPage />
                            <Route path=path!("settings") view=admin::SettingsPage />
                            <Route path=path!("titles") view=admin::TitlesPage />
                            <Route path=path!("agencies") view=admin::AgenciesPage />
                            <Route path=path!("publishers") view=admin::PublishersPage />
                            <Route path=path!("ranges") view=admin::RangesPage />
                            <Route path=path!("parties") view=admin::PartiesPage />
                            <Route path=path!("plans") view=admin::PlansPage />
                            <Route path=path!("subscriptions") view=admin::KeyRequestsPage />
                        </ParentRoute>
                    </ParentRoute>
                </ParentRoute>
            </Routes>
        </Router>
    }
}

#[component]
pub fn Shell(children: Children) -> impl IntoView {
    provide_meta_context();
    view! {
        <!DOCTYPE html>
        <html lang=language::current().code()>
            <head>
                <meta charset="utf-8" />
                <meta name="viewport" content="width=device-width, initial-scale=1" />
                <link rel="stylesheet" href="/assets/iswc.css" />
                <link rel="icon" href="/assets/favicon.svg" />
                <IslandScripts />
                <MetaTags />
            </head>
            <body>{children()}</body>
        </html>
    }
}

/// Stands in for `<HydrationScripts islands=true>`, whose inline script the content security policy
/// forbids.
#[component]
fn IslandScripts() -> impl IntoView {
    // Only what is inside an island hydrates.
    if let Some(shared) = Owner::current_shared_context() {
        shared.set_is_hydrating(false);
    }
    site()
        .has_islands
        .then(|| view! { <script type="module" src="/assets/islands.js"></script> })
}
