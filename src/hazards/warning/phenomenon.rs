//! JMA's weather warning codes. Their numbers say nothing of their rank.

use crate::document::glossary;
use crate::hazards::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Phenomenon {
    Rain,
    Landslide,
    Flood,
    Surge,
    Wind,
    Snowstorm,
    Wave,
    Snow,
    Thunder,
    Snowmelt,
    Fog,
    Dry,
    Avalanche,
    Cold,
    Frost,
    Icing,
    SnowAccretion,
    Other,
    Unknown,
}

/// Each phenomenon, its name, JMA's term, the 2026 type that carries it, and its advisory, warning, urgent and emergency codes.
const CODES: [(Phenomenon, &str, &str, &str, [&str; 4]); 18] = [
    (Phenomenon::Rain, "rain", "大雨", "VPWW55", ["10", "03", "43", "33"]),
    (Phenomenon::Landslide, "landslide", "土砂災害", "VPWW56", ["29", "09", "49", "39"]),
    (Phenomenon::Flood, "flood", "洪水", "", ["18", "04", "", ""]),
    (Phenomenon::Surge, "surge", "高潮", "VPWW57", ["19", "08", "48", "38"]),
    (Phenomenon::Wind, "wind", "風", "VPWW58", ["15", "05", "", "35"]),
    (Phenomenon::Snowstorm, "snowstorm", "風雪", "VPWW58", ["13", "02", "", "32"]),
    (Phenomenon::Wave, "wave", "波浪", "VPWW59", ["16", "07", "", "37"]),
    (Phenomenon::Snow, "snow", "大雪", "VPWW60", ["12", "06", "", "36"]),
    (Phenomenon::Thunder, "thunder", "雷", "VPWW61", ["14", "", "", ""]),
    (Phenomenon::Snowmelt, "snowmelt", "融雪", "VPWW61", ["17", "", "", ""]),
    (Phenomenon::Fog, "fog", "濃霧", "VPWW61", ["20", "", "", ""]),
    (Phenomenon::Dry, "dry", "乾燥", "VPWW61", ["21", "", "", ""]),
    (Phenomenon::Avalanche, "avalanche", "なだれ", "VPWW61", ["22", "", "", ""]),
    (Phenomenon::Cold, "cold", "低温", "VPWW61", ["23", "", "", ""]),
    (Phenomenon::Frost, "frost", "霜", "VPWW61", ["24", "", "", ""]),
    (Phenomenon::Icing, "icing", "着氷", "VPWW61", ["25", "", "", ""]),
    (Phenomenon::SnowAccretion, "snow-accretion", "着雪", "VPWW61", ["26", "", "", ""]),
    (Phenomenon::Other, "other", "その他の", "VPWW61", ["27", "", "", ""]),
];

impl Phenomenon {
    /// The phenomena that need data for an all-clear. The 2026 system has no flood warning by city.
    pub fn expected_in(category: Category) -> impl Iterator<Item = Self> {
        CODES
            .iter()
            .map(|row| row.0)
            .filter(move |it| *it != Self::Flood && it.category() == category)
    }

    pub fn set_of(phenomena: impl Iterator<Item = Self>) -> u32 {
        phenomena.fold(0, |set, phenomenon| set | phenomenon.bit())
    }

    /// As in JSON.
    pub fn name(self) -> &'static str {
        CODES
            .iter()
            .find(|(phenomenon, ..)| *phenomenon == self)
            .map_or("unknown", |(_, name, ..)| name)
    }

    pub fn word(self, lang: Lang) -> &'static str {
        glossary::short(CODES.iter().find(|it| it.0 == self).map_or("不明", |it| it.2), lang)
    }

    pub fn category(self) -> Category {
        if self == Self::Landslide { Category::Landslides } else { Category::Warnings }
    }

    pub fn of_code(code: &str) -> Option<(Self, Severity)> {
        const RANKS: [Severity; 4] =
            [Severity::Advisory, Severity::Warning, Severity::Urgent, Severity::Emergency];
        CODES.iter().find_map(|(phenomenon, .., codes)| {
            let rank = codes.iter().position(|it| !it.is_empty() && *it == code)?;
            Some((*phenomenon, RANKS[rank]))
        })
    }

    /// The phenomena that a type covers completely: a warning that the telegram omits is not in force.
    pub fn carried_by(type_code: &str) -> impl Iterator<Item = Self> {
        let carries = move |phenomenon: Self, own_type: &str| match type_code {
            "VPWW53" | "VPWW54" => phenomenon != Self::Landslide,
            "VXWW50" => phenomenon == Self::Landslide,
            SUMMARY => phenomenon != Self::Flood,
            _ => own_type == type_code,
        };
        CODES
            .iter()
            .filter(move |(phenomenon, .., own_type, _)| carries(*phenomenon, own_type))
            .map(|(phenomenon, ..)| *phenomenon)
    }

    /// Whether JMA numbers the phenomenon's warnings as alert levels 2 to 5.
    pub fn has_levels(self) -> bool {
        matches!(self, Self::Rain | Self::Landslide | Self::Surge)
    }

    /// The phenomenon's bit in a set of phenomena.
    pub fn bit(self) -> u32 {
        1 << self as u32
    }
}
