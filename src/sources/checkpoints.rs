//! Loading the sources' checkpoints, and handling a failed read or a damaged checkpoint.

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

/// The key prefixes that [`bad_checkpoint`] checks. Drop folders need no check: a file whose checkpoint is damaged is simply
/// read again.
pub const CHECKPOINT_PREFIXES: [&str; 3] =
    [feed::KEY_PREFIX, dmdata::KEY_PREFIX, volcano_list::KEY_PREFIX];

const FIRST_RETRY: Duration = Duration::from_secs(1);
const LONGEST_RETRY: Duration = Duration::from_secs(30);

/// What a damaged checkpoint was for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BadCheckpoint {
    /// How far a source had come. Without it, a telegram may be missed or be taken for history.
    Progress,
    Other,
}

impl BadCheckpoint {
    pub(super) fn unless_decodable<T: DeserializeOwned>(self, json: &str) -> Option<Self> {
        (!is_decodable::<T>(json)).then_some(self)
    }
}

/// `None` if the checkpoint can be decoded, or does not belong to a network source.
pub fn bad_checkpoint(key: &str, json: &str) -> Option<BadCheckpoint> {
    let checks = [feed::bad_checkpoint, dmdata::bad_checkpoint, volcano_list::bad_checkpoint];
    let (_, check) =
        CHECKPOINT_PREFIXES.iter().zip(checks).find(|(prefix, _)| key.starts_with(**prefix))?;
    check(key, json)
}

/// Whether a progress checkpoint under `prefix` is damaged.
pub fn has_lost_progress(checkpoints: &[(String, String)], prefix: &str) -> bool {
    let mut own = checkpoints.iter().filter(|(key, _)| key.starts_with(prefix));
    own.any(|(key, json)| bad_checkpoint(key, json) == Some(BadCheckpoint::Progress))
}

/// The checkpoints under `prefix`. The source stays down until they can be read, because it would otherwise mistake a
/// failed read for a first start.
pub async fn read(
    store: &Arc<dyn CheckpointStore>,
    prefix: &str,
    handle: &mut SourceHandle,
) -> Result<Vec<(String, String)>, Stopped> {
    let mut failures = 0;
    loop {
        let (store, prefix) = (store.clone(), prefix.to_owned());
        let cause = match off_thread(move || store.scan(&prefix)).await {
            Ok(checkpoints) => return Ok(checkpoints),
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
#[expect(clippy::disallowed_methods, reason = "the engine reports damaged checkpoints")]
pub fn load<T: DeserializeOwned>(checkpoints: &[(String, String)], key: &str) -> Option<T> {
    let (_, json) = checkpoints.iter().find(|(other, _)| other == key)?;
    serde_json::from_str(json).ok()
}
