//! Decoding file names in Japanese encodings, and the names that hinomi passes over.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use encoding_rs::{EUC_JP, SHIFT_JIS};

/// The endings of editors' copies and of downloads under way.
const TEMPORARY_ENDINGS: [&str; 15] = [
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
/// What desktops, file systems and NAS devices add to a folder.
const SYSTEM_NAMES: [&str; 11] = [
    "thumbs.db",
    "desktop.ini",
    "__macosx",
    "@eadir",
    "@recycle",
    "@recently-snapshot",
    "#recycle",
    "#snapshot",
    "$recycle.bin",
    "system volume information",
    "lost+found",
];
/// The file that Vim creates to test whether it may write.
const VIM_PROBE: &str = "4913";

/// A name in UTF-8, Shift_JIS or EUC-JP, as text.
pub fn decode(name: &[u8]) -> Cow<'_, str> {
    let in_legacy_encoding = || {
        [SHIFT_JIS, EUC_JP]
            .into_iter()
            .find_map(|it| it.decode_without_bom_handling_and_without_replacement(name))
    };
    match str::from_utf8(name) {
        Ok(name) => name.into(),
        Err(_) => in_legacy_encoding().unwrap_or_else(|| String::from_utf8_lossy(name)),
    }
}

/// A path as text. Each of its parts may have its own encoding.
pub fn display(path: &Path) -> String {
    let decode_part = |part: &OsStr| decode(part.as_encoded_bytes()).into_owned();
    match path.to_str() {
        Some(path) => path.to_owned(),
        None => path.iter().map(decode_part).collect::<PathBuf>().display().to_string(),
    }
}

/// Whether the name is hidden, or belongs to the system. Such names are passed over inside archives too.
pub fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || SYSTEM_NAMES.iter().any(|it| name.eq_ignore_ascii_case(it))
}

/// Whether a file or folder of this name is hidden, the system's, an editor's, or still being downloaded.
pub fn is_passed_over(name: impl AsRef<OsStr>) -> bool {
    why_passed_over(name.as_ref()).is_some()
}

/// The rule by which a name is passed over, in words for the log.
pub fn why_passed_over(name: &OsStr) -> Option<&'static str> {
    // Decoded first: the last byte of a Shift_JIS character can be `~`.
    let name = decode(name.as_encoded_bytes()).to_ascii_lowercase();
    if is_hidden(&name) {
        Some("it is hidden or belongs to the system")
    } else if name == VIM_PROBE || matches!(name.as_bytes(), [b'~', b'$', ..] | [b'#', .., b'#']) {
        Some("it is an editor's working file")
    } else {
        let is_temporary = TEMPORARY_ENDINGS.iter().any(|ending| name.ends_with(ending));
        is_temporary.then_some("its ending marks a temporary file")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_hidden_system_editor_and_partial_files_are_passed_over() {
        for name in [".a.xml", "a.xml~", "#a.xml#", "~$a.xml", "a.xml.PART", "Thumbs.db", "@eaDir"]
        {
            assert!(is_passed_over(name), "{name}");
        }
        for name in ["a.xml", "a", "#1.xml", "part", "a.tmp.xml", "降灰.zip"] {
            assert!(!is_passed_over(name), "{name}");
        }
    }
}
