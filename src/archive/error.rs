//! What can go wrong with an archive, each with its remedy.

use std::path::{Path, PathBuf};

use rusqlite::ErrorCode;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct Error {
    pub path: PathBuf,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Cause {
    #[error("the disk is full; free some space, or run `hinomi prune`")]
    Full,
    #[error("the archive is read-only; make it and its folder writable, or name another with --db")]
    ReadOnly,
    #[error("the archive is locked by another program; close that, or wait")]
    Locked,
    #[error(
        "the archive is corrupt, and was left as it is; restore a backup, or move it away to start afresh"
    )]
    Corrupt,
    #[error(
        "this is not a hinomi archive, or it is corrupt; it was left as it is. Name another with --db"
    )]
    Foreign,
    #[error(
        "the archive has format {0}, from a newer hinomi, and was left as it is; upgrade hinomi"
    )]
    Newer(i64),
    #[error("the archive has been deleted or replaced; restart hinomi")]
    Gone,
    #[error("another version of hinomi has re-indexed the archive; restart this one")]
    Reindexed,
    #[error("the archive cannot be opened ({0}); check the path and its permissions")]
    Unreachable(String),
    #[error("the archive cannot be read or written ({0}); check the disk and its free space")]
    Other(String),
}

impl Error {
    pub fn is_lock(&self) -> bool {
        self.cause == Cause::Locked
    }

    pub(super) fn new(path: &Path, cause: Cause) -> Self {
        Self { path: path.to_owned(), cause }
    }

    pub(super) fn from_sqlite(path: &Path, error: &rusqlite::Error) -> Self {
        let cause = match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Cause::Full,
            Some(ErrorCode::ReadOnly) => Cause::ReadOnly,
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Cause::Locked,
            Some(ErrorCode::DatabaseCorrupt) => Cause::Corrupt,
            Some(ErrorCode::NotADatabase) => Cause::Foreign,
            Some(ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
                Cause::Unreachable(error.to_string())
            }
            _ => Cause::Other(error.to_string()),
        };
        Self::new(path, cause)
    }
}

/// For a stored value that SQLite finds sound and we do not.
pub(super) fn damaged() -> rusqlite::Error {
    rusqlite::Error::SqliteFailure(rusqlite::ffi::Error::new(rusqlite::ffi::SQLITE_CORRUPT), None)
}
