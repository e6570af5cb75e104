//! JMA's Property, as the 2026 warnings, the outlook and the bulletins use it.
//!
//! DMDATA names its keys after JMA's elements by rule (`WaveHeightPart` is `waveHeightPart`, a
//! series of `WaveHeight` is `waveHeights`), so one reader serves every hazard.

mod keyed;

use compact_str::ToCompactString;

use keyed::{Keyed, UnderKey, plural};

use super::family::*;
use super::values::{PeakTime, Quantity, Significancy, Text, read_notes};

#[apply(Json)]
pub struct Property {
    /// 大雨浸水危険度, 風, 高潮ピーク…
    pub r#type: Str,
    #[serde(flatten)]
    pub parts: Keyed<Part>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub texts: Vec<Text>,
}

/// Warnings and outlooks wrap the facts in a `Base`; observations do not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, from = "EitherPart")]
pub enum Part {
    Based { base: Box<Facts> },
    Bare(Box<Facts>),
}

/// Reads a `Part`. Serde's untagged reading would accept a malformed `base` as an empty bare part.
#[derive(Deserialize)]
struct EitherPart {
    base: Option<Box<Facts>>,
    #[serde(flatten)]
    bare: Box<Facts>,
}

impl From<EitherPart> for Part {
    fn from(EitherPart { base, bare }: EitherPart) -> Self {
        base.map_or(Self::Bare(bare), |base| Self::Based { base })
    }
}

impl UnderKey for Part {
    fn is_under(key: &str) -> bool {
        let key = key.strip_suffix('s').unwrap_or(key);
        key.ends_with("Part") || key == "criteriaPeriod"
    }
}

impl UnderKey for Quantity {
    fn is_under(name: &str) -> bool {
        QUANTITIES.into_iter().map(key).any(|known| known == name || plural(&known) == name)
    }
}

/// What a part says of a place. Only a few of the fields are filled at a time.
#[apply(Json)]
pub struct Facts {
    /// A part of the area, such as 海上; `None` for all of it.
    pub name: Option<Str>,
    pub sentence: Option<Str>,
    pub significancy: Option<Box<Significancy>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub significances: Vec<Significancy>,
    /// The level that is expected from `time`, for `duration`.
    pub criterion: Option<Box<CodeName>>,
    #[serde(flatten)]
    pub quantities: Keyed<Quantity>,
    pub event: Option<Box<Event>>,
    pub time: Option<Box<Time>>,
    pub duration: Option<Str>,
    pub location: Option<Str>,
    pub remark: Option<Str>,
    pub peak_time: Option<Box<PeakTime>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attentions: Vec<Str>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub additions: Vec<Str>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub locals: Vec<Facts>,
}

/// A phenomenon seen or expected, such as a linear rain band.
#[apply(Json)]
pub struct Event {
    pub r#type: Option<Str>,
    pub sentence: Option<Str>,
    pub event_name: Option<Str>,
    pub event_class: Option<Str>,
    pub time: Option<Time>,
    pub duration: Option<Str>,
}

impl Property {
    /// The facts for the whole area, and for each part of the area.
    pub fn facts(&self) -> impl Iterator<Item = &Facts> {
        self.parts.values().flat_map(|part| {
            let (Part::Based { base: facts } | Part::Bare(facts)) = part;
            std::iter::once(&**facts).chain(&facts.locals)
        })
    }

    pub(super) fn read_all(kind: Node) -> Vec<Self> {
        kind.list("Property", |property| {
            let mut parts = Keyed::default();
            for part in property.children().filter_map(Node::filled) {
                let key = key(part.name());
                if !Part::is_under(&key) || key.ends_with('s') {
                    note_unknown(part);
                    continue;
                }
                let base = part.child("Base");
                let value = match base.exists() {
                    true => Part::Based { base: Facts::read(base)?.into() },
                    false => Part::Bare(Facts::read(part)?.into()),
                };
                if base.exists() && part.children().nth(1).is_some() {
                    part.note("Base だけを読みました", "only its Base is read");
                }
                let always_many = matches!(part.name(), "PrecipitationPart" | "HumidityPart");
                if !parts.push(key, always_many, value) {
                    part.note("内訳が多すぎます", "its property has too many parts");
                }
            }
            Some(Self { r#type: property.text("Type"), parts, texts: Text::read_all(property) })
        })
    }
}

impl Facts {
    fn read(node: Node) -> Option<Self> {
        if !node.charge(2) {
            return None;
        }
        let mut facts = Self {
            name: node.get("AreaName"),
            sentence: node.prose("Sentence"),
            significancy: None,
            significances: node.list("Significancy", Significancy::read),
            criterion: CodeName::read(node.child("CriteriaClass")).map(Box::new),
            quantities: Keyed::default(),
            event: node.child("Event").filled().map(|event| Event::read(event).into()),
            time: node.time("Time").map(Box::new),
            duration: node.get("Duration"),
            location: node.get("Location"),
            remark: node.prose("Remark"),
            peak_time: PeakTime::read(node).map(Box::new),
            attentions: read_notes(node, "Attention"),
            additions: read_notes(node, "Addition"),
            locals: node.list("Local", Self::read),
        };
        if let [Significancy { ref_id: None, .. }] = facts.significances[..] {
            facts.significancy = std::mem::take(&mut facts.significances).pop().map(Box::new);
        }
        for child in node.children().filter(|child| !FACTS.contains(&child.name())) {
            if !QUANTITIES.contains(&child.name()) {
                note_unknown(child);
            } else if let Some(quantity) = Quantity::read(child) {
                let always_many = quantity.ref_id.is_some() || child.is("SnowfallDepth");
                facts.quantities.push(key(child.name()), always_many, quantity);
            }
        }
        Some(facts)
    }
}

fn note_unknown(part: Node) {
    part.note("未知の内訳です", "it is not a known part of a property");
}

#[rustfmt::skip]
const QUANTITIES: [&str; 11] = [
    "Precipitation", "WindDirection", "WindSpeed", "WaveHeight", "TidalLevel", "TidalPeriod",
    "SnowfallDepth", "SnowDepth", "Visibility", "Humidity", "Temperature",
];

/// The elements that have their own field in `Facts`.
#[rustfmt::skip]
const FACTS: [&str; 13] = [
    "AreaName", "Sentence", "Significancy", "CriteriaClass", "Event", "Time", "Duration", "Location",
    "Remark", "PeakTime", "Attention", "Addition", "Local",
];

impl Event {
    fn read(event: Node) -> Self {
        Self {
            r#type: event.attribute("type"),
            sentence: event.prose("Sentence"),
            event_name: event.get("EventName"),
            event_class: event.get("EventClass"),
            time: event.time("Time"),
            duration: event.get("Duration"),
        }
    }
}

/// DMDATA's key for an element, in the singular.
fn key(element: &str) -> Str {
    let element = match element {
        "WindDirection" => "Direction",
        "WindSpeed" => "Speed",
        other => other,
    };
    let mut characters = element.chars();
    let first = characters.next().unwrap_or_default().to_ascii_lowercase();
    first.to_compact_string() + characters.as_str()
}
