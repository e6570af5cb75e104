//! The extract of a typhoon's analysis and forecast, with the towns that the winds reach.

use crate::hazards::extract::located;
use crate::hazards::prelude::*;
use crate::places::{Circle, Point, towns_within};
use crate::telegram::typhoon::{Axis, Forecast, Report, WindAreas};
use crate::telegram::values::Quantity;

/// JMA says that a typhoon approaches a place when its centre comes this close.
const APPROACH_KM: f64 = 300.0;
/// The storm warning area is swept from one forecast to the next in this many circles.
const SWEEP_STEPS: u8 = 12;
/// More forecasts than JMA gives. The cap bounds the work.
const MAX_FIXES: usize = 24;
/// How many telegrams are read back to find a forecast, since the hourly analyses have none.
const BETWEEN_FORECASTS: usize = 6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    /// `None` in a cancellation without a body.
    pub storm: Option<Arc<Storm>>,
    pub track: Option<Arc<Track>>,
}

/// The storm's present state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Storm {
    pub number: Option<Text>,
    pub name: Option<Text>,
    pub kana: Option<Text>,
    pub has_ended: bool,
    pub now: Fix,
    pub size: Option<Text>,
    pub heading: Option<Text>,
    /// In km/h, or JMA's word for too slow to tell.
    pub speed: Option<Text>,
    pub gale: Option<Circle>,
    /// The towns in the gale area.
    pub towns: Vec<CodeName>,
    /// The towns in the storm area.
    pub stormy: Vec<CodeName>,
    pub is_near: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Track {
    pub fixes: Vec<Fix>,
    /// The towns in the storm warning area.
    pub towns: Vec<CodeName>,
    pub is_near: bool,
}

/// The storm at one time, analysed or forecast.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fix {
    pub time: Timestamp,
    /// The forecast circle, or the centre alone.
    pub centre: Option<Circle>,
    /// The storm area, or in a forecast the storm warning area.
    pub storm: Option<Circle>,
    pub location: Option<Text>,
    pub class: CodeName,
    pub strength: Option<Text>,
    pub pressure: Option<u16>,
    /// In m/s.
    pub wind: Option<u16>,
    /// Nothing reads this, but stored extracts are positional and hold it.
    pub gust: Option<u16>,
}

impl Analysis {
    pub fn of(body: &Report) -> Self {
        let storm = body.forecasts.first().map(|now| Arc::new(Storm::of(body, now)));
        let forecasts = body.forecasts.iter().filter(|it| it.r#type == "予報").take(MAX_FIXES);
        let fixes: Vec<Fix> = forecasts.map(Fix::of).collect();
        let now = storm.as_ref().filter(|_| !fixes.is_empty()).map(|storm| &storm.now);
        Self { track: now.map(|now| Track::of(now, fixes).into()), storm }
    }
}

impl Storm {
    fn of(body: &Report, analysis: &Forecast) -> Self {
        let name = body.typhoon.as_ref().map(|it| &it.name);
        let remark = body.typhoon.as_ref().and_then(|it| it.remark.as_deref()).unwrap_or_default();
        let (now, center) = (Fix::of(analysis), &analysis.center);
        let gale = wind_area(analysis, now.centre, |areas| areas.strong.as_ref());
        Self {
            number: name.and_then(|it| it.number.clone()),
            name: name.and_then(|it| it.text.clone()),
            kana: name.and_then(|it| it.kana.clone()),
            has_ended: remark.starts_with("台風消滅") || remark == "台風発生の可能性が小さくなった",
            size: analysis.classification.area.clone().flatten(),
            heading: center.direction.as_ref().and_then(|it| it.value.clone()),
            speed: center.speed.as_ref().and_then(|it| it.value.clone().or(it.condition.clone())),
            towns: towns_in(&Vec::from_iter(gale.or(now.storm))),
            stormy: towns_in(now.storm.as_slice()),
            is_near: approaches(now.centre),
            gale,
            now,
        }
    }
}

impl Track {
    fn of(now: &Fix, fixes: Vec<Fix>) -> Self {
        let path: Vec<&Fix> = [now].into_iter().chain(&fixes).collect();
        let (areas, centres) = (swept(&path, |it| it.storm), swept(&path, |it| it.centre));
        Self { towns: towns_in(&areas), is_near: approaches(centres), fixes }
    }

    /// The storm warning area from the fix `now` onwards.
    pub fn warning_area(&self, now: &Fix) -> Vec<Circle> {
        let path: Vec<&Fix> = [now].into_iter().chain(self.after(now)).collect();
        swept(&path, |it| it.storm)
    }

    pub fn after(&self, now: &Fix) -> impl Iterator<Item = &Fix> {
        self.fixes.iter().filter(|fix| fix.time > now.time)
    }
}

fn swept(path: &[&Fix], circle: fn(&Fix) -> Option<Circle>) -> Vec<Circle> {
    path.windows(2).flat_map(|leg| sweep(circle(leg[0]), circle(leg[1]))).collect()
}

fn sweep(from: Option<Circle>, to: Option<Circle>) -> Vec<Circle> {
    match from.zip(to) {
        // Interpolating across the date line would lead round the world, so only the two ends count there.
        Some((from, to)) if (from.centre.lon - to.centre.lon).abs() < 180.0 => {
            let between = |share: f64| Circle {
                centre: from.centre.towards(to.centre, share),
                km: from.km + (to.km - from.km) * share,
            };
            (0..=SWEEP_STEPS)
                .map(|step| between(f64::from(step) / f64::from(SWEEP_STEPS)))
                .collect()
        }
        _ => from.into_iter().chain(to).collect(),
    }
}

fn towns_in(circles: &[Circle]) -> Vec<CodeName> {
    towns_within(circles).into_iter().map(CodeName::of_town).collect()
}

fn approaches(centres: impl IntoIterator<Item = Circle>) -> bool {
    let reach: Vec<_> = centres.into_iter().map(|it| Circle { km: APPROACH_KM, ..it }).collect();
    !towns_within(&reach).is_empty()
}

impl Fix {
    pub fn of(forecast: &Forecast) -> Self {
        let Forecast { center, classification: class, wind, .. } = forecast;
        let centre = match &center.probability_circle {
            Some(it) => located(&it.base_point)
                .map(|at| circle(at, &it.axes).unwrap_or(Circle { centre: at, km: 0.0 })),
            None => center
                .coordinate
                .as_ref()
                .and_then(located)
                .map(|centre| Circle { centre, km: 0.0 }),
        };
        // JMA writes 0 for a wind that it does not give.
        let whole = |it: Option<&Quantity>| it?.value.as_ref()?.parse().ok().filter(|it| *it > 0);
        let text = |it: &Option<Text>| it.clone().unwrap_or_default();
        Self {
            time: forecast.date_time.timestamp(),
            centre,
            storm: wind_area(forecast, centre, |it| {
                it.storm.as_ref().or(it.storm_warning.as_ref())
            }),
            location: center.location.clone(),
            class: CodeName { code: text(&class.category), name: text(&class.name) },
            strength: class.intensity.clone(),
            pressure: whole(center.pressure.as_ref()),
            wind: whole(wind.as_ref().and_then(|it| it.average.as_ref())),
            gust: whole(wind.as_ref().and_then(|it| it.instantaneous.as_ref())),
        }
    }
}

fn wind_area(
    forecast: &Forecast,
    centre: Option<Circle>,
    pick: impl Fn(&WindAreas) -> Option<&Vec<Axis>>,
) -> Option<Circle> {
    circle(centre?.centre, pick(forecast.wind.as_ref()?.area.as_ref()?)?)
}

/// A wind area or forecast circle. Two different radii describe one circle that lies off centre.
fn circle(centre: Point, axes: &[Axis]) -> Option<Circle> {
    let (first, last) = (axes.first()?, axes.last()?);
    let (long, short) = (first.radius.number()?, last.radius.number()?);
    let azimuth = first.direction.azimuth.as_ref().and_then(|it| it.parse::<f64>().ok());
    let circle = match azimuth.filter(|it| it.is_finite()) {
        Some(azimuth) => Circle {
            centre: centre.moved(azimuth, (long - short) / 2.0),
            km: f64::midpoint(long, short),
        },
        None => Circle { centre, km: long.max(short) },
    };
    (0.0..=5000.0).contains(&long.max(short)).then_some(circle)
}

impl PayloadRules for Analysis {
    fn subjects(&self, _: &Extract) -> Vec<Text> {
        Vec::new()
    }

    fn places(&self) -> Vec<&CodeName> {
        let warned = self.track.iter().flat_map(|track| &track.towns);
        self.storm.iter().flat_map(|storm| &storm.towns).chain(warned).collect()
    }

    fn is_short_lived(&self) -> bool {
        true
    }

    fn depth(&self) -> usize {
        if self.track.is_some() { 1 } else { BETWEEN_FORECASTS }
    }
}
