//! A message to a channel: one notification, or a backlog of several.

use std::cmp::Reverse;

use jiff::Timestamp;
use serde_json::{Value, json};

use super::{Notification, Trigger};
use crate::document::words::clock;
use crate::export::json_text;
use crate::lang::{Lang, tr};
use crate::time::rfc3339;

/// In characters. Within Discord's 2,000, and at three bytes each within ntfy's 4,096 bytes.
const LONGEST_BACKLOG: usize = 1_200;
const LONGEST_LINE: usize = 600;

#[derive(Clone, Debug)]
pub struct Message {
    /// Oldest first, and never empty.
    pub notifications: Vec<Notification>,
    pub text: String,
    is_late: bool,
}

impl Message {
    pub fn new(notifications: Vec<Notification>, now: Timestamp, lang: Lang) -> Self {
        let is_late = notifications.iter().any(|notification| notification.is_late(now));
        let (count, since) = (notifications.len(), clock(notifications[0].alarm.raised, now));
        let text = match &notifications[..] {
            [only] if is_late => {
                tr!(
                    lang,
                    "【遅延: {since} から未送信】{}",
                    "LATE, held since {since} JST: {}",
                    line(only, now)
                )
            }
            [only] => line(only, now),
            _ => {
                let head = match is_late || notifications[0].tries > 0 {
                    true => tr!(
                        lang,
                        "【遅延: {since} から未送信のアラーム {count}件、古い順】",
                        "LATE: {count} alarms held since {since} JST, oldest first"
                    ),
                    false => {
                        tr!(lang, "【アラーム {count}件、古い順】", "{count} alarms, oldest first")
                    }
                };
                [vec![head], backlog(&notifications, now, lang)].concat().join("\n")
            }
        };
        Self { notifications, text, is_late }
    }

    /// The newest alarm's id, so that a receiver that drops repeats drops nothing new.
    pub fn id(&self) -> &str {
        self.notifications.last().map_or("", |notification| &notification.alarm.id)
    }

    pub fn level(&self) -> u8 {
        self.notifications.iter().map(|notification| notification.alarm.level).max().unwrap_or(0)
    }

    /// One line. A summary can make thousands of changes, so their JSON is joined without being parsed.
    pub fn to_json(&self) -> serde_json::Result<String> {
        let alarms = || self.notifications.iter().map(|notification| &notification.alarm);
        let mut fields = json!({"text": self.text, "id": self.id(), "late": self.is_late});
        if let Some(main) = alarms().max_by_key(|alarm| alarm.telegram().is_some()) {
            fields["alarm"] = main.kind().into();
            match &main.trigger {
                Trigger::Telegram { id, .. } => fields["telegram"] = json!(id),
                Trigger::Stale { since } => fields["since"] = rfc3339(*since).into(),
                Trigger::Disk | Trigger::Test => {}
            }
        }
        fields["ids"] = Value::from_iter(alarms().map(|alarm| alarm.id.clone()));
        let arrays =
            self.notifications.iter().filter_map(|notification| notification.changes.as_deref());
        let changes: Vec<&str> = arrays.map(|array| array.trim_matches(['[', ']'])).collect();
        let fields = json_text(&fields, false)?;
        let open = fields.strip_suffix("}\n").unwrap_or(&fields);
        Ok(format!("{open},\"changes\":[{}]}}\n", changes.join(",")))
    }
}

fn line(notification: &Notification, now: Timestamp) -> String {
    notification.alarm.text(now).chars().take(LONGEST_LINE).collect()
}

/// The lines that fit, oldest first. The latest alarm on each subject has priority; then come
/// the user's own places, the newest alarm of all, and the most severe.
fn backlog(notifications: &[Notification], now: Timestamp, lang: Lang) -> Vec<String> {
    let mut lines: Vec<(usize, String)> =
        notifications.iter().map(|it| line(it, now)).enumerate().collect();
    lines.sort_by_cached_key(|&(index, _)| {
        let (alarm, later) = (&notifications[index].alarm, &notifications[index + 1..]);
        let is_latest_on_subject = later.iter().all(|it| it.alarm.subject != alarm.subject);
        Reverse((is_latest_on_subject, alarm.is_my_place, later.is_empty(), alarm.level, index))
    });
    let mut used = 0;
    lines.retain(|(_, line)| {
        used += line.chars().count() + 1;
        used <= LONGEST_BACKLOG
    });
    lines.sort();
    let rest = notifications.len() - lines.len();
    let more = (rest > 0)
        .then(|| tr!(lang, "ほか{rest}件は hinomi alarms で", "{rest} more are in: hinomi alarms"));
    lines.into_iter().map(|(_, line)| line).chain(more).collect()
}
