//! Conversion of JMA's own telegrams, against DMDATA's JSON and schemas.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{assert_reads_back, to_json};
use crate::telegram::xml::{Node, Tree};
use crate::telegram::{Body, Telegram, decode, id};

fn root() -> PathBuf {
    std::env::var_os("HINOMI_CORPUS").expect("HINOMI_CORPUS names the corpus folder").into()
}

fn files(folders: &[&str], extension: &str) -> Vec<PathBuf> {
    let entries = folders.iter().flat_map(|f| root().join("corpus").join(f).read_dir().unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|e| e == extension));
    paths.sort();
    paths
}

fn read(path: &Path) -> Telegram {
    decode(&std::fs::read(path).unwrap()).unwrap_or_else(|e| panic!("{}: {e}", path.display()))
}

fn read_json(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// Every XML telegram in the corpus.
pub fn telegrams() -> Vec<(PathBuf, Telegram)> {
    let paths = files(&["pairs", "official", "live", "notice-409"], "xml");
    assert!(paths.len() >= 120);
    paths.into_iter().map(|path| (path.clone(), read(&path))).collect()
}

/// The places where two documents differ.
fn differences(ours: &Value, theirs: &Value, path: &str) -> Vec<(String, Value, Value)> {
    match (ours, theirs) {
        (Value::Object(a), Value::Object(b))
            if a.len() == b.len() && a.keys().all(|k| b.contains_key(k)) =>
        {
            a.keys()
                .flat_map(|key| differences(&a[key], &b[key], &format!("{path}/{key}")))
                .collect()
        }
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
            a.iter().zip(b).flat_map(|(a, b)| differences(a, b, path)).collect()
        }
        (Value::Object(a), Value::Object(b)) => {
            let keys = |map: &serde_json::Map<_, _>| json!(map.keys().collect::<Vec<_>>());
            vec![(path.to_owned(), keys(a), keys(b))]
        }
        _ if ours == theirs => Vec::new(),
        _ => vec![(path.to_owned(), ours.clone(), theirs.clone())],
    }
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn pairs_convert_to_dmdatas_json() {
    let pairs = files(&["pairs"], "xml");
    assert_eq!(pairs.len(), 21);
    for path in pairs {
        let telegram = read(&path);
        let expected = read_json(&path.with_extension("json"));
        for (place, ours, theirs) in differences(&to_json(&telegram), &expected, "") {
            let is_known = match place.as_str() {
                "/_originalId" => ours == id(&std::fs::read(&path).unwrap()),
                // DMDATA converted an earlier edition of the samples.
                "/publishingOffice" => matches!(telegram.body, Body::Volcano(_)),
                // The sample has a space before its visibilities, which DMDATA kept.
                _ => {
                    path.ends_with("15_11_02_150916_VPWW54.xml")
                        && place.ends_with("/forecast/value")
                        && theirs.as_str().map(str::trim_start) == ours.as_str()
                }
            };
            assert!(is_known, "{}: {place} is {ours}, not {theirs}", path.display());
        }
    }
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn dmdatas_json_writes_back_equal() {
    let paths = files(&["dmdata-json", "pairs"], "json");
    assert_eq!(paths.len(), 25 + 21);
    for path in paths {
        let differences = differences(&to_json(&read(&path)), &read_json(&path), "");
        assert_eq!(differences, [], "{}", path.display());
    }
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn every_telegram_converts_without_notes_and_reads_back() {
    for (path, telegram) in telegrams() {
        let name = path.file_name().unwrap().to_string_lossy();
        assert_eq!(telegram.notes, [""; 0], "{name}");
        let named = name.to_uppercase().contains(telegram.type_code());
        assert!(named || name.starts_with("doshakei"), "{name} is {}", telegram.type_code());
        assert_reads_back(&telegram, &name);
    }
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn every_telegram_is_valid_against_its_schema() {
    let mut validators = HashMap::new();
    let mut failures = Vec::new();
    for (path, telegram) in telegrams() {
        let mut json = to_json(&telegram);
        match telegram.type_code() {
            // DMDATA converts neither this nor VPWW53, so its schemas lack their titles.
            "VFVO60" => {
                json["type"] = json!("噴火に関する火山観測報");
                json["infoKind"] = json["type"].clone();
                let eruption = json["body"]["eruption"].as_object_mut().unwrap();
                assert!(eruption.remove("windAboveCrater").is_some());
            }
            "VPWW53" => json["type"] = json!("気象警報・注意報（Ｈ２７）"),
            _ if matches!(telegram.body, Body::HeadOnly(_)) => {
                assert_eq!(json["_schema"], json!({"type": "hinomi-head", "version": "1.0.0"}));
                assert_eq!(json["body"], json!({}));
                continue;
            }
            _ => {}
        }
        let schema = &telegram.head.schema;
        let file = format!("schemas/{}_{}.json", schema.r#type, schema.version);
        let validator = validators.entry(file).or_insert_with_key(|file| {
            jsonschema::validator_for(&read_json(&root().join(file))).unwrap()
        });
        if let Err(error) = validator.validate(&json) {
            let message: String = error.to_string().chars().take(200).collect();
            failures.push(format!("{}: {}: {message}", path.display(), error.instance_path()));
        }
    }
    assert_eq!(validators.len(), 7);
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// What the Body has and the JSON has not, as `docs/conversion.md` lists it: a prefix of the type
/// code, and the end of a path in the Body. `**` takes in all that is under an element.
const DROPPED: &[(&str, &str)] = &[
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
    ("VPWW53", "/LastKind/Condition"),
    ("VPWW54", "/LastKind/Condition"),
    ("VPWW54", "/MeteorologicalInfos@type"),
    ("VPWW54", "/TimeSeriesInfo/Item/Kind/Condition"),
    ("VPWW54", "/Property/Type"),
];

/// Values that are in the JSON under another spelling, which other tests check.
const RESPELT: &[&str] = &["/Coordinate", "/CraterCoordinate", "/Polygon", "/AshInfo@type"];

/// Each value in the Body, with its path.
fn body_values(node: Node, path: &str, values: &mut Vec<(String, String)>) {
    values.extend(node.every_attribute().into_iter().map(|(k, v)| (format!("{path}@{k}"), v)));
    values.extend(node.value().map(|value| (path.to_owned(), value.into())));
    for child in node.children() {
        body_values(child, &format!("{path}/{}", child.name()), values);
    }
}

fn count_strings(json: &Value, counts: &mut HashMap<String, usize>) {
    let mut add = |text: &str| *counts.entry(text.to_lowercase()).or_default() += 1;
    match json {
        Value::String(text) => {
            add(text.trim_ascii());
            // Several notices are joined into one.
            text.lines().filter(|line| line.len() < text.trim_ascii().len()).for_each(add);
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
            telegram.type_code().starts_with(code)
                && end.strip_suffix("**").map_or(path.ends_with(end), |under| path.contains(under))
        });
        used.extend(listed);
        if listed.is_some() || RESPELT.iter().any(|end| path.ends_with(end)) {
            continue;
        }
        // A volcano's municipality is one entry, however many kinds list it; and VPWW54 has the
        // type and place of a series once, not on each value.
        let is_shared = path.starts_with("/VolcanoInfo/Item/Areas")
            || telegram.type_code() == "VPWW54"
                && (path.ends_with("@type")
                    || path.contains("/Subsequent") && path.ends_with("/AreaName"));
        match counts.get_mut(&value.to_lowercase()) {
            Some(count @ 1..) => *count -= usize::from(!is_shared),
            _ => drop(dropped.insert(format!("{} {path}", telegram.type_code()))),
        }
    }
    dropped
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn no_value_of_a_body_is_dropped_but_those_listed() {
    let (mut dropped, mut used) = (BTreeSet::new(), HashSet::new());
    for (path, telegram) in telegrams() {
        if !matches!(telegram.body, Body::HeadOnly(_)) && !telegram.head.is_cancellation() {
            let xml = std::fs::read_to_string(path).unwrap();
            dropped.extend(dropped_values(&xml, &telegram, &mut used));
        }
    }
    assert!(dropped.is_empty(), "{dropped:#?}");
    assert_eq!(used.len(), DROPPED.len(), "the list has an entry that nothing matches");
}
