//! The alarm for a board that has gone stale.

use std::collections::HashSet;

use jiff::{SignedDuration, Timestamp};

use super::{Alarm, AlarmSettings, Trigger, hash};
use crate::engine::{Reason, Stale};
use crate::lang::Lang;
use crate::present::health;
use crate::text::printable;

/// Raises one alarm for each spell of staleness, once it has lasted.
pub struct StaleWatch {
    started: Timestamp,
    told: HashSet<String>,
}

/// Whether another program has raised this alarm under another id.
pub fn is_twin(alarm: &Alarm, other: &Alarm, settings: &AlarmSettings) -> bool {
    let (Trigger::Stale { since }, Trigger::Stale { since: then }) =
        (&alarm.occasion, &other.occasion)
    else {
        return false;
    };
    alarm.subject == other.subject
        && since.duration_since(*then).abs().as_secs() < settings.stale_after.into()
}

impl StaleWatch {
    pub fn new(started: Timestamp) -> Self {
        Self { started, told: HashSet::new() }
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
        let alarm = Alarm {
            // Two programs see one spell begin at slightly different times, and two spells are further apart.
            id: hash([
                name(reason),
                (reason.since.as_second() / patience.as_secs().max(1)).to_string(),
            ]),
            subject: name(reason),
            is_close: true,
            occasion: Trigger::Stale { since: reason.since },
            raised: now,
            level: 3,
            lead: printable(&health::stale(reason, now, lang)).into_owned(),
            tail: String::new(),
        };
        settings.stale.then_some(alarm)
    }
}
