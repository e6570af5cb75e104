//! Which dots a ring covers, and which a line passes through.

use super::projection::Projection;
use crate::places::Point;

/// A line that leaves the screen by more than this is drawn with gaps.
const MOST_STEPS: f64 = 4096.0;

pub struct Scanner<'a> {
    projection: &'a Projection,
    /// Rows, and where an edge crosses each. Kept from ring to ring, to spare allocations.
    crossings: Vec<(usize, f64)>,
}

/// The first dot whose middle lies at or beyond a position, or else `end`.
fn first_dot(position: f64, end: f64) -> usize {
    (position - 0.5).ceil().min(end) as usize
}

impl<'a> Scanner<'a> {
    pub fn new(projection: &'a Projection) -> Self {
        Self { projection, crossings: Vec::new() }
    }

    /// False if the box is out of view, or falls between the dots.
    pub fn may_cover(&self, north_west: Point, south_east: Point) -> bool {
        let (width, height) = self.projection.size();
        let (left, top) = self.projection.dot(north_west);
        let (right, bottom) = self.projection.dot(south_east);
        first_dot(left, width) < first_dot(right, width)
            && first_dot(top, height) < first_dot(bottom, height)
    }

    /// Gives the index of each dot whose middle is inside. Some rings cross themselves, so the rule is even-odd.
    pub fn fill(&mut self, ring: &[Point], mut visit: impl FnMut(usize)) {
        let (width, height) = self.projection.size();
        let corner = |point: &Point| {
            let (x, y) = self.projection.dot(*point);
            (x, y, first_dot(y, height))
        };
        let Some(mut from) = ring.last().map(corner) else { return };
        self.crossings.clear();
        for to in ring.iter().map(corner) {
            for row in from.2.min(to.2)..from.2.max(to.2) {
                let share = (row as f64 + 0.5 - from.1) / (to.1 - from.1);
                self.crossings.push((row, from.0 + (to.0 - from.0) * share));
            }
            from = to;
        }
        self.crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for [(row, enter), (_, leave)] in self.crossings.as_chunks().0 {
            let columns = first_dot(*enter, width)..first_dot(*leave, width);
            columns.for_each(|column| visit(row * width as usize + column));
        }
    }

    pub fn trace(&self, line: &[Point], mut visit: impl FnMut(usize)) {
        for (from, to) in std::iter::zip(line, line.iter().skip(1)) {
            let (a, b) = (self.projection.dot(*from), self.projection.dot(*to));
            let steps = (b.0 - a.0).abs().max((b.1 - a.1).abs()).ceil().clamp(1.0, MOST_STEPS);
            let points = (0..=steps as u32).map(|step| from.towards(*to, f64::from(step) / steps));
            points.filter_map(|point| self.projection.dot_index(point)).for_each(&mut visit);
        }
    }
}
