//! The two languages. Every phrase is given in both at its place of use, so a missing one cannot compile.

mod phrase;
mod serde_error;
mod system;

use serde::Deserialize;

pub(crate) use self::phrase::phrase;
pub use self::phrase::{Phrase, require};
pub use self::serde_error::mismatch;
pub use self::system::encoding_notice;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Lang {
    Ja,
    En,
}

impl Lang {
    pub fn pick<T>(self, ja: T, en: T) -> T {
        match self {
            Self::Ja => ja,
            Self::En => en,
        }
    }

    /// English where the terminal could not show Japanese in UTF-8.
    pub fn from_locale() -> Self {
        let locale = system::locale("LC_MESSAGES").filter(|_| encoding_notice().is_none());
        if locale.is_some_and(|locale| locale.starts_with("ja")) { Self::Ja } else { Self::En }
    }
}

/// `format!` in the chosen language: `tr!(lang, "{n}件", "{n} rows")`.
macro_rules! tr {
    ($lang:expr, $ja:literal, $en:literal $(, $arg:expr)* $(,)?) => {
        match $lang {
            $crate::lang::Lang::Ja => format!($ja $(, $arg)*),
            $crate::lang::Lang::En => format!($en $(, $arg)*),
        }
    };
}
pub(crate) use tr;
