//! Prefectures, municipalities and volcanoes: their names, where they are, and what contains what.
//!
//! The tables are generated (see `assets/README.md`), embedded, and parsed on first use.

mod address;
mod index;
mod names;
mod outlines;
mod place;
mod regions;
mod resolve;
mod rivers;
mod search;
mod selection;
mod sites;
mod tables;
#[cfg(test)]
mod tests;
mod zones;

use serde::{Deserialize, Serialize};

pub use self::names::{area_name, volcano_name};
pub use self::outlines::{Circle, KM_PER_DEGREE, Outline, outlines, towns_within};
pub use self::place::Place;
pub use self::regions::{encloses, forecast_area_of, forecast_areas_named_in};
pub use self::resolve::{PlaceError, hidden_by_code, resolve, resolve_with_rivers};
pub use self::rivers::RiverName;
pub use self::search::search;
pub use self::selection::Places;
pub use self::sites::{Site, read_sites, sites_like, sites_named, some_site_names};
use self::tables::{MUNICIPALITIES, PARTS, PREFECTURES, PartKind, Region, VOLCANOES};
pub use self::zones::{coast, coasts, english_epicentre, english_river, seismic_region};
use crate::lang::Lang;

/// Degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub lat: f64,
    pub lon: f64,
}

#[derive(Debug)]
pub struct Prefecture {
    /// Two digits.
    pub code: &'static str,
    pub ja: &'static str,
    pub en: &'static str,
}

#[derive(Debug)]
pub struct Municipality {
    /// Seven digits.
    pub code: &'static str,
    pub ja: &'static str,
    pub en: &'static str,
    pub prefecture: &'static Prefecture,
    /// Among its houses, rather than at the middle of its territory.
    pub point: Option<Point>,
    /// Whether weather warnings are issued for the whole municipality, and not for its parts.
    warned_whole: bool,
    /// The 郡 of the postal address, or empty.
    county: &'static str,
    /// A second spelling, or empty.
    romaji: &'static str,
    /// The smallest regions that the municipality overlaps.
    districts: Vec<&'static Region>,
}

#[derive(Debug)]
pub struct Volcano {
    /// Three digits.
    pub code: &'static str,
    pub ja: &'static str,
    pub en: &'static str,
    pub prefectures: Vec<&'static Prefecture>,
    /// `None` for codes such as 全国の活火山, which are not a single mountain.
    pub point: Option<Point>,
    /// The municipalities whose boundary is within 10 km of its point, in code order.
    pub towns: Vec<&'static Municipality>,
    /// The code of the volcano of which this is one crater.
    whole: Option<&'static str>,
}

/// Gives each type a name in both languages, and compares and hashes it by code.
macro_rules! coded {
    ($($kind:ty),*) => {$(
        impl $kind {
            pub fn name(&self, lang: Lang) -> &'static str {
                lang.pick(self.ja, self.en)
            }
        }
        impl PartialEq for $kind {
            fn eq(&self, other: &Self) -> bool {
                // Each value is a row of a static table, so the same code means the same address.
                std::ptr::eq(self, other)
            }
        }
        impl Eq for $kind {}
        impl PartialOrd for $kind {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }
        impl Ord for $kind {
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                self.code.cmp(other.code)
            }
        }
        impl std::hash::Hash for $kind {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.code.hash(state);
            }
        }
    )*};
}
coded!(Prefecture, Municipality, Volcano);

/// From north to south, which is the order of their codes.
pub fn prefectures() -> &'static [Prefecture] {
    &PREFECTURES.rows
}

pub fn municipalities() -> &'static [Municipality] {
    &MUNICIPALITIES.rows
}

/// Without the codes that stand for no one mountain, such as 全国の活火山, which come last.
pub fn volcanoes() -> &'static [Volcano] {
    &VOLCANOES.rows[..VOLCANOES.rows.partition_point(|volcano| !volcano.prefectures.is_empty())]
}

pub fn volcano(code: &str) -> Option<&'static Volcano> {
    VOLCANOES.get(code)
}

/// The first two digits of an area's code, which name its prefecture.
pub fn prefecture_code(area: &str) -> &str {
    area.get(..2).unwrap_or(area)
}

/// For a seven-digit city-level code or a six-digit forecast area, listed or not. Shorter and
/// longer codes (volcanoes, seas, rivers) belong to other tables, and have no prefecture here.
pub fn prefecture_of(area_code: &str) -> Option<&'static Prefecture> {
    if !matches!(area_code.len(), 6 | 7) || !is_number(area_code) {
        return None;
    }
    PREFECTURES.get(&area_code[..2])
}

/// For a whole municipality, a ward, or any other part of one.
pub fn municipality_of(area_code: &str) -> Option<&'static Municipality> {
    let listed = |code: &str| MUNICIPALITIES.get(code).or_else(|| Some(PARTS.get(code)?.whole));
    listed(area_code).or_else(|| listed(&jis_code(area_code)?))
}

/// A part that is newer than the tables still starts with the JIS code of its city or ward.
fn jis_code(area_code: &str) -> Option<String> {
    (area_code.len() == 7 && is_number(area_code)).then(|| [&area_code[..5], "00"].concat())
}

pub fn point_of(area_code: &str) -> Option<Point> {
    PARTS.get(area_code).and_then(|part| part.point).or_else(|| municipality_of(area_code)?.point)
}

/// The code and JMA's name of every area for which weather warnings are issued, in code order.
pub fn warning_areas() -> Vec<(&'static str, &'static str)> {
    let wholes = municipalities().iter().filter(|m| m.warned_whole).map(|m| (m.code, m.ja));
    let parts = PARTS.rows.iter().filter(|part| part.kind == PartKind::Warning);
    let mut areas: Vec<_> = wholes.chain(parts.map(|part| (part.code, part.official))).collect();
    areas.sort_unstable();
    areas
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
