//! A JSON object with one value under a singular key (`waveHeight`), or an array under the plural.

use std::fmt;
use std::marker::PhantomData;

use compact_str::CompactStringExt;
use serde::de::{DeserializeOwned, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::lang::Phrase;
use crate::telegram::Str;

/// JMA has a handful of keys in one place; the cap keeps a hostile file from making look-ups slow.
const MAX_KEYS: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub struct Keyed<T>(Vec<(Str, Values<T>)>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Values<T> {
    Many(Vec<T>),
    One(T),
}

/// Which keys hold this type. Other keys are ignored, as unknown keys are everywhere.
pub trait UnderKey {
    fn is_under(key: &str) -> bool;
}

impl<T> Default for Keyed<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Keyed<T> {
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flat_map(|(_, values)| match values {
            Values::One(value) => std::slice::from_ref(value),
            Values::Many(values) => values,
        })
    }

    /// Adds a value under `key`, or under the plural if `many` is set or the key already has a value.
    /// False if there are too many keys.
    pub(super) fn push(&mut self, key: Str, many: bool, value: T) -> bool {
        let plural = plural(&key);
        match self.0.iter().position(|(known, _)| *known == key || *known == plural) {
            Some(index) => {
                let (known, values) = &mut self.0[index];
                let mut all = match std::mem::replace(values, Values::Many(Vec::new())) {
                    Values::One(first) => vec![first],
                    Values::Many(all) => all,
                };
                all.push(value);
                (*known, *values) = (plural, Values::Many(all));
            }
            None if self.0.len() == MAX_KEYS => return false,
            None => {
                self.0.reserve_exact(1);
                let entry = match many {
                    true => (plural, Values::Many(vec![value])),
                    false => (key, Values::One(value)),
                };
                self.0.push(entry);
            }
        }
        true
    }
}

pub fn plural(key: &str) -> Str {
    match key.strip_suffix('y') {
        Some(stem) => [stem, "ies"].concat_compact(),
        None => [key, "s"].concat_compact(),
    }
}

impl<T: Serialize> Serialize for Keyed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, values)| (key, values)))
    }
}

impl<'de, T: DeserializeOwned + UnderKey> Deserialize<'de> for Keyed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(KeyedVisitor(PhantomData))
    }
}

struct KeyedVisitor<T>(PhantomData<T>);

impl<'de, T: DeserializeOwned + UnderKey> Visitor<'de> for KeyedVisitor<T> {
    type Value = Keyed<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Keyed<T>, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = map.next_key::<Str>()? {
            if !T::is_under(&key) {
                map.next_value::<IgnoredAny>()?;
            } else if entries.len() < MAX_KEYS {
                entries.reserve_exact(1);
                entries.push((key, map.next_value()?));
            } else {
                let fault = Phrase::new("キーが多すぎます", "too many keys in one property");
                return Err(serde::de::Error::custom(fault.stored()));
            }
        }
        Ok(Keyed(entries))
    }
}
