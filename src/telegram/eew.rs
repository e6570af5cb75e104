//! Earthquake early warnings, VXSE42-45 and VXSE47: DMDATA's `eew-information`.

use super::family::*;
use super::quake::{Category, Comments, Earthquake};

const SCHEMA: SchemaId = ("eew-information", "1.0.0");
pub(super) const TYPES: &[TypeRow] = &[
    ("緊急地震速報配信テスト", "VXSE42", SCHEMA, "Earthquake early warning test"),
    ("緊急地震速報（警報）", "VXSE43", SCHEMA, "Earthquake early warning"),
    ("緊急地震速報（予報）", "VXSE44", SCHEMA, "Earthquake early forecast (old format)"),
    ("緊急地震速報（地震動予報）", "VXSE45", SCHEMA, "Earthquake early forecast"),
    ("リアルタイム震度", "VXSE47", SCHEMA, "Real-time seismic intensity"),
];

#[apply(Json)]
pub struct Report {
    pub is_last_info: bool,
    pub is_canceled: bool,
    pub is_warning: Option<bool>,
    pub zones: Option<Vec<WarnedArea>>,
    pub prefectures: Option<Vec<WarnedArea>>,
    pub regions: Option<Vec<WarnedArea>>,
    pub earthquake: Option<Earthquake>,
    pub intensity: Option<Intensities>,
    pub text: Option<Str>,
    pub comments: Option<Comments>,
}

#[apply(Json)]
pub struct WarnedArea {
    pub code: Str,
    pub name: Str,
    pub kind: Category,
}

/// `Lg` is long-period ground motion.
#[apply(Json)]
pub struct Intensities {
    pub forecast_max_int: Option<Range>,
    pub forecast_max_lg_int: Option<Range>,
    pub appendix: Option<Appendix>,
    pub regions: Option<Vec<Region>>,
    pub stations: Option<Vec<Station>>,
}

#[apply(Json)]
pub struct Range {
    pub from: Str,
    /// `over` if there is no upper bound.
    pub to: Str,
}

#[apply(Json)]
pub struct Appendix {
    pub max_int_change: Str,
    pub max_lg_int_change: Option<Str>,
    pub max_int_change_reason: Str,
}

#[apply(Json)]
pub struct Region {
    pub code: Str,
    pub name: Str,
    /// Whether the forecast comes from the shaking nearby, not from the hypocentre.
    pub is_plum: bool,
    pub is_warning: bool,
    pub forecast_max_int: Option<Range>,
    pub forecast_max_lg_int: Option<Range>,
    pub kind: CodeName,
    pub condition: Option<Str>,
    pub arrival_time: Option<Time>,
}

#[apply(Json)]
pub struct Station {
    pub code: Str,
    pub name: Str,
    pub int: Str,
    /// The instrumental intensity.
    pub k: Str,
}

pub(super) fn missing_part(_: &Report, _: &str) -> Option<Phrase> {
    None
}

pub(super) fn read(Xml { head, headline, body, type_code }: Xml) -> Report {
    let is_canceled = head.is_cancellation();
    let warned = |layer: &str| {
        let information = headline.typed("Information", &format!("緊急地震速報（{layer}）"));
        information.filled().map(|it| it.all("Item").flat_map(warned_areas).collect())
    };
    let (zones, comments) = (warned("地方予報区"), Comments::read(body));
    let intensity = intensities(body.child("Intensity"));
    let is_warning = type_code == "VXSE43"
        || zones.is_some()
        || comments.as_ref().is_some_and(|it| it.warning.is_some())
        || intensity.iter().flat_map(|it| &it.regions).flatten().any(|region| region.is_warning);
    let can_warn = !is_canceled && !matches!(type_code, "VXSE42" | "VXSE47");
    Report {
        is_last_info: is_canceled || body.get("NextAdvisory").is_some(),
        is_canceled,
        is_warning: can_warn.then_some(is_warning),
        zones,
        prefectures: warned("府県予報区"),
        regions: warned("細分区域"),
        earthquake: Earthquake::read(body.child("Earthquake")),
        intensity,
        text: body.prose("Text"),
        comments,
    }
}

fn warned_areas(item: Node) -> Vec<WarnedArea> {
    let kind = Category::read(item);
    let cost = (item.child("Kind").size() + item.child("LastKind").size()) / 64;
    item.child("Areas").list("Area", |area| {
        let CodeName { code, name } =
            CodeName::read_area(area, item).filter(|_| area.charge(cost))?;
        Some(WarnedArea { code, name, kind: kind.clone() })
    })
}

fn intensities(node: Node) -> Option<Intensities> {
    let (forecast, observation) = (node.filled()?.child("Forecast"), node.child("Observation"));
    let appendix = |node: Node| Appendix {
        max_int_change: node.text("MaxIntChange"),
        max_lg_int_change: node.get("MaxLgIntChange"),
        max_int_change_reason: node.text("MaxIntChangeReason"),
    };
    let regions = forecast.all("Pref").flat_map(|it| it.all("Area")).filter_map(region);
    Some(Intensities {
        forecast_max_int: range(forecast.child("ForecastInt")),
        forecast_max_lg_int: range(forecast.child("ForecastLgInt")),
        appendix: forecast.child("Appendix").filled().map(appendix),
        regions: forecast.exists().then(|| regions.collect()),
        stations: observation.filled().map(stations),
    })
}

fn range(node: Node) -> Option<Range> {
    node.filled().map(|node| Range { from: node.text("From"), to: node.text("To") })
}

fn region(node: Node) -> Option<Region> {
    let CodeName { code, name } = CodeName::read_area(node, node)?;
    let kind = CodeName::read(node.child("Category").child("Kind")).unwrap_or_default();
    Some(Region {
        code,
        name,
        is_plum: kind.code.ends_with('9'),
        is_warning: kind.code.starts_with('1'),
        forecast_max_int: range(node.child("ForecastInt")),
        forecast_max_lg_int: range(node.child("ForecastLgInt")),
        kind,
        condition: node.get("Condition"),
        arrival_time: node.time("ArrivalTime"),
    })
}

/// Collects the stations at any depth under prefectures, regions and cities.
fn stations(node: Node) -> Vec<Station> {
    if !node.is("IntensityStation") {
        return node.children().flat_map(stations).collect();
    }
    let (int, k) = (node.text("Int"), node.text("K"));
    vec![Station { code: node.text("Code"), name: node.text("Name"), int, k }]
}
