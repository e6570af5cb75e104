//! The ground on which ash falls: an ellipse drawn out downwind, with the crater at one focus.

use std::f64::consts::TAU;

use crate::places::{KM_PER_DEGREE, Point};

pub const COMPASS: [&str; 8] = ["北", "北東", "東", "南東", "南", "南西", "西", "北西"];

const ECCENTRICITY: f64 = 0.9;
const CORNERS: u32 = 48;

#[derive(Clone, Copy)]
pub struct Plume {
    crater: Point,
    /// Radians clockwise from north.
    bearing: f64,
    pub reach_km: f64,
}

impl Plume {
    /// A plume of zero length that points at the middle of these towns, or east if there are none.
    pub fn towards(crater: Point, towns: &[Point]) -> Self {
        let offsets = towns.iter().map(|town| offset_km(crater, *town));
        let (east, north) = offsets.fold((0.01, 0.0), |sum, km| (sum.0 + km.0, sum.1 + km.1));
        Self { crater, bearing: f64::atan2(east, north), reach_km: 0.0 }
    }

    /// Lengthens the plume to at least `least_km`, and until the towns are well inside.
    pub fn reaching(self, least_km: f64, towns: &[Point]) -> Self {
        let needed = towns.iter().map(|town| {
            let (east, north) = offset_km(self.crater, *town);
            1.05 * east.hypot(north) / share_of_reach(east.atan2(north) - self.bearing)
        });
        Self { reach_km: needed.fold(least_km, f64::max).min(400.0), ..self }
    }

    pub fn direction(&self) -> &'static str {
        COMPASS[(self.bearing.rem_euclid(TAU) / TAU * 8.0).round() as usize % 8]
    }

    /// A closed ring, with a slightly ragged edge.
    pub fn outline(&self) -> impl Iterator<Item = Point> {
        (0..=CORNERS).map(|corner| {
            let around = f64::from(corner % CORNERS) / f64::from(CORNERS) * TAU;
            // Even steps around the ellipse's centre, seen from its focus.
            let across = (1.0 - ECCENTRICITY * ECCENTRICITY).sqrt() * around.sin();
            let angle = across.atan2(around.cos() + ECCENTRICITY);
            let km = self.reach_km * share_of_reach(angle) * (1.0 + 0.02 * (7.0 * around).sin());
            let (east, north) = (self.bearing + angle).sin_cos();
            Point {
                lat: self.crater.lat + north * km / KM_PER_DEGREE,
                lon: self.crater.lon + east * km / km_per_degree_east(self.crater),
            }
        })
    }
}

/// The distance to the edge at an angle from the wind, as a fraction of the distance straight downwind.
fn share_of_reach(angle: f64) -> f64 {
    (1.0 - ECCENTRICITY) / (1.0 - ECCENTRICITY * angle.cos())
}

fn km_per_degree_east(at: Point) -> f64 {
    KM_PER_DEGREE * at.lat.to_radians().cos()
}

fn offset_km(from: Point, to: Point) -> (f64, f64) {
    ((to.lon - from.lon) * km_per_degree_east(from), (to.lat - from.lat) * KM_PER_DEGREE)
}
