//! Changes the world at random, and sends the telegrams that JMA would, mistakes included.

mod events;
mod volcanoes;
mod weather;

use fastrand::Rng;

use super::world::{Target, Truth};
use crate::testing::*;

/// Two events of one hazard are further apart than the telegrams of one event.
const EVENT_SPACING: i64 = 45;
const LULL: i64 = 240;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FeedKind {
    Summaries,
    Weather,
    Volcanoes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    Rain,
    Landslide,
    River,
    Bulletin,
    Tornado,
    Typhoon,
    Volcano,
    Eruption,
    AshWarning,
    Tsunami,
    Quake,
    Megaquake,
}

impl Topic {
    const ALL: [Self; 12] = [
        Self::Rain,
        Self::Landslide,
        Self::River,
        Self::Bulletin,
        Self::Tornado,
        Self::Typhoon,
        Self::Volcano,
        Self::Eruption,
        Self::AshWarning,
        Self::Tsunami,
        Self::Quake,
        Self::Megaquake,
    ];

    pub fn feed_kind(self) -> FeedKind {
        if self >= Self::Volcano { FeedKind::Volcanoes } else { FeedKind::Weather }
    }
}

#[derive(Clone)]
pub struct Sent {
    pub minute: i64,
    pub kind: FeedKind,
    pub draft: Draft,
    /// Once this telegram is fetched, the board must show at least these levels until the world changes.
    pub floors: Vec<(Target, u8)>,
    /// The issue times of the warnings that the telegram carries or summarises.
    pub warning_times: Vec<i64>,
}

/// One event, which must reach a place exactly once.
#[derive(Clone, Debug)]
pub struct ExpectedAlarm {
    pub minute: i64,
    pub topic: Topic,
    pub subject: Target,
    /// The telegram says that the level rose, so the alarm is due whatever was missed before.
    pub is_stated_rise: bool,
}

enum Amendment {
    /// Cancels the telegram, and returns its topic to the given earlier state.
    Cancel(Topic, Draft, Truth),
    Correct(FeedKind, Draft),
    /// What the rain telegram of that minute should have said.
    RaiseRain(i64),
}

#[derive(Default)]
pub struct Agency {
    pub world: Truth,
    pub sent: Vec<Sent>,
    pub due: Vec<ExpectedAlarm>,
    /// When each topic last had a telegram, and a cancellation.
    pub issued: [i64; 12],
    pub cancelled: [i64; 12],
    random: Rng,
    amendments: Vec<(i64, Amendment)>,
    /// Of the last weather telegram: its time, and each town's steps.
    last_steps: [(i64, [String; 2]); 2],
    river_serial: u32,
    /// The last volcano warning's time and the level before it, and the last activity report's time.
    warned: (i64, u8),
    reported: i64,
    /// When the volcano calmed down for some hours, and the level to which it then returns.
    pub lull: Option<(i64, u8)>,
}

fn step(codes: [&str; 6], before: u8, after: u8) -> String {
    format!("{}>{}", codes[usize::from(before)], codes[usize::from(after)])
}

impl Agency {
    pub fn new(seed: u64) -> Self {
        Self {
            world: Truth { volcano: 1, ..Truth::default() },

            cancelled: [i64::MIN; 12],
            random: Rng::with_seed(seed),

            warned: (-100_000, 1),
            reported: -100_000,
            ..Self::default()
        }
    }

    pub fn act(&mut self, minute: i64) {
        for (_, amendment) in
            self.amendments.extract_if(.., |(due, _)| *due <= minute).collect::<Vec<_>>()
        {
            self.amend(amendment, minute);
        }
        for topic in Topic::ALL {
            let rested = minute - self.issued[topic as usize];
            // What stands is repeated.
            let is_repeat_due = match topic {
                Topic::River | Topic::AshWarning | Topic::Tsunami => rested > 720,
                Topic::Typhoon => rested > 180,
                _ => false,
            };
            let odds = match topic {
                Topic::Bulletin | Topic::Eruption | Topic::Quake | Topic::Megaquake => 240,
                _ => 70,
            };
            let rest =
                if topic == Topic::Volcano && self.lull.is_some() { LULL } else { EVENT_SPACING };
            if rested >= rest && (is_repeat_due || self.random.u32(..odds) == 0) {
                self.happen(topic, minute);
            }
        }
        if minute - self.reported >= 400 {
            self.report(minute);
        }
        if minute % 10 == 0 {
            self.summarise(minute);
        }
    }

    fn send(&mut self, kind: FeedKind, minute: i64, draft: Draft) -> &mut Sent {
        self.sent.push(Sent { minute, kind, draft, floors: Vec::new(), warning_times: Vec::new() });
        self.sent.last_mut().unwrap()
    }

    fn expect_alarm(&mut self, minute: i64, topic: Topic, subject: Target) {
        self.due.push(ExpectedAlarm { minute, topic, subject, is_stated_rise: false });
    }

    fn happen(&mut self, topic: Topic, minute: i64) {
        let before = self.world.clone();
        self.issued[topic as usize] = minute;
        let draft = match topic {
            Topic::Rain | Topic::Landslide => self.warn(topic, minute),
            Topic::River => self.flood(minute),
            Topic::Bulletin => return self.bulletin(minute),
            Topic::Volcano => self.change_level(minute),
            Topic::Eruption => return self.erupt(minute),
            Topic::AshWarning => self.warn_of_ash(minute),
            Topic::Tornado => self.tornado(minute),
            Topic::Typhoon => return self.typhoon(minute),
            Topic::Tsunami => self.tsunami(minute),
            Topic::Quake => return self.quake(minute),
            Topic::Megaquake => self.megaquake(minute),
        };
        // Every rise for a place must raise an alarm.
        let (was, is) = (before.levels(minute), self.world.levels(minute));
        for (&subject, &level) in
            is.iter().filter(|(subject, level)| was.get(subject) < Some(level))
        {
            let is_stated_rise = topic == Topic::Volcano && level > before.volcano;
            // An advisory that begins as the last one ends is an extension.
            let follows_on = topic == Topic::Tornado && before.tornado_until == minute;
            if subject.0 != "eruptions"
                && !follows_on
                && level >= 2
                && (topic != Topic::Volcano || self.world.volcano >= 2)
            {
                self.due.push(ExpectedAlarm { minute, topic, subject, is_stated_rise });
            }
        }
        match (topic, self.random.u8(..8)) {
            (
                Topic::River
                | Topic::Volcano
                | Topic::AshWarning
                | Topic::Tsunami
                | Topic::Megaquake,
                0,
            ) => {
                self.due.retain(|due| (due.minute, due.topic) != (minute, topic));
                self.amendments.push((minute + 12, Amendment::Cancel(topic, draft, before)));
            }
            (Topic::Rain, 0 | 1) if self.world.rain[0] == 2 => {
                self.due.retain(|due| (due.minute, due.topic) != (minute, topic));
                self.amendments.push((minute + 18, Amendment::RaiseRain(minute)));
            }
            _ => {}
        }
    }

    fn amend(&mut self, amendment: Amendment, minute: i64) {
        match amendment {
            Amendment::Correct(kind, draft) => self.send_amendment(kind, minute, draft.corrected()),
            Amendment::RaiseRain(time) => self.raise_rain(time, minute),
            Amendment::Cancel(topic, draft, before) => {
                let world = &mut self.world;
                match topic {
                    Topic::River => {
                        (world.river, world.river_towns) = (before.river, before.river_towns)
                    }
                    Topic::AshWarning => world.ash_warning = before.ash_warning,
                    Topic::Tsunami => world.tsunami.0 = 0,
                    Topic::Megaquake => world.megaquake = before.megaquake,
                    _ => {
                        (world.volcano, world.is_kanoya_warned) =
                            (before.volcano, before.is_kanoya_warned)
                    }
                }
                if topic == Topic::Volcano {
                    self.warned = (-100_000, before.volcano);
                }
                (self.issued[topic as usize], self.cancelled[topic as usize]) = (minute, minute);
                let draft =
                    if self.random.bool() { draft.cancelled() } else { draft.cancelled_bare() };
                self.send_amendment(topic.feed_kind(), minute, draft);
            }
        }
    }

    fn send_amendment(&mut self, kind: FeedKind, minute: i64, draft: Draft) {
        self.send(kind, minute, draft.pressed(at(minute)).reported(at(minute)));
    }
}
