//! A place that someone asks about, and which of the board's rows concern it.

use super::regions::{districts_of, reaches_into, region_around};
use super::tables::{PARTS, PartKind, REGIONS};
use super::{
    Municipality, Prefecture, RiverName, Volcano, area_name, municipality_of, prefecture_of,
    volcano,
};
use crate::lang::{Lang, tr};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Prefecture(&'static Prefecture),
    Municipality(&'static Municipality),
    Volcano(&'static Volcano),
    /// The code of one part of a municipality, of a region such as 十勝地方, or of an area that the
    /// tables lack.
    Area(String),
    /// A river has no area. Only the flood forecasts that bear its name concern it.
    River(Box<RiverName>),
}

impl Place {
    /// The code from which `resolve_with_rivers` finds the same place. A river's is its name.
    pub fn code(&self) -> &str {
        match self {
            Self::Prefecture(prefecture) => prefecture.code,
            Self::Municipality(municipality) => municipality.code,
            Self::Volcano(volcano) => volcano.code,
            Self::Area(code) => code,
            Self::River(river) => river.spelling(),
        }
    }

    /// Without the prefecture.
    pub fn name(&self, lang: Lang) -> String {
        match self {
            Self::Prefecture(prefecture) => prefecture.name(lang).to_owned(),
            Self::Volcano(volcano) => volcano.name(lang).to_owned(),
            Self::Municipality(_) | Self::Area(_) => area_name(self.code(), "", lang),
            Self::River(river) => river.name().to_owned(),
        }
    }

    /// With the prefecture: 北海道 池田町, or "Ikeda, Hokkaido".
    pub fn label(&self, lang: Lang) -> String {
        let name = self.name(lang);
        let home = match self {
            Self::Prefecture(_) => return tr!(lang, "{name}", "{name} Prefecture"),
            Self::Volcano(volcano) => {
                let homes: Vec<_> = volcano.prefectures.iter().map(|p| p.name(lang)).collect();
                homes.join(lang.pick("・", "/"))
            }
            Self::River(river) => river.prefecture.map_or("", |p| p.name(lang)).to_owned(),
            _ => prefecture_of(self.code()).map_or("", |p| p.name(lang)).to_owned(),
        };
        if home.is_empty() || name.starts_with(&format!("{home}（")) {
            return name;
        }
        tr!(lang, "{home} {name}", "{name}, {home}")
    }

    /// For a choice among places of like names.
    pub fn label_with_code(&self, lang: Lang) -> String {
        if matches!(self, Self::River(_)) {
            return tr!(lang, "{} (河川)", "{} (river)", self.label(lang));
        }
        let kind =
            if matches!(self, Self::Volcano(_)) { lang.pick("火山 ", "volcano ") } else { "" };
        format!("{} ({kind}{})", self.label(lang), self.code())
    }

    /// False for a volcano and a river, which have no weather of their own.
    pub fn is_area(&self) -> bool {
        !matches!(self, Self::Volcano(_) | Self::River(_))
    }

    /// Whether the two are the same place, or one has a part in the other.
    pub fn overlaps(&self, other: &Self) -> bool {
        let covers = |a: &Self, b: &Self| match b {
            Self::Volcano(volcano) => a.covers_volcano(volcano.code),
            _ => b.is_area() && a.covers_area(b.code()),
        };
        self == other || covers(self, other) || covers(other, self)
    }

    pub fn is_in(&self, prefecture: &Prefecture) -> bool {
        match self {
            Self::Prefecture(own) => *own == prefecture,
            Self::Volcano(volcano) => volcano.prefectures.contains(&prefecture),
            _ => prefecture_of(self.code()) == Some(prefecture),
        }
    }

    /// Whether a row for this area is about the place: the area lies in the place, or overlaps it
    /// inside one municipality. For wider areas, see [`Self::touches_area`].
    pub fn covers_area(&self, area_code: &str) -> bool {
        match self {
            Self::Prefecture(prefecture) => prefecture_of(area_code) == Some(prefecture),
            Self::Volcano(_) | Self::River(_) => false,
            _ if self.code() == area_code => true,
            // Spares a look-up for each of the country's other areas.
            Self::Municipality(city) if area_code.get(..2) != city.code.get(..2) => false,
            Self::Municipality(city) if area_code.len() == 6 => {
                shares_local_region(city.code, area_code)
            }
            Self::Municipality(city) => municipality_of(area_code) == Some(city),
            Self::Area(code) => match REGIONS.get(code) {
                Some(own) => match region_around(area_code) {
                    Some(region) => own.contains(region),
                    None => reaches_into(area_code, own),
                },
                None => parts_overlap(code, area_code) || shares_local_region(code, area_code),
            },
        }
    }

    /// Like [`Self::covers_area`], but also true of a six-digit area that contains any of the place:
    /// a bulletin for 千葉県 or its 北西部 concerns 市原市. Within one prefecture, it is also true
    /// if the tables lack the area or the place.
    pub fn touches_area(&self, area_code: &str) -> bool {
        // Thousands of sites are each asked about every row, and most are in another prefecture.
        if let ([a, b, ..], [c, d, ..]) = (self.code().as_bytes(), area_code.as_bytes())
            && (*a != *c || *b != *d)
        {
            return false;
        }
        if area_code.len() != 6 || matches!(self, Self::Prefecture(_)) || !self.is_area() {
            return self.covers_area(area_code);
        }
        if !prefecture_of(area_code).is_some_and(|prefecture| self.is_in(prefecture)) {
            return self.code() == area_code;
        }
        let Some(region) = region_around(area_code) else { return true };
        match REGIONS.get(self.code()) {
            Some(own) => own.contains(region) || region.contains(own),
            None => reaches_into(self.code(), region) || districts_of(self.code()).is_none(),
        }
    }

    /// Whether the volcano is the place, lies in it, or stands beside it.
    pub fn has_volcano(&self, code: &str) -> bool {
        self.covers_volcano(code) || self.is_beside_volcano(code)
    }

    /// A volcano covers its craters, a crater its volcano, and a prefecture the volcanoes in it.
    pub fn covers_volcano(&self, code: &str) -> bool {
        let Some(other) = volcano(code) else { return false };
        match self {
            Self::Prefecture(prefecture) => other.prefectures.contains(prefecture),
            Self::Volcano(own) => {
                *own == other || own.whole == Some(other.code) || other.whole == Some(own.code)
            }
            Self::Municipality(_) | Self::Area(_) | Self::River(_) => false,
        }
    }

    /// Whether the place is, contains or is part of one of the volcano's towns.
    pub(super) fn is_beside_volcano(&self, volcano_code: &str) -> bool {
        volcano(volcano_code)
            .is_some_and(|volcano| volcano.towns.iter().any(|town| self.covers_area(town.code)))
    }
}

/// Whether a region lies inside one municipality, as 甑島 does, and has some of this area in it.
fn shares_local_region(area_code: &str, region_code: &str) -> bool {
    REGIONS
        .get(region_code)
        .is_some_and(|region| region.municipality.is_some() && reaches_into(area_code, region))
}

/// Whether two parts of one municipality overlap. True if unknown, since a missing warning does more harm.
fn parts_overlap(a: &str, b: &str) -> bool {
    if municipality_of(a).is_none_or(|city| municipality_of(b) != Some(city)) {
        return false;
    }
    let (Some(a), Some(b)) = (PARTS.get(a), PARTS.get(b)) else { return true };
    let (warning, other) = if a.kind == PartKind::Warning { (a, b) } else { (b, a) };
    warning.kind != other.kind && other.within.is_none_or(|within| within == warning.code)
}
