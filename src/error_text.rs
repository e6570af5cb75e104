//! An error that has come all the way up, in its reader's language.

use crate::archive;
use crate::lang::{Lang, Phrase};

/// Any link of the chain that is no phrase was written where the language was known.
pub fn explain(error: &anyhow::Error, lang: Lang) -> String {
    let words = |link: &(dyn std::error::Error + 'static)| {
        let phrase = (link.downcast_ref::<Phrase>().cloned())
            .or_else(|| link.downcast_ref().map(archive::Error::phrase))
            .or_else(|| link.downcast_ref::<std::io::Error>().map(Phrase::from));
        phrase.map_or_else(|| link.to_string(), |phrase| phrase.text(lang).to_owned())
    };
    error.chain().map(words).collect::<Vec<_>>().join(": ")
}
