//! Files that have changed, waiting until their writer seems to be done.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::memory::Stamp;
use crate::sources::shape::{self, END, Shape};

/// The first wait for a file that nobody was seen to close.
pub const SETTLE: Duration = Duration::from_millis(20);

/// What is known of the program that writes a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writer {
    /// It closed the file or renamed it in, or wrote it long ago.
    Done,
    /// It has written, and the system will tell when it closes the file.
    Busy,
    Unknown,
}

impl Writer {
    /// How long a file must stay unchanged before it is delivered.
    pub fn patience(self, shape: Shape) -> Duration {
        match (self, shape) {
            (Self::Done, Shape::Whole | Shape::Unknown) => Duration::ZERO,
            (_, Shape::Whole) => SETTLE,
            (Self::Busy, _) => Duration::from_secs(10),
            (_, Shape::Unfinished) => Duration::from_secs(2),
            (Self::Unknown, Shape::Unknown) => Duration::from_secs(1),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub writer: Writer,
    pub stamp: Stamp,
    /// Since when the file has had that stamp.
    pub since: Instant,
}

/// When to look at a file; the number keeps files that are due together in order.
type Turn = (Instant, u64);

#[derive(Default)]
pub struct Waiting {
    files: HashMap<PathBuf, (Turn, Candidate)>,
    turns: BTreeMap<Turn, PathBuf>,
    count: u64,
}

impl Waiting {
    pub fn contains(&self, path: &Path) -> bool {
        self.files.contains_key(path)
    }

    pub fn put(&mut self, path: PathBuf, candidate: Candidate, due: Instant) {
        self.count += 1;
        let turn = (due, self.count);
        if let Some((old_turn, _)) = self.files.insert(path.clone(), (turn, candidate)) {
            self.turns.remove(&old_turn);
        }
        self.turns.insert(turn, path);
    }

    pub fn next_due(&self) -> Option<Instant> {
        self.turns.first_key_value().map(|((due, _), _)| *due)
    }

    pub fn take_due(&mut self, now: Instant) -> Option<(PathBuf, Candidate)> {
        let path = self.turns.first_entry().filter(|turn| turn.key().0 <= now)?.remove();
        let (_, candidate) = self.files.remove(&path)?;
        if self.files.is_empty() {
            self.files.shrink_to(64);
        }
        Some((path, candidate))
    }

    pub fn len(&self) -> usize {
        self.files.len()
    }
}

/// Reads only the two ends, so that a large file is not read again each time it grows.
pub fn shape_of(path: &Path, size: u64) -> io::Result<Shape> {
    let mut file = File::open(path)?;
    let mut read_from = |start: u64| {
        let mut bytes = Vec::with_capacity(END);
        file.seek(SeekFrom::Start(start))?;
        (&mut file).take(END as u64).read_to_end(&mut bytes).map(|_| bytes)
    };
    Ok(shape::of_ends(&read_from(0)?, &read_from(size.saturating_sub(END as u64))?))
}
