//! Digests of the volcano and ash telegrams, and their codes.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Pair, Severity, Text};
use crate::places::Point;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Levels {
    pub levels: Vec<Level>,
    /// From VFVO50: each municipality and what it is to do.
    pub measures: Vec<AreaKind>,
    /// JMA's paragraphs.
    pub text: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Level {
    pub volcano: Pair,
    pub kind: Pair,
    pub previous: Option<Pair>,
    pub point: Option<Point>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AreaKind {
    pub area: Pair,
    pub kind: Pair,
}

impl AreaKind {
    /// For a sea area: 32 is a warning lifted, and 33 a mere forecast.
    pub fn is_marine_warning(&self) -> bool {
        !matches!(self.kind.code.as_str(), "32" | "33")
    }
}

/// The alert level of a volcano that has levels.
pub fn volcano_level(code: &str) -> Option<u8> {
    match code.as_bytes() {
        [b'1', digit @ b'1'..=b'5'] => Some(digit - b'0'),
        _ => None,
    }
}

/// The level, or for a volcano without levels the one that it compares with. An unknown code ranks with warnings.
pub fn volcano_rank(code: &str) -> u8 {
    volcano_level(code).unwrap_or(match code {
        "21" | "35" => 1,
        "22" => 2,
        "24" | "25" => 4,
        _ => 3,
    })
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Marine {
    pub volcano: Pair,
    pub zones: Vec<AreaKind>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Eruption {
    pub volcano: Pair,
    pub kind: Pair,
    pub time: Timestamp,
    pub point: Option<Point>,
    pub plume: Plume,
    /// From an eruption flash: the municipalities told.
    pub areas: Vec<Pair>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plume {
    /// Metres above the crater.
    pub height: Option<u32>,
    /// JMA's qualifier: 以上, 雲に入る, 不明.
    pub condition: Option<Text>,
    pub direction: Option<Text>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Forecast {
    /// Where ash would fall if an eruption began.
    Scheduled,
    Quick,
    Detailed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AshForecast {
    pub volcano: Pair,
    pub forecast: Forecast,
    /// TargetDateTime: the eruption, or the start of a scheduled forecast.
    pub target: Timestamp,
    pub until: Timestamp,
    pub crater: Option<Point>,
    pub plume: Plume,
    /// Each municipality under every class that touches it at any time.
    pub cities: Vec<AreaKind>,
    pub periods: Vec<AshPeriod>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AshPeriod {
    pub start: Timestamp,
    pub end: Timestamp,
    pub falls: Vec<AshFall>,
}

/// One class in one period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AshFall {
    pub kind: Pair,
    pub direction: Option<Text>,
    pub reach_km: Option<Text>,
    pub polygons: Vec<Vec<Point>>,
    pub cities: Vec<Pair>,
}

/// What an ash forecast's code means, lightest first. The codes of the 2026 revision collide with volcano
/// codes, so this table is for ash forecasts alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AshClass {
    Stones,
    /// Ash of no stated depth.
    Ash,
    /// Under 0.1 mm.
    Light,
    Moderate,
    Unknown,
    /// 1 mm or more.
    Heavy,
    Centimetres(u8),
}

impl AshClass {
    pub fn of_code(code: &str) -> Self {
        match code {
            "75" | "40" => Self::Stones,
            "70" | "30" => Self::Ash,
            "71" | "31" => Self::Light,
            "72" | "32" => Self::Moderate,
            "73" | "33" => Self::Heavy,
            "34" => Self::Centimetres(1),
            "35" => Self::Centimetres(3),
            "36" => Self::Centimetres(10),
            "37" => Self::Centimetres(30),
            _ => Self::Unknown,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AshWarnings {
    pub volcanoes: Vec<Pair>,
    /// Every municipality listed, those with nothing in force too.
    pub cities: Vec<AreaKind>,
}

/// `None` if nothing is in force.
pub fn ash_warning_severity(code: &str) -> Option<Severity> {
    match code {
        "00" | "" => None,
        "01" => Some(Severity::Advisory),
        "02" => Some(Severity::Warning),
        "03" => Some(Severity::Emergency),
        _ => Some(Severity::Unknown),
    }
}
