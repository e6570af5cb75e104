//! The queue of changed files. Each waits until its writer seems to be done.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::seen_files::Fingerprint;
use crate::sources::completeness::{self, Completeness, END};
use crate::telegram::unpack::is_tar;

/// The first wait for a file that nobody was seen to close.
pub const SETTLE: Duration = Duration::from_millis(20);

/// What is known of the program that writes a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriterState {
    /// The writer closed the file, renamed it into the folder, or wrote it long ago.
    Done,
    /// The writer has the file open, and the system will report the close.
    Busy,
    Unknown,
}

impl WriterState {
    /// How long a file must stay unchanged before it is delivered.
    pub fn settle_time(self, completeness: Completeness) -> Duration {
        match (self, completeness) {
            (Self::Done, Completeness::Whole | Completeness::Unknown) => Duration::ZERO,
            (_, Completeness::Whole) => SETTLE,
            (Self::Busy, _) => Duration::from_secs(10),
            (_, Completeness::Unfinished) => Duration::from_secs(2),
            (Self::Unknown, Completeness::Unknown) => Duration::from_secs(1),
        }
    }
}

/// Identifies files that were found together. Their changes are diffed together, and bursts are served in turn.
pub type Burst = u64;

#[derive(Clone, Copy)]
pub struct Candidate {
    pub writer: WriterState,
    pub fingerprint: Fingerprint,
    /// Since when the file has had that fingerprint.
    pub since: Instant,
    pub burst: Burst,
}

#[derive(Default)]
pub struct DebounceQueue {
    /// Each file, and when it is due; `None` once it is among the `ready`.
    files: HashMap<Arc<Path>, (Candidate, Option<Instant>)>,
    timers: BTreeSet<(Instant, Arc<Path>)>,
    /// The files that are due, by burst and then by the time of their last writing.
    ready: BTreeMap<Burst, BTreeSet<(u64, Arc<Path>)>>,
    last_served: Burst,
    last_burst: Burst,
}

impl DebounceQueue {
    pub fn new_burst(&mut self) -> Burst {
        self.last_burst += 1;
        self.last_burst
    }

    pub fn contains(&self, path: &Path) -> bool {
        self.files.contains_key(path)
    }

    /// Queues a file. A file that is already queued keeps the earlier of its two due times.
    pub fn put(&mut self, path: &Path, candidate: Candidate, mut due: Instant) {
        let path: Arc<Path> = path.into();
        match self.files.remove(&path) {
            Some((_, Some(old_due))) => {
                self.timers.remove(&(old_due, path.clone()));
                due = due.min(old_due);
            }
            Some((old, None)) => {
                self.remove_ready(old.burst, &(old.fingerprint.modified, path.clone()))
            }
            None => {}
        }
        self.timers.insert((due, path.clone()));
        self.files.insert(path, (candidate, Some(due)));
    }

    fn remove_ready(&mut self, burst: Burst, key: &(u64, Arc<Path>)) {
        if self.ready.get_mut(&burst).is_some_and(|files| files.remove(key) && files.is_empty()) {
            self.ready.remove(&burst);
        }
    }

    pub fn next_due(&self, now: Instant) -> Option<Instant> {
        if self.ready.is_empty() { self.timers.first().map(|(due, _)| *due) } else { Some(now) }
    }

    /// Makes the files ready whose time has come.
    pub fn advance(&mut self, now: Instant) {
        while self.timers.first().is_some_and(|(due, _)| *due <= now)
            && let Some((_, path)) = self.timers.pop_first()
            && let Some((candidate, due)) = self.files.get_mut(&path)
        {
            *due = None;
            self.ready
                .entry(candidate.burst)
                .or_default()
                .insert((candidate.fingerprint.modified, path));
        }
    }

    pub fn has_ready(&self, burst: Burst) -> bool {
        self.ready.contains_key(&burst)
    }

    /// The newest due file of the next burst.
    pub fn take_due(&mut self, now: Instant) -> Option<(Arc<Path>, Candidate)> {
        self.advance(now);
        let next = self.ready.range(..self.last_served).next_back();
        let (&burst, files) = next.or_else(|| self.ready.last_key_value())?;
        let key = files.last()?.clone();
        self.remove_ready(burst, &key);
        self.last_served = burst;
        let (candidate, _) = self.files.remove(&key.1)?;
        if self.files.len() < self.files.capacity() / 4 {
            self.files.shrink_to(64);
        }
        Some((key.1, candidate))
    }

    pub fn len(&self) -> usize {
        self.files.len()
    }
}

/// What the two ends of a file say of it.
pub struct Ends {
    pub completeness: Completeness,
    /// The file is a tar or JSON Lines, whose finished documents can be read while the file grows.
    pub is_appendable: bool,
}

impl Ends {
    /// Reads only the ends, so that a large file is not read again each time it grows.
    pub fn of(mut file: &File, size: u64) -> io::Result<Self> {
        let mut read_from = |start: u64| {
            let mut bytes = Vec::with_capacity(END);
            file.seek(SeekFrom::Start(start))?;
            file.take(END as u64).read_to_end(&mut bytes).map(|_| bytes)
        };
        let (head, tail) = (read_from(0)?, read_from(size.saturating_sub(END as u64))?);
        let is_json_lines = head.starts_with(b"{\"")
            && tail.trim_ascii_end().ends_with(b"}")
            && tail.ends_with(b"\n");
        Ok(Self {
            completeness: completeness::of_ends(&head, &tail),
            is_appendable: is_tar(&head) || is_json_lines,
        })
    }
}
