//! The rates and quotas that keys can have.

use registry::accounts::keys::Plan;

use crate::pages::prelude::*;

#[server(protocol = HtmlForm, prefix = "", endpoint = "admin/plans")]
async fn save_plan(name: String, per_minute: i32, per_month: Option<i64>) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    registry
        .save_plan(
            &actor,
            &Plan {
                name: name.trim().into(),
                per_minute,
                per_month,
            },
        )
        .await?;
    Ok(Next::done("/admin/plans", t("saved")))
}

fn plan_row(plan: Plan) -> Row {
    let quota = plan
        .per_month
        .map(|quota| quota.to_string())
        .unwrap_or_default();
    let filled_in = [
        ("name", plan.name.clone()),
        ("perMinute", plan.per_minute.to_string()),
        ("perMonth", quota),
    ];
    cells![
        plan.name,
        grouped(plan.per_minute.into()),
        plan.per_month.map_or_else(|| t("no-limit"), grouped),
        anchor(link("/admin/plans", filled_in), t("edit")),
    ]
}

#[component]
pub fn PlansPage() -> impl IntoView {
    let plans = page_resource(async || Ok(caller().registry.plans().await?));
    let headings = vec![
        t("name"),
        t("queries-a-minute"),
        t("queries-a-month"),
        t("actions"),
    ];
    view! {
        <Loaded resource=plans let:plans>
            <PageHead title=t("plans") />
            <div class="stack">
                <Table
                    caption=t("plans")
                    is_whole=true
                    headings
                    rows=plans.into_iter().map(plan_row).collect()
                    numbers=vec![1, 2]
                />
                <Card title=t("plan-form-heading")>
                    <PostForm action=SavePlan::url() class="filters">
                        <Field name="name" label=t("name") required=true />
                        <Field
                            name="perMinute"
                            kind="number"
                            label=t("queries-a-minute")
                            required=true
                        />
                        <Field name="perMonth" kind="number" label=t("queries-a-month") />
                        <button>{t("save")}</button>
                    </PostForm>
                </Card>
            </div>
        </Loaded>
    }
}
