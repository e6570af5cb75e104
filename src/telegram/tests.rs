//! Tests of conversion, and the fixtures that the tests of the pages share.

mod corpus;

use serde_json::Value;

use super::{Telegram, decode};

fn to_json(telegram: &Telegram) -> Value {
    serde_json::from_slice(&serde_json::to_vec(telegram).unwrap()).unwrap()
}

fn assert_reads_back(telegram: &Telegram, name: &str) {
    let mut again = decode(&serde_json::to_vec(telegram).unwrap()).unwrap();
    again.notes.clone_from(&telegram.notes);
    assert!(again == *telegram, "{name} does not read back from its JSON");
}
