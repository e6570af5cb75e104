//! What sources send, and what they are given.

use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tokio::sync::{mpsc, watch};

use crate::lang::Phrase;

/// One document of a file or download, as it came.
#[derive(Debug)]
pub struct Delivery {
    /// The [`Health::name`] of the source.
    pub source: String,
    /// The path or URL. Never holds a secret.
    pub origin: String,
    /// The bytes, or why they could not be had.
    pub content: Result<Vec<u8>, Phrase>,
    /// Part of a first start's history: fills the board, but is not news.
    pub backfill: bool,
    /// More of the same burst follows at once, so changes can wait to be diffed together.
    pub more: bool,
    /// Entered in the [`CheckpointStore`] in the same transaction that stores the bytes.
    pub checkpoint: Option<Checkpoint>,
}

/// One entry in the [`CheckpointStore`]. A `value` of `None` removes it.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub key: String,
    pub value: Option<String>,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "only a few are ever queued")]
pub enum Event {
    Delivery(Delivery),
    /// The file or part of this name is being read again, so what failed in it before no longer counts.
    Reread(String),
    Health(Health),
    /// Entered in the [`CheckpointStore`] no earlier than every delivery sent before it.
    Checkpoint(Checkpoint),
}

/// What sources remember across restarts. It lags behind the notes sent.
pub trait CheckpointStore: Send + Sync {
    /// Every entry whose key starts with `prefix`.
    fn scan(&self, prefix: &str) -> Result<Vec<(String, String)>, Phrase>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SourceKind {
    Folder,
    Feed,
    Dmdata,
    VolcanoList,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Health {
    /// Short and unique: `inbox`, `extra`, `dmdata`, `volcanoes`.
    pub name: String,
    pub kind: SourceKind,
    /// The path or URL.
    pub location: String,
    pub started: Timestamp,
    pub last_success: Option<Timestamp>,
    pub last_error: Option<(Timestamp, Phrase)>,
    /// Set while the source is failing.
    pub down_since: Option<Timestamp>,
    pub next_try: Option<Timestamp>,
    /// Telegrams known of but not yet delivered.
    pub pending: usize,
    /// Done and total, while a first start or a gap is being filled.
    pub progress: Option<(usize, usize)>,
    /// Whether the 10-minute summary should come from here.
    pub brings_summaries: bool,
    pub bytes_today: u64,
    /// Something to know while it still works: a slowed poll, a gap not yet closed.
    pub caution: Option<Phrase>,
    /// What it vouches for. A type is in at most one entry, with those that share its times.
    #[serde(default)]
    pub received: Vec<CompleteTypes>,
    /// The time of the newest entry of any type that a feed has listed. A frozen feed's stands still.
    #[serde(default)]
    pub last_listed: Option<Timestamp>,
    /// For each type, the time of the newest telegram whose download has failed and is still being tried.
    #[serde(default)]
    pub failing: Vec<(String, Timestamp)>,
    /// Set by the engine: the feed has missed a pulse, and has listed nothing since.
    #[serde(default)]
    pub is_frozen: bool,
    /// Since when, and which classifications that were asked for DMDATA does not grant.
    #[serde(default)]
    pub refused: Option<(Timestamp, Vec<String>)>,
    /// The folder that is watched without being asked for. Until it is used, it stands in for no other source.
    #[serde(default)]
    pub is_spare: bool,
}

impl Health {
    /// Of a source that has done nothing yet.
    pub fn new(name: String, kind: SourceKind, location: String, started: Timestamp) -> Self {
        Self {
            name,
            kind,
            location,
            started,
            last_success: None,
            last_error: None,
            down_since: None,
            next_try: None,
            pending: 0,
            progress: None,
            brings_summaries: false,
            bytes_today: 0,
            caution: None,
            received: Vec::new(),
            last_listed: None,
            refused: None,
            is_spare: false,
            is_frozen: false,
            failing: Vec::new(),
        }
    }
}

/// Every telegram of these types that was issued in this time, and can still bear on the board,
/// was delivered before the [`Health`] that says so.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CompleteTypes {
    /// Exact codes, or the four letters of a range that shares a title.
    pub types: Vec<String>,
    /// Moves only past a hole that nothing can fill.
    pub from: Timestamp,
    /// The last reading that left nothing pending and no gap open, by our clock.
    pub through: Timestamp,
}

/// What every source is given.
#[derive(Clone)]
pub struct SourceContext {
    /// Bounded: a full queue holds the source back, and nothing is dropped.
    pub events: mpsc::Sender<Event>,
    pub checkpoints: Arc<dyn CheckpointStore>,
    /// Two-digit codes of the prefectures whose outlooks (VPWP50) are wanted; grows as the user opens cities.
    pub outlooks: watch::Receiver<std::collections::BTreeSet<String>>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_health_in_an_archive_of_version_0_1_vouches_for_nothing() {
        let old = r#"{"name": "extra", "kind": "feed", "location": "", "pending": 0,
            "started": "2026-08-13T00:00:00Z", "bringsSummaries": false, "bytesToday": 0}"#;
        let health: Health = serde_json::from_str(old).unwrap();
        assert_eq!((health.received, health.last_listed, health.refused), (vec![], None, None));
    }
}
