//! Finds the fields and variants that a set of samples leaves out, without naming any type.

use std::collections::{BTreeMap, BTreeSet};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// The fields that are null, false, zero or empty in every record.
pub fn unset_fields<T: Serialize>(records: &[T]) -> Vec<String> {
    let blanks = [json!(null), json!(false), json!(0), json!(""), json!([]), json!({})];
    let records = serde_json::to_value(records).unwrap();
    // The names of its fields tell one struct from another.
    let mut is_set = BTreeMap::<(Vec<&String>, &String), bool>::new();
    for object in nodes(&records, String::new()).into_iter().filter_map(|it| it.1.as_object()) {
        for (name, value) in object {
            *is_set.entry((object.keys().collect(), name)).or_default() |= !blanks.contains(value);
        }
    }
    is_set.into_iter().filter(|(_, is_set)| !is_set).map(|((_, name), _)| name.clone()).collect()
}

/// The variants, of any enum within the records, that no record has.
pub fn missing_variants<T: Serialize + DeserializeOwned>(records: &[T]) -> Vec<String> {
    let mut found = BTreeMap::<Vec<String>, BTreeSet<String>>::new();
    for record in records.iter().map(|it| serde_json::to_value(it).unwrap()) {
        for (pointer, node) in nodes(&record, String::new()) {
            let name = match node {
                Value::String(name) => name,
                Value::Object(object) if object.len() == 1 => object.keys().next().unwrap(),
                _ => continue,
            };
            found.entry(variants_at::<T>(&record, &pointer)).or_default().insert(name.clone());
        }
    }
    let missing =
        found.iter().flat_map(|(all, found)| all.iter().filter(|it| !found.contains(*it)));
    missing.cloned().collect()
}

/// The variants of the enum at `pointer`, which serde lists when it meets an unknown one.
/// Empty if no enum is there.
fn variants_at<T: DeserializeOwned>(record: &Value, pointer: &str) -> Vec<String> {
    let mut changed = record.clone();
    *changed.pointer_mut(pointer).unwrap() = json!("?");
    let Err(error) = T::deserialize(changed) else { return Vec::new() };
    let error = error.to_string();
    let category = error.strip_prefix("unknown variant `?`").unwrap_or_default();
    category.split('`').skip(1).step_by(2).map(String::from).collect()
}

/// The value and all values within it, each with its JSON pointer.
fn nodes(value: &Value, pointer: String) -> Vec<(String, &Value)> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(object) => object.iter().map(|(name, it)| (name.clone(), it)).collect(),
        Value::Array(array) => {
            array.iter().enumerate().map(|(n, it)| (n.to_string(), it)).collect()
        }
        _ => Vec::new(),
    };
    let within = children.into_iter().flat_map(|(name, it)| nodes(it, format!("{pointer}/{name}")));
    within.chain([(pointer.clone(), value)]).collect()
}

#[test]
fn a_field_or_variant_that_no_sample_has_is_found() {
    #[derive(Serialize, Deserialize)]
    enum Figure {
        Dot,
        Line { length: u8, label: Option<String> },
        Ring(u8),
    }
    let samples = [vec![Figure::Dot], vec![Figure::Line { length: 1, label: None }]];
    assert_eq!(unset_fields(&samples), ["label"]);
    assert_eq!(missing_variants(&samples), ["Ring"]);
}
