//! The events that sources send, and the context that they are started with.

use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tokio::sync::{mpsc, watch};

use crate::lang::Phrase;

/// One document from a file or a download, unchanged.
#[derive(Debug)]
pub struct Delivery {
    /// The [`Health::name`] of the source.
    pub source: String,
    /// The path or URL. It has no login, but a feed's link keeps its query string.
    pub origin: String,
    /// The bytes, or why they could not be read.
    pub content: Result<Vec<u8>, Phrase>,
    /// History fetched on a first start. It fills the board, but raises no alarm.
    pub backfill: bool,
    /// More of the same burst follows at once, so changes can wait to be diffed together.
    pub more: bool,
    /// Saved in the same transaction as the bytes.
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
    /// The named file or part is being read again, so its earlier failures are cleared.
    Reread(String),
    /// The named file is new, or has other content now. Reading it clears no earlier failure.
    Replaced(String),
    Health(Health),
    /// Saved only after every delivery that was sent before it.
    Checkpoint(Checkpoint),
}

/// What sources remember across restarts. A checkpoint that was just sent may not be readable yet.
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
    /// A notice from a source that still works, such as a slowed poll or an open gap.
    #[serde(rename = "caution")]
    pub notice: Option<Phrase>,
    /// The time ranges that the source has delivered completely. A type is in at most one entry.
    #[serde(default)]
    pub received: Vec<CompleteTypes>,
    /// The time of the newest entry of any type that a feed has listed. It shows when a feed has frozen.
    #[serde(default)]
    pub last_listed: Option<Timestamp>,
    /// For each type, the time of the newest telegram whose download has failed and is still being tried.
    #[serde(default)]
    pub failing: Vec<(String, Timestamp)>,
    /// Set by the engine: the feed has failed a freshness check, and has listed nothing since.
    #[serde(default)]
    pub is_frozen: bool,
    /// The requested classifications that DMDATA does not grant, and since when.
    #[serde(default)]
    pub refused: Option<(Timestamp, Vec<String>)>,
    /// Whether this is the default inbox. It does not count as a working source until a file has arrived in it.
    #[serde(default, rename = "isSpare")]
    pub is_default_inbox: bool,
}

impl Health {
    /// The health of a source that has just started.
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
            notice: None,
            received: Vec::new(),
            last_listed: None,
            refused: None,
            is_default_inbox: false,
            is_frozen: false,
            failing: Vec::new(),
        }
    }
}

/// A complete range: every telegram of these types that was issued between `from` and `through`, and can still affect
/// the board, was delivered before the [`Health`] that carries this.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CompleteTypes {
    /// Exact codes, or the four letters of a range that shares a title.
    pub types: Vec<String>,
    /// Moves forward only past a hole, which is a loss that nothing can make up for.
    pub from: Timestamp,
    /// The watermark: when, by our clock, a poll last left nothing pending and no gap open.
    pub through: Timestamp,
}

#[derive(Clone)]
pub struct SourceContext {
    /// Bounded: a full queue blocks the source, and nothing is dropped.
    pub events: mpsc::Sender<Event>,
    pub checkpoints: Arc<dyn CheckpointStore>,
    /// Two-digit codes of the prefectures whose outlooks (VPWP50) are wanted; grows as the user opens cities.
    pub outlooks: watch::Receiver<std::collections::BTreeSet<String>>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_health_in_an_archive_of_version_0_1_has_no_complete_range() {
        let old = r#"{"name": "extra", "kind": "feed", "location": "", "pending": 0,
            "started": "2026-08-13T00:00:00Z", "bringsSummaries": false, "bytesToday": 0}"#;
        let health: Health = serde_json::from_str(old).unwrap();
        assert_eq!((health.received, health.last_listed, health.refused), (vec![], None, None));
    }
}
