//! Sending the outbox by SMTP.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::transport::smtp::client::{Certificate, Tls, TlsParameters};
use lettre::transport::smtp::extension::ClientId;
use lettre::{AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor};
use registry::{Actor, Registry};
use url::Url;

#[derive(clap::Args)]
pub struct MailArguments {
    /// Send mail through this server, such as smtps://user:password@host. Without it, mail waits in
    /// the outbox
    #[arg(
        long,
        env = "ISWC_SMTP_URL",
        hide_env_values = true,
        value_name = "URL"
    )]
    smtp_url: Option<String>,
    /// Also trust the certificate authorities in this PEM file, for a mail server with a private
    /// one
    #[arg(long, env = "ISWC_SMTP_CA", value_name = "FILE")]
    smtp_ca: Option<PathBuf>,
    #[arg(
        long,
        env = "ISWC_MAIL_FROM",
        default_value = "ISWC registry <iswc@localhost>",
        value_name = "ADDRESS"
    )]
    mail_from: String,
}

pub struct Mailer {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
}

/// The encryption that the URL asks for, trusting the authorities in a file too.
fn tls_trusting(authorities: &Path, url: &Url) -> Result<Tls> {
    let pem = std::fs::read_to_string(authorities)?;
    ensure!(
        pem.contains("-----BEGIN CERTIFICATE-----"),
        "it holds no certificate in PEM form"
    );
    let parameters = TlsParameters::builder(url.host_str().unwrap_or_default().into())
        .add_root_certificate(Certificate::from_pem(pem.as_bytes())?)
        .build()?;
    let starttls = url
        .query_pairs()
        .find(|(name, _)| name == "tls")
        .map(|(_, value)| value);
    Ok(match (url.scheme(), starttls.as_deref()) {
        ("smtps", _) => Tls::Wrapper(parameters),
        (_, Some("required")) => Tls::Required(parameters),
        (_, Some("opportunistic")) => Tls::Opportunistic(parameters),
        _ => bail!("the SMTP URL asks for no encryption: use smtps:// or add ?tls=required"),
    })
}

/// Relays turn away a client that greets them as `[127.0.0.1]`.
fn own_name(site: &str, from: &Mailbox) -> String {
    let public_name = Url::parse(site)
        .ok()
        .and_then(|site| site.domain().map(str::to_owned));
    public_name.unwrap_or_else(|| from.email.domain().to_owned())
}

impl Mailer {
    /// `None` if no mail server is given. `site` is the portal's address.
    pub fn new(arguments: &MailArguments, site: &str) -> Result<Option<Self>> {
        const NOT_A_URL: &str = "the SMTP URL is not one such as smtps://user:password@host";
        let MailArguments {
            smtp_url: Some(url),
            smtp_ca,
            mail_from,
        } = arguments
        else {
            return Ok(None);
        };
        let from = mail_from
            .parse()
            .with_context(|| format!("{mail_from:?} is not a sender's address"))?;
        let mut builder = AsyncSmtpTransport::<Tokio1Executor>::from_url(url).context(NOT_A_URL)?;
        let url = Url::parse(url).context(NOT_A_URL)?;
        // A path in the URL is the name to greet with.
        if url.path().len() <= 1 {
            builder = builder.hello_name(ClientId::Domain(own_name(site, &from)));
        }
        if let Some(path) = smtp_ca {
            builder = builder.tls(
                tls_trusting(path, &url)
                    .with_context(|| format!("cannot use {}", path.display()))?,
            );
        }
        Ok(Some(Self {
            transport: builder.timeout(Some(Duration::from_secs(20))).build(),
            from,
        }))
    }

    async fn send(&self, message: registry::accounts::mail::Message) -> Result<()> {
        // Large providers refuse mail without an id. It is the same on each attempt, so a repeat
        // can be recognized.
        let id = format!(
            "<{}.{}@{}>",
            message.id,
            message.created_at.timestamp_micros(),
            self.from.email.domain()
        );
        let envelope = Message::builder()
            .message_id(Some(id))
            .from(self.from.clone());
        let (subject, body) = app::server::translated_letter(&message);
        let envelope = envelope.to(message.recipient.parse()?).subject(subject);
        let sending = self
            .transport
            .send(envelope.header(ContentType::TEXT_PLAIN).body(body)?);
        tokio::time::timeout(Duration::from_secs(60), sending).await??;
        Ok(())
    }

    pub async fn send_due(&self, registry: &Registry) -> Result<()> {
        let send = |message| async {
            self.send(message)
                .await
                .map_err(|error| format!("{error:#}"))
        };
        while registry.send_next_message(&Actor::operator(), send).await? {}
        Ok(())
    }
}
