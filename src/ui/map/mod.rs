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
pub use self::paint::{Fill, Paint};
use self::projection::Projection;
use self::raster::Raster;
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
    /// A selected mark is placed first. Outside the view, it shows as an arrow at the edge.
    pub selected: bool,
}

impl Mark {
    pub fn new(at: Point, symbol: impl Into<String>, label: Option<String>) -> Self {
        Self { at, symbol: symbol.into(), style: None, label, code: String::new(), selected: false }
    }
}

impl Widget for &Map {
    fn render(self, area: Rect, buf: &mut Buffer) {
        let area = area.intersection(buf.area);
        let (picture, legend) = self.split(area);
        legend.render(
            Rect { y: picture.bottom(), height: area.height - picture.height, ..area },
            buf,
        );
        if !picture.is_empty() {
            let (raster, projections) = self.rasterise(picture);
            raster.paint(self.theme, buf);
            self.labels(&raster, &projections).paint(buf);
        }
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

    /// The code of the area or volcano that shows at a cell, when the map is drawn in `area`.
    pub fn code_at(&self, area: Rect, cell: Position) -> Option<String> {
        let picture = Some(self.split(area).0).filter(|picture| picture.contains(cell))?;
        let (raster, projections) = self.rasterise(picture);
        let below = raster.at(cell).area.or(raster.halves(cell).iter().find_map(|dot| dot.area));
        let below = below.map(|area| ATLAS.areas[area].place.code());
        self.labels(&raster, &projections).code_at(cell).or(below).map(str::to_owned)
    }

    fn paint_of(&self, area: usize) -> Paint {
        self.areas.get(area).copied().unwrap_or(Fill::Land.into())
    }

    /// The legend takes as many lines at the foot as it needs, up to half of them.
    fn split(&self, area: Rect) -> (Rect, Text<'static>) {
        let mut lines = legend::lines(&self.legend, self.theme, area.width);
        lines.truncate(usize::from(area.height / 2));
        (Rect { height: area.height - lines.len() as u16, ..area }, lines.into())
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
            raster.insert(&Raster::of(self, &inset));
            return (raster, vec![main, inset]);
        }
        let whole = View::country().fit(area);
        (Raster::of(self, &whole), vec![whole])
    }

    fn labels<'a>(&'a self, raster: &'a Raster, projections: &[Projection]) -> Labels<'a> {
        let mut labels = Labels::new(raster, self.theme);
        projections[1..].iter().for_each(|inset| labels.place_frame(inset.area));
        labels.place_marks(&self.marks, projections);
        names::write(self, raster, projections[0].km_per_dot, &mut labels);
        labels
    }
}
