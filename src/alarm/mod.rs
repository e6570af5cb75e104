//! Decides which changes raise an alarm, and delivers each alarm to the user.

mod channel;
mod disk;
mod dispatcher;
mod filter;
mod heartbeat;
mod loss;
mod message;
mod notification;
mod outbox;
pub mod page;
mod settings;
mod stale;
mod thread;
mod unreadable;
mod words;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::document::words::clock;
use crate::lang::{Lang, tr};
use crate::text::printable;

pub use channel::{Channel, desktop, read_secret, read_text};
pub use dispatcher::Dispatcher;
pub use filter::AlarmFilter;
pub use message::Message;
pub use notification::Notification;
pub use settings::{AlarmSettings, Service};
pub use thread::{AlarmCommand, AlarmEvent, AlarmHandle, AlarmWorker, LocalOutput};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alarm {
    /// The same in every program, and on every retry.
    pub id: String,
    #[serde(rename = "occasion")]
    pub trigger: Trigger,
    /// When the telegram was received, or the fault was found.
    pub raised: Timestamp,
    /// The highest urgency among the worsenings; 0 if there are only liftings.
    pub level: u8,
    /// The main row or fault. A later alarm with the same subject supersedes this alarm.
    subject: String,
    /// Whether the text names one of the user's own towns or volcanoes.
    #[serde(rename = "is_close")]
    is_my_place: bool,
    /// The text around the time of issue, which gains a date if the alarm is sent on a later day.
    #[serde(rename = "lead")]
    prefix: String,
    #[serde(rename = "tail")]
    suffix: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Trigger {
    Telegram { id: String, issued: Timestamp },
    Stale { since: Timestamp },
    Disk,
    Test,
}

impl Alarm {
    pub fn test(now: Timestamp, lang: Lang) -> Self {
        let text = tr!(lang, "hinomi のアラーム試験です", "This is a test of hinomi's alarms");
        Self::without_telegram(hash([now.to_string()]), Trigger::Test, "", &text, now)
    }

    /// An alarm that comes of no telegram.
    fn without_telegram(
        id: String,
        trigger: Trigger,
        subject: &str,
        text: &str,
        raised: Timestamp,
    ) -> Self {
        let (subject, prefix, suffix) = (subject.into(), printable(text).into(), String::new());
        Self { id, trigger, raised, level: 3, subject, is_my_place: true, prefix, suffix }
    }

    pub fn text(&self, now: Timestamp) -> String {
        match self.trigger {
            Trigger::Telegram { issued, .. } => {
                [&*self.prefix, &clock(issued, now), &self.suffix].concat()
            }
            _ => self.prefix.clone(),
        }
    }

    /// The value of `alarm` in JSON.
    pub fn kind(&self) -> &'static str {
        match self.trigger {
            Trigger::Telegram { .. } => "telegram",
            Trigger::Stale { .. } => "stale",
            Trigger::Disk => "disk",
            Trigger::Test => "test",
        }
    }

    fn log_name(&self) -> String {
        match self.telegram() {
            Some(id) => format!("the alarm for telegram {id:.12}"),
            None => format!("the {} alarm", self.kind()),
        }
    }

    pub fn telegram(&self) -> Option<&str> {
        if let Trigger::Telegram { id, .. } = &self.trigger { Some(id) } else { None }
    }
}

/// A stable id that reveals nothing of its parts, which may be secret.
fn hash(parts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update(part.as_ref());
        hasher.update([0]);
    }
    hex::encode(&hasher.finalize()[..12])
}

#[cfg(test)]
mod tests;
