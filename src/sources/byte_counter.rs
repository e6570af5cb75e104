//! The count of the bytes that a source has received today, kept across restarts.

use jiff::Timestamp;

use super::checkpoints::{BadCheckpoint, load};
use super::handle::{SourceHandle, Stopped};
use super::kinds::DAY;
use crate::time::JST;

/// The count is saved after this many bytes.
const SAVE_STEP: u64 = 100_000;

pub struct ByteCounter {
    key: String,
    day: i64,
    bytes: u64,
    unsaved: u64,
}

/// The number of the day in JST.
pub fn day_of(time: Timestamp) -> i64 {
    (time.as_second() + i64::from(JST.seconds())).div_euclid(DAY)
}

pub fn bad_checkpoint(json: &str) -> Option<BadCheckpoint> {
    BadCheckpoint::Other.unless_decodable::<(i64, u64)>(json)
}

impl ByteCounter {
    pub fn restore(key: String, checkpoints: &[(String, String)]) -> Self {
        let (day, bytes) = load(checkpoints, &key).unwrap_or_default();
        Self { key, day, bytes, unsaved: 0 }
    }

    /// Adds to the count, and writes it into the health.
    pub async fn add(&mut self, bytes: u64, handle: &mut SourceHandle) -> Result<(), Stopped> {
        let today = day_of(handle.clock.now());
        if self.day != today {
            (self.day, self.bytes) = (today, 0);
        }
        self.bytes = self.bytes.saturating_add(bytes);
        self.unsaved += bytes;
        handle.health.bytes_today = self.bytes;
        if self.unsaved >= SAVE_STEP { self.save(handle).await } else { Ok(()) }
    }

    /// Call this when the source shuts down.
    #[expect(clippy::let_underscore_must_use, reason = "the count is then a little low")]
    pub async fn save_if_possible(&mut self, handle: &SourceHandle) {
        let _ = self.save(handle).await;
    }

    async fn save(&mut self, handle: &SourceHandle) -> Result<(), Stopped> {
        if std::mem::take(&mut self.unsaved) == 0 {
            return Ok(());
        }
        handle.checkpoint(self.key.clone(), Some(format!("[{},{}]", self.day, self.bytes))).await
    }
}
