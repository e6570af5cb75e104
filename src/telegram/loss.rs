//! Guesses which telegrams were lost with a file that cannot be decoded.

use std::cell::LazyCell;

use encoding_rs::{EUC_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

use super::types::{LIST_TITLE, type_of_code, type_of_title};
use super::{Error, volcano_list};
use crate::lang::Phrase;

/// Room for a head, even indented and in UTF-16.
const OPENING_BYTES: usize = 8192;

/// Text that only a telegram, or a part of one, has.
const TELEGRAM_MARKS: [&str; 8] = [
    "<Report",
    "Report>",
    "<Control",
    "jmaxml1",
    "\"_schema",
    "\"_orig",
    "\"classification",
    "volcanoInfos",
];
/// The first bytes of 7z, bzip2, RAR, xz and zstd, which hinomi cannot unpack.
const OTHER_PACKERS: [&[u8]; 5] = [b"7z\xbc", b"BZh", b"Rar!", b"\xfd7z", b"\x28\xb5\x2f\xfd"];
/// The first bytes of PDF, PNG, JPEG and GIF.
const DOCUMENTS_AND_PICTURES: [&[u8]; 4] = [b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8"];

/// What a refused file means for the board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// The file is something else, such as a PDF, a saved feed or a log.
    Nothing,
    /// One telegram of this type.
    Type(&'static str),
    /// Perhaps one telegram, whose type neither the content nor the name shows.
    Unknown,
    /// A container, or a file that was refused unread. Telegrams of any type may be lost.
    AnyType,
}

impl Loss {
    /// `bytes` is `None` if the file gave no content. `origin` is the path or URL.
    pub fn of(bytes: Option<&[u8]>, origin: &str, cause: &Phrase) -> Self {
        let name = FileName::of(origin);
        let by_name = name.type_code.map(Self::Type);
        let Some(bytes) = bytes else {
            return match by_name {
                // A crash can leave a telegram's file filled with zeros, which read as an empty tar.
                _ if *cause == Error::NoTelegrams.phrase() => {
                    let replaces_telegram = name.is_telegram_name && name.has_extension;
                    let loss = if replaces_telegram { Self::Unknown } else { Self::Nothing };
                    name.loss().unwrap_or(loss)
                }
                Some(loss) if name.is_telegram_name => loss,
                // A source that fetches from a listing records the loss itself.
                _ if name.is_url => Self::Unknown,
                _ => Self::AnyType,
            };
        };
        let opening = &bytes[..bytes.len().min(OPENING_BYTES)];
        // A wrong encoding never yields a known title, so trying every encoding is safe.
        let texts = [UTF_8, SHIFT_JIS, EUC_JP, UTF_16LE, UTF_16BE]
            .map(|it| it.decode_without_bom_handling(opening).0);
        let has_mark = texts.iter().any(|text| TELEGRAM_MARKS.iter().any(|it| text.contains(it)));
        let starts_with_any = |starts: &[&[u8]]| starts.iter().any(|it| bytes.starts_with(it));
        // This parses the file again, which a damaged telegram of a known type does not need.
        let is_other_file =
            LazyCell::new(|| starts_with_any(&DOCUMENTS_AND_PICTURES) || is_other_document(bytes));
        if (has_mark || !*is_other_file)
            && let Some(code) = texts.iter().find_map(|text| in_xml(text).or_else(|| in_json(text)))
        {
            return Self::Type(code);
        }
        if starts_with_any(&OTHER_PACKERS) || (name.is_archive_name && opening.contains(&0)) {
            return name.loss().unwrap_or(Self::AnyType);
        }
        if has_mark && !*is_other_file {
            return by_name.unwrap_or(Self::Unknown);
        }
        let is_web_page = texts[0].to_ascii_lowercase().contains("<html");
        let replaces_telegram = name.is_telegram_name && (name.has_extension || is_web_page);
        name.loss().unwrap_or(match name.is_url || (replaces_telegram && !*is_other_file) {
            true => Self::Unknown,
            false => Self::Nothing,
        })
    }
}

/// Whether no other telegram will come from this origin: a URL, or a file whose name has a time or an id in it.
pub fn names_one_telegram(origin: &str) -> bool {
    let mut digit_runs = last_part(origin).split(|c: char| !c.is_ascii_hexdigit());
    let name = FileName::of(origin);
    name.is_url || (name.is_telegram_name && digit_runs.any(|run| run.len() >= 12))
}

fn last_part(origin: &str) -> &str {
    origin.rsplit(['/', '\\']).next().unwrap_or(origin)
}

/// Whether the bytes are XML or JSON that is clearly not a telegram.
/// False for a web page, which a proxy may have sent in place of a blocked telegram.
fn is_other_document(bytes: &[u8]) -> bool {
    let is_web_page = || {
        memchr::memmem::find(
            &bytes[..bytes.len().min(OPENING_BYTES)].to_ascii_lowercase(),
            b"<html",
        )
        .is_some()
    };
    let is_markup = matches!(bytes.trim_ascii_start(), [b'<' | b'{', ..] | [0xef, 0xbb, 0xbf, ..]);
    is_markup
        && matches!(super::decode_with_id(bytes, ""), Err(Error::AtomFeed | Error::NotTelegram(_)))
        && !is_web_page()
}

/// What a path or URL shows about the file.
struct FileName {
    type_code: Option<&'static str>,
    /// Whether a telegram could have this name: a URL, `.xml`, `.json` or no extension.
    /// False for sidecar files such as `NAME.xml.md5` and `NAME.xml@SynoEAStream`.
    is_telegram_name: bool,
    has_extension: bool,
    is_archive_name: bool,
    is_url: bool,
}

impl FileName {
    fn of(origin: &str) -> Self {
        let name = last_part(origin).to_ascii_lowercase();
        let extension = name.trim_end_matches(".gz").rsplit_once('.').map(|(_, it)| it);
        let is_url = origin.contains("://");
        let is_companion = name.trim_end_matches(".gz").contains(".xml.");
        Self {
            // Search from the end, so that the file's name wins over a folder's name.
            type_code: origin.rsplit(|c: char| !c.is_ascii_alphanumeric()).find_map(type_of_code),
            is_telegram_name: is_url
                || extension.map_or(!name.contains([':', '@']), |it| {
                    it == "xml" || (it == "json" && !is_companion)
                }),
            has_extension: extension.is_some(),
            is_archive_name: [".gz", ".tgz", ".tar", ".zip"].iter().any(|it| name.ends_with(it)),
            is_url,
        }
    }

    /// The loss, if this is a telegram's name and has a type code in it.
    fn loss(&self) -> Option<Loss> {
        self.type_code.filter(|_| self.is_telegram_name).map(Loss::Type)
    }
}

fn in_xml(text: &str) -> Option<&'static str> {
    let (_, control) = text.split_once("Control")?;
    let (_, title) = control.split_once("Title>")?;
    let title = title.trim_start().trim_start_matches("<![CDATA[");
    type_of_title(title.split_once(['<', ']'])?.0.trim())
}

fn in_json(text: &str) -> Option<&'static str> {
    if volcano_list::looks_like_list(text) {
        return type_of_title(LIST_TITLE);
    }
    text.split("\"type\"").skip(1).find_map(|rest| {
        let value = rest.trim_start().strip_prefix(':')?;
        let value: String = serde_json::Deserializer::from_str(value).into_iter().next()?.ok()?;
        // A feeder's log also names type codes. A socket message has its code in a head.
        type_of_title(&value).or_else(|| type_of_code(&value).filter(|_| text.contains("\"head\"")))
    })
}
