//! Reading whole files within a size limit, and keeping other code from opening the archive's own files.

mod archive_files;
mod open_archives;

use std::io::{self, Read};

pub use archive_files::{ArchiveFiles, FileId, real_path, with_suffix};
pub use open_archives::{OpenArchive, OpenArchives, logs_of, read};

pub const MAX_BYTES: usize = 128 << 20;

/// `None` if the file does not exist.
pub fn if_found<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

/// `None` if there are more than `limit` bytes.
pub fn read_up_to(
    mut reader: impl Read,
    expected: u64,
    limit: usize,
) -> io::Result<Option<Vec<u8>>> {
    if expected > limit as u64 {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected as usize)?;
    reader.by_ref().take(limit as u64).read_to_end(&mut bytes)?;
    bytes.shrink_to_fit();
    let has_more = bytes.len() == limit && reader.read(&mut [0])? > 0;
    Ok((!has_more).then_some(bytes))
}
