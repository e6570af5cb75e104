//! Keeps text off the last cell that shows an area or a shape at level 4 or 5.

use foldhash::HashMap;
use ratatui::layout::{Position, Rect};

#[derive(Clone)]
pub struct SevereCells {
    /// For each area or shape, how many of its cells no text covers.
    uncovered: Vec<usize>,
    /// For each uncovered cell, the indexes into `uncovered` of those that it shows.
    shown: HashMap<Position, Vec<usize>>,
}

impl SevereCells {
    /// Takes the cells of each area or shape.
    pub fn new(cells: &[Vec<Position>]) -> Self {
        let mut shown: HashMap<Position, Vec<usize>> = HashMap::default();
        for (index, cells) in cells.iter().enumerate() {
            cells.iter().for_each(|cell| shown.entry(*cell).or_default().push(index));
        }
        Self { uncovered: cells.iter().map(Vec::len).collect(), shown }
    }

    pub fn may_cover(&self, spot: Rect) -> bool {
        let under = spot.positions().filter_map(|cell| self.shown.get(&cell));
        let mut under: Vec<usize> = under.flatten().copied().collect();
        under.sort_unstable();
        under.chunk_by(usize::eq).all(|same| same.len() < self.uncovered[same[0]])
    }

    pub fn cover(&mut self, spot: Rect) {
        for index in spot.positions().filter_map(|cell| self.shown.remove(&cell)).flatten() {
            self.uncovered[index] -= 1;
        }
    }
}
