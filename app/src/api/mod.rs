//! The server functions that pages, islands, REST routes and jobs share.
//!
//! Each is also a public endpoint under `/api`, so none trusts its caller: the registry authorizes
//! every call. A form's own server function stands beside its page, and calls these.

mod failure;
mod live;
pub use failure::Failure;
pub use live::*;

#[cfg(feature = "ssr")]
mod caller;
#[cfg(feature = "ssr")]
mod tasks;
#[cfg(feature = "ssr")]
mod works;
#[cfg(feature = "ssr")]
pub use {caller::*, tasks::*, works::*};
