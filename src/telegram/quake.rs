//! What the telegrams on earthquakes and tsunami share: DMDATA's earthquake component, and comments.

use super::coordinate::Coordinate;
use super::family::*;
use super::values::{Quantity, decimal};

#[apply(Json)]
pub struct Earthquake {
    pub origin_time: Option<Time>,
    /// When the quake was first detected.
    pub arrival_time: Option<Time>,
    /// 仮定震源要素: an early warning's hypocentre and magnitude are stand-ins.
    pub condition: Option<Str>,
    pub hypocenter: Hypocenter,
    pub magnitude: Option<Quantity>,
}

#[apply(Json)]
pub struct Hypocenter {
    pub code: Str,
    pub name: Str,
    pub coordinate: Coordinate,
    pub depth: Quantity,
    /// A distant quake's finer region.
    pub detailed: Option<CodeName>,
    pub auxiliary: Option<Bearing>,
    /// The foreign agency that located the quake.
    pub source: Option<Str>,
    /// The epicentre's short name, in an early warning.
    pub reduce: Option<CodeName>,
    pub land_or_sea: Option<Str>,
    pub accuracy: Option<Accuracy>,
}

/// The epicentre as seen from a landmark.
#[apply(Json)]
pub struct Bearing {
    pub text: Str,
    pub code: Str,
    pub name: Str,
    pub direction: Str,
    pub distance: Option<Quantity>,
}

#[apply(Json)]
pub struct Accuracy {
    pub epicenters: Vec<Str>,
    pub depth: Str,
    pub magnitude_calculation: Str,
    pub number_of_magnitude_calculation: Str,
}

impl Earthquake {
    pub(super) fn read(node: Node) -> Option<Self> {
        let node = node.filled()?;
        Some(Self {
            origin_time: node.time("OriginTime"),
            arrival_time: node.time("ArrivalTime"),
            condition: node.get("Condition"),
            hypocenter: hypocenter(node.child("Hypocenter")),
            magnitude: magnitude(node.child("Magnitude")),
        })
    }
}

fn hypocenter(node: Node) -> Hypocenter {
    let area = node.child("Area");
    let named = |code, name| Some(CodeName { code: area.get(code)?, name: area.text(name) });
    // VXSE61 gives the position twice. The one in degrees and minutes is more precise.
    let position = area.typed_or_first("Coordinate", "震源位置（度分）");
    let coordinate = match Coordinate::read(position) {
        Some(known) => Coordinate { geodetic_system: position.attribute("datum"), ..known },
        None => Coordinate::unknown(),
    };
    let auxiliary = area.get("NameFromMark").map(|text| Bearing {
        name: text.rsplit_once('の').map_or(text.as_str(), |(landmark, _)| landmark).into(),
        text,
        code: area.text("MarkCode"),
        direction: area.text("Direction"),
        distance: Quantity::read(area.child("Distance")),
    });
    Hypocenter {
        code: area.text("Code"),
        name: area.text("Name"),
        depth: depth(&coordinate),
        coordinate,
        detailed: named("DetailedCode", "DetailedName"),
        auxiliary,
        source: node.get("Source"),
        reduce: named("ReduceCode", "ReduceName"),
        land_or_sea: area.get("LandOrSea"),
        accuracy: node.child("Accuracy").filled().map(accuracy),
    }
}

fn depth(coordinate: &Coordinate) -> Quantity {
    let height = coordinate.height.as_ref().and_then(Quantity::number);
    let value = height.map(|metres| decimal((0.0 - metres) / 1000.0));
    let condition = match value.as_deref() {
        None => Some("不明"),
        Some("0") => Some("ごく浅い"),
        Some("700") => Some("７００ｋｍ以上"),
        Some(_) => None,
    };
    Quantity {
        ref_id: None,
        r#type: Some("深さ".into()),
        unit: Some("km".into()),
        value,
        condition: condition.map(Str::from),
    }
}

fn magnitude(node: Node) -> Option<Quantity> {
    let [scale, description] = node.attributes(["type", "description"]);
    let value = node.value().filter(|value| value != "NaN");
    // Only the description tells an unknown magnitude from one too great to measure.
    let condition = value.is_none().then(|| description.unwrap_or("Ｍ不明".into()));
    let r#type = Some("マグニチュード".into());
    node.exists().then_some(Quantity { ref_id: None, r#type, unit: scale, value, condition })
}

fn accuracy(node: Node) -> Accuracy {
    let rank = |name| node.child(name).attribute("rank").unwrap_or_default();
    let epicenters = node.child("Epicenter").attributes(["rank", "rank2"]);
    Accuracy {
        epicenters: epicenters.into_iter().flatten().collect(),
        depth: rank("Depth"),
        magnitude_calculation: rank("MagnitudeCalculation"),
        number_of_magnitude_calculation: node.text("NumberOfMagnitudeCalculation"),
    }
}

#[apply(Json)]
#[derive(Default)]
pub struct Comments {
    pub free: Option<Str>,
    /// Says whether a tsunami is expected, or that an early warning was issued.
    pub forecast: Option<SetComment>,
    pub warning: Option<SetComment>,
    pub var: Option<SetComment>,
    pub uri: Option<Str>,
}

/// JMA's set sentences, and their codes.
#[apply(Json)]
pub struct SetComment {
    pub text: Str,
    pub codes: Vec<Str>,
}

impl Comments {
    pub(super) fn read(body: Node) -> Option<Self> {
        let node = body.child("Comments").filled()?;
        let set = |name| {
            let comment = node.child(name).filled()?;
            let text = comment.prose("Text").unwrap_or_default();
            Some(SetComment { text, codes: comment.words("Code") })
        };
        Some(Self {
            free: node.prose("FreeFormComment"),
            forecast: set("ForecastComment"),
            warning: set("WarningComment"),
            var: set("VarComment"),
            uri: node.get("URI"),
        })
    }

    /// All the prose, the set sentences first.
    pub fn texts(&self) -> impl Iterator<Item = &Str> {
        let set = [&self.forecast, &self.warning, &self.var].into_iter().flatten();
        set.map(|comment| &comment.text).chain(&self.free).chain(&self.uri)
    }
}

/// An area's present and previous kinds of warning.
#[apply(Json)]
pub struct Category {
    pub code: Str,
    pub name: Str,
    pub last_kind: Option<CodeName>,
}

impl Category {
    pub(super) fn read(parent: Node) -> Self {
        let CodeName { code, name } = CodeName::read(parent.child("Kind")).unwrap_or_default();
        Self { code, name, last_kind: CodeName::read(parent.child("LastKind")) }
    }
}
