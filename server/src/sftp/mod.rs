//! The SSH server: it signs accounts in, and offers them SFTP and nothing else.

mod configuration;
mod folders;
mod lobby;
mod read_ahead;
mod session;
mod transfers;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Error, Result, bail};
pub use configuration::configuration;
use registry::Registry;
use registry::files::{Credential, SignedIn};
use russh::server::{
    Auth, ChannelOpenHandle, Config, Handler, Msg, Session, VerifiedPublicKey, start_stream,
};
use russh::{Channel, ChannelId};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use self::configuration::{is_accepted, sign_in_methods};
use self::lobby::Lobby;
use crate::runtime::shares::{Shares, subscriber_address};
use crate::runtime::shutdown::Shutdown;

const MOST_SESSIONS: usize = 128;
const MOST_SESSIONS_OF_AN_ACCOUNT: u32 = 32;
const MOST_CHANNELS: usize = 8;
const SIGN_IN_TIMEOUT: Duration = Duration::from_secs(60);

/// Room for the connections that have signed in.
struct Seats {
    all: Arc<Semaphore>,
    by_account: Shares<i64>,
}

impl Seats {
    fn take(&self, account: &SignedIn) -> Option<[OwnedSemaphorePermit; 2]> {
        Some([
            self.by_account.of(account.id).try_acquire_owned().ok()?,
            self.all.clone().try_acquire_owned().ok()?,
        ])
    }
}

pub async fn serve(
    listener: TcpListener,
    configuration: Arc<Config>,
    registry: Registry,
    shutdown: Shutdown,
) {
    let (mut connections, mut lobby) = (JoinSet::new(), Lobby::default());
    let seats = Arc::new(Seats {
        all: Arc::new(Semaphore::new(MOST_SESSIONS)),
        by_account: Shares::new(MOST_SESSIONS_OF_AN_ACCOUNT),
    });
    while let Some(accepted) = shutdown.unless_stopping(listener.accept()).await {
        while connections.try_join_next().is_some() {}
        let Ok((stream, peer)) = accepted else {
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        let has_left_lobby = CancellationToken::new();
        let client = Client {
            registry: registry.clone(),
            seats: seats.clone(),
            has_left_lobby: has_left_lobby.clone(),
            account: None,
            seat: None,
            channels: HashMap::new(),
        };
        let connection = connections.spawn(converse(stream, configuration.clone(), client));
        lobby.enter(subscriber_address(peer.ip()), has_left_lobby, connection);
    }
}

async fn converse(stream: TcpStream, configuration: Arc<Config>, client: Client) -> Result<()> {
    let has_left_lobby = client.has_left_lobby.clone();
    let _leaves_at_the_end = has_left_lobby.clone().drop_guard();
    stream.set_nodelay(true)?;
    let mut session =
        Box::pin(async { start_stream(configuration, stream, client).await?.1.await });
    match tokio::time::timeout(SIGN_IN_TIMEOUT, session.as_mut()).await {
        Ok(ended) => ended,
        Err(_) if has_left_lobby.is_cancelled() => session.await,
        Err(_) => bail!("too slow to sign in"),
    }
}

struct Client {
    registry: Registry,
    seats: Arc<Seats>,
    has_left_lobby: CancellationToken,
    account: Option<SignedIn>,
    seat: Option<[OwnedSemaphorePermit; 2]>,
    /// Each open channel, until SFTP takes it over.
    channels: HashMap<ChannelId, Option<Channel<Msg>>>,
}

/// Without the list of methods, a client whose first key is refused would not go on to its others.
fn refusal() -> Auth {
    Auth::Reject {
        proceed_with_methods: Some(sign_in_methods()),
        partial_success: false,
    }
}

impl Client {
    async fn sign_in(&mut self, username: &str, credential: Credential<'_>) -> Result<Auth> {
        let Some(account) = self
            .registry
            .credentials()
            .sign_in_for_files(username, credential)
            .await?
        else {
            return Ok(refusal());
        };
        self.seat = self.seats.take(&account);
        if self.seat.is_none() {
            // Ending the connection, since a refusal would read as a wrong password.
            tracing::warn!(
                "refused an SFTP connection of {}: too many are open",
                account.mailbox
            );
            bail!("too many connections");
        }
        self.account = Some(account);
        self.has_left_lobby.cancel();
        Ok(Auth::Accept)
    }
}

impl Handler for Client {
    type Error = Error;

    async fn auth_password(&mut self, username: &str, password: &str) -> Result<Auth> {
        self.sign_in(username, Credential::Password(password)).await
    }

    async fn auth_publickey(&mut self, username: &str, key: VerifiedPublicKey<'_>) -> Result<Auth> {
        if !is_accepted(key.algorithm) {
            return Ok(refusal());
        }
        self.sign_in(
            username,
            Credential::PublicKey(&key.public_key.to_openssh()?),
        )
        .await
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

    async fn subsystem_request(
        &mut self,
        id: ChannelId,
        name: &str,
        session: &mut Session,
    ) -> Result<()> {
        match (
            self.channels.get_mut(&id).and_then(Option::take),
            self.account.clone(),
        ) {
            (Some(channel), Some(account)) if name == "sftp" => {
                session.channel_success(id)?;
                russh_sftp::server::run(
                    read_ahead::reading_ahead(channel.into_stream()),
                    session::Session::new(self.registry.clone(), account),
                )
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

    /// A client may close a channel without an end of file first, and it must not keep counting
    /// against the limit.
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
