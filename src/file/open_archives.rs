//! The archives that this process has open, and the files that each had when it was opened.
//!
//! On Unix an open file can be deleted or replaced. SQLite does not notice, and goes on with the old file.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::archive_files::{FileId, is_same_file, real_path, with_suffix};
use super::if_found;
use crate::lang::Phrase;

static OPEN: Mutex<Vec<Weak<OpenArchive>>> = Mutex::new(Vec::new());

/// Reads a file that the user has named, unless the file belongs to an open archive.
pub fn read(path: &Path) -> Result<Vec<u8>, Phrase> {
    let id = FileId::of(path)?;
    if OpenArchives::lock().all().any(|archive| archive.has(&id)) {
        return Err(Phrase::new(
            "アーカイブのファイルです。別のファイルを指定してください",
            "it is one of the archive's own files; name another file",
        ));
    }
    Ok(std::fs::read(path)?)
}

/// The files of one connection. Drop this after the connection.
pub struct OpenArchive {
    db: (PathBuf, FileId),
    /// The `-wal` and `-shm` files. Empty where the connection does without them.
    logs: Vec<(PathBuf, FileId)>,
    rescue: Mutex<Option<Result<(), Phrase>>>,
}

impl OpenArchive {
    /// Whether a file has been deleted, moved or replaced since it was opened.
    pub fn is_lost(&self) -> bool {
        !self.files().all(|(path, id)| is_same_file(path, id))
    }

    /// Whether `path` leads to the main file.
    pub fn is_at(&self, path: &Path) -> bool {
        is_same_file(path, &self.db.1)
    }

    /// Removes this archive's `-wal` and `-shm` files, which SQLite would apply to the next file of that name.
    pub fn remove_logs(&self) -> io::Result<()> {
        let mut own = self.logs.iter().filter(|(path, id)| is_same_file(path, id));
        own.try_for_each(|(path, _)| if_found(std::fs::remove_file(path)).map(drop))
    }

    /// How the last attempt to save the contents of the lost files ended.
    pub fn rescue(&self) -> Option<Result<(), Phrase>> {
        lock(&self.rescue).clone()
    }

    /// Records the rescue's result for every connection of this process to the same main file.
    pub fn set_rescue(&self, result: &Result<(), Phrase>) {
        for archive in OpenArchives::lock().all().filter(|it| it.db.1 == self.db.1) {
            *lock(&archive.rescue) = Some(result.clone());
        }
    }

    fn files(&self) -> impl Iterator<Item = &(PathBuf, FileId)> {
        std::iter::once(&self.db).chain(&self.logs)
    }

    fn has(&self, id: &FileId) -> bool {
        self.files().any(|(_, own)| own == id)
    }
}

/// While one thread holds this, no other thread opens an archive.
pub struct OpenArchives(MutexGuard<'static, Vec<Weak<OpenArchive>>>);

impl OpenArchives {
    pub fn lock() -> Self {
        Self(lock(&OPEN))
    }

    /// Registers a connection, once SQLite has read the archive. Without `has_logs`, only the main file is used.
    pub fn add(&mut self, db: &Path, has_logs: bool) -> io::Result<Arc<OpenArchive>> {
        let mut logs = Vec::new();
        for path in logs_of(db).into_iter().filter(|_| has_logs) {
            logs.extend(if_found(FileId::of(&path))?.map(|id| (path, id)));
        }
        let db = (db.to_owned(), FileId::of(db)?);
        let archive = Arc::new(OpenArchive { db, logs, rescue: Mutex::default() });
        self.0.retain(|it| it.strong_count() > 0);
        self.0.push(Arc::downgrade(&archive));
        Ok(archive)
    }

    /// False while a program has the archive open, but some of its files were deleted or replaced. A new connection
    /// would then start a second WAL, and one WAL would overwrite the other.
    /// Also false for a moment while another program opens or closes the archive.
    pub fn is_safe_to_open(&self, db: &Path) -> io::Result<bool> {
        let [wal, shm] = logs_of(db);
        let mut ids = Vec::new();
        for path in [db, &wal, &shm] {
            ids.extend(if_found(FileId::of(path))?);
        }
        let shares = |it: &Arc<OpenArchive>| !it.logs.is_empty() && ids.iter().any(|id| it.has(id));
        let own: Vec<_> = self.all().filter(shares).collect();
        if !own.is_empty() {
            return Ok(own.iter().all(|it| !it.is_lost() && it.is_at(db)));
        }
        Ok(match (is_locked(db)?, is_locked(&shm)?) {
            (true, true) => wal.try_exists()?,
            (is_db_locked, is_shm_locked) => !is_db_locked && !is_shm_locked,
        })
    }

    /// Whether any program has the archive open with its WAL.
    pub fn is_in_use(&self, db: &Path) -> io::Result<bool> {
        Ok(self.all().any(|it| !it.logs.is_empty() && it.is_at(db)) || is_locked(db)?)
    }

    fn all(&self) -> impl Iterator<Item = Arc<OpenArchive>> {
        self.0.iter().filter_map(Weak::upgrade)
    }
}

/// The paths of the `-wal` and `-shm` files.
pub fn logs_of(db: &Path) -> [PathBuf; 2] {
    let db = real_path(db);
    ["-wal", "-shm"].map(|suffix| with_suffix(&db, suffix))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether another process has a lock on the file. Asking releases this process's own locks on the file.
#[cfg(unix)]
fn is_locked(path: &Path) -> io::Result<bool> {
    use std::os::fd::AsRawFd;
    if !path.is_file() {
        return Ok(false);
    }
    let Some(file) = if_found(std::fs::File::open(path))? else { return Ok(false) };
    // SAFETY: all zeros are a valid `flock`, which then covers the whole file.
    let mut query: libc::flock = unsafe { std::mem::zeroed() };
    query.l_type = libc::F_WRLCK as _;
    // SAFETY: the descriptor is open, and the pointer is to a local.
    if unsafe { libc::fcntl(file.as_raw_fd(), libc::F_GETLK, &mut query) } != 0 {
        return Err(io::Error::last_os_error());
    }
    Ok(query.l_type != libc::F_UNLCK as libc::c_short)
}

/// Other systems refuse to delete or replace an open file.
#[cfg(not(unix))]
fn is_locked(_: &Path) -> io::Result<bool> {
    Ok(false)
}
