//! Parses the embedded tables. They are ours, so a malformed one is a bug that the tests catch.

use std::sync::LazyLock;

use foldhash::{HashMap, HashMapExt};

use super::{Municipality, Point, Prefecture, Volcano};

pub struct CodeTable<T> {
    pub rows: Vec<T>,
    by_code: HashMap<&'static str, usize>,
}

impl<T> CodeTable<T> {
    /// Tab-separated text with a header line, and the code in the first of its `N` columns.
    pub fn parse<const N: usize>(text: &'static str, row: impl Fn([&'static str; N]) -> T) -> Self {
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
    /// The warning area that contains the whole part, if that is known.
    pub within: Option<&'static str>,
    /// The name in telegrams, which may omit the municipality.
    pub official: &'static str,
    pub ja: &'static str,
    pub en: &'static str,
    pub point: Option<Point>,

    pub alias: Option<&'static str>,
    /// The smallest regions that the part overlaps.
    pub districts: Vec<&'static Region>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rank {
    /// In the top layer of warning telegrams, in place of its prefecture.
    Forecast,
    /// Known by its name alone, as 小笠原諸島 is.
    Major,
    /// Often named after a town in it, or merely 北部.
    Minor,
}

/// A six-digit area smaller than its prefecture. Regions form a tree: two share ground only if one
/// contains the other.
#[derive(Debug)]
pub struct Region {
    pub code: &'static str,
    pub ja: &'static str,
    pub en: &'static str,
    pub prefecture: &'static Prefecture,
    pub rank: Rank,
    /// The codes of the regions that contain this region.
    around: Vec<&'static str>,
    /// The code of its municipality, if it has only one.
    pub municipality: Option<&'static str>,

    pub alias: Option<&'static str>,
}

impl Region {
    /// A region contains itself.
    pub fn contains(&self, other: &Region) -> bool {
        self.code == other.code || other.around.contains(&self.code)
    }
}

pub static PREFECTURES: LazyLock<CodeTable<Prefecture>> = LazyLock::new(|| {
    let text = include_str!("../../assets/prefectures.tsv");
    CodeTable::parse(text, |[code, ja, en]| Prefecture { code, ja, en })
});

pub static MUNICIPALITIES: LazyLock<CodeTable<Municipality>> = LazyLock::new(|| {
    let text = include_str!("../../assets/municipalities.tsv");
    CodeTable::parse(text, |[code, ja, en, lat, lon, warned, county, romaji, districts]| {
        Municipality {
            code,
            ja,
            en,
            prefecture: prefecture(code),
            point: point(lat, lon),
            warned_whole: warned == "whole",
            county,
            romaji,
            districts: regions(districts),
        }
    })
});

pub static PARTS: LazyLock<CodeTable<Part>> = LazyLock::new(|| {
    let text = include_str!("../../assets/parts.tsv");
    CodeTable::parse(
        text,
        |[code, whole, kind, within, official, ja, en, lat, lon, alias, districts]| Part {
            code,
            whole: municipality(whole),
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
            districts: regions(districts),
        },
    )
});

pub static REGIONS: LazyLock<CodeTable<Region>> = LazyLock::new(|| {
    let text = include_str!("../../assets/regions.tsv");
    CodeTable::parse(text, |[code, ja, en, rank, around, municipality, alias]| Region {
        code,
        ja,
        en,
        prefecture: prefecture(code),
        rank: match rank {
            "forecast" => Rank::Forecast,
            "major" => Rank::Major,
            _ => Rank::Minor,
        },
        around: around.split_whitespace().collect(),
        municipality: filled(municipality),
        alias: filled(alias),
    })
});

/// In hiragana, by the code of a prefecture, municipality, part or volcano.
pub static READINGS: LazyLock<CodeTable<&str>> =
    LazyLock::new(|| CodeTable::parse(include_str!("../../assets/readings.tsv"), |[_, kana]| kana));

pub static VOLCANOES: LazyLock<CodeTable<Volcano>> = LazyLock::new(|| {
    let text = include_str!("../../assets/volcanoes.tsv");
    CodeTable::parse(text, |[code, ja, en, whole, prefectures, lat, lon, towns]| Volcano {
        code,
        ja,
        en,
        prefectures: prefectures.split_whitespace().map(prefecture).collect(),
        point: point(lat, lon),
        towns: towns.split_whitespace().map(municipality).collect(),
        whole: filled(whole),
    })
});

fn prefecture(code: &str) -> &'static Prefecture {
    PREFECTURES.get(&code[..2]).expect("a listed code starts with its prefecture's")
}

pub fn municipality(code: &str) -> &'static Municipality {
    MUNICIPALITIES.get(code).expect("a listed municipality")
}

fn regions(codes: &str) -> Vec<&'static Region> {
    codes.split_whitespace().map(|code| REGIONS.get(code).expect("a listed region")).collect()
}

fn point(lat: &str, lon: &str) -> Option<Point> {
    Some(Point { lat: lat.parse().ok()?, lon: lon.parse().ok()? })
}

fn filled(cell: &str) -> Option<&str> {
    (!cell.is_empty()).then_some(cell)
}
