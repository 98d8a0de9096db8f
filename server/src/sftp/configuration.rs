//! The algorithms and host keys that the SSH server offers. None uses SHA-1 or CBC.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use registry::{Actor, Error, Registry};
use russh::keys::key::safe_rng;
use russh::keys::ssh_key::private::{EcdsaKeypair, Ed25519Keypair, RsaKeypair};
use russh::keys::ssh_key::{self, LineEnding};
use russh::keys::{Algorithm, EcdsaCurve, HashAlg, PrivateKey};
use russh::server::Config;
use russh::{MethodKind, MethodSet, Preferred, cipher, kex, mac};

const RSA_BITS: usize = 3072;

const KEY_EXCHANGES: &[kex::Name] = &[
    kex::CURVE25519,
    kex::CURVE25519_PRE_RFC_8731,
    kex::ECDH_SHA2_NISTP256,
    kex::ECDH_SHA2_NISTP384,
    kex::ECDH_SHA2_NISTP521,
    kex::DH_GEX_SHA256,
    kex::DH_G16_SHA512,
    kex::DH_G14_SHA256,
    kex::EXTENSION_SUPPORT_AS_SERVER,
    kex::EXTENSION_OPENSSH_STRICT_KEX_AS_SERVER,
];

/// For the host keys, and as the list of what clients' keys may sign with.
const SIGNATURES: &[Algorithm] = &[
    Algorithm::Ed25519,
    Algorithm::Ecdsa {
        curve: EcdsaCurve::NistP256,
    },
    Algorithm::Ecdsa {
        curve: EcdsaCurve::NistP384,
    },
    Algorithm::Ecdsa {
        curve: EcdsaCurve::NistP521,
    },
    Algorithm::Rsa {
        hash: Some(HashAlg::Sha512),
    },
    Algorithm::Rsa {
        hash: Some(HashAlg::Sha256),
    },
];

const CIPHERS: &[cipher::Name] = &[
    cipher::CHACHA20_POLY1305,
    cipher::AES_256_GCM,
    cipher::AES_128_GCM,
    cipher::AES_256_CTR,
    cipher::AES_192_CTR,
    cipher::AES_128_CTR,
];

const MACS: &[mac::Name] = &[
    mac::HMAC_SHA512_ETM,
    mac::HMAC_SHA256_ETM,
    mac::HMAC_SHA512,
    mac::HMAC_SHA256,
];

pub fn sign_in_methods() -> MethodSet {
    [MethodKind::PublicKey, MethodKind::Password][..].into()
}

pub fn is_accepted(signature: &Algorithm) -> bool {
    SIGNATURES.contains(signature)
}

async fn stored_key(
    registry: &Registry,
    name: &str,
    make: fn() -> ssh_key::Result<PrivateKey>,
) -> Result<PrivateKey> {
    let failed =
        |error: &dyn std::error::Error| Error::Internal(format!("cannot make a host key: {error}"));
    let made = async {
        let key = tokio::task::spawn_blocking(make)
            .await
            .map_err(|error| failed(&error))?;
        let text = key
            .and_then(|key| key.to_openssh(LineEnding::LF))
            .map_err(|error| failed(&error))?;
        Ok(text.to_string())
    };
    Ok(PrivateKey::from_openssh(
        registry
            .other_host_key(&Actor::operator(), name, made)
            .await?,
    )?)
}

pub async fn configuration(registry: &Registry) -> Result<Arc<Config>> {
    let keys = vec![
        Ed25519Keypair::from_seed(&registry.host_key_seed(&Actor::operator()).await?).into(),
        stored_key(registry, "ecdsa", || {
            Ok(EcdsaKeypair::random(&mut safe_rng(), EcdsaCurve::NistP256)?.into())
        })
        .await?,
        stored_key(registry, "rsa", || {
            Ok(RsaKeypair::random(&mut safe_rng(), RSA_BITS)?.into())
        })
        .await?,
    ];
    for key in &keys {
        tracing::info!(
            "the SFTP host key is {} ({})",
            key.fingerprint(HashAlg::Sha256),
            key.algorithm()
        );
    }
    let preferred = Preferred {
        kex: KEY_EXCHANGES.into(),
        key: SIGNATURES.into(),
        cipher: CIPHERS.into(),
        mac: MACS.into(),
        ..Preferred::default()
    };
    Ok(Arc::new(Config {
        keys,
        preferred,
        methods: sign_in_methods(),
        auth_rejection_time: Duration::from_secs(1),
        auth_rejection_time_initial: Some(Duration::ZERO),
        inactivity_timeout: Some(Duration::from_secs(600)),
        nodelay: true,
        ..Config::default()
    }))
}
