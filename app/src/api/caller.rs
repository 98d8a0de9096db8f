//! On whose behalf a server function runs.

use leptos::prelude::*;
use leptos::reactive::computed::ScopedFuture;
use registry::{Actor, Registry};

#[derive(Clone)]
pub struct Caller {
    pub registry: Registry,
    pub actor: Actor,
}

pub fn caller() -> Caller {
    expect_context()
}

impl Caller {
    /// Runs a server function for a caller that is not a browser, such as a REST route or a job.
    pub async fn call<T>(self, function: impl Future<Output = T>) -> T {
        in_context(|| provide_context(self), function).await
    }
}

/// Runs `work` with the context that `provide` sets up. It is a root, so it inherits nothing from
/// another request.
pub(crate) async fn in_context<T>(provide: impl FnOnce(), work: impl Future<Output = T>) -> T {
    let scoped = Owner::new_root(None).with(|| {
        provide();
        ScopedFuture::new(work)
    });
    scoped.await
}
