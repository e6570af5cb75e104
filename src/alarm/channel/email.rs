//! Email, by SMTP.

use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::transport::smtp::AsyncSmtpTransportBuilder;
use lettre::transport::smtp::authentication::Credentials;
use lettre::transport::smtp::client::{Certificate, CertificateStore, Tls, TlsParameters};
use lettre::{AsyncSmtpTransport, AsyncTransport, Tokio1Executor};
use reqwest::Url;

use super::{DeliveryFailure, Secrets, read_secret};
use crate::alarm::Message;
use crate::alarm::settings::ChannelSettings;
use crate::lang::{Lang, Phrase, phrase, require};
use crate::sources::{is_loopback, root_cause};

const LONGEST_SUBJECT: usize = 120;

pub struct Mailer {
    transport: AsyncSmtpTransportBuilder,
    url: Url,
    from: Mailbox,
    to: Vec<Mailbox>,
    login: Option<(String, String)>,
}

impl Mailer {
    #[expect(
        clippy::disallowed_methods,
        reason = "each failure gets an error that names the setting"
    )]
    pub fn new(url: &str, settings: &ChannelSettings) -> Result<Self, Phrase> {
        let url = Url::parse(url)
            .ok()
            .filter(|it| matches!(it.scheme(), "smtp" | "smtps") && it.has_host());
        let url = url.ok_or_else(|| {
            Phrase::new(
                "アドレスは smtp://HOST:587 か smtps://HOST の形にしてください",
                "its address must be like smtp://HOST:587 or smtps://HOST",
            )
        })?;
        require(
            url.username().is_empty() && url.password().is_none(),
            "ユーザー名は `user` に、パスワードは `password_file` のファイルに書いてください",
            "name the user in `user`, and put the password in a `password_file`",
        )?;
        let from: Mailbox =
            settings.from.as_ref().and_then(|it| it.parse().ok()).ok_or_else(|| {
                Phrase::new(
                    "`from` にはメールアドレスを書いてください",
                    "`from` must be a mail address",
                )
            })?;
        let to: Option<Vec<Mailbox>> = settings.to.iter().map(|it| it.parse().ok()).collect();
        let to = to.filter(|to| !to.is_empty()).ok_or_else(|| {
            Phrase::new(
                "`to` にはメールアドレスか、そのリストを書いてください",
                "`to` must be a mail address, or a list of them",
            )
        })?;
        require(
            settings.user.is_none() || settings.password_file.is_some(),
            "`user` には `password_file` も必要です",
            "`user` needs a `password_file`",
        )?;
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

    pub async fn send(&self, message: &Message) -> Result<(), DeliveryFailure> {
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
            .map_err(|error| phrase!("メールを作成できません", "{error}"))?;
        // A pooled transport sends QUIT in the background, so an accepted mail counts as delivered.
        let transport = self.transport.clone().build::<Tokio1Executor>();
        transport.send(mail).await.map(drop).map_err(|error| DeliveryFailure {
            reason: refusal(&error),
            is_final: error.is_permanent(),
            retry_after: None,
        })
    }
}

fn refusal(error: &lettre::transport::smtp::Error) -> Phrase {
    let ja = match (error.status(), std::error::Error::source(error)) {
        (Some(code), Some(reply)) => format!("メールサーバーの応答は {code}: {reply}"),
        (Some(code), None) => format!("メールサーバーの応答は {code}"),
        (None, _) => root_cause(error).text(Lang::Ja).to_owned(),
    };
    Phrase::new(ja, error.to_string())
}

/// A password never crosses a network in the clear.
fn tls(url: &Url, host: &str, settings: &ChannelSettings) -> Result<Tls, Phrase> {
    if settings.tls == Some(false) {
        require(
            url.scheme() == "smtp",
            "smtps:// は常に TLS です。`tls = false` を消してください",
            "smtps:// is always TLS; take `tls = false` out",
        )?;
        require(
            settings.password_file.is_none() || is_loopback(url),
            "パスワードを使うには TLS が必要です。`tls = false` を消してください",
            "a password needs TLS; take `tls = false` out",
        )?;
        return Ok(Tls::None);
    }
    let mut parameters = TlsParameters::builder(host.to_owned());
    if let Some(path) = &settings.ca_file {
        let in_file = |cause| Phrase::verbatim(path.display()).because(cause);
        let pem = crate::file::read(path).map_err(in_file)?;
        let certificate = Certificate::from_pem(&pem).map_err(|_| {
            in_file(Phrase::new("PEM 形式の証明書ではありません", "it is no certificate in PEM"))
        })?;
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
        Err(error) => {
            return Err(phrase!(
                "TLS を準備できません。ルート証明書か `ca_file` を確認してください",
                "TLS cannot be set up: {error}"
            ));
        }
    })
}
