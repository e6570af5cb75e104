//! Finding where one document of a stream begins and ends.

use memchr::memmem;

use super::is_tar;
use crate::telegram::{encoding, json, socket};

pub const GZIP: &[u8] = b"\x1f\x8b";
/// [`GZIP`] and the only compression method, for a search among other bytes.
pub const GZIP_MEMBER: &[u8] = b"\x1f\x8b\x08";
const ZIPS: [&[u8]; 2] = [b"PK\x03\x04", b"PK\x05\x06"];
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// The marks by which a document's start is found among other bytes.
const DOCUMENT_MARKS: [&[u8]; 4] = [b"<?xml ", b"<Report ", b"\n{", GZIP_MEMBER];
/// The length of the longest of `DOCUMENT_MARKS`.
pub const MARK_BYTES: usize = 8;
/// What follows the opening brace of a telegram or a socket message. These marks need no line break before them.
const JSON_MARKS: [&[u8]; 4] =
    [br#""_originalId""#, br#""_schema""#, br#""type":"data""#, br#""type": "data""#];
/// Room for JMA's socket header, a WMO heading and the framing around them.
const MAX_HEADING_BYTES: usize = 256;
/// Text of up to this length after a file's only XML document stays with the document.
pub const MAX_TRAILER_BYTES: usize = 4096;
/// A JSON object still open after this many bytes counts as broken, if a later line opens an object.
const BROKEN_JSON_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Xml,
    JsonObject,
    /// An array of telegrams or socket messages, each of which is a document.
    DocumentArray,
    /// Any other array of objects, such as JMA's list of volcano warnings. It is one document.
    JsonArray,
    Gzip,
    Zip,
    /// Neither XML nor JSON.
    Other,
}

/// The form of the first document, and the length of the heading before it.
pub fn opening(bytes: &[u8]) -> (Form, usize) {
    if let Some(form) = form_at(bytes) {
        return (form, 0);
    }
    let head = &bytes[..bytes.len().min(MAX_HEADING_BYTES)];
    let wmo_heading_end =
        head.array_windows().position(is_wmo_heading).map(|at| at + WMO_HEADING.len());
    let is_heading = |byte: &u8| byte.is_ascii() && !byte.is_ascii_punctuation();
    // A binary header can hold any byte, but only before a WMO heading.
    [0].into_iter()
        .chain(wmo_heading_end)
        .find_map(|from| {
            let (at, form) =
                (from..head.len()).find_map(|at| Some((at, form_at(&bytes[at..])?)))?;
            let text = bytes[from..at].strip_suffix(BYTE_ORDER_MARK).unwrap_or(&bytes[from..at]);
            let is_inside_header = wmo_heading_end.is_some_and(|end| at < end);
            // Text before JSON is a separate line and not a heading, unless it is a WMO heading.
            let is_line =
                matches!(form, Form::JsonObject | Form::JsonArray) && wmo_heading_end.is_none();
            (text.iter().all(is_heading) && !is_inside_header && !is_line).then_some((form, at))
        })
        .unwrap_or((Form::Other, 0))
}

fn form_at(bytes: &[u8]) -> Option<Form> {
    match bytes {
        [b'<', ..] => Some(Form::Xml),
        [b'{', ..] => Some(Form::JsonObject),
        [b'[', rest @ ..] if rest.trim_ascii_start().starts_with(b"{") => {
            let opening = &rest[..rest.len().min(1 << 20)];
            let has_documents = json::has_schema(opening) || socket::has_message(opening);
            Some(if has_documents { Form::DocumentArray } else { Form::JsonArray })
        }
        _ if bytes.starts_with(GZIP) => Some(Form::Gzip),
        _ => ZIPS.iter().any(|magic| bytes.starts_with(magic)).then_some(Form::Zip),
    }
}

/// `A` stands for a capital letter and `0` for a digit, as in `VPWW54 JPTK 131100`.
const WMO_HEADING: &[u8; 18] = b"AAAA00 AAAA 000000";

fn is_wmo_heading(bytes: &[u8; WMO_HEADING.len()]) -> bool {
    bytes.iter().zip(WMO_HEADING).all(|(byte, pattern)| match pattern {
        b'A' => byte.is_ascii_uppercase(),
        b'0' => byte.is_ascii_digit(),
        _ => byte == pattern,
    })
}

/// The length of the filler between documents: white space, framing and XML comments.
pub fn filler_length(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    loop {
        rest = match rest {
            // 0x1f begins a gzip.
            [0x00..=0x1e | b' ', rest @ ..] | [0xef, 0xbb, 0xbf, rest @ ..] => rest,
            [b'N', b'N', b'N', b'N', rest @ ..] => rest,
            [b'<', b'!', b'-', b'-', comment @ ..] => match memmem::find(comment, b"-->") {
                Some(end) => &comment[end + 3..],
                None => break,
            },
            _ => break,
        };
    }
    bytes.len() - rest.len()
}

/// Where the next document after the first byte begins.
pub fn next_document(bytes: &[u8]) -> Option<usize> {
    let mut end = None;
    for mark in DOCUMENT_MARKS {
        end =
            memmem::find(bytes.get(1..end.unwrap_or(bytes.len()))?, mark).map(|at| at + 1).or(end);
    }
    end
}

/// How a document ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Closed(usize),
    /// Another document begins here before this one has closed.
    Broken(usize),
    /// The bytes end first.
    Open,
}

pub fn xml_end(bytes: &[u8]) -> End {
    let closed = memmem::find_iter(bytes, b"Report").find_map(|at| {
        let rest = bytes[at + b"Report".len()..].trim_ascii_start().strip_prefix(b">")?;
        let is_prefix = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_-.:".contains(byte);
        let prefix = bytes[..at].iter().rev().take_while(is_prefix).count();
        let is_root = prefix == 0 || bytes[at - 1] == b':';
        (is_root && bytes[..at - prefix].ends_with(b"</")).then_some(bytes.len() - rest.len())
    });
    let own = bytes.get(1..closed.unwrap_or(bytes.len())).unwrap_or_default();
    let second_root =
        memmem::find_iter(own, b"<Report ").nth(usize::from(!bytes.starts_with(b"<Report")));
    let starts = [memmem::find(own, b"<?xml "), second_root, find_json_mark(own)];
    match (starts.into_iter().flatten().min(), closed) {
        (Some(next), _) => End::Broken(next + 1),
        (None, Some(end)) => End::Closed(end),
        (None, None) => End::Open,
    }
}

fn find_json_mark(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'{', bytes).find(|at| {
        JSON_MARKS.iter().any(|mark| bytes[at + 1..].trim_ascii_start().starts_with(mark))
    })
}

/// A broken object ends at the next telegram or the next line that opens an object, so that no later
/// document is lost.
pub fn json_end(bytes: &[u8], is_in_array: bool, is_all: bool) -> End {
    let ends_cleanly = |end: &usize| {
        let gap = filler_length(&bytes[*end..]);
        is_in_array
            || matches!(bytes.get(end + gap), None | Some(b'{' | b'['))
            || bytes[*end..end + gap].contains(&b'\n')
    };
    match json::measure(bytes) {
        Ok(Some(end)) if ends_cleanly(&end) => End::Closed(end),
        Ok(None) if !is_all && bytes.len() < BROKEN_JSON_BYTES => End::Open,
        _ => {
            let next_line = memmem::find(bytes, b"\n{");
            let own = bytes.get(1..next_line.unwrap_or(bytes.len())).unwrap_or_default();
            find_json_mark(own).map(|at| at + 1).or(next_line).map_or(End::Open, End::Broken)
        }
    }
}

/// Whether these last bytes of a stream are the end of a telegram, or of a line of JSON.
pub fn ends_document(tail: &[u8]) -> bool {
    let text = tail.trim_ascii_end();
    let is_indented = text.ends_with(b" }") || text.ends_with(b"\t}");
    text.ends_with(b"Report>") || (text.ends_with(b"}") && tail.ends_with(b"\n") && !is_indented)
}

/// Whether the bytes are one whole telegram and nothing else, as nearly all files are.
pub fn is_one_telegram(bytes: &[u8]) -> bool {
    let end = match bytes {
        [b'<', ..] if !is_tar(bytes) => xml_end(bytes),
        [b'{', ..] if json::has_schema(bytes) => json_end(bytes, false, true),
        _ => End::Open,
    };
    matches!(end, End::Closed(end) if bytes[end..].trim_ascii().is_empty())
}

/// Whether documents can be found in the bytes only after decoding: UTF-16, and JSON in Shift_JIS,
/// where a brace or a backslash can be half of a character.
pub fn needs_decoding(opening_bytes: &[u8]) -> bool {
    let is_json = matches!(opening_bytes.trim_ascii_start(), [b'{' | b'[', ..]);
    let is_utf_8 = || str::from_utf8(opening_bytes).err().is_none_or(|it| it.error_len().is_none());
    encoding::is_utf_16(opening_bytes) || (is_json && !is_utf_8())
}

/// Whether the bytes start a picture, a PDF or another binary file. Such a file can contain XML.
pub fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(b"%PDF") || bytes.iter().take(512).any(|byte| *byte == 0)
}
