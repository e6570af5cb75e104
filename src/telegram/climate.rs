//! Periods of unusual weather: DMDATA's `weather-impact-society` (VPZI50, VPCI50, VPFI50) and
//! `weather-early` (VPAW51).

use compact_str::{CompactStringExt, format_compact};

use super::family::*;
use super::values::{Quantity, RoughTime};

const IMPACT: SchemaId = ("weather-impact-society", "1.0.1");
/// JMA ended VPFI50 before version 1.0.1 of the schema, which does not cover that type.
const OLD_IMPACT: SchemaId = ("weather-impact-society", "1.0.0");
const EARLY: SchemaId = ("weather-early", "1.0.0");
pub(super) const TYPES: &[TypeRow] = &[
    ("全般天候情報", "VPZI50", IMPACT, "National information on unusual weather"),
    ("地方天候情報", "VPCI50", IMPACT, "Regional information on unusual weather"),
    ("府県天候情報", "VPFI50", OLD_IMPACT, "Prefectural information on unusual weather"),
    ("早期天候情報", "VPAW51", EARLY, "Early information on extreme weather"),
];

#[apply(Json)]
pub struct Report {
    pub notice: Option<Str>,
    pub target: Option<CodeName>,
    pub target_time: Option<Period>,
    #[serde(default)]
    pub main_texts: Vec<MainText>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub early: Vec<Early>,
    pub season: Option<Season>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub statistics: Vec<Statistics>,
    pub comment: Option<Str>,
    pub text: Option<Str>,
}

#[apply(Json)]
pub struct Period {
    pub date_time: RoughTime,
    pub duration: Option<Str>,
    pub name: Option<Str>,
}

#[apply(Json)]
pub struct MainText {
    #[serialize_always]
    pub text: Option<Str>,
    pub zones: Option<Vec<CodeName>>,
    /// VPFI50 has these instead of `zones`.
    pub prefectures: Option<Vec<CodeName>>,
}

#[apply(Json)]
pub struct Early {
    /// かなりの高温, かなりの低温 or 大雪.
    pub r#type: Str,
    pub forecasts: Probabilities,
    pub zones: Vec<CodeName>,
}

#[apply(Json)]
pub struct Probabilities {
    pub probability_above_normal: Option<Bound>,
    pub threshold_above_normal: Option<Bound>,
    pub probability_below_normal: Option<Bound>,
    pub threshold_below_normal: Option<Bound>,
}

#[apply(Json)]
pub struct Bound {
    pub unit: Str,
    pub value: Str,
    pub bound: Str,
}

/// The rainy season.
#[apply(Json)]
pub struct Season {
    pub r#type: Str,
    pub zones: Vec<SeasonZone>,
}

#[apply(Json)]
pub struct SeasonZone {
    pub code: Str,
    pub name: Str,
    /// 梅雨入り or 梅雨明け.
    pub r#type: Str,
    pub event_data: Days,
}

#[apply(Json)]
pub struct Days {
    pub date: Option<Day>,
    pub normal: Option<Day>,
    pub last_year: Option<Day>,
    pub remark: Option<Str>,
}

#[apply(Json)]
pub struct Day {
    /// `--07-19`
    pub value: Str,
    pub dubious: Option<Str>,
}

#[apply(Json)]
pub struct Statistics {
    pub r#type: Str,
    pub period: Option<Period>,
    pub text: Option<Str>,
    pub stations: Vec<Station>,
}

#[apply(Json)]
pub struct Station {
    pub code: Str,
    pub name: Str,
    pub r#type: Str,
    pub remark: Option<Str>,
    pub observed_values: Vec<Quantity>,
}

pub(super) fn missing_part(_: &Report, _: &str) -> Option<Phrase> {
    None
}

pub(super) fn read(Xml { body, type_code, .. }: Xml) -> Report {
    let infos = || body.all("MeteorologicalInfos").flat_map(|it| it.all("MeteorologicalInfo"));
    // Only an element of statistics has a `type` attribute, which names the kind of station.
    let main = || infos().filter(|info| info.attribute("type").is_none());
    let (mut main_texts, mut early, mut seasons) = (Vec::new(), Vec::new(), Vec::new());
    for item in main().flat_map(|info| info.all("Item")) {
        for property in
            properties(item).filter(|it| it.charge(item.child("Areas").children().count()))
        {
            let (r#type, zones) =
                (property.text("Type"), item.child("Areas").list("Area", CodeName::read));
            if let Some(part) = property.child("ClimateFeaturePart").filled() {
                let forecasts = probabilities(part.child("SignificantClimateElement"));
                early.push(Early { r#type, forecasts, zones });
            } else if let Some(part) = property.child("EventDatePart").filled() {
                let is_within_limit = |_: &CodeName| part.charge((part.size() + r#type.len()) / 64);
                seasons.extend(zones.into_iter().take_while(is_within_limit).map(
                    |CodeName { code, name }| SeasonZone {
                        code,
                        name,
                        r#type: r#type.clone(),
                        event_data: days(part),
                    },
                ));
            } else {
                main_texts.push(main_text(property, zones, type_code));
            }
        }
    }
    Report {
        notice: body.prose("Notice"),
        target: CodeName::read(body.child("TargetArea")),
        target_time: main().find_map(period).map(|period| Period { name: None, ..period }),
        main_texts,
        early,
        season: (!seasons.is_empty()).then(|| Season { r#type: "梅雨".into(), zones: seasons }),
        statistics: infos().filter_map(statistics).collect(),
        comment: body.child("Comment").typed("Text", "末文").own_prose(),
        text: body.prose("Text"),
    }
}

fn properties(item: Node) -> impl Iterator<Item = Node> {
    item.all("Kind").flat_map(|kind| kind.all("Property"))
}

fn period(info: Node) -> Option<Period> {
    let date_time = RoughTime::read(info.child("DateTime"))?;
    Some(Period { date_time, duration: info.get("Duration"), name: info.get("Name") })
}

fn main_text(property: Node, zones: Vec<CodeName>, type_code: &str) -> MainText {
    let titled = |text: Node| {
        let title = text.attribute("type").unwrap_or("概況".into());
        Some(format_compact!("【{title}】\n{}", text.own_prose()?))
    };
    let text = match type_code {
        "VPAW51" => property.prose("Text"),
        _ => Some(property.all("Text").filter_map(titled).collect::<Vec<_>>().join_compact("\n\n")),
    };
    match type_code {
        "VPFI50" => MainText { text, zones: None, prefectures: Some(zones) },
        _ => MainText { text, zones: Some(zones), prefectures: None },
    }
}

fn probabilities(element: Node) -> Probabilities {
    let bound = |name| {
        let node = element.child(name);
        let [unit, bound] = node.attributes(["unit", "bound"]).map(Option::unwrap_or_default);
        Some(Bound { unit, value: node.value()?, bound })
    };
    Probabilities {
        probability_above_normal: bound("ProbabilityOfSignificantlyAboveNormal"),
        threshold_above_normal: bound("ThresholdOfSignificantlyAboveNormal"),
        probability_below_normal: bound("ProbabilityOfSignificantlyBelowNormal"),
        threshold_below_normal: bound("ThresholdOfSignificantlyBelowNormal"),
    }
}

fn days(part: Node) -> Days {
    let day = |name| {
        let node = part.child(name);
        Some(Day { value: node.value()?, dubious: node.attribute("dubious") })
    };
    Days {
        date: day("Date"),
        normal: day("Normal"),
        last_year: day("LastYear"),
        remark: part.prose("Remark"),
    }
}

fn statistics(info: Node) -> Option<Statistics> {
    Some(Statistics {
        r#type: info.attribute("type")?,
        period: period(info),
        text: info.all("Item").flat_map(properties).find_map(|property| property.prose("Text")),
        stations: info.list("Item", station),
    })
}

fn station(item: Node) -> Option<Station> {
    let CodeName { code, name } = CodeName::read(item.child("Station"))?;
    let parts = || properties(item).flat_map(|property| property.all("ClimateValuesPart"));
    let values = parts().flat_map(Node::children).filter(|value| !value.is("Remark"));
    let remarks = parts().filter_map(|part| part.prose("Remark"));
    Some(Station {
        code,
        name,
        r#type: properties(item).find_map(|property| property.get("Type")).unwrap_or_default(),
        remark: remarks.reduce(|all, next| all + "\n" + &next),
        observed_values: values.filter_map(Quantity::read).map(with_unit_symbol).collect(),
    })
}

fn with_unit_symbol(quantity: Quantity) -> Quantity {
    let symbol = match quantity.unit.as_deref() {
        Some("ミリ") => "mm",
        Some("％") => "%",
        Some("度") => "°",
        _ => return quantity,
    };
    Quantity { unit: Some(symbol.into()), ..quantity }
}
