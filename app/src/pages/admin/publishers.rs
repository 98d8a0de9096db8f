//! The publishers that are set up to allocate and resolve.

use domain::rejection::Rejection;
use itertools::Itertools;
use registry::reference::code_lists::Publisher;

use crate::pages::prelude::*;

#[server(protocol = HtmlForm, prefix = "", endpoint = "admin/publishers")]
async fn add_publisher(code: String, name_number: String) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    let name_number = name_number
        .parse()
        .map_err(|rejection: Rejection| rejection.at("nameNumber"))?;
    registry.add_publisher(&actor, &code, name_number).await?;
    Ok(Next::done("/admin/publishers", t("saved")))
}

async fn load_publishers() -> Result<Vec<Publisher>, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.publishers(&actor, None).await?)
}

fn publisher_row(publisher: Publisher) -> Row {
    let agencies = publisher.agencies.into_iter().map(agency_name).join(", ");
    cells![
        code(publisher.code),
        publisher.name,
        code(publisher.name_number),
        agencies
    ]
}

#[component]
pub fn PublishersPage() -> impl IntoView {
    let publishers = page_resource(load_publishers);
    let headings = vec![t("code"), t("name"), t("ipi-name-number"), t("agency")];
    view! {
        <Loaded resource=publishers let:publishers>
            <PageHead title=t("publishers") lede=t("publishers-intro") />
            <div class="stack">
                <Table
                    caption=t("publishers")
                    is_whole=true
                    headings
                    rows=publishers.into_iter().map(publisher_row).collect()
                />
                <Card title=t("publisher-form-heading")>
                    <PostForm action=AddPublisher::url() class="filters">
                        <Field name="code" label=t("code") required=true />
                        <Field name="nameNumber" label=t("ipi-name-number") required=true />
                        <button>{t("save")}</button>
                    </PostForm>
                </Card>
            </div>
        </Loaded>
    }
}
