//! A map of Japan or a part of it, with filled shapes and labelled marks. It knows nothing of what
//! they mean, and leaves the legend to its caller.

mod fill;
mod lines;
mod overlay;
mod projection;
#[cfg(test)]
mod tests;
mod view;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::widgets::Widget;

use self::overlay::Overlay;
use self::projection::Projection;
pub use self::view::View;
use crate::places::Point;

#[derive(Clone, Debug, Default)]
pub struct Map {
    pub view: View,
    /// Later ones are painted over earlier ones.
    pub shapes: Vec<Shape>,
    /// Later ones hide earlier ones, and have first choice of room for their labels.
    pub marks: Vec<Mark>,
    /// Draws nothing that an East Asian terminal might take for double width, and no Braille.
    pub ascii: bool,
    pub coast: Style,
}

#[derive(Clone, Debug)]
pub struct Shape {
    pub ring: Vec<Point>,
    pub color: Color,
    /// One cell wide.
    pub fill: char,
}

#[derive(Clone, Debug)]
pub struct Mark {
    pub at: Point,
    pub symbol: String,
    pub style: Style,
    pub label: Option<String>,
    /// Puts it on top, in brackets and reversed. Outside the view, it shows as an arrow at the edge.
    pub selected: bool,
}

impl Widget for &Map {
    fn render(self, area: Rect, buf: &mut Buffer) {
        let area = area.intersection(buf.area);
        if area.is_empty() {
            return;
        }
        let main = self.view.fit(area);
        self.paint_ground(&main, buf);
        let inset = self.view.inset(&main).filter(|inset| self.has_room_for(inset, &main, buf));
        if let Some(inset) = &inset {
            self.paint_ground(inset, buf);
            self.paint_frame(inset.area, buf);
        }
        let panes: Vec<_> = [Some(&main), inset.as_ref()].into_iter().flatten().collect();
        let mut overlay = Overlay::new(area, self.ascii);
        overlay.place(&self.marks, &panes, self.coast, buf);
        overlay.paint(buf);
    }
}

impl Widget for Map {
    fn render(self, area: Rect, buf: &mut Buffer) {
        (&self).render(area, buf);
    }
}

impl Map {
    fn paint_ground(&self, projection: &Projection, buf: &mut Buffer) {
        let coast = lines::paint(projection, self.ascii, self.coast, buf);
        fill::paint(&self.shapes, projection, &coast, self.ascii, buf);
    }

    /// Along the two sides that face the main map.
    fn paint_frame(&self, inset: Rect, buf: &mut Buffer) {
        let [side, base, corner] = if self.ascii { ["|", "-", "+"] } else { ["│", "─", "╯"] };
        for y in inset.top()..inset.bottom() {
            buf.set_string(inset.right(), y, side, self.coast);
        }
        buf.set_string(
            inset.x,
            inset.bottom(),
            base.repeat(inset.width.into()) + corner,
            self.coast,
        );
    }

    /// The inset and its frame may cover nothing but empty sea.
    fn has_room_for(&self, inset: &Projection, main: &Projection, buf: &Buffer) -> bool {
        let framed =
            Rect { width: inset.area.width + 1, height: inset.area.height + 1, ..inset.area };
        framed.positions().all(|cell| main.area.contains(cell) && buf[cell].symbol() == " ")
            && !self.marks.iter().filter_map(|m| main.cell(m.at)).any(|cell| framed.contains(cell))
    }
}
