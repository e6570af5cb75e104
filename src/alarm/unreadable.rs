//! The stale alarm for a stored record that may have been an alarm, and for an outbox that cannot be read.
//! It stands in for an alarm of any kind, so no setting turns it off or delays it.

use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp};

use super::{Alarm, Trigger, hash};
use crate::archive::{BadRecord, Error};
use crate::lang::{Lang, tr};
use crate::present::health;

/// Reads must fail for this long to raise an alarm.
const GRACE: SignedDuration = SignedDuration::from_secs(2);
/// Failures further apart than this belong to different outages.
const OUTAGE_GAP: SignedDuration = SignedDuration::from_secs(10);

#[derive(Default)]
pub struct ReadFaults {
    seen: BTreeSet<BadRecord>,
    unreported: BTreeSet<BadRecord>,
    /// The last read that failed since [`Self::take_reports`] was called.
    error: Option<Error>,
    outage: Option<Outage>,
}

struct Outage {
    since: Timestamp,
    last_failure: Timestamp,
    is_reported: bool,
}

#[derive(Default)]
pub struct FaultReports {
    pub alarms: Vec<Alarm>,
    /// Names the bad records that cannot have been pending alarms.
    pub notice: Option<String>,
}

impl ReadFaults {
    /// The result of a read. A failure is kept to be reported.
    pub fn read<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        let keep = |error| {
            self.error = Some(error);
            None
        };
        result.map_or_else(keep, Some)
    }

    /// A decoded record. A bad one is kept to be reported.
    pub fn decoded<T>(&mut self, result: Result<T, BadRecord>) -> Option<T> {
        match result {
            Ok(record) => Some(record),
            Err(bad) => {
                self.add(&bad);
                None
            }
        }
    }

    pub fn add(&mut self, bad: &BadRecord) {
        if self.seen.insert(bad.clone()) {
            self.unreported.insert(bad.clone());
        }
    }

    /// Whether reads have failed lately.
    pub fn is_failing(&self) -> bool {
        self.error.is_some() || self.outage.is_some()
    }

    /// Each record and each outage is reported once.
    pub fn take_reports(&mut self, now: Timestamp, lang: Lang) -> FaultReports {
        let (serious, minor): (BTreeSet<_>, _) =
            std::mem::take(&mut self.unreported).into_iter().partition(|it| it.may_hide_alarm);
        // Programs that find the same records raise the same alarm.
        let names = serious.iter().map(|it| it.words(Lang::En));
        let of_records =
            health::bad_records(&serious, lang).map(|text| alarm(names, &text, now, lang));
        let alarms = of_records.into_iter().chain(self.outage_alarm(now, lang)).collect();
        FaultReports { alarms, notice: health::bad_records(&minor, lang) }
    }

    fn outage_alarm(&mut self, now: Timestamp, lang: Lang) -> Option<Alarm> {
        self.outage.take_if(|it| now.duration_since(it.last_failure).abs() > OUTAGE_GAP);
        let error = self.error.take()?;
        let outage =
            self.outage.get_or_insert(Outage { since: now, last_failure: now, is_reported: false });
        outage.last_failure = now;
        if outage.is_reported || now.duration_since(outage.since).abs() < GRACE {
            return None;
        }
        outage.is_reported = true;
        Some(alarm([outage.since.to_string()], &error.cause.words(lang), now, lang))
    }
}

fn alarm(
    names: impl IntoIterator<Item = String>,
    cause: &str,
    now: Timestamp,
    lang: Lang,
) -> Alarm {
    let text = tr!(
        lang,
        "アラームが失われたおそれがあります。現在の状況を確認してください。{cause}",
        "An alarm may have been lost; look at the board. {cause}"
    );
    let id = hash(["unreadable".to_owned()].into_iter().chain(names));
    Alarm::without_telegram(id, Trigger::Stale { since: now }, "unreadable", &text, now)
}
