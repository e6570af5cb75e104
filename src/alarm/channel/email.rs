//! Email, by SMTP.

use anyhow::{Context, Result, anyhow, ensure};
use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::transport::smtp::AsyncSmtpTransportBuilder;
use lettre::transport::smtp::authentication::Credentials;
use lettre::transport::smtp::client::{Certificate, CertificateStore, Tls, TlsParameters};
use lettre::{AsyncSmtpTransport, AsyncTransport, Tokio1Executor};
use reqwest::Url;

use super::{Failure, Secrets, read_secret};
use crate::alarm::Message;
use crate::alarm::settings::ChannelSettings;
use crate::sources::is_loopback;

const LONGEST_SUBJECT: usize = 120;

pub struct Mailer {
    transport: AsyncSmtpTransportBuilder,
    url: Url,
    from: Mailbox,
    to: Vec<Mailbox>,
    login: Option<(String, String)>,
}

impl Mailer {
    pub fn new(url: &str, settings: &ChannelSettings) -> Result<Self> {
        let url = Url::parse(url)
            .ok()
            .filter(|it| matches!(it.scheme(), "smtp" | "smtps") && it.has_host());
        let url = url.context("its address must be like smtp://HOST:587 or smtps://HOST")?;
        ensure!(
            url.username().is_empty() && url.password().is_none(),
            "name the user in `user`, and put the password in a `password_file`"
        );
        let from: Mailbox = settings
            .from
            .as_ref()
            .and_then(|it| it.parse().ok())
            .context("`from` must be a mail address")?;
        let to: Option<Vec<Mailbox>> = settings.to.iter().map(|it| it.parse().ok()).collect();
        let to = to
            .filter(|to| !to.is_empty())
            .context("`to` must be a mail address, or a list of them")?;
        ensure!(
            settings.user.is_none() || settings.password_file.is_some(),
            "`user` needs a `password_file`"
        );
        let user = settings.user.clone().unwrap_or_else(|| from.email.to_string());
        let login = settings
            .password_file
            .as_deref()
            .map(|path| read_secret("password_file", path))
            .transpose()?
            .map(|it| (user, it));

        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let port = url.port().unwrap_or(if url.scheme() == "smtps" { 465 } else { 587 });
        let mut transport = AsyncSmtpTransport::<Tokio1Executor>::builder_dangerous(host)
            .port(port)
            .tls(tls(&url, host, settings)?);
        if let Some((user, password)) = login.clone() {
            transport = transport.credentials(Credentials::new(user, password));
        }
        Ok(Self { transport, url, from, to, login })
    }

    pub fn address(&self) -> Vec<String> {
        self.to.iter().map(|it| it.email.to_string()).chain([self.url.to_string()]).collect()
    }

    pub fn secrets(&self) -> Secrets {
        let mailboxes = self.to.iter().chain([&self.from]).map(|it| it.email.to_string());
        let (user, password) = self.login.clone().unwrap_or_default();
        Secrets::of_url(self.url.as_str()).and(mailboxes).and_login(&user, &password)
    }

    pub async fn send(&self, message: &Message) -> Result<(), Failure> {
        let subject: String =
            message.text.replace('\n', " ").chars().take(LONGEST_SUBJECT).collect();
        // The same on a retry, so that a mailbox can drop the repeat.
        let id = format!("<{}@{}>", message.id(), self.from.email.domain());
        let head = lettre::Message::builder()
            .from(self.from.clone())
            .subject(subject)
            .message_id(Some(id));
        let head = self.to.iter().cloned().fold(head, |head, to| head.to(to));
        let mail = head
            .header(ContentType::TEXT_PLAIN)
            .body(message.text.clone())
            .map_err(|error| anyhow!(error))?;
        // Being pooled, it says goodbye in the background: a mail that was accepted is delivered.
        let transport = self.transport.clone().build::<Tokio1Executor>();
        transport.send(mail).await.map(drop).map_err(|error| Failure {
            reason: error.to_string(),
            is_final: error.is_permanent(),
            retry_after: None,
        })
    }
}

/// A password never crosses a network in the clear.
fn tls(url: &Url, host: &str, settings: &ChannelSettings) -> Result<Tls> {
    if settings.tls == Some(false) {
        ensure!(url.scheme() == "smtp", "smtps:// is always TLS; take `tls = false` out");
        ensure!(
            settings.password_file.is_none() || is_loopback(url),
            "a password needs TLS; take `tls = false` out"
        );
        return Ok(Tls::None);
    }
    let mut parameters = TlsParameters::builder(host.to_owned());
    if let Some(path) = &settings.ca_file {
        let read = || anyhow::Ok(Certificate::from_pem(&std::fs::read(path)?)?);
        let certificate = read().with_context(|| path.display().to_string())?;
        parameters =
            parameters.certificate_store(CertificateStore::None).add_root_certificate(certificate);
    }
    let may_be_plain = url.scheme() == "smtp" && settings.tls.is_none() && is_loopback(url);
    Ok(match parameters.build() {
        Ok(parameters) if may_be_plain => Tls::Opportunistic(parameters),
        Ok(parameters) if url.scheme() == "smtps" => Tls::Wrapper(parameters),
        Ok(parameters) => Tls::Required(parameters),
        // A machine without root certificates can still talk to itself.
        Err(_) if may_be_plain => Tls::None,
        Err(error) => return Err(anyhow!("TLS cannot be set up: {error}")),
    })
}
