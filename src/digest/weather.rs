//! Digests of the weather telegrams.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Hazard, Pair, Severity, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum System {
    /// VPWW53, VPWW54 and VXWW50, degraded since 2026-05-28.
    Old,
    /// VPWW55-61.
    Current,
    /// VPWS50.
    Summary,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warnings {
    pub system: System,
    pub forecast_areas: Vec<Text>,
    /// Sorted by code.
    pub cities: Vec<City>,
}

impl Warnings {
    pub fn city(&self, code: &str) -> Option<&City> {
        let index = self.cities.binary_search_by(|city| city.area.code.as_str().cmp(code)).ok()?;
        self.cities.get(index)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct City {
    pub area: Pair,
    pub entries: Vec<Entry>,
    /// In a summary, the time of "nothing in force".
    pub clear_since: Option<Timestamp>,
}

/// One warning of one city.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub hazard: Hazard,
    pub kind: Pair,
    pub severity: Severity,
    /// A lifted warning keeps its code, and in a summary its time counts.
    pub in_force: bool,
    /// In a summary, when it was issued or lifted.
    pub time: Option<Timestamp>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outlook {
    pub forecast_areas: Vec<Text>,
    pub cities: Vec<Pair>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct River {
    pub river: Pair,
    pub kind: Pair,
    pub areas: Vec<Pair>,
}

impl River {
    /// `None` once lifted.
    pub fn severity(&self) -> Option<Severity> {
        match self.kind.code.as_bytes() {
            b"10" | b"" => None,
            [b'2', _] => Some(Severity::Advisory),
            [b'3', _] => Some(Severity::Warning),
            [b'4', _] => Some(Severity::Urgent),
            [b'5', _] => Some(Severity::Emergency),
            _ => Some(Severity::Unknown),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bulletin {
    /// The same for the VPBS50 and the VPOA50 of one record rainfall.
    pub event: Text,
    pub title: Text,
    pub headline: String,
    pub areas: Vec<Pair>,
}
