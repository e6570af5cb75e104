//! Finding the files of a drop folder that are new or changed, and the paths that cannot be read.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use tracing::{Level, debug, enabled};

use super::debounce::{Burst, Candidate, DebounceQueue, WriterState};
use super::mounts::Mounts;
use super::seen_files::{Fingerprint, SeenFiles};
use crate::file::ArchiveFiles;
use crate::file_name::{self, why_passed_over};

/// A file last written this long ago is taken to be finished.
const LONG_AGO: Duration = Duration::from_secs(10);
/// Files that are older than this when they are found are a burst of their own, so that newer ones do not wait for them.
const BACKLOG_AGE: Duration = Duration::from_secs(600);

#[derive(Clone, Copy, PartialEq)]
pub enum WalkDepth {
    /// Compare every file with what is remembered of it.
    Everything,
    /// Look only at new names, which needs no system call for each old file.
    NewNames,
}

pub struct Tree {
    pub seen_files: SeenFiles,
    pub mounts: Mounts,
    pub debounce: DebounceQueue,
    /// Every folder, with its fingerprint when it was last listed.
    pub folders: HashMap<PathBuf, Fingerprint>,
    /// The files and folders that cannot be read. The source is down while there are any.
    pub unreadable: BTreeMap<PathBuf, io::Error>,
    archive: ArchiveFiles,
    /// The paths at which a file of the archive has been seen.
    archive_paths: HashSet<PathBuf>,
    /// The source's name, for the log.
    pub name: String,
    /// The paths that the log has reported as passed over, so that each scan does not repeat them.
    pub logged: HashSet<PathBuf>,
}

/// The state of one [`Tree::walk`].
struct Walk {
    depth: WalkDepth,
    to_list: Vec<PathBuf>,
    backlog: Burst,
    recent: Burst,
    started: Instant,
}

impl Tree {
    pub fn new(seen_files: SeenFiles, mounts: Mounts, archive: ArchiveFiles) -> Self {
        let (debounce, folders, unreadable, archive_paths, name, logged) = Default::default();
        Self {
            seen_files,
            mounts,
            debounce,
            folders,
            unreadable,
            archive,
            archive_paths,
            name,
            logged,
        }
    }

    /// Queues what has changed at and below `top`.
    pub fn walk(&mut self, top: &Path, depth: WalkDepth) {
        let (backlog, recent) = (self.debounce.new_burst(), self.debounce.new_burst());
        let to_list = vec![top.to_owned()];
        let mut walk = Walk { depth, to_list, backlog, recent, started: Instant::now() };
        while let Some(folder) = walk.to_list.pop() {
            let listed = self.list(&folder, &mut walk);
            self.record_outcome(&folder, listed);
        }
    }

    /// Records whether the path could be read. A path that is gone is no fault.
    pub fn record_outcome<T>(&mut self, path: &Path, outcome: io::Result<T>) -> Option<T> {
        self.unreadable.remove(path);
        match outcome {
            Ok(value) => return Some(value),
            Err(error) if is_gone(&error) => {}
            Err(error) => drop(self.unreadable.insert(path.to_owned(), error)),
        }
        None
    }

    fn list(&mut self, folder: &Path, walk: &mut Walk) -> io::Result<()> {
        self.folders.insert(folder.to_owned(), Fingerprint::of(&fs::metadata(folder)?));
        self.mounts.record(folder);
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            if let Some(rule) = path.file_name().and_then(why_passed_over) {
                self.log_passed_over(&path, rule);
                continue;
            }
            // Links to folders are not followed, so there can be no loop.
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                if walk.depth == WalkDepth::Everything || !self.folders.contains_key(&path) {
                    walk.to_list.push(path);
                }
                continue;
            }
            let previous = self.seen_files.visit(&path);
            if (previous.is_some() && walk.depth == WalkDepth::NewNames)
                || self.debounce.contains(&path)
            {
                continue;
            }
            match file_at(&path) {
                Ok(Some(file))
                    if previous.and_then(|it| it.fingerprint) != Some(Fingerprint::of(&file)) =>
                {
                    self.queue_found(&path, &file, walk);
                }
                Ok(None) => {
                    self.log_passed_over(&path, "it is neither a regular file nor a link to one");
                    self.unreadable.remove(&path);
                }
                unchanged_or_failed => drop(self.record_outcome(&path, unchanged_or_failed)),
            }
        }
        Ok(())
    }

    fn log_passed_over(&mut self, path: &Path, rule: &str) {
        if enabled!(Level::DEBUG) && self.logged.insert(path.to_owned()) {
            debug!("{}: passed over {}: {rule}", self.name, file_name::display(path));
        }
    }

    fn queue_found(&mut self, path: &Path, file: &Metadata, walk: &Walk) {
        let is_older_than = |age| file.modified().is_ok_and(|at| at < SystemTime::now() - age);
        let candidate = Candidate {
            writer: if is_older_than(LONG_AGO) { WriterState::Done } else { WriterState::Unknown },
            fingerprint: Fingerprint::of(file),
            since: walk.started,
            burst: if is_older_than(BACKLOG_AGE) { walk.backlog } else { walk.recent },
        };
        self.queue(path, candidate, walk.started);
    }

    /// Queues a file, unless it is known to belong to the archive, whose files change with every write.
    pub fn queue(&mut self, path: &Path, candidate: Candidate, due: Instant) {
        if !(self.archive_paths.contains(path) && self.is_archive_file(path)) {
            self.debounce.put(path, candidate, due);
        }
    }

    /// Call this before opening any file: closing one of the archive's files would release SQLite's locks.
    pub fn is_archive_file(&mut self, path: &Path) -> bool {
        let is_own = self.archive.contains(path);
        if is_own {
            self.archive_paths.insert(path.to_owned());
            self.log_passed_over(path, "it is one of the archive's own files");
        }
        is_own
    }

    /// The folders in which a name has come or gone since they were listed.
    pub fn changed_folders(&self) -> Vec<PathBuf> {
        let has_changed = |path: &Path, fingerprint: Fingerprint| match fs::metadata(path) {
            Ok(metadata) => Fingerprint::of(&metadata) != fingerprint,
            Err(error) => !is_gone(&error),
        };
        let changed =
            self.folders.iter().filter(|(path, fingerprint)| has_changed(path, **fingerprint));
        changed.map(|(path, _)| path.clone()).collect()
    }
}

/// The metadata of a regular file, or of one behind a link. `None` for anything else: opening a FIFO would block.
pub fn file_at(path: &Path) -> io::Result<Option<Metadata>> {
    match fs::metadata(path) {
        Ok(metadata) => Ok(metadata.is_file().then_some(metadata)),
        // A link that leads nowhere, or to itself.
        Err(error) if error.kind() != ErrorKind::PermissionDenied && path.is_symlink() => Ok(None),
        Err(error) => Err(error),
    }
}

pub fn is_gone(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}
