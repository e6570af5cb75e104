//! Volcano telegrams: DMDATA's `volcano-information`, extended for VFVO60 and VFVO70.

pub mod ash;
pub mod eruption;

use std::collections::HashMap;

pub use ash::{Ash, AshSource};
pub use eruption::{Eruption, Plume, Wind};

use super::coordinate::Coordinate;
use super::family::*;

const SCHEMA: SchemaId = ("volcano-information", "1.0.0");
pub(super) const TYPES: &[TypeRow] = &[
    ("噴火警報・予報", "VFVO50", SCHEMA, "Volcanic warning or forecast"),
    ("火山の状況に関する解説情報", "VFVO51", SCHEMA, "Volcanic activity report"),
    ("噴火に関する火山観測報", "VFVO52", SCHEMA, "Eruption observation"),
    ("降灰予報（定時）", "VFVO53", SCHEMA, "Ash forecast (scheduled)"),
    ("降灰予報（速報）", "VFVO54", SCHEMA, "Ash forecast (quick)"),
    ("降灰予報（詳細）", "VFVO55", SCHEMA, "Ash forecast (detailed)"),
    ("火山灰予報（定時）", "VFVO53", SCHEMA, "Ash forecast (scheduled)"),
    ("火山灰予報（速報）", "VFVO54", SCHEMA, "Ash forecast (quick)"),
    ("火山灰予報（詳細）", "VFVO55", SCHEMA, "Ash forecast (detailed)"),
    ("噴火速報", "VFVO56", SCHEMA, "Eruption flash"),
    ("推定噴煙流向報", "VFVO60", SCHEMA, "Estimated plume direction"),
    ("火山灰警報・注意報", "VFVO70", SCHEMA, "Ash warning"),
    ("火山現象に関する海上警報・海上予報", "VFSV", SCHEMA, "Marine volcanic warning"),
    ("火山に関するお知らせ", "VZVO40", SCHEMA, "Volcano notice"),
];

#[apply(Json)]
#[derive(Default)]
pub struct Report {
    pub notice: Option<Str>,
    /// The volcano, except in VFVO51.
    pub target: Option<Volcano>,
    /// The volcanoes of VFVO51.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub targets: Vec<Volcano>,
    /// VFVO70 only.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub prefectures: Vec<Area>,
    pub cities: Option<Vec<Area>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ocean_zones: Vec<Area>,
    /// The measures for each municipality, in VFVO50.
    pub disaster_preventions: Option<Vec<Area>>,
    pub eruption: Option<Eruption>,
    pub comments: Option<Comments>,
    pub ash: Option<Ash>,
    /// The volcanoes whose ash a VFVO70 warns of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ash_sources: Vec<AshSource>,
    pub text: Option<Str>,
}

#[apply(Json)]
pub struct Volcano {
    pub code: Str,
    pub name: Str,
    pub coordinate: Option<Coordinate>,
    pub area_from_mark: Option<Str>,
    pub crater: Option<Crater>,
    pub kind: Kind,
}

#[apply(Json)]
pub struct Crater {
    #[serialize_always]
    pub name: Option<Str>,
    pub coordinate: Option<Coordinate>,
}

/// A level, warning, phenomenon or ash class. Which table the code is from depends on the telegram.
#[apply(Json)]
pub struct Kind {
    pub code: Str,
    pub name: Str,
    pub formal_name: Option<Str>,
    /// 発表, 引上げ, 継続, 解除…
    pub condition: Option<Str>,
    pub last_kind: Option<CodeName>,
    /// VFVO70's AshDepthCategory.
    pub ash_depth_category: Option<Str>,
}

/// A municipality, prefecture or sea area, with every kind that it is listed under.
#[apply(Json)]
pub struct Area {
    pub code: Str,
    pub name: Str,
    pub kinds: Vec<Kind>,
}

#[apply(Json)]
#[derive(Default)]
pub struct Comments {
    pub headline: Option<Str>,
    pub activity: Option<Str>,
    pub prevention: Option<Str>,
    pub next_advisor: Option<Str>,
    pub other_info: Option<Str>,
    pub appendix: Option<Str>,
    pub text: Option<Str>,
}

impl Report {
    /// `target` or `targets`, whichever this type has.
    pub fn volcanoes(&self) -> impl Iterator<Item = &Volcano> {
        self.target.iter().chain(&self.targets)
    }
}

pub(super) fn missing_part(report: &Report, code: &str) -> Option<Phrase> {
    match code {
        "VZVO40" => None,
        "VFVO70" => missing_if(report.cities.is_none(), "市町村の一覧", "the list of cities"),
        _ => missing_if(report.volcanoes().next().is_none(), "火山", "the volcano"),
    }
}

pub(super) fn read(Xml { head, body, type_code, .. }: Xml) -> Report {
    let cancelled = head.is_cancellation();
    let mut report =
        Report { notice: body.prose("Notice"), text: body.prose("Text"), ..Report::default() };
    // A cancellation may repeat the body that it withdraws.
    if cancelled {
        return report;
    }
    let mut event_time = None;
    for info in body.all("VolcanoInfo") {
        let layer = info.attribute("type").unwrap_or_default();
        if layer.contains("防災対応") {
            report.disaster_preventions.get_or_insert_default().extend(areas(info));
        } else if layer.contains("市町村") {
            report.cities.get_or_insert_default().extend(areas(info));
        } else if layer.contains("海上予報区") {
            report.ocean_zones.extend(areas(info));
        } else if layer.contains("都道府県") {
            report.prefectures.extend(areas(info));
        } else {
            for_each_area(info, |area, code_name, kind| {
                report.targets.push(volcano(area, code_name, kind))
            });
            event_time = event_time.or(info.child("Item").child("EventTime").filled());
        }
    }
    if type_code != "VFVO51" && !report.targets.is_empty() {
        report.target = Some(report.targets.remove(0));
    }
    report.eruption = Eruption::read(event_time, body.child("VolcanoObservation"));
    report.comments = body.child("VolcanoInfoContent").filled().map(comments);
    report.ash = Ash::read(body.child("AshInfos"));
    report.ash_sources = body.child("AshSources").list("AshSource", AshSource::read);
    add_required_parts(&mut report, type_code);
    report
}

/// Adds the parts that DMDATA's schema requires even when they are empty.
fn add_required_parts(report: &mut Report, type_code: &str) {
    if matches!(type_code, "VFVO50" | "VFVO53" | "VFVO54" | "VFVO55" | "VFVO56") {
        report.cities.get_or_insert_default();
    }
    if type_code == "VFVO50" {
        report.disaster_preventions.get_or_insert_default();
    }
    if matches!(type_code, "VFVO52" | "VFVO54" | "VFVO55" | "VFVO56") {
        report.eruption.get_or_insert_default();
    }
    if !matches!(type_code, "VFVO52" | "VFVO60" | "VZVO40") {
        report.comments.get_or_insert_default();
    }
}

/// JMA lists areas under kinds; this visits each area with its kind.
fn for_each_area(info: Node, mut visit: impl FnMut(Node, CodeName, Kind)) {
    for item in info.all("Item") {
        let node = item.child("Kind");
        let Some(CodeName { code, name }) = read_kind(node, item) else { continue };
        let kind = Kind {
            code,
            name,
            formal_name: node.get("FormalName"),
            condition: node.get("Condition"),
            last_kind: CodeName::read(item.child("LastKind")),
            ash_depth_category: item.get("AshDepthCategory"),
        };
        // Each area gets a copy, so a huge kind must not be multiplied unchecked.
        let cost = 6
            + (node.size() + item.child("LastKind").size()) / 128
            + kind.ash_depth_category.as_ref().map_or(0, |category| category.len() / 128);
        let grouped = item.all("Areas").flat_map(|areas| areas.all("Area"));
        for area in grouped.chain(item.all("Area")).take_while(|_| item.charge(cost)) {
            if let Some(code_name) = CodeName::read_area(area, item) {
                visit(area, code_name, kind.clone());
            }
        }
    }
}

fn read_kind(kind: Node, item: Node) -> Option<CodeName> {
    let code_name = CodeName::read(kind);
    if code_name.is_none() {
        item.note("種別がありません", "it has no kind");
    }
    code_name
}

fn areas(info: Node) -> Vec<Area> {
    let mut areas: Vec<Area> = Vec::new();
    let mut positions = HashMap::new();
    for_each_area(info, |_, CodeName { code, name }, kind| {
        let position = *positions.entry(code.clone()).or_insert(areas.len());
        match areas.get_mut(position) {
            Some(area) => area.kinds.push(kind),
            None => areas.push(Area { code, name, kinds: vec![kind] }),
        }
    });
    areas
}

fn volcano(area: Node, CodeName { code, name }: CodeName, kind: Kind) -> Volcano {
    let (crater_name, crater_place) = (area.child("CraterName"), area.child("CraterCoordinate"));
    let crater = (crater_name.exists() || crater_place.exists())
        .then(|| Crater { name: crater_name.value(), coordinate: Coordinate::read(crater_place) });
    let area_from_mark = area.get("AreaFromMark");
    Volcano { code, name, coordinate: coordinate(area), area_from_mark, crater, kind }
}

fn coordinate(area: Node) -> Option<Coordinate> {
    let node = area.child("Coordinate");
    node.exists().then(|| Coordinate::read(node).unwrap_or_else(Coordinate::unknown))
}

fn comments(content: Node) -> Comments {
    Comments {
        headline: content.prose("VolcanoHeadline"),
        activity: content.prose("VolcanoActivity"),
        prevention: content.prose("VolcanoPrevention"),
        next_advisor: content.prose("NextAdvisory"),
        other_info: content.prose("OtherInfo"),
        appendix: content.prose("Appendix"),
        text: content.prose("Text"),
    }
}
