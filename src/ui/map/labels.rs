//! Places text on the map without collisions: marks, labels, names and the scale bar.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::Mark;
use super::paint::sea_style;
use super::projection::{Projection, index_of, is_on_earth};
use super::raster::Raster;
use super::severe::SevereCells;
use crate::document::Tone;
use crate::present::layout::{char_width, clean};
use crate::ui::theme::{Theme, ascii_for};

/// Where a symbol may go when its own cell is taken.
const NUDGES: [(i32, i16); 5] = [(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)];
/// Where a selected or severe mark may go when those are taken too.
#[rustfmt::skip]
const FURTHER_NUDGES: [(i32, i16); 16] = [
    (-2, 0), (2, 0), (-1, -1), (1, -1), (-1, 1), (1, 1), (-3, 0), (3, 0),
    (-2, -1), (2, -1), (-2, 1), (2, 1), (-3, -1), (3, -1), (-3, 1), (3, 1),
];

/// Text in one row. It is shown whole or not at all, so no wide character is ever split.
struct PlacedText<'a> {
    spot: Rect,
    text: String,
    /// With `None`, the map's colour shows behind the text.
    style: Option<Style>,
    /// The code of the labelled place, or empty.
    code: &'a str,
}

pub struct Labels<'a> {
    pub raster: Raster,
    /// The codes of the marks whose symbols stand at their places.
    pub marked: Vec<&'a str>,
    theme: Theme,
    placed: Vec<PlacedText<'a>>,
    is_taken: Vec<bool>,
    severe: SevereCells,
}

impl<'a> Labels<'a> {
    pub fn new(raster: Raster, theme: Theme) -> Self {
        let is_taken = vec![false; raster.area.area() as usize];
        let severe = SevereCells::new(&raster.severe_cells);
        Self { raster, marked: Vec::new(), theme, placed: Vec::new(), is_taken, severe }
    }

    /// `projections` has the main projection first.
    pub fn place_marks(&mut self, marks: &'a [Mark], projections: &[Projection]) {
        let mut marks: Vec<_> = marks.iter().rev().collect();
        marks.sort_by_key(|mark| (!mark.is_severe, !mark.selected));
        let (first, rest) = marks.split_at(marks.partition_point(|it| it.is_severe || it.selected));
        let (selected, mut others): (Vec<_>, Vec<_>) =
            self.place_symbols(first, projections).into_iter().partition(|(mark, _)| mark.selected);
        selected.into_iter().for_each(|(mark, symbol)| self.place_label(mark, symbol));
        others.extend(self.place_symbols(rest, projections));
        self.place_scale(&projections[0]);
        others.into_iter().for_each(|(mark, symbol)| self.place_label(mark, symbol));
    }

    /// Draws the inset's border on the two sides that face the main map.
    pub fn place_frame(&mut self, inset: Rect) {
        let side = (inset.top()..inset.bottom()).map(|y| (inset.right(), y, "│".to_owned()));
        let base = (inset.x, inset.bottom(), "─".repeat(inset.width.into()) + "╯");
        for (x, y, text) in side.chain([base]) {
            let text = self.printable(&text);
            self.add(Rect::new(x, y, width_of(&text), 1), text, None, "");
        }
    }

    /// Places a level's digit so that it ends on `cell`. Returns false if it does not fit there.
    pub fn place_digit(&mut self, text: String, cell: Position, code: &'a str) -> bool {
        let width = width_of(&text);
        let spot = self.slid_inside(i32::from(cell.x) + 1 - i32::from(width), cell.y, width);
        let spot = spot.filter(|it| self.has_wide_margin(*it) && self.is_no_worse(*it, cell));
        spot.map(|spot| self.add_level(spot, text, code)).is_some()
    }

    /// Centred on the cell, or else just below or above it, unless that is another area.
    pub fn place_name(&mut self, name: String, cell: Position, code: &'a str) {
        let text = self.printable(&name);
        let (width, rows) = (width_of(&text), [cell.y, cell.y + 1, cell.y.wrapping_sub(1)]);
        let left = i32::from(cell.x) - i32::from(width / 2);
        let area_at = |y| self.raster.at(Position { y, ..cell }).area;
        let spots = rows.into_iter().filter_map(|y| self.slid_inside(left, y, width));
        let mut spots = spots.filter(|it| [None, area_at(cell.y)].contains(&area_at(it.y)));
        if let Some(spot) = spots.find(|spot| self.is_free(*spot) && self.has_wide_margin(*spot)) {
            self.add(spot, text, None, code);
        }
    }

    pub fn code_at(&self, cell: Position) -> Option<&'a str> {
        let it = self.placed.iter().find(|it| it.spot.contains(cell));
        it.map(|it| it.code).filter(|code| !code.is_empty())
    }

    pub fn paint(&self, buf: &mut Buffer) {
        self.raster.paint(self.theme, buf);
        self.clear_margins(buf);
        for PlacedText { spot, text, style, code } in &self.placed {
            let mut x = spot.x;
            for c in text.chars() {
                let cells = Rect { x, width: char_width(c) as u16, ..*spot };
                if cells.right() > spot.right() {
                    break;
                }
                let dot = cells.positions().map(|it| self.raster.at(it)).max().unwrap_or_default();
                let text_style = dot.paint.text_style(dot.brightness, self.theme);
                let text_style = if code.is_empty() { text_style } else { text_style.bold() };
                cells.positions().for_each(|cell| buf[cell].reset());
                let style = style.map_or(text_style, |style| sea_style(self.theme).patch(style));
                buf[(x, spot.y)].set_char(c).set_style(style);
                x = cells.right();
            }
        }
    }

    /// Blanks the fill characters beside each text, except those of a small town at warning level,
    /// and the last of a level 4 or 5.
    fn clear_margins(&self, buf: &mut Buffer) {
        let mut severe = self.severe.clone();
        for cell in self.placed.iter().flat_map(|it| self.padded(it.spot).columns()) {
            let at = cell.as_position();
            let dot = self.raster.at(at);
            let stays = self.is_taken[index_of(at, self.raster.area)]
                || (dot.is_small && dot.paint.reaches(Tone::Warning));
            if buf[at].symbol().is_ascii() && !stays && severe.may_cover(cell) {
                severe.cover(cell);
                buf[at].set_char(' ');
            }
        }
    }

    fn place_symbols(&mut self, marks: &[&'a Mark], all: &[Projection]) -> Vec<(&'a Mark, Rect)> {
        marks.iter().filter_map(|mark| Some((*mark, self.place_symbol(mark, all)?))).collect()
    }

    fn place_symbol(&mut self, mark: &'a Mark, projections: &[Projection]) -> Option<Rect> {
        let own_cell = projections.iter().find_map(|projection| projection.cell(mark.at));
        let (cell, text) = match own_cell {
            Some(cell) => (cell, self.printable(&mark.symbol)),
            None if mark.selected && is_on_earth(&mark.at) => arrow_towards(mark, &projections[0]),
            None => return None,
        };
        let further = FURTHER_NUDGES.into_iter().filter(|_| mark.selected || mark.is_severe);
        let mut spots = NUDGES.into_iter().chain(further).filter_map(|(right, down)| {
            let (x, y) = (i32::from(cell.x) + right, cell.y.wrapping_add_signed(down));
            self.slid_inside(x, y, width_of(&text))
        });
        // A symbol that is the town's own level may cover the town.
        let is_level = |spot: Rect| {
            self.raster.at(cell).paint.level_sign().as_ref() == Some(&text)
                && spot.contains(cell)
                && self.is_no_worse(spot, cell)
                && self.has_margin(spot)
        };
        let spot = spots.find(|spot| is_level(*spot) || self.is_free(*spot))?;
        if is_level(spot) {
            self.add_level(spot, text, &mark.code);
        } else {
            self.add(spot, text, mark.style, &mark.code);
        }
        self.marked.extend(own_cell.map(|_| mark.code.as_str()));
        Some(spot)
    }

    /// Places the label beside its symbol, where it hides least of the map.
    /// The selected mark's label is in brackets, and is cut short if necessary.
    fn place_label(&mut self, mark: &'a Mark, at: Rect) {
        let Some(label) = &mark.label else { return };
        let text =
            self.printable(&if mark.selected { format!("[{label}]") } else { label.clone() });
        let width =
            width_of(&text).min(if mark.selected { self.raster.area.width } else { u16::MAX });
        let (left, right, long) = (i32::from(at.x), i32::from(at.right()), i32::from(width));
        let (middle, above, below) = ((left + right - long) / 2, at.y.wrapping_sub(1), at.y + 1);
        let choices = [
            (right + 1, at.y, 0),
            (left - long - 1, at.y, 1),
            (middle, above, 4),
            (middle, below, 4),
            (left, above, 5),
            (left, below, 5),
            (right - long, above, 5),
            (right - long, below, 5),
        ];
        let spots = choices
            .into_iter()
            .filter_map(|(x, y, penalty)| Some((self.slid_inside(x, y, width)?, penalty)))
            .filter(|(spot, _)| self.is_free(*spot));
        if let Some((spot, _)) = spots.min_by_key(|(spot, penalty)| self.hidden(*spot) + penalty) {
            let style = mark.selected.then(|| self.theme.selection().bold());
            self.add(spot, text, style, &mark.code);
        }
    }

    /// A round distance about a quarter of the map long, in the emptiest corner.
    fn place_scale(&mut self, main: &Projection) {
        let (area, km_per_cell) = (self.raster.area, main.km_per_dot);
        let longest = km_per_cell * f64::from(area.width / 4).min(16.0);
        let round = (0..5).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u32.pow(power)));
        let Some(km) = round.take_while(|km| f64::from(*km) <= longest).last() else { return };
        // The ticks stand in the middle of their cells.
        let Some(between) = ((f64::from(km) / km_per_cell).round() as usize).checked_sub(1) else {
            return;
        };
        let [start, line, end] =
            if self.theme.ascii { ["|", "-", "|"] } else { ["├", "─", "┤"] };
        let text = format!("{start}{}{end} {km} km", line.repeat(between));
        let (top, bottom) = (area.y, area.bottom() - 1);
        let corners = [bottom, top, bottom.saturating_sub(1)].map(|y| [(i32::MAX, y), (0, y)]);
        let spots = corners
            .into_iter()
            .flatten()
            .filter_map(|(x, y)| self.slid_inside(x, y, width_of(&text)));
        let free = spots.filter(|spot| self.is_free(*spot));
        if let Some(spot) = free.min_by_key(|spot| self.hidden(*spot)) {
            self.add(spot, text, None, "");
        }
    }

    fn printable(&self, text: &str) -> String {
        let plain = |c| ascii_for(c).filter(|_| self.theme.ascii).unwrap_or(c);
        clean(text).chars().map(plain).collect()
    }

    fn slid_inside(&self, x: i32, y: u16, width: u16) -> Option<Rect> {
        let area = self.raster.area;
        let last = area.x + area.width.checked_sub(width)?;
        let x = x.clamp(area.x.into(), last.into()) as u16;
        (width > 0 && area.contains(Position { x, y })).then_some(Rect { x, y, width, height: 1 })
    }

    fn padded(&self, spot: Rect) -> Rect {
        let x = spot.x.saturating_sub(1);
        Rect { x, width: spot.right().saturating_add(1) - x, ..spot }.intersection(self.raster.area)
    }

    /// True if no other text is within one cell, so that two texts are not read as one.
    fn has_margin(&self, spot: Rect) -> bool {
        self.padded(spot).positions().all(|cell| !self.is_taken[index_of(cell, self.raster.area)])
    }

    /// True if no other text is within two cells. Any closer, a digit reads as the next town's level.
    fn has_wide_margin(&self, spot: Rect) -> bool {
        self.has_margin(self.padded(spot))
    }

    fn is_free(&self, spot: Rect) -> bool {
        self.has_margin(spot) && self.severe.may_cover(spot)
    }

    /// True if no cell of `spot` has a graver paint than `cell`.
    fn is_no_worse(&self, spot: Rect, cell: Position) -> bool {
        spot.positions().all(|it| self.raster.at(it).paint <= self.raster.at(cell).paint)
    }

    /// The cost of covering the map at `spot`.
    fn hidden(&self, spot: Rect) -> usize {
        let cost = |cell| match self.raster.at(cell) {
            dot if dot.paint.is_severe() => 20,
            dot if dot.paint.reaches(Tone::Warning) => 4,
            _ => 2 * usize::from(!self.raster.is_sea(cell)),
        };
        spot.positions().map(cost).sum()
    }

    fn add(&mut self, spot: Rect, text: String, style: Option<Style>, code: &'a str) {
        self.severe.cover(spot);
        self.take(PlacedText { spot, text, style, code });
    }

    /// The cells under a level's digit still show that level.
    fn add_level(&mut self, spot: Rect, text: String, code: &'a str) {
        self.take(PlacedText { spot, text, style: None, code });
    }

    fn take(&mut self, text: PlacedText<'a>) {
        for cell in text.spot.positions() {
            self.is_taken[index_of(cell, self.raster.area)] = true;
        }
        self.placed.push(text);
    }
}

/// Capped far beyond any screen, so that sums of widths cannot overflow.
fn width_of(text: &str) -> u16 {
    text.chars().map(char_width).sum::<usize>().min(10_000) as u16
}

fn arrow_towards(mark: &Mark, main: &Projection) -> (Position, String) {
    let ((x, y), (width, height)) = (main.dot(mark.at), main.size());
    let beyond = [(-x, "<"), (x - width, ">"), (-y, "^"), (y - height, "v")];
    let farthest = beyond.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
    (main.nearest_cell(mark.at), farthest.map_or("", |(_, arrow)| arrow).into())
}
