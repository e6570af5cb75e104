//! Moving the map, and clicks on it.

use ratatui::layout::{Position, Rect};

use crate::places::{Place, municipality_of};
use crate::ui::app::{App, Outdated};
use crate::ui::draw::maps;
use crate::ui::frame::inside;
use crate::ui::items::{Item, Kind, volcano_place};
use crate::ui::map_colours::MapColours;
use crate::ui::overlay::Subject;
use crate::ui::page::Page;

impl App {
    pub(super) fn update_map_colours(&mut self) {
        let board = self.board().clone();
        self.map_colours.retain(|it| it.is_of(&board));
        if let Some(layer) = maps::layer(self)
            && self.overlays.is_empty()
            && self.map_colours.iter().all(|it| it.layer != layer)
        {
            self.map_colours.push(MapColours::new(&board, layer));
        }
    }

    /// The middle of Japan's map is at sea, so the first step in goes towards the selection.
    pub(super) fn zoom(&mut self, steps: i32) {
        let is_first = self.page == Page::Map && self.map_view.is_none() && steps > 0;
        let view = maps::view(self);
        let target = maps::selected_point(self).filter(|_| is_first);
        self.map_view = Some(target.map_or(view, |point| view.centred_on(point)).zoomed(steps));
    }

    /// Selects the item of the clicked place. If that is already selected, or the place has no item,
    /// opens the place's page.
    pub(super) fn click_map(&mut self, area: Rect, at: Position) {
        let map = maps::of_page(self);
        let Some(code) = map.lay_out(inside(area)).code_at(at) else { return };
        let town = municipality_of(&code);
        let whole = town.map_or_else(|| volcano_place(&code), Place::Municipality);
        let part = if town.is_some() { Place::Area(code) } else { whole.clone() };
        if self.selected().is_some_and(|item| self.represents(item, &part)) || !self.select(&part) {
            return self.push_overlay(Subject::of_place(whole, self.board()));
        }
        // Freeze the view, so that a second click hits the same place.
        if self.preview.is_none() && maps::view(self) != map.view {
            self.map_view = Some(map.view);
        }
    }

    fn select(&mut self, place: &Place) -> bool {
        let hides_it = |item: &&Item| {
            matches!(item.kind, Kind::Prefecture { open: false, .. })
                && item.rows.iter().any(|view| view.concerns(place))
        };
        let line = |app: &Self| {
            app.listing(app.pane()).items.iter().position(|item| app.represents(item, place))
        };
        if line(self).is_none()
            && let Some(fold) = self.listing(self.pane()).items.iter().find(hides_it)
        {
            self.folds.insert(fold.id.clone(), true);
            self.fill_page();
            self.outdate(Outdated::Lists);
        }
        let Some(index) = line(self) else { return false };
        self.listing_mut(self.pane()).index = Some(index);
        true
    }

    /// Whether a click on `place` selects `item`. Never a quake or typhoon: selecting one changes the map.
    fn represents(&self, item: &Item, place: &Place) -> bool {
        let mut rows = item.rows.iter().filter(|view| view.concerns(place));
        match (&item.kind, self.page, place) {
            (Kind::Volcano(volcano), ..) => volcano.code == place.code(),
            (_, _, Place::Volcano(_)) => false,
            (Kind::City, ..) | (Kind::Row, Page::Tsunami, _) => rows.next().is_some(),
            (Kind::Row, Page::Ash, _) => {
                rows.any(|view| self.forecast().is_some_and(|ash| ash.has_row(&view.row)))
            }
            _ => false,
        }
    }
}
