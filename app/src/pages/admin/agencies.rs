//! Agencies, and the hubs that act for them.

use domain::ids::AgencyCode;
use domain::limits::check_text;
use domain::rejection::Rejection;
use itertools::Itertools;
use registry::reference::code_lists::Agency;

use crate::pages::prelude::*;

const LONGEST_NAME: usize = 200;

#[server(protocol = HtmlForm, prefix = "", endpoint = "admin/agencies")]
async fn save_agency(
    code: AgencyCode,
    name: Option<String>,
    country: String,
) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    let name = name.ok_or_else(|| Rejection::generic(t("field-required")).at("name"))?;
    check_text("name", &name, LONGEST_NAME)?;
    check_text("country", &country, LONGEST_NAME)?;
    let agency = Agency {
        code,
        name: name.trim().into(),
        country: country.trim().into(),
    };
    registry.save_agencies(&actor, &[agency]).await?;
    Ok(Next::done("/admin/agencies", t("saved")))
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "admin/hubs")]
async fn set_hub_pair(agency: AgencyCode, hub: AgencyCode, part: bool) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    registry.set_hub_pair(&actor, agency, hub, !part).await?;
    Ok(Next::done("/admin/agencies", t("saved")))
}

async fn load_agencies() -> Result<Vec<Agency>, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.agencies(&actor).await?)
}

#[component]
pub fn AgenciesPage() -> impl IntoView {
    let agencies = page_resource(load_agencies);
    let row = |agency: Agency| cells![code(agency.code), agency.name, agency.country];
    view! {
        <Loaded resource=agencies let:agencies>
            <PageHead title=t("agencies") />
            <div class="stack">
                <div class="grid">
                    <AgencyForm />
                    <PairForm />
                </div>
                <HubPairs />
                <Table
                    caption=t("agencies")
                    is_whole=true
                    headings=vec![t("code"), t("name"), t("country")]
                    rows=agencies.into_iter().map(row).collect()
                />
            </div>
        </Loaded>
    }
}

#[component]
fn AgencyForm() -> impl IntoView {
    view! {
        <Card title=t("agency-form-heading")>
            <PostForm action=SaveAgency::url() class="stack">
                <div class="fields">
                    <Field name="code" label=t("code") required=true />
                    <Field name="name" label=t("name") required=true />
                    <Field name="country" label=t("country") />
                </div>
                <button>{t("save")}</button>
            </PostForm>
        </Card>
    }
}

#[component]
fn PairForm() -> impl IntoView {
    view! {
        <Card title=t("hub-form-heading")>
            <PostForm action=SetHubPair::url() class="stack">
                <div class="fields">
                    <Field name="agency" label=t("agency") options=agency_options() />
                    <Field name="hub" label=t("hub") options=agency_options() />
                </div>
                <button>{t("pair-them")}</button>
            </PostForm>
        </Card>
    }
}

#[component]
fn HubPairs() -> impl IntoView {
    let row = |(agency, hub): (AgencyCode, AgencyCode)| {
        let remove = view! {
            <PostForm action=SetHubPair::url()>
                <Hidden name="agency" value=agency />
                <Hidden name="hub" value=hub />
                <button class="quiet small" name="part">
                    {t("remove")}
                </button>
            </PostForm>
        };
        cells![agency_name(agency), agency_name(hub), remove]
    };
    let rows = rules()
        .lists
        .hub_pairs
        .iter()
        .copied()
        .sorted()
        .map(row)
        .collect();
    view! {
        <Table
            caption=t("hub-pairs")
            is_whole=true
            headings=vec![t("agency"), t("hub"), t("actions")]
            rows
            empty=t("hubs-empty")
        />
    }
}
