//! What a drop folder remembers of the files that it has delivered.

use std::collections::{HashMap, HashSet};
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use crate::sources::Checkpoint;
use crate::telegram::unpack::Position;

/// The change time of a file that could not be opened.
const UNREAD: u64 = u64::MAX;

/// What tells, without reading a file, that it has changed. Times are in nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint {
    pub size: u64,
    pub modified: u64,
    /// The inode's change time, which copying tools cannot set back. Zero outside Unix.
    changed: u64,
}

impl Fingerprint {
    #[expect(
        clippy::disallowed_methods,
        reason = "without a time, the fingerprint counts as coarse"
    )]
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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Version {
    /// `None` while the fingerprint cannot be trusted or the file is partly read, so that the file is looked at again.
    pub fingerprint: Option<Fingerprint>,
    /// The checksum of the content. Zero while the file is partly read.
    pub sum: u32,
    /// `None` for a file that is one whole telegram.
    pub resume: Option<Box<Resume>>,
}

/// Where to read on in a file that is appended to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resume {
    pub position: Position,
    /// The position holds as long as the file still begins with this.
    pub prefix: Prefix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prefix {
    pub length: u64,
    pub sum: u32,
}

impl Version {
    /// A file that could not be opened. Its fingerprint matches no file, so the file is tried again.
    pub fn unread(fingerprint: Fingerprint, previous: Option<Self>) -> Self {
        let fingerprint = Some(Fingerprint { changed: UNREAD, ..fingerprint });
        Self { fingerprint, sum: 0, resume: previous.and_then(|it| it.resume) }
    }

    pub fn is_unread(&self) -> bool {
        self.fingerprint.is_some_and(|it| it.changed == UNREAD)
    }

    /// Whether the file was not written to since. Its owner or mode may have changed.
    pub fn is_same_write(&self, now: Fingerprint) -> bool {
        self.fingerprint.is_some_and(|it| (it.size, it.modified) == (now.size, now.modified))
    }

    /// Where to read on, if some of the file's documents have been read.
    pub fn position(&self) -> Option<Position> {
        self.resume.as_ref().map(|it| it.position).filter(|it| it.offset > 0 && !self.is_unread())
    }

    /// `sum [size modified changed][ |offset line is_in_tar length sum]`, where line 0 means unknown.
    fn to_text(&self) -> String {
        let mut text = self.sum.to_string();
        if let Some(Fingerprint { size, modified, changed }) = self.fingerprint {
            text += &format!(" {size} {modified} {changed}");
        }
        if let Some(Resume { position, prefix }) = self.resume.as_deref() {
            let (line, is_in_tar) = (position.line.unwrap_or(0), u8::from(position.is_in_tar));
            text += &format!(
                " |{} {line} {is_in_tar} {} {}",
                position.offset, prefix.length, prefix.sum
            );
        }
        text
    }

    /// Text that makes no sense gives a version that matches no file, so the file is read again.
    fn from_text(text: &str) -> Self {
        let numbers = |text: &str| -> Vec<u64> { text.split(' ').flat_map(str::parse).collect() };
        let (own, resume) = text.split_once('|').unwrap_or((text, ""));
        let (sum, fingerprint) = match numbers(own)[..] {
            [sum, size, modified, changed] => (sum, Some(Fingerprint { size, modified, changed })),
            [sum] => (sum, None),
            _ => (0, None),
        };
        let resume = match numbers(resume)[..] {
            [offset, line, is_in_tar, length, sum] => Some(Box::new(Resume {
                position: Position {
                    offset,
                    line: Some(line).filter(|it| *it > 0),
                    is_in_tar: is_in_tar == 1,
                },
                prefix: Prefix { length, sum: sum as u32 },
            })),
            _ => None,
        };
        Self { fingerprint, sum: sum as u32, resume }
    }
}

pub struct SeenFiles {
    root: PathBuf,
    key_prefix: String,
    /// By name below the root. The flag says whether the current scan has visited the file.
    files: HashMap<Box<str>, (Version, bool)>,
}

impl SeenFiles {
    pub fn key_prefix(root: &Path) -> String {
        format!("file:{}|", root.display())
    }

    /// `entries` are the checkpoints under [`Self::key_prefix`].
    pub fn new(root: &Path, entries: Vec<(String, String)>) -> Self {
        let key_prefix = Self::key_prefix(root);
        let files = entries.into_iter().filter_map(|(key, value)| {
            Some((key.strip_prefix(&key_prefix)?.into(), (Version::from_text(&value), false)))
        });
        Self { root: root.to_owned(), files: files.collect(), key_prefix }
    }

    fn name(&self, path: &Path) -> String {
        let name = path.strip_prefix(&self.root).unwrap_or(path).as_os_str();
        // Names in Shift_JIS would all look alike after a lossy conversion.
        name.to_str().map_or_else(|| name.as_encoded_bytes().escape_ascii().to_string(), Into::into)
    }

    /// Marks an existing file as visited by the current scan, and returns its remembered version.
    pub fn visit(&mut self, path: &Path) -> Option<Version> {
        let name = self.name(path);
        let (version, visited) = self.files.get_mut(name.as_str())?;
        *visited = true;
        Some(version.clone())
    }

    pub fn remember(&mut self, path: &Path, version: Version) -> Checkpoint {
        let name = self.name(path);
        let checkpoint = self.checkpoint(&name, Some(&version));
        self.files.insert(name.into(), (version, true));
        checkpoint
    }

    pub fn forget(&mut self, path: &Path) -> Option<Checkpoint> {
        let name = self.name(path);
        self.files.remove(name.as_str()).map(|_| self.checkpoint(&name, None))
    }

    pub fn begin_scan(&mut self) {
        self.files.values_mut().for_each(|(_, visited)| *visited = false);
    }

    /// Forgets the files that the scan did not visit, except at and below the paths that could not be read.
    pub fn end_scan<'a>(&mut self, unread: impl Iterator<Item = &'a PathBuf>) -> Vec<Checkpoint> {
        let kept: HashSet<PathBuf> = unread.map(|path| self.name(path).into()).collect();
        let is_kept = |name: &str| Path::new(name).ancestors().any(|it| kept.contains(it));
        let gone: Vec<_> =
            self.files.extract_if(|name, (_, visited)| !*visited && !is_kept(name)).collect();
        self.files.shrink_to(2 * self.files.len());
        gone.iter().map(|(name, _)| self.checkpoint(name, None)).collect()
    }

    fn checkpoint(&self, name: &str, version: Option<&Version>) -> Checkpoint {
        Checkpoint {
            key: format!("{}{name}", self.key_prefix),
            value: version.map(Version::to_text),
        }
    }
}
