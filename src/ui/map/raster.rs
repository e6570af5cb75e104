//! Rasterises the map's areas, borders and shapes into square dots, two to a cell.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::atlas::ATLAS;
use super::paint::{Brightness, Fill, Paint, has_blocks};
use super::projection::{Projection, is_on_earth};
use super::scan::Scanner;
use super::{Map, Shape};
use crate::document::Tone;
use crate::places::Point;
use crate::ui::theme::{Depth, Theme};

/// Farther out than this many kilometres to a dot, borders would fill the land.
const TOWN_BORDERS_WITHIN: f64 = 2.6;
const PREFECTURE_BORDERS_WITHIN: f64 = 13.0;
/// Without shades of colour a border is a gap, which needs this many times the room.
const COARSENESS: f64 = 3.0;
/// An area or shape with fewer dots than this loses none to a border or a pattern.
const FEW_DOTS: usize = 20;

/// Where a cell can show only one of its two dots, the greater dot is shown.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dot {
    /// The number of the shape that lies here, from 1.
    layer: usize,
    pub paint: Paint,
    pub is_small: bool,
    pub brightness: Brightness,
    /// An index into the atlas.
    pub area: Option<usize>,
}

pub struct Raster {
    pub area: Rect,
    /// Row by row.
    dots: Vec<Dot>,
    /// For each area of the atlas, whether any of it is in view.
    pub is_in_view: Vec<bool>,
    /// For each area or shape in view at level 4 or 5, the cells that show that level or a higher one
    /// on it. No list is empty, unless later shapes cover a shape.
    pub severe_cells: Vec<Vec<Position>>,
}

impl Raster {
    pub fn of(map: &Map, projection: &Projection) -> Self {
        let area = projection.area;
        let dots = vec![Dot::default(); area.area() as usize * 2];
        let mut raster = Self { area, dots, is_in_view: Vec::new(), severe_cells: Vec::new() };
        let mut severe = raster.lay_areas(map, projection);
        raster.draw_borders(map.theme, projection.km_per_dot);
        for (shape, layer) in map.shapes.iter().zip(1..) {
            let cells = raster.lay_shape(shape, layer, projection);
            severe.extend(shape.paint.is_severe().then_some((shape.paint.fill, cells)));
        }
        for (fill, cells) in severe {
            raster.keep_visible(fill, cells, map.theme);
        }
        raster
    }

    /// Returns the fill and the cells of each area in view at level 4 or 5.
    fn lay_areas(&mut self, map: &Map, projection: &Projection) -> Vec<(Fill, Vec<Position>)> {
        let of_area = |area| Dot { paint: map.paint_of(area), area: Some(area), ..Dot::default() };
        for (dot, area) in self.dots.iter_mut().zip(areas_under(projection).iter()) {
            *dot = area.map_or(*dot, of_area);
        }
        let mut sizes = vec![0; ATLAS.areas.len()];
        let mut severe: BTreeMap<usize, Vec<Position>> = BTreeMap::new();
        for (index, dot) in self.dots.iter().enumerate() {
            let Some(area) = dot.area else { continue };
            sizes[area] += 1;
            if dot.paint.is_severe() {
                severe.entry(area).or_default().push(self.cell_of(index));
            }
        }
        self.is_in_view = sizes.iter().map(|size| *size > 0).collect();
        for (area, size) in sizes.iter().enumerate() {
            let Some(index) = projection.dot_index(ATLAS.areas[area].point) else { continue };
            self.is_in_view[area] = true;
            // A town too small for any dot takes the dot at its point, unless that dot is as severe.
            if *size == 0 && self.dots[index].paint < map.paint_of(area) {
                self.dots[index] = of_area(area);
            }
            if map.paint_of(area).is_severe() {
                severe.entry(area).or_default().push(self.cell_of(index));
            }
        }
        for dot in &mut self.dots {
            dot.is_small = dot.area.is_some_and(|area| sizes[area] < FEW_DOTS);
        }
        severe.into_iter().map(|(area, cells)| (map.paint_of(area).fill, cells)).collect()
    }

    /// Records which of the cells show the fill or a graver one. If borders and patterns have taken
    /// them all, one is filled again.
    fn keep_visible(&mut self, fill: Fill, mut cells: Vec<Position>, theme: Theme) {
        cells.retain(|cell| self.at(*cell).paint.fill >= fill);
        cells.sort_unstable();
        cells.dedup();
        let shows = |raster: &Self, cell: Position| {
            has_blocks(theme) || sign(raster.at(cell), is_odd(cell)) == raster.at(cell).paint.sign()
        };
        if let Some(first) = cells.first().filter(|_| !cells.iter().any(|it| shows(self, *it))) {
            for index in self.indexes(*first) {
                let dot = &mut self.dots[index];
                (dot.is_small, dot.brightness) = (true, Brightness::Full);
            }
        }
        cells.retain(|cell| shows(self, *cell));
        self.severe_cells.push(cells);
    }

    /// A border takes the dots west and north of it.
    fn draw_borders(&mut self, theme: Theme, km_per_dot: f64) {
        let has_shades = has_blocks(theme) && theme.depth != Depth::Sixteen;
        let scale = km_per_dot * if has_shades { 1.0 } else { COARSENESS };
        let width = usize::from(self.area.width);
        for index in 0..self.dots.len() {
            let dot = self.dots[index];
            let Some(own) = dot.area else { continue };
            if dot.is_small && (!has_shades || dot.paint.reaches(Tone::Warning)) {
                continue;
            }
            let east = Some(index + 1).filter(|next| next % width != 0);
            let beside = east.into_iter().chain([index + width]);
            let brightness = |other: usize| {
                let home = |area: usize| ATLAS.areas[area].town.prefecture;
                if scale <= PREFECTURE_BORDERS_WITHIN && own != other && home(own) != home(other) {
                    Brightness::Dark
                } else if scale <= TOWN_BORDERS_WITHIN && own != other && !dot.is_small {
                    Brightness::Dim
                } else {
                    Brightness::Full
                }
            };
            let darkest = beside.filter_map(|next| self.dots.get(next)?.area).map(brightness).max();
            self.dots[index].brightness = darkest.unwrap_or_default();
        }
    }

    /// Returns the cells that the shape covers.
    fn lay_shape(&mut self, shape: &Shape, layer: usize, projection: &Projection) -> Vec<Position> {
        let points: Vec<Point> = shape.points.iter().copied().filter(is_on_earth).collect();
        let (mut scanner, mut covered) = (Scanner::new(projection), Vec::new());
        if shape.is_filled {
            scanner.fill(&points, |index| covered.push(index));
        }
        // A plume thinner than a dot shows by its outline.
        let is_small = covered.len() < FEW_DOTS;
        if is_small {
            scanner.trace(&points, |index| covered.push(index));
        }
        for &index in &covered {
            let dot = &mut self.dots[index];
            // The coast shows through, as the edge of the darker part.
            let brightness =
                if dot.area.is_none() && !is_small { Brightness::Dark } else { Brightness::Full };
            *dot = Dot { layer, paint: shape.paint, is_small, brightness, area: dot.area };
        }
        covered.into_iter().map(|index| self.cell_of(index)).collect()
    }

    fn cell_of(&self, index: usize) -> Position {
        let width = usize::from(self.area.width);
        Position::new(
            self.area.x + (index % width) as u16,
            self.area.y + (index / width / 2) as u16,
        )
    }

    fn indexes(&self, cell: Position) -> [usize; 2] {
        let width = usize::from(self.area.width);
        let upper =
            usize::from(cell.y - self.area.y) * 2 * width + usize::from(cell.x - self.area.x);
        [upper, upper + width]
    }

    /// The cell's upper and lower dot.
    pub fn halves(&self, cell: Position) -> [Dot; 2] {
        self.indexes(cell).map(|index| self.dots[index])
    }

    /// The greater of the cell's two dots.
    pub fn at(&self, cell: Position) -> Dot {
        let [upper, lower] = self.halves(cell);
        upper.max(lower)
    }

    pub fn is_sea(&self, cell: Position) -> bool {
        self.at(cell).paint.fill == Fill::Sea
    }

    /// `inset` must lie within this raster's area.
    pub fn insert(&mut self, inset: Self) {
        for cell in inset.area.positions() {
            for (index, dot) in self.indexes(cell).into_iter().zip(inset.halves(cell)) {
                self.dots[index] = dot;
            }
        }
        self.is_in_view.iter_mut().zip(inset.is_in_view).for_each(|(own, other)| *own |= other);
        self.severe_cells.extend(inset.severe_cells);
    }

    pub fn paint(&self, theme: Theme, buf: &mut Buffer) {
        for position in self.area.positions() {
            let ([upper, lower], dot) = (self.halves(position), self.at(position));
            let is_odd = is_odd(position);
            let text_style = dot.paint.text_style(dot.brightness, theme);
            let [above, below] = [upper, lower].map(|it| it.paint.colour(it.brightness, theme));
            let cell = &mut buf[position];
            cell.reset();
            if !has_blocks(theme) {
                cell.set_char(sign(dot, is_odd)).set_style(text_style);
            } else if above != below {
                cell.set_char('▀').set_fg(above).set_bg(below);
            } else {
                let overprint = dot.paint.overprint().filter(|_| is_odd || dot.is_small);
                cell.set_char(overprint.unwrap_or(' ')).set_style(text_style);
            }
        }
    }
}

type Areas = Rc<[Option<usize>]>;

/// The area at each dot. This is most of a map's work, so it is cached by projection.
fn areas_under(projection: &Projection) -> Areas {
    /// A map, its inset, and another page's.
    const KEPT: usize = 4;
    thread_local! {
        static LATEST: RefCell<Vec<(Projection, Areas)>> = RefCell::default();
    }
    let scan = || {
        let (mut scanner, mut areas) =
            (Scanner::new(projection), vec![None; projection.area.area() as usize * 2]);
        for &(area, ring) in &ATLAS.rings {
            if scanner.may_cover(ring.north_west, ring.south_east) {
                scanner.fill(&ring.points, |index| areas[index] = Some(area));
            }
        }
        Areas::from(areas)
    };
    LATEST.with_borrow_mut(|latest| {
        let cached = latest.extract_if(.., |(of, _)| of == projection).next();
        let areas = cached.map_or_else(scan, |(_, areas)| areas);
        latest.truncate(KEPT - 1);
        latest.insert(0, (projection.clone(), areas.clone()));
        areas
    })
}

/// Patterns alternate between odd and even cells.
fn is_odd(cell: Position) -> bool {
    (cell.x + cell.y) % 2 == 1
}

/// The fill character of a dot. Borders are blank, a shape at sea fills every other cell,
/// and an unconfirmed fill alternates with `~`.
fn sign(dot: Dot, is_odd: bool) -> char {
    match dot.brightness {
        Brightness::Dim | Brightness::Dark if dot.layer == 0 || is_odd => ' ',
        _ if is_odd && !dot.is_small && !dot.paint.is_confirmed => {
            dot.paint.overprint().unwrap_or(' ')
        }
        _ => dot.paint.sign(),
    }
}
