//! Moving between pages, panes and lines.

use super::actions::{FAR, cycled};
use crate::lang::tr;
use crate::ui::app::{App, Outdated};
use crate::ui::draw::maps;
use crate::ui::frame::{OverlayLayout, Paging};
use crate::ui::map::View;
use crate::ui::map_colours::Layer;
use crate::ui::overlay::{Overlay, Subject};
use crate::ui::page::{Page, Pane};
use crate::ui::reader::Tab;

impl App {
    pub(super) fn go_to(&mut self, page: Page) {
        // The page being left keeps only its selected item, so that an old board's rows can be freed.
        for ((_, pane), listing) in
            self.listings.iter_mut().filter(|((left, _), _)| *left == self.page && *left != page)
        {
            if *pane != Pane::History {
                listing.replace(listing.selected().cloned().into_iter().collect());
            }
        }
        if page != self.page {
            (self.page, self.focus, self.map_view, self.chosen_period) = (page, 0, None, None);
            self.layer = Layer::default();
        }
        self.overlays.clear();
        self.outdate(Outdated::Lists);
    }

    pub(super) fn focus_on(&mut self, focus: usize) {
        if focus != self.focus {
            self.listing_mut(self.pane()).index = None;
            self.focus = focus;
        }
    }

    pub(super) fn move_by(&mut self, by: isize) {
        let Some(overlay) = self.overlays.last_mut() else {
            self.listing_mut(self.pane()).step(by);
            return self.follow_selection();
        };
        // Down goes through the rows and on into the text, and up comes back the same way.
        let before = overlay.rows.index;
        if by > 0 || overlay.scroll == 0 || by == -FAR {
            overlay.rows.step(by);
        }
        if overlay.rows.index == before || by.abs() == FAR {
            overlay.scroll_by(by);
        }
    }

    pub(super) fn move_screen(&mut self, by: isize) {
        let Some(overlay) = self.overlays.last_mut() else {
            return self.move_by(by * self.frame.panes[self.focus].list.capacity().max(1) as isize);
        };
        let OverlayLayout { rows, text, .. } =
            OverlayLayout::of(overlay, self.frame.body, Paging::Selection);
        let (index, count) = (overlay.rows.index.unwrap_or(0), overlay.rows.items.len());
        let more_rows = if by > 0 {
            overlay.rows.offset + usize::from(rows.height) < count
        } else {
            overlay.scroll == 0 && index > 0
        };
        if more_rows {
            overlay.rows.step(by * rows.height.max(1) as isize);
        } else {
            overlay.scroll_by(by * text.height.saturating_sub(1).max(1) as isize);
        }
    }

    /// A map that the user has zoomed or panned moves to keep the selection in view.
    pub(super) fn follow_selection(&mut self) {
        self.map_view = match (self.page, self.map_view, self.selected()) {
            (Page::Map, Some(view), Some(item)) => {
                let Some(point) = maps::point_of_item(item, self.board()) else { return };
                let moved = || item.prefecture().map_or(view, View::prefecture).including(point);
                Some(if view.including(point) == view { view } else { moved() })
            }
            (_, view, _) => view,
        };
    }

    pub(super) fn sideways(&mut self, by: isize) {
        if let Some(Overlay { subject: Subject::Telegram(_, tab), scroll, .. }) =
            self.overlays.last_mut()
        {
            (*tab, *scroll) = (cycled(&[Tab::Page, Tab::Json, Tab::Original], *tab, by), 0);
            self.outdate(Outdated::Overlay);
        } else if self.page == Page::Ash {
            self.chosen_period = Some(self.period().saturating_add_signed(by));
        } else {
            let panes = self.page.panes().len() as isize;
            self.focus_on((self.focus as isize + by).rem_euclid(panes) as usize);
            self.listing_mut(self.pane()).step(0);
        }
    }

    pub(super) fn next_change(&mut self, by: isize) {
        if !self.overlays.is_empty() {
            self.go_to(self.page);
            self.fill_page();
        }
        if !self.select_next_mark(by) {
            let on_show = self.views.iter().filter(|it| it.mine || !self.shows_only_mine());
            let worst = on_show.filter(|it| it.mark.is_some()).max_by_key(|it| it.mark_weight);
            if let Some(page) = worst.map(|view| Page::showing(view.category)) {
                self.go_to(page);
                self.fill_page();
                self.select_next_mark(by);
            } else {
                self.notify(tr!(
                    self.lang,
                    "表示中に未確認の変化はありません",
                    "No unseen change is on show"
                ));
            }
        }
    }

    fn select_next_mark(&mut self, by: isize) -> bool {
        let panes =
            self.page.panes().iter().enumerate().filter(|(_, pane)| **pane != Pane::Changes);
        let stops = panes.flat_map(|(focus, pane)| {
            let items = self.listing(*pane).items.iter().enumerate();
            items
                .filter(|(_, item)| !item.is_open() && item.marks().next().is_some())
                .map(move |(index, _)| (focus, Some(index)))
        });
        let stops: Vec<_> = stops.collect();
        let here = (self.focus, self.listing(self.pane()).index);
        let next = match by > 0 {
            true => stops.iter().find(|stop| **stop > here).or(stops.first()),
            false => stops.iter().rfind(|stop| **stop < here).or(stops.last()),
        };
        let Some(&(focus, index)) = next else { return false };
        self.focus_on(focus);
        self.listing_mut(self.pane()).index = index;
        self.follow_selection();
        true
    }
}
