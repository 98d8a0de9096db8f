//! Managers' own staff, and for admins every user.

use registry::accounts::users::User;

use super::prelude::*;

pub fn routes() -> Router {
    Router::new().route("/users", get(list).post(invite)).route("/users/change", post(change))
}

fn row(visit: &Visit, user: User) -> Vec<AnyView> {
    let state = match (user.disabled, user.has_password) {
        (true, _) => badge("bad", t("disabled")),
        (false, false) => badge("info", t("invited")),
        (false, true) => badge("good", if user.has_totp { t("active-with-second-factor") } else { t("active") }),
    };
    let roles = if user.agency.is_some() { UserRole::STAFF.to_vec() } else { vec![user.role] };
    let (id, disabled, name) = (user.id, user.disabled, t_with("role-of-email", &[("email", &user.email)]));
    let roles = option_list(options("user", roles), user.role.code());
    let controls = match user.email == visit.actor.name {
        true => label("user", user.role).into_any(),
        false => view! {
            <Post action="/users/change" class="actions">
                {hidden("id", id)}
                <select name="role" aria-label=name>{roles}</select>
                <button class="secondary small" name="disabled" value=disabled.to_string()>{t("save")}</button>
                <button class="quiet small" name="disabled" value=(!disabled).to_string()>{if disabled { t("enable") } else { t("disable") }}</button>
            </Post>
        }
        .into_any(),
    };
    cells![user.email, user.agency.map(|agency| visit.agency_name(agency)), state, controls]
}

async fn list(visit: Visit) -> Reply {
    show(visit, None).await
}

async fn show(visit: Visit, invitation: Option<String>) -> Reply {
    let users = visit.registry.users(&visit.actor).await?;
    visit.page(t("users"), |visit| {
        let is_admin = visit.actor.is_admin();
        let agency = is_admin.then(|| view! { <Field name="agency" label=t("agency") options=or_blank(t("none"), agency_options(visit)) /> });
        let roles = options("user", UserRole::STAFF.into_iter().chain(is_admin.then_some(UserRole::Admin)));
        view! {
            <Head title=t("users") lede=t("viewers-read-editors-also-submit") />
            <div class="stack">
                {invitation.map(|link| secret(t("pass-the-invitation-on"), link))}
                <Table caption=t("users") headings=vec![t("e-mail-address"), t("agency"), t("status"), t("role")] rows=users.into_iter().map(|user| row(visit, user)).collect() />
                <Card title=t("invite-someone")>
                    <Post action="/users" class="filters">
                        <Field name="email" kind="email" label=t("e-mail-address") required=true />
                        <Field name="role" label=t("role") options=roles />
                        {agency}
                        <button>{t("invite")}</button>
                    </Post>
                </Card>
            </div>
        }
    })
}

async fn invite(mut visit: Visit) -> Reply {
    let (form, site) = (&visit.form, &visit.portal.public_url);
    let invited = visit
        .registry
        .invite_user(
            &visit.actor,
            form.get("email"),
            form.required("role")?,
            form.optional("agency")?.or(visit.own_agency()),
            site,
        )
        .await;
    let link = visit.check(invited)?;
    if link.is_some() && visit.portal.sends_mail {
        return visit.redirect("/users", t("if-that-address-can-have")).await;
    }
    if link.is_some() {
        *visit.edit_form() = Form::default();
    }
    show(visit, link).await
}

async fn change(visit: Visit) -> Reply {
    let form = &visit.form;
    let changed = visit
        .registry
        .change_user(&visit.actor, form.required("id")?, form.required("role")?, form.required("disabled")?)
        .await;
    visit.conclude(changed, "/users", t("saved"), list).await
}
