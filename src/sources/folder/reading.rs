//! Reading open files and delivering their documents. Large files are read a slice at a time, in turn.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant, UNIX_EPOCH};

use tracing::debug;

use super::DropFolder;
use super::debounce::{Burst, Candidate, WriterState};
use super::seen_files::{Fingerprint, Prefix, Resume, Version};
use crate::file_name;
use crate::lang::Phrase;
use crate::sources::handle::Stopped;
use crate::sources::{Checkpoint, Delivery, Event, kilobytes};
use crate::telegram::unpack::{END_SUFFIX, Item, Items, Position};
use crate::telegram::{self, Error, Piece};

/// After sending this many bytes, wait until the engine has received them: the queue counts events, not bytes.
const MAX_IN_FLIGHT: usize = 4 << 20;
/// A slice of a long read ends after this many bytes. Every item also counts as a 32nd of a slice.
const SLICE_BYTES: usize = 512 << 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Reads all that is new in the file, reports what cannot be read, and records its progress.
    Main,
    /// Reads the file's end ahead of the main reading.
    End,
    /// Was the main reading until other content came under the same name.
    Replaced,
}

/// A file that is being read.
pub struct OpenFile {
    pub path: Arc<Path>,
    /// `None` if nothing in the file is new.
    pub items: Option<Items>,
    pub role: Role,
    pub found: Candidate,
    /// The burst of the file's documents. A long read is a burst by itself.
    pub burst: Burst,
    pub is_long: bool,
    /// Whether the writer seems to be done, so that an unfinished document is an error.
    pub is_settled: bool,
    /// What is remembered of the file once it is read.
    pub version: Version,
    pub prefix: Prefix,
    pub position: Option<Position>,
    /// Whether the file begins with all that was read under its name before.
    pub is_continuation: bool,
    /// Where the reading began, if not at the file's beginning.
    pub resumed_at: Option<Position>,
    pub has_delivered: bool,
    /// Whether an unfinished piece was left out. The file is read again from that piece once the writer is done.
    pub has_withheld: bool,
    /// The file's fingerprint when its end was last read, and how far that reading came.
    pub last_seen: Fingerprint,
    pub end_read_to: Option<Position>,
}

/// A delivery that is kept back until it is known whether more of its burst follows.
pub struct Held {
    delivery: Delivery,
    path: Arc<Path>,
    burst: Burst,
}

impl OpenFile {
    pub fn new(
        path: &Arc<Path>,
        version: Version,
        prefix: Prefix,
        is_settled: bool,
        found: Candidate,
    ) -> Self {
        Self {
            path: path.clone(),
            items: None,
            role: Role::Main,
            found,
            burst: found.burst,
            is_long: false,
            is_settled,
            version,
            prefix,
            position: None,
            is_continuation: true,
            resumed_at: None,
            has_delivered: false,
            has_withheld: false,
            last_seen: found.fingerprint,
            end_read_to: None,
        }
    }

    pub fn without_items(&self) -> Self {
        Self { path: self.path.clone(), items: None, version: self.version.clone(), ..*self }
    }

    /// What is about to be read, for the log.
    fn describe(&self) -> String {
        let (path, size) = (file_name::display(&self.path), kilobytes(self.found.fingerprint.size));
        match (&self.items, self.role, self.resumed_at) {
            (None, ..) => format!("{path} has not changed since it was read"),
            (_, Role::End, _) => format!("reading the end of {path} ({size}) first"),
            (.., Some(at)) => format!("reading on in {path} ({size}) from byte {}", at.offset),
            (.., None) => format!("found {path} ({size})"),
        }
    }

    fn resume(&self) -> Option<Box<Resume>> {
        self.position.map(|position| Resume { position, prefix: self.prefix }.into())
    }
}

impl DropFolder {
    /// Reads a short file at once, and adds a long file to the long reads.
    pub(super) fn begin(&mut self, mut reading: OpenFile) -> Result<(), Stopped> {
        debug!("{}: {}", self.handle.name(), reading.describe());
        if !reading.is_continuation {
            self.keep_failures(&reading.path, reading.burst)?;
        }
        if reading.is_long {
            self.readings.push(reading);
            return Ok(());
        }
        while self.read_slice(&mut reading)? {}
        Ok(())
    }

    pub(super) fn advance_long_reads(&mut self) -> Result<(), Stopped> {
        for _ in 0..self.readings.len() {
            let mut reading = self.readings.remove(0);
            if self.read_slice(&mut reading)? {
                self.readings.push(reading);
            } else if reading.role == Role::Main
                && (reading.version.fingerprint.is_none()
                    || reading.last_seen != reading.found.fingerprint)
            {
                self.look_at(&reading.path, WriterState::Unknown)?;
            }
        }
        Ok(())
    }

    /// Returns false once the whole file is read.
    fn read_slice(&mut self, reading: &mut OpenFile) -> Result<bool, Stopped> {
        let mut bytes = 0;
        while bytes < SLICE_BYTES {
            match reading.items.as_mut().and_then(Iterator::next) {
                Some(Item::Piece(piece)) => {
                    bytes += piece.content.as_ref().map_or(0, Vec::len);
                    self.offer(reading, piece)?;
                }
                Some(Item::Reached(_)) if reading.has_withheld => {}
                Some(Item::Reached(position)) => reading.position = Some(position),
                None => return self.finish(reading).map(|()| false),
            }
            bytes += SLICE_BYTES / 32;
        }
        if reading.role == Role::Main {
            let partly_read = Version { fingerprint: None, sum: 0, resume: reading.resume() };
            self.remember(&reading.path, partly_read)?;
        }
        Ok(true)
    }

    fn offer(&mut self, reading: &mut OpenFile, piece: Piece) -> Result<(), Stopped> {
        let is_telegram =
            || piece.content.as_ref().is_ok_and(|it| telegram::decode_with_id(it, "").is_ok());
        // The end's reading can start inside a document. The main reading reports what is really damaged.
        if reading.role == Role::End && !is_telegram() {
            return Ok(());
        }
        let modified = UNIX_EPOCH + Duration::from_nanos(reading.found.fingerprint.modified);
        self.tree.mounts.record_file(&reading.path, modified, is_telegram);
        let is_cut_off = piece.is_unfinished || matches!(piece.content, Err(Error::CutOff));
        if is_cut_off && !reading.is_settled {
            reading.has_withheld = true;
            return Ok(());
        }
        if !std::mem::replace(&mut reading.has_delivered, true) && reading.role == Role::Main {
            self.clear_failures(reading, &piece)?;
        }
        self.deliver(&reading.path, piece.name, piece.content.map_err(Phrase::from), reading.burst)
    }

    /// Keeps the failures of the file's earlier content from being cleared by its new content.
    pub(super) fn keep_failures(&mut self, path: &Path, burst: Burst) -> Result<(), Stopped> {
        let name = file_name::display(path);
        if telegram::names_one_telegram(&name) {
            return Ok(());
        }
        if self.held.as_ref().is_some_and(|held| *held.path == *path) {
            self.release_before(burst)?;
        }
        self.runtime.block_on(self.handle.send(Event::Replaced(name)))
    }

    /// Clears the earlier failures of the part that is being read again. Call this before the first piece.
    fn clear_failures(&mut self, reading: &OpenFile, first: &Piece) -> Result<(), Stopped> {
        let name = file_name::display(&reading.path);
        let parts = match reading.resumed_at {
            Some(position) => {
                let ends = [format!("{name}{END_SUFFIX}"), format!("{name}:@{}", position.offset)];
                // An unfinished document is read again under the same name. In a tar, two members can share a name.
                ends.into_iter().chain((!position.is_in_tar).then(|| first.name.clone())).collect()
            }
            None if reading.is_continuation
                || (reading.position.is_some() && telegram::names_one_telegram(&name)) =>
            {
                vec![name]
            }
            None => return Ok(()),
        };
        self.release_before(reading.burst)?;
        parts
            .into_iter()
            .try_for_each(|part| self.runtime.block_on(self.handle.send(Event::Reread(part))))
    }

    fn finish(&mut self, reading: &OpenFile) -> Result<(), Stopped> {
        match reading.role {
            Role::Main => {
                let sum = if reading.has_withheld { 0 } else { reading.version.sum };
                let version = Version { sum, resume: reading.resume(), ..reading.version };
                self.remember(&reading.path, version)
            }
            Role::End => {
                for main in self.readings.iter_mut().filter(|it| it.path == reading.path) {
                    main.end_read_to = reading.position.or(main.end_read_to);
                }
                Ok(())
            }
            Role::Replaced => Ok(()),
        }
    }

    /// The checkpoint is stored with the file's last document, or after it.
    fn remember(&mut self, path: &Arc<Path>, version: Version) -> Result<(), Stopped> {
        if self.tree.seen_files.visit(path).as_ref() == Some(&version) {
            return Ok(());
        }
        let checkpoint = self.tree.seen_files.remember(path, version);
        match self.held.as_mut().filter(|held| held.path == *path) {
            Some(held) => held.delivery.checkpoint = Some(checkpoint),
            None => self.send_checkpoints([checkpoint])?,
        }
        Ok(())
    }

    pub(super) fn deliver(
        &mut self,
        path: &Arc<Path>,
        origin: String,
        content: Result<Vec<u8>, Phrase>,
        burst: Burst,
    ) -> Result<(), Stopped> {
        self.release_before(burst)?;
        let source = self.handle.health.name.clone();
        let delivery =
            Delivery { source, origin, content, backfill: false, more: false, checkpoint: None };
        self.held = Some(Held { delivery, path: path.clone(), burst });
        Ok(())
    }

    /// Sends the held delivery, since one of the burst `next` follows.
    fn release_before(&mut self, next: Burst) -> Result<(), Stopped> {
        let more = self.held.as_ref().is_some_and(|it| it.burst == next || self.goes_on(it.burst));
        self.release(more)
    }

    /// Sends the held delivery if it is the last of its burst.
    pub(super) fn release_if_last(&mut self) -> Result<(), Stopped> {
        self.tree.debounce.advance(Instant::now());
        match &self.held {
            Some(held) if !self.goes_on(held.burst) => self.release(false),
            _ => Ok(()),
        }
    }

    fn goes_on(&self, burst: Burst) -> bool {
        self.tree.debounce.has_ready(burst) || self.readings.iter().any(|it| it.burst == burst)
    }

    fn release(&mut self, more: bool) -> Result<(), Stopped> {
        let Some(Held { delivery, .. }) = self.held.take() else { return Ok(()) };
        self.wait_for_capacity(delivery.content.as_ref().map_or(0, Vec::len))?;
        self.runtime.block_on(self.handle.send(Event::Delivery(Delivery { more, ..delivery })))
    }

    pub(super) fn send_checkpoints(
        &mut self,
        checkpoints: impl IntoIterator<Item = Checkpoint>,
    ) -> Result<(), Stopped> {
        for Checkpoint { key, value } in checkpoints {
            // A checkpoint must not overtake the held delivery's checkpoint for the same file.
            let checkpoint = self.held.as_mut().and_then(|held| held.delivery.checkpoint.as_mut());
            match checkpoint.filter(|checkpoint| checkpoint.key == key) {
                Some(checkpoint) => checkpoint.value = value,
                None => self.runtime.block_on(self.handle.checkpoint(key, value))?,
            }
        }
        Ok(())
    }

    fn wait_for_capacity(&mut self, size: usize) -> Result<(), Stopped> {
        if self.in_flight + size > MAX_IN_FLIGHT {
            while !self.handle.is_drained() {
                if self.handle.is_stopped() {
                    return Err(Stopped);
                }
                std::thread::sleep(Duration::from_millis(1));
            }
            self.in_flight = 0;
        }
        self.in_flight += size;
        Ok(())
    }
}
