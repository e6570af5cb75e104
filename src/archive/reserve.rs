//! Writing on a full disk. Removing telegrams takes room for the log before it gives any back, so a
//! file beside the archive holds some room in reserve.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use rusqlite::Connection;

use super::connect::PATIENCE;
use super::error::Cause;
use super::open::upgrade;
use super::{Archive, Error, Pruned};
use crate::file::{if_found, real_path, with_suffix};
use crate::lang::Phrase;

/// Twice what the log grows to between two checkpoints.
const RESERVE: u64 = 8 << 20;
/// With less room than this, the log is emptied before each step of pruning.
const LITTLE_ROOM: u64 = 64 << 20;

impl Archive {
    fn reserve(&self) -> PathBuf {
        with_suffix(&real_path(&self.path), "-reserve")
    }

    /// Puts back a reserve that pruning has used, if this program writes to the archive.
    pub fn renew_reserve(&self) -> Result<(), Error> {
        if self.has_reserve { self.keep_reserve() } else { Ok(()) }
    }

    /// The reserve takes at most a quarter of the room that the disk has without it.
    pub fn keep_reserve(&self) -> Result<(), Error> {
        let Some(room) = self.free_bytes() else { return Ok(()) };
        let path = self.reserve();
        let keep = || -> io::Result<()> {
            let held = if_found(path.metadata())?.map_or(0, |it| it.len());
            let wanted = RESERVE.min((room + held) / 4);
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
        // The next write is not to take the room back.
        self.recover();
        self.has_reserve = true;
        Ok(removed.is_some())
    }

    pub(super) fn has_little_room(&self) -> bool {
        self.free_bytes().is_some_and(|room| room < LITTLE_ROOM)
    }

    /// Moves the log into the main file, as far as other programs let it.
    pub(super) fn checkpoint(&self, mode: &str) -> Result<(), Error> {
        self.read(|db| db.execute_batch(&format!("PRAGMA wal_checkpoint({mode})")))
    }

    /// Runs `step` with a size of up to `most`. On a full disk it releases the reserve, and then tries smaller sizes.
    pub(super) fn with_room<T>(
        &mut self,
        most: usize,
        mut step: impl FnMut(&mut Self, usize) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut size = most;
        loop {
            if self.has_little_room() && self.frozen_by.is_none() {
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

    /// The last resort of a prune, where the disk is full and there is no reserve. It needs the archive
    /// to itself and keeps its journal in memory, so a crash could damage the archive. It therefore
    /// makes a copy in the temporary folder first, and tells `on_copy` where that is.
    pub fn prune_without_room(
        self,
        before: Timestamp,
        now: Timestamp,
        on_copy: impl FnOnce(&Path),
    ) -> Result<Pruned, Error> {
        let path = real_path(&self.path);
        drop(self);
        let db = Connection::open(&path).map_err(|error| Error::from_sqlite(&path, &error))?;
        let mut archive = Self::on(db, &path);
        archive.set_busy_timeout(PATIENCE)?;
        // In this mode SQLite needs no `-shm` file.
        archive.read(|db| {
            db.execute_batch("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
        })?;
        let no_room = |error: Error| match error.cause {
            Cause::Full => Cause::NoRoomToPrune(Phrase::verbatim(error.path.display())),
            _ => Cause::NoRoomToPrune(error.phrase()),
        };
        let (_folder, copy) =
            archive.temporary_copy().map_err(|it| Error::new(&path, no_room(it)))?;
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
