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
        <TabTitle text=t("find-a-musical-work") />
        <section class="hero">
            <h1>{t("find-a-musical-work")}</h1>
            <p class="lede">{t("an-iswc-identifies-one-composition")}</p>
        </section>
        <SearchForms />
    }
    .into_any()
}
