//! Making a connection without harming the archive or locking its owner out.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rusqlite::{Connection, MAIN_DB, OpenFlags};

use super::error::Cause;
use super::open::{APPLICATION_ID, FORMAT, create};
use super::{Error, permissions};
use crate::file::{OpenArchive, OpenArchives, logs_of, real_path};

pub const BUSY_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Makes the archive if there is none.
    Create,
    Reopen,
    /// Reads as much as there is of a damaged file.
    Inspect,
}

pub struct Connected {
    pub db: Connection,
    pub file: Arc<OpenArchive>,
    pub format: i64,
    /// Set if the file was opened as immutable: why it could not be opened normally.
    pub why_immutable: Option<Cause>,
}

/// Falls back to opening the file as immutable where SQLite cannot make its WAL files: in a read-only folder or on a
/// full disk. That is safe only while the WAL is empty, since the main file is then the whole archive.
pub fn connect_or_fall_back(path: &Path, purpose: Purpose) -> Result<Connected, Error> {
    let error = match connect(path, purpose, BUSY_TIMEOUT) {
        Ok(connected) => return Ok(connected),
        Err(error) => error,
    };
    let [wal, _] = logs_of(path);
    let may_fall_back = matches!(
        error.cause,
        Cause::ReadOnly | Cause::Unreachable(_) | Cause::Full | Cause::Other(_)
    ) && path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0)
        && !wal.metadata().is_ok_and(|wal| wal.len() > 0);
    if !may_fall_back {
        return Err(error);
    }
    match open_immutable(path, purpose) {
        Ok((db, format)) => {
            let file =
                OpenArchives::lock().add(path, false).map_err(|it| Error::from_io(path, it))?;
            Ok(Connected { db, file, format, why_immutable: Some(error.cause) })
        }
        Err(second) if matches!(second.cause, Cause::Foreign | Cause::Newer(_)) => Err(second),
        Err(_) => Err(error),
    }
}

pub fn connect(path: &Path, purpose: Purpose, timeout: Duration) -> Result<Connected, Error> {
    let (io, sqlite) = (|it| Error::from_io(path, it), |it| Error::from_sqlite(path, &it));
    let mut open_archives = wait_until_safe(path, timeout)?;
    let mut flags = OpenFlags::default();
    flags.set(OpenFlags::SQLITE_OPEN_CREATE, purpose == Purpose::Create);
    // An absolute path, so that SQLite takes no name for a URI or for ":memory:".
    let absolute = std::path::absolute(path).map_err(io)?;
    let mut db = Connection::open_with_flags(&absolute, flags).map_err(sqlite)?;
    let is_read_only = db.is_readonly(MAIN_DB).map_err(sqlite)?;
    // SQLite would make the missing files in this user's name and leave them there, unwritable for the owner.
    if is_read_only && !logs_of(path).iter().all(|log| log.exists()) {
        return Err(Error::new(path, Cause::ReadOnly));
    }
    if !is_read_only && !open_archives.is_in_use(path).map_err(io)? {
        permissions::remove_unwritable_logs(path).map_err(io)?;
    }
    let mut identity = identify(&db, purpose, timeout).map_err(sqlite)?;
    if purpose == Purpose::Create && (identity.application, identity.tables) == (0, 0) {
        enter_wal_mode(&db).and_then(|()| create(&mut db)).map_err(sqlite)?;
        identity = identify(&db, purpose, timeout).map_err(sqlite)?;
    }
    let format = identity.format(path)?;
    // A prune on a full disk leaves WAL mode for a moment, and may have been killed then.
    if purpose != Purpose::Inspect && !is_read_only && !is_in_wal_mode(&db).map_err(sqlite)? {
        enter_wal_mode(&db).and_then(|()| identify(&db, purpose, timeout)).map_err(sqlite)?;
    }
    permissions::share_logs(path).map_err(io)?;
    let file = open_archives.add(&absolute, true).map_err(io)?;
    Ok(Connected { db, file, format, why_immutable: None })
}

/// Opens only the main file: SQLite makes no other file, takes no lock and sees no later write. Also returns the
/// format.
pub fn open_immutable(path: &Path, purpose: Purpose) -> Result<(Connection, i64), Error> {
    let sqlite = |error| Error::from_sqlite(path, &error);
    let uri = reqwest::Url::from_file_path(real_path(path))
        .map_err(|()| Error::from_io(path, std::io::ErrorKind::InvalidFilename.into()))?;
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let db = Connection::open_with_flags(format!("{uri}?immutable=1"), flags).map_err(sqlite)?;
    let format = identify(&db, purpose, BUSY_TIMEOUT).map_err(sqlite)?.format(path)?;
    Ok((db, format))
}

fn wait_until_safe(path: &Path, timeout: Duration) -> Result<OpenArchives, Error> {
    let started = Instant::now();
    loop {
        let open_archives = OpenArchives::lock();
        if open_archives.is_safe_to_open(path).map_err(|error| Error::from_io(path, error))? {
            return Ok(open_archives);
        }
        drop(open_archives);
        if started.elapsed() >= timeout {
            return Err(Error::new(path, Cause::StaleFilesInUse));
        }
        std::thread::sleep(Duration::from_millis(10));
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

fn identify(db: &Connection, purpose: Purpose, timeout: Duration) -> rusqlite::Result<Identity> {
    db.busy_timeout(timeout)?;
    db.set_prepared_statement_cache_capacity(64);
    if purpose == Purpose::Inspect {
        // Without this, SQLite reads nothing of a file that has lost its end.
        db.execute_batch("PRAGMA writable_schema = ON")?;
    }
    let sql = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
               FROM pragma_application_id, pragma_user_version";
    db.query_row(sql, [], |row| {
        Ok(Identity { application: row.get(0)?, format: row.get(1)?, tables: row.get(2)? })
    })
}

fn is_in_wal_mode(db: &Connection) -> rusqlite::Result<bool> {
    db.query_row("PRAGMA journal_mode", [], |row| Ok(row.get_ref(0)?.as_str()? == "wal"))
}

/// Going into WAL mode does not wait for locks, and two programs may be starting at once.
fn enter_wal_mode(db: &Connection) -> rusqlite::Result<()> {
    let started = Instant::now();
    // For a new file, `auto_vacuum` has to come first.
    while let Err(error) =
        db.execute_batch("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL")
    {
        if error.sqlite_error_code() != Some(rusqlite::ErrorCode::DatabaseBusy)
            || started.elapsed() > BUSY_TIMEOUT
        {
            return Err(error);
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    Ok(())
}
