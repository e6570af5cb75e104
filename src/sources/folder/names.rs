//! Which files of a drop folder are not meant for reading.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

const PASSING_ENDINGS: [&str; 15] = [
    "~",
    ".tmp",
    ".temp",
    ".swp",
    ".swo",
    ".swx",
    ".part",
    ".partial",
    ".filepart",
    ".crdownload",
    ".download",
    ".opdownload",
    ".aria2",
    ".!qb",
    ":zone.identifier",
];
/// `4913` is the file with which Vim tries whether it may write.
const LITTER: [&str; 4] = ["thumbs.db", "desktop.ini", "__macosx", "4913"];

/// Whether a file or folder of this name is hidden, an editor's, or a download under way.
pub fn is_passed_over(file_name: impl AsRef<OsStr>) -> bool {
    let name = file_name.as_ref().as_encoded_bytes();
    let ends_with = |ending: &&str| {
        let start = name.len().checked_sub(ending.len());
        start.is_some_and(|start| name[start..].eq_ignore_ascii_case(ending.as_bytes()))
    };
    matches!(name, [b'.', ..] | [b'~', b'$', ..] | [b'#', .., b'#'])
        || PASSING_ENDINGS.iter().any(ends_with)
        || LITTER.iter().any(|litter| name.eq_ignore_ascii_case(litter.as_bytes()))
}

/// Decides for the paths below one folder.
#[derive(Clone)]
pub struct Filter {
    root: PathBuf,
    /// The beginnings of the paths of hinomi's own files, both resolved and as seen from `root`.
    own: Vec<PathBuf>,
}

impl Filter {
    pub fn new(root: &Path, ignore: &[PathBuf]) -> Self {
        let real_root = root.canonicalize().unwrap_or_else(|_| root.to_owned());
        let mut own: Vec<PathBuf> = ignore.iter().flat_map(|prefix| resolve(prefix)).collect();
        let inside = own.iter().filter_map(|prefix| prefix.strip_prefix(&real_root).ok());
        own.extend(inside.map(|rest| root.join(rest)).collect::<Vec<_>>());
        Self { root: root.to_owned(), own }
    }

    pub fn admits(&self, path: &Path) -> bool {
        path.strip_prefix(&self.root).is_ok_and(|rest| !rest.iter().any(is_passed_over))
            && !self.is_own(path)
    }

    pub fn is_own(&self, path: &Path) -> bool {
        let path = path.as_os_str().as_encoded_bytes();
        self.own.iter().any(|prefix| path.starts_with(prefix.as_os_str().as_encoded_bytes()))
    }
}

/// The real places of a file that may not exist yet, or may be a link.
fn resolve(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let in_real_folder = || {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    in_real_folder().into_iter().chain(path.canonicalize())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_hidden_editor_and_partial_files_are_passed_over() {
        for name in [".a.xml", "a.xml~", "#a.xml#", "~$a.xml", "a.xml.PART", "Thumbs.db"] {
            assert!(is_passed_over(name), "{name}");
        }
        for name in ["a.xml", "a", "#1.xml", "part", "a.tmp.xml", "降灰.zip"] {
            assert!(!is_passed_over(name), "{name}");
        }
    }
}
