//! From degrees to the dots and cells of an area of the screen.

use ratatui::layout::{Position, Rect};

use crate::places::{KM_PER_DEGREE, Point};

/// A cell is twice as tall as it is wide, so its two halves are square dots.
pub const DOTS_DOWN: f64 = 2.0;

/// Equirectangular, and true to scale at its centre.
#[derive(Clone, PartialEq)]
pub struct Projection {
    pub area: Rect,
    pub km_per_dot: f64,
    centre: Point,
    dots_per_lat: f64,
    dots_per_lon: f64,
}

impl Projection {
    pub fn new(area: Rect, centre: Point, km_per_dot: f64) -> Self {
        let dots_per_lat = KM_PER_DEGREE / km_per_dot;
        let dots_per_lon = dots_per_lat * centre.lat.to_radians().cos();
        Self { area, km_per_dot, centre, dots_per_lat, dots_per_lon }
    }

    /// In dots.
    pub fn size(&self) -> (f64, f64) {
        (f64::from(self.area.width), f64::from(self.area.height) * DOTS_DOWN)
    }

    /// Dots right of and below the area's top left corner, for any point.
    pub fn dot(&self, point: Point) -> (f64, f64) {
        let (width, height) = self.size();
        (
            width / 2.0 + (point.lon - self.centre.lon) * self.dots_per_lon,
            height / 2.0 - (point.lat - self.centre.lat) * self.dots_per_lat,
        )
    }

    /// The row-major index of a point's dot, if the point is in view.
    pub fn dot_index(&self, point: Point) -> Option<usize> {
        let ((x, y), (width, height)) = (self.dot(point), self.size());
        let is_in_view = (0.0..width).contains(&x) && (0.0..height).contains(&y);
        is_in_view.then(|| y as usize * width as usize + x as usize)
    }

    pub fn cell(&self, point: Point) -> Option<Position> {
        self.dot_index(point).map(|_| self.nearest_cell(point))
    }

    pub fn nearest_cell(&self, point: Point) -> Position {
        let (x, y) = self.dot(point);
        Position {
            x: self.area.x + (x as u16).min(self.area.width - 1),
            y: self.area.y + ((y / DOTS_DOWN) as u16).min(self.area.height - 1),
        }
    }
}

/// The row-major index of a cell in an area.
pub fn index_of(cell: Position, area: Rect) -> usize {
    usize::from(cell.y - area.y) * usize::from(area.width) + usize::from(cell.x - area.x)
}

pub fn is_on_earth(point: &Point) -> bool {
    point.lat.abs() <= 90.0 && point.lon.abs() <= 180.0
}
