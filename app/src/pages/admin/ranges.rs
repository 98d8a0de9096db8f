//! The ranges from which agencies give out ISWCs themselves.

use domain::ids::{AgencyCode, Iswc};
use domain::rejection::Rejection;
use registry::reference::ranges::IswcRange;

use crate::pages::prelude::*;

/// Nine digits, as they stand in a printed ISWC or by themselves.
fn work_number(field: &str, text: &str) -> Result<i64, Rejection> {
    let digits = text.replace([' ', '.'], "");
    let number = digits.parse().or_else(|_| text.parse().map(Iswc::number));
    number.map_err(|_| Rejection::generic(t("range-number-hint")).at(field))
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "admin/ranges")]
async fn add_range(agency: AgencyCode, first: String, last: String) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    actor.administer()?;
    let range = IswcRange {
        agency,
        first: work_number("first", &first)?,
        last: work_number("last", &last)?,
    };
    registry.add_range(&actor, range).await?;
    Ok(Next::done("/admin/ranges", t("saved")))
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "admin/ranges/remove")]
async fn remove_range(start: i64, confirmed: bool) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    actor.administer()?;
    if !confirmed {
        return Ok(Next::Ask(Question {
            heading: t_with(
                "range-remove-question",
                &[("first", &format!("{start:09}"))],
            ),
            consequence: t("range-remove-consequence"),
            yes: t("remove"),
        }));
    }
    registry.remove_range(&actor, start).await?;
    Ok(Next::done("/admin/ranges", t("range-removed")))
}

async fn load_ranges() -> Result<Vec<IswcRange>, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.ranges(&actor, None).await?)
}

fn range_row(
    IswcRange {
        agency,
        first,
        last,
    }: IswcRange,
) -> Row {
    let value = first.to_string();
    cells![
        agency_name(agency),
        code(format!("{first:09}")),
        code(format!("{last:09}")),
        view! { <PostButton action=RemoveRange::url() name="start" value class="quiet small" text=t("remove") /> },
    ]
}

#[component]
pub fn RangesPage() -> impl IntoView {
    let ranges = page_resource(load_ranges);
    let headings = vec![t("agency"), t("range-first"), t("range-last"), t("actions")];
    let (first, last) = rules().settings.allocation_block.clone().into_inner();
    let lede = t_with(
        "ranges-intro",
        &[
            ("first", &format!("{first:09}")),
            ("last", &format!("{last:09}")),
        ],
    );
    view! {
        <Loaded resource=ranges let:ranges>
            <PageHead title=t("ranges") lede />
            <div class="stack">
                <Table
                    caption=t("ranges")
                    is_whole=true
                    headings
                    rows=ranges.into_iter().map(range_row).collect()
                />
                <Card title=t("range-form-heading")>
                    <p class="hint">{t("range-number-hint")}</p>
                    <PostForm action=AddRange::url() class="filters">
                        <Field name="agency" label=t("agency") options=agency_options() />
                        <Field name="first" label=t("range-first") required=true />
                        <Field name="last" label=t("range-last") required=true />
                        <button>{t("save")}</button>
                    </PostForm>
                </Card>
            </div>
        </Loaded>
    }
}
