//! What sources send, and what they are given.

use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tokio::sync::{mpsc, watch};

/// One file or download, as it came.
#[derive(Debug)]
pub struct Delivery {
    /// The [`Health::name`] of the source.
    pub source: String,
    /// The path or URL. Never holds a secret.
    pub origin: String,
    /// The bytes, or why they could not be had.
    pub content: Result<Vec<u8>, String>,
    /// Part of a first start's history: fills the board, but is not news.
    pub backfill: bool,
    /// More of the same burst follows at once, so changes can wait to be judged together.
    pub more: bool,
    /// Entered in the [`Ledger`] in the same transaction that stores the bytes.
    pub receipt: Option<Note>,
}

/// One entry in the [`Ledger`]. A `value` of `None` removes it.
#[derive(Clone, Debug)]
pub struct Note {
    pub key: String,
    pub value: Option<String>,
}

#[derive(Debug)]
pub enum Event {
    Delivery(Delivery),
    Health(Health),
    /// Entered in the [`Ledger`] no earlier than every delivery sent before it.
    Note(Note),
}

/// What sources remember across restarts. It lags behind the notes sent, and reads as empty if it fails.
pub trait Ledger: Send + Sync {
    fn get(&self, key: &str) -> Option<String>;
    /// Every entry whose key starts with `prefix`.
    fn scan(&self, prefix: &str) -> Vec<(String, String)>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SourceKind {
    Folder,
    Feed,
    Dmdata,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Health {
    /// Short and unique: `inbox`, `extra`, `dmdata`.
    pub name: String,
    pub kind: SourceKind,
    /// The path or URL.
    pub location: String,
    pub started: Timestamp,
    pub last_success: Option<Timestamp>,
    pub last_error: Option<(Timestamp, String)>,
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
    pub caution: Option<String>,
}

/// What every source is given.
#[derive(Clone)]
pub struct Context {
    /// Bounded: a full queue holds the source back, and nothing is dropped.
    pub events: mpsc::Sender<Event>,
    pub ledger: Arc<dyn Ledger>,
    /// Two-digit codes of the prefectures whose outlooks (VPWP50) are wanted; grows as the user opens cities.
    pub outlooks: watch::Receiver<std::collections::BTreeSet<String>>,
}
