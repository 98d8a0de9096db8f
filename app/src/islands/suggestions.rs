//! The list under a combobox, and the keys that steer it.

use leptos::ev::{KeyboardEvent, MouseEvent};
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::api::Failure;

pub struct Suggestions<T: 'static> {
    input_id: StoredValue<String>,
    options: RwSignal<Vec<T>>,
    active: RwSignal<Option<usize>>,
    /// What the list is wanted for. A slow reply must not open it after a choice, or over the next
    /// field.
    awaited: StoredValue<Option<String>>,
    /// The option that is active when the list opens.
    first_active: Option<usize>,
}

impl<T> Clone for Suggestions<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Suggestions<T> {}

impl<T: Clone + Send + Sync> Suggestions<T> {
    pub fn new(input_id: &str, first_active: Option<usize>) -> Self {
        Self {
            input_id: StoredValue::new(input_id.to_owned()),
            options: RwSignal::default(),
            active: RwSignal::default(),
            awaited: StoredValue::default(),
            first_active,
        }
    }

    pub fn list_id(self) -> String {
        format!("{}-options", self.input_id.get_value())
    }

    fn option_id(self, index: usize) -> String {
        format!("{}-option-{index}", self.input_id.get_value())
    }

    pub fn is_open(self) -> bool {
        !self.options.read().is_empty()
    }

    pub fn active_id(self) -> Option<String> {
        self.active
            .get()
            .filter(|_| self.is_open())
            .map(|index| self.option_id(index))
    }

    pub fn close(self) {
        self.awaited.set_value(None);
        self.options.set(Vec::new());
    }

    pub fn ask<F>(self, typed: String, suggest: impl FnOnce(String) -> F + 'static)
    where
        F: Future<Output = Result<Vec<T>, Failure>>,
    {
        if typed.trim().len() < 2 {
            return self.close();
        }
        self.awaited.set_value(Some(typed.clone()));
        self.active.set(self.first_active);
        spawn_local(async move {
            let found = suggest(typed.clone()).await.unwrap_or_default();
            if self.awaited.try_get_value().flatten() == Some(typed) {
                self.active.set(self.first_active);
                self.options.set(found);
            }
        });
    }

    /// Returns the option that the key chose, if any.
    pub fn steer(self, event: &KeyboardEvent) -> Option<T> {
        let last = self.options.read_untracked().len().checked_sub(1)?;
        let active = self.active.get_untracked();
        let mut chosen = None;
        match event.key().as_str() {
            // An input method for Chinese or Korean uses these keys itself.
            _ if event.is_composing() => return None,
            "ArrowDown" => self.active.set(Some(
                active
                    .filter(|index| *index < last)
                    .map_or(0, |index| index + 1),
            )),
            "ArrowUp" => self.active.set(Some(
                active
                    .and_then(|index| index.checked_sub(1))
                    .unwrap_or(last),
            )),
            "Enter" => {
                chosen = self.options.read_untracked().get(active?).cloned();
                self.close();
            }
            "Escape" => self.close(),
            _ => return None,
        }
        event.prevent_default();
        chosen
    }

    pub fn list(
        self,
        label: String,
        describe: fn(T) -> AnyView,
        choose: impl Fn(T) + Copy + Send + Sync + 'static,
    ) -> impl IntoView {
        let option = move |(index, option): (usize, T)| {
            let content = describe(option.clone());
            let pick = move |event: MouseEvent| {
                event.prevent_default();
                self.close();
                choose(option.clone());
            };
            let is_active = move || (self.active.get() == Some(index)).to_string();
            view! {
                <li
                    id=self.option_id(index)
                    role="option"
                    aria-selected=is_active
                    on:mousedown=pick
                >
                    {content}
                </li>
            }
        };
        view! {
            <ul id=self.list_id() role="listbox" aria-label=label hidden=move || !self.is_open()>
                {move || self.options.get().into_iter().enumerate().map(option).collect_view()}
            </ul>
        }
    }
}
