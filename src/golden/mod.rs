//! What released versions have stored, byte for byte. Every later version must read it the same.
//!
//! `samples/` has one file for each kind of record, with one record on each line. Never edit a line:
//! keep a renamed field's spelling with `#[serde(rename)]`, and add a line for a new field or variant.
//! The extracts are the exception, since the archive can make them again.
//! A private type is tested in its own module, with [`assert_pinned`].

mod coverage;
mod extracts;
mod keys;
mod records;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use coverage::{missing_variants, unset_fields};

/// The lines of a file in `samples/`.
pub fn lines(file: &str) -> Vec<String> {
    let path = format!("{}/src/golden/samples/{file}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap().lines().map(String::from).collect()
}

/// Decodes each sample, and asserts that it encodes to the same bytes, apart from fields added since.
pub fn round_trip<T: Serialize + DeserializeOwned>(file: &str) -> Vec<T> {
    let decode = |line: &String| {
        let record: T = serde_json::from_str(line).map_err(|it| format!("{it}: {line}")).unwrap();
        let mut encoded = serde_json::to_value(&record).unwrap();
        remove_added_fields(&mut encoded, &serde_json::from_str(line).unwrap());
        assert_eq!(encoded.to_string(), *line, "in {file}");
        record
    };
    let records: Vec<T> = lines(file).iter().map(decode).collect();
    assert!(!records.is_empty(), "{file} is empty");
    records
}

/// As [`round_trip`], and asserts that the samples set every field and have every variant.
pub fn assert_pinned<T: Serialize + DeserializeOwned>(file: &str) -> Vec<T> {
    let records = round_trip(file);
    let (fields, variants) = (unset_fields(&records), missing_variants(&records));
    assert!(fields.is_empty(), "no line of {file} sets {fields:?}");
    assert!(variants.is_empty(), "no line of {file} has {variants:?}");
    records
}

fn remove_added_fields(encoded: &mut Value, sample: &Value) {
    match (encoded, sample) {
        (Value::Object(encoded), Value::Object(sample)) => {
            encoded.retain(|name, _| sample.contains_key(name));
            encoded.iter_mut().for_each(|(name, it)| remove_added_fields(it, &sample[name]));
        }
        (Value::Array(encoded), Value::Array(sample)) => {
            encoded.iter_mut().zip(sample).for_each(|(it, sample)| remove_added_fields(it, sample));
        }
        _ => {}
    }
}
