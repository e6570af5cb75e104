//! Pruning on a full disk. A delete needs space for the WAL before it frees any, so a file beside the archive holds
//! some space in reserve.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use rusqlite::Connection;

use super::connect::BUSY_TIMEOUT;
use super::error::Cause;
use super::open::upgrade;
use super::{Archive, Error, Pruned};
use crate::file::{if_found, real_path, with_suffix};
use crate::lang::Phrase;

/// Twice what the WAL grows to between two of SQLite's checkpoints.
const RESERVE: u64 = 8 << 20;
/// With less free space than this, the WAL is emptied before each step of pruning.
const LOW_SPACE: u64 = 64 << 20;

impl Archive {
    fn reserve(&self) -> PathBuf {
        with_suffix(&real_path(&self.path), "-reserve")
    }

    /// Puts back a reserve that pruning has used, if this program writes to the archive.
    pub fn renew_reserve(&self) -> Result<(), Error> {
        if self.has_reserve { self.keep_reserve() } else { Ok(()) }
    }

    /// Creates or enlarges the reserve, up to a quarter of the space that would be free without it.
    pub fn keep_reserve(&self) -> Result<(), Error> {
        let Some(free) = self.free_bytes() else { return Ok(()) };
        let path = self.reserve();
        let keep = || -> io::Result<()> {
            let held = if_found(path.metadata())?.map_or(0, |it| it.len());
            let wanted = RESERVE.min((free + held) / 4);
            if wanted > 2 * held || (wanted == RESERVE && held < RESERVE) {
                // The old file may be another user's.
                if_found(fs::remove_file(&path))?;
                allocate(&File::create(&path)?, wanted)?;
            }
            Ok(())
        };
        keep().map_err(|error| Error::from_io(&path, error))
    }

    /// False if there was no reserve.
    pub(super) fn release_reserve(&mut self) -> Result<bool, Error> {
        let path = self.reserve();
        let removed = if_found(fs::remove_file(&path)).map_err(|it| Error::from_io(&path, it))?;
        // Keeps the next write from creating the reserve again.
        self.recover();
        self.has_reserve = true;
        Ok(removed.is_some())
    }

    pub(super) fn is_low_on_space(&self) -> bool {
        self.free_bytes().is_some_and(|free| free < LOW_SPACE)
    }

    /// Moves the WAL into the main file, as far as other programs allow.
    pub(super) fn checkpoint(&self, mode: &str) -> Result<(), Error> {
        self.read(|db| db.execute_batch(&format!("PRAGMA wal_checkpoint({mode})")))
    }

    /// Runs `step` with a size of up to `most`. On a full disk it releases the reserve, and then tries smaller sizes.
    pub(super) fn with_space<T>(
        &mut self,
        most: usize,
        mut step: impl FnMut(&mut Self, usize) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut size = most;
        loop {
            if self.is_low_on_space() && self.why_immutable.is_none() {
                match self.checkpoint("RESTART") {
                    Err(error) if !error.is_full() => return Err(error),
                    Err(_) if self.release_reserve()? => continue,
                    // A step that shortens the archive can make a checkpoint possible.
                    _ => {}
                }
            }
            match step(self, size) {
                Err(error) if error.is_full() && self.release_reserve()? => {}
                Err(error) if error.is_full() && size > 1 => size /= 2,
                result => return result,
            }
        }
    }

    /// The last resort when the disk is full and there is no reserve. This locks the archive and keeps the journal in
    /// memory, so a crash could damage the archive. A copy is therefore made in the temporary folder first, and
    /// `on_copy` is called with its path.
    pub fn prune_on_full_disk(
        self,
        before: Timestamp,
        now: Timestamp,
        on_copy: impl FnOnce(&Path),
    ) -> Result<Pruned, Error> {
        let path = real_path(&self.path);
        drop(self);
        let db = Connection::open(&path).map_err(|error| Error::from_sqlite(&path, &error))?;
        let mut archive = Self::on(db, &path);
        archive.set_busy_timeout(BUSY_TIMEOUT)?;
        // In this mode SQLite needs no `-shm` file.
        archive.read(|db| {
            db.execute_batch("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
        })?;
        let no_space = |error: Error| match error.cause {
            Cause::Full => Cause::NoSpaceToPrune(Phrase::verbatim(error.path.display())),
            _ => Cause::NoSpaceToPrune(error.phrase()),
        };
        let (_folder, copy) =
            archive.temporary_copy().map_err(|it| Error::new(&path, no_space(it)))?;
        File::open(&copy).and_then(|it| it.sync_all()).map_err(|it| Error::from_io(&copy, it))?;
        on_copy(&copy);
        archive.read(|db| db.execute_batch("PRAGMA journal_mode = MEMORY"))?;
        let pruned = upgrade(&mut archive.db, now)
            .map_err(|error| Error::from_sqlite(&path, &error))
            .and_then(|()| archive.prune(before, now))
            .and_then(|pruned| archive.vacuum().map(|()| pruned));
        archive.read(|db| db.execute_batch("PRAGMA journal_mode = WAL"))?;
        pruned
    }
}

#[cfg(target_os = "linux")]
fn allocate(file: &File, bytes: u64) -> io::Result<()> {
    use std::os::fd::AsRawFd;
    // SAFETY: the descriptor is open, and the rest are plain numbers.
    match unsafe { libc::posix_fallocate(file.as_raw_fd(), 0, bytes as libc::off_t) } {
        0 => Ok(()),
        code => Err(io::Error::from_raw_os_error(code)),
    }
}

#[cfg(not(target_os = "linux"))]
fn allocate(mut file: &File, bytes: u64) -> io::Result<()> {
    io::copy(&mut io::Read::take(io::repeat(0), bytes), &mut file).map(drop)
}
