//! The page that asks before something is done that cannot be undone.

use leptos::prelude::*;

use super::forms::{Hidden, PostForm, keep_for_back_button};
use super::page::SoloCard;
use crate::context::language::t;
use crate::forms::{Question, form_state};

#[component]
pub fn ConfirmationPage(question: Question, action: String, back: String) -> impl IntoView {
    keep_for_back_button();
    let sent = form_state().values.without(|name| name == "csrf");
    let field = |(name, value): (&str, &str)| view! { <input type="hidden" name=name.to_owned() value=value.to_owned() /> };
    let fields = sent.pairs().map(field).collect_view();
    view! {
        <SoloCard title=question.heading>
            <p>{question.consequence}</p>
            <PostForm action class="actions">
                {fields}
                <Hidden name="confirmed" value="yes" />
                <button class="danger">{question.yes}</button>
                <a class="button quiet" href=back>
                    {t("cancel")}
                </a>
            </PostForm>
        </SoloCard>
    }
}
