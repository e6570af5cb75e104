//! Several JSON documents in one text: on a line each, pretty-printed one after another, or in an array.

use std::borrow::Cow;

use memchr::memmem;

use crate::telegram::limits::{Limit, MAX_DOCUMENT_BYTES};
use crate::telegram::{Error, encoding, json, socket};

pub struct JsonDocuments {
    text: Vec<u8>,
    at: usize,
    line: usize,
    /// Whether an array is open at `at`.
    in_array: bool,
}

impl JsonDocuments {
    /// Gives the bytes back if they are one document.
    pub fn open(bytes: Vec<u8>) -> Result<Self, Vec<u8>> {
        if memchr::memchr2(b'{', b'<', &bytes).is_none_or(|at| bytes[at] == b'<') {
            return Err(bytes);
        }
        let documents = |text, at| Self { text, at, line: 1, in_array: false };
        // In other encodings a brace or a backslash may be half of a character.
        if bytes.len() <= MAX_DOCUMENT_BYTES
            && let Ok(Cow::Owned(text)) = encoding::to_text(&bytes)
        {
            return if has_several(text.as_bytes()) {
                Ok(documents(text.into(), 0))
            } else {
                Err(bytes)
            };
        }
        let bom = if bytes.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
        if has_several(&bytes[bom..]) { Ok(documents(bytes, bom)) } else { Err(bytes) }
    }

    /// The next document, under `:line`.
    pub fn next(&mut self) -> Option<(String, Result<Vec<u8>, Error>)> {
        self.pass_separators();
        let (name, rest) = (format!(":{}", self.line), &self.text[self.at..]);
        if rest.is_empty() {
            return std::mem::take(&mut self.in_array).then_some((name, Err(Error::CutOff)));
        }
        let document = &rest[..length(rest, self.in_array)];
        let content = match document.len() {
            ..=MAX_DOCUMENT_BYTES => Ok(document.trim_ascii_end().to_vec()),
            _ => Err(Error::Limit(Limit::DocumentSize)),
        };
        // A document that runs to the end unclosed tells of the cut itself.
        self.in_array &=
            document.len() < rest.len() || json::measure(document).is_ok_and(|it| it.is_some());
        self.line += memchr::memchr_iter(b'\n', document).count();
        self.at += document.len();
        Some((name, content))
    }

    fn pass_separators(&mut self) {
        while let Some(&byte) = self.text.get(self.at) {
            match (byte, self.in_array) {
                (b'[', false) | (b']', true) => self.in_array = !self.in_array,
                (b',', true) => {}
                _ if byte.is_ascii_whitespace() => self.line += usize::from(byte == b'\n'),
                _ => return,
            }
            self.at += 1;
        }
    }
}

/// JMA's list of volcano warnings is an array too, and one document.
fn has_several(text: &[u8]) -> bool {
    let text = text.trim_ascii_start();
    match text.first() {
        Some(b'[') => json::has_schema(text) || socket::is_among(text),
        Some(b'{') => !text[length(text, false)..].trim_ascii().is_empty(),
        _ => false,
    }
}

/// The length of the first document. A broken one runs to the next line that opens an object, so
/// that it costs no other.
fn length(text: &[u8], in_array: bool) -> usize {
    let whole = text.starts_with(b"{").then(|| json::measure(text).ok().flatten()).flatten();
    let ends_cleanly = |&end: &usize| {
        let rest = &text[end..];
        let gap = rest.len() - rest.trim_ascii_start().len();
        in_array || matches!(rest.get(gap), None | Some(b'{')) || rest[..gap].contains(&b'\n')
    };
    whole.filter(ends_cleanly).or_else(|| memmem::find(text, b"\n{")).unwrap_or(text.len())
}
