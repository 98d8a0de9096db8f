//! A bar chart. Its figures always stand in a table beside it.

use leptos::prelude::*;

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 170.0;
const TOP: f64 = 22.0;
const MOST_LABELS: usize = 6;
/// A narrower bar has no room for its figure.
const WIDTH_OF_A_FIGURE: f64 = 30.0;

pub struct Series {
    pub name: String,
    /// One for each label.
    pub values: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Scale {
    highest: f64,
    step: f64,
}

impl Scale {
    fn middle(self, position: usize) -> f64 {
        (position as f64 + 0.5) * self.step
    }

    fn top(self, value: f64) -> f64 {
        TOP + HEIGHT - HEIGHT * value / self.highest
    }

    fn bar(self, position: usize, value: f64) -> impl IntoView {
        let middle = self.middle(position);
        let top = self.top(value);
        let has_figure = value > 0.0 && (self.step > WIDTH_OF_A_FIGURE || value == self.highest);
        let figure = has_figure.then(|| {
            view! {
                <text x=middle y=top - 6.0 text-anchor="middle">
                    {value}
                </text>
            }
        });
        view! {
            <rect
                class="bar-mark"
                x=middle - self.step * 0.35
                y=top
                width=self.step * 0.7
                height=TOP + HEIGHT - top
            />
            {figure}
        }
    }

    /// Level across each bar, so that a single value shows too.
    fn line(self, number: usize, values: &[f64]) -> AnyView {
        let level = |(position, value): (usize, &f64)| {
            let left = position as f64 * self.step;
            format!(
                "{left},{top} {},{top} ",
                left + self.step,
                top = self.top(*value)
            )
        };
        let points: String = values.iter().enumerate().map(level).collect();
        view! { <polyline class=format!("series series-{number}") points=points /> }.into_any()
    }
}

/// The first series makes the bars, and each other a line to compare them with.
#[component]
pub fn BarChart(title: String, labels: Vec<String>, series: Vec<Series>) -> impl IntoView {
    let scale = Scale {
        highest: series
            .iter()
            .flat_map(|one| one.values.iter().copied())
            .fold(1.0, f64::max),
        step: WIDTH / labels.len().max(MOST_LABELS) as f64,
    };
    let label_every = labels.len().div_ceil(MOST_LABELS).max(1);
    let label = |(position, name)| {
        view! {
            <text x=scale.middle(position) y=TOP + HEIGHT + 20.0 text-anchor="middle">
                {name}
            </text>
        }
    };
    let labels = labels
        .into_iter()
        .enumerate()
        .step_by(label_every)
        .map(label)
        .collect_view();
    let bars = series[0]
        .values
        .iter()
        .enumerate()
        .map(|(position, value)| scale.bar(position, *value))
        .collect_view();
    let lines = series
        .iter()
        .enumerate()
        .skip(1)
        .map(|(number, one)| scale.line(number, &one.values))
        .collect_view();
    let key = |(number, one): (usize, Series)| view! { <li class=format!("series-{number}")>{one.name}</li> };
    let legend = (series.len() > 1).then(|| view! { <ul class="legend">{series.into_iter().enumerate().map(key).collect_view()}</ul> });
    view! {
        <svg
            class="chart"
            role="img"
            aria-label=title
            viewBox=format!("-40 0 {} {}", WIDTH + 80.0, TOP + HEIGHT + 30.0)
        >
            {bars}
            {lines}
            {labels}
            <line class="axis" x1=0 x2=WIDTH y1=TOP + HEIGHT y2=TOP + HEIGHT />
        </svg>
        {legend}
    }
}
