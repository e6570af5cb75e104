//! Alarms: which news deserves one, and getting it to the user.

mod hooks;

use std::collections::HashSet;
use std::sync::Arc;

use anyhow::{Result, ensure};
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use crate::board::{Change, concerns};
use crate::export::json_text;
use crate::hazards::Thresholds;
use crate::lang::{Lang, tr};
use crate::places::Place;
use crate::present::changes::summary_text;
use crate::present::health;
use crate::station::{Reason, Stale};
use crate::text::printable;
use crate::time::rfc3339;

pub use hooks::{Hooks, Outcome};

/// The `[alarm]` table.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub bell: bool,
    pub desktop: bool,
    pub webhook: Option<String>,
    pub command: Vec<String>,
    pub timeout: u64,
    pub severity: Threshold,
    pub volcano_level: u8,
    pub eruption_flash: bool,
    pub eruptions: bool,
    pub ash_forecasts: bool,
    pub bulletins: bool,
    pub stale: bool,
    pub stale_after: u32,
    pub places: Vec<Place>,
    pub only_mine: bool,
    pub mute_minutes: u32,
    pub max_age_hours: u32,
}

/// Each is its alert level.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Threshold {
    Advisory = 2,
    Warning,
    Urgent,
    Emergency,
    Never,
}

impl Default for Settings {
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
            stale: true,
            stale_after: 120,
            places: Vec::new(),
            only_mine: false,
            mute_minutes: 30,
            max_age_hours: 168,
        }
    }
}

impl Settings {
    pub fn check(&self) -> Result<()> {
        ensure!((1..=3600).contains(&self.timeout), "[alarm] timeout must be 1 to 3600 seconds");
        ensure!(
            (2..=6).contains(&self.volcano_level),
            "[alarm] volcano_level must be 2 to 5, or 6 for never"
        );
        ensure!((1..=1440).contains(&self.mute_minutes), "[alarm] mute_minutes must be 1 to 1440");
        let is_web = |url: &String| {
            reqwest::Url::parse(url).is_ok_and(|url| matches!(url.scheme(), "http" | "https"))
        };
        ensure!(
            self.webhook.iter().all(is_web),
            "[alarm] webhook must be an http:// or https:// URL"
        );
        Ok(())
    }

    fn is_grave(&self, change: &Change) -> bool {
        let Self { volcano_level, eruption_flash, eruptions, ash_forecasts, bulletins, .. } = *self;
        let level = self.severity as u8;
        let thresholds = Thresholds {
            level,
            volcano_level,
            eruption_flash,
            eruptions,
            ash_forecasts,
            bulletins,
        };
        change.row.detail.get().is_grave(&change.row, change.before(), &thresholds)
    }

    /// `issued` is the time of the telegram that caused the change. A row's own can be older, in a list of many.
    fn is_too_old(&self, change: &Change, issued: Timestamp, now: Timestamp) -> bool {
        let told = if change.cause == change.row.telegram { change.row.issued } else { issued };
        self.max_age_hours > 0
            && now.duration_since(told) > SignedDuration::from_hours(self.max_age_hours.into())
    }

    /// The one alarm for all that one telegram changed, if any of it is grave news for a watched place.
    pub fn alarm_for(
        &self,
        changes: &[Change],
        issued: Timestamp,
        mine: &[Place],
        now: Timestamp,
        lang: Lang,
    ) -> Option<Alarm> {
        let watched = [&self.places[..], if self.only_mine { mine } else { &[] }].concat();
        let is_due = |it: &Change| {
            it.is_news_for(&watched) && self.is_grave(it) && !self.is_too_old(it, issued, now)
        };
        let is_watched = |it: &&Change| concerns(&it.row, &watched) || it.is_news_for(&watched);
        changes.iter().any(is_due).then(|| {
            let changes: Vec<&Change> = changes.iter().filter(is_watched).collect();
            let text = summary_text(&changes, lang);
            Alarm::new(&text, Occasion::Telegram(changes.into_iter().cloned().collect()))
        })
    }
}

#[derive(Clone, Debug)]
pub struct Alarm {
    pub text: String,
    occasion: Occasion,
}

#[derive(Clone, Debug)]
enum Occasion {
    Telegram(Arc<[Change]>),
    Stale { since: Timestamp },
    Test,
}

impl Alarm {
    fn new(text: &str, occasion: Occasion) -> Self {
        Self { text: printable(text).into_owned(), occasion }
    }

    pub fn test(lang: Lang) -> Self {
        Self::new(
            &tr!(lang, "hinomi のアラーム試験です", "This is a test of hinomi's alarms"),
            Occasion::Test,
        )
    }

    /// What the webhook and the command are given: one line. A summary can make thousands of
    /// changes, so it is written only for a hook, and one change at a time.
    fn to_json(&self) -> serde_json::Result<String> {
        #[derive(Serialize)]
        struct Payload<'a> {
            alarm: &'a str,
            text: &'a str,
            #[serde(serialize_with = "one_by_one")]
            changes: &'a [Change],
            #[serde(skip_serializing_if = "Option::is_none")]
            telegram: Option<&'a str>,
            #[serde(skip_serializing_if = "Option::is_none")]
            since: Option<String>,
        }
        let (alarm, changes, since) = match &self.occasion {
            Occasion::Telegram(changes) => ("telegram", &changes[..], None),
            Occasion::Stale { since } => ("stale", &[][..], Some(rfc3339(*since))),
            Occasion::Test => ("test", &[][..], None),
        };
        let telegram = changes.first().map(|change| &*change.cause);
        json_text(&Payload { alarm, text: &self.text, changes, telegram, since }, false)
    }
}

fn one_by_one<S: serde::Serializer>(changes: &[Change], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(changes.iter().map(Change::to_json))
}

/// Raises one alarm for each spell of staleness, once it has lasted.
pub struct StaleWatch {
    started: Timestamp,
    told: HashSet<String>,
}

impl StaleWatch {
    pub fn new(started: Timestamp) -> Self {
        Self { started, told: HashSet::new() }
    }

    pub fn alarm(
        &mut self,
        settings: &Settings,
        reasons: &[Stale],
        now: Timestamp,
        lang: Lang,
    ) -> Option<Alarm> {
        let name =
            |it: &Stale| format!("{} {}", it.reason.name(), it.reason.source().unwrap_or_default());
        self.told.retain(|told| reasons.iter().any(|reason| name(reason) == *told));
        let patience = SignedDuration::from_secs(settings.stale_after.into());
        let is_due = |it: &&Stale| {
            // Browsing an archive that nothing has been feeding is no incident.
            let is_browsed = it.reason == Reason::Stopped && it.since < self.started;
            !is_browsed && now.duration_since(it.since.max(self.started)) >= patience
        };
        let reason =
            reasons.iter().filter(is_due).find(|reason| !self.told.contains(&name(reason)))?;
        // Sources that fail together share a cause, such as the network.
        self.told.extend(reasons.iter().map(name));
        let alarm =
            Alarm::new(&health::stale(reason, now, lang), Occasion::Stale { since: reason.since });
        settings.stale.then_some(alarm)
    }
}

#[cfg(test)]
mod tests;
