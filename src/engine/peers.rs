//! Notices when other programs write to the archive.

use crate::archive::{Archive, Error};

pub struct Peers {
    /// SQLite's `data_version`, which changes when another connection writes.
    revision: i64,
}

impl Peers {
    pub fn new(archive: &Archive) -> Result<Self, Error> {
        Ok(Self { revision: archive.data_version()? })
    }

    /// Whether another program has written since the last call. Also true if the version cannot be read,
    /// so that the caller reads on and reports the failure.
    pub fn have_written(&mut self, archive: &Archive) -> bool {
        let Ok(revision) = archive.data_version() else { return true };
        std::mem::replace(&mut self.revision, revision) != revision
    }
}
