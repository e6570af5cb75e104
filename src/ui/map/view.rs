//! Which part of the country a map shows.

use ratatui::layout::Rect;

use super::projection::{DOTS_DOWN, Projection, is_on_earth};
use crate::places::{KM_PER_DEGREE, Point, Prefecture};

const MAIN_ISLANDS: View = View::between([30.9, 45.6], [128.6, 145.9]);
/// From Tanegashima to Yonaguni and the Daito islands.
const SOUTHWEST_ISLANDS: View = View::between([24.0, 30.9], [122.85, 131.4]);
const COUNTRY: View = View::between([23.8, 45.8], [122.6, 148.4]);

/// How much wider the inset is than the empty sea west of the Noto peninsula.
const INSET_OVERHANG_KM: f64 = 150.0;
const NARROWEST_WITH_INSET: u16 = 20;

const ZOOM_STEP: f64 = 1.5;
/// The least height of a view, in degrees: closer in, the coast has no more detail to show.
const CLOSEST: f64 = 0.1;
/// The least span of [`View::around`], which leaves enough coast to tell where it is.
const CONTEXT: f64 = 0.5;
const MARGIN: f64 = 1.12;

/// Bounds in degrees. A map shows at least these bounds, and more if its proportions differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    lat: Interval,
    lon: Interval,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Interval {
    middle: f64,
    length: f64,
}

impl Interval {
    const fn between([low, high]: [f64; 2]) -> Self {
        Self { middle: (low + high) / 2.0, length: high - low }
    }

    fn over(values: impl Iterator<Item = f64>) -> Self {
        Self::between(values.fold([f64::MAX, f64::MIN], |[a, b], v| [a.min(v), b.max(v)]))
    }

    fn contains(self, value: f64) -> bool {
        (value - self.middle).abs() <= self.length / 2.0
    }

    fn times(self, factor: f64) -> Self {
        Self { length: self.length * factor, ..self }
    }

    /// Lengthened if need be, until the value is a little way in.
    fn reaching(self, value: f64) -> Self {
        let (half, room) = (self.length / 2.0, self.length * (MARGIN - 1.0) / 2.0);
        Self::over([self.middle - half, self.middle + half, value - room, value + room].into_iter())
    }

    /// Moved to lie inside `outer`, or centred on `outer` if longer than it.
    fn inside(self, outer: Self) -> Self {
        let slack = ((outer.length - self.length) / 2.0).max(0.0);
        Self { middle: self.middle.clamp(outer.middle - slack, outer.middle + slack), ..self }
    }
}

impl View {
    const fn between(lat: [f64; 2], lon: [f64; 2]) -> Self {
        Self { lat: Interval::between(lat), lon: Interval::between(lon) }
    }

    /// The four main islands, with the southwestern ones in an inset at the same scale. One step
    /// out shows the whole country.
    pub fn japan() -> Self {
        MAIN_ISLANDS
    }

    /// With the remote islands, and no inset.
    pub fn country() -> Self {
        COUNTRY
    }

    pub fn centred_on(self, point: Point) -> Self {
        Self {
            lat: Interval { middle: point.lat, ..self.lat },
            lon: Interval { middle: point.lon, ..self.lon },
        }
    }

    /// Without the remote islands of Tokyo, Kagoshima and Okinawa.
    pub fn prefecture(prefecture: &Prefecture) -> Self {
        let frame = include_str!("../../../assets/frames.tsv").lines().find_map(|line| {
            let edges = line.strip_prefix(prefecture.code)?.split_whitespace();
            let edges: Vec<f64> = edges.map(str::parse).collect::<Result<_, _>>().ok()?;
            let [south, west, north, east] = edges.try_into().ok()?;
            Some(Self::between([south, north], [west, east]))
        });
        frame.map_or_else(Self::japan, |frame| frame.times(MARGIN))
    }

    /// All of Japan if there are no points.
    pub fn around(points: &[Point]) -> Self {
        let points = points.iter().filter(|point| is_on_earth(point));
        if points.clone().next().is_none() {
            return Self::japan();
        }
        let roomy = |interval: Interval| Interval {
            length: (interval.length * MARGIN).max(CONTEXT),
            ..interval
        };
        Self {
            lat: roomy(Interval::over(points.clone().map(|point| point.lat))),
            lon: roomy(Interval::over(points.map(|point| point.lon))),
        }
    }

    /// Positive steps go closer. It stops at about ten kilometres, and at the whole country.
    pub fn zoomed(self, steps: i32) -> Self {
        if steps == 0 {
            return self;
        }
        let widest =
            (COUNTRY.lat.length / self.lat.length).max(COUNTRY.lon.length / self.lon.length);
        let factor = ZOOM_STEP.powf(-f64::from(steps)).min(widest.max(1.0));
        self.times(factor.max(CLOSEST / self.lat.length)).inside_country()
    }

    /// By quarters of the view, `dx` to the east and `dy` down the screen. It stops at the
    /// country's edge.
    pub fn panned(mut self, dx: i32, dy: i32) -> Self {
        if (dx, dy) == (0, 0) {
            return self;
        }
        self.lon.middle += f64::from(dx) * self.lon.length / 4.0;
        self.lat.middle -= f64::from(dy) * self.lat.length / 4.0;
        self.inside_country()
    }

    /// Unchanged if the point is in view. Otherwise widened to a point nearby, or moved to one far
    /// away.
    pub fn including(self, point: Point) -> Self {
        let in_inset = self == MAIN_ISLANDS && SOUTHWEST_ISLANDS.contains(point);
        if self.contains(point) || in_inset || !is_on_earth(&point) {
            return self;
        }
        let wider = Self { lat: self.lat.reaching(point.lat), lon: self.lon.reaching(point.lon) };
        if wider.lat.length <= 2.0 * self.lat.length && wider.lon.length <= 2.0 * self.lon.length {
            return wider;
        }
        self.centred_on(point)
    }

    fn contains(self, point: Point) -> bool {
        self.lat.contains(point.lat) && self.lon.contains(point.lon)
    }

    fn times(self, factor: f64) -> Self {
        Self { lat: self.lat.times(factor), lon: self.lon.times(factor) }
    }

    fn inside_country(self) -> Self {
        Self { lat: self.lat.inside(COUNTRY.lat), lon: self.lon.inside(COUNTRY.lon) }
    }

    fn centre(self) -> Point {
        Point { lat: self.lat.middle, lon: self.lon.middle }
    }

    /// Width and height.
    fn km(self) -> (f64, f64) {
        let narrowing = self.lat.middle.to_radians().cos();
        (self.lon.length * KM_PER_DEGREE * narrowing, self.lat.length * KM_PER_DEGREE)
    }

    pub(super) fn fit(self, area: Rect) -> Projection {
        let (width, height) = self.km();
        let across = f64::from(area.width);
        let for_height = height / (f64::from(area.height) * DOTS_DOWN);
        if self != MAIN_ISLANDS || area.width < NARROWEST_WITH_INSET {
            return Projection::new(area, self.centre(), for_height.max(width / across));
        }
        // Keeps room on the left for the inset, a cell for its rounding and one for its frame.
        let spare = 2.0;
        let km_per_dot = for_height.max((width + INSET_OVERHANG_KM) / (across - spare));
        let margin = (across * km_per_dot - width) / 2.0;
        let slide = (INSET_OVERHANG_KM + spare * km_per_dot - margin).max(0.0);
        let lon = self.lon.middle - slide / width * self.lon.length;
        Projection::new(area, Point { lon, ..self.centre() }, km_per_dot)
    }

    /// The southwestern islands, in the top left corner of a map of the main islands.
    pub(super) fn inset(self, main: &Projection) -> Option<Projection> {
        let (width, height) = SOUTHWEST_ISLANDS.km();
        let cells = |km: f64, dots: f64| (km / main.km_per_dot / dots).ceil() as u16;
        let area = Rect { width: cells(width, 1.0), height: cells(height, DOTS_DOWN), ..main.area };
        (self == MAIN_ISLANDS)
            .then(|| Projection::new(area, SOUTHWEST_ISLANDS.centre(), main.km_per_dot))
    }
}
