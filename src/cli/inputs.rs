//! The documents behind the paths of `convert` and `import`, in order.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::file::ArchiveFiles;
use crate::file_name::{self, is_passed_over};
use crate::lang::Phrase;
use crate::telegram::unpack::{self, Items, Start};
use crate::telegram::{Error, Piece};

const BATCH_PIECES: usize = 256;
const BATCH_BYTES: usize = 16 << 20;

/// A file to read, or a path that could not be listed.
pub struct InputFile {
    pub path: PathBuf,
    error: Option<Error>,
}

/// A file named outright is read whatever its name. In folders, hidden and partial files are passed over.
/// The archive's own files are never opened: see [`ArchiveFiles`].
pub fn list(paths: &[PathBuf], archive: &ArchiveFiles) -> Vec<InputFile> {
    let within = |folder: &PathBuf| {
        // The order of `sort_by_file_name`, without taking two paths apart for each comparison.
        let by_name = |a: &DirEntry, b: &DirEntry| a.path().as_os_str().cmp(b.path().as_os_str());
        let walk = WalkDir::new(folder).follow_links(true).sort_by(by_name).into_iter();
        let entries =
            walk.filter_entry(|entry| entry.depth() == 0 || !is_passed_over(entry.file_name()));
        let inputs = entries.filter_map(|entry| match entry {
            Ok(entry) => (entry.file_type().is_file() && !archive.contains(entry.path()))
                .then(|| InputFile { path: entry.into_path(), error: None }),
            Err(error) => Some(InputFile {
                path: error.path().unwrap_or(folder).to_owned(),
                error: Some(Error::Io(error.into())),
            }),
        });
        inputs.collect()
    };
    let inputs = |path: &PathBuf| match path.is_dir() {
        true => within(path),
        false => {
            vec![InputFile { path: path.clone(), error: archive.contains(path).then(own_file) }]
        }
    };
    paths.iter().flat_map(inputs).collect()
}

fn own_file() -> Error {
    Error::NotTelegram(Phrase::new("hinomi のアーカイブです", "it is hinomi's own archive"))
}

impl InputFile {
    pub fn pieces(self) -> impl Iterator<Item = Piece> + Send {
        let is_stdin = self.path == Path::new("-");
        let name = if is_stdin { "stdin".to_owned() } else { file_name::display(&self.path) };
        let input = match self.error {
            Some(error) => Err(error),
            None if is_stdin => Ok(unpack::Input::Stream(Box::new(std::io::stdin()))),
            None => unpack::Input::open(&self.path).map_err(Error::Io),
        };
        match input {
            Ok(input) => Items::new(&name, input, Start::Beginning),
            Err(error) => Items::only(&name, Err(error)),
        }
        .pieces()
    }
}

pub fn batches(mut pieces: impl Iterator<Item = Piece>) -> impl Iterator<Item = Vec<Piece>> {
    std::iter::from_fn(move || {
        let (mut batch, mut bytes) = (Vec::new(), 0);
        while batch.len() < BATCH_PIECES
            && bytes < BATCH_BYTES
            && let Some(piece) = pieces.next()
        {
            bytes += piece.content.as_ref().map_or(0, Vec::len);
            batch.push(piece);
        }
        (!batch.is_empty()).then_some(batch)
    })
}
