//! The archive's outbox, together with the notifications that this program could not store yet.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};

use super::notification::{DeliveryState, Notification};
use super::unreadable::ReadFaults;
use crate::archive::{Archive, OutboxWrite, Write};

/// After writes have failed for this long, messages are sent without a lease.
const LEASE_WRITE_GRACE: SignedDuration = SignedDuration::from_secs(2);

pub struct Outbox {
    pub archive: Archive,
    pub faults: ReadFaults,
    holder: String,
    /// Notifications that are newer than their stored copies.
    unsaved: Vec<Notification>,
    /// Stored after `unsaved`, in the same transaction.
    writes: Vec<Write>,
    failing_since: Option<Timestamp>,
}

impl Outbox {
    pub fn new(archive: Archive) -> Self {
        let mut faults = ReadFaults::default();
        faults.read(archive.set_busy_timeout(Duration::from_millis(500)));
        let holder = format!("{}-{:x}", std::process::id(), fastrand::u64(..));
        Self {
            archive,
            faults,
            holder,
            unsaved: Vec::new(),
            writes: Vec::new(),
            failing_since: None,
        }
    }

    /// Does nothing if the notification exists already.
    pub fn add(&mut self, notification: Notification) {
        let is_stored = self
            .faults
            .read(self.archive.has_notification(&notification.alarm.id, &notification.channel));
        if is_stored != Some(true) && !self.unsaved.iter().any(|it| it.is_same(&notification)) {
            self.unsaved.push(notification);
        }
    }

    pub fn record(&mut self, notification: Notification) {
        upsert(&mut self.unsaved, notification);
    }

    pub fn queue(&mut self, write: OutboxWrite) {
        self.writes.push(Write::Outbox(write));
    }

    /// All pending notifications and the `latest` others, oldest first.
    pub fn notifications(&mut self, latest: u32) -> Vec<Notification> {
        let stored = self.faults.read(self.archive.notifications(latest)).into_iter().flatten();
        let mut notifications: Vec<Notification> =
            stored.filter_map(|it| self.faults.decoded(it.decode())).collect();
        self.unsaved.iter().for_each(|newer| upsert(&mut notifications, newer.clone()));
        notifications
    }

    /// Oldest first.
    pub fn pending(&mut self, channel: &str) -> Vec<Notification> {
        let mut notifications = Vec::new();
        for (record, changes) in
            self.faults.read(self.archive.pending_notifications(channel)).into_iter().flatten()
        {
            notifications.extend(
                self.faults.decoded(record.decode()).map(|it| Notification { changes, ..it }),
            );
        }
        for newer in self.unsaved.iter().filter(|it| it.channel == channel) {
            upsert(&mut notifications, newer.clone());
        }
        notifications.retain(|notification| notification.state == DeliveryState::Pending);
        notifications
    }

    pub fn has_stored_all_pending(&self) -> bool {
        self.unsaved.iter().all(|notification| notification.state != DeliveryState::Pending)
    }

    /// Also true if no lease can be written and no other program has one: a repeat beats a lost alarm.
    pub fn take_lease(&mut self, channel: &str, now: Timestamp) -> bool {
        if self.is_leased_to_another(channel, now) {
            return false;
        }
        let lease =
            OutboxWrite::Lease { channel: channel.to_owned(), holder: self.holder.clone(), now };
        match self.store(Some(lease), now) {
            true => !self.is_leased_to_another(channel, now),
            false => self
                .failing_since
                .is_some_and(|since| now.duration_since(since).abs() >= LEASE_WRITE_GRACE),
        }
    }

    /// Stores the channel's results, and gives up its lease.
    pub fn release(&mut self, channel: &str, now: Timestamp) {
        self.queue(OutboxWrite::Release {
            channel: channel.to_owned(),
            holder: self.holder.clone(),
        });
        self.store(None, now);
    }

    /// Stores all queued writes, and then `last`. On failure the queue is kept, but `last` is not.
    pub fn store(&mut self, last: Option<OutboxWrite>, now: Timestamp) -> bool {
        if self.unsaved.is_empty() && self.writes.is_empty() && last.is_none() {
            return true;
        }
        let notification = |notification: &Notification| {
            Write::Outbox(OutboxWrite::Notification(notification.saved()))
        };
        let (notifications, last) =
            (Vec::from_iter(self.unsaved.iter().map(notification)), last.map(Write::Outbox));
        let is_stored =
            self.archive.write(notifications.iter().chain(&self.writes).chain(&last)).is_ok();
        if is_stored {
            (self.writes, self.failing_since) = Default::default();
            // A notification that cannot be read back must still be sent.
            self.unsaved
                .retain(|it| self.faults.is_failing() && it.state == DeliveryState::Pending);
        } else {
            self.failing_since.get_or_insert(now);
        }
        is_stored
    }

    pub fn is_leased_to_another(&mut self, channel: &str, now: Timestamp) -> bool {
        let holder = self.faults.read(self.archive.lease_holder(channel, now)).flatten();
        holder.is_some_and(|holder| holder != self.holder)
    }
}

fn upsert(notifications: &mut Vec<Notification>, notification: Notification) {
    match notifications.iter_mut().find(|it| it.is_same(&notification)) {
        Some(older) => *older = notification,
        None => notifications.push(notification),
    }
}
