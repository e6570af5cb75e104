//! Every code and name by which a place can be asked for, forgiving differences of spelling.

use std::sync::LazyLock;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::tables::{MUNICIPALITIES, PARTS, PREFECTURES, Part, READINGS, REGIONS, Rank, Region};
use super::{Municipality, Place, Prefecture, Volcano, prefecture_of, prefectures, volcanoes};
use crate::lang::Lang;
use crate::text::fold;

/// When a name fits several places, only those with the best (earliest) rank are meant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum MatchRank {
    /// 鹿児島 is the prefecture, which includes the city.
    Prefecture,
    Ordinary,
    /// 松本 is the city before it is one of the city's warning areas.
    Weak,
    /// A reading in kana yields to a name that is written so: さいたま is さいたま市.
    PrefectureReading,
    Reading,
    /// A minor region matches only if no other place does, however the query is split: 能登 is
    /// the town, and 京都・亀岡 is 亀岡市 in 京都府.
    LastResort,
}

/// An upper bound, in characters.
const LONGEST_NAME: usize = 64;

pub struct IndexEntry {
    pub place: Place,
    /// The Japanese and the English name come first.
    pub keys: Vec<(String, MatchRank)>,
}

pub static INDEX: LazyLock<Vec<IndexEntry>> = LazyLock::new(|| {
    let (minor, major): (Vec<_>, Vec<_>) =
        REGIONS.rows.iter().partition(|region| region.rank == Rank::Minor);
    (prefectures().iter().map(prefecture))
        .chain(MUNICIPALITIES.rows.iter().map(municipality))
        .chain(volcanoes().iter().map(volcano))
        .chain(major.into_iter().map(major_region))
        .chain(PARTS.rows.iter().map(part))
        .chain(minor.into_iter().map(minor_region))
        .collect()
});

/// The places that have this [`key`], each with the rank of the match.
pub fn places_keyed(name: &str) -> &'static [(MatchRank, &'static Place)] {
    static BY_KEY: LazyLock<HashMap<&str, Vec<(MatchRank, &Place)>>> = LazyLock::new(|| {
        let mut by_key = HashMap::<_, Vec<_>>::default();
        for entry in INDEX.iter() {
            for (key, rank) in &entry.keys {
                by_key.entry(key.as_str()).or_default().push((*rank, &entry.place));
            }
        }
        by_key
    });
    BY_KEY.get(name).map_or(&[], Vec::as_slice)
}

impl IndexEntry {
    fn new(place: Place) -> Self {
        let (rank, reading) = match place {
            Place::Prefecture(_) => (MatchRank::Prefecture, MatchRank::PrefectureReading),
            _ => (MatchRank::Ordinary, MatchRank::Reading),
        };
        let names = [place.name(Lang::Ja), place.name(Lang::En)];
        let readings = readings(&place);
        Self { place, keys: Vec::new() }.with(rank, names).with(reading, readings)
    }

    fn with(mut self, rank: MatchRank, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.keys.extend(names.into_iter().map(|name| (key(name.as_ref()), rank)));
        self
    }
}

/// The place's name in kana, with and without its けん or し.
fn readings(place: &Place) -> Vec<&'static str> {
    let Some(&kana) = READINGS.get(place.code()) else { return Vec::new() };
    let endings: &[&str] = match place {
        Place::Prefecture(_) => &["けん", "ふ", "と"],
        Place::Municipality(_) => &["し", "く", "ちょう", "まち", "むら", "そん"],
        Place::Volcano(_) | Place::Area(_) | Place::River(_) => &[],
    };
    endings.iter().find_map(|ending| kana.strip_suffix(ending)).into_iter().chain([kana]).collect()
}

fn prefecture(prefecture: &'static Prefecture) -> IndexEntry {
    let (bare, suffixes) = split_suffix(prefecture.ja);
    let english = suffixes.iter().map(|suffix| format!("{} {suffix}", prefecture.en));
    IndexEntry::new(Place::Prefecture(prefecture))
        .with(MatchRank::Prefecture, [bare])
        .with(MatchRank::Prefecture, english)
        .with(MatchRank::Prefecture, [format!("{} prefecture", prefecture.en)])
}

fn municipality(city: &'static Municipality) -> IndexEntry {
    let (bare, suffixes) = split_suffix(city.ja);
    let endings = [" City", " Town", " Village", " ("];
    let stem = endings.iter().find_map(|end| city.en.split_once(end)).map_or(city.en, |(s, _)| s);
    let stems = [stem, city.romaji].into_iter().filter(|stem| !stem.is_empty());
    let english =
        stems.flat_map(|stem| [""].iter().chain(suffixes).map(move |s| [stem, s].concat()));
    let with_county = (!city.county.is_empty()).then(|| [city.county, city.ja].concat());
    IndexEntry::new(Place::Municipality(city))
        .with(MatchRank::Ordinary, [bare])
        .with(MatchRank::Ordinary, with_county)
        .with(MatchRank::Ordinary, english)
}

fn major_region(region: &'static Region) -> IndexEntry {
    IndexEntry::new(Place::Area(region.code.to_owned()))
        .with(MatchRank::Ordinary, region.alias)
        .with(MatchRank::Weak, bare_names(region))
}

fn minor_region(region: &'static Region) -> IndexEntry {
    let [ja, en] = bare_names(region);
    IndexEntry { place: Place::Area(region.code.to_owned()), keys: Vec::new() }
        .with(MatchRank::LastResort, [region.ja, region.en, ja, en])
        .with(MatchRank::LastResort, [format!("{ja}地方"), format!("{en} Region")])
}

fn bare_names(region: &Region) -> [&'static str; 2] {
    [region.ja.trim_end_matches("地方"), region.en.trim_end_matches(" Region")]
}

fn part(part: &'static Part) -> IndexEntry {
    let entry = IndexEntry::new(Place::Area(part.code.to_owned()))
        .with(MatchRank::Ordinary, part.alias)
        .with(MatchRank::Weak, [part.official]);
    if !part.ja.ends_with('区') {
        return entry;
    }
    // A ward alone needs its 区, or 垂水 would mean a ward of Kobe as well as 垂水市.
    let (city, ward) = part.en.split_once(' ').unwrap_or_default();
    let english = ["ku", "ward"].map(|suffix| {
        let ward = format!("{ward} {suffix}");
        [format!("{city} {ward}"), format!("{city} shi {ward}"), format!("{ward} {city}"), ward]
    });
    entry
        .with(MatchRank::Ordinary, [part.ja.trim_start_matches(part.whole.ja)])
        .with(MatchRank::Ordinary, english.as_flattened())
}

fn volcano(volcano: &'static Volcano) -> IndexEntry {
    let place = Place::Volcano(volcano);
    let labels = [place.label(Lang::Ja), place.label(Lang::En)];
    let in_one_prefecture = (volcano.prefectures.iter())
        .flat_map(|home| [[home.ja, volcano.ja].concat(), [volcano.en, home.en].concat()]);
    let craters = [volcano.ja.split_once('（'), volcano.en.split_once('(')];
    let mountain = ["san", "zan", "yama", "dake"].iter().find_map(|s| volcano.en.strip_suffix(s));
    let short = mountain.map(|name| [format!("mt {name}"), format!("mount {name}"), name.into()]);
    IndexEntry::new(place)
        .with(MatchRank::Weak, labels)
        .with(MatchRank::Weak, in_one_prefecture)
        .with(MatchRank::Ordinary, craters.into_iter().flatten().map(|(_, crater)| crater))
        .with(MatchRank::Weak, short.into_iter().flatten())
}

/// A name without its 県 or 市, and the ways in which that ending is written in Latin letters.
pub fn split_suffix(name: &str) -> (&str, &'static [&'static str]) {
    let suffixes: &[&str] = match name.chars().next_back() {
        Some('都') => &["to", "metropolis"],
        Some('府') => &["fu"],
        Some('県') => &["ken"],
        Some('市') => &["shi", "city"],
        Some('区') => &["ku", "ward", "city"],
        Some('町') => &["cho", "machi", "town"],
        Some('村') => &["mura", "son", "village"],
        _ => return (name, &[]),
    };
    (&name[..name.len() - '市'.len_utf8()], suffixes)
}

/// The form in which names compare. Beyond [`fold`], it drops spaces and punctuation, and evens out
/// long vowels (Ōta, Ohta, Oota, Outa), the n of Nanbu and Nambu, the size of ケ, and the two kana.
pub fn key(name: &str) -> String {
    // Normalising is slow, and leaves these characters as they are.
    let is_plain =
        |c: char| c.is_ascii() || matches!(c, 'ぁ'..='ゖ' | 'ァ'..='ヺ' | '一'..='\u{9fff}');
    let folded = if name.chars().all(is_plain) {
        name.to_ascii_lowercase()
    } else {
        fold(name).nfd().filter(|c| !matches!(c, '\u{302}' | '\u{304}')).nfc().collect()
    };
    let mut letters = folded.chars().filter(|c| c.is_alphanumeric()).peekable();
    let mut key = String::with_capacity(folded.len());
    while let Some(letter) = letters.next() {
        let next = letters.peek().copied();
        match (key.chars().next_back(), letter) {
            (Some('o'), 'o' | 'u') | (Some('u'), 'u') => {}
            (Some('o'), 'h') if !next.is_some_and(|next| "aiueoy".contains(next)) => {}
            (_, 'm') if next.is_some_and(|next| "bmp".contains(next)) => key.push('n'),
            (_, 'ヶ' | 'ヵ') => key.push('け'),
            (_, 'づ' | 'ヅ') => key.push('ず'),
            (_, 'ぢ' | 'ヂ') => key.push('じ'),
            (_, 'ァ'..='ヴ') => {
                key.extend(char::from_u32(letter as u32 - ('ァ' as u32 - 'ぁ' as u32)))
            }
            _ => key.push(letter),
        }
    }
    key
}

/// Each way of reading a query as a prefecture and the key of a name within it, in either order.
pub fn qualified(query: &str) -> Vec<(&'static Prefecture, String)> {
    let prefecture_named = |name: &str| {
        places_keyed(name).iter().find_map(|(_, place)| match place {
            Place::Prefecture(found) => Some(*found),
            _ => None,
        })
    };
    let mut readings = Vec::new();
    for (cut, _) in query.char_indices().skip(1).take(LONGEST_NAME) {
        let (head, tail) = query.split_at(cut);
        // Japanese runs the two together, but a word in Latin letters is never cut.
        let is_latin = |c: char| c.is_ascii_alphabetic();
        let inside_word = head.ends_with(is_latin) && tail.starts_with(is_latin);
        if inside_word || (query.contains(',') && !tail.starts_with(',')) {
            continue;
        }
        let (head, tail) = (key(head), key(tail));
        if !head.is_empty() && !tail.is_empty() {
            let (first, last) = (prefecture_named(&head), prefecture_named(&tail));
            readings.extend(first.map(|prefecture| (prefecture, tail)));
            readings.extend(last.map(|prefecture| (prefecture, head)));
        }
    }
    readings.dedup();
    readings
}

/// A code is read as written before it is taken to have lost a leading zero: 110000 is 埼玉県, not
/// 札幌市's 0110000. Either comes before a municipal code with its check digit.
pub fn by_code(code: &str) -> Option<Place> {
    let unlisted = || {
        let plausible = code.len() == 7 && prefecture_of(code).is_some();
        plausible.then(|| Place::Area(code.to_owned()))
    };
    listed(code)
        .or_else(|| listed(&format!("0{code}")))
        .or_else(|| {
            let (place, right) = with_check_digit(code)?;
            (right == code).then_some(place)
        })
        .or_else(unlisted)
}

/// For a six-digit local government code: the place of its first five digits, and the correct code.
pub fn with_check_digit(code: &str) -> Option<(Place, String)> {
    let five = code.get(..5).filter(|_| code.len() == 6)?;
    let digits = five.chars().filter_map(|c| c.to_digit(10));
    let sum: u32 = digits.zip([6, 5, 4, 3, 2]).map(|(digit, weight)| digit * weight).sum();
    Some((listed(five)?, format!("{five}{}", (11 - sum % 11) % 10)))
}

fn listed(code: &str) -> Option<Place> {
    match code.len() {
        3 => volcanoes().iter().find(|volcano| volcano.code == code).map(Place::Volcano),
        2 | 5..=7 if code[2..].bytes().all(|digit| digit == b'0') => {
            PREFECTURES.get(&code[..2]).map(Place::Prefecture)
        }
        5 => listed(&format!("{code}00")),
        _ if PARTS.get(code).is_some() || REGIONS.get(code).is_some() => {
            Some(Place::Area(code.to_owned()))
        }
        _ => MUNICIPALITIES.get(code).map(Place::Municipality),
    }
}
