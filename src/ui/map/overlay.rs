//! Finds room over the ground for the marks, their labels and the scale bar.

use std::borrow::Cow;

use ratatui::buffer::{Buffer, CellWidth};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier, Style};
use unicode_width::UnicodeWidthChar;

use super::Mark;
use super::projection::{DOTS_ACROSS, Projection, index_of, is_on_earth};
use crate::text::printable;

const PICKED_OUT: Modifier = Modifier::REVERSED.union(Modifier::BOLD);

/// Text in one row. It is shown whole or not at all, so no wide character is ever split.
struct Piece<'a> {
    spot: Rect,
    text: Cow<'a, str>,
    style: Style,
    shown: bool,
}

pub struct Overlay<'a> {
    area: Rect,
    ascii: bool,
    pieces: Vec<Piece<'a>>,
    /// For each cell, the piece that has it.
    owners: Vec<Option<usize>>,
}

impl<'a> Overlay<'a> {
    pub fn new(area: Rect, ascii: bool) -> Self {
        Self { area, ascii, pieces: Vec::new(), owners: vec![None; area.area() as usize] }
    }

    /// `panes` has the main projection first. `ground` is what has been painted so far.
    pub fn place(
        &mut self,
        marks: &'a [Mark],
        panes: &[&Projection],
        scale: Style,
        ground: &Buffer,
    ) {
        let by_priority = |selected| marks.iter().rev().filter(move |m| m.selected == selected);
        let placed: Vec<_> = by_priority(true)
            .chain(by_priority(false))
            .filter_map(|mark| Some((mark, self.place_symbol(mark, panes)?)))
            .collect();
        let (selected, others) = placed.split_at(placed.partition_point(|(mark, _)| mark.selected));
        selected.iter().for_each(|&(mark, symbol)| self.place_label(mark, symbol, ground));
        self.place_scale(panes[0], scale, ground);
        others.iter().for_each(|&(mark, symbol)| self.place_label(mark, symbol, ground));
    }

    pub fn paint(&self, buf: &mut Buffer) {
        for Piece { spot, text, style, .. } in self.pieces.iter().filter(|piece| piece.shown) {
            spot.positions().for_each(|cell| buf[cell].modifier.remove(Modifier::DIM));
            let plain = Style::new().fg(Color::Reset);
            buf.set_stringn(spot.x, spot.y, text, spot.width.into(), plain.patch(*style));
        }
    }

    fn place_symbol(&mut self, mark: &'a Mark, panes: &[&Projection]) -> Option<usize> {
        let (cell, mut text) = match panes.iter().find_map(|pane| pane.cell(mark.at)) {
            Some(cell) => (cell, self.shown_as(&mark.symbol)),
            None if mark.selected && is_on_earth(&mark.at) => arrow_towards(mark, panes[0]),
            None => return None,
        };
        if mark.selected {
            text = format!("[{text}]").into();
        }
        let width = width_of(&text);
        let spot = self.slid_inside(
            i32::from(cell.x) - i32::from(width.saturating_sub(1) / 2),
            cell.y,
            width,
        )?;
        self.is_free(spot, None).then(|| self.add(spot, text, style_of(mark)))
    }

    /// Beside the symbol if it can be, on the side where it hides least of the ground. The selected
    /// mark's label is always shown, if need be cut short or over other marks.
    fn place_label(&mut self, mark: &'a Mark, symbol: usize, ground: &Buffer) {
        let (Some(label), Piece { spot: at, shown: true, .. }) =
            (&mark.label, &self.pieces[symbol])
        else {
            return;
        };
        let (at, text) = (*at, self.shown_as(label));
        let width = width_of(&text).min(if mark.selected { self.area.width } else { u16::MAX });
        let (left, right, long) = (i32::from(at.x), i32::from(at.right()), i32::from(width));
        let (middle, above, below) = ((left + right - long) / 2, at.y.wrapping_sub(1), at.y + 1);
        let choices = [
            (right, at.y, 0),
            (left - long, at.y, 1),
            (middle, above, 4),
            (middle, below, 4),
            (left, above, 5),
            (left, below, 5),
            (right - long, above, 5),
            (right - long, below, 5),
        ];
        let spots = choices.into_iter().filter_map(|(x, y, penalty)| {
            Some((self.slid_inside(x, y, width).filter(|spot| !spot.intersects(at))?, penalty))
        });
        // A gap at each end keeps it from being read as another mark's.
        let free = spots.clone().filter(|(spot, _)| self.is_free(self.padded(*spot), Some(symbol)));
        let best = free.min_by_key(|(spot, penalty)| 2 * hidden(*spot, ground) + penalty);
        if let Some((spot, _)) = best.or_else(|| spots.clone().find(|_| mark.selected)) {
            self.add(spot, text, style_of(mark));
        }
    }

    /// A round distance about a quarter of the map long, in the emptiest corner.
    fn place_scale(&mut self, main: &Projection, style: Style, ground: &Buffer) {
        let km_per_cell = main.km_per_dot * DOTS_ACROSS;
        let longest = km_per_cell * f64::from(self.area.width / 4).min(16.0);
        let round = (0..5).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u32.pow(power)));
        let Some(km) = round.take_while(|km| f64::from(*km) <= longest).last() else { return };
        // The ticks stand in the middle of their cells.
        let Some(between) = ((f64::from(km) / km_per_cell).round() as usize).checked_sub(1) else {
            return;
        };
        let [start, line, end] = if self.ascii { ["|", "-", "|"] } else { ["├", "─", "┤"] };
        let text = format!("{start}{}{end} {km} km", line.repeat(between));
        let (top, bottom) = (self.area.y, self.area.bottom() - 1);
        let corners = [(i32::MAX, bottom), (0, bottom), (i32::MAX, top), (0, top)];
        let spots =
            corners.into_iter().filter_map(|(x, y)| self.slid_inside(x, y, width_of(&text)));
        let free = spots.filter(|spot| self.is_free(self.padded(*spot), None));
        if let Some(spot) = free.min_by_key(|spot| hidden(*spot, ground)) {
            self.add(spot, text.into(), style);
        }
    }

    fn shown_as<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let text = printable(text);
        let risky = |c: char| !c.is_ascii() && c.width() != Some(2);
        if self.ascii && text.contains(risky) { text.replace(risky, "*").into() } else { text }
    }

    fn slid_inside(&self, x: i32, y: u16, width: u16) -> Option<Rect> {
        let last = self.area.x + self.area.width.checked_sub(width)?;
        let x = x.clamp(self.area.x.into(), last.into()) as u16;
        (width > 0 && self.area.contains(Position { x, y })).then_some(Rect {
            x,
            y,
            width,
            height: 1,
        })
    }

    fn padded(&self, spot: Rect) -> Rect {
        let x = spot.x.saturating_sub(1);
        Rect { x, width: spot.right().saturating_add(1) - x, ..spot }.intersection(self.area)
    }

    fn is_free(&self, spot: Rect, but_for: Option<usize>) -> bool {
        let mut owners = spot.positions().filter_map(|cell| self.owners[index_of(cell, self.area)]);
        owners.all(|owner| Some(owner) == but_for || !self.pieces[owner].shown)
    }

    /// Hides whatever is in the way.
    fn add(&mut self, spot: Rect, text: Cow<'a, str>, style: Style) -> usize {
        let number = self.pieces.len();
        for cell in spot.positions() {
            if let Some(former) = self.owners[index_of(cell, self.area)].replace(number) {
                self.pieces[former].shown = false;
            }
        }
        self.pieces.push(Piece { spot, text, style, shown: true });
        number
    }
}

/// Capped far beyond any screen, so that sums of widths cannot overflow.
fn width_of(text: &str) -> u16 {
    if text.len() > 10_000 { 10_000 } else { text.cell_width() }
}

fn style_of(mark: &Mark) -> Style {
    if mark.selected { mark.style.add_modifier(PICKED_OUT) } else { mark.style }
}

fn hidden(spot: Rect, ground: &Buffer) -> usize {
    spot.positions().filter(|cell| ground[*cell].symbol() != " ").count()
}

fn arrow_towards(mark: &Mark, main: &Projection) -> (Position, Cow<'static, str>) {
    let ((x, y), (width, height)) = (main.dot(mark.at), main.size());
    let beyond = [(-x, "<"), (x - width, ">"), (-y, "^"), (y - height, "v")];
    let farthest = beyond.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
    (main.nearest_cell(mark.at), farthest.map_or("", |(_, arrow)| arrow).into())
}
