//! Text in both languages, for errors and notices that are made before the reader's language is known.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Lang;

/// Stands between the English and the Japanese of a stored phrase.
const SEPARATOR: char = '\u{1f}';

/// A phrase cannot be made from one string, so a missing translation does not compile.
/// `Display` gives the English, which is what JSON holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct Phrase {
    ja: String,
    en: String,
}

impl Phrase {
    pub fn new(ja: impl Into<String>, en: impl Into<String>) -> Self {
        Self { ja: ja.into(), en: en.into() }
    }

    pub fn each(words: impl Fn(Lang) -> String) -> Self {
        Self::new(words(Lang::Ja), words(Lang::En))
    }

    /// For text that is not translated, such as a path or a server's message.
    pub fn verbatim(text: impl fmt::Display) -> Self {
        Self::each(|_| text.to_string())
    }

    pub fn text(&self, lang: Lang) -> &str {
        lang.pick(&self.ja, &self.en)
    }

    /// Joins as "phrase: cause".
    pub fn because(self, cause: impl Into<Self>) -> Self {
        let cause = cause.into();
        Self::each(|lang| format!("{}: {}", self.text(lang), cause.text(lang)))
    }

    /// Joins as "phrase; more".
    pub fn and(self, more: Self) -> Self {
        Self::new(format!("{}。{}", self.ja, more.ja), format!("{}; {}", self.en, more.en))
    }

    pub fn map(&self, change: impl Fn(&str) -> String) -> Self {
        Self::each(|lang| change(self.text(lang)))
    }

    /// Both languages in one string, for the archive and for passing through serde's errors.
    pub fn stored(&self) -> String {
        format!("{}{SEPARATOR}{}", self.en.replace(SEPARATOR, "?"), self.ja)
    }

    /// Earlier releases stored the English alone, which is then used for both languages.
    pub fn from_stored(text: &str) -> Self {
        Self::split(text).unwrap_or_else(|| Self::verbatim(text))
    }

    pub(super) fn split(text: &str) -> Option<Self> {
        text.split_once(SEPARATOR).map(|(en, ja)| Self::new(ja, en))
    }
}

/// `format!` in both languages: `phrase!("{n}件", "{n} rows")`. Join phrases with their methods instead.
macro_rules! phrase {
    ($ja:literal, $en:literal $(, $arg:expr)* $(,)?) => {
        $crate::lang::Phrase::new(format!($ja $(, $arg)*), format!($en $(, $arg)*))
    };
}
pub(crate) use phrase;

pub fn require(holds: bool, ja: &str, en: &str) -> Result<(), Phrase> {
    if holds { Ok(()) } else { Err(Phrase::new(ja, en)) }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.en)
    }
}

impl std::error::Error for Phrase {}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Stored(String);

impl From<Stored> for Phrase {
    fn from(stored: Stored) -> Self {
        Self::from_stored(&stored.0)
    }
}

impl From<Phrase> for Stored {
    fn from(phrase: Phrase) -> Self {
        Self(phrase.stored())
    }
}

/// Tests alone may treat a phrase as its English.
#[cfg(test)]
mod tests {
    use super::*;

    impl From<&str> for Phrase {
        fn from(text: &str) -> Self {
            Self::verbatim(text)
        }
    }

    impl std::ops::Deref for Phrase {
        type Target = str;

        fn deref(&self) -> &str {
            &self.en
        }
    }

    impl PartialEq<&str> for Phrase {
        fn eq(&self, other: &&str) -> bool {
            self.en == *other
        }
    }

    #[test]
    fn both_languages_are_stored_and_older_text_still_reads() {
        let read = |json: &str| serde_json::from_str::<Phrase>(json).unwrap();
        let phrase = Phrase::verbatim("a.xml").because(Phrase::new("空です", "empty"));
        assert_eq!(read(&serde_json::to_string(&phrase).unwrap()), phrase);
        assert_eq!(phrase.text(Lang::Ja), "a.xml: 空です");
        assert_eq!(read("\"HTTP 503\""), Phrase::new("HTTP 503", "HTTP 503"));
        let odd = Phrase::new("名", format!("a{SEPARATOR}b"));
        assert_eq!(Phrase::from_stored(&odd.stored()), Phrase::new("名", "a?b"));
    }
}
