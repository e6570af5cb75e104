//! The extract of a tsunami telegram.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::WARNING;
use crate::hazards::prelude::*;
use crate::places::coasts;
use crate::telegram::Time;
use crate::telegram::tsunami::{Forecast, HighestWave, Report, Station};

/// More EventIDs than JMA has ever listed. The cap bounds the streams of one telegram.
const MAX_EVENTS: usize = 32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tsunami {
    /// The telegram's EventIDs. JMA adds an id for each further quake that adds to the tsunami.
    pub events: Vec<Text>,
    pub sets_grades: bool,
    pub coasts: Vec<CoastForecast>,
    /// The highest wave so far, by coast.
    pub observed: BTreeMap<Text, Observed>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CoastForecast {
    pub area: CodeName,
    pub kind: CodeName,
    last_code: Option<Text>,
    pub arrival: Option<Timestamp>,
    /// JMA's text if the wave is imminent or has arrived.
    pub arrival_condition: Option<Text>,
    pub height: Option<Height>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Height {
    pub metres: Option<f64>,
    pub is_over: bool,
    /// JMA's word in place of a figure, or beside it: 巨大, 観測中, 上昇中.
    pub word: Option<Text>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Observed {
    pub station: Text,
    pub time: Option<Timestamp>,
    pub height: Height,
    /// Whether JMA marks any reading on the coast as important.
    pub is_important: bool,
}

impl Tsunami {
    pub fn of(telegram: &Telegram, body: &Report) -> Self {
        let events = telegram.head.event_id.as_deref().unwrap_or("-").split_whitespace();
        let observed =
            body.observations().filter_map(|it| Some((it.code.clone()?, highest(&it.stations)?)));
        Self {
            events: events.rev().take(MAX_EVENTS).map(Text::from).collect(),
            sets_grades: telegram.type_code() == WARNING,
            coasts: body.forecasts().map(CoastForecast::of).collect(),
            observed: observed.collect(),
        }
    }

    pub fn is_of(&self, events: &[Text]) -> bool {
        self.events.iter().any(|event| events.contains(event))
    }
}

impl CoastForecast {
    fn of(forecast: &Forecast) -> Self {
        let first = forecast.first_height.as_ref();
        Self {
            area: CodeName::new(&forecast.code, &forecast.name),
            kind: CodeName::new(&forecast.kind.code, &forecast.kind.name),
            last_code: forecast.kind.last_kind.as_ref().map(|kind| kind.code.clone()),
            arrival: first.and_then(|it| it.arrival_time.as_ref()).map(Time::timestamp),
            arrival_condition: first.and_then(|it| it.condition.clone()),
            height: forecast.max_height.as_ref().and_then(Height::of),
        }
    }

    pub fn severity(&self) -> Option<Severity> {
        severity(&self.kind.code)
    }

    pub fn last_severity(&self) -> Option<Severity> {
        self.last_code.as_deref().map_or(self.severity(), severity)
    }

    pub fn is_or_was_warned(&self) -> bool {
        self.severity().or(self.last_severity()).is_some()
    }

    pub fn towns(&self) -> &'static [CodeName] {
        towns(&self.area.code)
    }
}

/// `None` below an advisory.
pub fn severity(code: &str) -> Option<Severity> {
    match code {
        "00" | "50" | "60" | "71" | "72" | "73" => None,
        "62" => Some(Severity::Advisory),
        "51" => Some(Severity::Warning),
        "52" | "53" => Some(Severity::Emergency),
        _ => Some(Severity::Unknown),
    }
}

/// A coast's towns. Empty for a coast that the table lacks.
pub fn towns(coast: &str) -> &'static [CodeName] {
    static TOWNS: LazyLock<HashMap<&str, Vec<CodeName>>> = LazyLock::new(|| {
        let code_names = |towns: &[_]| towns.iter().copied().map(CodeName::of_town).collect();
        coasts().iter().map(|coast| (coast.code, code_names(&coast.towns))).collect()
    });
    TOWNS.get(coast).map_or(&[], Vec::as_slice)
}

impl Height {
    pub fn of(wave: &HighestWave) -> Option<Self> {
        let height = wave.height.as_ref();
        let metres =
            height.and_then(|it| it.value.as_ref()?.parse().ok()).filter(|it: &f64| it.is_finite());
        let instead =
            wave.condition.iter().chain(&wave.status).find(|it| metres.is_none() && *it != "重要");
        let word = height.and_then(|it| it.condition.as_ref()).or(instead).cloned();
        let is_over = height.is_some_and(|it| it.over == Some(true));
        (metres.is_some() || word.is_some()).then_some(Self { metres, is_over, word })
    }
}

/// The coast's highest wave. A wave still being measured ranks below any figure, and above any other word.
fn highest(stations: &[Station]) -> Option<Observed> {
    let waves = || stations.iter().filter_map(|it| Some((it, it.max_height.as_ref()?)));
    let is_important = waves().any(|(_, wave)| wave.condition.as_deref() == Some("重要"));
    let observed = waves().filter_map(|(station, wave)| {
        let time = wave.date_time.as_ref().map(Time::timestamp);
        Some(Observed {
            station: station.name.clone(),
            time,
            height: Height::of(wave)?,
            is_important,
        })
    });
    let size = |it: &Observed| (it.height.metres, it.height.word.as_deref() == Some("観測中"));
    observed.reduce(|best, next| if size(&next) > size(&best) { next } else { best })
}

impl PayloadRules for Tsunami {
    fn places(&self) -> Vec<&CodeName> {
        self.coasts
            .iter()
            .filter(|it| it.is_or_was_warned())
            .flat_map(CoastForecast::towns)
            .collect()
    }

    /// Readings have their own stream, so that a telegram with only tides does not replace them.
    fn subjects(&self, extract: &Extract) -> Vec<Text> {
        let replaces_readings =
            !self.observed.is_empty() || (extract.is_cancellation() && !self.sets_grades);
        let readings =
            self.events.iter().filter(|_| replaces_readings).map(|it| format_compact!("{it}/seen"));
        self.events.iter().cloned().chain(readings).collect()
    }

    fn is_short_lived(&self) -> bool {
        !self.sets_grades
    }

    fn is_event(&self) -> bool {
        true
    }
}
