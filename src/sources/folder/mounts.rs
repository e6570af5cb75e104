//! Notices that a share above or inside a drop folder was unmounted, which would otherwise look like an empty folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::sources::Checkpoint;

pub struct Mounts {
    key_prefix: String,
    /// Each mount point, and since when it is known to be unmounted.
    points: BTreeMap<PathBuf, Option<SystemTime>>,
    /// Changes that are still to be stored.
    pub unsaved: Vec<Checkpoint>,
}

impl Mounts {
    pub fn key_prefix(root: &Path) -> String {
        format!("mount:{}|", root.display())
    }

    /// `entries` are the checkpoints under [`Self::key_prefix`].
    pub fn new(root: &Path, entries: Vec<(String, String)>) -> Self {
        let key_prefix = Self::key_prefix(root);
        let points = entries.iter().filter_map(|(key, _)| key.strip_prefix(&key_prefix));
        Self {
            points: points.map(|it| (it.into(), None)).collect(),
            key_prefix,
            unsaved: Vec::new(),
        }
    }

    /// Remembers the folder if it is a mount point.
    pub fn record(&mut self, folder: &Path) {
        if !self.points.contains_key(folder) && is_mount_point(folder) {
            self.points.insert(folder.to_owned(), None);
            self.checkpoint(folder, Some(String::new()));
        }
    }

    /// The mount points that are no longer mounted. A mount point that was removed is forgotten.
    pub fn unmounted(&mut self) -> Vec<PathBuf> {
        for (point, since) in &mut self.points {
            *since = (!is_mount_point(point)).then(|| since.unwrap_or_else(SystemTime::now));
        }
        self.forget(|point, _| matches!(point.try_exists(), Ok(false)));
        self.points.iter().filter(|(_, since)| since.is_some()).map(|(it, _)| it.clone()).collect()
    }

    /// Forgets an unmounted mount point if a telegram was written below it later: it is now used as a plain folder.
    pub fn record_file(
        &mut self,
        path: &Path,
        modified: SystemTime,
        is_telegram: impl Fn() -> bool,
    ) {
        self.forget(|point, since| since < modified && path.starts_with(point) && is_telegram());
    }

    fn forget(&mut self, is_gone: impl Fn(&Path, SystemTime) -> bool) {
        let gone =
            self.points.extract_if(.., |point, since| since.is_some_and(|it| is_gone(point, it)));
        for (point, _) in gone.collect::<Vec<_>>() {
            self.checkpoint(&point, None);
        }
    }

    fn checkpoint(&mut self, point: &Path, value: Option<String>) {
        self.unsaved
            .push(Checkpoint { key: format!("{}{}", self.key_prefix, point.display()), value });
    }
}

/// On Windows a share that is gone gives an error, and never an empty folder.
#[cfg(not(unix))]
fn is_mount_point(_folder: &Path) -> bool {
    false
}

#[cfg(unix)]
fn is_mount_point(folder: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    // Unlike a comparison of devices, `statx` also sees a bind mount within one file system.
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, StatxAttributes, StatxFlags, statx};
        if let Ok(found) = statx(CWD, folder, AtFlags::empty(), StatxFlags::empty())
            && found.stx_attributes_mask.contains(StatxAttributes::MOUNT_ROOT)
        {
            return found.stx_attributes.contains(StatxAttributes::MOUNT_ROOT);
        }
    }
    matches!((folder.metadata(), folder.join("..").metadata()), (Ok(own), Ok(parent)) if own.dev() != parent.dev())
}
