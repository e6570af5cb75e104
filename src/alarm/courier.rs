//! Makes letters of the outbox's news, and says which to send when. It is synchronous, and takes the
//! time as an argument. While the archive fails, its letters are in memory.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use jiff::{SignedDuration, Timestamp};

use super::channel::Failure;
use super::letter::State;
use super::{Alarm, Channel, Letter, Message};
use crate::archive::{Archive, LEASE, OutboxWrite, Seq, Write};
use crate::export::json_text;
use crate::lang::Lang;
use crate::places::Place;
use crate::station::Tidings;

/// Another writer's turn at the archive is no reason to go without a lease, unless it lasts.
const PATIENCE: SignedDuration = SignedDuration::from_secs(2);
/// By then the station knows whether it could store the news.
const HELD_FOR: SignedDuration = SignedDuration::from_secs(10);
/// A program copes with a few alarms in a row, and is promised one for each telegram where that can be.
const FLOOD_FOR_A_PROGRAM: usize = 6;

pub struct Courier {
    archive: Archive,
    holder: String,
    lang: Lang,
    routes: Vec<Route>,
    /// Newer than the archive has them.
    unsaved: Vec<Letter>,
    /// Stored after those letters, in the same transaction.
    writes: Vec<Write>,
    failing_since: Option<Timestamp>,
    /// This program's own news, in case that cannot be stored.
    held: VecDeque<(Timestamp, Arc<Tidings>)>,
}

struct Route {
    channel: Arc<Channel>,
    is_subscribed: bool,
    through: Seq,
    /// When the lease was last renewed, while a message is under way.
    sending: Option<Timestamp>,
    /// The first letter, while it waits for its next try.
    waiting: Option<Letter>,
}

impl Courier {
    /// Make it before the station, which records no news while nothing subscribes.
    pub fn new(archive: Archive, channels: Vec<Channel>, lang: Lang, now: Timestamp) -> Self {
        let route = |channel| Route {
            channel: Arc::new(channel),
            is_subscribed: false,
            through: 0,
            sending: None,
            waiting: None,
        };
        let routes = channels.into_iter().map(route).collect();
        let holder = format!("{}-{:x}", std::process::id(), fastrand::u64(..));
        let (unsaved, writes, held) = Default::default();
        // Should this fail, a lock is only waited for longer.
        let _ = archive.set_patience(Duration::from_millis(500));
        let mut courier =
            Self { archive, holder, lang, routes, unsaved, writes, failing_since: None, held };
        courier.subscribe(now);
        courier
    }

    pub fn has_channels(&self) -> bool {
        !self.routes.is_empty()
    }

    pub fn hold(&mut self, tidings: Arc<Tidings>, now: Timestamp) {
        self.held.push_back((now, tidings));
    }

    /// Owes every channel an alarm that comes of no telegram.
    pub fn owe(&mut self, alarm: &Alarm) {
        for channel in self.channels() {
            self.add(Letter::new(alarm.clone(), &channel.key, &channel.name));
        }
    }

    /// Turns new news into letters, and stores what is waiting.
    pub fn collect(&mut self, mine: &[Place], is_station_failing: bool, now: Timestamp) {
        self.archive.recover();
        let was_subscribed = self.routes.iter().all(|route| route.is_subscribed);
        self.subscribe(now);
        for (index, channel) in self.channels().iter().enumerate() {
            let (key, before) = (channel.subscription(), self.routes[index].through);
            while let Ok(Some((seq, received, json))) =
                self.archive.next_news(&key, self.routes[index].through)
            {
                if let Ok(tidings) = serde_json::from_slice(&json) {
                    self.address(channel, &tidings, received, mine, now);
                }
                self.routes[index].through = seq;
            }
            if self.routes[index].through != before {
                self.writes.push(Write::Outbox(OutboxWrite::Advance {
                    key,
                    through: self.routes[index].through,
                }));
            }
        }
        if is_station_failing || !was_subscribed {
            for (received, tidings) in std::mem::take(&mut self.held) {
                self.channels()
                    .iter()
                    .for_each(|it| self.address(it, &tidings, received, mine, now));
            }
        }
        self.held.retain(|(received, _)| now.duration_since(*received).abs() < HELD_FOR);
        self.store(None, now);
    }

    /// What is to be sent now: at most one message for each channel, until that is settled.
    pub fn dispatch(&mut self, is_muted: bool, now: Timestamp) -> Vec<(Arc<Channel>, Message)> {
        let mut messages = Vec::new();
        for (index, channel) in self.channels().into_iter().enumerate() {
            let route = &self.routes[index];
            if let Some(leased) = route.sending {
                if now.duration_since(leased).abs() >= LEASE / 4 && self.take_lease(&channel, now) {
                    self.routes[index].sending = Some(now);
                }
            } else if !is_muted
                && route.waiting.as_ref().is_none_or(|first| first.is_due(now))
                && let Some(message) = self.next_message(index, now)
            {
                self.routes[index].sending = Some(now);
                messages.push((channel, message));
            }
        }
        messages
    }

    /// Takes note of how the sending went, and returns its letters as they now are.
    pub fn settle(
        &mut self,
        message: Message,
        result: &Result<(), Failure>,
        now: Timestamp,
    ) -> Vec<Letter> {
        let mut letters = message.letters;
        for letter in &mut letters {
            letter.settle(result, now);
            self.record(letter.clone());
        }
        self.release(&letters[0].channel);
        self.store(None, now);
        letters
    }

    pub fn record(&mut self, letter: Letter) {
        match self.unsaved.iter_mut().find(|it| it.is_same(&letter)) {
            Some(known) => *known = letter,
            None => self.unsaved.push(letter),
        }
    }

    /// All that are owed and the latest others, oldest first.
    pub fn letters(&self, latest: u32) -> Vec<Letter> {
        self.with_unsaved(Letter::latest(&self.archive, latest).unwrap_or_default(), |_| true)
    }

    /// Differs from the last call's if another connection has written since.
    pub fn foreign_revision(&self) -> Option<i64> {
        self.archive.foreign_revision().ok()
    }

    pub fn is_sending(&self) -> bool {
        self.routes.iter().any(|route| route.sending.is_some())
    }

    /// Leaves what is under way to others. Returns how many letters are still owed, and whether they are stored.
    pub fn finish(&mut self, now: Timestamp) -> (usize, bool) {
        let channels = self.channels();
        if self.is_sending() {
            channels.iter().for_each(|channel| self.release(&channel.key));
        }
        self.store(None, now);
        let owed = channels.iter().map(|channel| self.owed(channel).len()).sum();
        (owed, self.unsaved.iter().all(|letter| letter.state != State::Owed))
    }

    fn channels(&self) -> Vec<Arc<Channel>> {
        self.routes.iter().map(|route| route.channel.clone()).collect()
    }

    fn subscribe(&mut self, now: Timestamp) {
        for (index, channel) in self.channels().into_iter().enumerate() {
            let write = || OutboxWrite::Subscribe {
                key: channel.subscription(),
                channel: channel.key.clone(),
            };
            self.routes[index].is_subscribed =
                self.routes[index].is_subscribed || self.store(Some(write()), now);
        }
    }

    fn address(
        &mut self,
        channel: &Channel,
        tidings: &Tidings,
        received: Timestamp,
        mine: &[Place],
        now: Timestamp,
    ) {
        let Some((alarm, changes)) = channel.watch.alarm(tidings, received, mine, now, self.lang)
        else {
            return;
        };
        let array = || {
            let lines =
                changes.iter().filter_map(|change| json_text(&change.to_json(), false).ok());
            format!("[{}]", Vec::from_iter(lines.map(|line| line.trim_end().to_owned())).join(","))
        };
        let changes = channel.takes_json().then(array);
        self.add(Letter { changes, ..Letter::new(alarm, &channel.key, &channel.name) });
    }

    fn add(&mut self, letter: Letter) {
        let is_stored = self.archive.has_letter(&letter.alarm.id, &letter.channel).unwrap_or(false);
        if !is_stored && !self.unsaved.iter().any(|it| it.is_same(&letter)) {
            self.unsaved.push(letter);
        }
    }

    fn with_unsaved(
        &self,
        mut letters: Vec<Letter>,
        is_wanted: impl Fn(&Letter) -> bool,
    ) -> Vec<Letter> {
        for newer in self.unsaved.iter().filter(|it| is_wanted(it)) {
            match letters.iter_mut().find(|it| it.is_same(newer)) {
                Some(letter) => *letter = newer.clone(),
                None => letters.push(newer.clone()),
            }
        }
        letters
    }

    fn owed(&self, channel: &Channel) -> Vec<Letter> {
        let read = |(json, changes): (String, _)| {
            Some(Letter { changes, ..serde_json::from_str(&json).ok()? })
        };
        let stored = self.archive.owed_letters(&channel.key).unwrap_or_default();
        let mut letters = self.with_unsaved(stored.into_iter().filter_map(read).collect(), |it| {
            it.channel == channel.key
        });
        letters.retain(|letter| letter.state == State::Owed);
        letters
    }

    fn next_message(&mut self, index: usize, now: Timestamp) -> Option<Message> {
        let channel = self.routes[index].channel.clone();
        let first = Letter { changes: None, ..self.owed(&channel).into_iter().next()? };
        if !self.routes[index].waiting.insert(first).is_due(now) || !self.take_lease(&channel, now)
        {
            return None;
        }
        // The last holder may have sent some since they were read.
        let mut letters = self.owed(&channel);
        let Some(first) = letters.first().filter(|first| first.is_due(now)) else {
            self.release(&channel.key);
            self.store(None, now);
            return None;
        };
        let is_backlog = match channel.takes_json() {
            true => first.is_late(now) && letters.len() >= FLOOD_FOR_A_PROGRAM,
            false => first.is_late(now) || first.tries > 0,
        };
        letters.truncate(if is_backlog { letters.len() } else { 1 });
        Some(Message::new(letters, now, self.lang))
    }

    /// True also where no lease can be written and no other program has one: twice is better than never.
    fn take_lease(&mut self, channel: &Channel, now: Timestamp) -> bool {
        let is_taken = |courier: &Self| {
            let holder = courier.archive.lease_holder(&channel.key, now).unwrap_or_default();
            holder.is_some_and(|holder| holder != courier.holder)
        };
        if is_taken(self) {
            return false;
        }
        let lease =
            OutboxWrite::Lease { channel: channel.key.clone(), holder: self.holder.clone(), now };
        match self.store(Some(lease), now) {
            true => !is_taken(self),
            false => {
                self.failing_since.is_some_and(|since| now.duration_since(since).abs() >= PATIENCE)
            }
        }
    }

    fn release(&mut self, channel: &str) {
        for route in self.routes.iter_mut().filter(|route| route.channel.key == channel) {
            route.sending = None;
        }
        let (channel, holder) = (channel.to_owned(), self.holder.clone());
        self.writes.push(Write::Outbox(OutboxWrite::Release { channel, holder }));
    }

    /// Stores all that is waiting, and then `last`, which is not kept if that fails.
    fn store(&mut self, last: Option<OutboxWrite>, now: Timestamp) -> bool {
        if self.unsaved.is_empty() && self.writes.is_empty() && last.is_none() {
            return true;
        }
        let letter = |letter: &Letter| Write::Outbox(OutboxWrite::Letter(letter.saved()));
        let (letters, last) =
            (Vec::from_iter(self.unsaved.iter().map(letter)), last.map(Write::Outbox));
        let is_stored = self.archive.write(letters.iter().chain(&self.writes).chain(&last)).is_ok();
        if is_stored {
            (self.unsaved, self.writes, self.failing_since) = Default::default();
        } else {
            self.failing_since.get_or_insert(now);
        }
        is_stored
    }
}
