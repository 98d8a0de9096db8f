//! Prometheus metrics, served only on an address of their own.

use std::borrow::Cow;
use std::time::Duration;

use axum::extract::State;
use axum::http::{Method, header};
use axum::response::IntoResponse;
use prometheus_client::encoding::EncodeLabelSet;
use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use registry::Actor;

use super::Shared;

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Answered {
    route: Cow<'static, str>,
    method: &'static str,
    status: u16,
}

pub struct Metrics {
    requests: Family<Answered, Counter>,
    latency: Family<[(&'static str, Cow<'static, str>); 1], Histogram>,
}

impl Default for Metrics {
    fn default() -> Self {
        let latency = Family::new_with_constructor(
            (|| Histogram::new(exponential_buckets(0.0005, 2.0, 16))) as fn() -> _,
        );
        Self {
            requests: Family::default(),
            latency,
        }
    }
}

impl Metrics {
    pub fn observe(
        &self,
        route: Cow<'static, str>,
        method: &Method,
        status: u16,
        elapsed: Duration,
    ) {
        // A client can invent methods, and each would be a series kept for ever.
        let method = ["GET", "POST", "PUT", "PATCH", "DELETE"]
            .into_iter()
            .find(|name| method == name)
            .unwrap_or("other");
        self.requests
            .get_or_create(&Answered {
                route: route.clone(),
                method,
                status,
            })
            .inc();
        self.latency
            .get_or_create(&[("route", route)])
            .observe(elapsed.as_secs_f64());
    }
}

pub async fn serve(State(shared): State<Shared>) -> impl IntoResponse {
    let mut all = prometheus_client::registry::Registry::with_prefix("iswc");
    all.register(
        "requests",
        "HTTP requests answered",
        shared.metrics.requests.clone(),
    );
    all.register(
        "request_seconds",
        "Time taken to answer",
        shared.metrics.latency.clone(),
    );
    let mut gauge = |name: &str, help: &str, value: i64| {
        let gauge: Gauge = Gauge::default();
        gauge.set(value);
        all.register(name, help, gauge);
    };
    let vitals = shared.registry.vitals(&Actor::operator()).await;
    gauge(
        "database_up",
        "Whether the database answers",
        vitals.is_ok().into(),
    );
    if let Ok(Some(is_up)) = shared.registry.is_replica_up(&Actor::operator()).await {
        gauge("replica_up", "Whether the replica answers", is_up.into());
    }
    if let Ok(vitals) = vitals {
        gauge(
            "files_waiting",
            "Files that are queued or under way",
            vitals.files_waiting,
        );
        gauge("mail_waiting", "Messages not yet sent", vitals.mail_waiting);
        gauge(
            "oldest_task_seconds",
            "Age of the oldest outstanding task",
            vitals.oldest_task_seconds,
        );
        gauge(
            "codes_left",
            "Numbers of the allocation block not yet drawn",
            vitals.codes_left,
        );
    }
    let mut text = String::new();
    encode(&mut text, &all).ok();
    (
        [(
            header::CONTENT_TYPE,
            "application/openmetrics-text; version=1.0.0; charset=utf-8",
        )],
        text,
    )
}
