//! Finding the files of a drop folder that are new or changed.

use std::collections::HashMap;
use std::fs::{self, DirEntry, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use super::memory::{Memory, Stamp};
use super::names::{Filter, is_passed_over};
use super::waiting::{Candidate, Waiting, Writer};

/// A file last written this long ago is taken to be finished.
const LONG_AGO: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Compare every file with what is remembered of it.
    Everything,
    /// Look only at names not met before, which needs no request for each file.
    NewNames,
}

pub struct Tree {
    pub filter: Filter,
    pub memory: Memory,
    pub waiting: Waiting,
    /// Every folder, with its stamp when it was last listed.
    pub folders: HashMap<PathBuf, Stamp>,
}

impl Tree {
    /// Queues what has changed at and below `top`. Returns the folders that could not be listed.
    pub fn walk(&mut self, top: &Path, depth: Depth) -> Vec<(PathBuf, io::Error)> {
        let (mut to_list, mut found, mut unlisted) = (vec![top.to_owned()], Vec::new(), Vec::new());
        while let Some(folder) = to_list.pop() {
            match self.list(&folder, depth, &mut to_list, &mut found) {
                Err(error) if error.kind() != ErrorKind::NotFound => unlisted.push((folder, error)),
                _ => {}
            }
        }
        // JMA's file names start with the time, so this replays them as they were issued.
        found.sort_unstable_by(|a, b| a.0.as_os_str().cmp(b.0.as_os_str()));
        let now = Instant::now();
        for (path, stamp, writer) in found {
            self.waiting.put(path, Candidate { writer, stamp, since: now }, now);
        }
        unlisted
    }

    fn list(
        &mut self,
        folder: &Path,
        depth: Depth,
        to_list: &mut Vec<PathBuf>,
        found: &mut Vec<(PathBuf, Stamp, Writer)>,
    ) -> io::Result<()> {
        self.folders.insert(folder.to_owned(), Stamp::of(&fs::metadata(folder)?));
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            if path.file_name().is_none_or(is_passed_over) || self.filter.is_own(&path) {
                continue;
            }
            // A link to a folder is no folder here, so there can be no loop.
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                if depth == Depth::Everything || !self.folders.contains_key(&path) {
                    to_list.push(path);
                }
                continue;
            }
            let known = self.memory.meet(&path);
            if (known.is_some() && depth == Depth::NewNames) || self.waiting.contains(&path) {
                continue;
            }
            let Some(metadata) = self.file_in(&entry) else { continue };
            let stamp = Stamp::of(&metadata);
            if known.and_then(|version| version.stamp) != Some(stamp) {
                let is_old = metadata.modified().is_ok_and(|at| at < SystemTime::now() - LONG_AGO);
                found.push((path, stamp, if is_old { Writer::Done } else { Writer::Unknown }));
            }
        }
        Ok(())
    }

    fn file_in(&self, entry: &DirEntry) -> Option<Metadata> {
        let metadata = entry.metadata().ok()?;
        if metadata.is_file() { Some(metadata) } else { self.file_at(&entry.path()) }
    }

    /// The metadata of a regular file, or of one behind a link. Opening a FIFO would block.
    pub fn file_at(&self, path: &Path) -> Option<Metadata> {
        let mut metadata = fs::symlink_metadata(path).ok()?;
        if metadata.is_symlink() {
            let target = path.canonicalize().ok().filter(|target| !self.filter.is_own(target))?;
            metadata = fs::metadata(target).ok()?;
        }
        metadata.is_file().then_some(metadata)
    }

    /// The folders in which a name has come or gone since they were listed.
    pub fn changed_folders(&self) -> Vec<PathBuf> {
        let has_changed = |path: &Path, stamp: Stamp| {
            fs::metadata(path).is_ok_and(|metadata| Stamp::of(&metadata) != stamp)
        };
        let changed = self.folders.iter().filter(|(path, stamp)| has_changed(path, **stamp));
        changed.map(|(path, _)| path.clone()).collect()
    }
}
