//! The text of an error that ends a command, in the user's language.

use crate::archive;
use crate::lang::{Lang, Phrase};

/// A cause of any other type was created where the language was known, and is used unchanged.
pub fn explain(error: &anyhow::Error, lang: Lang) -> String {
    let words = |link: &(dyn std::error::Error + 'static)| {
        let phrase = (link.downcast_ref::<Phrase>().cloned())
            .or_else(|| link.downcast_ref().map(archive::Error::phrase))
            .or_else(|| link.downcast_ref::<std::io::Error>().map(Phrase::from));
        phrase.map_or_else(|| link.to_string(), |phrase| phrase.text(lang).to_owned())
    };
    error.chain().map(words).collect::<Vec<_>>().join(": ")
}
