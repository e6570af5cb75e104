//! What was observed of an eruption.

use crate::telegram::family::*;
use crate::telegram::values::{Quantity, RoughTime};

#[apply(Json)]
#[derive(Default)]
pub struct Eruption {
    pub event_date_time: Option<RoughTime>,
    pub color_plume: Option<Plume>,
    pub white_plume: Option<Plume>,
    /// VFVO60 only.
    pub wind_above_crater: Option<Wind>,
    pub appendix: Option<Str>,
    pub other_observation: Option<Str>,
}

#[apply(Json)]
pub struct Plume {
    pub height_above_crater: Option<Quantity>,
    pub height_sea_level: Option<Quantity>,
    pub direction: Option<Quantity>,
    pub comment: Option<Str>,
}

#[apply(Json)]
pub struct Wind {
    pub date_time: Option<RoughTime>,
    pub layers: Vec<WindLayer>,
}

#[apply(Json)]
pub struct WindLayer {
    /// In aviation's shorthand: `FL010 030/18`.
    pub description: Option<Str>,
    /// 代表高度 marks a representative height.
    pub height_property: Option<Str>,
    pub height_sea_level: Option<Quantity>,
    /// Where the wind blows from, in degrees.
    pub direction: Option<Quantity>,
    pub speed: Option<Quantity>,
}

impl Eruption {
    /// Some types give the time with the volcano (`event_time`), and others inside the observation.
    pub(super) fn read(event_time: Option<Node>, observation: Node) -> Option<Self> {
        event_time.or(observation.filled())?;
        let event_time = event_time.unwrap_or(observation.child("EventTime"));
        Some(Self {
            event_date_time: RoughTime::read(event_time.child("EventDateTime")),
            color_plume: observation.child("ColorPlume").filled().map(plume),
            white_plume: observation.child("WhitePlume").filled().map(plume),
            wind_above_crater: observation.child("WindAboveCrater").filled().map(wind),
            appendix: observation.prose("Appendix"),
            other_observation: observation.prose("OtherObservation"),
        })
    }
}

fn plume(plume: Node) -> Plume {
    Plume {
        height_above_crater: Quantity::read_height(plume.child("PlumeHeightAboveCrater")),
        height_sea_level: Quantity::read_height(plume.child("PlumeHeightAboveSeaLevel")),
        direction: Quantity::read(plume.child("PlumeDirection")),
        comment: plume.prose("PlumeComment"),
    }
}

fn wind(wind: Node) -> Wind {
    let layers = wind.list("WindAboveCraterElements", |layer| {
        let [description, height_property] = layer.attributes(["description", "heightProperty"]);
        Some(WindLayer {
            description,
            height_property,
            height_sea_level: Quantity::read_height(layer.child("WindHeightAboveSeaLevel")),
            direction: Quantity::read(layer.child("WindDegree")),
            speed: Quantity::read(layer.child("WindSpeed")),
        })
    });
    Wind { date_time: RoughTime::read(wind.child("DateTime")), layers }
}
