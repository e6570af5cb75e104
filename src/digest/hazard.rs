//! JMA's weather warning codes. Their numbers say nothing of their rank.

use serde::{Deserialize, Serialize};

/// In rising order. A code that we do not know ranks with warnings, so that it is not overlooked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Advisory,
    Unknown,
    Warning,
    Urgent,
    Emergency,
}

impl Severity {
    /// The alert level that it stands for, 2 to 5.
    pub fn level(self) -> u8 {
        match self {
            Self::Advisory => 2,
            Self::Unknown | Self::Warning => 3,
            Self::Urgent => 4,
            Self::Emergency => 5,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Hazard {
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

/// Each hazard, its name, the 2026 type that carries it, and its advisory, warning, urgent and emergency codes.
const CODES: [(Hazard, &str, &str, [&str; 4]); 18] = [
    (Hazard::Rain, "rain", "VPWW55", ["10", "03", "43", "33"]),
    (Hazard::Landslide, "landslide", "VPWW56", ["29", "09", "49", "39"]),
    (Hazard::Flood, "flood", "", ["18", "04", "", ""]),
    (Hazard::Surge, "surge", "VPWW57", ["19", "08", "48", "38"]),
    (Hazard::Wind, "wind", "VPWW58", ["15", "05", "", "35"]),
    (Hazard::Snowstorm, "snowstorm", "VPWW58", ["13", "02", "", "32"]),
    (Hazard::Wave, "wave", "VPWW59", ["16", "07", "", "37"]),
    (Hazard::Snow, "snow", "VPWW60", ["12", "06", "", "36"]),
    (Hazard::Thunder, "thunder", "VPWW61", ["14", "", "", ""]),
    (Hazard::Snowmelt, "snowmelt", "VPWW61", ["17", "", "", ""]),
    (Hazard::Fog, "fog", "VPWW61", ["20", "", "", ""]),
    (Hazard::Dry, "dry", "VPWW61", ["21", "", "", ""]),
    (Hazard::Avalanche, "avalanche", "VPWW61", ["22", "", "", ""]),
    (Hazard::Cold, "cold", "VPWW61", ["23", "", "", ""]),
    (Hazard::Frost, "frost", "VPWW61", ["24", "", "", ""]),
    (Hazard::Icing, "icing", "VPWW61", ["25", "", "", ""]),
    (Hazard::SnowAccretion, "snow-accretion", "VPWW61", ["26", "", "", ""]),
    (Hazard::Other, "other", "VPWW61", ["27", "", "", ""]),
];

impl Hazard {
    pub fn known() -> impl Iterator<Item = Self> {
        CODES.iter().map(|(hazard, ..)| *hazard)
    }

    /// As in JSON.
    pub fn name(self) -> &'static str {
        CODES.iter().find(|(hazard, ..)| *hazard == self).map_or("unknown", |(_, name, ..)| name)
    }

    pub fn of_code(code: &str) -> Option<(Self, Severity)> {
        const RANKS: [Severity; 4] =
            [Severity::Advisory, Severity::Warning, Severity::Urgent, Severity::Emergency];
        CODES.iter().find_map(|(hazard, .., codes)| {
            let rank = codes.iter().position(|known| !known.is_empty() && *known == code)?;
            Some((*hazard, RANKS[rank]))
        })
    }

    /// The hazards on which a telegram type is complete: what it does not list is not in force.
    pub fn carried_by(type_code: &str) -> impl Iterator<Item = Self> {
        let carries = move |hazard: Self, carrier: &str| match type_code {
            "VPWW53" | "VPWW54" => hazard != Self::Landslide,
            "VXWW50" => hazard == Self::Landslide,
            "VPWS50" => hazard != Self::Flood,
            _ => carrier == type_code,
        };
        CODES
            .iter()
            .filter(move |(hazard, _, carrier, _)| carries(*hazard, carrier))
            .map(|(hazard, ..)| *hazard)
    }

    /// Whether JMA numbers its warnings as alert levels 2 to 5.
    pub fn has_levels(self) -> bool {
        matches!(self, Self::Rain | Self::Landslide | Self::Surge)
    }

    /// Its place in a set of hazards.
    pub fn bit(self) -> u32 {
        1 << self as u32
    }
}
