//! Reading the sources' notes back from the ledger, when a read fails or a note is damaged too.

#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use serde::de::DeserializeOwned;

use super::handle::{SourceHandle, Stopped};
use super::http::back_off;
use super::{CheckpointStore, dmdata, feed, off_thread, volcano_list};
use crate::json::is_decodable;
use crate::lang::Phrase;

/// The beginnings of the keys that [`bad_note`] knows. A drop folder's notes are not among them:
/// a file whose note is damaged is read again.
pub const NOTE_PREFIXES: [&str; 3] =
    [feed::KEY_PREFIX, dmdata::KEY_PREFIX, volcano_list::KEY_PREFIX];

const FIRST_RETRY: Duration = Duration::from_secs(1);
const LONGEST_RETRY: Duration = Duration::from_secs(30);

/// What a note that cannot be decoded held.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BadNote {
    /// How far a source had come. Without it, a telegram may be missed or be taken for history.
    Progress,
    Other,
}

impl BadNote {
    pub(super) fn unless_decodable<T: DeserializeOwned>(self, json: &str) -> Option<Self> {
        (!is_decodable::<T>(json)).then_some(self)
    }
}

/// `None` if the note can be decoded, or is of no network source.
pub fn bad_note(key: &str, json: &str) -> Option<BadNote> {
    let checks = [feed::bad_note, dmdata::bad_note, volcano_list::bad_note];
    let (_, check) =
        NOTE_PREFIXES.iter().zip(checks).find(|(prefix, _)| key.starts_with(**prefix))?;
    check(key, json)
}

/// Whether a source whose keys start with `prefix` no longer knows how far it had come.
pub fn has_lost_progress(notes: &[(String, String)], prefix: &str) -> bool {
    let mut own = notes.iter().filter(|(key, _)| key.starts_with(prefix));
    own.any(|(key, json)| bad_note(key, json) == Some(BadNote::Progress))
}

/// The notes whose keys start with `prefix`. The source is down until they can be read, since it would
/// otherwise take a failed read for a first start.
pub async fn read(
    checkpoints: &Arc<dyn CheckpointStore>,
    prefix: &str,
    handle: &mut SourceHandle,
) -> Result<Vec<(String, String)>, Stopped> {
    let mut failures = 0;
    loop {
        let (checkpoints, prefix) = (checkpoints.clone(), prefix.to_owned());
        let cause = match off_thread(move || checkpoints.scan(&prefix)).await {
            Ok(notes) => return Ok(notes),
            Err(cause) => cause,
        };
        let unread = Phrase::new("前回の受信の続きを読めません", "cannot read where it left off");
        handle.failed(unread.because(cause));
        handle.publish().await?;
        failures += 1;
        let due = handle.clock.uptime() + back_off(FIRST_RETRY, LONGEST_RETRY, failures);
        tokio::select! {
            () = handle.stopped() => return Err(Stopped),
            () = handle.clock.sleep_until(due) => {}
        }
    }
}

/// The value under a key, unless it is absent or cannot be decoded.
#[expect(clippy::disallowed_methods, reason = "the station reports bad notes before sources start")]
pub fn recall<T: DeserializeOwned>(notes: &[(String, String)], key: &str) -> Option<T> {
    let (_, json) = notes.iter().find(|(other, _)| other == key)?;
    serde_json::from_str(json).ok()
}
