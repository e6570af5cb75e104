//! Finds the values of a Body that its JSON lacks.

use std::collections::{BTreeSet, HashMap, HashSet};

use serde_json::Value;

use super::to_json;
use crate::telegram::Telegram;
use crate::telegram::xml::{Node, Tree};

/// The values that conversion drops on purpose, as listed in `docs/conversion.md`. Each is a prefix of the
/// type code (`?` is any letter) and the end of a path in the Body (`**` is everything under an element).
pub const DROPPED: &[(&str, &str)] = &[
    ("", "@description"),
    ("", "/Warning@type"),
    ("", "/DateTime@type"),
    ("", "/Areas@codeType"),
    ("VF", "/VolcanoInfo@type"),
    ("VF", "/AshInfos@type"),
    ("VF", "/Polygon@type"),
    ("VF", "/EventDateTimeUTC**"),
    ("VPWW53", "/Kind/Property**"),
    ("VPWW53", "/WarningNotice**"),
    ("VPWW54", "/LastKind/Condition"),
    ("VPWW54", "/MeteorologicalInfos@type"),
    ("VPWW54", "/TimeSeriesInfo/Item/Kind/Condition"),
    ("VPWW54", "/Property/Type"),
    ("VXKO", "@type"),
    ("VXKO", "@codeType"),
    ("VXKO", "/Property/Type"),
    ("VXKO", "Info/Item/Kind/Name"),
    ("VXKO", "/Kind/Status"),
    ("VXKO", "/FloodDepth@unit"),
    ("", "/CodeDefine**"),
    ("", "Comment@codeType"),
    ("", "Code@type"),
    ("", "/Coordinate@type"),
    ("", "/TargetArea@codeType"),
    ("", "/Comment/Text@type"),
    ("VXSE4", "/Forecast/Pref/Code"),
    ("VXSE4", "/Forecast/Pref/Name"),
    ("VXSE61", "/Coordinate@datum"),
    ("VXSE62", "/SvaPerPeriod@PeriodicBand"),
    ("VXSE62", "/SvaPerPeriod@PeriodUnit"),
    ("VYSE", "/EarthquakeInfo/InfoKind"),
    ("VYSE", "/EarthquakeInfo@type"),
    ("VYSE", "/InfoSerial@codeType"),
    ("VPAW51", "/Kind/Name"),
    ("VPAW51", "/MeteorologicalInfo/Name"),
    ("VPAW51", "/SignificantClimateElement/Text"),
    ("VPAW51", "/SignificantClimateElement@kind"),
    ("VPAW51", "/Property/Type"),
    ("VPAW51", "/MeteorologicalInfos@type"),
    ("VPCI50", "/Comment/Text"),
    ("VP?I50", "/ClimateValuesPart@type"),
    ("VP?I50", "/Property/Type"),
    ("VP?I50", "/MeteorologicalInfos@type"),
    ("VPTW", "/Item/Area**"),
    ("VPTW", "[twice]**"),
    ("VPTW", "/Axis[empty]**"),
    ("VPTW", "/WarningAreaPart/WindSpeed**"),
    ("VPTW", "/Property/Type"),
    ("VPTW", "Class@type"),
    ("VPTW", "/BasePoint@type"),
    ("VPTW", "/ProbabilityCircle@type"),
    ("VPTW", "/WarningAreaPart@type"),
    ("VPTW", "/MeteorologicalInfos@type"),
];

/// Values that are in the JSON under another spelling, which other tests check.
const RESPELT: &[&str] = &[
    "/Coordinate",
    "/CraterCoordinate",
    "/Polygon",
    "/AshInfo@type",
    "/FloodDepth@bound",
    "/BasePoint",
    "/TyphoonClass",
    "/TyphoonNamePart/Number",
    "/Property/Text@type",
];

/// Each value in the Body, with its path.
fn body_values(node: Node, path: &str, values: &mut Vec<(String, String)>) {
    values.extend(node.every_attribute().into_iter().map(|(k, v)| (format!("{path}@{k}"), v)));
    let value = node.value().unwrap_or_default();
    // A storm surge's cities and a comment's codes become arrays, and a gauge's condition two keys.
    let is_array = (node.is("SubCityList") && path.contains("/Item/Area/"))
        || path.ends_with("Comment/Code")
        || path.ends_with("MaxHeight/Condition");
    let parts =
        value.split(|c: char| is_array && c.is_whitespace()).filter(|part| !part.is_empty());
    values.extend(parts.map(|part| (path.to_owned(), part.to_owned())));
    for child in node.children() {
        body_values(child, &format!("{path}/{}{}", child.name(), qualifier(child)), values);
    }
}

/// A typhoon has each value in two units, and an axis even for a wind area that it lacks.
fn qualifier(node: Node) -> &'static str {
    let [unit, r#type] = node.attributes(["unit", "type"]).map(Option::unwrap_or_default);
    let is_nautical = unit == "海里" || (unit == "ノット" && r#type != "風速");
    if is_nautical || r#type == "中心位置（度）" {
        "[twice]"
    } else if node.is("Axis") && node.get("Radius").is_none() {
        "[empty]"
    } else {
        ""
    }
}

fn count_strings(json: &Value, counts: &mut HashMap<String, usize>) {
    let mut add = |text: &str| *counts.entry(text.to_lowercase()).or_default() += 1;
    match json {
        Value::String(text) => {
            add(text.trim_ascii());
            // Several notices are joined into one.
            text.lines().filter(|line| line.len() < text.trim_ascii().len()).for_each(&mut add);
            // The paragraphs of a climate report are joined too, each under its title.
            let paragraphs = text.split('【').filter_map(|it| Some(it.split_once("】\n")?.1));
            paragraphs.map(str::trim_ascii).filter(|it| it.contains('\n')).for_each(add);
        }
        Value::Bool(flag) => add(if *flag { "1" } else { "0" }),
        Value::Array(items) => items.iter().for_each(|item| count_strings(item, counts)),
        Value::Object(map) => map.values().for_each(|item| count_strings(item, counts)),
        Value::Null | Value::Number(_) => {}
    }
}

/// The paths of the values that occur more often in the Body than in the JSON's body.
pub fn dropped_values(
    xml: &str,
    telegram: &Telegram,
    used: &mut HashSet<usize>,
) -> BTreeSet<String> {
    let tree = Tree::parse(xml).unwrap();
    let mut values = Vec::new();
    body_values(tree.root().child("Body"), "", &mut values);
    let mut counts = HashMap::new();
    count_strings(&to_json(telegram)["body"], &mut counts);
    let mut dropped = BTreeSet::new();
    for (path, value) in values {
        let listed = DROPPED.iter().position(|(code, end)| {
            code.chars().zip(telegram.type_code().chars()).all(|(a, b)| a == b || a == '?')
                && end.strip_suffix("**").map_or(path.ends_with(end), |under| path.contains(under))
        });
        used.extend(listed);
        // Unknown values become null, and some units become symbols.
        let is_null =
            ["NaN", "-1"].contains(&&*value) || (value == "不明" && path.ends_with("@condition"));
        let is_symbol = path.contains("/ClimateValuesPart/") && path.ends_with("@unit");
        if listed.is_some() || is_null || is_symbol || RESPELT.iter().any(|end| path.ends_with(end))
        {
            continue;
        }
        // A volcano's municipality is one entry, however many kinds list it; and VPWW54 has the
        // type and place of a series once, not on each value.
        // A river's reading and its level are one entry.
        let is_shared = telegram.type_code() == "VXKO" && path.ends_with("@refID")
            || path.starts_with("/VolcanoInfo/Item/Areas")
            || telegram.type_code() == "VPWW54"
                && (path.ends_with("@type")
                    || path.contains("/Subsequent") && path.ends_with("/AreaName"));
        match counts.get_mut(&value.to_lowercase()) {
            Some(_) if is_shared => {}
            Some(count @ 1..) => *count -= 1,
            _ => drop(dropped.insert(format!("{} {path}", telegram.type_code()))),
        }
    }
    dropped
}
