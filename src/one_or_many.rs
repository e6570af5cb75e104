//! Lets a list in the configuration be written as a single string.

use std::marker::PhantomData;

use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, IntoDeserializer, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::lang::Phrase;

pub fn one_or_more<'de, D, T>(deserializer: D) -> Result<Vec<T>, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de>,
{
    deserializer.deserialize_any(OneOrMany { is_command: false, item: PhantomData })
}

pub fn some<'de, D, T>(deserializer: D) -> Result<Option<Vec<T>>, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de>,
{
    one_or_more(deserializer).map(Some)
}

/// A single string names a program without arguments. A string with a space is refused: the space may or
/// may not start an argument, and a wrong guess would show only when an alarm is lost.
pub fn command<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    deserializer.deserialize_any(OneOrMany { is_command: true, item: PhantomData })
}

struct OneOrMany<T> {
    is_command: bool,
    item: PhantomData<T>,
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for OneOrMany<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a string, or several")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Vec<T>, E> {
        match text {
            "" => Ok(Vec::new()),
            _ if self.is_command && text.contains(char::is_whitespace) => {
                let advice = Phrase::new(
                    r#"空白を含むときは ["プログラム", "引数"] のようにリストで書いてください"#,
                    r#"it has a space, so write it as a list, like ["program", "argument"]"#,
                );
                Err(E::custom(advice.stored()))
            }
            _ => T::deserialize(text.into_deserializer()).map(|one| vec![one]),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Vec<T>, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(items))
    }
}
