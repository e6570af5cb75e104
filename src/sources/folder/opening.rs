//! Deciding whether a changed file is read now, and from where.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tracing::{debug, trace};

use super::DropFolder;
use super::content::FileContent;
use super::debounce::{Candidate, Ends, SETTLE, WriterState};
use super::reading::{OpenFile, Role};
use super::seen_files::{Fingerprint, Version};
use super::tree::file_at;
use crate::file_name;
use crate::sources::handle::Stopped;
use crate::telegram::Error;
use crate::telegram::unpack::{Items, Position, SMALL_FILE, Start, is_tar};

/// Longer than the coarsest resolution of file times, which is FAT's two seconds.
const COARSE_TICK: Duration = Duration::from_millis(2100);
/// A container with more than this to read is a long read: it is a burst by itself, and is read in slices.
const LONG_READ: u64 = 512 << 10;
/// How many long reads one burst can have under way, and how many all bursts together.
const MAX_LONG_READS: (usize, usize) = (2, 8);
/// If more than twice this is unread, this much of the file's end is read first.
const END_BYTES: u64 = SMALL_FILE;
/// How soon a file that cannot be read yet is examined again.
const RECHECK: Duration = Duration::from_millis(250);
const TAR_BLOCK: u64 = 512;
/// Room for the empty blocks that a tar can begin with.
const HEAD_BYTES: u64 = 64 << 10;

impl DropFolder {
    /// Starts to read the file if its writer seems to be done, and lets the file wait if not.
    pub(super) fn examine(
        &mut self,
        path: &Arc<Path>,
        found: Candidate,
        now: Instant,
    ) -> Result<(), Stopped> {
        if self.tree.is_archive_file(path) {
            return Ok(());
        }
        let opened = self.open(path, found, now);
        if let Err(error) = &opened {
            self.report_unreadable(path, error, found)?;
        }
        for reading in self.tree.record_outcome(path, opened).into_iter().flatten() {
            self.begin(reading)?;
        }
        Ok(())
    }

    fn open(
        &mut self,
        path: &Arc<Path>,
        found: Candidate,
        now: Instant,
    ) -> io::Result<Vec<OpenFile>> {
        let Some(metadata) = file_at(path)? else { return Ok(Vec::new()) };
        let (fingerprint, file) = (Fingerprint::of(&metadata), File::open(path)?);
        let candidate = match found.writer {
            _ if found.fingerprint == fingerprint => found,
            WriterState::Busy => Candidate { fingerprint, since: now, ..found },
            _ => Candidate { writer: WriterState::Unknown, fingerprint, since: now, ..found },
        };
        let (previous, ends) =
            (self.tree.seen_files.visit(path), Ends::of(&file, fingerprint.size)?);
        let settled_at = candidate.since + candidate.writer.settle_time(ends.completeness);
        let is_appendable =
            ends.is_appendable || previous.as_ref().is_some_and(|it| it.position().is_some());
        if settled_at > now && !is_appendable {
            trace!(
                "{}: waiting for {} to be finished",
                self.handle.name(),
                file_name::display(path)
            );
            self.tree.debounce.put(path, candidate, settled_at.min(now + RECHECK));
            return Ok(Vec::new());
        }
        let content = FileContent::read(file, fingerprint.size)?;
        let is_unchanged = file_at(path)?.is_some_and(|it| Fingerprint::of(&it) == fingerprint);
        if !is_unchanged && !is_appendable {
            self.tree.debounce.put(path, candidate, now + SETTLE);
            return Ok(Vec::new());
        }
        if let Some(index) =
            self.readings.iter().position(|it| it.path == *path && it.role == Role::Main)
        {
            if content.starts_with(self.readings[index].prefix)? {
                return self.open_appended_end(index, content, candidate, now);
            }
            (self.readings[index].role, self.readings[index].is_settled) = (Role::Replaced, true);
        }
        let trusted_at = match fingerprint.is_coarse() {
            true => settled_at.max(candidate.since + COARSE_TICK),
            false => settled_at,
        };
        let is_final = trusted_at <= now && is_unchanged;
        if !is_final {
            self.tree.debounce.put(path, candidate, trusted_at.max(now + SETTLE));
        }
        let is_settled = settled_at <= now && is_unchanged;
        let version = Version {
            fingerprint: is_final.then_some(fingerprint),
            sum: content.checksum(content.size())?,
            resume: None,
        };
        self.open_content(path, content, (previous, version), is_settled, candidate, now)
    }

    /// `versions` holds the remembered version, and the version to remember once the file is read.
    fn open_content(
        &mut self,
        path: &Arc<Path>,
        content: FileContent,
        versions: (Option<Version>, Version),
        is_settled: bool,
        candidate: Candidate,
        now: Instant,
    ) -> io::Result<Vec<OpenFile>> {
        let (previous, version) = versions;
        let name = file_name::display(path);
        let reading = OpenFile::new(path, version, content.prefix()?, is_settled, candidate);
        let is_continuation = match &previous {
            Some(previous) if previous.sum == reading.version.sum && previous.sum != 0 => {
                let position = previous.resume.as_ref().map(|it| it.position);
                return Ok(vec![OpenFile { position, ..reading }]);
            }
            Some(it) if it.is_unread() && it.is_same_write(candidate.fingerprint) => true,
            Some(Version { resume: Some(resume), .. }) => content.can_resume(resume)?,
            _ => false,
        };
        let resume = previous.filter(|_| is_continuation).and_then(|it| it.position());
        let offset = resume.map_or(0, |it| it.offset);
        let unread = content.size() - offset;
        let start = resume.map_or(Start::Beginning, Start::At);
        let items = Items::new(&name, content.into_input(offset)?, start);
        let is_long = unread > LONG_READ && items.is_container();
        if is_long && !self.can_start_long_read(candidate) {
            self.tree.debounce.put(path, candidate, now + RECHECK);
            return Ok(Vec::new());
        }
        let mut reading = OpenFile {
            position: resume.or(items.is_container().then_some(Position::BEGINNING)),
            items: Some(items),
            is_continuation,
            resumed_at: resume,
            is_long,
            ..reading
        };
        if is_long {
            reading.burst = self.tree.debounce.new_burst();
        }
        let end = match unread > 2 * END_BYTES {
            true => self.open_end(
                &reading,
                FileContent::read(File::open(path)?, candidate.fingerprint.size)?,
                candidate,
            )?,
            false => None,
        };
        Ok([reading].into_iter().chain(end).collect())
    }

    fn can_start_long_read(&self, candidate: Candidate) -> bool {
        let of_burst = self.readings.iter().filter(|it| it.found.burst == candidate.burst);
        of_burst.count() < MAX_LONG_READS.0 && self.readings.len() < MAX_LONG_READS.1
    }

    /// Reads the appended part of a file at once, while the main reading is still far from the end.
    fn open_appended_end(
        &mut self,
        main: usize,
        content: FileContent,
        candidate: Candidate,
        now: Instant,
    ) -> io::Result<Vec<OpenFile>> {
        let path = self.readings[main].path.clone();
        if self.readings[main].last_seen == candidate.fingerprint {
            return Ok(Vec::new());
        }
        if self.readings.iter().any(|it| it.path == path && it.role == Role::End) {
            self.tree.debounce.put(&path, candidate, now + SETTLE);
            return Ok(Vec::new());
        }
        self.readings[main].last_seen = candidate.fingerprint;
        let main = self.readings[main].without_items();
        Ok(self.open_end(&main, content, candidate)?.into_iter().collect())
    }

    /// Opens the end of a tar or of plain documents. The main reading later delivers the same telegrams as duplicates.
    fn open_end(
        &mut self,
        main: &OpenFile,
        content: FileContent,
        candidate: Candidate,
    ) -> io::Result<Option<OpenFile>> {
        let mut head = Vec::new();
        File::open(&main.path)?.take(HEAD_BYTES).read_to_end(&mut head)?;
        let first_block =
            head.chunks(TAR_BLOCK as usize).find(|it| it.iter().any(|byte| *byte != 0));
        let is_in_tar = first_block.is_some_and(is_tar);
        if !is_in_tar && (head.starts_with(b"\x1f\x8b") || head.starts_with(b"PK")) {
            return Ok(None);
        }
        let offset = content.size().saturating_sub(END_BYTES) / TAR_BLOCK * TAR_BLOCK;
        let (start, offset) = match main.end_read_to.filter(|it| it.offset >= offset) {
            Some(position) => (Start::At(position), position.offset),
            None => (Start::Near(Position { offset, line: None, is_in_tar }), offset),
        };
        let items = Items::new(&file_name::display(&main.path), content.into_input(offset)?, start);
        Ok(Some(OpenFile {
            items: Some(items),
            role: Role::End,
            burst: self.tree.debounce.new_burst(),
            position: None,
            is_continuation: true,
            is_long: true,
            is_settled: false,
            found: candidate,
            ..main.without_items()
        }))
    }

    /// Delivers the error once, so that the archive counts the file as a lost telegram.
    fn report_unreadable(
        &mut self,
        path: &Arc<Path>,
        error: &io::Error,
        found: Candidate,
    ) -> Result<(), Stopped> {
        let previous = self.tree.seen_files.visit(path);
        let is_known = previous.as_ref().is_some_and(|it| it.is_same_write(found.fingerprint));
        if super::tree::is_gone(error) || is_known {
            return Ok(());
        }
        debug!("{}: could not read {}: {error}", self.handle.name(), file_name::display(path));
        // The file is later read from its beginning, which clears the loss.
        let unread = Version::unread(found.fingerprint, previous.clone());
        let checkpoint = self.tree.seen_files.remember(path, unread);
        if previous.is_some_and(|it| it.is_unread()) {
            return self.send_checkpoints([checkpoint]);
        }
        self.keep_failures(path, found.burst)?;
        let cause = Error::Io(io::Error::new(error.kind(), error.to_string()));
        self.deliver(path, file_name::display(path), Err(cause.phrase()), found.burst)?;
        self.send_checkpoints([checkpoint])
    }
}
