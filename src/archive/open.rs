//! Opening an archive: nothing is written before it is known to be ours and of our format.

use std::path::Path;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use rusqlite::{Connection, OpenFlags, TransactionBehavior};
use tempfile::TempDir;

use super::error::Cause;
use super::reindex::{self, is_current};
use super::{Archive, Error, file_at, log_of};

/// "HNMI"
const APPLICATION_ID: i64 = 0x484E_4D49;
pub(super) const FORMAT: i64 = 2;
/// The first leads from format 1 to 2.
const MIGRATIONS: [&str; FORMAT as usize - 1] = [include_str!("to_format_2.sql")];
/// In WAL mode this survives any crash of the process. A power cut may take the last
/// transactions, but it takes their receipts too, so the sources bring them again.
const SETTINGS: &str = "PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 16000000";
const PATIENCE: Duration = Duration::from_secs(5);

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
        let sqlite = |error| Error::from_sqlite(path, &error);
        let (db, identity, frozen_by) = connect_or_freeze(path, "")?;
        let mut archive = Self { frozen_by, ..Self::on(db, path, None) };
        match identity {
            Identity { application: 0, tables: 0, .. } => {
                create(&mut archive.db).map_err(sqlite)?
            }
            _ => drop(identity.format(path)?),
        }
        archive.db.execute_batch(SETTINGS).map_err(sqlite)?;
        archive.upgraded(now)
    }

    /// Opens it properly, if it was read frozen or through a copy, and that can now be done.
    pub fn recover(&mut self) {
        let reopen = || {
            let patience =
                self.db.query_row("PRAGMA busy_timeout", [], |row| row.get::<_, u32>(0))?;
            let (mut db, _) = connect(&self.path, false, "")?;
            db.busy_timeout(Duration::from_millis(patience.into()))?;
            db.execute_batch(SETTINGS)?;
            upgrade(&mut db, Timestamp::now()).map(|()| db)
        };
        // An upgrade that is bound to fail is too much work to try at every turn.
        let may_upgrade =
            || self.scratch.is_none() || self.room().is_none_or(|room| room > 1 << 20);
        if self.frozen_by.is_some()
            && may_upgrade()
            && file_at(&self.path) == self.file
            && let Ok(db) = reopen()
        {
            (self.db, self.frozen_by, self.scratch) = (db, None, None);
        }
    }

    pub(super) fn upgraded(mut self, now: Timestamp) -> Result<Self, Error> {
        match upgrade(&mut self.db, now).map_err(|error| Error::from_sqlite(&self.path, &error)) {
            Err(error) if matches!(error.cause, Cause::ReadOnly | Cause::Full) => {
                let frozen_by = self.frozen_by.clone().or(Some(error.cause.clone()));
                self.upgraded_copy(now).map(|copy| Self { frozen_by, ..copy }).ok_or(error)
            }
            upgraded => upgraded.map(|()| self),
        }
    }

    /// An empty archive that is nowhere on disk, to answer for one that does not exist.
    pub fn empty(path: &Path) -> Result<Self, Error> {
        let made = Connection::open_in_memory().and_then(|mut db| create(&mut db).map(|()| db));
        Ok(Self::on(made.map_err(|error| Error::from_sqlite(path, &error))?, path, None))
    }

    pub(super) fn on(db: Connection, path: &Path, scratch: Option<TempDir>) -> Self {
        Self {
            db,
            path: path.to_owned(),
            file: file_at(path),
            digests: Default::default(),
            frozen_by: None,
            scratch,
        }
    }

    /// So that an old archive can be read where it cannot be upgraded. Like that, it takes no writes.
    fn upgraded_copy(&self, now: Timestamp) -> Option<Self> {
        let scratch = tempfile::Builder::new().prefix("hinomi-").tempdir().ok()?;
        let copy = scratch.path().join("archive.db");
        self.db.execute("VACUUM INTO ?1", [copy.to_str()?]).ok()?;
        let mut db = Connection::open(&copy).ok()?;
        upgrade(&mut db, now).and_then(|()| db.pragma_update(None, "query_only", true)).ok()?;
        Some(Self::on(db, &self.path, Some(scratch)))
    }

    /// Looks through the whole file for damage, unless it is larger than `most_bytes`. SQLite itself
    /// notices only the damage in the pages that it happens to need.
    pub fn check(&self, most_bytes: i64) -> Result<(), Error> {
        let verdict = |db: &Connection| {
            db.query_row("PRAGMA quick_check(1)", [], |row| row.get::<_, String>(0))
        };
        if self.size()? <= most_bytes && self.read(verdict)? != "ok" {
            return Err(Error::new(&self.path, Cause::Corrupt));
        }
        Ok(())
    }

    /// How long a write waits for another writer.
    pub fn set_patience(&self, patience: Duration) -> Result<(), Error> {
        self.read(|db| db.busy_timeout(patience))
    }
}

struct Identity {
    application: i64,
    format: i64,
    tables: i64,
}

impl Identity {
    fn format(&self, path: &Path) -> Result<i64, Error> {
        match (self.application, self.format) {
            (APPLICATION_ID, 1..=FORMAT) => Ok(self.format),
            (APPLICATION_ID, newer) if newer > FORMAT => Err(Error::new(path, Cause::Newer(newer))),
            _ => Err(Error::new(path, Cause::Foreign)),
        }
    }
}

/// With its format. It is neither made nor upgraded.
pub(super) fn as_it_is(path: &Path) -> Result<(Connection, i64), Error> {
    std::fs::metadata(path).map_err(|error| Error::from_io(path, error))?;
    // Without this, SQLite reads nothing of a file that has lost its end.
    let (db, identity, _) = connect_or_freeze(path, "PRAGMA writable_schema = ON")?;
    Ok((db, identity.format(path)?))
}

/// Also why it is frozen, if it is.
fn connect_or_freeze(
    path: &Path,
    first: &str,
) -> Result<(Connection, Identity, Option<Cause>), Error> {
    match connect(path, false, first) {
        Ok((db, identity)) => Ok((db, identity, None)),
        Err(error) => {
            let error = Error::from_sqlite(path, &error);
            let frozen =
                can_be_read_frozen(&error).then(|| connect(path, true, first).ok()).flatten();
            let (db, identity) = frozen.ok_or(error.clone())?;
            Ok((db, identity, Some(error.cause)))
        }
    }
}

/// Frozen, it needs no WAL files, takes no writes and sees nobody else's. `first` is run before anything is read.
fn connect(path: &Path, frozen: bool, first: &str) -> rusqlite::Result<(Connection, Identity)> {
    // An absolute path, so that SQLite takes no name for a URI or for ":memory:".
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let db = match reqwest::Url::from_file_path(&path).ok().filter(|_| frozen) {
        Some(uri) => {
            let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
            Connection::open_with_flags(format!("{uri}?immutable=1"), flags)?
        }
        None => Connection::open(&path)?,
    };
    db.busy_timeout(PATIENCE)?;
    db.set_prepared_statement_cache_capacity(64);
    db.execute_batch(first)?;
    let sql = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
               FROM pragma_application_id, pragma_user_version";
    let identity = db.query_row(sql, [], |row| {
        Ok(Identity { application: row.get(0)?, format: row.get(1)?, tables: row.get(2)? })
    })?;
    Ok((db, identity))
}

/// In a read-only folder or on a full disk, SQLite cannot make its WAL files. While nothing is in
/// them, the main file is the whole archive.
fn can_be_read_frozen(Error { path, cause }: &Error) -> bool {
    let wal = std::fs::metadata(log_of(path));
    matches!(cause, Cause::ReadOnly | Cause::Unreachable(_) | Cause::Full | Cause::Other(_))
        && path.is_file()
        && !wal.is_ok_and(|wal| wal.len() > 0)
}

fn create(db: &mut Connection) -> rusqlite::Result<()> {
    // Going into WAL mode does not wait for locks, and two programs may be starting at once.
    let started = Instant::now();
    while let Err(error) =
        db.execute_batch("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL")
    {
        if error.sqlite_error_code() != Some(rusqlite::ErrorCode::DatabaseBusy)
            || started.elapsed() > PATIENCE
        {
            return Err(error);
        }
        std::thread::sleep(Duration::from_millis(10));
    }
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

/// In one transaction, whose work does not grow with the archive.
fn upgrade(db: &mut Connection, now: Timestamp) -> rusqlite::Result<()> {
    let format =
        |db: &Connection| db.query_row("PRAGMA user_version", [], |row| row.get::<_, i64>(0));
    if format(db)? == FORMAT && is_current(db)? {
        return Ok(());
    }
    let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
    // Another program may have done it meanwhile.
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
    transaction.pragma_update(None, "user_version", from.max(FORMAT))
}
