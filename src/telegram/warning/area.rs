//! Areas and their warnings, which have one shape in the old system and the new.

use crate::telegram::family::*;
use crate::telegram::property::Property;
use crate::telegram::values::{RoughTime, read_notes};

#[apply(Json)]
pub struct Area {
    pub code: Str,
    pub name: Str,
    /// In a summary, for an area without kinds: the time since which nothing has been in force.
    pub date_time: Option<Time>,
    /// Includes lifted kinds, which have the status 解除.
    pub kinds: Vec<Kind>,
    pub change_status: Option<Str>,
    pub full_status: Option<Str>,
    pub editing_mark: Option<bool>,
    /// 発表警報・注意報はなし, when there are no kinds.
    pub condition: Option<Str>,
}

#[apply(Json)]
pub struct Kind {
    pub code: Str,
    pub name: Str,
    /// 発表, 継続, 解除, 警報から注意報…
    pub status: Str,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attentions: Vec<Str>,
    pub condition: Option<Str>,
    /// In a summary, when this kind was last issued.
    pub date_time: Option<Time>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub additions: Vec<Str>,
    pub last_kind: Option<LastKind>,
    /// Upgrades that are likely, in VPWW54.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub next_kinds: Vec<NextKind>,
    /// Risk and quantities, in the 2026 types.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub properties: Vec<Property>,
}

#[apply(Json)]
pub struct LastKind {
    pub code: Str,
    pub name: Str,
    pub condition: Option<Str>,
}

#[apply(Json)]
pub struct NextKind {
    pub code: Str,
    pub name: Str,
    pub condition: Option<Str>,
    pub date_time: Option<RoughTime>,
    pub sentence: Option<Str>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Before2026,
    Since2026,
}

/// The same warnings at four scales, from forecast area to city.
#[derive(Default)]
pub struct Layers {
    pub prefectures: Vec<Area>,
    pub regions: Vec<Area>,
    pub areas: Vec<Area>,
    pub cities: Vec<Area>,
}

impl Layers {
    pub(in crate::telegram) fn read(body: Node, format: Format) -> Self {
        let mut layers = Self::default();
        for warning in body.all("Warning") {
            let label = warning.attribute("type").unwrap_or_default();
            let layer = match label.rsplit('（').next().and_then(|name| name.strip_suffix('）')) {
                Some("府県予報区等" | "発表細分") => &mut layers.prefectures,
                Some("一次細分区域等") => &mut layers.regions,
                Some("市町村等をまとめた地域等") => &mut layers.areas,
                Some("市町村等") => &mut layers.cities,
                Some("高潮予報区間") if format == Format::Since2026 => continue,
                _ => {
                    warning.note("未知の階層です", "its type is not a known layer");
                    continue;
                }
            };
            let areas = warning.list("Item", |item| Area::read(item, format));
            if layer.is_empty() {
                *layer = areas;
            } else {
                layer.extend(areas);
            }
        }
        layers
    }
}

impl Area {
    pub(in crate::telegram) fn read(item: Node, format: Format) -> Option<Self> {
        let CodeName { code, name } = CodeName::read_area(item.child("Area"), item)?;
        let (mut condition, mut date_time) = (None, None);
        let mut kinds = item.list("Kind", |node| {
            let kind = Kind::read(node, format);
            // "Nothing in force" is a Kind with neither code nor name.
            if kind.is_none() {
                condition = node.get("Status");
                date_time = node.time("DateTime");
            }
            kind
        });
        kinds.shrink_to_fit();
        Some(Self {
            code,
            name,
            date_time,
            condition: condition.filter(|_| kinds.is_empty()),
            kinds,
            change_status: item.get("ChangeStatus"),
            full_status: item.get("FullStatus"),
            editing_mark: item.child("EditingMark").parsed((" 0 か 1 ", "0 or 1"), |mark| {
                match mark {
                    "0" | "false" => Some(false),
                    "1" | "true" => Some(true),
                    _ => None,
                }
            }),
        })
    }
}

impl Kind {
    fn read(kind: Node, format: Format) -> Option<Self> {
        let CodeName { code, name } = CodeName::read(kind)?;
        // Version 1.0.0 has no place for the last kind's condition, or for VPWW53's properties.
        let is_new = format == Format::Since2026;
        let last = kind.child("LastKind");
        Some(Self {
            code,
            name,
            status: kind.text("Status"),
            condition: kind.get("Condition"),
            date_time: kind.time("DateTime"),
            attentions: read_notes(kind, "Attention"),
            additions: read_notes(kind, "Addition"),
            last_kind: last.filled().and_then(CodeName::read).map(|CodeName { code, name }| {
                LastKind { code, name, condition: last.get("Condition").filter(|_| is_new) }
            }),
            next_kinds: kind.child("NextKinds").list("NextKind", NextKind::read),
            properties: if is_new && kind.wants_details() {
                Property::read_all(kind)
            } else {
                Vec::new()
            },
        })
    }
}

impl NextKind {
    fn read(next: Node) -> Option<Self> {
        let CodeName { code, name } = CodeName::read(next)?;
        Some(Self {
            code,
            name,
            condition: next.get("Condition"),
            date_time: RoughTime::read(next.child("DateTime")),
            sentence: next.get("Sentence"),
        })
    }
}
