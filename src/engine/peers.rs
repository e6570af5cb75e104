//! Notices when other programs write to the archive.

use super::change_log::ChangeLog;
use crate::archive::{Archive, Error};

pub struct Peers {
    /// SQLite's `data_version`, which changes when another connection writes.
    revision: i64,
    changes_revision: i64,
}

impl Peers {
    pub fn new(archive: &Archive) -> Result<Self, Error> {
        Ok(Self { revision: archive.data_version()?, changes_revision: -1 })
    }

    /// Whether another program has written since the last call. Also true if the version cannot be read,
    /// so that the caller reads on and reports the failure.
    pub fn have_written(&mut self, archive: &Archive) -> bool {
        let Ok(revision) = archive.data_version() else { return true };
        std::mem::replace(&mut self.revision, revision) != revision
    }

    /// The log, if it was revised by more than this program's `own` revisions.
    pub fn revised_log(
        &mut self,
        archive: &Archive,
        own: i64,
        drill: bool,
    ) -> Result<Option<ChangeLog>, Error> {
        let revision = archive.changes_revision()?;
        let log = (revision != self.changes_revision + own)
            .then(|| ChangeLog::load(archive, drill))
            .transpose()?;
        self.changes_revision = revision;
        Ok(log)
    }
}
