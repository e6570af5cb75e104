//! Streams the documents out of a file. Formats are detected by content, never by name.

mod compressed;
mod documents;
mod split;
mod tarball;
mod window;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;

use super::Error;
use super::error::excerpt;
use super::limits::{Limit, MAX_CONTAINER_DEPTH, MAX_ENTRIES, MAX_UNPACKED_BYTES};
use crate::file_name;
pub use tarball::is_tar;
use window::Window;

/// A file up to this size is read into memory at once.
pub const SMALL_FILE: u64 = 8 << 20;
/// Added to the file's name to name the piece for an error that ends the file.
pub const END_SUFFIX: &str = ":end";

/// One document, or the reason why part of a file gave none.
#[derive(Debug)]
pub struct Piece {
    /// The file's name, then `/member` inside an archive, and `:line` or `:@byte` among several documents.
    pub name: String,
    pub content: Result<Vec<u8>, Error>,
    /// The file ends within this piece, so a writer may still complete the piece.
    pub is_unfinished: bool,
}

/// A place between two documents of a file, from which reading can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub offset: u64,
    /// `None` if the lines before the offset were not counted.
    pub line: Option<u64>,
    pub is_in_tar: bool,
}

impl Position {
    pub const BEGINNING: Self = Self { offset: 0, line: Some(1), is_in_tar: false };
}

/// Where in the file the input begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    Beginning,
    At(Position),
    /// The position may be inside a document. That document is skipped.
    Near(Position),
}

pub enum Input {
    Bytes(Vec<u8>),
    Stream(Box<dyn Read + Send>),
}

#[derive(Debug)]
pub enum Item {
    Piece(Piece),
    /// Every piece before this position has been yielded.
    Reached(Position),
}

/// The items of one file. A container is unpacked on a thread, at most one item ahead.
pub struct Items {
    only_piece: Option<Piece>,
    worker: Option<(Receiver<Item>, JoinHandle<()>)>,
}

/// The documents in a file, and at least one piece. A file that is one document yields itself, byte for byte.
pub fn unpack(name: &str, bytes: Vec<u8>) -> impl Iterator<Item = Piece> + Send + use<> {
    Items::new(name, Input::Bytes(bytes), Start::Beginning).pieces()
}

impl Input {
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        if !metadata.is_file() || metadata.len() > SMALL_FILE {
            return Ok(Self::Stream(Box::new(file)));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(Self::Bytes(bytes))
    }
}

impl Piece {
    fn new(name: String, content: Result<Vec<u8>, Error>) -> Self {
        Self { name, content, is_unfinished: false }
    }
}

impl Items {
    pub fn new(name: &str, input: Input, start: Start) -> Self {
        let input = match input {
            Input::Bytes(bytes) if start == Start::Beginning && split::is_one_telegram(&bytes) => {
                return Self::only(name, Ok(bytes));
            }
            input => input,
        };
        let ((sender, receiver), file) = (sync_channel(0), name.to_owned());
        let work = move || Unpacker::new(sender).read_file(&file, input, start);
        match std::thread::Builder::new().name("unpack".into()).spawn(work) {
            Ok(thread) => Self { only_piece: None, worker: Some((receiver, thread)) },
            Err(error) => Self::only(name, Err(Error::Io(error))),
        }
    }

    pub fn only(name: &str, content: Result<Vec<u8>, Error>) -> Self {
        Self { only_piece: Some(Piece::new(name.to_owned(), content)), worker: None }
    }

    /// Whether the file may hold more than one document.
    pub fn is_container(&self) -> bool {
        self.worker.is_some()
    }

    pub fn pieces(self) -> impl Iterator<Item = Piece> + Send {
        self.filter_map(|item| match item {
            Item::Piece(piece) => Some(piece),
            Item::Reached(_) => None,
        })
    }
}

impl Iterator for Items {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        if let Some(piece) = self.only_piece.take() {
            return Some(Item::Piece(piece));
        }
        if let Ok(item) = self.worker.as_ref()?.0.recv() {
            return Some(item);
        }
        // A panic must not pass for the end of the file.
        if let Err(panic) = self.worker.take()?.1.join() {
            std::panic::resume_unwind(panic);
        }
        None
    }
}

/// Why unpacking ends early.
enum Halt {
    ReceiverGone,
    /// One compressed part of the file unpacks to too much. The parts after it cannot be found.
    OverLimit(Limit),
}

type Flow = Result<(), Halt>;

/// Sends the items of one file.
struct Unpacker {
    sender: SyncSender<Item>,
    pieces_sent: usize,
    /// How many archives enclose what is being read.
    depth: usize,
    /// True inside a member or a compressed stream, where offsets are not offsets in the file.
    is_nested: bool,
    /// How much the current part of the file has unpacked to, skipped members included.
    unpacked_entries: usize,
    unpacked_bytes: u64,
}

impl Unpacker {
    fn new(sender: SyncSender<Item>) -> Self {
        Self {
            sender,
            pieces_sent: 0,
            depth: 0,
            is_nested: false,
            unpacked_entries: 0,
            unpacked_bytes: 0,
        }
    }

    fn read_file(mut self, name: &str, input: Input, start: Start) {
        let result = match start {
            Start::Beginning => self.read(name, &mut Window::of(input, 0)),
            Start::At(position) | Start::Near(position) => {
                let mut window = Window::of(input, position.offset);
                self.resume(name, &mut window, position, matches!(start, Start::Near(_)))
            }
        };
        let has_no_pieces = self.pieces_sent == 0 && start == Start::Beginning;
        let error = match result {
            Ok(()) if has_no_pieces => Error::NoTelegrams,
            Ok(()) | Err(Halt::ReceiverGone) => return,
            Err(Halt::OverLimit(limit)) => Error::Limit(limit),
        };
        let piece = Piece::new(name_of_end(name, has_no_pieces), Err(error));
        let (Ok(()) | Err(_)) = self.send(piece);
    }

    /// Reads a file, a member or an unpacked stream from its beginning.
    fn read(&mut self, name: &str, window: &mut Window) -> Flow {
        let pieces_before = self.pieces_sent;
        // A log that was truncated under its writer starts with zeros, and so can a tar.
        if window.fill(tarball::BLOCK).starts_with(&tarball::EMPTY_BLOCK) {
            window.skip_zeros();
        }
        if tarball::starts_tar(window.fill(2 * tarball::BLOCK)) {
            self.read_tar(name, window)?;
        } else {
            self.read_documents(name, window, Some(1))?;
        }
        self.send_failure(name_of_end(name, self.pieces_sent == pieces_before), window)
    }

    fn resume(&mut self, name: &str, window: &mut Window, from: Position, is_near: bool) -> Flow {
        match (from.is_in_tar, is_near) {
            (true, true) => drop(tarball::skip_to_header(window)),
            (false, true) => documents::skip_to_document(window, &mut None),
            (_, false) => {}
        }
        match from.is_in_tar {
            true => self.read_tar(name, window)?,
            false => self.read_documents(name, window, from.line)?,
        }
        self.send_failure(name_of_end(name, false), window)
    }

    /// Reads what a container held: a member, or the body of a socket message.
    fn read_member(&mut self, name: String, content: Result<Vec<u8>, Error>) -> Flow {
        match content {
            Ok(bytes) if !split::is_one_telegram(&bytes) => {
                let was_nested = std::mem::replace(&mut self.is_nested, true);
                let flow = self.read(&name, &mut Window::of(Input::Bytes(bytes), 0));
                self.is_nested = was_nested;
                flow
            }
            content => self.send(Piece::new(name, content)),
        }
    }

    /// Runs `read` one archive deeper, unless that is too deep.
    fn descend(&mut self, name: &str, read: impl FnOnce(&mut Self) -> Flow) -> Flow {
        if self.depth == MAX_CONTAINER_DEPTH {
            return self
                .send(Piece::new(name.to_owned(), Err(Error::Limit(Limit::ContainerDepth))));
        }
        self.depth += 1;
        let flow = read(self);
        self.depth -= 1;
        flow
    }

    /// Counts one entry against the limits on what compression unpacks.
    fn count(&mut self, bytes: u64) -> Flow {
        self.unpacked_entries += 1;
        self.unpacked_bytes = self.unpacked_bytes.saturating_add(bytes);
        if self.unpacked_bytes > MAX_UNPACKED_BYTES as u64 {
            return Err(Halt::OverLimit(Limit::UnpackedSize));
        }
        if self.unpacked_entries > MAX_ENTRIES {
            Err(Halt::OverLimit(Limit::Entries))
        } else {
            Ok(())
        }
    }

    /// Ends one entry of a stream. A nested entry counts against the limits. A top-level entry
    /// resets the counts, and reports `next` as reached.
    fn end_entry(&mut self, bytes: u64, next: Option<Position>) -> Flow {
        if self.is_nested {
            return self.count(bytes);
        }
        (self.unpacked_entries, self.unpacked_bytes) = (0, 0);
        next.map_or(Ok(()), |it| {
            self.sender.send(Item::Reached(it)).map_err(|_| Halt::ReceiverGone)
        })
    }

    fn send(&mut self, piece: Piece) -> Flow {
        self.pieces_sent += 1;
        self.sender.send(Item::Piece(piece)).map_err(|_| Halt::ReceiverGone)
    }

    /// Reports why the stream ended early, if it did.
    fn send_failure(&mut self, name: String, window: &mut Window) -> Flow {
        let Some(error) = window.take_failure() else { return Ok(()) };
        let is_unfinished = matches!(error, Error::CutOff) && !self.is_nested;
        self.send(Piece { name, content: Err(error), is_unfinished })
    }
}

/// The name for an error that ends a file. If the file has no other piece, that is the file's own name.
fn name_of_end(name: &str, is_only_piece: bool) -> String {
    if is_only_piece { name.to_owned() } else { format!("{name}{END_SUFFIX}") }
}

/// `/path` for a member to read. `None` for a folder, a hidden file or a system file.
fn member_name(raw: &[u8]) -> Option<String> {
    let name = file_name::decode(raw).replace('\\', "/");
    let is_hidden = |part: &str| file_name::is_hidden(part) && !matches!(part, "." | "..");
    let is_wanted = !name.ends_with('/') && !name.split('/').any(is_hidden);
    is_wanted.then(|| format!("/{}", excerpt(name.trim_start_matches("./"), 255)))
}

fn damaged(format: &'static str, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => Error::CutOff,
        _ => Error::Container { format },
    }
}
