//! Turns the change sets in the outbox into notifications, and decides which to send when.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use serde_json::json;

use super::channel::DeliveryFailure;
use super::outbox::Outbox;
use super::unreadable::FaultReports;
use super::{Alarm, Channel, Message, Notification};
use crate::archive::{Archive, LEASE, OutboxWrite, Seq};
use crate::board::Change;
use crate::engine::ChangeSet;
use crate::export::json_line;
use crate::hazards::RowSubject;
use crate::lang::Lang;
use crate::places::{Places, Site};

/// After this long, the engine knows whether it could store a change set.
const HELD_FOR: SignedDuration = SignedDuration::from_secs(10);
/// JSON and command channels get one message per alarm, unless this many wait and the first is late.
const JSON_BATCH_THRESHOLD: usize = 6;
/// This many waiting alarms always go as one message, so that a new alarm does not wait for them one by one.
const MAX_WAITING: usize = 50;

pub struct Dispatcher {
    pub outbox: Outbox,
    lang: Lang,
    started: Timestamp,
    routes: Vec<Route>,
    /// This program's recent change sets, in case they do not reach the outbox.
    held: VecDeque<(Timestamp, Arc<ChangeSet>)>,
}

struct Route {
    channel: Arc<Channel>,
    is_subscribed: bool,
    /// The last outbox entry that was read.
    through: Seq,
    /// While a message is in flight, when the lease was last renewed.
    sending: Option<Timestamp>,
    /// The first notification, while it waits for its next try.
    waiting: Option<Notification>,
}

impl Dispatcher {
    /// Create the dispatcher before the engine, which fills the outbox only if a channel subscribes.
    pub fn new(archive: Archive, channels: Vec<Channel>, lang: Lang, now: Timestamp) -> Self {
        let mut outbox = Outbox::new(archive);
        let route = |channel| Route {
            is_subscribed: subscribe(&channel, &mut outbox, now),
            channel: Arc::new(channel),
            through: 0,
            sending: None,
            waiting: None,
        };
        let routes = channels.into_iter().map(route).collect();
        Self { outbox, lang, started: now, routes, held: VecDeque::new() }
    }

    pub fn has_channels(&self) -> bool {
        !self.routes.is_empty()
    }

    pub fn is_sending(&self) -> bool {
        self.routes.iter().any(|route| route.sending.is_some())
    }

    pub fn hold(&mut self, change_set: Arc<ChangeSet>, now: Timestamp) {
        self.held.push_back((now, change_set));
    }

    /// Queues an alarm about a fault for every channel.
    pub fn enqueue(&mut self, alarm: &Alarm) {
        for Route { channel, .. } in &self.routes {
            self.outbox.add(Notification::new(alarm.clone(), &channel.key, &channel.name));
        }
    }

    /// Turns new outbox entries into notifications, and stores them.
    /// Returns reports of unreadable records, whose alarms are already queued for the channels.
    pub fn collect(
        &mut self,
        mine: &Places,
        is_engine_failing: bool,
        now: Timestamp,
    ) -> FaultReports {
        let Self { outbox, lang, started, routes, held } = self;
        outbox.archive.recover();
        let is_unrecorded = is_engine_failing
            || outbox.faults.is_failing()
            || routes.iter().any(|route| !route.is_subscribed);
        for Route { channel, is_subscribed, through, .. } in routes {
            *is_subscribed = *is_subscribed || subscribe(channel, outbox, now);
            let enqueue = |outbox: &mut Outbox, change_set: &ChangeSet, received| {
                // `AlarmWorker` logs the decisions of `[alarm]` on what arrives while it runs.
                if channel.has_own_filter || received < *started {
                    channel.filter.log(change_set, Some(&channel.name), mine, now);
                }
                if let Some((alarm, changes)) =
                    channel.filter.alarm(change_set, received, mine, now, *lang)
                {
                    let changes =
                        channel.takes_json().then(|| json_array(&changes, channel.filter.sites()));
                    outbox.add(Notification {
                        changes,
                        ..Notification::new(alarm, &channel.key, &channel.name)
                    });
                }
            };
            let (key, before) = (&channel.subscription, *through);
            while let Some((seq, received, record)) =
                outbox.faults.read(outbox.archive.next_outbox_entry(key, *through)).flatten()
            {
                if let Some(change_set) = outbox.faults.decoded(record.decode()) {
                    enqueue(outbox, &change_set, received);
                }
                *through = seq;
            }
            if *through != before {
                outbox.queue(OutboxWrite::Advance { key: key.clone(), through: *through });
            }
            for (received, change_set) in held.iter().filter(|_| is_unrecorded) {
                enqueue(outbox, change_set, *received);
            }
        }
        held.retain(|(received, _)| {
            !is_unrecorded && now.duration_since(*received).abs() < HELD_FOR
        });
        // These alarms are stored in the transaction that moves the channels past the bad entries.
        let reports = outbox.faults.take_reports(now, *lang);
        reports.alarms.iter().for_each(|alarm| self.enqueue(alarm));
        self.outbox.store(None, now);
        reports
    }

    /// Moves orphaned notifications to the channel of the same name, whose address may have been corrected.
    pub fn take_over_orphaned(&mut self, now: Timestamp) {
        let is_routed = |notification: &Notification| {
            self.routes.iter().any(|it| it.channel.key == notification.channel)
        };
        let mut orphaned = self.outbox.notifications(0);
        orphaned.retain(|it| it.is_orphaned(now) && !it.is_seen && !is_routed(it));
        orphaned.retain(|it| !self.outbox.is_leased_to_another(&it.channel, now));
        for Notification { channel, name, .. } in orphaned {
            let Some(successor) = self.routes.iter().find(|it| it.channel.name == name) else {
                continue;
            };
            for old in self.outbox.pending(&channel) {
                let changes = old.changes.clone();
                self.outbox.add(Notification {
                    changes,
                    ..Notification::new(old.alarm.clone(), &successor.channel.key, &name)
                });
                self.outbox.record(Notification { is_seen: true, ..old });
            }
        }
    }

    /// The messages to send now. A channel gets no other until [`Self::record_result`] is called.
    pub fn dispatch(&mut self, is_muted: bool, now: Timestamp) -> Vec<(Arc<Channel>, Message)> {
        let mut messages = Vec::new();
        // Routes to one address share their notifications, and their lease.
        let sending = self.routes.iter().filter(|route| route.sending.is_some());
        let mut busy: HashSet<String> = sending.map(|route| route.channel.key.clone()).collect();
        for route in &mut self.routes {
            if let Some(leased) = route.sending {
                if now.duration_since(leased).abs() >= LEASE / 4
                    && self.outbox.take_lease(&route.channel.key, now)
                {
                    route.sending = Some(now);
                }
            } else if !is_muted
                && !busy.contains(&route.channel.key)
                && let Some(notifications) = route.take_due(&mut self.outbox, now)
            {
                route.sending = Some(now);
                busy.insert(route.channel.key.clone());
                messages.push((route.channel.clone(), Message::new(notifications, now, self.lang)));
            }
        }
        messages
    }

    /// Releases the channel, and returns the message's updated notifications.
    pub fn record_result(
        &mut self,
        message: Message,
        result: &Result<(), DeliveryFailure>,
        now: Timestamp,
    ) -> Vec<Notification> {
        let mut notifications = message.notifications;
        let key = notifications[0].channel.clone();
        // The cause of a command's failure can quote the command line, which must not be logged.
        let is_command =
            self.routes.iter().any(|it| it.channel.key == key && it.channel.is_command());
        for notification in &mut notifications {
            notification.record_result(result, now);
            notification.log_result(!is_command);
            self.outbox.record(notification.clone());
        }
        self.routes.iter_mut().filter(|it| it.channel.key == key).for_each(|it| it.sending = None);
        self.outbox.release(&key, now);
        notifications
    }

    /// Releases all leases. Returns how many notifications are pending, and whether they are stored.
    pub fn finish(&mut self, now: Timestamp) -> (usize, bool) {
        for route in self.routes.iter().filter(|route| route.sending.is_some()) {
            self.outbox.release(&route.channel.key, now);
        }
        let pending =
            self.routes.iter().map(|route| self.outbox.pending(&route.channel.key).len()).sum();
        (pending, self.outbox.has_stored_all_pending())
    }
}

impl Route {
    /// Takes the channel's lease, and returns the notifications for its next message.
    fn take_due(&mut self, outbox: &mut Outbox, now: Timestamp) -> Option<Vec<Notification>> {
        let key = &self.channel.key;
        if self.waiting.as_ref().is_some_and(|first| !first.is_due(now)) {
            return None;
        }
        let first = Notification { changes: None, ..outbox.pending(key).into_iter().next()? };
        if !self.waiting.insert(first).is_due(now) || !outbox.take_lease(key, now) {
            return None;
        }
        // The lease's previous holder may have sent some notifications since the first read.
        let mut notifications = outbox.pending(key);
        let Some(first) = notifications.first().filter(|first| first.is_due(now)) else {
            outbox.release(key, now);
            return None;
        };
        let is_backlog = match self.channel.takes_json() {
            true => first.is_late(now) && notifications.len() >= JSON_BATCH_THRESHOLD,
            false => first.is_late(now) || first.tries > 0,
        };
        if !is_backlog && notifications.len() < MAX_WAITING {
            notifications.truncate(1);
        }
        Some(notifications)
    }
}

fn subscribe(channel: &Channel, outbox: &mut Outbox, now: Timestamp) -> bool {
    let (key, channel) = (channel.subscription.clone(), channel.key.clone());
    outbox.store(Some(OutboxWrite::Subscribe { key, channel }), now)
}

fn json_array(changes: &[Change], sites: &[Site]) -> String {
    // A summary changes several rows of each area, and they all concern the same sites.
    let mut in_area = HashMap::new();
    let lines = changes.iter().map(|change| {
        let (mut fields, row) = (change.to_json(), &change.row);
        if !sites.is_empty() {
            fields["sites"] = match row.category().info().subject {
                RowSubject::Area => {
                    json!(in_area.entry(&row.subject.code).or_insert_with(|| row.site_names(sites)))
                }
                _ => json!(row.site_names(sites)),
            };
        }
        json_line(&fields)
    });
    format!("[{}]", Vec::from_iter(lines.map(|line| line.trim_end().to_owned())).join(","))
}
