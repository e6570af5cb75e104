//! The channels that deliver alarms: their settings, and the sending. Each service has its own file.

mod command;
pub mod desktop;
mod discord;
mod email;
mod google_chat;
mod http;
mod ntfy;
mod secrets;
mod slack;
mod teams;

use std::time::Duration;

use self::email::Mailer;
use self::secrets::Secrets;
pub use self::secrets::{read_secret, read_text};
use super::filter::AlarmFilter;
use super::settings::{ChannelSettings, Service, in_channel};
use super::{AlarmSettings, Message, hash};
use crate::hazards::json_name;
use crate::lang::{Phrase, phrase, require};
use crate::places::Place;
use crate::sources::web_url;
use crate::text::printable;

pub struct Channel {
    pub name: String,
    /// A hash that stands for the channel's address in the archive.
    pub key: String,
    /// A hash of the address and the filter.
    pub subscription: String,
    pub filter: AlarmFilter,
    /// Whether the filter differs from that of `[alarm]`.
    pub has_own_filter: bool,
    transport: Transport,
    secrets: Secrets,
    seconds: u64,
}

enum Transport {
    Web(Service, String),
    Mail(Box<Mailer>),
    Command(Vec<String>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct DeliveryFailure {
    pub reason: Phrase,
    /// Trying again would not help.
    pub is_final: bool,
    pub retry_after: Option<Duration>,
}

impl From<Phrase> for DeliveryFailure {
    fn from(reason: Phrase) -> Self {
        Self { reason, ..Self::default() }
    }
}

impl Channel {
    /// Reads the channels' address and password files. `mine` are the user's places in the configuration.
    pub fn all(settings: &AlarmSettings, mine: &[Place]) -> Result<Vec<Self>, Phrase> {
        let webhook =
            settings.webhook.clone().map(|url| ("webhook", Transport::Web(Service::Json, url)));
        let command = (!settings.command.is_empty())
            .then(|| ("command", Transport::Command(settings.command.clone())));
        let hooks = webhook.into_iter().chain(command);
        let mut all: Vec<Self> = hooks
            .map(|(name, transport)| Self::new(name.into(), transport, settings, None, mine))
            .collect();
        for (number, own) in (1..).zip(&settings.channel) {
            let transport = Transport::new(own).map_err(|cause| in_channel(number, cause))?;
            let shares_kind = settings.channel.iter().filter(|it| it.kind == own.kind).count() > 1;
            let kind = json_name(own.kind);
            let name = own.name.clone().unwrap_or(if shares_kind {
                format!("{kind} {number}")
            } else {
                kind
            });
            all.push(Self::new(name, transport, settings, Some(own), mine));
        }
        Ok(all)
    }

    fn new(
        name: String,
        transport: Transport,
        settings: &AlarmSettings,
        own: Option<&ChannelSettings>,
        mine: &[Place],
    ) -> Self {
        let (address, secrets) = match &transport {
            Transport::Web(kind, url) => (vec![json_name(kind), url.clone()], Secrets::of_url(url)),
            Transport::Mail(mailer) => (mailer.address(), mailer.secrets()),
            Transport::Command(words) => (words.clone(), Secrets::of_command(words)),
        };
        let (name, filter) = (printable(&name).into_owned(), AlarmFilter::new(settings, own));
        let key = hash(address);
        Self {
            name,
            subscription: hash([&key, &filter.key(mine)]),
            key,
            has_own_filter: filter.key(mine) != AlarmFilter::new(settings, None).key(mine),
            filter,
            transport,
            secrets,
            seconds: settings.timeout,
        }
    }

    pub fn takes_json(&self) -> bool {
        matches!(self.transport, Transport::Web(Service::Json, _) | Transport::Command(_))
    }

    pub fn is_command(&self) -> bool {
        matches!(self.transport, Transport::Command(_))
    }

    pub async fn send(&self, message: &Message) -> Result<(), DeliveryFailure> {
        let sending = async {
            match &self.transport {
                Transport::Web(kind, url) => http::post(*kind, url, message).await,
                Transport::Mail(mailer) => mailer.send(message).await,
                Transport::Command(words) => {
                    let json = message.to_json().map_err(unwritable)?;
                    Ok(command::run(words, &json).await?)
                }
            }
        };
        attempt(sending, self.seconds, &self.secrets).await
    }
}

impl Transport {
    fn new(settings: &ChannelSettings) -> Result<Self, Phrase> {
        let url = match &settings.url_file {
            Some(path) => read_secret("url_file", path)?,
            None => settings.url.clone().unwrap_or_default(),
        };
        if settings.kind == Service::Email {
            return Ok(Self::Mail(Mailer::new(&url, settings)?.into()));
        }
        require(
            web_url(&url).is_ok(),
            "アドレスは http:// か https:// で始まる URL にしてください",
            "its address must be an http:// or https:// URL",
        )?;
        Ok(Self::Web(settings.kind, url))
    }
}

pub async fn fetch(url: &str, seconds: u64) -> Result<(), DeliveryFailure> {
    attempt(http::get(url), seconds, &Secrets::of_url(url)).await
}

async fn attempt(
    work: impl Future<Output = Result<(), DeliveryFailure>>,
    seconds: u64,
    secrets: &Secrets,
) -> Result<(), DeliveryFailure> {
    let result = tokio::time::timeout(Duration::from_secs(seconds), work).await;
    let result = result.unwrap_or_else(|_| {
        Err(phrase!("{seconds}秒で時間切れになりました", "timed out after {seconds} s").into())
    });
    result.map_err(|failure| DeliveryFailure {
        reason: failure.reason.map(|text| secrets.hide(text)),
        ..failure
    })
}

fn unwritable(_: serde_json::Error) -> Phrase {
    Phrase::new("アラームを JSON にできません", "the alarm cannot be written as JSON")
}

/// Makes markup characters full-width, for services that have no reliable way to escape them.
fn neutralise_markup(text: &str) -> String {
    let widen = |c: char| match "*_~`|<>@#[]{}\\&".contains(c) {
        true => char::from_u32(c as u32 + 0xFEE0).unwrap_or(' '),
        false => c,
    };
    text.chars().map(widen).collect()
}
