//! A bar chart. Its figures always stand in a table beside it.

use leptos::prelude::*;

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 170.0;
const TOP: f64 = 22.0;

pub fn bar_chart(title: String, bars: Vec<(String, f64)>) -> impl IntoView {
    let highest = bars.iter().map(|(_, value)| *value).fold(1.0, f64::max);
    let step = WIDTH / bars.len().max(6) as f64;
    let label_every = bars.len().div_ceil(6).max(1);
    let bar = |(position, (name, value)): (usize, (String, f64))| {
        let (height, left) = (HEIGHT * value / highest, position as f64 * step);
        let (top, middle) = (TOP + HEIGHT - height, left + step / 2.0);
        let figure = (value > 0.0 && (step > 30.0 || value == highest))
            .then(|| view! { <text x=middle y=top - 6.0 text-anchor="middle">{value}</text> });
        let name = (position % label_every == 0)
            .then(|| view! { <text x=middle y=TOP + HEIGHT + 20.0 text-anchor="middle">{name}</text> });
        view! { <rect class="bar-mark" x=left + step * 0.15 y=top width=step * 0.7 height=height /> {figure} {name} }
    };
    let bars = bars.into_iter().enumerate().map(bar).collect_view();
    view! {
        <svg class="chart" role="img" aria-label=title viewBox=format!("-40 0 {} {}", WIDTH + 80.0, TOP + HEIGHT + 30.0)>
            {bars}
            <line class="axis" x1=0 x2=WIDTH y1=TOP + HEIGHT y2=TOP + HEIGHT />
        </svg>
    }
}
