//! Telling the archive's own files from all others, without opening any.
//!
//! On Unix, closing any handle of a file releases every lock that the process holds on that file.
//! So a process that merely reads its own archive as a plain file lets other programs damage it.

use std::io;
use std::path::{Path, PathBuf};

/// What follows the archive's name in the names of its files.
const SUFFIXES: [&str; 7] = ["", "-wal", "-shm", "-journal", "-reserve", ".log", ".log.1"];
/// Linux follows no more symbolic links than this.
const MAX_LINKS: usize = 40;

/// The files of one archive. The default stands for no archive, and contains nothing.
#[derive(Clone, Debug, Default)]
pub struct ArchiveFiles {
    paths: Vec<PathBuf>,
}

impl ArchiveFiles {
    /// The archive need not exist yet.
    pub fn of(db: &Path) -> Self {
        // SQLite keeps its other files beside the target of a link.
        let db = real_path(db);
        Self { paths: SUFFIXES.map(|suffix| with_suffix(&db, suffix)).into() }
    }

    /// Whether `path` leads to one of the files, or to the place where SQLite would make one.
    pub fn contains(&self, path: &Path) -> bool {
        match FileId::of(path) {
            Ok(id) => self.paths.iter().any(|own| is_same_file(own, &id)),
            Err(_) => self.paths.contains(&real_path(path)),
        }
    }
}

/// Which file a path leads to, however the path is spelled.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileId {
    #[cfg(unix)]
    device_and_inode: (u64, u64),
    #[cfg(not(unix))]
    canonical_path: PathBuf,
}

impl FileId {
    #[cfg(unix)]
    pub fn of(path: &Path) -> io::Result<Self> {
        use std::os::unix::fs::MetadataExt;
        path.metadata().map(|it| Self { device_and_inode: (it.dev(), it.ino()) })
    }

    #[cfg(not(unix))]
    pub fn of(path: &Path) -> io::Result<Self> {
        path.canonicalize().map(|canonical_path| Self { canonical_path })
    }
}

/// The absolute path without links or `..`, as far as the folders exist. The file need not exist.
pub fn real_path(path: &Path) -> PathBuf {
    let mut path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for _ in 0..MAX_LINKS {
        if let Ok(real) = path.canonicalize() {
            return real;
        }
        let Ok(target) = path.read_link() else { break };
        path.pop();
        path.push(target);
    }
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) if !path.is_symlink() => real_path(folder).join(name),
        _ => path,
    }
}

/// Whether `path` leads to the file with this id.
pub fn is_same_file(path: &Path, id: &FileId) -> bool {
    FileId::of(path).is_ok_and(|found| found == *id)
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn the_files_are_known_under_any_name() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        symlink("data/jma", at("db")).unwrap();
        let files = ArchiveFiles::of(&at("db"));

        fs::create_dir_all(at("data/sub")).unwrap();
        for name in ["data/jma", "data/jma-wal", "data/jma-inbox", "jma"] {
            fs::write(at(name), "").unwrap();
        }
        symlink("data", at("link")).unwrap();
        symlink("data/jma-shm", at("dangling")).unwrap();
        symlink("loop", at("loop")).unwrap();
        fs::hard_link(at("data/jma-wal"), at("hard")).unwrap();
        for name in
            ["db", "link/jma", "data/sub/../jma-wal", "hard", "dangling", "link/jma-journal"]
        {
            assert!(files.contains(&at(name)), "{name}");
            assert!(!ArchiveFiles::default().contains(&at(name)), "{name}");
        }
        for name in ["data", "data/jma-inbox", "jma", "data/sub/jma-wal", "loop", "loop/jma"] {
            assert!(!files.contains(&at(name)), "{name}");
        }

        fs::remove_file(at("data/jma-wal")).unwrap();
        fs::write(at("data/jma-wal"), "").unwrap();
        assert!(files.contains(&at("link/jma-wal")) && !files.contains(&at("hard")));
    }
}
