//! Tornado advisories, VPHW50 and VPHW51: DMDATA's `weather-tornado`.

use super::family::*;
use super::landslide::{City, city};

const SCHEMA: SchemaId = ("weather-tornado", "1.0.0");
pub(super) const TYPES: &[TypeRow] = &[
    ("竜巻注意情報", "VPHW50", SCHEMA, "Tornado advisory"),
    ("竜巻注意情報（目撃情報付き）", "VPHW51", SCHEMA, "Tornado advisory with sightings"),
];

/// In every layer, a kind's code is 1 where the advisory is in force and 0 elsewhere.
#[apply(Json)]
pub struct Report {
    /// Where a tornado or a similar gust was seen.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub witnesses: Vec<CodeName>,
    #[serde(default)]
    pub targets: Vec<City>,
    #[serde(default)]
    pub regions: Vec<City>,
    #[serde(default)]
    pub areas: Vec<City>,
    #[serde(default)]
    pub cities: Vec<City>,
    pub notice: Option<Str>,
    pub text: Option<Str>,
}

pub(super) fn missing_part(report: &Report, _: &str) -> Option<Phrase> {
    missing_if(report.cities.is_empty(), "市町村の一覧", "the list of cities")
}

pub(super) fn read(Xml { headline, body, .. }: Xml) -> Report {
    let layer = |name| body.typed("Warning", &format!("竜巻注意情報（{name}）")).list("Item", city);
    let sightings = headline.typed("Information", "竜巻注意情報（目撃情報あり）").all("Item");
    Report {
        witnesses: sightings
            .flat_map(|it| it.child("Areas").list("Area", CodeName::read))
            .collect(),
        targets: layer("発表細分"),
        regions: layer("一次細分区域等"),
        areas: layer("市町村等をまとめた地域等"),
        cities: layer("市町村等"),
        notice: body.prose("Notice"),
        text: body.prose("Text"),
    }
}
