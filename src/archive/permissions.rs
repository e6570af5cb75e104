//! Keeping an archive's files writable for every user who may write the main file.

#[cfg(not(unix))]
pub use other::*;
#[cfg(unix)]
pub use unix::*;

#[cfg(unix)]
mod unix {
    use std::fs::{self, Metadata};
    use std::io::{self, ErrorKind};
    use std::os::unix::fs::{MetadataExt, chown};
    use std::path::Path;

    use crate::file::{if_found, logs_of};

    /// SQLite gives the `-wal` and `-shm` files the main file's mode, but this user's group.
    pub fn share_logs(db: &Path) -> io::Result<()> {
        let group = db.metadata()?.gid();
        for log in logs_of(db) {
            if if_found(log.metadata())?.is_some_and(|it| it.gid() != group) {
                if_permitted(chown(log, None, Some(group)))?;
            }
        }
        Ok(())
    }

    /// Removes the files that another user's reader has left, unless they hold a transaction.
    /// Call it only while no program has the archive open.
    pub fn remove_unwritable_logs(db: &Path) -> io::Result<()> {
        let logs = logs_of(db);
        if if_found(logs[0].metadata())?.is_some_and(|wal| wal.len() > 0) {
            return Ok(());
        }
        for log in logs {
            let opened = fs::File::options().write(true).open(&log);
            if opened.is_err_and(|error| error.kind() == ErrorKind::PermissionDenied) {
                if_permitted(if_found(fs::remove_file(log)).map(drop))?;
            }
        }
        Ok(())
    }

    /// Gives a file the mode of `model`, and its group and owner as far as this user may.
    pub fn copy_access(model: &Metadata, to: &Path) -> io::Result<()> {
        fs::set_permissions(to, model.permissions())?;
        if_permitted(chown(to, None, Some(model.gid())))?;
        if_permitted(chown(to, Some(model.uid()), None))
    }

    fn if_permitted(result: io::Result<()>) -> io::Result<()> {
        use ErrorKind::{InvalidInput, PermissionDenied, ReadOnlyFilesystem};
        match result {
            // In a container, an id from outside is invalid input.
            Err(it)
                if matches!(it.kind(), PermissionDenied | ReadOnlyFilesystem | InvalidInput) =>
            {
                Ok(())
            }
            result => result,
        }
    }
}

/// On other systems, a new file inherits the permissions of its folder.
#[cfg(not(unix))]
mod other {
    use std::io;
    use std::path::Path;

    pub fn share_logs(_: &Path) -> io::Result<()> {
        Ok(())
    }

    pub fn remove_unwritable_logs(_: &Path) -> io::Result<()> {
        Ok(())
    }

    pub fn copy_access(_: &std::fs::Metadata, _: &Path) -> io::Result<()> {
        Ok(())
    }
}
