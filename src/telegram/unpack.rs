//! From a file to the documents in it. Formats are told by content, never by name.

mod json_documents;
mod tarball;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use memchr::memmem;
use zip::ZipArchive;

use super::Error;
use super::error::excerpt;
use super::limits::{
    Limit, MAX_CONTAINER_DEPTH, MAX_DOCUMENT_BYTES, MAX_ENTRIES, MAX_UNPACKED_BYTES,
};
use super::socket::{self, Message};
use crate::file::{self, read_up_to};
use json_documents::JsonDocuments;
use tarball::Tarball;

/// One document, or the reason why part of a file gave none.
#[derive(Debug)]
pub struct Piece {
    /// The file's name, then `/member` inside an archive and `:line` among several JSON documents.
    pub name: String,
    pub content: Result<Vec<u8>, Error>,
}

/// Reads a file, unless it is over the size limit.
pub fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let file = File::open(path).map_err(Error::Io)?;
    let size = file.metadata().map_err(Error::Io)?.len();
    let bytes = read_up_to(file, size, file::MAX_BYTES).map_err(Error::Io)?;
    bytes.ok_or(Error::Limit(Limit::FileSize))
}

/// [`read_file`] for a stream, such as standard input.
pub fn read_limited(reader: impl Read) -> Result<Vec<u8>, Error> {
    read_up_to(reader, 0, file::MAX_BYTES).map_err(Error::Io)?.ok_or(Error::Limit(Limit::FileSize))
}

/// The documents in a file, one at a time and at least one piece. A file that is one document
/// yields itself, byte for byte.
pub fn unpack(name: &str, bytes: Vec<u8>) -> impl Iterator<Item = Piece> + Send + use<> {
    Unpacker {
        pending: Some(Piece { name: name.to_owned(), content: Ok(bytes) }),
        name: name.to_owned(),
        open: Vec::new(),
        budget: Budget::default(),
        yielded: false,
    }
}

struct Unpacker {
    name: String,
    /// Not yet looked into.
    pending: Option<Piece>,
    /// The containers being read, innermost last, with their names.
    open: Vec<(String, Container)>,
    budget: Budget,
    yielded: bool,
}

/// What one file has unpacked to so far, passed-over members included.
#[derive(Default)]
struct Budget {
    entries: usize,
    bytes: u64,
}

enum Container {
    /// A gzip stream, until its one member is taken.
    Gzip(Option<Box<dyn Read + Send>>),
    Zip {
        archive: ZipArchive<Cursor<Vec<u8>>>,
        next: usize,
    },
    Tar(Tarball),
    Json(JsonDocuments),
}

/// A member's name as a suffix to its container's, and its content; or nothing, if passed over.
type Member = Option<(String, Result<Vec<u8>, Error>)>;

impl Iterator for Unpacker {
    type Item = Piece;

    fn next(&mut self) -> Option<Piece> {
        let piece = self.next_piece().or_else(|| {
            let empty = Error::not_telegram(
                "中身のない圧縮ファイルです",
                "it is an archive with no files in it",
            );
            (!self.yielded).then(|| Piece { name: self.name.clone(), content: Err(empty) })
        });
        self.yielded = true;
        piece
    }
}

impl Unpacker {
    fn next_piece(&mut self) -> Option<Piece> {
        loop {
            if let Some(Piece { name, content }) = self.pending.take() {
                match content.and_then(open) {
                    Ok(Opened::Document(bytes)) => {
                        if let Some(Message::Data(content)) = socket::read(&bytes) {
                            self.pending = Some(Piece { name, content });
                            continue;
                        }
                        return Some(Piece { name, content: Ok(bytes) });
                    }
                    Ok(Opened::Container(container))
                        if self.open.len() < MAX_CONTAINER_DEPTH
                            || matches!(container, Container::Json(_)) =>
                    {
                        self.open.push((name, container));
                    }
                    Ok(Opened::Container(_)) => return Some(refusal(name, Limit::ContainerDepth)),
                    Err(error) => return Some(Piece { name, content: Err(error) }),
                }
            }
            let (name, container) = self.open.last_mut()?;
            let is_json = matches!(container, Container::Json(_));
            let member = container.next(&mut self.budget);
            self.budget.entries += usize::from(member.is_some());
            if let Some(limit) = self.budget.exceeded() {
                self.open.clear();
                return Some(refusal(self.name.clone(), limit));
            }
            match member {
                Some(Some((suffix, content))) => {
                    let name = format!("{name}{suffix}");
                    let message =
                        content.as_deref().ok().filter(|_| is_json).and_then(socket::read);
                    self.pending = match message {
                        Some(Message::Chatter) => None,
                        Some(Message::Data(content)) => Some(Piece { name, content }),
                        None if is_json => return Some(Piece { name, content }),
                        None => Some(Piece { name, content }),
                    };
                }
                Some(None) => {}
                None => drop(self.open.pop()),
            }
        }
    }
}

fn refusal(name: String, limit: Limit) -> Piece {
    Piece { name, content: Err(Error::Limit(limit)) }
}

impl Budget {
    fn exceeded(&self) -> Option<Limit> {
        if self.bytes > MAX_UNPACKED_BYTES as u64 {
            Some(Limit::UnpackedSize)
        } else {
            (self.entries > MAX_ENTRIES).then_some(Limit::Entries)
        }
    }

    /// Reads one member, whatever size its container claims for it.
    fn read(&mut self, reader: impl Read, format: &'static str) -> Result<Vec<u8>, Error> {
        let mut counted = reader.take(u64::MAX);
        let bytes = read_up_to(&mut counted, 0, MAX_DOCUMENT_BYTES);
        self.bytes = self.bytes.saturating_add(u64::MAX - counted.limit());
        bytes.map_err(|error| damaged(format, &error))?.ok_or(Error::Limit(Limit::DocumentSize))
    }
}

enum Opened {
    Document(Vec<u8>),
    Container(Container),
}

fn open(bytes: Vec<u8>) -> Result<Opened, Error> {
    let container = if bytes.starts_with(b"\x1f\x8b") {
        let mut stream = MultiGzDecoder::new(Cursor::new(bytes));
        let mut start = Vec::new();
        let peeked = stream.by_ref().take(tarball::BLOCK as u64).read_to_end(&mut start);
        peeked.map_err(|error| damaged("gzip", &error))?;
        let is_tar = tarball::is_tar(&start);
        let stream = Box::new(Cursor::new(start).chain(stream));
        if is_tar { Container::Tar(Tarball::new(stream)) } else { Container::Gzip(Some(stream)) }
    } else if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
        Container::Zip { archive: open_zip(bytes)?, next: 0 }
    } else if tarball::is_tar(&bytes) {
        Container::Tar(Tarball::new(Box::new(Cursor::new(bytes))))
    } else {
        match JsonDocuments::open(bytes) {
            Ok(documents) => Container::Json(documents),
            Err(bytes) => return Ok(Opened::Document(bytes)),
        }
    };
    Ok(Opened::Container(container))
}

fn open_zip(bytes: Vec<u8>) -> Result<ZipArchive<Cursor<Vec<u8>>>, Error> {
    // The reader holds the whole directory, and reserves room for as many entries as a zip64
    // record claims, so both are checked before it starts.
    let claims = memmem::find_iter(&bytes, b"PK\x06\x06").filter_map(|at| {
        let record: &[u8; 40] = bytes[at..].first_chunk()?;
        let is_record = record[6..12] == [0; 6];
        is_record.then(|| record.as_chunks().0[3..].iter().map(|n| u64::from_le_bytes(*n)).max())?
    });
    let listed = memmem::find_iter(&bytes, b"PK\x01\x02").count() as u64;
    if claims.chain([listed]).any(|entries| entries > MAX_ENTRIES as u64) {
        return Err(Error::Limit(Limit::Entries));
    }
    // The directory comes last.
    if memmem::rfind(&bytes, b"PK\x05\x06").is_none() {
        return Err(Error::CutOff);
    }
    ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged("zip", &error.into()))
}

impl Container {
    /// `None` at the end.
    fn next(&mut self, budget: &mut Budget) -> Option<Member> {
        match self {
            Self::Gzip(stream) => Some(Some((String::new(), budget.read(stream.take()?, "gzip")))),
            Self::Tar(tarball) => tarball.next(budget),
            Self::Zip { archive, next } => {
                let index = std::mem::replace(next, *next + 1);
                let entry = archive.by_index_data(index).ok()?;
                let name = member_name(entry.name_raw()).filter(|_| !entry.is_symlink());
                Some(name.map(|name| {
                    let file = archive.by_index(index).map_err(|e| damaged("zip", &e.into()));
                    (name, file.and_then(|file| budget.read(file, "zip")))
                }))
            }
            Self::Json(documents) => documents.next().map(Some),
        }
    }
}

/// `/path` for a member worth reading: not a folder, hidden, or the litter of a desktop.
fn member_name(raw: &[u8]) -> Option<String> {
    let name = match str::from_utf8(raw) {
        Ok(name) => name.replace('\\', "/"),
        Err(_) => encoding_rs::SHIFT_JIS.decode_without_bom_handling(raw).0.replace('\\', "/"),
    };
    let is_litter = |part: &str| {
        part.starts_with('.') && !matches!(part, "." | "..")
            || matches!(part, "__MACOSX" | "Thumbs.db" | "desktop.ini")
    };
    let wanted = !name.ends_with('/') && !name.split('/').any(is_litter);
    wanted.then(|| format!("/{}", excerpt(name.trim_start_matches("./"), 255)))
}

fn damaged(format: &'static str, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => Error::CutOff,
        _ => Error::Container { format },
    }
}
