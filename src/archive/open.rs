//! Opening and upgrading an archive. Nothing is written until the file is known to be a hinomi archive.

use std::path::{Path, PathBuf};
use std::time::Duration;

use jiff::Timestamp;
use rusqlite::{Connection, TransactionBehavior};
use tempfile::TempDir;

use super::connect::{Connected, Purpose, connect, connect_or_fall_back};
use super::draft::copy_into;
use super::error::Cause;
use super::reindex::{self, is_current};
use super::{Archive, Error, row_changes};
use crate::file::OpenArchives;
use crate::lang::Phrase;

/// "HNMI"
pub(super) const APPLICATION_ID: i64 = 0x484E_4D49;
pub(super) const FORMAT: i64 = 3;
/// The first migration leads from format 1 to 2.
const MIGRATIONS: [&str; FORMAT as usize - 1] =
    [include_str!("to_format_2.sql"), include_str!("to_format_3.sql")];
/// In WAL mode, these settings survive any crash of the process. A power cut may lose the last transactions, but it
/// loses their checkpoints too, so the sources fetch those telegrams again.
const SETTINGS: &str = "PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 16000000";
/// Long enough for another program to finish opening or closing the archive.
const WAIT_TO_REOPEN: Duration = Duration::from_millis(100);

impl Archive {
    /// Makes the archive on first use.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::open_at(path, Timestamp::now())
    }

    /// After an upgrade, what the board of `now` needs is indexed again first.
    pub fn open_at(path: &Path, now: Timestamp) -> Result<Self, Error> {
        if let Some(folder) = path.parent() {
            std::fs::create_dir_all(folder).map_err(|error| Error::from_io(path, error))?;
        }
        let modified_at_open = modified(path);
        let Connected { db, file, why_immutable, .. } =
            connect_or_fall_back(path, Purpose::Create)?;
        let archive =
            Self { file: Some(file), why_immutable, modified_at_open, ..Self::on(db, path) };
        archive.read(|db| db.execute_batch(SETTINGS))?;
        archive.upgraded(now)
    }

    /// Reopens the archive if it was opened as immutable or through a copy, or if its lost files have been rescued.
    pub fn recover(&mut self) {
        // An upgrade is expensive, so it is not retried while the disk is still full.
        let may_upgrade =
            || self.scratch.is_none() || self.free_bytes().is_none_or(|free| free > 1 << 20);
        let is_rescued = self.file.as_ref().is_some_and(|it| it.rescue() == Some(Ok(())));
        // After a failure the archive stays as it is, and every write says why.
        if (is_rescued || (self.why_immutable.is_some() && may_upgrade() && !self.is_lost()))
            && let Ok(Connected { db, file, .. }) = self.reopen()
        {
            (self.db, self.file, self.why_immutable, self.scratch) = (db, Some(file), None, None);
            (self.extracts, self.has_reserve) = Default::default();
            self.reopenings += u32::from(is_rescued);
        }
    }

    fn reopen(&self) -> Result<Connected, Error> {
        let timeout = Duration::from_millis(self.number("PRAGMA busy_timeout", [])?.unsigned_abs());
        let mut connected = connect(&self.path, Purpose::Reopen, timeout.min(WAIT_TO_REOPEN))?;
        let db = &mut connected.db;
        db.busy_timeout(timeout)
            .and_then(|()| db.execute_batch(SETTINGS))
            .and_then(|()| upgrade(db, Timestamp::now()))
            .map_err(|error| Error::from_sqlite(&self.path, &error))?;
        Ok(connected)
    }

    /// Whether one of the archive's files has been deleted, moved or replaced. Writes then fail.
    pub fn is_lost(&self) -> bool {
        self.file.as_ref().is_some_and(|file| file.is_lost())
    }

    /// Whether this user may only read the archive.
    pub(super) fn is_read_only(&self) -> Result<bool, Error> {
        match &self.why_immutable {
            Some(cause) => Ok(*cause == Cause::ReadOnly),
            None => self.read(|db| db.is_readonly(rusqlite::MAIN_DB)),
        }
    }

    /// Why the lost files could not be rescued, if that has been tried.
    pub fn rescue_failure(&self) -> Option<Phrase> {
        self.file.as_ref()?.rescue()?.err()
    }

    /// How often the files were lost and [`Self::recover`] has opened the rescued archive.
    pub fn reopenings(&self) -> u32 {
        self.reopenings
    }

    pub(super) fn upgraded(mut self, now: Timestamp) -> Result<Self, Error> {
        match upgrade(&mut self.db, now).map_err(|error| Error::from_sqlite(&self.path, &error)) {
            Err(error) if matches!(error.cause, Cause::ReadOnly | Cause::Full) => {
                let why_immutable = self.why_immutable.clone().or(Some(error.cause.clone()));
                // The first error is the one that the user can fix.
                self.upgraded_copy(now)
                    .map(|copy| Self { why_immutable, ..copy })
                    .map_err(|_| error)
            }
            upgraded => upgraded.map(|()| self),
        }
    }

    /// An empty archive in memory, which stands in for an archive that does not exist.
    pub fn empty(path: &Path) -> Result<Self, Error> {
        let made = Connection::open_in_memory().and_then(|mut db| create(&mut db).map(|()| db));
        Ok(Self::on(made.map_err(|error| Error::from_sqlite(path, &error))?, path))
    }

    pub(super) fn on(db: Connection, path: &Path) -> Self {
        Self {
            db,
            path: path.to_owned(),
            file: None,
            writer: fastrand::i64(1..),
            reopenings: 0,
            has_reserve: false,
            extracts: Default::default(),
            why_immutable: None,
            modified_at_open: modified(path),
            scratch: None,
        }
    }

    /// Upgrades a temporary, read-only copy, so that an old archive that cannot be written can still be read.
    fn upgraded_copy(&self, now: Timestamp) -> Result<Self, Error> {
        let (scratch, copy) = self.temporary_copy()?;
        let sqlite = |error| Error::from_sqlite(&copy, &error);
        let mut db = Connection::open(&copy).map_err(sqlite)?;
        upgrade(&mut db, now)
            .and_then(|()| db.pragma_update(None, "query_only", true))
            .map_err(sqlite)?;
        let file = OpenArchives::lock()
            .add(&self.path, false)
            .map_err(|it| Error::from_io(&self.path, it))?;
        Ok(Self { file: Some(file), scratch: Some(scratch), ..Self::on(db, &self.path) })
    }

    /// A copy in the temporary folder, and its path.
    pub(super) fn temporary_copy(&self) -> Result<(TempDir, PathBuf), Error> {
        let folder = tempfile::Builder::new().prefix("hinomi-").tempdir();
        let folder = folder.map_err(|error| Error::from_io(&std::env::temp_dir(), error))?;
        let copy = folder.path().join("archive.db");
        copy_into(&self.db, &copy).map_err(|error| Error::from_sqlite(&copy, &error))?;
        Ok((folder, copy))
    }

    /// Looks through the whole file for damage, unless it is larger than `most_bytes`. SQLite itself
    /// notices only the damage in the pages that it happens to need.
    pub fn check(&self, most_bytes: i64) -> Result<(), Error> {
        let quick_check = |db: &Connection| {
            db.query_row("PRAGMA quick_check(1)", [], |row| row.get::<_, String>(0))
        };
        if self.size()? <= most_bytes && self.read(quick_check)? != "ok" {
            return Err(Error::new(&self.path, Cause::Corrupt));
        }
        Ok(())
    }

    /// How long a write waits for another writer.
    pub fn set_busy_timeout(&self, timeout: Duration) -> Result<(), Error> {
        self.read(|db| db.busy_timeout(timeout))
    }
}

#[expect(clippy::disallowed_methods, reason = "the time only chooses between two error messages")]
pub(super) fn modified(path: &Path) -> Option<std::time::SystemTime> {
    path.metadata().and_then(|it| it.modified()).ok()
}

/// Opens an existing archive without upgrading it.
pub(super) fn open_unmigrated(path: &Path) -> Result<Connected, Error> {
    std::fs::metadata(path).map_err(|error| Error::from_io(path, error))?;
    connect_or_fall_back(path, Purpose::Inspect)
}

pub(super) fn create(db: &mut Connection) -> rusqlite::Result<()> {
    let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
    if transaction.query_row("PRAGMA application_id", [], |row| row.get::<_, i64>(0))? == 0 {
        transaction.execute_batch(include_str!("schema.sql"))?;
        transaction.execute_batch(include_str!("derived.sql"))?;
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        migrate(&transaction, 1)?;
        reindex::claim(&transaction)?;
    }
    transaction.commit()
}

/// Migrates and starts re-indexing, in one transaction whose work does not grow with the archive.
pub(super) fn upgrade(db: &mut Connection, now: Timestamp) -> rusqlite::Result<()> {
    let format =
        |db: &Connection| db.query_row("PRAGMA user_version", [], |row| row.get::<_, i64>(0));
    if format(db)? == FORMAT && is_current(db)? {
        return Ok(());
    }
    let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
    // Another program may have upgraded the archive meanwhile.
    migrate(&transaction, format(&transaction)?)?;
    if !is_current(&transaction)? {
        reindex::begin(&transaction, now)?;
    }
    transaction.commit()
}

fn migrate(transaction: &Connection, from: i64) -> rusqlite::Result<()> {
    for migration in MIGRATIONS.iter().skip(from as usize - 1) {
        transaction.execute_batch(migration)?;
    }
    row_changes::outdate_both_boards(transaction, row_changes::always())?;
    transaction.pragma_update(None, "user_version", from.max(FORMAT))
}
