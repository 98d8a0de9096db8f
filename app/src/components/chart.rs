//! A bar chart. Its figures always stand in a table beside it.

use leptos::prelude::*;

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 170.0;
const TOP: f64 = 22.0;
const MOST_LABELS: usize = 6;
/// A narrower bar has no room for its figure.
const WIDTH_OF_A_FIGURE: f64 = 30.0;

#[component]
pub fn BarChart(title: String, bars: Vec<(String, f64)>) -> impl IntoView {
    let highest = bars.iter().map(|(_, value)| *value).fold(1.0, f64::max);
    let step = WIDTH / bars.len().max(MOST_LABELS) as f64;
    let label_every = bars.len().div_ceil(MOST_LABELS).max(1);
    let bar = |(position, (name, value)): (usize, (String, f64))| {
        let height = HEIGHT * value / highest;
        let top = TOP + HEIGHT - height;
        let left = position as f64 * step;
        let middle = left + step / 2.0;
        let has_figure = value > 0.0 && (step > WIDTH_OF_A_FIGURE || value == highest);
        let has_label = position % label_every == 0;
        view! {
            <rect class="bar-mark" x=left + step * 0.15 y=top width=step * 0.7 height=height />
            {has_figure
                .then(|| {
                    view! {
                        <text x=middle y=top - 6.0 text-anchor="middle">
                            {value}
                        </text>
                    }
                })}
            {has_label
                .then(|| {
                    view! {
                        <text x=middle y=TOP + HEIGHT + 20.0 text-anchor="middle">
                            {name}
                        </text>
                    }
                })}
        }
    };
    view! {
        <svg
            class="chart"
            role="img"
            aria-label=title
            viewBox=format!("-40 0 {} {}", WIDTH + 80.0, TOP + HEIGHT + 30.0)
        >
            {bars.into_iter().enumerate().map(bar).collect_view()}
            <line class="axis" x1=0 x2=WIDTH y1=TOP + HEIGHT y2=TOP + HEIGHT />
        </svg>
    }
}
