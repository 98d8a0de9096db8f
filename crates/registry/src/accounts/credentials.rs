//! The operations that come before there is an [`Actor`](crate::Actor), or that a session alone is not enough for.

use crate::Registry;

/// Here the secret is the authorization: a password, a key, a code, a mailed link, or the session that one of them
/// opened. Asking for a link needs none, since only the owner of the address can read it.
#[derive(Clone, Copy)]
pub struct Credentials<'a> {
    pub(crate) registry: &'a Registry,
}

impl Registry {
    pub fn credentials(&self) -> Credentials<'_> {
        Credentials { registry: self }
    }
}
