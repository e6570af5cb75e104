//! A map of Japan or a part of it: coloured areas, shapes over them, and labelled marks. It knows
//! nothing of hazards.

mod atlas;
mod labels;
mod legend;
mod names;
mod paint;
mod projection;
mod raster;
mod scan;
mod severe;
#[cfg(test)]
mod tests;
mod view;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::Text;
use ratatui::widgets::Widget;

pub use self::atlas::ATLAS;
use self::labels::Labels;
pub use self::legend::LegendKey;
use self::paint::sea_style;
pub use self::paint::{Fill, Paint};
use self::projection::Projection;
use self::raster::Raster;
#[cfg(test)]
pub use self::tests::Sheet;
pub use self::view::View;
use super::theme::Theme;
use crate::lang::Lang;
use crate::places::Point;

#[derive(Clone, Debug)]
pub struct Map {
    pub view: View,
    /// For each area of the [`ATLAS`], or empty for bare land.
    pub areas: Vec<Paint>,
    /// Later ones are painted over earlier ones.
    pub shapes: Vec<Shape>,
    /// Later marks are placed first, and so win where marks collide.
    pub marks: Vec<Mark>,
    pub legend: Vec<LegendKey>,
    pub theme: Theme,
    pub lang: Lang,
}

#[derive(Clone, Debug)]
pub struct Shape {
    pub points: Vec<Point>,
    pub paint: Paint,
    /// If false, the points are drawn as a line.
    pub is_filled: bool,
}

#[derive(Clone, Debug)]
pub struct Mark {
    pub at: Point,
    pub symbol: String,
    /// With `None`, the map's colour shows behind the symbol.
    pub style: Option<Style>,
    pub label: Option<String>,
    /// The code of the marked area or volcano, or empty.
    pub code: String,
    /// A selected mark is placed early. Outside the view, it shows as an arrow at the edge.
    pub selected: bool,
    /// A mark of level 4 or 5 is placed before all others.
    pub is_severe: bool,
}

impl Mark {
    pub fn new(at: Point, symbol: impl Into<String>, label: Option<String>) -> Self {
        let (style, code, selected, is_severe) = Default::default();
        Self { at, symbol: symbol.into(), style, label, code, selected, is_severe }
    }
}

/// A map laid out in an area of the screen.
pub struct Drawing<'a> {
    /// `None` if there is no room for a picture.
    picture: Option<Labels<'a>>,
    legend: (Rect, Text<'static>),
}

impl Drawing<'_> {
    /// Whether any of an area of the [`ATLAS`] is in view.
    pub fn shows_area(&self, area: usize) -> bool {
        self.picture.as_ref().is_some_and(|it| it.raster.is_in_view[area])
    }

    /// Whether the mark with this code is in view, and found room.
    pub fn shows_mark(&self, code: &str) -> bool {
        self.picture.as_ref().is_some_and(|it| it.marked.contains(&code))
    }

    /// The code of the area or volcano that shows at a cell.
    pub fn code_at(&self, cell: Position) -> Option<String> {
        let labels = self.picture.as_ref().filter(|it| it.raster.area.contains(cell))?;
        let raster = &labels.raster;
        let below = raster.at(cell).area.or(raster.halves(cell).iter().find_map(|dot| dot.area));
        let below = below.map(|area| ATLAS.areas[area].place.code());
        labels.code_at(cell).or(below).map(str::to_owned)
    }
}

/// Draws in the area of the layout, which the buffer must contain.
impl Widget for &Drawing<'_> {
    fn render(self, _: Rect, buf: &mut Buffer) {
        (&self.legend.1).render(self.legend.0, buf);
        self.picture.iter().for_each(|picture| picture.paint(buf));
    }
}

impl Map {
    pub fn new(view: View, theme: Theme, lang: Lang) -> Self {
        let (areas, shapes, marks, legend) = Default::default();
        Self { view, areas, shapes, marks, legend, theme, lang }
    }

    /// Colours the areas that `code` touches, except those that already have a more severe paint.
    pub fn raise(&mut self, code: &str, paint: Paint) {
        self.areas.resize(ATLAS.areas.len(), Fill::Land.into());
        for area in ATLAS.touched_by(code) {
            self.areas[area] = self.areas[area].max(paint);
        }
    }

    /// The legend takes as many lines at the foot as it needs, up to half of them.
    pub fn lay_out(&self, area: Rect) -> Drawing<'_> {
        let mut lines = legend::lines(&self.legend, self.theme, area.width);
        lines.truncate(usize::from(area.height / 2));
        let picture = Rect { height: area.height - lines.len() as u16, ..area };
        let foot = Rect { y: picture.bottom(), height: lines.len() as u16, ..area };
        Drawing {
            picture: (!picture.is_empty()).then(|| self.labels(picture)),
            legend: (foot, Text::from(lines).style(sea_style(self.theme))),
        }
    }

    fn paint_of(&self, area: usize) -> Paint {
        self.areas.get(area).copied().unwrap_or(Fill::Land.into())
    }

    /// Returns the raster, and its projections: the main map's, then the inset's if there is one.
    fn rasterise(&self, area: Rect) -> (Raster, Vec<Projection>) {
        let main = self.view.fit(area);
        let mut raster = Raster::of(self, &main);
        let Some(inset) = self.view.inset(&main) else { return (raster, vec![main]) };
        // The inset and its frame may cover nothing but empty sea.
        let framed =
            Rect { width: inset.area.width + 1, height: inset.area.height + 1, ..inset.area };
        if framed.positions().all(|cell| area.contains(cell) && raster.is_sea(cell))
            && !self.marks.iter().filter_map(|it| main.cell(it.at)).any(|it| framed.contains(it))
        {
            raster.insert(Raster::of(self, &inset));
            return (raster, vec![main, inset]);
        }
        let whole = View::country().fit(area);
        (Raster::of(self, &whole), vec![whole])
    }

    fn labels(&self, area: Rect) -> Labels<'_> {
        let (raster, projections) = self.rasterise(area);
        let mut labels = Labels::new(raster, self.theme);
        projections[1..].iter().for_each(|inset| labels.place_frame(inset.area));
        labels.place_marks(&self.marks, &projections);
        names::write(self, projections[0].km_per_dot, &mut labels);
        labels
    }
}
