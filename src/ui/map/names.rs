//! Writes alert levels and the names of towns and prefectures, where there is room.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use ratatui::layout::Position;

use super::Map;
use super::atlas::ATLAS;
use super::labels::Labels;
use super::paint::Paint;
use crate::document::Tone;
use crate::present::layout::width;

/// The scales, in km per dot, at which prefectures are named. Closer in, towns are named instead.
/// The two are never shown together, since many share a name.
const PREFECTURES_AT: Range<f64> = 4.0..13.0;
/// Columns and rows within which an unnamed town does not repeat its neighbour's digit.
const DIGIT_SPACING: (u16, u16) = (5, 2);

pub fn write(map: &Map, km_per_dot: f64, labels: &mut Labels<'_>) {
    let mut cells_of: BTreeMap<usize, Vec<Position>> = BTreeMap::new();
    for cell in labels.raster.area.positions() {
        if let Some(area) = labels.raster.at(cell).area {
            cells_of.entry(area).or_default().push(cell);
        }
    }
    let mut towns: Vec<_> = cells_of.iter().collect();
    towns.sort_by_key(|(area, cells)| Reverse((map.paint_of(**area), cells.len())));
    let marked = map.marks.iter().filter(|mark| mark.label.is_some());
    let marked: Vec<_> = marked.flat_map(|mark| ATLAS.touched_by(&mark.code)).collect();
    let mut digits: Vec<(Position, Paint)> = Vec::new();
    for (&index, cells) in towns {
        let (area, paint) = (&ATLAS.areas[index], map.paint_of(index));
        let Some(cell) = middle(cells).filter(|_| !marked.contains(&index)) else { continue };
        let is_warned = paint.reaches(Tone::Warning);
        let name = (km_per_dot < PREFECTURES_AT.start)
            .then(|| area.place.name(map.lang))
            .filter(|name| is_warned || cells.len() >= 2 * width(name).max(6));
        let repeats = |(other, same): &(Position, Paint)| {
            *same == paint
                && other.x.abs_diff(cell.x) <= DIGIT_SPACING.0
                && other.y.abs_diff(cell.y) <= DIGIT_SPACING.1
        };
        let is_due = name.is_some() || (is_warned && !digits.iter().any(repeats));
        let digit = paint.level_sign().filter(|_| is_due);
        let code = area.place.code();
        if digit.is_some_and(|digit| labels.place_digit(digit, cell, code)) {
            digits.push((cell, paint));
        }
        if let Some(name) = name {
            labels.place_name(name, cell, code);
        }
    }
    if PREFECTURES_AT.contains(&km_per_dot) {
        let mut prefectures: BTreeMap<_, Vec<Position>> = BTreeMap::new();
        for (area, cells) in &cells_of {
            prefectures.entry(ATLAS.areas[*area].town.prefecture).or_default().extend(cells);
        }
        for (prefecture, cells) in prefectures {
            let name = prefecture.name(map.lang);
            if let Some(cell) = middle(&cells).filter(|_| cells.len() >= 3 * width(name)) {
                labels.place_name(name.to_owned(), cell, "");
            }
        }
    }
}

/// The cell nearest to the mean of `cells`. The mean itself may lie in a bay.
fn middle(cells: &[Position]) -> Option<Position> {
    let mean = |of: fn(&Position) -> u16| {
        cells.iter().map(|cell| usize::from(of(cell))).sum::<usize>().checked_div(cells.len())
    };
    let (x, y) = (mean(|cell| cell.x)?, mean(|cell| cell.y)?);
    let distance = |cell: &Position| x.abs_diff(cell.x.into()) + 2 * y.abs_diff(cell.y.into());
    cells.iter().copied().min_by_key(distance)
}
