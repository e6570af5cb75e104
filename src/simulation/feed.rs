//! A feed and its client: delay, disorder, repeats, outages and freezes.

use fastrand::Rng;

use super::agency::{FeedKind, Sent};
use crate::sources::CompleteTypes;
use crate::testing::*;

/// A telegram is listed up to this many minutes after it was sent.
pub const LONGEST_DELAY: i64 = 6;
/// How far back the long feed goes. A week would take too long to outlast.
const BACKFILL_WINDOW: i64 = 120;

/// A frozen feed answers, but lists nothing new.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FeedState {
    Up,
    Down { since: i64 },
    Frozen { since: i64 },
}

/// By [`FeedKind`].
pub type Feeds = [FaultyFeed; 3];

pub struct FaultyFeed {
    pub kind: FeedKind,
    pub state: FeedState,
    /// Since when the feed has been read without a fault, and the end of its last gap.
    pub healthy_since: i64,
    pub complete_since: i64,
    pub has_lost: bool,
    /// Listed or about to be, and not yet fetched.
    pub waiting: Vec<(i64, Sent)>,
    pub last_listed: i64,
    fault_ends: i64,
    last_read: i64,
}

impl FaultyFeed {
    pub fn new(kind: FeedKind) -> Self {
        let (state, waiting) = (FeedState::Up, Vec::new());
        Self {
            kind,
            state,
            healthy_since: 0,
            complete_since: -100_000,
            has_lost: false,
            waiting,
            last_listed: 0,
            fault_ends: 0,
            last_read: 0,
        }
    }

    pub fn list(&mut self, sent: Sent, random: &mut Rng) {
        let delay = if random.u8(..3) == 0 { random.i64(1..=LONGEST_DELAY) } else { 0 };
        self.waiting.push((sent.minute + delay, sent));
    }

    pub fn is_healthy_for(&self, minutes: i64, now: i64) -> bool {
        self.state == FeedState::Up && now - self.healthy_since >= minutes
    }

    pub fn go_down(&mut self, minute: i64, minutes: i64) {
        if self.state == FeedState::Up {
            (self.state, self.fault_ends) = (FeedState::Down { since: minute }, minute + minutes);
        }
    }

    pub fn inject_faults(&mut self, minute: i64, random: &mut Rng) {
        if self.state == FeedState::Up && random.u32(..1100) == 0 {
            self.state = [FeedState::Down { since: minute }, FeedState::Frozen { since: minute }]
                [random.usize(..2)];
            self.fault_ends = minute + [15, 60, 200, 400][random.usize(..4)];
        } else if minute >= self.fault_ends {
            self.state = FeedState::Up;
        }
    }

    /// One reading: what it fetches, and then its health.
    pub fn poll(&mut self, minute: i64, random: &mut Rng) -> (Vec<Sent>, Vec<Event>) {
        let mut fetched = Vec::new();
        if self.state == FeedState::Up {
            if minute - self.last_read > LONGEST_DELAY {
                self.healthy_since = minute;
            }
            if minute - self.last_read > BACKFILL_WINDOW - LONGEST_DELAY {
                (self.complete_since, self.has_lost) = (minute - BACKFILL_WINDOW, true);
                self.waiting.retain(|(_, sent)| sent.minute >= minute - BACKFILL_WINDOW);
            }
            fetched.extend(
                self.waiting.extract_if(.., |(listed, _)| *listed <= minute).map(|(_, sent)| sent),
            );
            if self.kind == FeedKind::Summaries {
                fetched.drain(..fetched.len().saturating_sub(2));
            }
            // The feed of volcanoes also lists a quake every two hours.
            let quake = (self.kind == FeedKind::Volcanoes).then_some(minute / 120 * 120);
            self.last_listed = fetched
                .iter()
                .map(|sent| sent.minute)
                .chain(quake)
                .fold(self.last_listed, i64::max);
            self.last_read = minute;
        }
        let mut files: Vec<_> = fetched.iter().map(|sent| sent.draft.xml()).collect();
        files.extend(files.first().filter(|_| random.u8(..5) == 0).cloned());
        random.shuffle(&mut files);
        let more = files.len() > 1;
        let deliveries = files
            .into_iter()
            .map(|xml| Event::Delivery(Delivery { more, ..delivery("feed", xml) }));
        let events = deliveries.chain([Event::Health(self.health(minute))]).collect();
        (fetched, events)
    }

    fn health(&self, minute: i64) -> Health {
        let types: &[&str] = match self.kind {
            FeedKind::Summaries => &["VPWS50"],
            FeedKind::Weather => {
                &["VPWW54", "VPWW55", "VPWW56", "VXKO", "VPBS50", "VPHW50", "VPHW51", "VPTW"]
            }
            FeedKind::Volcanoes => &[
                "VFVO50", "VFVO51", "VFVO52", "VFVO54", "VFVO60", "VFVO70", "VTSE41", "VTSE51",
                "VXSE51", "VXSE52", "VXSE53", "VYSE50",
            ],
        };
        let down = if let FeedState::Down { since } = self.state { Some(since) } else { None };
        // A client cannot tell a frozen feed from a quiet one.
        let through = at(if down.is_some() { self.last_read } else { minute });
        let types = types.iter().map(|code| code.to_string()).collect();
        Health {
            down_since: down.map(at),
            last_success: Some(through),
            last_listed: Some(at(self.last_listed)),
            brings_summaries: self.kind == FeedKind::Summaries,
            received: vec![CompleteTypes { types, from: at(self.complete_since), through }],
            ..feed(&format!("{:?}", self.kind), at(0))
        }
    }
}
