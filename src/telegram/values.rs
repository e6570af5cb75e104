//! Small values that several families share.

use compact_str::ToCompactString;

use super::family::*;
use crate::places::Municipality;

/// Holds up to 24 bytes, which is most codes and names, without allocating.
pub type Str = compact_str::CompactString;

/// A code and its name, as JMA wrote them.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CodeName {
    pub code: Str,
    pub name: Str,
}

impl CodeName {
    pub fn new(code: &str, name: &str) -> Self {
        Self { code: code.into(), name: name.into() }
    }

    pub fn of_town(town: &Municipality) -> Self {
        Self::new(town.code, town.ja)
    }

    /// `None` only if there is neither code nor name.
    pub(super) fn read(node: Node) -> Option<Self> {
        let code_name = Self { code: node.text("Code"), name: node.text("Name") };
        (!code_name.code.is_empty() || !code_name.name.is_empty()).then_some(code_name)
    }

    /// Reads an area. An area without a code is left out, with a note on `parent`.
    pub(super) fn read_area(area: Node, parent: Node) -> Option<Self> {
        let code_name = Self::read(area).filter(|code_name| !code_name.code.is_empty());
        if code_name.is_none() {
            parent.note("コードのない区域があります", "an area has no code");
        }
        code_name
    }
}

/// A measured or forecast value: a height, a speed, a direction.
#[apply(Json)]
pub struct Quantity {
    /// The `time_id` of the [`TimeDefine`] that the value belongs to.
    pub ref_id: Option<Str>,
    pub r#type: Option<Str>,
    pub unit: Option<Str>,
    #[serialize_always]
    pub value: Option<Str>,
    /// A qualifier such as 以上, or why there is no value.
    pub condition: Option<Str>,
}

impl Quantity {
    pub(super) fn read(node: Node) -> Option<Self> {
        let [ref_id, r#type, unit, condition] =
            node.attributes(["refID", "type", "unit", "condition"]);
        let value = node.value();
        let has_content = value.is_some() || r#type.is_some() || condition.is_some();
        has_content.then_some(Self { ref_id, r#type, unit, value, condition })
    }

    pub fn number(&self) -> Option<f64> {
        self.value.as_ref()?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// Reads a height with the unit in lower case: DMDATA writes JMA's `FT` as `ft`.
    pub(super) fn read_height(node: Node) -> Option<Self> {
        let height = Self::read(node)?;
        Some(Self { unit: height.unit.map(|unit| unit.to_ascii_lowercase()), ..height })
    }
}

/// A time that is known only roughly.
#[apply(Json)]
pub struct RoughTime {
    pub value: Time,
    /// The digits that count, such as `yyyy-mm-ddThh:mm`.
    pub valid_format: Option<Str>,
    /// The length of the period that starts at `value`.
    pub precision: Option<Str>,
    /// 頃, "about".
    pub dubious: Option<Str>,
}

impl RoughTime {
    pub(super) fn read(node: Node) -> Option<Self> {
        let value = node.parsed(("日時", "a time"), Time::parse)?;
        let [valid_format, precision, dubious] =
            node.attributes(["significant", "precision", "dubious"]);
        Some(Self { value, valid_format, precision, dubious })
    }
}

/// Values by place and period.
#[apply(Json)]
pub struct TimeSeries<T> {
    pub time_defines: Vec<TimeDefine>,
    pub items: Vec<T>,
}

/// A period of a time series.
#[apply(Json)]
pub struct TimeDefine {
    pub time_id: Str,
    pub date_time: Option<Time>,
    pub duration: Option<Str>,
    pub name: Option<Str>,
}

impl<T> TimeSeries<T> {
    /// Every series in a `MeteorologicalInfos`.
    pub(super) fn read_all(infos: Node, item: impl Fn(Node) -> Option<T>) -> Vec<Self> {
        infos.list("TimeSeriesInfo", |series| {
            let time_defines = series.child("TimeDefines").list("TimeDefine", |define| {
                Some(TimeDefine {
                    time_id: define.attribute("timeId").unwrap_or_default(),
                    date_time: define.time("DateTime"),
                    duration: define.get("Duration"),
                    name: define.get("Name"),
                })
            });
            Some(Self { time_defines, items: series.list("Item", &item) })
        })
    }
}

/// A degree of risk.
#[apply(Json)]
pub struct Significancy {
    pub ref_id: Option<Str>,
    pub r#type: Option<Str>,
    pub code: Str,
    pub name: Str,
    pub sentence: Option<Str>,
}

impl Significancy {
    pub(super) fn read(node: Node) -> Option<Self> {
        let CodeName { code, name } = CodeName::read(node)?;
        let [ref_id, r#type] = node.attributes(["refID", "type"]);
        Some(Self { ref_id, r#type, code, name, sentence: node.get("Sentence") })
    }
}

/// When a hazard peaks, in words.
#[apply(Json)]
pub struct PeakTime {
    pub date: Option<Str>,
    pub term: Option<Str>,
}

impl PeakTime {
    pub(super) fn read(parent: Node) -> Option<Self> {
        let peak = parent.child("PeakTime").filled()?;
        Some(Self { date: peak.get("Date"), term: peak.get("Term") })
    }
}

/// An office that shares in issuing a telegram.
#[apply(Json)]
pub struct Office {
    pub r#type: Option<Str>,
    pub code: Option<Str>,
    pub name: Str,
    pub contact: Option<Str>,
    pub url: Option<Str>,
}

impl Office {
    pub(super) fn read_all(body: Node) -> Vec<Self> {
        body.child("OfficeInfo").list("Office", |office| {
            Some(Self {
                r#type: office.attribute("type"),
                code: office.get("Code"),
                name: office.text("Name"),
                contact: office.prose("ContactInfo"),
                url: office.get("URI"),
            })
        })
    }
}

/// Prose under a label.
#[apply(Json)]
pub struct Text {
    pub ref_id: Option<Str>,
    pub r#type: Option<Str>,
    pub text: Str,
}

impl Text {
    pub(super) fn read_all(parent: Node) -> Vec<Self> {
        let read = |node: Node| {
            let [ref_id, r#type] = node.attributes(["refID", "type"]);
            Some(Self { ref_id, r#type, text: node.own_prose()? })
        };
        parent.all("Text").filter_map(read).collect()
    }
}

/// The municipalities or districts that an area is made of.
#[apply(Json)]
pub struct SubCity {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<Str>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub codes: Vec<Str>,
}

impl SubCity {
    pub(super) fn read(area: Node) -> Option<Self> {
        let (names, codes) = (area.words("SubCityList"), area.words("SubCityCodeList"));
        (!names.is_empty() || !codes.is_empty()).then_some(Self { names, codes })
    }
}

/// A number as DMDATA writes it: 45, not 45.0.
pub(super) fn decimal(number: f64) -> Str {
    number.to_compact_string().trim_end_matches(".0").into()
}

/// The notes of all `Attention` or `Addition` children.
#[inline]
pub(super) fn read_notes(parent: Node, name: &'static str) -> Vec<Str> {
    parent.all(name).flat_map(|notes| notes.all("Note")).filter_map(Node::value).collect()
}
