//! VTSE41, VTSE51 and VTSE52: DMDATA's `tsunami-information`.

use compact_str::CompactStringExt;

use super::family::*;
use super::quake::{Category, Comments, Earthquake};

const SCHEMA: SchemaId = ("tsunami-information", "1.1.0");
pub(super) const TYPES: &[TypeRow] = &[
    ("津波警報・注意報・予報a", "VTSE41", SCHEMA, "Tsunami warning"),
    ("津波情報a", "VTSE51", SCHEMA, "Tsunami information"),
    ("沖合の津波観測に関する情報", "VTSE52", SCHEMA, "Offshore tsunami observation"),
];

/// The condition of a gauge that is out of action.
const MISSING: &str = "欠測";

#[apply(Json)]
pub struct Report {
    pub tsunami: Option<Tsunami>,
    pub earthquakes: Option<Vec<Earthquake>>,
    pub text: Option<Str>,
    pub comments: Option<Comments>,
}

#[apply(Json)]
pub struct Tsunami {
    pub forecasts: Option<Vec<Forecast>>,
    pub observations: Option<Vec<Observation>>,
    /// What the offshore gauges suggest for the coast.
    pub estimations: Option<Vec<Estimation>>,
}

#[apply(Json)]
pub struct Forecast {
    pub code: Str,
    pub name: Str,
    pub kind: Category,
    pub first_height: Option<FirstWave>,
    pub max_height: Option<HighestWave>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stations: Vec<Station>,
}

/// Offshore gauges belong to no coast.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Observation {
    pub code: Option<Str>,
    pub name: Option<Str>,
    pub stations: Vec<Station>,
}

#[apply(Json)]
pub struct Estimation {
    pub code: Str,
    pub name: Str,
    pub first_height: Option<FirstWave>,
    pub max_height: Option<HighestWave>,
}

#[apply(Json)]
pub struct Station {
    pub code: Str,
    pub name: Str,
    pub sensor: Option<Str>,
    pub high_tide_date_time: Option<Time>,
    pub first_height: Option<FirstWave>,
    pub max_height: Option<HighestWave>,
}

#[apply(Json)]
pub struct FirstWave {
    pub arrival_time: Option<Time>,
    /// 押し, a rise, or 引き, a fall.
    pub initial: Option<Str>,
    pub condition: Option<Str>,
    pub revise: Option<Str>,
    pub status: Option<Str>,
}

#[apply(Json)]
pub struct HighestWave {
    pub date_time: Option<Time>,
    pub height: Option<Height>,
    pub condition: Option<Str>,
    pub revise: Option<Str>,
    pub status: Option<Str>,
}

#[apply(Json)]
pub struct Height {
    pub r#type: Str,
    pub unit: Str,
    #[serialize_always]
    pub value: Option<Str>,
    pub over: Option<bool>,
    /// 巨大 or 高い instead of a value, or 上昇中 together with a value.
    pub condition: Option<Str>,
}

impl Report {
    pub fn forecasts(&self) -> impl Iterator<Item = &Forecast> {
        self.tsunami.iter().flat_map(|tsunami| &tsunami.forecasts).flatten()
    }

    pub fn observations(&self) -> impl Iterator<Item = &Observation> {
        self.tsunami.iter().flat_map(|tsunami| &tsunami.observations).flatten()
    }
}

pub(super) fn missing_part(report: &Report, code: &str) -> Option<Phrase> {
    let lacks_grades = report.forecasts().next().is_none()
        || report.forecasts().any(|coast| coast.kind.code.is_empty());
    missing_if(code == "VTSE41" && lacks_grades, "津波予報区とその区分", "a coast with its grade")
}

pub(super) fn read(Xml { body, .. }: Xml) -> Report {
    let tsunami = body.child("Tsunami").filled().map(|node| Tsunami {
        forecasts: node.child("Forecast").filled().map(|it| it.list("Item", forecast)),
        observations: node.child("Observation").filled().map(|it| it.list("Item", observation)),
        estimations: node.child("Estimation").filled().map(|it| it.list("Item", estimation)),
    });
    Report {
        earthquakes: tsunami.as_ref().map(|_| body.list("Earthquake", Earthquake::read)),
        tsunami,
        text: body.prose("Text"),
        comments: Comments::read(body),
    }
}

fn forecast(item: Node) -> Option<Forecast> {
    let CodeName { code, name } = CodeName::read_area(item.child("Area"), item)?;
    Some(Forecast {
        code,
        name,
        kind: Category::read(item.child("Category")),
        first_height: first_wave(item),
        max_height: highest_wave(item),
        stations: item.list("Station", station),
    })
}

fn observation(item: Node) -> Option<Observation> {
    let area = item.child("Area");
    let stations = item.list("Station", station);
    Some(Observation { code: area.get("Code"), name: area.get("Name"), stations })
}

fn estimation(item: Node) -> Option<Estimation> {
    let CodeName { code, name } = CodeName::read_area(item.child("Area"), item)?;
    Some(Estimation { code, name, first_height: first_wave(item), max_height: highest_wave(item) })
}

fn station(node: Node) -> Option<Station> {
    let CodeName { code, name } = CodeName::read(node)?;
    Some(Station {
        code,
        name,
        sensor: node.get("Sensor"),
        high_tide_date_time: node.time("HighTideDateTime"),
        first_height: first_wave(node),
        max_height: highest_wave(node),
    })
}

fn first_wave(parent: Node) -> Option<FirstWave> {
    let node = parent.child("FirstHeight").filled()?;
    let (condition, status) = condition_and_status(node);
    Some(FirstWave {
        arrival_time: node.time("ArrivalTime"),
        initial: node.get("Initial"),
        condition,
        revise: node.get("Revise"),
        status,
    })
}

fn highest_wave(parent: Node) -> Option<HighestWave> {
    let node = parent.child("MaxHeight").filled()?;
    let (condition, status) = condition_and_status(node);
    Some(HighestWave {
        date_time: node.time("DateTime"),
        height: height(node.child("TsunamiHeight")),
        condition,
        revise: node.get("Revise"),
        status,
    })
}

/// JMA writes the condition and the status in one element: `重要　欠測`.
fn condition_and_status(node: Node) -> (Option<Str>, Option<Str>) {
    let (missing, others): (Vec<Str>, Vec<Str>) =
        node.words("Condition").into_iter().partition(|word| word == MISSING);
    ((!others.is_empty()).then(|| others.join_compact("　")), missing.into_iter().next())
}

fn height(node: Node) -> Option<Height> {
    let [r#type, unit, condition, description] =
        node.attributes(["type", "unit", "condition", "description"]);
    let value = Some(node.value()?).filter(|value| value != "NaN");
    let is_over = description.as_ref().is_some_and(|it| it.ends_with('超') || it.ends_with("以上"));
    Some(Height {
        r#type: r#type.unwrap_or_default(),
        unit: unit.unwrap_or_default(),
        over: is_over.then_some(true),
        condition: if value.is_some() { condition } else { description },
        value,
    })
}
