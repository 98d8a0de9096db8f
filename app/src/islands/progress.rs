//! A file's progress bar, which follows the file and reloads the page when it is done.

use std::time::Duration;

use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::api::file_progress;

fn follow(id: i64, counts: RwSignal<(i64, i64)>) {
    let ask = async move {
        match file_progress(id).await {
            Ok(None) => return drop(window().location().reload()),
            Ok(Some(latest)) => counts.set(latest),
            Err(_) => {}
        }
        follow(id, counts);
    };
    set_timeout(|| spawn_local(ask), Duration::from_millis(700));
}

#[island]
pub fn Progress(id: i64, processed: i64, total: i64, label: String) -> impl IntoView {
    let counts = RwSignal::new((processed, total));
    Effect::new(move || follow(id, counts));
    view! {
        <progress
            aria-label=label
            value=move || counts.get().0.to_string()
            max=move || counts.get().1.max(1).to_string()
        ></progress>
        <p class="muted">{move || format!("{} / {}", counts.get().0, counts.get().1)}</p>
    }
}
