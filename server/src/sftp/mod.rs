//! The SSH server: it signs accounts in, and offers them SFTP and nothing else.

mod folders;
mod session;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Error, Result};
use registry::files::{Credential, SignedIn};
use registry::{Actor, Registry};
use russh::keys::ssh_key::private::Ed25519Keypair;
use russh::keys::{HashAlg, PrivateKey};
use russh::server::{Auth, ChannelOpenHandle, Config, Handler, Msg, Session, VerifiedPublicKey, run_stream};
use russh::{Channel, ChannelId, Disconnect, MethodKind};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;

use crate::shutdown::Shutdown;

const MOST_CONNECTIONS: usize = 64;
const MOST_CHANNELS: usize = 8;
const SIGN_IN_TIMEOUT: Duration = Duration::from_secs(60);

pub async fn configuration(registry: &Registry) -> Result<Arc<Config>> {
    let key = PrivateKey::from(Ed25519Keypair::from_seed(&registry.host_key_seed(&Actor::operator()).await?));
    tracing::info!("the SFTP host key is {}", key.fingerprint(HashAlg::Sha256));
    Ok(Arc::new(Config {
        keys: vec![key],
        methods: [MethodKind::PublicKey, MethodKind::Password][..].into(),
        auth_rejection_time: Duration::from_secs(1),
        auth_rejection_time_initial: Some(Duration::ZERO),
        inactivity_timeout: Some(Duration::from_secs(600)),
        nodelay: true,
        ..Config::default()
    }))
}

pub async fn serve(listener: TcpListener, configuration: Arc<Config>, registry: Registry, shutdown: Shutdown) {
    let mut connections = JoinSet::new();
    while let Some(accepted) = shutdown.unless_stopping(listener.accept()).await {
        while connections.try_join_next().is_some() {}
        match accepted {
            Ok((stream, _)) if connections.len() < MOST_CONNECTIONS => {
                drop(connections.spawn(converse(stream, configuration.clone(), registry.clone())))
            }
            Ok(_) => tracing::warn!("refused an SFTP connection: {MOST_CONNECTIONS} are open"),
            Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
        }
    }
}

async fn converse(stream: TcpStream, configuration: Arc<Config>, registry: Registry) -> Result<()> {
    stream.set_nodelay(true)?;
    let signed_in = Arc::new(AtomicBool::new(false));
    let client = Client { registry, account: None, signed_in: signed_in.clone(), channels: HashMap::new() };
    let mut session =
        std::pin::pin!(tokio::time::timeout(SIGN_IN_TIMEOUT, run_stream(configuration, stream, client)).await??);
    let handle = session.handle();
    if let Ok(ended) = tokio::time::timeout(SIGN_IN_TIMEOUT, session.as_mut()).await {
        return ended;
    }
    if signed_in.load(Ordering::Relaxed) {
        return session.await;
    }
    Ok(handle.disconnect(Disconnect::ByApplication, "too slow to sign in".into(), "en".into()).await?)
}

struct Client {
    registry: Registry,
    account: Option<SignedIn>,
    signed_in: Arc<AtomicBool>,
    /// Each open channel, until SFTP takes it over.
    channels: HashMap<ChannelId, Option<Channel<Msg>>>,
}

impl Client {
    async fn sign_in(&mut self, username: &str, credential: Credential<'_>) -> Result<Auth> {
        self.account = self.registry.sign_in_for_files(username, credential).await?;
        self.signed_in.store(self.account.is_some(), Ordering::Relaxed);
        // Without this list, a client whose first key is refused would not go on to its others.
        let proceed_with_methods = Some([MethodKind::PublicKey, MethodKind::Password][..].into());
        Ok(if self.account.is_some() {
            Auth::Accept
        } else {
            Auth::Reject { proceed_with_methods, partial_success: false }
        })
    }
}

impl Handler for Client {
    type Error = Error;

    async fn auth_password(&mut self, username: &str, password: &str) -> Result<Auth> {
        self.sign_in(username, Credential::Password(password)).await
    }

    async fn auth_publickey(&mut self, username: &str, key: VerifiedPublicKey<'_>) -> Result<Auth> {
        self.sign_in(username, Credential::PublicKey(&key.public_key.to_openssh()?)).await
    }

    async fn channel_open_session(
        &mut self,
        channel: Channel<Msg>,
        reply: ChannelOpenHandle,
        _: &mut Session,
    ) -> Result<()> {
        if self.channels.len() < MOST_CHANNELS {
            self.channels.insert(channel.id(), Some(channel));
            reply.accept().await;
        }
        Ok(())
    }

    async fn subsystem_request(&mut self, id: ChannelId, name: &str, session: &mut Session) -> Result<()> {
        match (self.channels.get_mut(&id).and_then(Option::take), self.account.clone()) {
            (Some(channel), Some(account)) if name == "sftp" => {
                session.channel_success(id)?;
                russh_sftp::server::run(channel.into_stream(), session::Session::new(self.registry.clone(), account))
                    .await;
            }
            _ => session.channel_failure(id)?,
        }
        Ok(())
    }

    async fn shell_request(&mut self, id: ChannelId, session: &mut Session) -> Result<()> {
        Ok(session.channel_failure(id)?)
    }

    async fn exec_request(&mut self, id: ChannelId, _: &[u8], session: &mut Session) -> Result<()> {
        Ok(session.channel_failure(id)?)
    }

    /// A client may close a channel without an end of file first, and it must not keep counting against the limit.
    async fn channel_close(&mut self, id: ChannelId, _: &mut Session) -> Result<()> {
        self.channels.remove(&id);
        Ok(())
    }

    async fn channel_eof(&mut self, id: ChannelId, session: &mut Session) -> Result<()> {
        self.channels.remove(&id);
        // scp takes a missing exit status for a failure.
        session.exit_status_request(id, 0)?;
        Ok(session.close(id)?)
    }
}
