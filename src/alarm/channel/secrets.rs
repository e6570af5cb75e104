//! Reads addresses and passwords from files, and hides them where a failure's cause quotes them.

use std::cmp::Reverse;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use reqwest::Url;

use crate::lang::{Phrase, phrase, require};
use crate::text::{decode_file, printable};

/// A shorter piece of an address is an ordinary word or number, and no secret by itself.
const SHORTEST_PIECE: usize = 6;
const LONGEST_REASON: usize = 300;

#[derive(Default)]
pub struct Secrets(Vec<String>);

impl Secrets {
    pub fn of_url(text: &str) -> Self {
        let Ok(url) = Url::parse(text) else { return Self::default() };
        let pieces = url.path().split('/').chain(url.query().unwrap_or_default().split(['&', '=']));
        let decoded = url.query_pairs().map(|(_, value)| value.into_owned());
        let pieces =
            pieces.map(String::from).chain(decoded).filter(|it| it.len() >= SHORTEST_PIECE);
        let path = Some(url.path()).filter(|path| path.len() > 1);
        let wholes = [Some(text), url.host_str(), path, Some(url.username()), url.password()];
        let [user, password] = [url.username(), url.password().unwrap_or_default()]
            .map(|it| percent_decode_str(it).decode_utf8_lossy());
        Self::default().and(wholes.into_iter().flatten()).and(pieces).and_login(&user, &password)
    }

    /// Adds the login, also in the Base64 forms that HTTP and SMTP send.
    pub fn and_login(self, user: &str, password: &str) -> Self {
        if user.is_empty() && password.is_empty() {
            return self;
        }
        let sent =
            [user, password, &format!("{user}:{password}"), &format!("\0{user}\0{password}")]
                .map(|it| BASE64_STANDARD.encode(it));
        self.and([user, password]).and(sent)
    }

    /// The URLs among a command's arguments.
    pub fn of_command(words: &[String]) -> Self {
        let urls = words
            .iter()
            .flat_map(|word| word.split([' ', '"', '\'']))
            .filter(|it| it.contains("://"));
        Self(urls.flat_map(|url| Self::of_url(url).0).collect())
    }

    pub fn and(mut self, more: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.extend(more.into_iter().map(Into::into).filter(|it: &String| !it.is_empty()));
        self
    }

    /// The reason without the secrets, as one short printable line.
    pub fn hide(&self, reason: &str) -> String {
        let mut secrets: Vec<&String> = self.0.iter().collect();
        secrets.sort_by_key(|secret| Reverse(secret.len()));
        let hidden =
            secrets.into_iter().fold(reason.to_owned(), |text, secret| text.replace(secret, "…"));
        printable(hidden.trim()).chars().take(LONGEST_REASON).collect()
    }
}

/// Reads a text file in any encoding that an editor may have used.
pub fn read_text(path: &Path) -> Result<String, Phrase> {
    decode_file(&crate::file::read(path)?).ok_or_else(Phrase::unknown_encoding)
}

/// Reads a one-line file. Errors name `key` and not the path, where the user may have put the secret.
pub fn read_secret(key: &str, path: &Path) -> Result<String, Phrase> {
    let line = read_text(path).and_then(|text| {
        require(
            text.trim().lines().count() == 1,
            "1行だけを書いてください",
            "it must hold one line, and nothing else",
        )?;
        Ok(text.trim().to_owned())
    });
    line.map_err(|cause| {
        phrase!("`{key}` のファイル", "the file that `{key}` names").because(cause)
    })
}
