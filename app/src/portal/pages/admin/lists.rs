//! Agencies, hub pairs, publishers and plans.

use registry::accounts::keys::Plan;
use registry::reference::code_lists::Agency;

use super::super::prelude::*;

pub fn routes() -> Router {
    Router::new()
        .route("/admin/agencies", get(agencies).post(save_agency))
        .route("/admin/hubs", post(set_pair))
        .route("/admin/publishers", get(publishers).post(add_publisher))
        .route("/admin/plans", get(plans).post(save_plan))
}

async fn agencies(visit: Visit) -> Reply {
    let agencies = visit.registry.agencies(&visit.actor).await?;
    visit.page(t("agencies"), |visit| {
        let mut pairs: Vec<_> = visit.rules.iter().flat_map(|rules| rules.lists.hub_pairs.iter().copied()).collect();
        pairs.sort_unstable();
        let pairs = pairs.into_iter().map(|(agency, hub)| {
            let part = view! { <Post action="/admin/hubs">{hidden("agency", agency)}{hidden("hub", hub)}<button class="quiet small" name="part">{t("remove")}</button></Post> };
            cells![visit.agency_name(agency), visit.agency_name(hub), part]
        });
        let rows = agencies.into_iter().map(|agency| cells![code(agency.code), agency.name, agency.country]).collect();
        let (members, hubs) = (agency_options(visit), agency_options(visit));
        view! {
            <Head title=t("agencies") />
            <div class="stack">
                <div class="grid">
                    <Card title=t("add-or-rename-an-agency")>
                        <Post action="/admin/agencies" class="stack">
                            <div class="fields">
                                <Field name="code" label=t("code") required=true />
                                <Field name="name" label=t("name") required=true />
                                <Field name="country" label=t("country") />
                            </div>
                            <button>{t("save")}</button>
                        </Post>
                    </Card>
                    <Card title=t("let-a-hub-act-for")>
                        <Post action="/admin/hubs" class="stack">
                            <div class="fields"><Field name="agency" label=t("agency") options=members /><Field name="hub" label=t("hub") options=hubs /></div>
                            <button>{t("pair-them")}</button>
                        </Post>
                    </Card>
                </div>
                <Table caption=t("hub-pairs") headings=vec![t("agency"), t("hub"), t("actions")] rows=pairs.collect() empty=t("every-agency-submits-only-for") />
                <Table caption=t("agencies") headings=vec![t("code"), t("name"), t("country")] rows />
            </div>
        }
    })
}

async fn save_agency(visit: Visit) -> Reply {
    let form = &visit.form;
    let saved = async {
        ["name", "country"].iter().try_for_each(|name| domain::limits::check_text(name, form.get(name), 200))?;
        let agency = Agency {
            code: form.required("code")?,
            name: form.required("name")?,
            country: form.get("country").trim().into(),
        };
        visit.registry.save_agencies(&visit.actor, &[agency]).await
    };
    let saved = saved.await;
    visit.conclude(saved, "/admin/agencies", t("saved"), agencies).await
}

async fn set_pair(visit: Visit) -> Reply {
    let form = &visit.form;
    let saved = visit
        .registry
        .set_hub_pair(&visit.actor, form.required("agency")?, form.required("hub")?, !form.has("part"))
        .await;
    visit.conclude(saved, "/admin/agencies", t("saved"), agencies).await
}

async fn publishers(visit: Visit) -> Reply {
    let publishers = visit.registry.publishers(&visit.actor, None).await?;
    visit.page(t("publishers"), |visit| {
        let rows = publishers.into_iter().map(|one| {
            let agencies: Vec<_> = one.agencies.iter().map(|agency| visit.agency_name(*agency)).collect();
            cells![code(one.code), one.name, code(one.name_number), agencies.join(", ")]
        });
        view! {
            <Head title=t("publishers") lede=t("these-publishers-may-allocate-iswcs") />
            <div class="stack">
                <Table caption=t("publishers") headings=vec![t("code"), t("name"), t("ipi-name-number"), t("agency")] rows=rows.collect() />
                <Card title=t("set-a-publisher-up")>
                    <Post action="/admin/publishers" class="filters">
                        <Field name="code" label=t("code") required=true />
                        <Field name="nameNumber" label=t("ipi-name-number") required=true />
                        <button>{t("save")}</button>
                    </Post>
                </Card>
            </div>
        }
    })
}

async fn add_publisher(visit: Visit) -> Reply {
    let added = async {
        visit.registry.add_publisher(&visit.actor, visit.form.get("code"), visit.form.required("nameNumber")?).await
    }
    .await;
    visit.conclude(added, "/admin/publishers", t("saved"), publishers).await
}

async fn plans(visit: Visit) -> Reply {
    let plans = visit.registry.plans().await?;
    visit.page(t("plans"), |_| {
        let rows = plans.into_iter().map(|plan| {
            let quota = plan.per_month.map(|quota| quota.to_string());
            let edit = link("/admin/plans", [("name", plan.name.clone()), ("perMinute", plan.per_minute.to_string()), ("perMonth", quota.unwrap_or_default())]);
            cells![plan.name, grouped(plan.per_minute.into()), plan.per_month.map_or_else(|| t("no-limit"), grouped), anchor(edit, t("edit"))]
        });
        view! {
            <Head title=t("plans") />
            <div class="stack">
                <Table caption=t("plans") headings=vec![t("name"), t("queries-a-minute"), t("queries-a-month"), t("actions")] rows=rows.collect() numbers=vec![1, 2] />
                <Card title=t("add-or-change-a-plan")>
                    <Post action="/admin/plans" class="filters">
                        <Field name="name" label=t("name") required=true />
                        <Field name="perMinute" kind="number" label=t("queries-a-minute") required=true />
                        <Field name="perMonth" kind="number" label=t("queries-a-month") />
                        <button>{t("save")}</button>
                    </Post>
                </Card>
            </div>
        }
    })
}

async fn save_plan(visit: Visit) -> Reply {
    let form = &visit.form;
    let saved = async {
        let plan = Plan {
            name: form.required("name")?,
            per_minute: form.required("perMinute")?,
            per_month: form.optional("perMonth")?,
        };
        visit.registry.save_plan(&visit.actor, &plan).await
    };
    let saved = saved.await;
    visit.conclude(saved, "/admin/plans", t("saved"), plans).await
}
