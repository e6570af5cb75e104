//! Severe weather bulletins, VPBS50: DMDATA's `weather-commentary`.

use compact_str::CompactStringExt;

use super::family::*;
use super::property::Property;
use super::values::{SubCity, TimeSeries};

const SCHEMA: SchemaId = ("weather-commentary", "1.0.0");
pub(super) const TYPES: &[TypeRow] =
    &[("府県気象防災速報", "VPBS50", SCHEMA, "Severe weather bulletin")];

#[apply(Json)]
#[derive(Default)]
pub struct Report {
    pub notice: Option<Str>,
    #[serde(default)]
    pub information_tags: Vec<Tag>,
    pub weather_summary: Option<Section>,
    pub observation: Option<Section>,
    pub forecast: Option<Section>,
    pub disaster_prevention_info: Option<Section>,
    pub additional_info: Option<Section>,
    pub text: Option<Str>,
}

/// What the bulletin is about, and where.
#[apply(Json)]
pub struct Tag {
    /// 線状降水帯発生, 記録雨…
    pub tag_names: Vec<Str>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub typhoon_numbers: Vec<Str>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tc_numbers: Vec<Str>,
    pub areas: Vec<TagArea>,
}

#[apply(Json)]
pub struct TagArea {
    pub code: Str,
    pub code_type: Option<Str>,
    pub name: Str,
}

#[apply(Json)]
pub struct Section {
    pub r#type: Str,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub infos: Vec<Info>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub time_series: Vec<TimeSeries<Item>>,
    /// The section's texts joined together, if the section holds only prose.
    pub text: Option<Str>,
}

#[apply(Json)]
pub struct Info {
    pub date_time: Option<Time>,
    pub items: Vec<Item>,
}

/// An observation in an area or at a station. An item that is only prose has no place.
#[apply(Json)]
pub struct Item {
    pub code: Option<Str>,
    pub code_type: Option<Str>,
    pub name: Option<Str>,
    pub sub_city: Option<SubCity>,
    /// 付近, "near".
    pub status: Option<Str>,
    pub location: Option<Str>,
    pub kinds: Vec<Kind>,
}

#[apply(Json)]
pub struct Kind {
    pub properties: Vec<Property>,
}

impl Report {
    /// The areas that the bulletin is for.
    pub fn areas(&self) -> impl Iterator<Item = &TagArea> {
        self.information_tags.iter().flat_map(|tag| &tag.areas)
    }

    pub fn sections(&self) -> impl Iterator<Item = &Section> {
        let Self { weather_summary, observation, forecast, .. } = self;
        let closing = [&self.disaster_prevention_info, &self.additional_info];
        [weather_summary, observation, forecast].into_iter().chain(closing).flatten()
    }
}

pub(super) fn missing_part(_: &Report, _: &str) -> Option<Phrase> {
    None
}

pub(super) fn read(Xml { headline, body, .. }: Xml) -> Report {
    let mut report = Report {
        notice: body.prose("Notice"),
        information_tags: headline.typed("Information", "情報タグ").list("Item", |i| Some(tag(i))),
        text: body.prose("Text"),
        ..Report::default()
    };
    for infos in body.all("MeteorologicalInfos") {
        let r#type = infos.attribute("type").unwrap_or_default();
        let (slot, is_prose) = match r#type.as_str() {
            "概況" => (&mut report.weather_summary, true),
            "観測実況" => (&mut report.observation, false),
            "予想" => (&mut report.forecast, false),
            "防災事項" => (&mut report.disaster_prevention_info, true),
            "付加情報" => (&mut report.additional_info, true),
            _ => {
                infos.note("未知の区分です", "its type is not a known section");
                continue;
            }
        };
        let empty = Section { r#type, infos: Vec::new(), time_series: Vec::new(), text: None };
        let section = slot.get_or_insert(empty);
        let read = infos.list("MeteorologicalInfo", |info| {
            Some(Info { date_time: info.time("DateTime"), items: info.list("Item", item) })
        });
        if is_prose {
            let kinds = read.iter().flat_map(|info| &info.items).flat_map(|item| &item.kinds);
            let texts = kinds.flat_map(|kind| &kind.properties).flat_map(|p| &p.texts);
            let text = section.text.get_or_insert_default();
            text.push_str(if text.is_empty() { "" } else { "\n" });
            text.push_str(&texts.map(|text| &text.text).join_compact("\n"));
        }
        section.infos.extend(read);
        section.time_series.extend(TimeSeries::read_all(infos, item));
    }
    report
}

fn tag(item: Node) -> Tag {
    let words = item.all("Kind").flat_map(|kind| kind.words("Condition"));
    let (tc_numbers, words): (Vec<_>, Vec<_>) = words.partition(|word| word.starts_with("TC"));
    let (typhoon_numbers, tag_names) = words.into_iter().partition(|word| word.starts_with('T'));
    let areas = item.all("Areas").flat_map(|areas| {
        let code_type = areas.attribute("codeType");
        let cost = code_type.as_ref().map_or(0, |code_type| code_type.len() / 64);
        areas.list("Area", |area| {
            let CodeName { code, name } =
                CodeName::read_area(area, item).filter(|_| area.charge(cost))?;
            Some(TagArea { code, code_type: code_type.clone(), name })
        })
    });
    Tag { tag_names, typhoon_numbers, tc_numbers, areas: areas.collect() }
}

fn item(item: Node) -> Option<Item> {
    let place = item.child("Area").filled().unwrap_or(item.child("Station"));
    Some(Item {
        code: place.get("Code"),
        code_type: place.attribute("codeType").or_else(|| place.child("Code").attribute("type")),
        name: place.get("Name"),
        sub_city: SubCity::read(place),
        status: place.get("Status"),
        location: place.get("Location"),
        kinds: item.list("Kind", |kind| Some(Kind { properties: Property::read_all(kind) })),
    })
}
