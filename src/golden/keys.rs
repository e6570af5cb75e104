//! The spellings that are part of an SQL key.

use super::{assert_pinned, lines, round_trip};
use crate::alarm::{Channel, Service};
use crate::archive::SavedChange;
use crate::engine::ChangeEntry;
use crate::hazards::Category;
use crate::places::resolve;

/// A channel under another key would lose its pending alarms and its place in the outbox.
#[test]
fn channels_and_subscriptions_keep_their_keys() {
    for line in lines("channel_keys.jsonl") {
        let [key, subscription, settings]: [String; 3] = serde_json::from_str(&line).unwrap();
        let my_places = [resolve("市原市").unwrap()];
        let channel = &Channel::all(&toml::from_str(&settings).unwrap(), &my_places).unwrap()[0];
        assert_eq!((&channel.key, &channel.subscription), (&key, &subscription), "{settings}");
    }
}

#[test]
fn lists_and_services_keep_their_names() {
    assert_pinned::<Category>("categories.jsonl");
    assert_pinned::<Service>("services.jsonl");
}

/// A change under another key would be recorded twice, and its mark could not be cleared.
#[test]
fn changes_keep_their_keys() {
    let changes = round_trip::<ChangeEntry>("changes.jsonl");
    let keys = round_trip::<(String, String)>("change_keys.jsonl");
    assert_eq!(changes.iter().map(|it| it.names(false)).collect::<Vec<_>>(), keys);
    assert_eq!(changes[0].names(true).0, "drill/volcanoes/506/");
}
