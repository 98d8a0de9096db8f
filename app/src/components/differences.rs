//! What differs between two versions, or two works.

use itertools::Itertools;
use leptos::prelude::*;

use crate::context::language::t;

/// The values of one aspect, such as the title, that only one side has.
#[derive(Clone)]
pub struct Difference {
    aspect: String,
    removed: Vec<String>,
    added: Vec<String>,
}

impl Difference {
    pub fn between(aspect: String, before: &[String], after: &[String]) -> Self {
        let only_in = |these: &[String], those: &[String]| {
            these
                .iter()
                .filter(|value| !those.contains(value))
                .cloned()
                .collect()
        };
        Self {
            aspect,
            removed: only_in(before, after),
            added: only_in(after, before),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.added.is_empty()
    }
}

/// A text, with the words that the other lacks marked.
pub fn with_own_words_marked(text: &str, other: &str) -> AnyView {
    let others: Vec<&str> = other.split(|c: char| !c.is_alphanumeric()).collect();
    let runs = text.chars().chunk_by(|c| c.is_alphanumeric());
    let pieces = runs.into_iter().map(|(is_word, characters)| {
        let piece = String::from_iter(characters);
        let is_own = is_word && !others.contains(&piece.as_str());
        (is_own, piece)
    });
    let stretches = pieces.chunk_by(|(is_own, _)| *is_own);
    let shown = stretches.into_iter().map(|(is_own, pieces)| {
        let text: String = pieces.map(|(_, piece)| piece).collect();
        match is_own {
            true => view! { <b class="differs">{text}</b> }.into_any(),
            false => text.into_any(),
        }
    });
    shown.collect_view().into_any()
}

#[component]
pub fn DifferenceRow(difference: Difference) -> impl IntoView {
    let Difference {
        aspect,
        removed,
        added,
    } = difference;
    let is_one_replaced = removed.len() == 1 && added.len() == 1;
    let shown = |spoken: String, value: &String, others: &[String]| {
        let value = match is_one_replaced {
            true => with_own_words_marked(value, &others[0]),
            false => value.clone().into_any(),
        };
        view! {
            <span class="visually-hidden">{spoken} " "</span>
            {value}
        }
    };
    let old = removed
        .iter()
        .map(|value| {
            view! {
                <del>{shown(t("removed"), value, &added)}</del>
                " "
            }
        })
        .collect_view();
    let new = added
        .iter()
        .map(|value| {
            view! {
                <ins>{shown(t("added"), value, &removed)}</ins>
                " "
            }
        })
        .collect_view();
    view! {
        <div>
            <dt>{aspect}</dt>
            <dd>{old}{new}</dd>
        </div>
    }
}
