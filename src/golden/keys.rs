//! The spellings that are part of an SQL key.

use crate::alarm::Channel;
use crate::places::resolve;

/// A channel under another key would lose its pending alarms and its place in the outbox.
#[test]
fn channels_and_subscriptions_keep_their_keys() {
    for line in include_str!("channel_keys.jsonl").lines() {
        let [key, subscription, settings]: [String; 3] = serde_json::from_str(line).unwrap();
        let my_places = [resolve("市原市").unwrap()];
        let channel = &Channel::all(&toml::from_str(&settings).unwrap(), &my_places).unwrap()[0];
        assert_eq!((&channel.key, &channel.subscription), (&key, &subscription), "{settings}");
    }
}
