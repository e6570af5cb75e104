//! Finds the municipality of a Japanese postal address.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::index::{key, split_suffix};
use super::tables::PARTS;
use super::{Municipality, Place, Prefecture, municipalities, prefectures};

/// Characters that are written for one another in the names of towns. The first stands for the others.
const VARIANTS: [&str; 27] = [
    "けが",
    "の之乃",
    "釜竈竃",
    "竜龍",
    "曽曾",
    "条條",
    "桧檜",
    "梼檮",
    "鯵鰺",
    "諌諫",
    "篭籠",
    "騨驒",
    "祢禰",
    "館舘",
    "島嶋嶌",
    "沢澤",
    "崎﨑嵜",
    "高髙",
    "浜濱",
    "国國",
    "広廣",
    "辺邊邉",
    "恵惠",
    "桜櫻",
    "徳德",
    "吉𠮷",
    "富冨",
];

/// These towns have no county, and their addresses have the island in its place.
const ISLANDS: [(&str, &str); 2] = [("三宅村", "三宅島"), ("八丈町", "八丈島")];

/// One way in which an address can begin, after its prefecture.
struct Beginning {
    /// The [`key`] of the usual spelling.
    key: String,
    prefecture: &'static Prefecture,
    /// `None` for a beginning that is not enough, such as a county. It keeps 東村山郡 from being read as 東村.
    place: Option<Place>,
}

/// By their key, with its variant characters evened out.
static BEGINNINGS: LazyLock<HashMap<String, Vec<Beginning>>> = LazyLock::new(|| {
    let mut all = HashMap::<_, Vec<_>>::default();
    let mut add = |name: &str, town: &Municipality, place: Option<Place>| {
        let (key, prefecture) = (key(name), town.prefecture);
        all.entry(evened(&key)).or_default().push(Beginning { key, prefecture, place });
    };
    for town in municipalities() {
        let island = ISLANDS.iter().find(|(name, _)| *name == town.ja);
        let county = island.map_or(town.county, |(_, island)| island);
        add(town.ja, town, Some(Place::Municipality(town)));
        add(split_suffix(town.ja).0, town, None);
        if !county.is_empty() {
            add(&[county, town.ja].concat(), town, Some(Place::Municipality(town)));
            add(county, town, None);
        }
    }
    // An address has its ward, and often a former town. It does not tell JMA's other parts, such as 東部.
    for part in PARTS.rows.iter().filter(|part| part.ja.ends_with(['区', '町'])) {
        let place = Place::Area(part.code.to_owned());
        if part.ja.ends_with('区') {
            add(part.ja.trim_start_matches(part.whole.ja), part.whole, Some(place.clone()));
        }
        add(part.ja, part.whole, Some(place));
    }
    all
});

/// In characters, an upper bound on a county with its town, or a city with its ward.
const LONGEST_BEGINNING: usize = 16;

/// The places with which the address may begin: one, unless the name is ambiguous or unknown. The longest
/// name wins, so 四日市市 and 大町町 are read whole. The address must be without its postal code.
pub fn towns_of_address(address: &str) -> Vec<Place> {
    let address = key(address);
    let mut readings = vec![(None, &*address)];
    for prefecture in prefectures() {
        let names = [prefecture.ja, split_suffix(prefecture.ja).0];
        let rests = names.into_iter().filter_map(|name| address.strip_prefix(name));
        readings.extend(rests.map(|rest| (Some(prefecture), rest)));
    }
    // Each match, with the number of bytes that it leaves over, and whether it needed a variant character.
    let mut matches = Vec::new();
    for (prefecture, rest) in readings {
        let mut name = String::new();
        for (at, character) in rest.char_indices().take(LONGEST_BEGINNING) {
            name.push(even(character));
            let end = at + character.len_utf8();
            let found = BEGINNINGS.get(&name).into_iter().flatten();
            for it in found.filter(|it| prefecture.is_none_or(|own| own == it.prefecture)) {
                matches.push((
                    (rest.len() - end, it.place.is_none(), it.key != rest[..end]),
                    &it.place,
                ));
            }
        }
    }
    let best = matches.iter().map(|(rank, _)| *rank).min();
    let best = matches.into_iter().filter(|(rank, _)| Some(*rank) == best);
    let mut places: Vec<Place> = best.filter_map(|(_, place)| place.clone()).collect();
    places.sort();
    places.dedup();
    places
}

/// Drops a leading 〒290-0056 from text that has been through `fold`. Seven digits alone may be a
/// place's code, and are kept.
pub fn without_postal_code(text: &str) -> &str {
    let is_dash = |c: char| "-‐‒–—―−ー ".contains(c);
    let marked = text.trim_start_matches("郵便番号").trim_start_matches(['〒', '(', ':', ' ']);
    let rest = marked.trim_start_matches(|c: char| c.is_ascii_digit() || is_dash(c));
    let digits = marked[..marked.len() - rest.len()].bytes().filter(u8::is_ascii_digit).count();
    match rest.trim_start_matches([')', ',', '、', ' ']) {
        address if digits == 7 && !address.is_empty() => address,
        _ => text,
    }
}

fn evened(key: &str) -> String {
    key.chars().map(even).collect()
}

fn even(character: char) -> char {
    static FIRSTS: LazyLock<HashMap<char, char>> = LazyLock::new(|| {
        let pairs = |set: &'static str| set.chars().zip(set.chars().take(1).cycle());
        VARIANTS.into_iter().flat_map(pairs).collect()
    });
    FIRSTS.get(&character).copied().unwrap_or(character)
}
