//! Why a file is refused.

use super::limits::Limit;
use crate::lang::{Phrase, mismatch, phrase, tr};

#[derive(Debug, thiserror::Error)]
#[error("{}", self.phrase())]
pub enum Error {
    Empty,
    CutOff,
    NotTelegram(Phrase),
    AtomFeed,
    /// An archive or an index with no telegram in it.
    NoTelegrams,
    Encoding(usize),
    Dtd,
    Xml {
        line: usize,
        cause: Phrase,
    },
    Json(Phrase),
    VolcanoList(Phrase),
    Missing(Phrase),
    Invalid {
        field: &'static str,
        value: String,
        expected: Phrase,
    },
    Container {
        format: &'static str,
    },
    Limit(Limit),
    Io(std::io::Error),
}

impl Error {
    pub fn phrase(&self) -> Phrase {
        match self {
            Self::Empty => Phrase::new("ファイルが空です", "the file is empty"),
            Self::CutOff => Phrase::new(
                "途中で切れています。コピーかダウンロードをやり直してください",
                "the document is cut off; copy or download it again",
            ),
            Self::NotTelegram(what) => {
                Phrase::new("気象庁の電文ではありません", "not a JMA telegram")
                    .because(what.clone())
            }
            Self::NoTelegrams => {
                Self::not_telegram("中に電文がありません", "it has no telegrams in it").phrase()
            }
            Self::AtomFeed => Phrase::new(
                "電文ではなく Atom フィードです。--feed URL で受信してください",
                "this is an Atom feed, not a telegram; follow it with --feed URL",
            ),
            Self::Encoding(at) => phrase!(
                "{at}バイト目の文字コードが UTF-8、UTF-16、Shift_JIS、EUC-JP のどれでもありません。原本を使ってください",
                "bad encoding at byte {at}: not UTF-8, UTF-16, Shift_JIS or EUC-JP; use the original"
            ),
            Self::Dtd => Phrase::new(
                "XML に DTD があります。気象庁の電文にはないもので、展開しません",
                "the XML has a DTD, which JMA never sends and hinomi never expands",
            ),
            Self::Xml { line, cause } => {
                phrase!("XML の{line}行目に誤りがあります", "malformed XML on line {line}")
                    .because(cause.clone())
            }
            Self::Json(cause) => {
                Phrase::new("JSON に誤りがあります", "malformed JSON").because(cause.clone())
            }
            Self::VolcanoList(cause) => Phrase::new(
                "噴火警報の一覧として使えません",
                "not a usable list of volcano warnings",
            )
            .because(cause.clone()),
            Self::Missing(part) => Phrase::each(|lang| {
                tr!(
                    lang,
                    "電文が不完全です: {}がありません",
                    "incomplete telegram: {} is missing",
                    part.text(lang)
                )
            }),
            Self::Invalid { field, value, expected } => Phrase::each(|lang| {
                tr!(
                    lang,
                    "{field} が {value:?} です。正しくは{}",
                    "{field} is {value:?}, which is not {}",
                    expected.text(lang)
                )
            }),
            Self::Container { format: "zip" } => Phrase::new(
                "zip が壊れているか、パスワード付きなど未対応の形式です",
                "damaged or unsupported zip, such as one with a password",
            ),
            Self::Container { format: "file" } => Phrase::new(
                "ファイルの途中が壊れています（ゼロで埋まっています）",
                "part of the file is damaged, and filled with zeros",
            ),
            Self::Container { format } => phrase!(
                "{format} が壊れているか、未対応の形式です",
                "damaged or unsupported {format}"
            ),
            Self::Limit(limit) => limit.phrase(),
            Self::Io(error) => Phrase::new("読み込めません", "cannot be read").because(error),
        }
    }

    pub(super) fn not_telegram(ja: &str, en: &str) -> Self {
        Self::NotTelegram(Phrase::new(ja, en))
    }

    pub(super) fn no_element(path: &str) -> Self {
        Self::Missing(phrase!("{path} ", "{path}"))
    }
}

impl From<Error> for Phrase {
    fn from(error: Error) -> Self {
        error.phrase()
    }
}

/// Where JSON is wrong, and what belongs there.
pub(super) fn json_error_text(error: &serde_json::Error) -> Phrase {
    let (line, column, message) = (error.line(), error.column(), error.to_string());
    let fault = match error.is_data() {
        true => mismatch(message.trim_end_matches(&format!(" at line {line} column {column}"))),
        false => Phrase::new(
            "引用符、コンマ、括弧の過不足などがあります",
            "a quote, comma or bracket is missing or out of place",
        ),
    };
    match line {
        0 => fault,
        _ => phrase!("{line}行目の{column}バイト目", "line {line}, byte {column}").because(fault),
    }
}

/// Text from a file, shortened so that a message can quote it.
pub(super) fn excerpt(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
