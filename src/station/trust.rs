//! When the board may be stale.

use jiff::{SignedDuration, Timestamp};

use crate::archive::SavedHealth;
use crate::board::Board;
use crate::sources::{Health, SourceKind};

/// JMA sends a summary every 10 minutes, so this is two missed and some delay.
const SUMMARY_OVERDUE: SignedDuration = SignedDuration::from_mins(25);
/// Longer than the pause between two scans of the largest folder.
const FOLDER_SILENT: SignedDuration = SignedDuration::from_mins(15);
/// Three missed heartbeats.
const PRESUMED_DEAD: SignedDuration = SignedDuration::from_secs(95);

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
pub fn staleness(sources: &[SavedHealth], board: &Board, now: Timestamp) -> Vec<Stale> {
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
pub fn foreign_sources(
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

/// What a screen shows of a source. A heartbeat alone is no cause to redraw.
pub(super) fn face(source: &SavedHealth) -> (&Health, bool) {
    (&source.health, source.running)
}
