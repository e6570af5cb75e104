//! Documents that follow one another in a stream: bare, under headings, framed, in a JSON array or compressed.

use std::borrow::Cow;
use std::io::BufRead;

use super::split::{self, End, Form, MARK_BYTES, MAX_TRAILER_BYTES};
use super::window::{CHUNK, Window};
use super::{Flow, Halt, Input, Piece, Position, Unpacker};
use crate::telegram::limits::{Limit, MAX_DOCUMENT_BYTES};
use crate::telegram::socket::{self, Message};
use crate::telegram::{Error, encoding};

/// This many zero bytes before more data are damage (a hole in the file), not padding. Records are padded to 2,048 bytes.
const HOLE_BYTES: usize = 2048;

/// The state of reading one stream.
struct Reader<'a, 'w> {
    name: &'a str,
    window: &'a mut Window<'w>,
    /// The line of the bytes ahead, if lines are being counted.
    line: Option<u64>,
    /// The number in the last piece's name. No two pieces get the same name.
    last_number: u64,
    is_in_array: bool,
}

impl Unpacker {
    pub(super) fn read_documents(
        &mut self,
        name: &str,
        window: &mut Window,
        line: Option<u64>,
    ) -> Flow {
        let is_beginning = window.offset() == 0;
        if is_beginning && split::needs_decoding(window.fill(CHUNK)) {
            let bytes = window.fill(MAX_DOCUMENT_BYTES + 1);
            if bytes.len() <= MAX_DOCUMENT_BYTES
                && let Ok(Cow::Owned(text)) = encoding::to_text(bytes)
            {
                let mut decoded = Window::of(Input::Bytes(text.into()), 0);
                return match only_document(&mut decoded) {
                    Some(_) => self.send_only_document(name, window, false),
                    None => self.read_member(name.to_owned(), Ok(decoded.ahead().to_vec())),
                };
            }
        }
        if is_beginning && let Some(is_closed) = only_document(window) {
            return self.send_only_document(name, window, !is_closed);
        }
        let mut reader = Reader { name, window, line, last_number: 0, is_in_array: false };
        let mut is_first = is_beginning;
        while self.read_next(&mut reader, is_first)? {
            is_first = false;
        }
        Ok(())
    }

    fn send_only_document(&mut self, name: &str, window: &mut Window, is_open: bool) -> Flow {
        // The caller reports the failure instead of the document.
        if window.has_failed() {
            return Ok(());
        }
        self.send_document(name.to_owned(), window.ahead().to_vec(), is_open)
    }

    /// False at the end of the stream.
    fn read_next(&mut self, reader: &mut Reader, is_first: bool) -> Result<bool, Halt> {
        let start = reader.window.offset();
        if let Some(hole) = reader.skip_filler() {
            let error = Err(Error::Container { format: "file" });
            self.send(Piece::new(format!("{}:@{hole}", reader.name), error))?;
        }
        let bytes = reader.window.fill(CHUNK);
        if bytes.is_empty() {
            if reader.is_in_array {
                reader.window.fail(Error::CutOff);
            }
            return Ok(false);
        }
        let (form, heading) = split::opening(bytes);
        reader.consume(heading);
        let can_continue = match form {
            Form::DocumentArray => {
                reader.consume(1);
                reader.is_in_array = true;
                return Ok(true);
            }
            Form::Gzip | Form::Zip => {
                let name = if is_first { reader.name.to_owned() } else { reader.name_by_offset() };
                match form {
                    Form::Gzip => self.read_gzip(&name, reader.window)?,
                    _ => self.read_zip(&name, reader.window)?,
                }
            }
            Form::Other => self.read_other(reader, is_first)?,
            Form::Xml | Form::JsonObject | Form::JsonArray => self.read_document(reader, form)?,
        };
        if can_continue {
            let Reader { window, line, is_in_array, .. } = &*reader;
            let next = Position { offset: window.offset(), line: *line, is_in_tar: false };
            self.end_entry(window.offset() - start, Some(next).filter(|_| !is_in_array))?;
        }
        Ok(can_continue)
    }

    /// False if the stream ends within the document.
    fn read_document(&mut self, reader: &mut Reader, form: Form) -> Result<bool, Halt> {
        let name = reader.next_name();
        let end = find_end(reader.window, 0, form, reader.is_in_array);
        let bytes = reader.window.ahead();
        let length = match end {
            End::Closed(length) | End::Broken(length) => length,
            End::Open => bytes.len(),
        };
        if length > MAX_DOCUMENT_BYTES {
            self.send(Piece::new(name, Err(Error::Limit(Limit::DocumentSize))))?;
            reader.consume(length - MARK_BYTES);
            skip_to_document(reader.window, &mut reader.line);
            return Ok(true);
        }
        if end != End::Open || !reader.window.has_failed() {
            // An XML document keeps its last line end, and so has the same id as in a file of its own.
            let content = match (form, &bytes[length..]) {
                (Form::Xml, [b'\r', b'\n', ..]) => &bytes[..length + 2],
                (Form::Xml, [b'\n', ..]) => &bytes[..length + 1],
                (Form::Xml, _) => &bytes[..length],
                _ => bytes[..length].trim_ascii_end(),
            };
            self.send_document(name, content.to_vec(), end == End::Open)?;
        }
        reader.consume(length);
        Ok(end != End::Open)
    }

    /// Sends the start of text that is not a document, such as a log, and skips to the next document.
    fn read_other(&mut self, reader: &mut Reader, is_first: bool) -> Result<bool, Halt> {
        let is_last = reader.window.is_at_end();
        let (name, bytes) = (reader.next_name(), reader.window.ahead());
        let is_binary = is_first && split::is_binary(bytes);
        let next = split::next_document(bytes).filter(|_| !is_binary);
        let content = &bytes[..next.unwrap_or(bytes.len()).min(CHUNK)];
        // Binary data among documents is a damaged gzip or the like.
        let content = match !is_first && split::is_binary(content) {
            true => Err(Error::Container { format: "file" }),
            false => Ok(content.to_vec()),
        };
        // A short text at the end can be the heading of a telegram that is still being written.
        let is_unfinished = is_last && next.is_none() && bytes.len() <= MAX_TRAILER_BYTES;
        let name = if is_first && next.is_none() { reader.name.to_owned() } else { name };
        let is_unfinished_in_file = is_unfinished && !self.is_nested;
        self.send(Piece { name, content, is_unfinished: is_unfinished_in_file })?;
        if is_binary || is_unfinished {
            return Ok(false);
        }
        skip_to_document(reader.window, &mut reader.line);
        Ok(true)
    }

    fn send_document(&mut self, name: String, bytes: Vec<u8>, is_open: bool) -> Flow {
        match socket::read(&bytes) {
            Some(Message::NoTelegram) => Ok(()),
            Some(Message::Data(content)) => self.read_member(name, content),
            None => {
                let is_unfinished = is_open && !self.is_nested;
                self.send(Piece { name, content: Ok(bytes), is_unfinished })
            }
        }
    }
}

/// `Some` if the whole stream is one document, with at most a heading and a trailer.
/// The value says whether the document closes.
fn only_document(window: &mut Window) -> Option<bool> {
    let bytes = window.fill(CHUNK);
    let blank = split::filler_length(bytes);
    if blank == bytes.len() {
        return window.is_at_end().then_some(false);
    }
    let (form, heading) = split::opening(&bytes[blank..]);
    let start = blank + heading;
    let is_text = |byte: &u8| byte.is_ascii() && !byte.is_ascii_punctuation();
    let has_text_heading = heading == 0 || bytes[blank..start].iter().all(is_text);
    if !matches!(form, Form::Xml | Form::JsonObject | Form::JsonArray) || !has_text_heading {
        return None;
    }
    let end = find_end(window, start, form, false);
    let bytes = window.ahead();
    let is_only = match end {
        End::Closed(length) => {
            let rest = &bytes[start + length..];
            let trailer = &rest[split::filler_length(rest)..];
            let is_plain_text = || {
                split::opening(trailer).0 == Form::Other && split::next_document(trailer).is_none()
            };
            trailer.is_empty()
                || (form == Form::Xml && trailer.len() < MAX_TRAILER_BYTES && is_plain_text())
        }
        End::Broken(_) => false,
        End::Open => true,
    };
    (is_only && window.is_at_end() && bytes.len() <= MAX_DOCUMENT_BYTES).then_some(end != End::Open)
}

/// Looks ahead until the document that begins `start` bytes ahead has ended, or is over the limit.
fn find_end(window: &mut Window, start: usize, form: Form, is_in_array: bool) -> End {
    loop {
        let (bytes, is_all) = (&window.ahead()[start..], window.is_at_end());
        let end = match form {
            Form::Xml => split::xml_end(bytes),
            _ => split::json_end(bytes, is_in_array, is_all),
        };
        let wanted = match end {
            End::Closed(length) | End::Broken(length) => length + MAX_TRAILER_BYTES,
            End::Open => (2 * bytes.len()).clamp(CHUNK, MAX_DOCUMENT_BYTES + 1),
        };
        if is_all || bytes.len() >= wanted {
            return end;
        }
        window.fill(start + wanted);
    }
}

/// Consumes bytes up to the next document, or to the end. Adds the lines to `line`.
pub fn skip_to_document(window: &mut Window, line: &mut Option<u64>) {
    loop {
        window.fill(CHUNK);
        let (bytes, is_all) = (window.ahead(), window.is_at_end());
        let next = split::next_document(bytes).or(is_all.then_some(bytes.len()));
        let count = next.unwrap_or_else(|| bytes.len() - MARK_BYTES);
        consume_lines(window, count, line);
        if next.is_some() {
            return;
        }
    }
}

fn consume_lines(window: &mut Window, count: usize, line: &mut Option<u64>) {
    if let Some(line) = line {
        *line += memchr::memchr_iter(b'\n', &window.ahead()[..count]).count() as u64;
    }
    window.consume(count);
}

impl Reader<'_, '_> {
    fn consume(&mut self, count: usize) {
        consume_lines(self.window, count, &mut self.line);
    }

    /// Consumes the filler between two documents. Returns the filler's offset if it has a hole and data follows.
    fn skip_filler(&mut self) -> Option<u64> {
        let (start, mut zeros) = (self.window.offset(), 0);
        loop {
            let bytes = self.window.fill(MAX_TRAILER_BYTES);
            let length = match (bytes.first(), self.is_in_array) {
                (Some(b','), true) => 1,
                (Some(b']'), true) => {
                    self.is_in_array = false;
                    1
                }
                _ => split::filler_length(bytes),
            };
            if length == 0 {
                return (zeros >= HOLE_BYTES && !bytes.is_empty()).then_some(start);
            }
            zeros += memchr::memchr_iter(0, &bytes[..length]).count();
            self.consume(length);
        }
    }

    fn next_name(&mut self) -> String {
        let Some(line) = self.line else { return self.name_by_offset() };
        self.last_number = line.max(self.last_number + 1);
        format!("{}:{}", self.name, self.last_number)
    }

    fn name_by_offset(&self) -> String {
        format!("{}:@{}", self.name, self.window.offset())
    }
}
