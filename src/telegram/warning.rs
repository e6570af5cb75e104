//! Warnings of the system before 2026, and record rainfall: DMDATA's `weather-warning` 1.0.0.

mod area;
pub mod timeline;

pub use area::{Area, Kind};
pub(super) use area::{Format, Layers};

use super::family::*;
use super::values::TimeSeries;

const SCHEMA: SchemaId = ("weather-warning", "1.0.0");
pub(super) const TYPES: &[TypeRow] = &[
    ("気象特別警報・警報・注意報", "VPWW53", SCHEMA, "Weather warnings (2013 format)"),
    ("気象警報・注意報（Ｈ２７）", "VPWW54", SCHEMA, "Weather warnings (2015 format)"),
    ("記録的短時間大雨情報", "VPOA50", SCHEMA, "Record rainfall"),
];

#[apply(Json)]
pub struct Report {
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
    pub text: Option<Str>,
}

pub(super) fn missing_part(report: &Report, code: &str) -> Option<Phrase> {
    match code {
        "VPOA50" => missing_if(report.prefectures.is_empty(), "区域", "the area"),
        _ => missing_if(report.cities.is_empty(), "市町村の一覧", "the list of cities"),
    }
}

pub(super) fn read(Xml { body, .. }: Xml) -> Report {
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
