//! The `[alarm]` table and its channels.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize};

use crate::hazards::Intensity;
use crate::lang::{Phrase, phrase, require};
use crate::one_or_many::{self, one_or_more};
use crate::places::{Place, Site};
use crate::sources::web_url;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct AlarmSettings {
    pub bell: bool,
    pub desktop: bool,
    pub webhook: Option<String>,
    #[serde(deserialize_with = "one_or_many::command")]
    pub command: Vec<String>,
    pub timeout: u64,
    pub severity: Threshold,
    pub volcano_level: u8,
    pub eruption_flash: bool,
    pub eruptions: bool,
    pub ash_forecasts: bool,
    pub bulletins: bool,
    pub tsunami: Threshold,
    #[serde(deserialize_with = "intensity")]
    pub intensity: Option<Intensity>,
    pub quake_advisories: bool,
    pub tornadoes: bool,
    pub stale: bool,
    pub stale_after: u32,
    #[serde(deserialize_with = "one_or_more")]
    pub places: Vec<Place>,
    pub only_mine: bool,
    pub mute_minutes: u32,
    pub max_age_hours: u32,
    pub heartbeat: Option<String>,
    pub channel: Vec<ChannelSettings>,
    /// Those of `[places]`. They are no key of this table.
    #[serde(skip)]
    pub sites: Arc<[Site]>,
}

/// One `[[alarm.channel]]`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ChannelSettings {
    pub kind: Service,
    pub name: Option<String>,
    pub url: Option<String>,
    pub url_file: Option<PathBuf>,
    #[serde(default, deserialize_with = "one_or_many::some")]
    pub places: Option<Vec<Place>>,
    pub severity: Option<Threshold>,
    #[serde(default)]
    pub liftings: bool,
    pub from: Option<String>,
    #[serde(default, deserialize_with = "one_or_more")]
    pub to: Vec<String>,
    pub user: Option<String>,
    pub password_file: Option<PathBuf>,
    pub ca_file: Option<PathBuf>,
    pub tls: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Service {
    Slack,
    Teams,
    Discord,
    GoogleChat,
    Ntfy,
    Json,
    Email,
}

/// Each discriminant is the alert level.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Threshold {
    Advisory = 2,
    Warning,
    Urgent,
    Emergency,
    Never,
}

impl Default for AlarmSettings {
    fn default() -> Self {
        Self {
            bell: true,
            desktop: false,
            webhook: None,
            command: Vec::new(),
            timeout: 10,
            severity: Threshold::Warning,
            volcano_level: 2,
            eruption_flash: true,
            eruptions: false,
            ash_forecasts: false,
            bulletins: false,
            tsunami: Threshold::Advisory,
            intensity: Some(Intensity::FiveLower),
            quake_advisories: true,
            tornadoes: false,
            stale: true,
            stale_after: 120,
            places: Vec::new(),
            only_mine: false,
            mute_minutes: 30,
            max_age_hours: 168,
            heartbeat: None,
            channel: Vec::new(),
            sites: Arc::default(),
        }
    }
}

impl AlarmSettings {
    /// Whether the settings name places to watch, or somewhere to send alarms.
    pub fn names_places_or_channels(&self) -> bool {
        let has_lists =
            !(self.places.is_empty() && self.channel.is_empty() && self.command.is_empty());
        has_lists || self.desktop || self.webhook.is_some()
    }

    pub fn check(&self) -> Result<(), Phrase> {
        require(
            (1..=3600).contains(&self.timeout),
            "[alarm] の timeout は 1〜3600 秒にしてください",
            "[alarm] timeout must be 1 to 3600 seconds",
        )?;
        require(
            (2..=6).contains(&self.volcano_level),
            "[alarm] の volcano_level は 2〜5、鳴らさないなら 6 にしてください",
            "[alarm] volcano_level must be 2 to 5, or 6 for never",
        )?;
        require(
            (1..=1440).contains(&self.mute_minutes),
            "[alarm] の mute_minutes は 1〜1440 にしてください",
            "[alarm] mute_minutes must be 1 to 1440",
        )?;
        for (key, url) in [("webhook", &self.webhook), ("heartbeat", &self.heartbeat)] {
            if url.as_deref().is_some_and(|url| web_url(url).is_err()) {
                return Err(phrase!(
                    "[alarm] の {key} は http:// か https:// で始まる URL にしてください",
                    "[alarm] {key} must be an http:// or https:// URL"
                ));
            }
        }
        for (number, channel) in (1..).zip(&self.channel) {
            channel.check().map_err(|cause| in_channel(number, cause))?;
        }
        Ok(())
    }

    pub fn paths(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let channels = self.channel.iter_mut();
        channels.flat_map(|it| [&mut it.url_file, &mut it.password_file, &mut it.ca_file]).flatten()
    }
}

impl ChannelSettings {
    /// The channel's files are not read here: a user who only reads the archive may lack permission.
    fn check(&self) -> Result<(), Phrase> {
        require(
            self.url.is_some() != self.url_file.is_some(),
            "`url` か `url_file` のどちらか一方が必要です",
            "it needs either `url` or `url_file`",
        )?;
        let has_mail_keys = self.from.is_some()
            || !self.to.is_empty()
            || self.user.is_some()
            || self.password_file.is_some()
            || self.ca_file.is_some()
            || self.tls.is_some();
        require(
            self.kind == Service::Email || !has_mail_keys,
            "`from`、`to`、`user`、`password_file`、`ca_file`、`tls` はメール専用です",
            "`from`, `to`, `user`, `password_file`, `ca_file` and `tls` are for email",
        )?;
        Ok(())
    }
}

pub(super) fn in_channel(number: usize, cause: Phrase) -> Phrase {
    phrase!("{number}番目の [[alarm.channel]]", "[[alarm.channel]] number {number}").because(cause)
}

fn intensity<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Intensity>, D::Error> {
    let class = match toml::Value::deserialize(deserializer)? {
        toml::Value::String(class) => class.replace('弱', "-").replace('強', "+"),
        other => other.to_string(),
    };
    match Intensity::parse(&class).filter(|it| *it != Intensity::Unreported) {
        None if class != "never" => {
            const CLASSES: &str = r#""1", "2", "3", "4", "5-", "5+", "6-", "6+", "7", "never""#;
            let advice = phrase!("{CLASSES} のどれかにしてください", "it must be one of {CLASSES}");
            Err(serde::de::Error::custom(advice.stored()))
        }
        intensity => Ok(intensity),
    }
}
