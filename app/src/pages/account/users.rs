//! A manager's own staff, and for admins every user.

use domain::ids::AgencyCode;
use registry::accounts::users::User;

use crate::pages::prelude::*;

/// Without a mail server, it shows the link for the manager to pass on.
#[server(protocol = HtmlForm, prefix = "", endpoint = "users")]
async fn invite_user(
    email: String,
    role: UserRole,
    agency: Option<AgencyCode>,
) -> Result<Next<String>, Failure> {
    let Caller { registry, actor } = caller();
    let site = site();
    let agency = agency.or(visitor().own_agency());
    let link = registry
        .invite_user(&actor, &email, role, agency, &site.public_url)
        .await?;
    Ok(if site.sends_mail {
        Next::done("/users", t("password-link-sent"))
    } else {
        Next::Show(link)
    })
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "users/change")]
async fn change_user(id: i64, role: UserRole, disabled: bool) -> Result<Next, Failure> {
    let Caller { registry, actor } = caller();
    registry.change_user(&actor, id, role, disabled).await?;
    Ok(Next::done("/users", t("saved")))
}

async fn load_users() -> Result<Vec<User>, Failure> {
    let Caller { registry, actor } = caller();
    Ok(registry.users(&actor).await?)
}

#[component]
pub fn UsersPage() -> impl IntoView {
    let users = page_resource(load_users);
    let headings = vec![t("e-mail-address"), t("agency"), t("status"), t("role")];
    let invitation = shown_by::<InviteUser, _>();
    view! {
        <Loaded resource=users let:users>
            <PageHead title=t("users") lede=t("roles-explained") />
            <div class="stack">
                <Secret what=t("invitation-without-mail") value=invitation />
                <Table
                    caption=t("users")
                    is_whole=true
                    headings
                    rows=users.into_iter().map(user_row).collect()
                />
                <InvitationForm />
            </div>
        </Loaded>
    }
}

fn user_row(user: User) -> Row {
    let state = match &user {
        User { disabled: true, .. } => badge(Tone::Bad, t("disabled")),
        User {
            has_password: false,
            ..
        } => badge(Tone::Info, t("invited")),
        User { has_totp: true, .. } => badge(Tone::Good, t("active-with-second-factor")),
        _ => badge(Tone::Good, t("active")),
    };
    cells![
        user.email.clone(),
        user.agency.map(agency_name),
        state,
        view! { <RoleForm user /> }
    ]
}

#[component]
fn RoleForm(user: User) -> impl IntoView {
    if visitor().user.is_some_and(|own| own.id == user.id) {
        return label("user", user.role).into_any();
    }
    let roles = if user.agency.is_some() {
        UserRole::STAFF.to_vec()
    } else {
        vec![user.role]
    };
    let switch = if user.disabled {
        t("enable")
    } else {
        t("disable")
    };
    view! {
        <PostForm action=ChangeUser::url() class="actions">
            <Hidden name="id" value=user.id />
            <select name="role" aria-label=t_with("role-of-email", &[("email", &user.email)])>
                <OptionList options=options("user", roles) chosen=user.role.code() />
            </select>
            <button class="secondary small" name="disabled" value=user.disabled.to_string()>
                {t("save")}
            </button>
            <button class="quiet small" name="disabled" value=(!user.disabled).to_string()>
                {switch}
            </button>
        </PostForm>
    }
    .into_any()
}

#[component]
fn InvitationForm() -> impl IntoView {
    let is_admin = visitor().is_admin();
    let roles = options(
        "user",
        UserRole::STAFF
            .into_iter()
            .chain(is_admin.then_some(UserRole::Admin)),
    );
    view! {
        <Card title=t("invite-someone")>
            <PostForm action=InviteUser::url() class="filters">
                <Field name="email" kind="email" label=t("e-mail-address") required=true />
                <Field name="role" label=t("role") options=roles />
                {is_admin
                    .then(|| {
                        view! {
                            <Field
                                name="agency"
                                label=t("agency")
                                options=or_blank(t("none"), agency_options())
                            />
                        }
                    })}
                <button>{t("invite")}</button>
            </PostForm>
        </Card>
    }
}
