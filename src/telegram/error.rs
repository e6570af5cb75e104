//! Why a file is refused.

use super::limits::Limit;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the file is empty")]
    Empty,
    #[error("the document is cut off; copy or download it again")]
    CutOff,
    #[error("not a JMA telegram: {0}")]
    NotTelegram(String),
    #[error("this is an Atom feed, not a telegram; follow it with --feed URL")]
    AtomFeed,
    #[error("bad encoding at byte {0}: not UTF-8, UTF-16, Shift_JIS or EUC-JP; use the original")]
    Encoding(usize),
    #[error("the XML has a DTD, which JMA never sends and hinomi never expands")]
    Dtd,
    #[error("malformed XML on line {line}: {cause}")]
    Xml { line: usize, cause: String },
    #[error("malformed JSON: {0}")]
    Json(String),
    #[error("not a usable list of volcano warnings: {0}")]
    VolcanoList(String),
    #[error("incomplete telegram: {0} is missing")]
    Missing(&'static str),
    #[error("{field} is {value:?}, which is not {expected}")]
    Invalid { field: &'static str, value: String, expected: &'static str },
    #[error("damaged or unsupported {format}: {cause}")]
    Container { format: &'static str, cause: String },
    #[error("over the limit of {0}")]
    Limit(Limit),
    #[error("cannot be read: {0}")]
    Io(std::io::Error),
}

/// Outside text, cut to a length that a message can quote.
pub(super) fn excerpt(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
