//! Parses the embedded tables. They are ours, so a malformed one is a bug that the tests catch.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use super::{Municipality, Point, Prefecture, Volcano, municipality_of};

pub struct Table<T> {
    pub rows: Vec<T>,
    by_code: HashMap<&'static str, usize>,
}

impl<T> Table<T> {
    /// Tab-separated text with a header line, and the code in the first of its `N` columns.
    fn parse<const N: usize>(text: &'static str, row: impl Fn([&'static str; N]) -> T) -> Self {
        let mut table = Self { rows: Vec::new(), by_code: HashMap::new() };
        for line in text.lines().skip(1) {
            let mut cells = line.split('\t');
            let cells: [_; N] = std::array::from_fn(|_| cells.next().unwrap_or_default());
            table.by_code.insert(cells[0], table.rows.len());
            table.rows.push(row(cells));
        }
        table
    }

    pub fn get(&self, code: &str) -> Option<&T> {
        self.by_code.get(code).map(|&row| &self.rows[row])
    }
}

/// The ways of dividing a municipality. Parts of one kind never overlap; those of two kinds may.
#[derive(Clone, Copy, PartialEq)]
pub enum PartKind {
    Warning,
    Landslide,
    Ward,
}

pub struct Part {
    pub code: &'static str,
    pub whole: &'static Municipality,
    pub kind: PartKind,
    /// The warning area that contains all of it, if that is known.
    pub within: Option<&'static str>,
    /// As telegrams name it, which may not say which municipality it is in.
    pub official: &'static str,
    pub ja: &'static str,
    pub en: &'static str,
    pub point: Option<Point>,
    /// Another name that it answers to.
    pub alias: Option<&'static str>,
}

/// A six-digit area smaller than its prefecture.
pub struct Region {
    pub code: &'static str,
    pub ja: &'static str,
    pub en: &'static str,
    pub prefecture: &'static Prefecture,
    /// Whether it is in the top layer of warning telegrams, in place of its prefecture.
    pub forecast: bool,
    /// Every municipality and part that lies in it, if only partly.
    pub members: HashSet<&'static str>,
    /// Another name that it answers to.
    pub alias: Option<&'static str>,
}

impl Region {
    pub fn includes(&self, city_code: &str) -> bool {
        match PARTS.get(city_code) {
            Some(part) => self.members.contains(part.code),
            None => municipality_of(city_code).is_some_and(|city| self.members.contains(city.code)),
        }
    }
}

pub static PREFECTURES: LazyLock<Table<Prefecture>> = LazyLock::new(|| {
    let text = include_str!("../../assets/prefectures.tsv");
    Table::parse(text, |[code, ja, en]| Prefecture { code, ja, en })
});

pub static MUNICIPALITIES: LazyLock<Table<Municipality>> = LazyLock::new(|| {
    let text = include_str!("../../assets/municipalities.tsv");
    Table::parse(text, |[code, ja, en, lat, lon, warned, county, romaji]| Municipality {
        code,
        ja,
        en,
        prefecture: prefecture(code),
        point: point(lat, lon),
        warned_whole: warned == "whole",
        county,
        romaji,
    })
});

pub static PARTS: LazyLock<Table<Part>> = LazyLock::new(|| {
    let text = include_str!("../../assets/parts.tsv");
    Table::parse(text, |[code, whole, kind, within, official, ja, en, lat, lon, alias]| Part {
        code,
        whole: MUNICIPALITIES.get(whole).expect("a part's municipality is in the table"),
        kind: match kind {
            "warning" => PartKind::Warning,
            "landslide" => PartKind::Landslide,
            _ => PartKind::Ward,
        },
        within: filled(within),
        official,
        ja,
        en,
        point: point(lat, lon),
        alias: filled(alias),
    })
});

pub static REGIONS: LazyLock<Table<Region>> = LazyLock::new(|| {
    let text = include_str!("../../assets/regions.tsv");
    Table::parse(text, |[code, ja, en, forecast, members, alias]| Region {
        code,
        ja,
        en,
        prefecture: prefecture(code),
        forecast: forecast == "yes",
        members: members.split_whitespace().collect(),
        alias: filled(alias),
    })
});

pub static VOLCANOES: LazyLock<Table<Volcano>> = LazyLock::new(|| {
    let text = include_str!("../../assets/volcanoes.tsv");
    Table::parse(text, |[code, ja, en, whole, prefectures]| Volcano {
        code,
        ja,
        en,
        prefectures: prefectures.split_whitespace().map(prefecture).collect(),
        whole: filled(whole),
    })
});

fn prefecture(code: &str) -> &'static Prefecture {
    PREFECTURES.get(&code[..2]).expect("a listed code starts with its prefecture's")
}

fn point(lat: &str, lon: &str) -> Option<Point> {
    Some(Point { lat: lat.parse().ok()?, lon: lon.parse().ok()? })
}

fn filled(cell: &str) -> Option<&str> {
    (!cell.is_empty()).then_some(cell)
}
