//! The JSON in which the archive's records are stored.

use serde::Serialize;
use serde::de::DeserializeOwned;

/// Serde fails only on a map whose keys are not text. `golden` encodes every stored type.
pub fn encode(record: &impl Serialize) -> String {
    serde_json::to_string(record).expect("a stored type has a JSON form")
}

pub fn is_decodable<T: DeserializeOwned>(json: &str) -> bool {
    serde_json::from_str::<T>(json).is_ok()
}
