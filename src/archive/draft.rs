//! Writing a copy of an archive under a temporary name, and renaming it once it is complete.
//!
//! The copy may be on a network share, so SQLite never opens it in WAL mode, which maps a `-shm` file.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rusqlite::Connection;
use tempfile::{TempDir, TempPath};

use super::error::Cause;
use super::open::create;
use super::{Archive, Error};
use crate::file::{if_found, logs_of};

const FOLDER_PREFIX: &str = ".hinomi-partial-";
const COPY: &str = "archive.db";
/// The program that is making a draft holds a lock on this file.
const LOCK: &str = "lock";
/// Where SQLite's header has the file's write and read versions, and their values in WAL mode.
const WAL_MODE: (u64, [u8; 2]) = (18, [2, 2]);

/// The folders of the drafts that this process is making.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes the unfinished drafts, when the process is about to exit. No draft can be begun afterwards.
pub fn discard_drafts() -> Result<(), Error> {
    let folders = std::mem::ManuallyDrop::new(unfinished());
    for folder in folders.iter() {
        let mut removed = fs::remove_dir_all(folder);
        // The other thread has just made a file there.
        while removed.as_ref().is_err_and(|it| it.kind() == io::ErrorKind::DirectoryNotEmpty) {
            removed = fs::remove_dir_all(folder);
        }
        if_found(removed).map_err(|error| Error::from_io(folder, error))?;
    }
    Ok(())
}

/// Writes a consistent copy of the archive to a new file that is not in WAL mode.
pub(super) fn copy_into(db: &Connection, file: &Path) -> rusqlite::Result<()> {
    db.execute("VACUUM INTO CAST(?1 AS TEXT)", [file.as_os_str().as_encoded_bytes()]).map(drop)
}

/// An unfinished copy, in a hidden folder beside its destination.
pub(super) struct Draft {
    pub file: PathBuf,
    to: PathBuf,
    _lock: File,
    folder: TempDir,
}

impl Draft {
    /// Also removes the drafts that killed programs have left in that folder.
    pub fn beside(to: &Path) -> Result<Self, Error> {
        let make = || {
            let to = std::path::absolute(to)?;
            let parent = to.parent().unwrap_or(&to);
            remove_abandoned(parent)?;
            let mut unfinished = unfinished();
            let folder = tempfile::Builder::new().prefix(FOLDER_PREFIX).tempdir_in(parent)?;
            let lock = File::create(folder.path().join(LOCK))?;
            lock.lock()?;
            unfinished.push(folder.path().to_owned());
            Ok(Self { file: folder.path().join(COPY), to, _lock: lock, folder })
        };
        make().map_err(|error| Error::from_io(to, error))
    }

    /// Fills the draft with a copy of the archive at `from`.
    pub fn copy(&self, db: &Connection, from: &Path) -> Result<(), Error> {
        copy_into(db, &self.file).map_err(|error| match Error::from_sqlite(&self.to, &error) {
            Error { cause: Cause::Corrupt, .. } => Error::new(from, Cause::Corrupt),
            error => error,
        })
    }

    /// Makes the draft an empty archive. It needs no journal, since an unfinished draft is thrown away.
    pub fn create(&self) -> Result<Archive, Error> {
        let make = || {
            let mut db = Connection::open(&self.file)?;
            db.execute_batch(
                "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF",
            )?;
            create(&mut db).map(|()| Archive::on(db, &self.to))
        };
        make().map_err(|error| Error::from_sqlite(&self.to, &error))
    }

    /// Moves the draft to its destination. An existing file there is an error, unless `replaces` is set.
    pub fn finish(self, replaces: bool) -> Result<(), Error> {
        refuse_log_at(&self.to)?;
        let publish = || {
            let mut file = File::options().write(true).open(&self.file)?;
            // The copy may become the archive.
            file.seek(SeekFrom::Start(WAL_MODE.0))?;
            file.write_all(&WAL_MODE.1)?;
            file.sync_all()?;
            drop(file);
            let draft = TempPath::try_from_path(&self.file)?;
            if replaces {
                draft.persist(&self.to)?
            } else {
                rename_new(draft, &self.to)?
            }
            sync_folder(self.to.parent().unwrap_or(&self.to))
        };
        publish().map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => Error::new(&self.to, Cause::FileExists),
            _ => Error::from_io(&self.to, error),
        })
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        unfinished().retain(|folder| folder != self.folder.path());
    }
}

/// A `-wal` file belongs to an archive in use, or is left from one. SQLite would apply it to the copy.
pub(super) fn refuse_log_at(to: &Path) -> Result<(), Error> {
    let [wal, _] = logs_of(to);
    if wal.exists() { Err(Error::new(&wal, Cause::FileExists)) } else { Ok(()) }
}

/// Some shares can neither rename without replacing nor make a hard link.
fn rename_new(draft: TempPath, to: &Path) -> io::Result<()> {
    match draft.persist_noclobber(to) {
        Err(failed) if !to.try_exists()? => Ok(failed.path.persist(to)?),
        result => Ok(result?),
    }
}

fn remove_abandoned(parent: &Path) -> io::Result<()> {
    for entry in fs::read_dir(parent)? {
        let entry = entry?;
        let is_draft = entry.file_name().as_encoded_bytes().starts_with(FOLDER_PREFIX.as_bytes());
        // A draft's copy is begun only under its lock. Another user's draft does not open, and stays.
        if is_draft
            && entry.path().join(COPY).exists()
            && let Ok(lock) = File::options().write(true).open(entry.path().join(LOCK))
            && lock.try_lock().is_ok()
        {
            drop(lock);
            if_found(fs::remove_dir_all(entry.path()))?;
        }
    }
    Ok(())
}

/// Without this, a power cut can undo a rename. Some file systems cannot sync a folder.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    if !cfg!(unix) {
        return Ok(());
    }
    match File::open(folder)?.sync_all() {
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
        result => result,
    }
}
