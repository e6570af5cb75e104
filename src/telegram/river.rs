//! Flood forecasts for designated rivers, VXKO: DMDATA's `weather-river-flood`.

pub mod gauges;

use std::collections::HashSet;

use super::family::*;
use super::values::{Office, RoughTime};
use gauges::{Rainfall, Reference, Station, WaterLevel};

const SCHEMA: SchemaId = ("weather-river-flood", "1.0.0");
pub(super) const TYPES: &[TypeRow] =
    &[("指定河川洪水予報", "VXKO", SCHEMA, "River flood forecast")];

#[apply(Json)]
pub struct Report {
    pub notice: Option<Str>,
    pub target: Option<Target>,
    /// From the headline. DMDATA's JSON has no place for them.
    #[serde(skip)]
    pub prefectures: Vec<CodeName>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub main_texts: Vec<MainText>,
    pub supposition: Option<Supposition>,
    /// DMDATA's schema holds one supposition. Any further suppositions go here.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_suppositions: Vec<Supposition>,
    pub rainfall: Option<Rainfall>,
    pub water_level: Option<WaterLevel>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flooded_waters: Vec<FloodedWater>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub offices: Vec<Office>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reference: Vec<Reference>,
    pub text: Option<Str>,
}

/// The stretch of river, and its state.
#[apply(Json)]
pub struct Target {
    pub code: Str,
    pub name: Str,
    pub kind: Kind,
}

#[apply(Json)]
pub struct Kind {
    /// 10 lifted, 2x advisory, 3x warning, 4x urgent, 5x emergency.
    pub code: Str,
    pub name: Str,
    pub condition: Option<Str>,
}

#[apply(Json)]
pub struct MainText {
    #[serialize_always]
    pub text: Option<Str>,
    pub rivers: Vec<CodeName>,
    pub stations: Vec<Station>,
}

/// The districts that a flood would reach, or is reaching.
#[apply(Json)]
pub struct Supposition {
    pub r#type: Str,
    pub description: Option<Str>,
    pub kind: Option<CodeName>,
    pub districts: Vec<District>,
}

#[apply(Json)]
pub struct District {
    /// The gauging station's code, unless the flood has begun.
    pub code: Option<Str>,
    pub name: Str,
    pub prefecture: Place,
    pub city: Place,
    #[serialize_always]
    pub district: Option<Str>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Place {
    pub code: Option<Str>,
    pub name: Option<Str>,
}

/// When and how deep the water will come, once a bank has given way.
#[apply(Json)]
pub struct FloodedWater {
    pub code: Str,
    pub name: Str,
    pub date_time: Option<Time>,
    pub text: Option<Str>,
    pub assumptions: Vec<Assumption>,
}

#[apply(Json)]
pub struct Assumption {
    #[serialize_always]
    pub district: Option<Str>,
    pub attainment_time: Option<RoughTime>,
    pub attainment_deepest_time: Option<RoughTime>,
    pub flood_depth: Depth,
}

/// In metres.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Depth {
    pub from: Option<Str>,
    pub to: Option<Str>,
}

impl Supposition {
    /// True if the river has flooded towards these districts. False if the districts are only at risk.
    pub fn is_of_escaped_water(&self) -> bool {
        self.r#type.contains("氾濫発生")
    }
}

impl Report {
    pub fn suppositions(&self) -> impl Iterator<Item = &Supposition> {
        self.supposition.iter().chain(&self.other_suppositions)
    }

    /// The cities that a flood would reach, once each. A short-form telegram names none.
    pub fn cities(&self) -> Vec<CodeName> {
        let mut seen = HashSet::new();
        let districts = self.suppositions().flat_map(|supposition| &supposition.districts);
        districts
            .filter_map(|District { city, .. }| {
                let code = city.code.as_ref().filter(|&code| seen.insert(code))?;
                Some(CodeName { code: code.clone(), name: city.name.clone().unwrap_or_default() })
            })
            .collect()
    }
}

pub(super) fn missing_part(report: &Report, _: &str) -> Option<Phrase> {
    missing_if(report.target.is_none(), "河川", "the river")
}

pub(super) fn read(Xml { headline, body, .. }: Xml) -> Report {
    let items = body.all("Warning").flat_map(|warning| warning.all("Item"));
    let is_main = |item: &Node| item.child("Kind").child("Property").text("Type") == "主文";
    let (main, others): (Vec<_>, Vec<_>) = items.filter_map(Node::filled).partition(is_main);
    let mut suppositions = others.into_iter().map(supposition);
    let section = |name| body.typed("MeteorologicalInfos", name);
    let prefectures = headline.typed("Information", "指定河川洪水予報（府県予報区等）").all("Item");
    let floods = section("氾濫水の予報").all("MeteorologicalInfo");
    Report {
        notice: body.prose("Notice"),
        target: target(headline),
        prefectures: prefectures
            .flat_map(|item| item.child("Areas").all("Area"))
            .filter_map(CodeName::read)
            .collect(),
        main_texts: main.into_iter().map(main_text).collect(),
        supposition: suppositions.next(),
        other_suppositions: suppositions.collect(),
        rainfall: section("雨量情報").filled().map(Rainfall::read),
        water_level: section("水位・流量情報").filled().map(WaterLevel::read),
        flooded_waters: floods.flat_map(flooded_waters).collect(),
        offices: Office::read_all(body),
        reference: Reference::read_all(body),
        text: body.prose("Text"),
    }
}

/// Only the headline has the river's state.
fn target(headline: Node) -> Option<Target> {
    let item = headline.typed("Information", "指定河川洪水予報（予報区域）").child("Item");
    let river = CodeName::read(item.child("Areas").child("Area"))?;
    let CodeName { code, name } = CodeName::read(item.child("Kind"))?;
    let kind = Kind { code, name, condition: item.child("Kind").get("Condition") };
    Some(Target { code: river.code, name: river.name, kind })
}

fn main_text(item: Node) -> MainText {
    MainText {
        text: item.child("Kind").child("Property").prose("Text"),
        rivers: item.child("Areas").list("Area", CodeName::read),
        stations: item.child("Stations").list("Station", Station::read),
    }
}

fn supposition(item: Node) -> Supposition {
    let kind = item.child("Kind");
    let districts = item.child("Areas").list("Area", |area| {
        Some(District {
            code: area.get("Code"),
            name: area.text("Name"),
            prefecture: Place { code: area.get("PrefectureCode"), name: area.get("Prefecture") },
            city: Place { code: area.get("CityCode"), name: area.get("City") },
            district: area.get("SubCityList"),
        })
    });
    Supposition {
        r#type: kind.child("Property").text("Type"),
        description: kind.child("Property").prose("Text"),
        kind: CodeName::read(kind),
        districts,
    }
}

fn flooded_waters(info: Node) -> Vec<FloodedWater> {
    let date_time = info.time("DateTime");
    info.list("Item", |item| {
        let property = item.child("Kind").child("Property");
        let table = property.child("FloodAssumptionTable");
        let CodeName { code, name } = CodeName::read(table.child("Area")).unwrap_or_default();
        Some(FloodedWater {
            code,
            name,
            date_time: date_time.clone(),
            text: property.prose("Text"),
            assumptions: table.list("FloodAssumptionPart", |part| Some(assumption(part))),
        })
    })
}

fn assumption(part: Node) -> Assumption {
    let mut flood_depth = Depth::default();
    for depth in part.all("FloodDepth") {
        match depth.attribute("bound").as_deref() {
            Some("未満" | "以下") => flood_depth.to = depth.value(),
            Some(_) => flood_depth.from = depth.value(),
            None => flood_depth = Depth { from: depth.value(), to: depth.value() },
        }
    }
    Assumption {
        district: part.get("FloodAssumptionArea"),
        attainment_time: RoughTime::read(part.child("AttainmentTime")),
        attainment_deepest_time: RoughTime::read(part.child("AttainmentDeepestTime")),
        flood_depth,
    }
}
