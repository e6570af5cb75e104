//! One alarm for one channel, and the state of its delivery.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::Alarm;
use super::channel::DeliveryFailure;
use crate::archive::{LEASE, SavedNotification};
use crate::json;
use crate::lang::{Lang, Phrase};
use crate::time::shifted;

const LATE: SignedDuration = SignedDuration::from_mins(1);
const RETRIED_FOR: SignedDuration = SignedDuration::from_hours(6);
const LONGEST_BACKOFF: Duration = Duration::from_secs(60);
/// Longer than any wait that a server may ask for.
const LONGEST_WAIT: SignedDuration = SignedDuration::from_mins(61);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DeliveryState {
    #[serde(rename = "owed")]
    Pending,
    Delivered,
    Failed,
    /// Only for the bell and the desktop. Other channels stay pending until the mute ends.
    Muted,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Notification {
    pub alarm: Alarm,
    /// The channel's key, and its name.
    pub channel: String,
    pub name: String,
    pub state: DeliveryState,
    pub tries: u32,
    pub failing_since: Option<Timestamp>,
    pub next_try: Option<Timestamp>,
    /// The time of the last try, and the cause of the last failure.
    pub tried: Option<Timestamp>,
    pub reason: Option<Phrase>,
    /// The user has seen the failure, or another address has taken the notification over.
    pub is_seen: bool,
    /// A JSON array, for the channels that take one.
    #[serde(skip)]
    pub changes: Option<String>,
}

impl Notification {
    pub fn new(alarm: Alarm, channel: &str, name: &str) -> Self {
        Self {
            alarm,
            channel: channel.to_owned(),
            name: name.to_owned(),
            state: DeliveryState::Pending,
            tries: 0,
            failing_since: None,
            next_try: None,
            tried: None,
            reason: None,
            is_seen: false,
            changes: None,
        }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        (&self.alarm.id, &self.channel) == (&other.alarm.id, &other.channel)
    }

    pub fn is_late(&self, now: Timestamp) -> bool {
        now.duration_since(self.alarm.raised) > LATE
    }

    pub fn is_due(&self, now: Timestamp) -> bool {
        self.next_try.is_none_or(|next| next <= now || next.duration_since(now) > LONGEST_WAIT)
    }

    /// Whether the next try is long overdue, which shows that no running program has the channel.
    pub fn is_orphaned(&self, now: Timestamp) -> bool {
        self.next_try.is_some_and(|next| now.duration_since(next) > LEASE)
    }

    pub fn record_result(&mut self, result: &Result<(), DeliveryFailure>, now: Timestamp) {
        (self.tries, self.tried, self.next_try) = (self.tries + 1, Some(now), None);
        self.is_seen = false;
        self.state = match result {
            Ok(()) => DeliveryState::Delivered,
            Err(failure) => {
                self.reason = Some(failure.reason.clone());
                let since = *self.failing_since.get_or_insert(now);
                let gives_up = failure.is_final || now.duration_since(since) >= RETRIED_FOR;
                let backoff =
                    Duration::from_secs(1 << (self.tries - 1).min(8)).min(LONGEST_BACKOFF);
                let wait = backoff.max(failure.retry_after.unwrap_or_default());
                self.next_try =
                    (!gives_up).then(|| shifted(now, wait.try_into().unwrap_or(LONGEST_WAIT)));
                if gives_up { DeliveryState::Failed } else { DeliveryState::Pending }
            }
        };
        self.changes.take_if(|_| self.state != DeliveryState::Pending);
    }

    pub(super) fn log_result(&self, shows_cause: bool) {
        let Self { alarm, name, tries, state, .. } = self;
        let cause = || match &self.reason {
            Some(reason) if shows_cause => reason.text(Lang::En),
            _ => "`hinomi alarms` has the cause",
        };
        if *state == DeliveryState::Delivered {
            return tracing::debug!("{name}: delivered {} on try {tries}", alarm.log_name());
        }
        let next = if *state == DeliveryState::Pending { "will retry" } else { "gave up" };
        tracing::debug!("{name}: try {tries} of {} failed, {next}: {}", alarm.log_name(), cause());
    }

    pub fn saved(&self) -> SavedNotification {
        const ENDED: u32 = 1 << 30;
        let progress = match self.state {
            DeliveryState::Pending | DeliveryState::Muted => {
                2 * self.tries + u32::from(self.is_seen)
            }
            DeliveryState::Failed => ENDED + u32::from(self.is_seen),
            DeliveryState::Delivered => u32::MAX,
        };
        SavedNotification {
            alarm: self.alarm.id.clone(),
            channel: self.channel.clone(),
            is_pending: self.state == DeliveryState::Pending,
            progress,
            json: json::encode(self),
            changes: self.changes.clone(),
        }
    }
}
