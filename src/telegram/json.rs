//! Reading DMDATA's JSON.

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::error::{excerpt, json_error_text};
use super::limits::{Limit, MAX_NESTING, MAX_NODES};
use super::types::family_of_title;
use super::{Body, Error, Family, Head, Telegram, head_only};
use crate::lang::Phrase;

pub fn read(document: &str) -> Result<Telegram, Error> {
    #[derive(Deserialize)]
    struct Probe {
        #[serde(rename = "_schema")]
        schema: Option<IgnoredAny>,
    }

    measure(document.as_bytes()).map_err(Error::Limit)?;
    let head: Head = parse(document).map_err(|error| match parse(document) {
        Ok(Probe { schema: None }) => Error::not_telegram(
            "DMDATA の \"_schema\" がない JSON です",
            "it is JSON without DMDATA's \"_schema\"",
        ),
        _ => error,
    })?;
    head.check_status()?;
    // JSON that an earlier release wrote may hold only the head of a type that now has a converter.
    let (family, (schema, _)) = family_of_title(&head.r#type);
    let family = if head.schema.r#type == head_only::SCHEMA.0 { Family::HeadOnly } else { family };
    if family != Family::HeadOnly && head.schema.r#type != schema {
        return Err(Error::Invalid {
            field: "_schema.type",
            value: excerpt(&head.schema.r#type, 40),
            expected: Phrase::new(
                "この種類の電文のスキーマです。XML の原本を使ってください",
                "the schema of this type of telegram; use the XML original",
            ),
        });
    }
    let body = Body::from_json(family, document)?;
    Ok(Telegram { head, body, notes: Vec::new() })
}

/// Whether the text has a telegram in it, as far as can be told without parsing.
pub fn has_schema(text: &[u8]) -> bool {
    memchr::memmem::find(text, b"\"_schema\"").is_some()
}

/// Reads the body in a second pass: the head decides the body's type, and may come after the body.
pub fn body<T: DeserializeOwned>(document: &str) -> Result<T, Error> {
    #[derive(Deserialize)]
    struct Envelope<T> {
        body: T,
    }
    parse(document).map(|envelope: Envelope<T>| envelope.body)
}

fn parse<T: DeserializeOwned>(document: &str) -> Result<T, Error> {
    serde_json::from_str(document).map_err(|error| {
        if error.is_eof() { Error::CutOff } else { Error::Json(json_error_text(&error)) }
    })
}

/// The length of the object that `bytes` start with, or `None` if it does not close. Allocates
/// nothing, so the limits hold before any memory is spent.
pub fn measure(bytes: &[u8]) -> Result<Option<usize>, Limit> {
    let (mut depth, mut values, mut at) = (0_usize, 0, 0);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'"' => match string_length(&bytes[at..]) {
                Some(length) => at += length,
                None => break,
            },
            b'{' | b'[' if depth == MAX_NESTING => return Err(Limit::Nesting),
            b'{' | b'[' | b',' if values >= MAX_NODES => return Err(Limit::Nodes),
            // An object or array takes several times the memory of a string.
            b'{' | b'[' => (depth, values) = (depth + 1, values + 3),
            b',' => values += 1,
            b'}' | b']' if depth <= 1 => return Ok(Some(at)),
            b'}' | b']' => depth -= 1,
            _ => {}
        }
    }
    Ok(None)
}

/// The length of a string up to and including the closing quote, which must be on the same line.
fn string_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr3(b'"', b'\\', b'\n', bytes.get(at..)?)?;
        match bytes[at] {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => return None,
        }
    }
}
