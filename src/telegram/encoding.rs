//! Detects a saved file's encoding, and finds the document after any heading.
//!
//! The XML declaration is no guide: editors change a file's encoding and leave it saying UTF-8.

use std::borrow::Cow;

use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use memchr::memmem;

use super::Error;

/// Every telegram has one of these statuses, so finding one shows that the encoding was guessed right.
pub const STATUSES: [&str; 3] = ["通常", "訓練", "試験"];

/// The list of volcano warnings has no status. Every entry of the list has this word instead.
pub const VOLCANO_GROUP: &str = "対象火山";

/// Room for a WMO heading and the framing around it.
const MAX_HEADING_BYTES: usize = 200;

/// Which form of Unicode the bytes start in, and the length of the byte-order mark.
fn unicode_form(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, 1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, 0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

pub fn is_utf_16(bytes: &[u8]) -> bool {
    unicode_form(bytes).0 != UTF_8
}

pub fn to_text(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let (encoding, bom) = unicode_form(bytes);
    let content = &bytes[bom..];
    if let Some(text) = decode_strictly(encoding, content) {
        return Ok(text);
    }
    let has_known_word = |text: &Cow<str>| {
        STATUSES.iter().any(|status| text.contains(status)) || text.contains(VOLCANO_GROUP)
    };
    let legacy = |content| {
        [SHIFT_JIS, EUC_JP]
            .into_iter()
            .find_map(|e| decode_strictly(e, content).filter(has_known_word))
    };
    if let Some(text) = legacy(content) {
        return Ok(text);
    }
    // The file may end inside a character. Drop the partial character; the parser then reports the cut.
    let shortened = |by: usize| &content[..content.len().saturating_sub(by)];
    if let Some(text) = (1..=3).find_map(|by| decode_strictly(encoding, shortened(by))) {
        return if text.is_empty() { Err(not_xml_or_json(bytes)) } else { Ok(text) };
    }
    if let Some(text) = legacy(shortened(1)) {
        return Ok(text);
    }
    let opening = &content[..content.len().min(1024)];
    let has = |mark: &str| memmem::find(opening, mark.as_bytes()).is_some();
    if encoding == UTF_8 && (has("Report") || has("_schema") || has("volcanoInfos")) {
        Err(Error::Encoding(bom + Encoding::utf8_valid_up_to(content)))
    } else if encoding != UTF_8 {
        Err(Error::Encoding(bom + 2 * valid_utf16_units(content, encoding)))
    } else {
        Err(not_xml_or_json(bytes))
    }
}

fn decode_strictly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}

fn valid_utf16_units(bytes: &[u8], encoding: &Encoding) -> usize {
    let unit = if encoding == UTF_16LE { u16::from_le_bytes } else { u16::from_be_bytes };
    let units = bytes.as_chunks().0.iter().map(|pair| unit(*pair));
    char::decode_utf16(units).map_while(Result::ok).map(char::len_utf16).sum()
}

/// The document from its opening `<`, `{` or `[`, past blank lines and heading lines.
pub fn skip_heading(text: &str) -> Option<&str> {
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    if text.starts_with('[') {
        return Some(text);
    }
    let start = text.bytes().take(MAX_HEADING_BYTES).position(|b| b == b'<' || b == b'{')?;
    let (heading, document) = text.split_at(start);
    let is_heading = |c: char| !c.is_ascii_punctuation() && (c.is_ascii() || c == '\u{feff}');
    heading.chars().all(is_heading).then_some(document)
}

/// The error for a file that is neither XML nor a JSON object. The error names the format if it is known.
pub fn not_xml_or_json(bytes: &[u8]) -> Error {
    let (ja, en) = match bytes.trim_ascii() {
        [] | [0xef, 0xbb, 0xbf] | [0xff, 0xfe] => return Error::Empty,
        [b'[', ..] => (
            "JSON の配列です。1行に1電文の形にしてください",
            "it is a JSON array; give one telegram per line",
        ),
        [b'%', b'P', b'D', b'F', ..] => ("PDF ファイルです", "it is a PDF file"),
        [b'7', b'z', 0xbc, ..]
        | [b'B', b'Z', b'h', ..]
        | [b'R', b'a', b'r', b'!', ..]
        | [0xfd, b'7', b'z', ..]
        | [0x28, 0xb5, 0x2f, 0xfd, ..] => (
            "gzip、zip、tar 以外の圧縮形式です。先に展開してください",
            "it is packed, but not with gzip, zip or tar; unpack it first",
        ),
        _ => ("XML でも JSON でもありません", "it is neither XML nor JSON"),
    };
    Error::not_telegram(ja, en)
}
