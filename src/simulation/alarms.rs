//! A channel for each place, on the real outbox.

use std::path::Path;

use super::world::{LISTS, PLACES, Target};
use crate::alarm::{Channel, Dispatcher};
use crate::testing::*;

pub struct Alarms(Dispatcher);

impl Alarms {
    pub fn new(archive: &Path) -> Self {
        let channel = |place| {
            format!(
                "[[channel]]\nkind = 'json'\nname = '{place}'\nurl = 'http://127.0.0.1/{place}'\nplaces = ['{place}']\n"
            )
        };
        let all = "severity = 'advisory'\neruptions = true\nash_forecasts = true\nbulletins = true\ntornadoes = true\n";
        let settings = toml::from_str(&(all.to_owned() + &PLACES.map(channel).concat())).unwrap();
        let channels = Channel::all(&settings, &[]).unwrap();
        Self(Dispatcher::new(Archive::open(archive).unwrap(), channels, Lang::En, at(0)))
    }

    /// Takes every message as its receiver would, and returns the subjects that they speak of.
    pub fn deliver(&mut self, now: Timestamp) -> Vec<Target> {
        let mut subjects = Vec::new();
        self.0.collect(&Places::nowhere(), false, now);
        while let messages @ [_, ..] = &self.0.dispatch(false, now)[..] {
            for (channel, message) in messages {
                let place = PLACES.into_iter().find(|place| *place == channel.name).unwrap();
                let json: Value = serde_json::from_str(&message.to_json().unwrap()).unwrap();
                for change in
                    json["changes"].as_array().unwrap().iter().filter(|it| it["after"].is_object())
                {
                    // The old types' 洪水警報 is about the river.
                    let category = if change["after"]["hazard"] == "flood" {
                        "rivers"
                    } else {
                        change["list"].as_str().unwrap()
                    };
                    subjects.push((LISTS.into_iter().find(|it| *it == category).unwrap(), place));
                }
                self.0.record_result(message.clone(), &Ok(()), now);
            }
        }
        subjects
    }
}
