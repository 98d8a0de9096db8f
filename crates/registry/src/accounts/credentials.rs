//! The operations that come before there is an [`Actor`](crate::Actor), or that a session alone is
//! not enough for.

use sqlx::PgConnection;

use super::secrets::digest;
use crate::{Registry, Result};

/// Here the secret is the authorization: a password, a key, a code, a mailed link, or the session
/// that one of them opened. Asking for a link needs none, since only the owner of the address can
/// read it.
#[derive(Clone, Copy)]
pub struct Credentials<'a> {
    pub(crate) registry: &'a Registry,
}

impl Registry {
    pub fn credentials(&self) -> Credentials<'_> {
        Credentials { registry: self }
    }
}

/// Lets an address try to sign in at full speed again.
pub(super) async fn forget_attempts(connection: &mut PgConnection, email: &str) -> Result<()> {
    sqlx::query!(
        "DELETE FROM sign_in_attempts WHERE account = $1",
        digest(email)
    )
    .execute(connection)
    .await?;
    Ok(())
}
