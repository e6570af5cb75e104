//! What a drop folder remembers of the files that it has delivered.

use std::collections::HashMap;
use std::fs::Metadata;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::UNIX_EPOCH;

use crate::sources::{Ledger, Note};

/// What tells, without reading a file, that it has changed. Times are in nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub size: u64,
    modified: u64,
    /// The inode's change time, which copying tools cannot set back. Zero outside Unix.
    changed: u64,
}

impl Stamp {
    pub fn of(metadata: &Metadata) -> Self {
        let modified = metadata.modified().ok().and_then(|at| at.duration_since(UNIX_EPOCH).ok());
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            let seconds = metadata.ctime() as u64;
            seconds.wrapping_mul(1_000_000_000).wrapping_add(metadata.ctime_nsec() as u64)
        };
        #[cfg(not(unix))]
        let changed = 0;
        let modified = modified.unwrap_or_default().as_nanos() as u64;
        Self { size: metadata.len(), modified, changed }
    }

    /// Whether the file system keeps time so roughly that a quick rewrite could go unseen.
    pub fn is_coarse(&self) -> bool {
        self.modified.is_multiple_of(10_000_000)
    }
}

/// A file as it was last read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version {
    /// `None` while the stamp cannot be trusted, so that the file is read again.
    pub stamp: Option<Stamp>,
    /// The CRC of the content, or of the reason why there was none.
    pub sum: u32,
}

impl Version {
    fn to_text(self) -> String {
        match self.stamp {
            Some(stamp) => {
                format!("{} {} {} {}", self.sum, stamp.size, stamp.modified, stamp.changed)
            }
            None => self.sum.to_string(),
        }
    }

    fn from_text(text: &str) -> Self {
        let mut numbers = text.split(' ').map_while(|number| number.parse::<u64>().ok());
        let sum = numbers.next().unwrap_or_default() as u32;
        let mut stamp = || {
            Some(Stamp {
                size: numbers.next()?,
                modified: numbers.next()?,
                changed: numbers.next()?,
            })
        };
        Self { stamp: stamp(), sum }
    }
}

pub struct Memory {
    root: PathBuf,
    key_prefix: String,
    /// By name below the root; the flag tells whether the scan under way has met the file.
    files: HashMap<Box<str>, (Version, bool)>,
}

impl Memory {
    pub fn load(root: &Path, ledger: &dyn Ledger) -> Self {
        let key_prefix = format!("file:{}|", root.display());
        let entries = ledger.scan(&key_prefix);
        let files = entries.iter().filter_map(|(key, value)| {
            Some((key.strip_prefix(&key_prefix)?.into(), (Version::from_text(value), false)))
        });
        Self { root: root.to_owned(), files: files.collect(), key_prefix }
    }

    fn name(&self, path: &Path) -> String {
        let name = path.strip_prefix(&self.root).unwrap_or(path).as_os_str();
        // Names in Shift_JIS would all look alike after a lossy conversion.
        name.to_str().map_or_else(|| name.as_encoded_bytes().escape_ascii().to_string(), Into::into)
    }

    /// The remembered version of a file that is known to exist.
    pub fn meet(&mut self, path: &Path) -> Option<Version> {
        let name = self.name(path);
        let (version, met) = self.files.get_mut(name.as_str())?;
        *met = true;
        Some(*version)
    }

    pub fn remember(&mut self, path: &Path, version: Version) -> Note {
        let name = self.name(path);
        let note = self.note(&name, Some(version));
        self.files.insert(name.into(), (version, true));
        note
    }

    pub fn forget(&mut self, path: &Path) -> Option<Note> {
        let name = self.name(path);
        self.files.remove(name.as_str()).map(|_| self.note(&name, None))
    }

    pub fn begin_scan(&mut self) {
        self.files.values_mut().for_each(|(_, met)| *met = false);
    }

    /// Forgets the files that the scan did not meet, except in the folders it could not list.
    pub fn end_scan(&mut self, unlisted: &[PathBuf]) -> Vec<Note> {
        let spared: Vec<_> =
            unlisted.iter().map(|path| format!("{}{MAIN_SEPARATOR}", self.name(path))).collect();
        let is_spared = |name: &str| spared.iter().any(|folder| name.starts_with(folder));
        let gone: Vec<_> =
            self.files.extract_if(|name, (_, met)| !*met && !is_spared(name)).collect();
        self.files.shrink_to(2 * self.files.len());
        gone.iter().map(|(name, _)| self.note(name, None)).collect()
    }

    fn note(&self, name: &str, version: Option<Version>) -> Note {
        Note { key: format!("{}{name}", self.key_prefix), value: version.map(Version::to_text) }
    }
}
