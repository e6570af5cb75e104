//! The extracts of the warning and outlook telegrams.

use jiff::fmt::serde::timestamp::millisecond::optional as as_number;

use super::Phenomenon;
use crate::hazards::extract::credible;
use crate::hazards::prelude::*;
use crate::places::forecast_area_of;
use crate::telegram::warning::Area;
use crate::telegram::{landslide, outlook};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum System {
    /// VPWW53, VPWW54 and VXWW50, degraded since 2026-05-28.
    Old,
    /// VPWW55-61.
    Current,
    /// VPWS50.
    Summary,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warnings {
    pub system: System,
    pub forecast_areas: Vec<Text>,
    /// Sorted by code.
    pub cities: Vec<City>,
    /// In a summary: the issue times of the summarised telegrams.
    pub issue_times: Vec<Timestamp>,
}

impl Warnings {
    pub fn city(&self, code: &str) -> Option<&City> {
        let index = self.cities.binary_search_by(|city| city.area.code.as_str().cmp(code)).ok()?;
        self.cities.get(index)
    }
}

impl PayloadRules for Warnings {
    fn places(&self) -> Vec<&CodeName> {
        self.cities.iter().map(|city| &city.area).collect()
    }

    fn subjects(&self, _: &Extract) -> Vec<Text> {
        if self.system == System::Summary { Vec::new() } else { self.forecast_areas.clone() }
    }

    fn has_counterpart(&self, _: &Extract) -> bool {
        self.system == System::Old
    }

    fn by_prefecture(&self) -> Option<&dyn ByPrefecture> {
        Some(self)
    }

    /// An old type awaits its counterpart if 2026 telegrams are being received too.
    fn awaits_counterpart(&self, _: &Extract, ctx: &BoardContext) -> bool {
        let is_2026 =
            |it: &Payload| matches!(it, Payload::Warnings(it) if it.system != System::Old);
        self.system == System::Old
            && ctx.latest_telegrams().any(|extract| is_2026(&extract.payload))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct City {
    pub area: CodeName,
    pub entries: Vec<CityWarning>,
    /// In a summary, the time of "nothing in force".
    #[serde(with = "as_number")]
    pub clear_since: Option<Timestamp>,
}

/// One warning of one city.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CityWarning {
    pub phenomenon: Phenomenon,
    pub kind: CodeName,
    pub severity: Severity,
    /// False for a lifted warning. The entry is kept because a summary gives the time of the lifting.
    pub in_force: bool,
    /// `continues` if the level is unchanged, and `is_onset` if it is new or has risen. A lowered warning is neither.
    pub continues: bool,
    pub is_onset: bool,
    /// An old type's 大雨 can say whether it warns of landslide, of inundation, or of both.
    pub of_landslide: bool,
    pub of_inundation: bool,
    /// In a summary: when the warning was issued or lifted.
    #[serde(with = "as_number")]
    pub time: Option<Timestamp>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outlook {
    pub forecast_areas: Vec<Text>,
    pub cities: Vec<CodeName>,
}

impl PayloadRules for Outlook {
    fn places(&self) -> Vec<&CodeName> {
        self.cities.iter().collect()
    }

    fn subjects(&self, _: &Extract) -> Vec<Text> {
        self.forecast_areas.clone()
    }
}

pub fn warnings(telegram: &Telegram, forecast_areas: &[Area], cities: &[Area]) -> Payload {
    let (type_code, press) = (telegram.type_code(), telegram.head.press_date_time.timestamp());
    let system = match type_code {
        "VPWW53" | "VPWW54" => System::Old,
        SUMMARY => System::Summary,
        _ => System::Current,
    };
    let city = |area: &Area| City {
        area: CodeName::new(&area.code, &area.name),
        entries: entries(type_code, area, press),
        clear_since: credible(area.date_time.as_ref(), press),
    };
    sorted(
        system,
        forecast_areas.iter().map(|area| area.code.clone()).collect(),
        cities.iter().map(city).collect(),
    )
}

fn entries(type_code: &str, area: &Area, press: Timestamp) -> Vec<CityWarning> {
    let coded = area.kinds.iter().filter(|kind| !matches!(kind.code.as_str(), "" | "00"));
    let mut entries: Vec<CityWarning> = Vec::new();
    // Known codes first, so that an unknown code never takes a phenomenon from a known code.
    let (recognised, unknown): (Vec<_>, Vec<_>) =
        coded.partition(|kind| Phenomenon::of_code(&kind.code).is_some());
    for kind in recognised.into_iter().chain(unknown) {
        let is_free = |phenomenon: &Phenomenon| {
            !entries.iter().any(|entry| entry.in_force && entry.phenomenon == *phenomenon)
        };
        let (phenomenon, severity) = Phenomenon::of_code(&kind.code).unwrap_or_else(|| {
            (
                sole_phenomenon(type_code).filter(is_free).unwrap_or(Phenomenon::Unknown),
                Severity::Unknown,
            )
        });
        let last = kind.last_kind.as_ref().and_then(|it| Phenomenon::of_code(&it.code));
        let is_of = |cause| {
            phenomenon == Phenomenon::Rain
                && kind.condition.as_ref().is_some_and(|it| it.contains(cause))
        };
        entries.push(CityWarning {
            phenomenon,
            kind: CodeName::new(&kind.code, &kind.name),
            severity,
            in_force: kind.status != "解除",
            continues: kind.status == "継続",
            is_onset: kind.status == "発表" && last.is_none_or(|(_, was)| was <= severity),
            of_landslide: is_of("土砂災害"),
            of_inundation: is_of("浸水害"),
            time: credible(kind.date_time.as_ref(), press).filter(|_| type_code == SUMMARY),
        });
    }
    entries
}

fn sole_phenomenon(type_code: &str) -> Option<Phenomenon> {
    let mut phenomena = Phenomenon::carried_by(type_code);
    phenomena.next().filter(|_| phenomena.next().is_none())
}

pub fn landslide(body: &landslide::Report) -> Payload {
    let entry = |kind: &landslide::Kind| {
        let severity = match kind.code.as_str() {
            "" | "0" | "1" => return None,
            "3" => Severity::Urgent,
            _ => Severity::Unknown,
        };
        Some(CityWarning {
            phenomenon: Phenomenon::Landslide,
            kind: CodeName::new(&kind.code, &kind.name),
            severity,
            in_force: kind.status != "解除",
            continues: kind.status == "継続",
            is_onset: kind.status == "発表",
            of_landslide: false,
            of_inundation: false,
            time: None,
        })
    };
    let cities = body.cities.iter().map(|city| City {
        area: CodeName::new(&city.code, &city.name),
        entries: city.kinds.iter().filter_map(entry).collect(),
        clear_since: None,
    });
    sorted(
        System::Old,
        body.target.iter().map(|target| target.code.clone()).collect(),
        cities.collect(),
    )
}

fn sorted(system: System, mut forecast_areas: Vec<Text>, mut cities: Vec<City>) -> Payload {
    cities.sort_by(|a, b| a.area.code.cmp(&b.area.code));
    cities.dedup_by(|again, first| {
        let same = again.area.code == first.area.code;
        if same {
            first.entries.append(&mut again.entries);
        }
        same
    });
    if forecast_areas.is_empty() {
        forecast_areas = forecast_areas_of(cities.iter().map(|city| &city.area));
    }
    let times = cities
        .iter()
        .flat_map(|city| city.entries.iter().map(|it| it.time).chain([city.clear_since]));
    let issue_times = times.flatten().collect::<BTreeSet<_>>().into_iter().collect();
    Payload::Warnings(Warnings { system, forecast_areas, cities, issue_times })
}

/// The forecast areas that the cities lie in.
fn forecast_areas_of<'a>(cities: impl Iterator<Item = &'a CodeName>) -> Vec<Text> {
    let mut areas: Vec<Text> =
        cities.filter_map(|city| Some(forecast_area_of(&city.code)?.0.into())).collect();
    areas.sort();
    areas.dedup();
    areas
}

pub fn outlook(body: &outlook::Report) -> Payload {
    let items = body.series().iter().flat_map(|series| &series.items);
    let mut cities: Vec<CodeName> =
        items.map(|city| CodeName::new(&city.code, &city.name)).collect();
    cities.sort();
    cities.dedup();
    Payload::Outlook(Outlook { forecast_areas: forecast_areas_of(cities.iter()), cities })
}
