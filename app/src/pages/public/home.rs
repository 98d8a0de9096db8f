//! The start page: a search for the public, and the day's work for an agency's staff.

use super::search::SearchForms;
use crate::pages::agency::Dashboard;
use crate::pages::prelude::*;

#[component]
pub fn HomePage() -> impl IntoView {
    if let Some(agency) = visitor().own_agency() {
        return view! { <Dashboard agency /> }.into_any();
    }
    view! {
        <TabTitle text=t("home-heading") />
        <section class="hero">
            <h1>{t("home-heading")}</h1>
            <p class="lede">{t("home-intro")}</p>
        </section>
        <SearchForms />
    }
    .into_any()
}
