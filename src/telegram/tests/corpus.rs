//! Conversion of JMA's own telegrams, against DMDATA's JSON and schemas.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::dropped::{DROPPED, dropped_values};
use super::{assert_reads_back, to_json};
use crate::telegram::{Body, Telegram, decode, id, unpack};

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
    let folders =
        ["pairs", "official", "live", "notice-409", "more/pairs", "more/official", "more/live"];
    let paths = files(&folders, "xml");
    assert!(paths.len() >= 400);
    paths.into_iter().map(|path| (path.clone(), read(&path))).collect()
}

/// The places where two documents differ.
fn differences(ours: &Value, theirs: &Value, path: &str) -> Vec<(String, Value, Value)> {
    match (ours, theirs) {
        (Value::Object(a), Value::Object(b)) => {
            let keys: BTreeSet<_> = a.keys().chain(b.keys()).collect();
            let at = |key: &String| match (a.get(key), b.get(key)) {
                (Some(a), Some(b)) => differences(a, b, &format!("{path}/{key}")),
                (a, b) => vec![(format!("{path}/{key}"), json!(a.is_some()), json!(b.is_some()))],
            };
            keys.into_iter().flat_map(at).collect()
        }
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
            a.iter().zip(b).flat_map(|(a, b)| differences(a, b, path)).collect()
        }
        _ if ours == theirs => Vec::new(),
        _ => vec![(path.to_owned(), ours.clone(), theirs.clone())],
    }
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn pairs_convert_to_dmdatas_json() {
    let (pairs, mut used) = (files(&["pairs", "more/pairs"], "xml"), HashSet::new());
    assert_eq!(pairs.len(), 21 + 108);
    for path in pairs {
        let telegram = read(&path);
        let expected = read_json(&path.with_extension("json"));
        for (place, ours, theirs) in differences(&to_json(&telegram), &expected, "") {
            let is_known = match place.as_str() {
                "/_originalId" => ours == id(&std::fs::read(&path).unwrap()),
                // DMDATA converted an earlier edition of the samples.
                "/publishingOffice" => matches!(telegram.body, Body::Volcano(_)),
                // DMDATA has since raised some versions.
                "/_schema/version" => theirs == "1.0.0" && (ours == "1.1.0" || ours == "1.0.1"),
                _ if let Some(known) = known_difference(&path, &place) => {
                    used.insert(known);
                    true
                }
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
    assert_eq!(used.len(), KNOWN_DIFFERENCES.len());
}

/// The start of a sample's file name, and the path in the JSON that differs.
const KNOWN_DIFFERENCES: [(&str, &str); 6] = [
    // DMDATA converted other editions of these.
    ("32-35_06_06", "/infoKindVersion"),
    ("32-39_11_06", "/body/tsunami/forecasts/firstHeight/condition"),
    ("61_11_01", "/body/tsunami/estimations/maxHeight/dateTime"),
    // The XML has no `Initial` for one gauge. DMDATA's manual says that the key is then absent.
    ("32-39_11_10", "/body/tsunami/observations/stations/firstHeight/initial"),
    // DMDATA's JSON lacks the closing sentence and one station, which its manual has places for.
    ("31_01_01", "/body/comment"),
    ("31_01_01", "/body/statistics/stations"),
];

fn known_difference(path: &Path, place: &str) -> Option<usize> {
    let name = path.file_name()?.to_str()?;
    KNOWN_DIFFERENCES.iter().position(|it| name.starts_with(it.0) && place == it.1)
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn dmdatas_json_writes_back_equal() {
    let paths = files(&["dmdata-json", "pairs", "more/dmdata-json", "more/pairs"], "json");
    assert_eq!(paths.len(), 25 + 21 + 19 + 108);
    for path in paths {
        let pieces = unpack("", std::fs::read(&path).unwrap());
        let ours: Vec<_> =
            pieces.map(|it| to_json(&decode(&it.content.unwrap()).unwrap())).collect();
        let theirs = read_json(&path);
        let theirs = if theirs.is_array() { theirs } else { json!([theirs]) };
        assert_eq!(differences(&json!(ours), &theirs, ""), [], "{}", path.display());
    }
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn a_saved_socket_message_is_its_telegram() {
    let saved = std::fs::read(root().join("corpus/feeds/dmdata-socket-vxse53.json")).unwrap();
    let pieces: Vec<_> =
        unpack("", saved).map(|it| decode(&it.content.unwrap()).unwrap()).collect();
    assert_eq!((pieces.len(), pieces[0].type_code()), (1, "VXSE53"));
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
            // DMDATA converts neither VFVO60 nor VPWW53, so its schemas lack their titles.
            "VFVO60" => {
                json["type"] = json!("噴火に関する火山観測報");
                json["infoKind"] = json["type"].clone();
                let eruption = json["body"]["eruption"].as_object_mut().unwrap();
                assert!(eruption.remove("windAboveCrater").is_some());
            }
            "VPWW53" => json["type"] = json!("気象警報・注意報（Ｈ２７）"),
            // DMDATA does not convert VPHW50 either.
            "VPHW50" => json["type"] = json!("竜巻注意情報（目撃情報付き）"),
            _ if matches!(telegram.body, Body::HeadOnly(_)) => {
                assert_eq!(json["_schema"], json!({"type": "hinomi-head", "version": "1.0.0"}));
                assert_eq!(json["body"], json!({}));
                continue;
            }
            _ => {}
        }
        fit_to_schema(&path, &mut json);
        let schema = &telegram.head.schema;
        let file = format!("schemas/{}_{}.json", schema.r#type, schema.version);
        let validator = validators.entry(file).or_insert_with_key(|file| {
            jsonschema::validator_for(&read_json(&root().join(file))).unwrap()
        });
        if let Err(error) = validator.validate(&json) {
            let message: String = error.to_string().chars().take(60).collect();
            failures.push(format!("{}: {}: {message}", path.display(), error.instance_path()));
        }
    }
    assert_eq!(validators.len(), 20);
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Replaces the few values in JMA's samples that DMDATA's schemas do not allow.
fn fit_to_schema(path: &Path, json: &mut Value) {
    let name = path.file_name().unwrap().to_string_lossy();
    let mut replace = |pointer: &str, was: Value, with: Value| {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        let value = &mut json.pointer_mut(parent).unwrap()[key];
        assert_eq!(std::mem::replace(value, with), was, "{name}");
    };
    if name.starts_with("61_11_01") {
        replace(
            "/body/tsunami/estimations/0/maxHeight/dateTime",
            Value::Null,
            json!("2011-03-11T14:57:00+09:00"),
        );
    } else if name.starts_with("32-35_10_02") {
        replace("/serialNo", Value::Null, json!("1"));
    } else if name.starts_with("32-39_11_06") {
        *json = serde_json::from_str(
            &json.to_string().replace("既に津波到達と推測", "津波到達中と推測"),
        )
        .unwrap();
    }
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
