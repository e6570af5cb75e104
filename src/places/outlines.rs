//! The outlines of municipalities and their parts.

use std::sync::LazyLock;

use super::{Municipality, Point, municipality_of};

pub const KM_PER_DEGREE: f64 = 111.2;

/// One closed ring: an island, or a piece of the mainland.
pub struct Outline {
    /// Of the municipality, or of its part.
    pub code: &'static str,
    pub municipality: &'static Municipality,
    pub points: Vec<Point>,
    pub north_west: Point,
    pub south_east: Point,
}

/// In the order of their areas' codes.
pub fn outlines() -> &'static [Outline] {
    static OUTLINES: LazyLock<Vec<Outline>> = LazyLock::new(|| {
        include_str!("../../assets/outlines.tsv").lines().skip(1).filter_map(outline).collect()
    });
    &OUTLINES
}

fn outline(row: &'static str) -> Option<Outline> {
    let (code, steps) = row.split_once('\t')?;
    let points = points_of(steps)?;
    let (north_west, south_east) = corners_of(&points)?;
    Some(Outline { code, municipality: municipality_of(code)?, points, north_west, south_east })
}

/// A first point and then steps north and east, in thousandths of a degree: `35681,139767 2,-1`.
fn points_of(steps: &str) -> Option<Vec<Point>> {
    let (mut north, mut east) = (0, 0);
    let step = |step: &str| {
        let (up, right) = step.split_once(',')?;
        (north, east) = (north + up.parse::<i32>().ok()?, east + right.parse::<i32>().ok()?);
        Some(Point { lat: f64::from(north) / 1000.0, lon: f64::from(east) / 1000.0 })
    };
    steps.split(' ').map(step).collect()
}

/// The north-west and south-east corners of the points' bounding box.
pub fn corners_of(points: &[Point]) -> Option<(Point, Point)> {
    let corner = |lat: fn(f64, f64) -> f64, lon: fn(f64, f64) -> f64| {
        let outer = |a: Point, b: Point| Point { lat: lat(a.lat, b.lat), lon: lon(a.lon, b.lon) };
        points.iter().copied().reduce(outer)
    };
    corner(f64::max, f64::min).zip(corner(f64::min, f64::max))
}

impl Point {
    /// Along a great circle.
    pub fn km_to(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let narrowing = self.lat.to_radians().cos() * other.lat.to_radians().cos();
        let sum = haversine(other.lat - self.lat) + narrowing * haversine(other.lon - self.lon);
        2.0 * sum.sqrt().min(1.0).asin().to_degrees() * KM_PER_DEGREE
    }

    /// `azimuth` is in degrees clockwise from north. The earth counts as flat over that distance.
    pub fn moved(self, azimuth: f64, km: f64) -> Self {
        let ((east, north), degrees) = (azimuth.to_radians().sin_cos(), km / KM_PER_DEGREE);
        let lat = self.lat + north * degrees;
        let narrowing = f64::midpoint(lat, self.lat).to_radians().cos();
        Self { lat, lon: self.lon + east * degrees / narrowing }
    }

    /// The point that lies the fraction `share` of the way to `other`.
    pub fn towards(self, other: Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + (to - from) * share;
        Self { lat: between(self.lat, other.lat), lon: between(self.lon, other.lon) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Circle {
    pub centre: Point,
    pub km: f64,
}

/// The municipalities with any of their boundary in one of the circles, in code order.
pub fn towns_within(circles: &[Circle]) -> Vec<&'static Municipality> {
    let is_reached = |outline: &&Outline| {
        let middle = outline.north_west.towards(outline.south_east, 0.5);
        let extent = outline.north_west.km_to(outline.south_east);
        let mut near = circles.iter().filter(|it| it.centre.km_to(middle) <= it.km + extent);
        near.any(|it| outline.points.iter().any(|at| it.centre.km_to(*at) <= it.km))
    };
    let mut towns: Vec<_> =
        outlines().iter().filter(is_reached).map(|it| it.municipality).collect();
    towns.sort_unstable();
    towns.dedup();
    towns
}
