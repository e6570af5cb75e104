//! Goes through the telegrams of a span in order, and gives each moment's steps.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::parts::Parts;
use super::step::Step;
use crate::archive::{Archive, Error, Seq};
use crate::hazards::{Extract, Moment, StreamHistory};
use crate::time::shifted;

pub const INSTANT: SignedDuration = SignedDuration::from_millis(1);

/// The time of the step in which a telegram counts.
pub fn due(extract: &Extract) -> Timestamp {
    let waits = extract.payload.get().is_some_and(|it| it.has_counterpart(extract));
    whole_millis(if waits {
        shifted(extract.press, Extract::COUNTERPART_DELAY)
    } else {
        extract.press
    })
}

/// The end of a span that holds the step of every telegram sent up to `last_sent`.
pub fn end_of_steps(last_sent: Timestamp) -> Timestamp {
    whole_millis(shifted(last_sent, Extract::COUNTERPART_DELAY + INSTANT))
}

pub fn whole_millis(time: Timestamp) -> Timestamp {
    Timestamp::from_millisecond(time.as_millisecond()).unwrap_or(time)
}

pub struct Walk {
    /// The part of the span whose steps are still to be given.
    pub rest: Range<Timestamp>,
    parts: Parts,
    /// The telegrams that are not loaded yet, oldest first.
    unread: VecDeque<(Timestamp, Seq)>,
    /// The loaded telegrams, by the time of their step.
    waiting: BTreeMap<Timestamp, Vec<Arc<Extract>>>,
}

impl Walk {
    pub fn new(archive: &Archive, span: Range<Timestamp>, drill: bool) -> Result<Self, Error> {
        // From here on, a telegram may not have counted yet when the span starts.
        let early = shifted(span.start, -Extract::COUNTERPART_DELAY);
        let mut counted = archive.past_inputs(Moment::past(shifted(early, -INSTANT), drill))?;
        let mut unread = VecDeque::from(archive.between(early..span.end, drill)?);
        let just_before = unread.drain(..unread.partition_point(|(time, _)| *time < span.start));
        let mut waiting: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for extract in archive.extracts(&Vec::from_iter(just_before.map(|(_, seq)| seq)))? {
            if due(&extract) < span.start {
                counted.extend(uncovered(archive, &extract)?.into_iter().chain([extract]));
            } else {
                waiting.entry(due(&extract)).or_default().push(extract);
            }
        }
        let parts = Parts::new(counted, shifted(span.start, -INSTANT), drill);
        Ok(Self { rest: span, parts, unread, waiting })
    }

    /// Reads about `telegrams` more, and returns all the steps up to the new start of [`Self::rest`].
    pub fn advance(&mut self, archive: &Archive, telegrams: usize) -> Result<Vec<Step>, Error> {
        let last = self.unread.get(telegrams.saturating_sub(1)).map(|(time, _)| *time);
        let count = self.unread.partition_point(|(time, _)| last.is_none_or(|last| *time <= last));
        let seqs: Vec<Seq> = self.unread.drain(..count).map(|(_, seq)| seq).collect();
        for extract in archive.extracts(&seqs)?.into_iter().filter(|it| it.sets_rows()) {
            self.waiting.entry(due(&extract)).or_default().push(extract);
        }
        let end = self.unread.front().map_or(self.rest.end, |(time, _)| *time);
        let mut steps = Vec::new();
        while let Some(first) = self.waiting.first_entry().filter(|it| *it.key() < end) {
            let (time, arrivals) = first.remove_entry();
            self.expire_rows(shifted(time, INSTANT), &mut steps);
            let mut earlier = Vec::new();
            for extract in &arrivals {
                earlier.extend(uncovered(archive, extract)?);
            }
            steps.extend(self.parts.step(time, &arrivals, &earlier));
        }
        self.expire_rows(end, &mut steps);
        self.rest.start = end;
        Ok(steps)
    }

    fn expire_rows(&mut self, before: Timestamp, steps: &mut Vec<Step>) {
        // Rounded up, so that the row has run out by the step's time.
        let step_of =
            |expiry| whole_millis(shifted(expiry, INSTANT - SignedDuration::from_nanos(1)));
        while let Some(time) = self.parts.next_expiry().map(step_of).filter(|it| *it < before) {
            steps.extend(self.parts.step(time, &[], &[]));
        }
    }
}

/// A correction, a cancellation or a flood's telegram can need telegrams that the last board did not.
fn uncovered(archive: &Archive, extract: &Extract) -> Result<Vec<Arc<Extract>>, Error> {
    if StreamHistory::is_all_in(extract) { Ok(Vec::new()) } else { archive.stream_inputs(extract) }
}
