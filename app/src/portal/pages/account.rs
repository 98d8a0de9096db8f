//! A user's own password, second factor and digest.

use registry::accounts::totp;

use super::prelude::*;

pub fn routes() -> Router {
    Router::new()
        .route("/account", get(account))
        .route("/account/password", post(change_password))
        .route("/account/digest", post(choose_digest))
        .route("/account/second-factor", get(second_factor).post(switch_second_factor))
}

fn current_password() -> impl IntoView {
    view! { <Field name="current" kind="password" label=t("current-password") autocomplete="current-password" required=true /> }
}

async fn account(mut visit: Visit) -> Reply {
    let user = visit.signed_in()?.clone();
    if user.wants_digest {
        visit.edit_form().set("digest", "on");
    }
    visit.page(t("your-account"), |visit| {
        let standing = [Some(label("user", user.role)), user.agency.map(|agency| visit.agency_name(agency))];
        let digest = visit.has_role(UserRole::Approver).then(|| {
            view! {
                <Card title=t("daily-digest")>
                    <Post action="/account/digest" class="stack">
                        <Check name="digest" label=t("mail-me-the-tasks-that") />
                        <button class="secondary">{t("save")}</button>
                    </Post>
                </Card>
            }
        });
        let (has_totp, lede) = (user.has_totp, standing.into_iter().flatten().collect::<Vec<_>>().join(" · "));
        view! {
            <Head eyebrow=t("your-account") title=user.email lede />
            <div class="grid">
                <Card title=t("password")>
                    <Post action="/account/password" class="stack">
                        {current_password()}
                        <Field name="password" kind="password" label=t("new-password") hint=t("at-least-8-characters") autocomplete="new-password" required=true />
                        <button>{t("change-the-password")}</button>
                    </Post>
                </Card>
                <Card title=t("second-factor")>
                    <p>{if has_totp { t("signing-in-needs-a-code") } else { t("add-a-code-from-an") }}</p>
                    <a class="button secondary" href="/account/second-factor">{if has_totp { t("switch-off") } else { t("set-up") }}</a>
                </Card>
                {digest}
            </div>
        }
    })
}

async fn change_password(mut visit: Visit) -> Reply {
    let changed = visit
        .registry
        .credentials()
        .change_password(visit.signed_in()?, visit.form.get("current"), visit.form.get("password"))
        .await;
    let Some(user) = visit.check(changed)? else { return account(visit).await };
    visit.begin_session(&user).await?;
    visit.redirect("/account", t("your-password-is-changed-and")).await
}

async fn choose_digest(visit: Visit) -> Reply {
    visit.agency(UserRole::Approver)?;
    visit.registry.choose_digest(&visit.actor, visit.signed_in()?, visit.form.has("digest")).await?;
    visit.redirect("/account", t("saved")).await
}

async fn second_factor(visit: Visit) -> Reply {
    let user = visit.signed_in()?.clone();
    // Only a refused form brings its secret back. One in an address could be someone else's.
    let key =
        visit.form.filled("secret").filter(|_| visit.refusal.is_some()).map_or_else(totp::new_secret, str::to_owned);
    visit.page(t("second-factor"), |_| {
        let has_totp = user.has_totp;
        let setup = (!has_totp).then(|| {
            view! {
                <p>{t("enter-this-key-in-your")}</p>
                <p class="secret">{key.clone()}</p>
                <p>{anchor(totp::setup_link(&user, &key), t("open-it-in-an-app"))}</p>
                {hidden("secret", &key)}
                <Field name="code" label=t("code") autocomplete="one-time-code" required=true />
            }
        });
        view! {
            <div class="card solo">
                <h1>{t("second-factor")}</h1>
                <Post action="/account/second-factor" class="stack">
                    {setup} {current_password()} <button>{if has_totp { t("switch-off") } else { t("switch-on") }}</button>
                </Post>
            </div>
        }
    })
}

async fn switch_second_factor(mut visit: Visit) -> Reply {
    let (user, form) = (visit.signed_in()?, &visit.form);
    if !form.has("secret") {
        let switched = visit.registry.credentials().disable_totp(user, form.get("current")).await;
        return visit.conclude(switched, "/account", t("the-second-factor-is-off"), second_factor).await;
    }
    let enabled =
        visit.registry.credentials().enable_totp(user, form.get("current"), form.get("secret"), form.get("code")).await;
    let Some(codes) = visit.check(enabled)? else { return second_factor(visit).await };
    visit.page(t("recovery-codes"), |_| {
        view! {
            <div class="card solo">
                <h1>{t("recovery-codes")}</h1>
                <p>{t("the-second-factor-is-on")}</p>
                <pre>{codes.join("\n")}</pre>
                <a class="button" href="/account">{t("done")}</a>
            </div>
        }
    })
}
