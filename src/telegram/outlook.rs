//! The outlook of every hazard by period, VPWP50: DMDATA's `weather-warning-timeseries`.

use super::family::*;
use super::property::Property;
use super::values::TimeSeries;

const SCHEMA: SchemaId = ("weather-warning-timeseries", "1.0.0");
pub(super) const TYPES: &[TypeRow] =
    &[("気象警報・注意報時系列情報（Ｒ０６）", "VPWP50", SCHEMA, "Hazard outlook")];

#[apply(Json)]
pub struct Report {
    pub notice: Option<Str>,
    pub city: Option<Forecast>,
    pub text: Option<Str>,
}

#[apply(Json)]
pub struct Forecast {
    pub r#type: Str,
    /// By three hours, by 24 hours, and by day.
    pub time_series: Vec<TimeSeries<City>>,
}

#[apply(Json)]
pub struct City {
    pub code: Str,
    pub name: Str,
    /// The newest of its kinds' times.
    pub date_time: Option<Time>,
    pub kinds: Vec<Kind>,
}

#[apply(Json)]
pub struct Kind {
    pub status: Str,
    pub date_time: Option<Time>,
    pub properties: Vec<Property>,
}

impl Report {
    pub fn series(&self) -> &[TimeSeries<City>] {
        self.city.as_ref().map_or(&[], |forecast| &forecast.time_series)
    }
}

pub(super) fn missing_part(report: &Report, _: &str) -> Option<Phrase> {
    missing_if(report.series().is_empty(), "時系列", "the time series")
}

pub(super) fn read(Xml { body, .. }: Xml) -> Report {
    let forecast = body.child("MeteorologicalInfos").filled().map(|infos| Forecast {
        r#type: infos.attribute("type").unwrap_or_default(),
        time_series: TimeSeries::read_all(infos, city),
    });
    for other in body.all("MeteorologicalInfos").skip(1) {
        other.note("最初の、市町村のものだけを読みました", "only the first, for cities, is read");
    }
    Report { notice: body.prose("Notice"), city: forecast, text: body.prose("Text") }
}

fn city(item: Node) -> Option<City> {
    let CodeName { code, name } = CodeName::read_area(item.child("Area"), item)?;
    let kinds = item.list("Kind", |kind| {
        Some(Kind {
            status: kind.text("Status"),
            date_time: kind.time("DateTime"),
            properties: Property::read_all(kind),
        })
    });
    let times = kinds.iter().filter_map(|kind| kind.date_time.as_ref());
    let date_time = times.max_by_key(|time| time.timestamp()).cloned();
    Some(City { code, name, date_time, kinds })
}
