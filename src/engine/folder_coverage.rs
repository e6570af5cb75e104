//! The ranges in which a drop folder is complete. An unbroken run of ten-minute summaries shows that
//! the program that fills the folder is working. The order in which files are read never matters.

use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use crate::hazards::{Extract, SUMMARY};
use crate::sources::CompleteTypes;
use crate::time::shifted;

/// JMA sends a summary every 10 minutes, so this is two missed and some delay.
pub const SUMMARY_OVERDUE: SignedDuration = SignedDuration::from_mins(25);
/// A folder that goes on this long without summaries is no longer meant to bring them.
const GIVEN_UP: SignedDuration = SignedDuration::from_hours(30 * 24);
/// More than a month of summaries can make while they are read in any order.
const RUNS_KEPT: usize = 2048;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FolderCoverage {
    /// The telegram types that the folder has brought.
    types: BTreeSet<String>,
    /// The first and last of each unbroken run of summaries, oldest first.
    runs: Vec<(Timestamp, Timestamp)>,
    /// The start of the day, in UTC, of the newest telegram that is no summary.
    #[serde(skip_serializing_if = "Option::is_none")]
    last_day: Option<Timestamp>,
}

impl FolderCoverage {
    pub fn record(&mut self, extract: &Extract) {
        let time = extract.press;
        // A head without its body is not the telegram.
        if extract.payload.get().is_some() || extract.categories().is_empty() {
            self.types.insert(extract.type_code.to_string());
        }
        if extract.type_code != SUMMARY {
            let day =
                shifted(time, -SignedDuration::from_secs(time.as_second().rem_euclid(86_400)));
            self.last_day = self.last_day.max(Some(day));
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

    /// The current complete range. `None` if the folder is not, or no longer, meant to bring summaries.
    pub fn received(&self) -> Option<CompleteTypes> {
        let (_, last_run_end) = self.runs.iter().rfind(|(first, last)| first < last)?;
        let is_given_up =
            self.last_day.is_some_and(|day| day.duration_since(*last_run_end) > GIVEN_UP);
        self.ranges().pop().filter(|_| !is_given_up)
    }

    /// The start of the first run. One summary that was dropped in by hand is no run.
    pub fn first_run_start(&self) -> Option<Timestamp> {
        self.runs.iter().find(|(first, last)| first < last).map(|(first, _)| *first)
    }

    /// Every complete range, oldest first.
    pub fn ranges(&self) -> Vec<CompleteTypes> {
        let runs = self.runs.iter().skip_while(|(first, last)| first == last);
        let range = |(index, &(first, through)): (usize, &(Timestamp, Timestamp))| {
            // Before its first gap, a folder has every file that was ever put in it.
            let from = if index == 0 { Timestamp::UNIX_EPOCH } else { first };
            CompleteTypes { types: self.types.iter().cloned().collect(), from, through }
        };
        runs.enumerate().map(range).collect()
    }
}
