//! Reads a site's place: an address, or anything that `mine` takes.

use crate::lang::Lang;
use crate::lang::{Phrase, phrase};
use crate::places::address::{towns_of_address, without_postal_code};
use crate::places::index::by_code;
use crate::places::names::listed_name;
use crate::places::resolve::{by_name, suggest};
use crate::places::{Place, PlaceError, RiverName, is_number, resolve_with_rivers};
use crate::text::fold;

/// In characters. No place's name is longer, and an address has told its town by then.
const READ: usize = 48;

/// `None` unless the cell means exactly one place. It is quick, as it looks for no similar names.
pub fn locate(cell: &str) -> Option<Place> {
    <[Place; 1]>::try_from(candidates(&significant(cell))).ok().map(|[place]| place)
}

/// Why [`locate`] found no place.
pub fn why_not(cell: &str) -> Phrase {
    let text = significant(cell);
    if is_postal_code(&text) {
        return phrase!(
            "「{text}」は場所のコードではありません。郵便番号なら、続けて住所も書いてください",
            "\"{text}\" is no place's code; if it is a postal code, write the address after it"
        );
    }
    let query: String = cell.chars().take(READ).collect();
    let error = match (candidates(&text), resolve_with_rivers(&text)) {
        (candidates, _) if !candidates.is_empty() => PlaceError::Ambiguous { query, candidates },
        (_, Err(PlaceError::Unknown { .. }) | Ok(_)) => {
            let suggestions = similar_to(&text);
            if suggestions.is_empty() {
                return phrase!(
                    "「{query}」の市町村が分かりません。現在の都道府県名と市町村名から書いてください",
                    "\"{query}\" is no known place. Begin an address with its present prefecture and municipality, in Japanese"
                );
            }
            PlaceError::Unknown { query, suggestions }
        }
        (_, Err(error)) => error,
    };
    Phrase::each(|lang| error.message(lang))
}

fn significant(cell: &str) -> String {
    without_postal_code(&fold(cell)).chars().take(READ).collect()
}

fn candidates(text: &str) -> Vec<Place> {
    if is_number(text) {
        // `mine` takes an unlisted code on trust. In a spreadsheet it is more likely a postal code.
        let is_listed =
            |it: &Place| !matches!(it, Place::Area(code) if listed_name(code, Lang::Ja).is_none());
        return Vec::from_iter(by_code(text).filter(is_listed));
    }
    // No name has a street number, and looking for one in a long address is slow.
    let has_number = text.contains(|c: char| c.is_ascii_digit() || "丁番号".contains(c));
    let named = if has_number { Vec::new() } else { by_name(text) };
    if !named.is_empty() {
        return named;
    }
    let mut towns = towns_of_address(text);
    if !towns.is_empty() {
        let mut further = further_towns(text);
        further.retain(|named| !named.iter().any(|it| towns.iter().any(|town| town.overlaps(it))));
        towns.extend(further.concat());
        return towns;
    }
    let river =
        RiverName::read(text).filter(|it| it.is_plausible() && it.likely_meant().is_empty());
    Vec::from_iter(river.map(|it| Place::River(it.into())))
}

/// For each later part of the cell that begins with a town's name: the towns that it may be.
/// Many districts are named like a 町, so after a space or a street number only a city counts.
fn further_towns(text: &str) -> Vec<Vec<Place>> {
    let text = text.replace("及び", "、").replace("および", "、");
    let is_separator = |c: char| "・、/,".contains(c);
    let start = text.split(|c: char| c.is_ascii_digit()).next().unwrap_or(&text);
    let listed = start.split(is_separator).skip(1).map(towns_of_address);
    let words = text.split(|c| c == ' ' || is_separator(c)).skip(1).map(towns_of_address);
    let cities = words.filter(|towns| towns.iter().any(|it| it.name(Lang::Ja).contains('市')));
    let mut all: Vec<_> = listed.chain(cities).collect();
    all.sort();
    all.dedup();
    all
}

fn is_postal_code(text: &str) -> bool {
    text.bytes().filter(u8::is_ascii_digit).count() == 7
        && !text.contains(|c: char| c.is_alphabetic() && c != 'ー')
}

/// The places whose names resemble the text, or else its beginning up to a 市, 区, 町 or 村.
fn similar_to(text: &str) -> Vec<Place> {
    let ends =
        text.match_indices(['市', '区', '町', '村']).map(|(at, end)| &text[..at + end.len()]);
    [text]
        .into_iter()
        .chain(ends.take(2))
        .map(suggest)
        .find(|it| !it.is_empty())
        .unwrap_or_default()
}
