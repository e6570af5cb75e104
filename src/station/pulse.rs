//! What a drop folder can vouch for. It knows nothing of its feeder, but summaries that come every
//! ten minutes show that the feeder is at work.

use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use crate::hazards::{Digest, SUMMARY};
use crate::sources::Received;

/// JMA sends a summary every 10 minutes, so this is two missed and some delay.
pub const SUMMARY_OVERDUE: SignedDuration = SignedDuration::from_mins(25);
/// A folder that goes on this long without summaries is no longer meant to bring them.
const GIVEN_UP: SignedDuration = SignedDuration::from_hours(30 * 24);
const RUNS_KEPT: usize = 64;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Pulse {
    /// Those that the folder has brought.
    types: BTreeSet<String>,
    /// The first and last of each unbroken run of summaries, oldest first.
    runs: Vec<(Timestamp, Timestamp)>,
}

impl Pulse {
    pub fn note(&mut self, digest: &Digest) {
        let time = digest.press;
        // A head without its body is not the telegram.
        if digest.content.get().is_some() || digest.lists().is_empty() {
            self.types.insert(digest.type_code.to_string());
        }
        if digest.type_code != SUMMARY {
            if self.runs.last().is_some_and(|(_, last)| time.duration_since(*last) > GIVEN_UP) {
                self.runs.clear();
            }
            return;
        }
        let is_near = |(first, last): &mut (Timestamp, Timestamp)| {
            first.duration_since(time).max(time.duration_since(*last)) < SUMMARY_OVERDUE
        };
        let joined = self
            .runs
            .extract_if(.., is_near)
            .fold((time, time), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        self.runs.insert(self.runs.partition_point(|run| *run < joined), joined);
        self.runs.drain(..self.runs.len().saturating_sub(RUNS_KEPT));
    }

    pub fn has_brought_anything(&self) -> bool {
        !self.types.is_empty()
    }

    /// `None` unless summaries have come in a run: one that was dropped in by hand is no pulse.
    pub fn received(&self) -> Option<Received> {
        let first_run = self.runs.iter().position(|(first, last)| first < last)?;
        let &(from, through) = self.runs.last()?;
        // Before its first hole, a folder has all that was ever put in it.
        let from = if first_run + 1 == self.runs.len() { Timestamp::UNIX_EPOCH } else { from };
        Some(Received { types: self.types.iter().cloned().collect(), from, through })
    }
}
