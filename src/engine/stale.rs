//! Finds the reasons why the board may be stale.

use jiff::{SignedDuration, Timestamp};

use super::folder_coverage::SUMMARY_OVERDUE;
use crate::archive::SavedHealth;
use crate::board::Board;
use crate::hazards::{FeedGroup, HAZARDS};
use crate::lang::Phrase;
use crate::sources::{Health, SourceKind};

/// Longer than the pause between two scans of the largest folder.
const FOLDER_SILENT: SignedDuration = SignedDuration::from_mins(15);
/// Three missed liveness writes.
pub const PRESUMED_DEAD: SignedDuration = SignedDuration::from_secs(95);

/// After this long with only a folder, the feeds count as given up on purpose.
const MISSED_FOR: SignedDuration = SignedDuration::from_hours(7 * 24);

#[derive(Clone, Debug, PartialEq)]
pub struct Stale {
    pub since: Timestamp,
    pub reason: Reason,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reason {
    /// A feed may answer and yet be frozen. The summaries show that it is alive.
    NoSummary,
    Down {
        source: String,
        cause: Phrase,
    },
    /// The source answers, but has stopped listing new telegrams.
    Frozen {
        source: String,
    },
    /// DMDATA does not grant these classifications.
    Refused {
        source: String,
        classifications: Vec<String>,
    },
    /// The program that was feeding the archive has ended, or cannot store.
    Stopped,
    /// The archive's files were deleted, moved or replaced, and are not rescued yet.
    ArchiveLost {
        rescue_failure: Option<Phrase>,
    },
}

impl Reason {
    /// The value in JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::NoSummary => "no-summary",
            Self::Down { .. } => "down",
            Self::Frozen { .. } => "frozen",
            Self::Refused { .. } => "refused",
            Self::Stopped => "stopped",
            Self::ArchiveLost { .. } => "archive-lost",
        }
    }

    pub fn source(&self) -> Option<&str> {
        match self {
            Self::Down { source, .. } | Self::Frozen { source } | Self::Refused { source, .. } => {
                Some(source)
            }
            Self::NoSummary | Self::Stopped | Self::ArchiveLost { .. } => None,
        }
    }
}

/// Since when a source has been failing, and why.
pub fn failing(health: &Health, now: Timestamp) -> Option<(Timestamp, Phrase)> {
    if let Some(since) = health.down_since {
        return Some((
            since,
            health.last_error.as_ref().map(|(_, cause)| cause.clone()).unwrap_or_default(),
        ));
    }
    // A network share that hangs reports nothing, not even an error.
    let last_answer = health.last_success.unwrap_or(health.started);
    let hangs =
        health.kind == SourceKind::Folder && now.duration_since(last_answer) >= FOLDER_SILENT;
    hangs
        .then(|| (last_answer, Phrase::new("フォルダが応答しません", "the folder does not answer")))
}

/// The time of a frozen feed's last entry.
pub fn frozen_since(health: &Health, board: &Board) -> Option<Timestamp> {
    let (listed, read) = (health.last_listed?, health.last_success?);
    let complete_types = || health.received.iter().flat_map(|it| &it.types);
    let is_overdue = |feed_group: FeedGroup| {
        complete_types().any(|code| code.starts_with(feed_group.marker_prefix))
            && feed_group.is_overdue(&board.context, listed, read)
    };
    let mut feed_groups = HAZARDS.iter().map(|hazard| hazard.telegrams().feed_group);
    (health.is_frozen || feed_groups.any(is_overdue)).then_some(listed)
}

/// The reasons, oldest first.
pub fn staleness(sources: &[SavedHealth], board: &Board, now: Timestamp) -> Vec<Stale> {
    let running = || sources.iter().filter(|source| source.running).map(|source| &source.health);
    let mut stale = Vec::new();
    let mut add = |since, reason| stale.push(Stale { since, reason });
    for health in running() {
        let source = || health.name.clone();
        if let Some((since, cause)) = failing(health, now) {
            add(since, Reason::Down { source: source(), cause });
        } else if let Some(since) = frozen_since(health, board) {
            add(since, Reason::Frozen { source: source() });
        }
        if let Some((since, classifications)) = health.refused.clone() {
            add(since, Reason::Refused { source: source(), classifications });
        }
    }
    if let Some(since) = sources.iter().filter(|it| !it.running).map(|it| it.heartbeat).max() {
        add(since, Reason::Stopped);
    }
    let expected_since = running().filter(|it| it.brings_summaries).map(|it| it.started).min();
    if let Some(started) = expected_since.filter(|_| !board.moment.drill)
        && let since = board.last_summary().unwrap_or(started)
        && now.duration_since(since) >= SUMMARY_OVERDUE
    {
        add(since, Reason::NoSummary);
    }
    stale.sort_by_key(|it| it.since);
    stale
}

/// Other programs' sources that are worth showing: running, or ended without a replacement.
pub fn foreign_sources(
    saved: &[SavedHealth],
    own: &[SavedHealth],
    now: Timestamp,
) -> Vec<SavedHealth> {
    let is_own =
        |saved: &SavedHealth| own.iter().any(|it| it.health.location == saved.health.location);
    let mut foreign: Vec<SavedHealth> =
        saved.iter().filter(|saved| !is_own(saved)).cloned().collect();
    for source in &mut foreign {
        source.running &= now.duration_since(source.heartbeat) < PRESUMED_DEAD;
    }
    let all: Vec<SavedHealth> = own.iter().chain(&foreign).cloned().collect();
    foreign.retain(|source| source.running || !all.iter().any(|other| replaces(other, source)));
    foreign
}

fn replaces(other: &SavedHealth, ended: &SavedHealth) -> bool {
    let is_network =
        |it: &SavedHealth| matches!(it.health.kind, SourceKind::Feed | SourceKind::Dmdata);
    let is_minor =
        |it: &SavedHealth| it.health.is_default_inbox || it.health.kind == SourceKind::VolcanoList;
    if is_minor(other) || other.health.location == ended.health.location {
        return false;
    }
    let brings_all = is_network(other) || other.health.brings_summaries;
    let is_long_gone = other.heartbeat.duration_since(ended.heartbeat) > MISSED_FOR;
    let came_after = other.health.started >= ended.heartbeat;
    is_minor(ended)
        || (other.running && is_network(other))
        || (came_after && (brings_all || is_long_gone || !is_network(ended)))
}
