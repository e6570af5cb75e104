//! The alarm history: each alarm, and its delivery on each channel.

use std::collections::HashMap;

use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::Notification;
use super::notification::DeliveryState;
use crate::document::words::clock;
use crate::document::{Block, Cell, Doc, Tone};
use crate::lang::{Lang, tr};
use crate::time::rfc3339;

/// The banner ends, because a channel removed from the configuration leaves notifications unsent.
const BANNER_FOR: SignedDuration = SignedDuration::from_hours(24);

/// The notifications of each alarm, newest alarm first.
pub fn by_alarm(notifications: &[Notification]) -> Vec<Vec<&Notification>> {
    let (mut groups, mut indices) = (Vec::<Vec<&Notification>>::new(), HashMap::new());
    for notification in notifications {
        let index = *indices.entry(&notification.alarm.id).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(notification);
    }
    groups.reverse();
    groups
}

pub fn status_text(notification: &Notification, now: Timestamp, lang: Lang) -> String {
    let time = |time: Option<Timestamp>| time.map(|it| clock(it, now)).unwrap_or_default();
    let (tried, tries, reason) = (
        time(notification.tried),
        notification.tries,
        notification.reason.as_ref().map_or("", |it| it.text(lang)),
    );
    match notification.state {
        DeliveryState::Delivered if tries > 1 => tr!(
            lang,
            "{tried} 送信済み（{tries}回目。それまで: {reason}）",
            "delivered {tried}, on try {tries} (before that: {reason})"
        ),
        DeliveryState::Delivered => tr!(lang, "{tried} 送信済み", "delivered {tried}"),
        DeliveryState::Muted => tr!(lang, "消音中でした", "muted"),
        DeliveryState::Failed => tr!(
            lang,
            "{tried} 送信できず断念: {reason}",
            "NOT DELIVERED, given up {tried}: {reason}"
        ),
        DeliveryState::Pending if notification.is_seen => tr!(
            lang,
            "新しい宛先に引継ぎ（それまで: {reason}）",
            "passed to its new address (before that: {reason})"
        ),
        DeliveryState::Pending if notification.is_orphaned(now) => tr!(
            lang,
            "未送信（{tried} から再試行されていません）: {reason}",
            "NOT DELIVERED YET, and not tried since {tried}: {reason}"
        ),
        DeliveryState::Pending if tries == 0 => tr!(lang, "送信待ち", "waiting to be sent"),
        DeliveryState::Pending => tr!(
            lang,
            "未送信（{tries}回失敗、次は {}）: {reason}",
            "NOT DELIVERED YET, try {tries} failed, next at {}: {reason}",
            time(notification.next_try)
        ),
    }
}

fn is_undelivered(notification: &Notification, now: Timestamp) -> bool {
    match notification.state {
        DeliveryState::Pending => {
            !notification.is_seen && (notification.tries > 0 || notification.is_late(now))
        }
        DeliveryState::Failed => true,
        DeliveryState::Delivered | DeliveryState::Muted => false,
    }
}

pub fn banner(notifications: &[Notification], now: Timestamp, lang: Lang) -> Option<String> {
    let is_recent =
        |it: &Notification| now.duration_since(it.tried.unwrap_or(it.alarm.raised)) < BANNER_FOR;
    let undelivered: Vec<&Notification> = notifications
        .iter()
        .filter(|it| is_undelivered(it, now) && !it.is_seen && is_recent(it))
        .collect();
    let Notification { name, reason, .. } =
        undelivered.iter().max_by_key(|it| it.reason.is_some())?;
    let (count, waiting) = (undelivered.len(), lang.pick("送信待ち", "waiting to be sent"));
    let reason = reason.as_ref().map_or(waiting, |it| it.text(lang));
    Some(tr!(
        lang,
        "未送信のアラーム {count}件（! で一覧） {name}: {reason}",
        "Alarms not delivered: {count} (! lists them) {name}: {reason}"
    ))
}

pub fn page(alarms: &[Vec<&Notification>], now: Timestamp, lang: Lang) -> Doc {
    let mut doc = Doc::new();
    for notifications in alarms {
        let alarm = &notifications[0].alarm;
        doc.extend([Block::Heading(clock(alarm.raised, now)), Block::Text(alarm.text(now))]);
        for notification in notifications {
            let tone = if is_undelivered(notification, now) { Tone::Warning } else { Tone::Plain };
            doc.push(Block::Field(
                notification.name.clone(),
                vec![Cell::new(status_text(notification, now, lang), tone)],
            ));
        }
    }
    if doc.is_empty() {
        doc.push(Block::Text(tr!(lang, "アラームはまだありません。", "No alarm has been raised.")));
    }
    doc
}

/// `notifications` all belong to one alarm.
pub fn to_json(notifications: &[&Notification], now: Timestamp) -> Value {
    let channel = |notification: &&Notification| {
        json!({
            "channel": notification.name, "state": notification.state, "tries": notification.tries,
            "reason": notification.reason.as_ref().map(|it| it.text(Lang::En)),
            "tried": notification.tried.map(rfc3339), "nextTry": notification.next_try.map(rfc3339),
        })
    };
    let alarm = &notifications[0].alarm;
    json!({
        "id": alarm.id, "alarm": alarm.kind(), "raised": rfc3339(alarm.raised), "text": alarm.text(now),
        "telegram": alarm.telegram(), "channels": Value::from_iter(notifications.iter().map(channel)),
    })
}
