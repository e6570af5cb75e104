//! The type of a file that cannot be decoded.

use encoding_rs::{EUC_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

use super::types::{LIST_TITLE, type_of_code, type_of_title};
use super::volcano_list;

/// Room for a head, even indented and in UTF-16.
const OPENING_BYTES: usize = 8192;

/// The type code that a file's opening gives, or else its name or URL.
pub fn guess_type(bytes: &[u8], name: &str) -> Option<&'static str> {
    let opening = &bytes[..bytes.len().min(OPENING_BYTES)];
    // No wrong decoding yields a known title, so each can be tried.
    let in_content = [UTF_8, SHIFT_JIS, EUC_JP, UTF_16LE, UTF_16BE].into_iter().find_map(|it| {
        let (text, _) = it.decode_without_bom_handling(opening);
        in_xml(&text).or_else(|| in_json(&text))
    });
    // From the end, since a file's own name says more than its folder's.
    in_content.or_else(|| name.rsplit(|c: char| !c.is_ascii_alphanumeric()).find_map(type_of_code))
}

fn in_xml(text: &str) -> Option<&'static str> {
    let (_, control) = text.split_once("Control")?;
    let (_, title) = control.split_once("Title>")?;
    let title = title.trim_start().trim_start_matches("<![CDATA[");
    type_of_title(title.split_once(['<', ']'])?.0.trim())
}

fn in_json(text: &str) -> Option<&'static str> {
    if volcano_list::is_meant(text) {
        return type_of_title(LIST_TITLE);
    }
    text.split("\"type\"").skip(1).find_map(|rest| {
        let value = rest.trim_start().strip_prefix(':')?;
        let value: String = serde_json::Deserializer::from_str(value).into_iter().next()?.ok()?;
        type_of_title(&value).or_else(|| type_of_code(&value))
    })
}
