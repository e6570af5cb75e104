//! Changes the world at random, and sends the telegrams that JMA would, mistakes included.

mod events;

use fastrand::Rng;
use serde_json::json;

use super::world::{CHIBA_TOWNS, Subject, World};
use crate::drill::Draft;
use crate::testing::{CHIBA, ICHIHARA, KAGOSHIMA, KIMITSU, SAKURAJIMA, TARUMIZU, at};
use crate::time::rfc3339;

const TOWNS: [(&str, &str); 2] = [ICHIHARA, KIMITSU];
const KANOYA: &str = "4620300";
const RIVER: (&str, &str) = ("830000000001", "養老川");
/// By level.
const RAIN: [&str; 6] = ["", "", "10", "03", "43", "33"];
const LANDSLIDE: [&str; 6] = ["", "", "29", "09", "49", "39"];
const OLD_RAIN: [&str; 6] = ["", "", "10", "03", "03", "33"];
const ASH_WARNING: [&str; 6] = ["", "", "01", "02", "", "03"];
/// Two events of one hazard are further apart than the telegrams of one event.
const REST: i64 = 45;
const LULL: i64 = 240;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line {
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

    pub fn line(self) -> Line {
        if self >= Self::Volcano { Line::Volcanoes } else { Line::Weather }
    }
}

#[derive(Clone)]
pub struct Sent {
    pub minute: i64,
    pub line: Line,
    pub draft: Draft,
    /// The levels below which the board must not be once this has come, until the world changes again.
    pub floors: Vec<(Subject, u8)>,
    /// The times of the single warnings that it is, or sums up.
    pub warning_times: Vec<i64>,
}

/// One event, of which a place must be told once.
#[derive(Clone, Debug)]
pub struct Due {
    pub minute: i64,
    pub topic: Topic,
    pub subject: Subject,
    /// JMA's telegram says that it is a rise, so it must be told whatever was missed before.
    pub says_so: bool,
}

enum Amendment {
    /// The telegram goes, and its topic is as it was in this world.
    Cancel(Topic, Draft, World),
    Correct(Line, Draft),
    /// What the rain telegram of that minute should have said.
    RaiseRain(i64),
}

pub struct Agency {
    pub world: World,
    pub sent: Vec<Sent>,
    pub due: Vec<Due>,
    /// When each topic was last spoken on, and last cancelled.
    pub spoken: [i64; 12],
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

fn chiba(type_code: &str, minute: i64, steps: &[Vec<&str>; 2]) -> Draft {
    let cities = [0, 1].map(|it| (TOWNS[it].0, TOWNS[it].1, &steps[it][..]));
    Draft::warning(type_code, at(minute), CHIBA, &cities)
}

fn listed(steps: &[String; 2]) -> [Vec<&str>; 2] {
    steps.each_ref().map(|step| Vec::from_iter((step.len() > 1).then_some(step.as_str())))
}

impl Agency {
    pub fn new(seed: u64) -> Self {
        Self {
            world: World { volcano: 1, ..World::default() },
            sent: Vec::new(),
            due: Vec::new(),
            spoken: [0; 12],
            cancelled: [i64::MIN; 12],
            random: Rng::with_seed(seed),
            amendments: Vec::new(),
            last_steps: Default::default(),
            river_serial: 0,
            warned: (-100_000, 1),
            reported: -100_000,
            lull: None,
        }
    }

    pub fn act(&mut self, minute: i64) {
        for (_, amendment) in
            self.amendments.extract_if(.., |(due, _)| *due <= minute).collect::<Vec<_>>()
        {
            self.amend(amendment, minute);
        }
        for topic in Topic::ALL {
            let rested = minute - self.spoken[topic as usize];
            // What stands is repeated.
            let is_repeat_due = match topic {
                Topic::River | Topic::AshWarning | Topic::Tsunami => rested > 720,
                Topic::Typhoon => rested > 180,
                _ => false,
            };
            let odds = if matches!(
                topic,
                Topic::Bulletin | Topic::Eruption | Topic::Quake | Topic::Megaquake
            ) {
                240
            } else {
                70
            };
            let rest = if topic == Topic::Volcano && self.lull.is_some() { LULL } else { REST };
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

    fn send(&mut self, line: Line, minute: i64, draft: Draft) -> &mut Sent {
        self.sent.push(Sent { minute, line, draft, floors: Vec::new(), warning_times: Vec::new() });
        self.sent.last_mut().unwrap()
    }

    fn happen(&mut self, topic: Topic, minute: i64) {
        let before = self.world.clone();
        self.spoken[topic as usize] = minute;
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
        // Whatever is worse for a place than before is news to it.
        let (was, is) = (before.levels(minute), self.world.levels(minute));
        for (&subject, &level) in
            is.iter().filter(|(subject, level)| was.get(subject) < Some(level))
        {
            let says_so = topic == Topic::Volcano && level > before.volcano;
            // An advisory that begins as the last one ends is an extension.
            let follows_on = topic == Topic::Tornado && before.tornado_until == minute;
            if subject.0 != "eruptions"
                && !follows_on
                && level >= 2
                && (topic != Topic::Volcano || self.world.volcano >= 2)
            {
                self.due.push(Due { minute, topic, subject, says_so });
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
            Amendment::Correct(line, draft) => drop(self.send(
                line,
                minute,
                draft.corrected().pressed(at(minute)).reported(at(minute)),
            )),
            Amendment::RaiseRain(issued) => {
                (self.world.rain[0], self.spoken[Topic::Rain as usize]) = (4, minute);
                self.last_steps[0].1[0] = step(RAIN, 0, 4);
                let draft = chiba("VPWW55", issued, &listed(&self.last_steps[0].1));
                self.send(Line::Weather, minute, draft.corrected().pressed(at(minute)))
                    .floors
                    .push((("warnings", "市原市"), 4));
            }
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
                (self.spoken[topic as usize], self.cancelled[topic as usize]) = (minute, minute);
                let draft =
                    if self.random.bool() { draft.cancelled() } else { draft.cancelled_bare() };
                self.send(topic.line(), minute, draft.pressed(at(minute)).reported(at(minute)));
            }
        }
    }

    fn warn(&mut self, topic: Topic, minute: i64) -> Draft {
        let (is_rain, before) = (topic == Topic::Rain, self.world.clone());
        let (type_code, codes) = if is_rain { ("VPWW55", RAIN) } else { ("VPWW56", LANDSLIDE) };
        let levels = if is_rain { &mut self.world.rain } else { &mut self.world.landslide };
        let was = *levels;
        levels[self.random.usize(..2)] = [0, 0, 2, 2, 3, 4, 5][self.random.usize(..7)];
        let steps = [0, 1].map(|town| step(codes, was[town], levels[town]));
        let draft = chiba(type_code, minute, &listed(&steps));
        self.last_steps[usize::from(!is_rain)] = (minute, steps);
        self.send(Line::Weather, minute, draft.clone()).warning_times.push(minute);

        // The old type folds landslide into rain. It shows a rise in rain where landslide cannot explain it.
        let folded = |world: &World, town: usize| world.rain[town].max(world.landslide[town]);
        let steps =
            [0, 1].map(|town| step(OLD_RAIN, folded(&before, town), folded(&self.world, town)));
        let coded = |level: u8| if level == 4 { 3 } else { level };
        let tells_rain = |town: &usize| {
            is_rain && coded(self.world.rain[*town]) > coded(self.world.landslide[*town])
        };
        let is_plain = minute - self.spoken[Topic::Landslide as usize] > 30;
        let floors = (0..2)
            .filter(tells_rain)
            .filter(|_| is_plain)
            .map(|town| (("warnings", CHIBA_TOWNS[town]), coded(self.world.rain[town])))
            .collect();
        self.send(Line::Weather, minute, chiba("VPWW54", minute, &listed(&steps))).floors = floors;
        draft
    }

    /// It is compiled a few minutes before its time.
    fn summarise(&mut self, minute: i64) {
        if self.spoken[..2].iter().any(|spoken| minute - spoken < 3) && self.random.bool() {
            let earlier = self.sent.iter().rfind(|it| it.line == Line::Summaries).cloned();
            if let Some(earlier) = earlier
                .filter(|it| self.spoken[..2].iter().all(|&t| t <= it.minute - 3 || minute - t < 3))
            {
                let draft = earlier.draft.pressed(at(minute)).reported(at(minute));
                self.send(Line::Summaries, minute, draft).warning_times = earlier.warning_times;
                return;
            }
        }
        let [(rain_time, rain), (landslide_time, landslide)] = &self.last_steps;
        let (rain, landslide, time) =
            (listed(rain), listed(landslide), *rain_time.max(landslide_time));
        // The drafts date all of a town's entries alike, so here each only goes on.
        let going_on = |step: &&str| {
            step.split_once('>').map(|(_, code)| format!("{code}>{code}")).filter(|it| it.len() > 1)
        };
        let steps = [0, 1].map(|it| {
            rain[it].iter().chain(&landslide[it]).filter_map(going_on).collect::<Vec<_>>()
        });
        let steps = steps.each_ref().map(|it| it.iter().map(String::as_str).collect::<Vec<_>>());
        let cities = [0, 1].map(|it| (TOWNS[it].0, TOWNS[it].1, at(time), &steps[it][..]));
        let draft = Draft::summary(at(minute), &cities);
        self.send(Line::Summaries, minute, draft).warning_times.push(time);
    }

    /// A telegram names only the towns that are threatened just now.
    fn flood(&mut self, minute: i64) -> Draft {
        let level = [0, 0, 3, 3, 4, 5][self.random.usize(..6)];
        let world = &mut self.world;
        self.river_serial =
            if world.river == 0 && self.cancelled[Topic::River as usize] < minute - 800 {
                1
            } else {
                self.river_serial + 1
            };
        let named: Vec<usize> = match self.random.u8(..3) {
            2 => world.river_towns.iter().copied().chain([0]).collect(),
            town => vec![town.into()],
        };
        let is_first = world.river == 0;
        world.river = level;
        world.river_towns.extend(&named);
        world.river_towns.retain(|_| level > 0);
        let towns: Vec<&str> = named.iter().map(|&town| TOWNS[town].0).collect();
        let kind = format!("{}0", level.max(1));
        let draft = Draft::river(at(minute), RIVER, &kind, &towns).serial(self.river_serial);
        self.send(Line::Weather, minute, draft.clone());
        if is_first && level == 3 {
            // The old type's copy, which goes again with the next telegram of that type.
            let steps = [0, 1].map(|town| {
                let level = self.world.rain[town].max(self.world.landslide[town]);
                let rain = Some(step(OLD_RAIN, level, level)).filter(|it| it.len() > 1);
                rain.into_iter()
                    .chain(named.contains(&town).then(|| "04".into()))
                    .collect::<Vec<_>>()
            });
            let steps = steps.each_ref().map(|it| it.iter().map(String::as_str).collect());
            self.send(Line::Weather, minute, chiba("VPWW54", minute, &steps));
        }
        draft
    }

    /// Its district has other towns. One that still stands is issued anew in the same words.
    fn bulletin(&mut self, minute: i64) {
        let first = self.world.bulletin.filter(|time| minute < time + 170).unwrap_or(minute);
        self.world.bulletin = Some(minute);
        let draft = Draft::record_rain("VPBS50", at(first), CHIBA, ICHIHARA, 110)
            .event_id("KJPTE202608132000");
        self.send(
            Line::Weather,
            minute,
            draft.pressed(at(minute)).reported(at(minute)).headline("記録的な雨です。"),
        );
        self.due.push(Due {
            minute,
            topic: Topic::Bulletin,
            subject: ("bulletins", "市原市"),
            says_so: false,
        });
    }

    fn change_level(&mut self, minute: i64) -> Draft {
        // A report just before the change may be corrected just after it.
        if self.random.u8(..4) == 0 {
            let report = self.report(minute - 1);
            self.amendments.push((minute + 6, Amendment::Correct(Line::Volcanoes, report)));
        }
        let (was, drawn) = (self.world.volcano, [1, 3, 3, 5][self.random.usize(..4)]);
        let level = self.lull.take().map_or(drawn, |(_, level)| level);
        self.lull = (level < was && self.random.bool()).then_some((minute, was));
        self.world.volcano = level;
        self.world.is_kanoya_warned =
            level > 1 && (self.world.is_kanoya_warned || self.random.u8(..3) == 0);
        self.warned = (minute, was);
        let draft = Draft::volcano_warning(
            at(minute),
            SAKURAJIMA,
            &format!("1{was}>1{level}"),
            &self.warned_towns(),
        );
        self.send(Line::Volcanoes, minute, draft.clone());
        self.reported = self.reported.max(minute - 370);
        draft
    }

    fn warned_towns(&self) -> Vec<&'static str> {
        [KAGOSHIMA].into_iter().chain(self.world.is_kanoya_warned.then_some(KANOYA)).collect()
    }

    fn report(&mut self, minute: i64) -> Draft {
        self.reported = minute;
        let step = format!("1{0}>1{0}", self.world.volcano);
        let draft = Draft::volcano_status(at(minute), &[(SAKURAJIMA, &step)]).serial(minute as u32);
        self.send(Line::Volcanoes, minute, draft.clone());
        draft
    }

    /// JMA's list of warnings. `None` while a cancellation leaves open what it would say.
    pub fn list(&self) -> Option<Vec<u8>> {
        let is_mistaken = self
            .amendments
            .iter()
            .any(|(_, it)| matches!(it, Amendment::Cancel(Topic::Volcano, ..)));
        let (minute, was) = Some(self.warned).filter(|(minute, _)| *minute >= 0 && !is_mistaken)?;
        let towns: Vec<_> = self
            .warned_towns()
            .into_iter()
            .map(|code| json!({"name": "町", "code": code}))
            .collect();
        let level = json!({"name": "レベル", "code": format!("1{}", self.world.volcano), "lastCode": format!("1{was}"), "areas": [{"name": "桜島", "code": SAKURAJIMA}]});
        let code = ["45", "45", "43", "43", "41", "41"][usize::from(self.world.volcano)];
        let entry = json!({"reportDatetime": rfc3339(at(minute)), "eventId": SAKURAJIMA, "volcanoInfos": [
            {"type": "噴火警報・予報（対象火山）", "items": [level]},
            {"type": "噴火警報・予報（対象市町村の防災対応等）", "items": [{"name": "対応", "code": code, "areas": towns}]},
        ]});
        Some(json!([entry]).to_string().into_bytes())
    }

    fn erupt(&mut self, minute: i64) {
        (self.world.erupted, self.world.ash_until) = (Some(minute), minute + 60);
        let (time, plume) = (at(minute), (2000, "南東"));
        for draft in [
            Draft::eruption(time, SAKURAJIMA, time, plume),
            Draft::plume_direction(time, SAKURAJIMA, time, plume),
            Draft::ash("VFVO54", time, SAKURAJIMA, time, &[(TARUMIZU, "72", 0)]),
        ] {
            self.send(Line::Volcanoes, minute, draft);
        }
        for list in ["eruptions", "ash"] {
            self.due.push(Due {
                minute,
                topic: Topic::Eruption,
                subject: (list, "垂水市"),
                says_so: false,
            });
        }
    }

    fn warn_of_ash(&mut self, minute: i64) -> Draft {
        let was =
            std::mem::replace(&mut self.world.ash_warning, [0, 2, 3, 5][self.random.usize(..4)]);
        let step = step(ASH_WARNING, was, self.world.ash_warning);
        let draft = Draft::ash_warning(at(minute), SAKURAJIMA, &[(TARUMIZU, &step)]);
        self.send(Line::Volcanoes, minute, draft.clone());
        draft
    }
}
