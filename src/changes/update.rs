//! Brings the stored steps up to date: the newest first, and a little at a time.

use std::ops::Range;
use std::time::{Duration, Instant};

use jiff::{SignedDuration, Timestamp};

use super::step::Step;
use super::walk::{INSTANT, Walk};
use crate::archive::{Archive, Error};
use crate::time::shifted;

/// Each walk starts by loading a board, so a shorter one would be slower. A longer one would delay the newest steps.
const LONGEST_WALK: SignedDuration = SignedDuration::from_hours(12);
/// How many telegrams are read at once by a program that has nothing else to do.
pub const LARGE_BATCH: usize = 256;

#[derive(Default)]
pub struct Updater {
    /// The walk in progress, and the revision of the archive's steps for which it holds.
    walk: Option<(Walk, i64)>,
}

impl Updater {
    /// Stores the steps of about `telegrams` telegrams. False if all steps were up to date.
    pub fn step(
        &mut self,
        archive: &mut Archive,
        drill: bool,
        telegrams: usize,
    ) -> Result<bool, Error> {
        let outdated = archive.outdated_spans(drill)?;
        let resumed = self.walk.take().filter(|(_, revision)| *revision == outdated.revision);
        let Some(newest) = outdated.spans.last() else { return Ok(false) };
        let mut walk = match resumed {
            Some((walk, _)) => walk,
            None => Walk::new(archive, last_part(archive, newest, drill)?, drill)?,
        };
        let start = walk.rest.start;
        let steps: Vec<_> = walk.advance(archive, telegrams)?.iter().map(Step::to_stored).collect();
        let is_stored =
            archive.store_steps(drill, start..walk.rest.start, &steps, outdated.revision)?;
        self.walk = (is_stored && !walk.rest.is_empty()).then_some((walk, outdated.revision + 1));
        Ok(true)
    }
}

/// The end of a span: its last telegram, and the [`LONGEST_WALK`] before that.
pub fn last_part(
    archive: &Archive,
    span: &Range<Timestamp>,
    drill: bool,
) -> Result<Range<Timestamp>, Error> {
    let last = archive.step(span.end, false, drill)?;
    let start = last.map(|last| shifted(last, INSTANT - LONGEST_WALK));
    Ok(start.map_or(span.start, |it| it.max(span.start))..span.end)
}

/// Stores steps until all are up to date, or the time is over.
pub fn catch_up(archive: &mut Archive, drill: bool, longest: Duration) -> Result<(), Error> {
    let (began, mut updater) = (Instant::now(), Updater::default());
    while updater.step(archive, drill, LARGE_BATCH)? && began.elapsed() < longest {}
    Ok(())
}
