//! Warnings of the 2026 system and their nationwide summary: DMDATA's `weather-warning` 1.1.0.

use super::family::*;
use super::values::{Office, Quantity, SubCity, Text};
use super::warning::{Area, Format, Layers};

const SCHEMA: SchemaId = ("weather-warning", "1.1.0");
pub(super) const TYPES: &[TypeRow] = &[
    ("気象警報・注意報（Ｒ０６）（大雨）", "VPWW55", SCHEMA, "Heavy rain warnings"),
    ("気象警報・注意報（Ｒ０６）（土砂）", "VPWW56", SCHEMA, "Landslide warnings"),
    ("気象警報・注意報（Ｒ０６）（高潮）", "VPWW57", SCHEMA, "Storm surge warnings"),
    ("気象警報・注意報（Ｒ０６）（暴風）", "VPWW58", SCHEMA, "Wind warnings"),
    ("気象警報・注意報（Ｒ０６）（波浪）", "VPWW59", SCHEMA, "High wave warnings"),
    ("気象警報・注意報（Ｒ０６）（大雪）", "VPWW60", SCHEMA, "Heavy snow warnings"),
    ("気象警報・注意報（Ｒ０６）（その他注意報）", "VPWW61", SCHEMA, "Other advisories"),
    ("気象警報・注意報（Ｒ０６）（集約通報）", "VPWS50", SCHEMA, "Nationwide warning summary"),
];

#[apply(Json)]
pub struct Report {
    pub notice: Option<Str>,
    /// The forecast areas covered.
    #[serde(default)]
    pub prefectures: Vec<Area>,
    #[serde(default)]
    pub regions: Vec<Area>,
    #[serde(default)]
    pub areas: Vec<Area>,
    #[serde(default)]
    pub cities: Vec<Area>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub storm_surge_sections: Vec<SurgeSection>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub offices: Vec<Office>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub references: Vec<SurgeReference>,
    pub comment: Option<Comment>,
    pub text: Option<Str>,
}

/// A stretch of coast with a storm-surge forecast of its own.
#[apply(Json)]
pub struct SurgeSection {
    #[serde(flatten)]
    pub area: Area,
    pub code_type: Option<Str>,
    pub sub_city: Option<SubCity>,
    pub location: Option<Str>,
}

/// Where a surge section is, and the water levels that matter there.
#[apply(Json)]
pub struct SurgeReference {
    pub code: Str,
    pub code_type: Option<Str>,
    pub name: Str,
    pub sub_city: Option<SubCity>,
    pub location: Option<Str>,
    pub charge_sections: Vec<Str>,
    pub stations: Vec<TideStation>,
}

#[apply(Json)]
pub struct TideStation {
    pub code: Option<Str>,
    pub name: Str,
    pub location: Option<Str>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub charge_sections: Vec<Str>,
    pub criteria: Vec<Criteria>,
}

#[apply(Json)]
pub struct Criteria {
    pub water_levels: Vec<Quantity>,
}

#[apply(Json)]
pub struct Comment {
    pub texts: Vec<Text>,
}

pub(super) fn missing_part(report: &Report, _: &str) -> Option<Phrase> {
    missing_if(report.cities.is_empty(), "市町村の一覧", "the list of cities")
}

pub(super) fn read(Xml { body, .. }: Xml) -> Report {
    let Layers { prefectures, regions, areas, cities } = Layers::read(body, Format::Since2026);
    let sections = body.typed("Warning", "気象警報・注意報（高潮予報区間）");
    let additions = body.all("AdditionalInfo").flat_map(|info| info.all("TidalWarningAddition"));
    Report {
        notice: body.prose("Notice"),
        prefectures,
        regions,
        areas,
        cities,
        storm_surge_sections: sections.list("Item", surge_section),
        offices: Office::read_all(body),
        references: additions.flat_map(references).collect(),
        comment: body.child("Comment").filled().map(|c| Comment { texts: Text::read_all(c) }),
        text: body.prose("Text"),
    }
}

fn surge_section(item: Node) -> Option<SurgeSection> {
    let place = item.child("Area");
    Some(SurgeSection {
        area: Area::read(item, Format::Since2026)?,
        code_type: place.attribute("codeType"),
        sub_city: SubCity::read(place),
        location: place.get("Location"),
    })
}

/// Each section is followed by its stations.
fn references(addition: Node) -> Vec<SurgeReference> {
    let mut references: Vec<SurgeReference> = Vec::new();
    for part in addition.children().filter_map(Node::filled) {
        let area = part.child("Area");
        let Some(CodeName { code, name }) = CodeName::read(area) else {
            part.note("場所の記載がありません", "it names no place");
            continue;
        };
        let (location, charge_sections) = (area.get("Location"), part.values("ChargeSection"));
        if part.is("TidalAreaPart") {
            references.push(SurgeReference {
                code,
                code_type: area.attribute("codeType"),
                name,
                sub_city: SubCity::read(area),
                location,
                charge_sections,
                stations: Vec::new(),
            });
        } else if let Some(reference) = references.last_mut() {
            let criteria = part.list("Criteria", |criteria| {
                let water_levels = criteria.children().filter_map(Quantity::read).collect();
                Some(Criteria { water_levels })
            });
            let code = Some(code).filter(|code| !code.is_empty());
            let station = TideStation { code, name, location, charge_sections, criteria };
            reference.stations.push(station);
        } else {
            part.note("どの区分にも属していません", "it belongs to no section");
        }
    }
    references
}
