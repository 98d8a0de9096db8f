//! Making secrets, and the forms in which they are stored.

use argon2::Argon2;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use sha2::{Digest, Sha256};
use tokio::sync::Semaphore;

use crate::{Error, Result};

/// A hash takes 19 MB, so only two run at once.
static HASHING: Semaphore = Semaphore::const_new(2);

/// 128 random bits, in hexadecimal.
pub fn random_token() -> String {
    hex::encode(rand::random::<[u8; 16]>())
}

/// Enough for a random token, which cannot be guessed from a list.
pub(crate) fn digest(token: &str) -> Vec<u8> {
    Sha256::digest(token.trim()).to_vec()
}

async fn off_the_async_threads<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    let turn = HASHING.acquire().await;
    let done = tokio::task::spawn_blocking(move || (work(), drop(turn)).0).await;
    done.map_err(|error| Error::Internal(error.to_string()))
}

pub(crate) async fn hash_password(password: &str) -> Result<String> {
    let password = password.to_owned();
    let hashed =
        off_the_async_threads(move || Argon2::default().hash_password(password.as_bytes())).await?;
    hashed
        .map(|hash| hash.to_string())
        .map_err(|error| Error::Internal(error.to_string()))
}

/// Takes as long without a stored hash as with one, so that timing does not show which accounts
/// exist.
pub(crate) async fn verify_password(password: &str, stored: Option<String>) -> Result<bool> {
    let Some(stored) = stored else {
        return hash_password(password).await.map(|_| false);
    };
    let password = password.to_owned();
    off_the_async_threads(move || {
        Argon2::default()
            .verify_password(password.as_bytes(), stored.as_str())
            .is_ok()
    })
    .await
}
