//! Sending the outbox by SMTP.

use std::time::Duration;

use anyhow::{Context, Result};
use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::{AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor};
use registry::{Actor, Registry};

pub struct Mailer {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
}

impl Mailer {
    pub fn new(url: &str, from: &str) -> Result<Self> {
        let builder = AsyncSmtpTransport::<Tokio1Executor>::from_url(url)
            .context("the SMTP URL is not one such as smtps://user:password@host")?;
        let from = from.parse().with_context(|| format!("{from:?} is not a sender's address"))?;
        Ok(Self { transport: builder.timeout(Some(Duration::from_secs(20))).build(), from })
    }

    async fn send(&self, message: registry::mail::Message) -> Result<()> {
        // Large providers refuse mail without an id. It is the same on each attempt, so a repeat can be recognized.
        let id = format!("<{}.{}@{}>", message.id, message.created_at.timestamp_micros(), self.from.email.domain());
        let envelope = Message::builder().message_id(Some(id)).from(self.from.clone());
        let envelope = envelope.to(message.recipient.parse()?).subject(message.subject);
        let sending = self.transport.send(envelope.header(ContentType::TEXT_PLAIN).body(message.body)?);
        tokio::time::timeout(Duration::from_secs(60), sending).await??;
        Ok(())
    }

    pub async fn send_due(&self, registry: &Registry) -> Result<()> {
        let send = |message| async { self.send(message).await.map_err(|error| format!("{error:#}")) };
        while registry.send_next_message(&Actor::operator(), send).await? {}
        Ok(())
    }
}
