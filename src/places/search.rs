//! Finding places while the query is still being typed.

use super::index::{INDEX, IndexEntry, by_code, key, qualified};
use super::{Place, is_number};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Whole,
    /// The whole of a name, after or before its prefecture.
    WholeQualified,
    Start,
    StartQualified,
    Inside,
}

/// The best matches first; among equals, prefectures, then municipalities, volcanoes and parts.
pub fn search(query: &str, limit: usize) -> Vec<Place> {
    let name = key(query);
    if name.is_empty() {
        return Vec::new();
    }
    if is_number(&name) {
        let exact = by_code(&name);
        let places = INDEX.iter().map(|entry| &entry.place);
        let longer = places.filter(|p| p.code().starts_with(&name) && Some(*p) != exact.as_ref());
        return exact.iter().chain(longer).take(limit).cloned().collect();
    }
    let readings = qualified(query);
    let mut found: Vec<_> = INDEX
        .iter()
        .filter_map(|entry| {
            let within = readings.iter().filter(|(prefecture, _)| entry.place.is_in(prefecture));
            let within = within.filter_map(|(_, name)| match fit(entry, name)? {
                _ if matches!(entry.place, Place::Prefecture(_)) => None,
                Fit::Whole => Some(Fit::WholeQualified),
                Fit::Start => Some(Fit::StartQualified),
                _ => None,
            });
            Some((within.chain(fit(entry, &name)).min()?, &entry.place))
        })
        .collect();
    found.sort_by_key(|(fit, _)| *fit);
    found.into_iter().take(limit).map(|(_, place)| place.clone()).collect()
}

fn fit(entry: &IndexEntry, name: &str) -> Option<Fit> {
    let mut starting = entry.keys.iter().filter(|(key, _)| key.starts_with(name)).peekable();
    if starting.peek().is_some() {
        let whole = starting.any(|(key, _)| key.len() == name.len());
        return Some(if whole { Fit::Whole } else { Fit::Start });
    }
    // Search inside the two main names only, since the other keys are full of "shi" and "town".
    entry.keys.iter().take(2).any(|(key, _)| key.contains(name)).then_some(Fit::Inside)
}
