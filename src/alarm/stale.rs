//! The alarm for a board that has gone stale.

use std::collections::HashSet;

use jiff::{SignedDuration, Timestamp};

use super::{Alarm, AlarmSettings, Trigger, hash};
use crate::engine::{Reason, Stale};
use crate::lang::Lang;
use crate::present::health;
use crate::text::printable;

/// Raises one alarm for each spell of staleness, once it has lasted.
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
        let alarm = Alarm {
            // Two programs see one spell begin at slightly different times, and two spells are further apart.
            id: hash([
                name(reason),
                (reason.since.as_second() / delay.as_secs().max(1)).to_string(),
            ]),
            subject: name(reason),
            is_my_place: true,
            trigger: Trigger::Stale { since: reason.since },
            raised: now,
            level: 3,
            prefix: printable(&health::stale(reason, now, lang)).into_owned(),
            suffix: String::new(),
        };
        settings.stale.then_some(alarm)
    }
}
