//! Warnings of the system before 2026, and record rainfall: DMDATA's `weather-warning` 1.0.0.

mod area;
pub mod timeline;

use serde::{Deserialize, Serialize};

pub use area::{Area, Kind};
pub(super) use area::{Format, Layers};

use super::Str;
use super::values::TimeSeries;
use super::xml::Node;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notice: Option<Str>,
    /// The forecast areas covered; the only layer of VPOA50.
    #[serde(default)]
    pub prefectures: Vec<Area>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub regions: Vec<Area>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub areas: Vec<Area>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cities: Vec<Area>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub time_series: Vec<TimeSeries<timeline::City>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<Str>,
}

pub(super) fn read(body: Node) -> Report {
    let Layers { prefectures, regions, areas, cities } = Layers::read(body, Format::Before2026);
    let infos = body.all("MeteorologicalInfos");
    Report {
        notice: body.prose("Notice"),
        prefectures,
        regions,
        areas,
        cities,
        time_series: infos.flat_map(|i| TimeSeries::read_all(i, timeline::City::read)).collect(),
        text: body.prose("Text"),
    }
}
