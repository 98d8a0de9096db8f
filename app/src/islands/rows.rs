//! A list of like rows in a form. Without scripts, its buttons post the form and the server adds or
//! removes the row.

use leptos::ev::MouseEvent;
use leptos::prelude::*;
use leptos::task::{spawn_local, tick};
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use super::party_picker::PartyPicker;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Control {
    Text,
    Party,
    /// Each option's value and text.
    Choice(Vec<(String, String)>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Column {
    pub name: String,
    pub label: String,
    pub control: Control,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Cell {
    pub value: String,
    /// For a party, its name.
    pub note: String,
    pub error: Option<String>,
}

fn field(id: String, column: Column, cell: Cell) -> impl IntoView {
    let (name, own_id) = (column.name, id.clone());
    let error_id = cell.error.as_ref().map(|_| format!("{id}-error"));
    let (described_by, invalid) = (error_id.clone(), error_id.as_ref().map(|_| "true"));
    let control = match column.control {
        Control::Text => view! {
            <input
                id=own_id
                name=name
                type="text"
                value=cell.value
                aria-describedby=described_by
                aria-invalid=invalid
            />
        }
        .into_any(),
        Control::Party => view! {
            <PartyPicker
                id=own_id
                name
                value=cell.value
                chosen=cell.note
                label=column.label.clone()
                error_id=described_by
            />
        }
        .into_any(),
        Control::Choice(options) => {
            let option = |(value, text): (String, String)| {
                let selected = value == cell.value;
                view! {
                    <option value=value selected=selected>
                        {text}
                    </option>
                }
            };
            let options = options.into_iter().map(option).collect_view();
            view! {
                <select id=own_id name=name aria-describedby=described_by aria-invalid=invalid>
                    {options}
                </select>
            }
            .into_any()
        }
    };
    view! {
        <div class="field" class:invalid=invalid.is_some()>
            <label for=id>{column.label}</label>
            {cell
                .error
                .map(|error| {
                    view! {
                        <p class="field-error" id=error_id>
                            {error}
                        </p>
                    }
                })}
            {control}
        </div>
    }
}

/// Runs once the rows are redrawn, and before the next event: a frame later, the user may be typing
/// elsewhere.
fn focus(id: String) {
    spawn_local(async move {
        tick().await;
        document()
            .get_element_by_id(&id)
            .and_then(|element| element.dyn_into::<HtmlElement>().ok())
            .map(|element| element.focus());
    });
}

/// A control's id is its error path, such as `otherTitles[2].title`.
#[island]
pub fn Rows(
    group: String,
    columns: Vec<Column>,
    rows: Vec<Vec<Cell>>,
    add_label: String,
    remove_label: String,
) -> impl IntoView {
    let next_key = StoredValue::new(rows.len());
    let rows = RwSignal::new(rows.into_iter().enumerate().collect::<Vec<_>>());
    let (add_id, add_value) = (format!("{group}-add"), group.clone());
    let (group, columns) = (StoredValue::new(group), StoredValue::new(columns));
    let cell_id = move |key: usize, column: &Column| column.name.replace("[]", &format!("[{key}]"));
    let add = move |event: MouseEvent| {
        event.prevent_default();
        let key = next_key.get_value();
        next_key.set_value(key + 1);
        rows.write()
            .push((key, vec![Cell::default(); columns.read_value().len()]));
        focus(cell_id(key, &columns.read_value()[0]));
    };
    let row = move |(key, cells): (usize, Vec<Cell>)| {
        let remove = move |event: MouseEvent| {
            event.prevent_default();
            rows.write().retain(|(own, _)| *own != key);
            focus(format!("{}-add", group.get_value()));
        };
        let fields = columns
            .get_value()
            .into_iter()
            .zip(cells)
            .map(|(column, cell)| field(cell_id(key, &column), column, cell));
        let (fields, value, label) = (
            fields.collect_view(),
            format!("{}:{key}", group.get_value()),
            remove_label.clone(),
        );
        view! {
            <div class="row">
                {fields} <button class="quiet" name="remove" value=value on:click=remove>
                    {label}
                </button>
            </div>
        }
    };
    view! {
        <div class="rows">
            <For each=move || rows.get() key=|(key, _)| *key children=row />
        </div>
        <button id=add_id class="secondary small" name="add" value=add_value on:click=add>
            {add_label}
        </button>
    }
}
