//! The works that an editor has collected in order to merge them. The list lives in their session.

use domain::ids::Iswc;
use leptos::prelude::*;
use leptos::server_fn::ServerFn;
use registry::UserRole;

use super::forms::{Hidden, PostForm};
use crate::api::Failure;
use crate::context::language::t;
use crate::context::session::session;
use crate::context::{address, local_path, visitor};
use crate::forms::{HtmlForm, Next};

const SESSION_KEY: &str = "merge";
const MOST_LISTED: usize = 20;

pub async fn merge_list() -> Result<Vec<Iswc>, Failure> {
    Ok(session().get(SESSION_KEY).await?.unwrap_or_default())
}

pub async fn set_merge_list(list: &[Iswc]) -> Result<(), Failure> {
    Ok(session().insert(SESSION_KEY, list).await?)
}

#[server(protocol = HtmlForm, prefix = "", endpoint = "merge/list")]
async fn change_merge_list(
    add: Option<Iswc>,
    remove: Option<Iswc>,
    back: String,
) -> Result<Next, Failure> {
    visitor().agency_as(UserRole::Editor)?;
    let mut list = merge_list().await?;
    list.retain(|iswc| Some(*iswc) != add && Some(*iswc) != remove);
    list.extend(add);
    domain::limits::check_count("The merge list", list.len(), MOST_LISTED)?;
    set_merge_list(&list).await?;
    Ok(Next::go_to(local_path(&back)))
}

/// Only editors see it. `back` is where it returns to, if not this page.
#[component]
pub fn MergeListButton(
    iswc: Iswc,
    is_listed: bool,
    #[prop(optional)] back: Option<&'static str>,
) -> impl IntoView {
    visitor().has_role(UserRole::Editor).then(|| {
        let (name, text) = match is_listed {
            true => ("remove", t("merge-list-remove")),
            false => ("add", t("merge-list-add")),
        };
        let back = back.map_or_else(|| address().with_query, str::to_owned);
        view! {
            <PostForm action=ChangeMergeList::url()>
                <Hidden name="back" value=back />
                <button class="secondary small" name=name value=iswc.to_string()>
                    {text}
                </button>
            </PostForm>
        }
    })
}
