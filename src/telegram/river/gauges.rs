//! Rainfall in the basin, and the level or flow at each gauging station.

use crate::telegram::family::*;
use crate::telegram::values::{Quantity, TimeSeries};

#[apply(Json)]
pub struct Station {
    pub code: Str,
    pub name: Str,
    pub location: Option<Str>,
}

#[apply(Json)]
pub struct Rainfall {
    pub date_time: Option<Time>,
    pub text: Option<Str>,
    pub time_series: Vec<TimeSeries<Basin>>,
}

#[apply(Json)]
pub struct Basin {
    pub name: Str,
    pub forecasts: Vec<Quantity>,
}

#[apply(Json)]
pub struct WaterLevel {
    pub time_series: Vec<TimeSeries<Gauge>>,
}

#[apply(Json)]
pub struct Gauge {
    #[serde(flatten)]
    pub station: Station,
    /// 水位 or 流量.
    pub r#type: Str,
    pub forecasts: Vec<Reading>,
}

#[apply(Json)]
pub struct Reading {
    #[serde(flatten)]
    pub quantity: Quantity,
    /// The highest of the station's criteria that is reached, from 0.
    #[serialize_always]
    pub level: Option<Str>,
}

/// A station's stretch of river and its criteria.
#[apply(Json)]
pub struct Reference {
    #[serde(flatten)]
    pub station: Station,
    #[serialize_always]
    pub district: Option<Str>,
    #[serde(alias = "section")]
    pub sections: Vec<Str>,
    pub criteria: Vec<Quantity>,
}

impl Station {
    pub(super) fn read(node: Node) -> Option<Self> {
        let CodeName { code, name } = CodeName::read(node)?;
        Some(Self { code, name, location: node.get("Location") })
    }
}

impl Rainfall {
    pub(super) fn read(infos: Node) -> Self {
        let info = infos.child("MeteorologicalInfo");
        let time_series = TimeSeries::read_all(infos, |item| {
            let values = property(item).all("PrecipitationPart").flat_map(Node::children);
            let forecasts = values.filter_map(Quantity::read).map(without_type).collect();
            Some(Basin { name: item.child("Area").text("Name"), forecasts })
        });
        let text = property(info.child("Item")).prose("Text");
        Self { date_time: info.time("DateTime"), text, time_series }
    }
}

impl WaterLevel {
    pub(super) fn read(infos: Node) -> Self {
        Self { time_series: TimeSeries::read_all(infos, gauge) }
    }
}

impl Reference {
    pub(super) fn read_all(body: Node) -> Vec<Self> {
        let addition = body.child("AdditionalInfo").child("FloodForecastAddition");
        addition.list("HydrometricStationPart", |part| {
            Some(Self {
                station: Station::read(part.child("Area"))?,
                district: part.child("Area").get("SubCityList"),
                sections: part.all("ChargeSection").filter_map(Node::own_prose).collect(),
                criteria: part.child("Criteria").children().filter_map(Quantity::read).collect(),
            })
        })
    }
}

fn property(item: Node) -> Node {
    item.child("Kind").child("Property")
}

fn without_type(quantity: Quantity) -> Quantity {
    Quantity { r#type: None, ..quantity }
}

fn gauge(item: Node) -> Option<Gauge> {
    /// How far back to look for a level's reading. No real series has this many periods.
    const MAX_SEARCH: usize = 256;

    let values = property(item).children().flat_map(Node::children).filter_map(Quantity::read);
    let mut forecasts: Vec<Reading> = Vec::new();
    for value in values {
        if value.r#type.as_deref() != Some("レベル") {
            forecasts.push(Reading { quantity: without_type(value), level: None });
            continue;
        }
        match forecasts
            .iter_mut()
            .rev()
            .take(MAX_SEARCH)
            .find(|r| r.quantity.ref_id == value.ref_id)
        {
            Some(reading) => reading.level = value.value,
            None => {
                item.note("どの観測値にも属さないレベルがあります", "a level belongs to no reading")
            }
        }
    }
    let station = Station::read(item.child("Station"))?;
    Some(Gauge { station, r#type: property(item).text("Type"), forecasts })
}
