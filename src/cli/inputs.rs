//! The documents behind the paths of `convert` and `import`, in order.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::sources::is_passed_over;
use crate::telegram::{Error, Piece, read_file, read_limited, unpack};

const BATCH_PIECES: usize = 256;
const BATCH_BYTES: usize = 16 << 20;

/// A file to read, or a path that could not be listed.
pub struct Input {
    pub path: PathBuf,
    unreachable: Option<std::io::Error>,
}

/// A file named outright is read whatever its name. In folders, hidden and partial files are passed over.
pub fn list(paths: &[PathBuf]) -> Vec<Input> {
    let within = |folder: &PathBuf| {
        // The order of `sort_by_file_name`, without taking two paths apart for each comparison.
        let by_name = |a: &DirEntry, b: &DirEntry| a.path().as_os_str().cmp(b.path().as_os_str());
        let walk = WalkDir::new(folder).follow_links(true).sort_by(by_name).into_iter();
        let entries =
            walk.filter_entry(|entry| entry.depth() == 0 || !is_passed_over(entry.file_name()));
        let inputs = entries.filter_map(|entry| match entry {
            Ok(entry) => entry
                .file_type()
                .is_file()
                .then(|| Input { path: entry.into_path(), unreachable: None }),
            Err(error) => Some(Input {
                path: error.path().unwrap_or(folder).to_owned(),
                unreachable: Some(error.into()),
            }),
        });
        inputs.collect()
    };
    let inputs = |path: &PathBuf| match path.is_dir() {
        true => within(path),
        false => vec![Input { path: path.clone(), unreachable: None }],
    };
    paths.iter().flat_map(inputs).collect()
}

impl Input {
    pub fn pieces(self) -> Box<dyn Iterator<Item = Piece> + Send> {
        let is_stdin = self.path == Path::new("-");
        let name = if is_stdin { "stdin".to_owned() } else { self.path.display().to_string() };
        let bytes = match self.unreachable {
            Some(error) => Err(Error::Io(error)),
            None if is_stdin => read_limited(std::io::stdin().lock()),
            None => read_file(&self.path),
        };
        match bytes {
            Ok(bytes) => Box::new(unpack(&name, bytes)),
            Err(error) => Box::new(std::iter::once(Piece { name, content: Err(error) })),
        }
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
