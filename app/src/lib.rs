//! The portal. Pages render on the server and work without scripts; islands add comfort in the browser.

pub mod islands;
#[cfg(feature = "ssr")]
mod portal;

#[cfg(feature = "ssr")]
pub use portal::{Audience, IDLE_MINUTES, Portal, RequestId, UPLOAD_PATHS, router, security_headers};
