//! JMA's list of the volcano warnings in force, read as one document.
//!
//! A volcano that is absent counts as having no warning, so a list is read whole or not at all.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::encoding::VOLCANO_GROUP;
use super::error::json_error_text;
use super::family::{SchemaId, TypeRow};
use super::head::Schema;
use super::types::LIST_TITLE;
use super::{Body, CodeName, Error, Head, Str, Telegram, Time, encoding, json};
use crate::lang::Phrase;

const SCHEMA: SchemaId = ("hinomi-volcano-list", "1.0.0");
pub(super) const TYPES: &[TypeRow] =
    &[(LIST_TITLE, "VOLIST", SCHEMA, "Volcanic warnings in force")];

/// Words in the names of the groups that list municipalities. The first group with entries is used.
const MEASURE_GROUPS: [&str; 2] = ["防災対応", "対象市町村"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// Never empty.
    pub entries: Vec<Entry>,
}

/// What a volcano's latest VFVO50 said.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Entry {
    pub report_date_time: Time,
    pub volcano: CodeName,
    pub kind: CodeName,
    pub last_kind_code: Option<Str>,
    /// 引上げ, 引下げ or 継続.
    pub condition: Option<Str>,
    pub measures: Vec<Measure>,
}

/// A measure that is in force for one municipality, or was just lifted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measure {
    pub area: CodeName,
    pub kind: CodeName,
}

impl Report {
    /// The first missing part that the board needs.
    pub(super) fn missing_part(&self) -> Option<Phrase> {
        if self.entries.is_empty() {
            return Some(Phrase::new("火山の一覧", "the list of volcanoes"));
        }
        self.entries.iter().find_map(Entry::missing_part)
    }
}

impl Entry {
    fn missing_part(&self) -> Option<Phrase> {
        let lacks_a_code = |it: &Measure| it.area.code.is_empty() || it.kind.code.is_empty();
        if self.volcano.code.is_empty() {
            Some(Phrase::new("火山のコード", "a volcano's code"))
        } else if self.kind.code.is_empty() {
            Some(Phrase::new("火山の警報の種別", "a volcano's kind of warning"))
        } else {
            self.measures.iter().any(lacks_a_code).then(|| {
                Phrase::new("市町村の防災対応のコード", "a code in a municipality's measure")
            })
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct JmaEntry {
    report_datetime: Time,
    volcano_infos: Vec<JmaGroup>,
}

#[derive(Deserialize)]
struct JmaGroup {
    r#type: Str,
    /// Parsed only if the group's type is known.
    #[serde(default)]
    items: Value,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct JmaItem {
    code: Str,
    name: Str,
    last_code: Option<Str>,
    condition: Option<Str>,
    areas: Vec<CodeName>,
}

impl JmaItem {
    fn kind(&self) -> CodeName {
        CodeName { code: self.code.clone(), name: self.name.clone() }
    }
}

impl JmaEntry {
    fn items(&self, group_name: &str) -> Result<Vec<JmaItem>, Error> {
        let mut items = Vec::new();
        for group in self.volcano_infos.iter().filter(|group| group.r#type.contains(group_name)) {
            items.extend(Vec::deserialize(&group.items).map_err(|error| malformed(&error))?);
        }
        Ok(items)
    }

    fn measures(&self) -> Result<Vec<Measure>, Error> {
        let mut measures = Vec::new();
        for group_name in MEASURE_GROUPS {
            for item in self.items(group_name)? {
                let kind = item.kind();
                let measure = |area| Measure { area, kind: kind.clone() };
                measures.extend(item.areas.into_iter().map(measure));
            }
            if !measures.is_empty() {
                break;
            }
        }
        Ok(measures)
    }

    fn read(self) -> Result<Entry, Error> {
        let items = self.items(VOLCANO_GROUP)?;
        let [item] = items.as_slice() else { return Err(not_one_volcano()) };
        let [volcano] = item.areas.as_slice() else { return Err(not_one_volcano()) };
        Ok(Entry {
            measures: self.measures()?,
            report_date_time: self.report_datetime,
            volcano: volcano.clone(),
            kind: item.kind(),
            last_kind_code: item.last_code.clone(),
            condition: item.condition.clone(),
        })
    }
}

fn not_one_volcano() -> Error {
    Error::VolcanoList(Phrase::new(
        "火山と警報の種別が1つに定まらない項目があります",
        "an entry does not name one volcano and its kind of warning",
    ))
}

fn malformed(error: &serde_json::Error) -> Error {
    if error.is_eof() { Error::CutOff } else { Error::VolcanoList(json_error_text(error)) }
}

/// Whether a JSON array, even one that is cut off, looks like the list of volcano warnings.
pub(super) fn looks_like_list(array: &str) -> bool {
    array.contains("\"volcanoInfos\"")
}

/// Reads a JSON array as JMA serves it.
pub(super) fn read(array: &str) -> Result<Telegram, Error> {
    json::measure(array.as_bytes()).map_err(Error::Limit)?;
    let listed: Vec<JmaEntry> = serde_json::from_str(array).map_err(|error| {
        let is_other_json = !looks_like_list(array) && !error.is_eof();
        if is_other_json { encoding::not_xml_or_json(array.as_bytes()) } else { malformed(&error) }
    })?;
    let entries = listed.into_iter().map(JmaEntry::read).collect::<Result<Vec<_>, _>>()?;
    let times = entries.iter().map(|entry| &entry.report_date_time);
    let Some(newest) = times.max_by_key(|time| time.timestamp()) else {
        return Err(Error::VolcanoList(Phrase::new(
            "何年も続く警報があるはずですが、空です",
            "it is empty, and some warnings have stood for years",
        )));
    };
    let head = head(newest);
    Ok(Telegram { head, body: Body::VolcanoList(Report { entries }.into()), notes: Vec::new() })
}

fn head(time: &Time) -> Head {
    let (schema, version) = SCHEMA;
    Head {
        original_id: Str::default(),
        schema: Schema { r#type: schema.into(), version: version.into() },
        r#type: LIST_TITLE.into(),
        title: LIST_TITLE.into(),
        status: "通常".into(),
        info_type: "発表".into(),
        editorial_office: "気象庁".into(),
        publishing_office: vec!["気象庁".into()],
        press_date_time: time.clone(),
        report_date_time: time.clone(),
        target_date_time: None,
        target_date_time_dubious: None,
        target_duration: None,
        valid_date_time: None,
        event_id: None,
        serial_no: None,
        info_kind: LIST_TITLE.into(),
        info_kind_version: version.into(),
        headline: None,
    }
}
