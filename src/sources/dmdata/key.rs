//! The API key. It leaves this file only as a header marked sensitive.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use reqwest::header::HeaderValue;

use crate::lang::{Phrase, phrase};

const VARIABLE: &str = "DMDATA_API_KEY";

/// Has no `Debug`, so that it cannot be printed by accident.
pub struct ApiKey {
    plain: String,
    encoded: String,
    header: HeaderValue,
}

impl ApiKey {
    pub fn load(file: Option<&Path>) -> Result<Self, Phrase> {
        let (text, place) = match file {
            Some(file) => {
                // The path is left out: it may be the key itself, put in the wrong place.
                let bytes = crate::file::read(file).map_err(|e| {
                    needed(Phrase::new("key_file を読めません", "cannot read key_file").because(e))
                })?;
                (encoding_rs::UTF_8.decode(&bytes).0.into_owned(), "key_file")
            }
            None => {
                let advice = || {
                    needed(phrase!(
                        "環境変数 {VARIABLE} か、[sources.dmdata] の key_file を設定してください",
                        "set {VARIABLE}, or key_file in [sources.dmdata]"
                    ))
                };
                (std::env::var(VARIABLE).map_err(|_| advice())?, VARIABLE)
            }
        };
        Self::new(text.trim()).ok_or_else(|| {
            needed(phrase!(
                "{place} にはキーだけを入れてください",
                "{place} must hold the key and nothing else"
            ))
        })
    }

    #[expect(clippy::disallowed_methods, reason = "the caller reports a key that is unfit")]
    fn new(plain: &str) -> Option<Self> {
        if plain.is_empty() || !plain.bytes().all(|byte| byte.is_ascii_graphic()) {
            return None;
        }
        let encoded = STANDARD.encode(format!("{plain}:"));
        let mut header = HeaderValue::try_from(format!("Basic {encoded}")).ok()?;
        header.set_sensitive(true);
        Some(Self { plain: plain.into(), encoded, header })
    }

    pub fn header(&self) -> HeaderValue {
        self.header.clone()
    }

    /// Removes the key from a server's text, which might repeat the request.
    pub fn redact(&self, text: &str) -> String {
        text.replace(&self.encoded, "[key]").replace(&self.plain, "[key]")
    }
}

fn needed(advice: Phrase) -> Phrase {
    Phrase::new("DMDATA には API キーが必要です", "DMDATA needs an API key").because(advice)
}
