//! The alarm for a board that has gone stale.

use std::collections::HashSet;

use jiff::{SignedDuration, Timestamp};

use super::{Alarm, AlarmSettings, Trigger, hash};
use crate::engine::{Reason, Stale};
use crate::lang::Lang;
use crate::present::health;

/// Raises one alarm for each stale period, once the period has lasted `stale_after`.
pub struct StaleCheck {
    started: Timestamp,
    alarmed: HashSet<String>,
}

/// Whether another program has raised this alarm under another id.
pub fn is_duplicate(alarm: &Alarm, other: &Alarm, settings: &AlarmSettings) -> bool {
    let (Trigger::Stale { since }, Trigger::Stale { since: then }) =
        (&alarm.trigger, &other.trigger)
    else {
        return false;
    };
    alarm.subject == other.subject
        && since.duration_since(*then).abs().as_secs() < settings.stale_after.into()
}

impl StaleCheck {
    pub fn new(started: Timestamp) -> Self {
        Self { started, alarmed: HashSet::new() }
    }

    pub fn alarm(
        &mut self,
        settings: &AlarmSettings,
        reasons: &[Stale],
        now: Timestamp,
        lang: Lang,
    ) -> Option<Alarm> {
        let name =
            |it: &Stale| format!("{} {}", it.reason.name(), it.reason.source().unwrap_or_default());
        self.alarmed.retain(|alarmed| reasons.iter().any(|reason| name(reason) == *alarmed));
        let delay = SignedDuration::from_secs(settings.stale_after.into());
        let is_due = |it: &&Stale| {
            // Browsing an archive that nothing has been feeding is no incident.
            let is_browsed = it.reason == Reason::Stopped && it.since < self.started;
            !is_browsed && now.duration_since(it.since.max(self.started)) >= delay
        };
        let reason =
            reasons.iter().filter(is_due).find(|reason| !self.alarmed.contains(&name(reason)))?;
        // Sources that fail together share a cause, such as the network.
        self.alarmed.extend(reasons.iter().map(name));
        let (since, text) = (reason.since, health::stale(reason, now, lang));
        // Rounded, because two programs see one stale period begin at slightly different times.
        let id = hash([name(reason), (since.as_second() / delay.as_secs().max(1)).to_string()]);
        let alarm =
            Alarm::without_telegram(id, Trigger::Stale { since }, &name(reason), &text, now);
        settings.stale.then_some(alarm)
    }
}
