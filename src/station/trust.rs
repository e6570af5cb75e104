//! When the board may be stale.

use jiff::{SignedDuration, Timestamp};

use crate::archive::{self, Archive, SavedHealth, Write};
use crate::board::Board;
use crate::hazards::Moment;
use crate::sources::{Health, SourceKind};
use crate::time::shifted;

/// JMA sends a summary every 10 minutes, so this is two missed and some delay.
const SUMMARY_OVERDUE: SignedDuration = SignedDuration::from_mins(25);
/// Longer than the pause between two scans of the largest folder.
const FOLDER_SILENT: SignedDuration = SignedDuration::from_mins(15);
const HEARTBEAT: SignedDuration = SignedDuration::from_secs(30);
const FAILURES_COUNTED_FOR: SignedDuration = SignedDuration::from_hours(24);
/// Three missed heartbeats.
const PRESUMED_DEAD: SignedDuration = SignedDuration::from_secs(95);

/// How far the board can be trusted.
#[derive(Clone, PartialEq)]
pub struct Assessment {
    pub sources: Vec<SavedHealth>,
    pub stale: Vec<Stale>,
    /// Whether the staleness is this program's to report: no other that is at work has the source.
    pub owns_staleness: bool,
    /// Files that failed in the last day, and have not come again.
    pub unreadable: usize,
    /// Telegrams dated too far ahead to count yet.
    pub waiting: usize,
}

#[derive(Default)]
pub struct Trust {
    own: Vec<SavedHealth>,
    /// As the archive has them, this program's too.
    saved: Vec<SavedHealth>,
    started: Timestamp,
    last_beat: Timestamp,
    unreadable: usize,
    pub waiting: usize,
}

impl Trust {
    pub fn new(now: Timestamp) -> Self {
        Self { started: now, last_beat: now, ..Self::default() }
    }

    pub fn hear(&mut self, health: Health, now: Timestamp) -> Write {
        let saved = SavedHealth { health, heartbeat: now, running: true };
        match self.own.iter_mut().find(|own| own.health.name == saved.health.name) {
            Some(own) => *own = saved.clone(),
            None => self.own.push(saved.clone()),
        }
        Write::Health(saved.into())
    }

    pub fn is_beat_due(&self, now: Timestamp) -> bool {
        now.duration_since(self.last_beat).abs() >= HEARTBEAT
    }

    /// Shows the other programs that this one is alive, or has ended.
    pub fn beat(&mut self, now: Timestamp, running: bool) -> impl Iterator<Item = Write> {
        self.last_beat = now;
        self.own.iter().map(move |own| {
            Write::Health(SavedHealth { heartbeat: now, running, ..own.clone() }.into())
        })
    }

    pub fn read(&mut self, archive: &Archive, moment: Moment) -> Result<(), archive::Error> {
        self.count(archive, moment);
        archive.health().map(|saved| self.saved = saved)
    }

    pub fn count(&mut self, archive: &Archive, moment: Moment) {
        let since = shifted(moment.now, -FAILURES_COUNTED_FOR);
        self.unreadable = archive.failures(since).unwrap_or(self.unreadable);
        self.waiting = archive.waiting(moment).unwrap_or(self.waiting);
    }

    pub fn assess(&self, board: &Board, now: Timestamp) -> Assessment {
        let foreign = foreign_sources(&self.saved, &self.own, self.started, now);
        let sources = [self.own.clone(), foreign].concat();
        let stale = staleness(&sources, board, now);
        let owns_staleness = stale.iter().any(|reason| matches!(reason, Stale::Stopped { .. }))
            || !staleness(&self.own, board, now).is_empty();
        Assessment {
            sources,
            stale,
            owns_staleness,
            unreadable: self.unreadable,
            waiting: self.waiting,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stale {
    /// A feed may answer and yet be frozen. Only the summaries show that it is alive.
    NoSummary {
        since: Timestamp,
    },
    Down {
        source: String,
        since: Timestamp,
        cause: String,
    },
    /// The program that was writing the archive has ended.
    Stopped {
        since: Timestamp,
    },
}

impl Stale {
    pub fn since(&self) -> Timestamp {
        match self {
            Self::NoSummary { since } | Self::Down { since, .. } | Self::Stopped { since } => {
                *since
            }
        }
    }
}

/// Since when a source has been failing, and why.
pub fn failing(health: &Health, now: Timestamp) -> Option<(Timestamp, String)> {
    if let Some(since) = health.down_since {
        return Some((
            since,
            health.last_error.as_ref().map(|(_, cause)| cause.clone()).unwrap_or_default(),
        ));
    }
    // A network share that hangs reports nothing, not even an error.
    let heard = health.last_success.unwrap_or(health.started);
    let hangs = health.kind == SourceKind::Folder && now.duration_since(heard) >= FOLDER_SILENT;
    hangs.then(|| (heard, "the folder does not answer".to_owned()))
}

/// The reasons, oldest first.
fn staleness(sources: &[SavedHealth], board: &Board, now: Timestamp) -> Vec<Stale> {
    let running = || sources.iter().filter(|source| source.running).map(|source| &source.health);
    let down = running().filter_map(|health| {
        let (since, cause) = failing(health, now)?;
        Some(Stale::Down { source: health.name.clone(), since, cause })
    });
    let stopped =
        sources.iter().filter(|source| !source.running).map(|source| source.heartbeat).max();
    let expected_since =
        running().filter(|health| health.brings_summaries).map(|health| health.started).min();
    let overdue = expected_since
        .filter(|_| !board.moment.drill)
        .map(|started| board.last_summary().unwrap_or(started))
        .filter(|since| now.duration_since(*since) >= SUMMARY_OVERDUE);
    let mut reasons: Vec<Stale> = down.collect();
    reasons.extend(stopped.map(|since| Stale::Stopped { since }));
    reasons.extend(overdue.map(|since| Stale::NoSummary { since }));
    reasons.sort_by_key(Stale::since);
    reasons
}

/// The sources of other programs on the archive that are worth showing: those at work, and those
/// that have ended with nothing in their place.
fn foreign_sources(
    saved: &[SavedHealth],
    own: &[SavedHealth],
    started: Timestamp,
    now: Timestamp,
) -> Vec<SavedHealth> {
    let is_own =
        |saved: &SavedHealth| own.iter().any(|own| own.health.location == saved.health.location);
    let judged = saved.iter().filter(|saved| !is_own(saved)).map(|saved| SavedHealth {
        running: saved.running && now.duration_since(saved.heartbeat) < PRESUMED_DEAD,
        ..saved.clone()
    });
    let (mut shown, ended): (Vec<_>, Vec<_>) = judged.partition(|source| source.running);
    let is_network = |source: &SavedHealth| source.health.kind != SourceKind::Folder;
    if !own.iter().chain(&shown).any(is_network) {
        // A folder that an earlier run watched is no loss, unless that run lasted into ours.
        let last_end =
            ended.iter().filter(|source| is_network(source)).map(|source| source.heartbeat).max();
        let is_missed = |source: &SavedHealth| {
            source.heartbeat > started || (is_network(source) && Some(source.heartbeat) == last_end)
        };
        shown.extend(ended.iter().filter(|source| is_missed(source)).cloned());
    }
    shown
}
