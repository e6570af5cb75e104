//! DMDATA's socket messages, which people save unchanged, and the entries of DMDATA's archive index.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use memchr::memmem;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::limits::MAX_DOCUMENT_BYTES;
use super::{Error, encoding, json};
use crate::lang::Phrase;

pub enum Message {
    /// The telegram, still compressed if it was sent compressed.
    Data(Result<Vec<u8>, Error>),
    /// A greeting, a ping, an error, or an entry in the index of a daily archive.
    NoTelegram,
}

/// `None` for any other document.
pub(super) fn read(bytes: &[u8]) -> Option<Message> {
    #[derive(Deserialize)]
    struct Fields {
        r#type: Option<String>,
        classification: Option<IgnoredAny>,
        head: Option<IgnoredAny>,
        encoding: Option<String>,
        body: Option<String>,
    }
    let is_object = memchr::memchr2(b'{', b'<', bytes).is_some_and(|at| bytes[at] == b'{');
    if !is_object || bytes.len() > MAX_DOCUMENT_BYTES || json::has_schema(bytes) {
        return None;
    }
    let text = encoding::to_text(bytes).ok()?;
    let Fields { r#type, classification, head, encoding, body } =
        serde_json::from_str(&text).ok()?;
    match r#type.as_deref() {
        Some("data") => Some(Message::Data(match body {
            Some(body) => decode_body(encoding.as_deref(), body),
            None => Err(Error::Missing(Phrase::new(
                "ソケットのメッセージの本文",
                "the socket message's body",
            ))),
        })),
        Some("start" | "ping" | "pong" | "error") => Some(Message::NoTelegram),
        _ if classification.and(head).is_some() && body.is_none() => Some(Message::NoTelegram),
        _ => None,
    }
}

pub fn decode_body(encoding: Option<&str>, body: String) -> Result<Vec<u8>, Error> {
    match encoding {
        Some("base64") => STANDARD.decode(body).map_err(|_| Error::Container { format: "base64" }),
        _ => Ok(body.into_bytes()),
    }
}

/// Whether the text has a message with a telegram in it.
pub(super) fn has_message(text: &[u8]) -> bool {
    memmem::find(text, b"\"classification\"").is_some()
}
