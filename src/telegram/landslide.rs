//! Landslide alerts, VXWW50: DMDATA's `weather-landslide`.

use super::family::*;
use super::values::Office;

const SCHEMA: SchemaId = ("weather-landslide", "1.0.0");
pub(super) const TYPES: &[TypeRow] = &[("土砂災害警戒情報", "VXWW50", SCHEMA, "Landslide alert")];

#[apply(Json)]
pub struct Report {
    pub notice: Option<Str>,
    /// The forecast area covered.
    pub target: Option<CodeName>,
    /// Every city of the forecast area, alerted or not.
    #[serde(default)]
    pub cities: Vec<City>,
    #[serde(default)]
    pub offices: Vec<Office>,
    pub text: Option<Str>,
}

#[apply(Json)]
pub struct City {
    pub code: Str,
    pub name: Str,
    pub kinds: Vec<Kind>,
}

#[apply(Json)]
pub struct Kind {
    /// For a landslide alert: 3 in force, 1 lifted, 0 none.
    pub code: Str,
    pub name: Str,
    pub status: Str,
}

pub(super) fn missing_part(report: &Report, _: &str) -> Option<Phrase> {
    missing_if(report.cities.is_empty(), "市町村の一覧", "the list of cities")
}

pub(super) fn read(Xml { body, .. }: Xml) -> Report {
    Report {
        notice: body.prose("Notice"),
        target: CodeName::read(body.child("TargetArea")),
        cities: body.all("Warning").flat_map(|warning| warning.list("Item", city)).collect(),
        offices: Office::read_all(body),
        text: body.prose("Text"),
    }
}

pub(super) fn city(item: Node) -> Option<City> {
    let CodeName { code, name } = CodeName::read_area(item.child("Area"), item)?;
    let kinds = item.list("Kind", |kind| {
        let CodeName { code, name } = CodeName::read(kind)?;
        Some(Kind { code, name, status: kind.text("Status") })
    });
    Some(City { code, name, kinds })
}
