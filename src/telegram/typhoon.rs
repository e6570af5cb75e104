//! Typhoon analyses and forecasts, VPTW: DMDATA's `weather-typhoon`.

use compact_str::format_compact;

use super::coordinate::Coordinate;
use super::family::*;
use super::values::{Quantity, decimal};
use crate::text::fold;

const SCHEMA: SchemaId = ("weather-typhoon", "1.0.0");
pub(super) const TYPES: &[TypeRow] = &[
    ("台風解析・予報情報（５日予報）（Ｈ３０）", "VPTW", SCHEMA, "Typhoon analysis and forecast"),
    ("台風解析・予報情報（５日予報）", "VPTW", SCHEMA, "Typhoon analysis and forecast"),
    ("台風解析・予報情報（３日予報）", "VPTW", SCHEMA, "Typhoon analysis and forecast"),
];

/// Clockwise from north.
const COMPASS: [&str; 16] = [
    "北",
    "北北東",
    "北東",
    "東北東",
    "東",
    "東南東",
    "南東",
    "南南東",
    "南",
    "南南西",
    "南西",
    "西南西",
    "西",
    "西北西",
    "北西",
    "北北西",
];

#[apply(Json)]
pub struct Report {
    pub typhoon: Option<Typhoon>,
    /// The analysis first.
    #[serde(default)]
    pub forecasts: Vec<Forecast>,
    pub notice: Option<Str>,
    pub text: Option<Str>,
}

#[apply(Json)]
pub struct Typhoon {
    pub tc_number: Str,
    pub name: Name,
    #[serialize_always]
    pub remark: Option<Str>,
}

/// Every field is null until the storm first becomes a typhoon.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Name {
    pub text: Option<Str>,
    pub kana: Option<Str>,
    /// The year, and the typhoon's number in that year: `202615`.
    pub number: Option<Str>,
}

#[apply(Json)]
pub struct Forecast {
    /// 実況, 推定 or 予報.
    pub r#type: Str,
    pub elapsed_time: Str,
    pub date_time: Time,
    pub classification: Classification,
    pub center: Center,
    pub wind: Option<Wind>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Classification {
    /// `TY`, `STS`, `TS`, `TD`, `LOW`…
    pub category: Option<Str>,
    pub name: Option<Str>,
    /// The size class: null for an ordinary size, and absent in a forecast.
    #[serde(default, deserialize_with = "null_as_some", skip_serializing_if = "Option::is_none")]
    pub area: Option<Option<Str>>,
    pub intensity: Option<Str>,
}

fn null_as_some<'de, D: serde::Deserializer<'de>>(
    value: D,
) -> Result<Option<Option<Str>>, D::Error> {
    Option::deserialize(value).map(Some)
}

#[apply(Json)]
pub struct Center {
    #[serialize_always]
    pub location: Option<Str>,
    pub coordinate: Option<Coordinate>,
    pub probability_circle: Option<Circle>,
    pub direction: Option<Direction>,
    pub speed: Option<Quantity>,
    pub pressure: Option<Quantity>,
}

#[apply(Json)]
pub struct Circle {
    pub base_point: Coordinate,
    pub axes: Vec<Axis>,
}

/// A circle has one axis, or two opposite axes if the circle is off centre.
#[apply(Json)]
pub struct Axis {
    pub direction: Direction,
    pub radius: Quantity,
}

#[apply(Json)]
pub struct Direction {
    pub r#type: Str,
    pub unit: Str,
    #[serialize_always]
    pub value: Option<Str>,
    #[serialize_always]
    pub azimuth: Option<Str>,
    pub condition: Option<Str>,
}

#[apply(Json)]
pub struct Wind {
    pub average: Option<Quantity>,
    pub instantaneous: Option<Quantity>,
    pub area: Option<WindAreas>,
}

#[apply(Json)]
pub struct WindAreas {
    /// 暴風域, of 25 m/s or more.
    pub storm: Option<Vec<Axis>>,
    /// 強風域, of 15 m/s or more.
    pub strong: Option<Vec<Axis>>,
    /// 暴風警戒域, which the storm area may enter.
    pub storm_warning: Option<Vec<Axis>>,
}

pub(super) fn missing_part(report: &Report, _: &str) -> Option<Phrase> {
    missing_if(report.forecasts.is_empty(), "実況", "the analysis")
}

pub(super) fn read(Xml { head, body, .. }: Xml) -> Report {
    let (event, issued) = (head.event_id.as_deref(), &head.report_date_time);
    let infos = body.child("MeteorologicalInfos");
    let names = part(infos.child("MeteorologicalInfo"), "TyphoonNamePart");
    let typhoon = names.exists().then(|| Typhoon {
        tc_number: event.map(|event| with_century(event, issued)).unwrap_or_default(),
        name: Name {
            text: names.get("Name"),
            kana: names.get("NameKana"),
            number: names.get("Number").map(|number| with_century(&number, issued)),
        },
        remark: names.get("Remark"),
    });
    Report {
        typhoon,
        forecasts: infos.list("MeteorologicalInfo", forecast),
        notice: body.prose("Notice"),
        text: body.prose("Text"),
    }
}

/// `TC1725` is DMDATA's `TC201725`.
fn with_century(number: &str, issued: &Time) -> Str {
    let digits = number.trim_start_matches("TC");
    let century = crate::time::jst(issued.timestamp(), "%C");
    match digits.len() {
        4 => format_compact!("{}{century}{digits}", &number[..number.len() - 4]),
        _ => number.into(),
    }
}

fn parts<'a>(info: Node<'a>, name: &'static str) -> impl Iterator<Item = Node<'a>> {
    let properties = info.child("Item").all("Kind").flat_map(|kind| kind.all("Property"));
    properties.flat_map(move |property| property.all(name))
}

fn part<'a>(info: Node<'a>, name: &'static str) -> Node<'a> {
    parts(info, name).next().unwrap_or(info.child(name))
}

fn forecast(info: Node) -> Option<Forecast> {
    // `実況`, or `予報　１２時間後`.
    let label = fold(&info.child("DateTime").attribute("type").unwrap_or_default());
    let (r#type, after) = label.split_once(' ').unwrap_or((&label, "0"));
    let center = part(info, "CenterPart");
    let circle = center.child("ProbabilityCircle").filled().map(|circle| Circle {
        base_point: position(circle, "BasePoint").unwrap_or_else(Coordinate::unknown),
        axes: axes(circle),
    });
    Some(Forecast {
        r#type: r#type.into(),
        elapsed_time: format_compact!("PT{}H", after.trim_end_matches("時間後")),
        date_time: info.time("DateTime")?,
        classification: classification(part(info, "ClassPart")),
        center: Center {
            location: center.get("Location"),
            coordinate: position(center, "Coordinate"),
            probability_circle: circle,
            direction: direction(center),
            speed: in_unit(center.all("Speed"), "km/h"),
            pressure: Quantity::read(center.child("Pressure")),
        },
        wind: wind(info),
    })
}

fn classification(part: Node) -> Classification {
    // `台風(TY)`
    let class = part.text("TyphoonClass");
    let (name, category) = class.trim_end_matches(')').split_once('(').unwrap_or((&class, ""));
    let [name, category] = [name, category].map(|it| (!it.is_empty()).then(|| it.into()));
    let size = part.child("AreaClass");
    let area = size.exists().then(|| size.value());
    Classification { category, name, area, intensity: part.get("IntensityClass") }
}

/// JMA gives a position twice. The one in degrees and minutes is more precise.
fn position(parent: Node, name: &'static str) -> Option<Coordinate> {
    let node = parent.typed_or_first(name, "中心位置（度分）");
    let known = Coordinate::read(node)?;
    Some(Coordinate { condition: node.attribute("condition"), ..known })
}

/// JMA gives speeds and distances in nautical units too.
fn in_unit<'a>(nodes: impl Iterator<Item = Node<'a>>, unit: &str) -> Option<Quantity> {
    nodes.filter_map(Quantity::read).find(|it| it.unit.as_deref() == Some(unit))
}

fn direction(parent: Node) -> Option<Direction> {
    let Quantity { r#type, unit, value, condition, .. } =
        Quantity::read(parent.child("Direction"))?;
    let point = COMPASS.iter().position(|point| Some(*point) == value.as_deref());
    Some(Direction {
        r#type: r#type.unwrap_or_default(),
        unit: unit.unwrap_or_default(),
        value,
        azimuth: point.map(|point| decimal(point as f64 * 22.5)),
        condition,
    })
}

fn axes(circle: Node) -> Vec<Axis> {
    circle.child("Axes").list("Axis", |axis| {
        let radius = in_unit(axis.all("Radius"), "km").filter(|radius| radius.value.is_some())?;
        Some(Axis { direction: direction(axis)?, radius })
    })
}

fn wind(info: Node) -> Option<Wind> {
    let speeds = part(info, "WindPart").filled()?;
    let speed = |r#type| in_unit(speeds.all("WindSpeed").filter(|it| it.has_type(r#type)), "m/s");
    let area = |r#type| {
        parts(info, "WarningAreaPart")
            .find(|it| it.has_type(r#type))
            .map(|it| axes(it.child("Circle")))
    };
    let area = part(info, "WarningAreaPart").exists().then(|| WindAreas {
        storm: area("暴風域"),
        strong: area("強風域"),
        storm_warning: area("暴風警戒域"),
    });
    Some(Wind { average: speed("最大風速"), instantaneous: speed("最大瞬間風速"), area })
}
