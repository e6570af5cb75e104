//! The extract of an ash forecast, and the meaning of its class codes.

use crate::hazards::extract::{located, point};
use crate::hazards::prelude::*;
use crate::hazards::volcano::Plume;
use crate::hazards::volcano::extract::{area_kinds, plume, summit, volcano_of};
use crate::places::Point;
use crate::telegram::volcano::{Report, Volcano};
use crate::telegram::{Head, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Forecast {
    /// Where ash would fall if an eruption began.
    Scheduled,
    Quick,
    Detailed,
}

impl Forecast {
    pub fn name(self, lang: Lang) -> &'static str {
        match self {
            Self::Scheduled => lang.pick("定時", "scheduled"),
            Self::Quick => lang.pick("速報", "quick"),
            Self::Detailed => lang.pick("詳細", "detailed"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AshForecast {
    pub volcano: CodeName,
    pub forecast: Forecast,
    /// TargetDateTime: the eruption, or the start of a scheduled forecast.
    pub target: Timestamp,
    pub until: Timestamp,
    pub crater: Option<Point>,
    pub plume: Plume,
    /// Each municipality, once for every class that is forecast there in any period.
    pub cities: Vec<AreaKind>,
    pub periods: Vec<AshPeriod>,
}

impl PayloadRules for AshForecast {
    fn subjects(&self, _: &Extract) -> Vec<Text> {
        Vec::new()
    }

    fn places(&self) -> Vec<&CodeName> {
        self.cities.iter().map(|city| &city.area).chain([&self.volcano]).collect()
    }

    fn is_short_lived(&self) -> bool {
        true
    }

    fn last_of(&self) -> Option<&CodeName> {
        Some(&self.volcano)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AshPeriod {
    pub start: Timestamp,
    pub end: Timestamp,
    pub falls: Vec<AshFall>,
}

/// One class in one period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AshFall {
    pub kind: CodeName,
    pub direction: Option<Text>,
    pub reach_km: Option<Text>,
    pub polygons: Vec<Vec<Point>>,
    pub cities: Vec<CodeName>,
}

/// What an ash forecast's code means, lightest first. The codes of the 2026 revision collide with volcano
/// codes, so this table is for ash forecasts alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AshClass {
    Stones,
    /// Ash of no stated depth.
    Ash,
    /// Under 0.1 mm.
    Light,
    Moderate,
    Unknown,
    /// 1 mm or more.
    Heavy,
    OneCm,
    ThreeCm,
    TenCm,
    ThirtyCm,
}

impl AshClass {
    /// A row with stones alone has no code.
    pub fn of_code(code: &str) -> Self {
        match code {
            "75" | "40" | "" => Self::Stones,
            "70" | "30" => Self::Ash,
            "71" | "31" => Self::Light,
            "72" | "32" => Self::Moderate,
            "73" | "33" => Self::Heavy,
            "34" => Self::OneCm,
            "35" => Self::ThreeCm,
            "36" => Self::TenCm,
            "37" => Self::ThirtyCm,
            _ => Self::Unknown,
        }
    }

    /// JMA gives ash no alert level, so this mapping is hinomi's own.
    pub fn urgency(self) -> Urgency {
        match self {
            Self::Stones | Self::Ash | Self::Light => Urgency::Low,
            Self::Moderate => Urgency::Advisory,
            Self::Unknown | Self::Heavy => Urgency::Warning,
            Self::OneCm | Self::ThreeCm | Self::TenCm => Urgency::Urgent,
            Self::ThirtyCm => Urgency::Emergency,
        }
    }

    /// The old classes are named in words, and the 2026 classes by depth.
    pub fn name(kind: &CodeName, lang: Lang) -> &str {
        let has_words = kind.code.starts_with('7');
        match Self::of_code(&kind.code) {
            Self::Stones => lang.pick("噴石", "Stones"),
            Self::Ash => lang.pick("降灰", "Ash"),
            Self::Light if has_words => lang.pick("少量", "Light"),
            Self::Moderate if has_words => lang.pick("やや多量", "Moderate"),
            Self::Heavy if has_words => lang.pick("多量", "Heavy"),
            Self::Light => "<0.1mm",
            Self::Moderate => "0.1mm+",
            Self::Heavy => "1mm+",
            Self::OneCm => "1cm+",
            Self::ThreeCm => "3cm+",
            Self::TenCm => "10cm+",
            Self::ThirtyCm => "30cm+",
            Self::Unknown => &kind.name,
        }
    }
}

pub fn read(head: &Head, body: &Report, forecast: Forecast) -> AshForecast {
    let target = head.target_date_time.as_ref().unwrap_or(&head.report_date_time).timestamp();
    let forecasts = || body.ash.iter().flat_map(|ash| &ash.forecasts);
    // If the times are unreadable, the forecast lasts for the usual hours of its kind.
    let usual = match forecast {
        Forecast::Scheduled => 18,
        Forecast::Quick => 1,
        Forecast::Detailed => 6,
    };
    let last_end =
        forecasts().filter_map(|period| period.end_time.as_ref().map(Time::timestamp)).max();
    let until = head.valid_date_time.as_ref().map(Time::timestamp).or(last_end);
    let until = until.unwrap_or_else(|| shifted(target, SignedDuration::from_hours(usual)));
    let periods = forecasts().map(|period| AshPeriod {
        start: period.start_time.as_ref().map_or(target, Time::timestamp),
        end: period.end_time.as_ref().map_or(until, Time::timestamp),
        falls: (period.items.iter())
            .map(|item| AshFall {
                kind: CodeName::new(&item.code, &item.name),
                direction: item.direction.as_ref().and_then(|direction| direction.value.clone()),
                reach_km: item.distance.as_ref().and_then(|distance| distance.value.clone()),
                polygons: item
                    .polygons
                    .iter()
                    .map(|ring| ring.iter().map(point).collect())
                    .collect(),
                cities: item.cities.clone(),
            })
            .collect(),
    });
    let crater = |target: &Volcano| {
        let vent = target.crater.as_ref().and_then(|crater| crater.coordinate.as_ref());
        vent.and_then(located).or_else(|| summit(target))
    };
    AshForecast {
        volcano: volcano_of(head, body),
        forecast,
        target,
        until,
        crater: body.volcanoes().next().and_then(crater),
        plume: plume(body),
        cities: area_kinds(body.cities.as_deref().unwrap_or_default()),
        periods: periods.collect(),
    }
}
