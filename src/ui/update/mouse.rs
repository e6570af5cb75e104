//! The wheel moves the selection under the pointer; a click selects, and a second click opens.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use crate::ui::app::{App, Outdated};
use crate::ui::draw::chrome::tabs;
use crate::ui::draw::maps;
use crate::ui::frame::{Frame, ListLayout, OverlayLayout, PaneLayout};
use crate::ui::keys::Action;
use crate::ui::list::Listing;
use crate::ui::page::Page;

const WHEEL_LINES: usize = 3;

impl App {
    pub(super) fn mouse(&mut self, mouse: MouseEvent) {
        let wheel = match mouse.kind {
            _ if self.prompt.is_some() => return,
            MouseEventKind::ScrollDown => 1,
            MouseEventKind::ScrollUp => -1,
            MouseEventKind::Down(MouseButton::Left) => 0,
            _ => return,
        };
        let (frame, paging) = (Frame::of(self), self.paging());
        self.last_input = Some(self.now);
        self.outdate(Outdated::Frame);
        let at = Position::new(mouse.column, mouse.row);
        if frame.tabs.contains(at) {
            let tab = tabs(self)
                .into_iter()
                .find(|tab| wheel == 0 && tab.columns.contains(&usize::from(at.x)));
            return tab.into_iter().for_each(|tab| {
                self.act(if tab.page == Page::Places {
                    Action::MyPlaces
                } else {
                    Action::Page(tab.page)
                })
            });
        }
        if frame.status.contains(at) && wheel == 0 {
            return self.act(Action::Sources);
        }
        if frame.places.contains(at) && wheel == 0 {
            return self.act(Action::MyPlaces);
        }
        let opens = if let Some(overlay) = self.overlays.last_mut() {
            let OverlayLayout { rows, list, .. } = OverlayLayout::of(overlay, frame.body, paging);
            if !rows.contains(at) {
                overlay.scroll_by(wheel * WHEEL_LINES as isize);
            }
            point(&mut overlay.rows, &list, at, wheel)
        } else if let Some(focus) = frame.panes.iter().position(|it| it.area.contains(at)) {
            self.focus_on(focus);
            let PaneLayout { pane, list, .. } = &frame.panes[focus];
            let opens = point(self.listing_mut(*pane), list, at, wheel);
            self.follow_selection();
            opens
        } else {
            let map = frame.map.or(frame.preview.filter(|_| maps::previewed(self).is_some()));
            match map.filter(|map| map.contains(at)) {
                Some(map) if wheel == 0 => return self.click_map(map, at),
                Some(_) if frame.map.is_some() => self.act(Action::Zoom(-wheel as i32)),
                _ => {}
            }
            wheel == 0 && frame.preview.is_some_and(|preview| preview.contains(at))
        };
        if opens {
            self.act(Action::Open);
        }
    }
}

/// Applies a click or the wheel to a list. Returns true for a click on the selected item.
fn point(listing: &mut Listing, layout: &ListLayout, at: Position, wheel: isize) -> bool {
    if !layout.contains(at) {
        return false;
    }
    if wheel != 0 {
        (0..WHEEL_LINES).for_each(|_| listing.step(wheel));
        return false;
    }
    layout.item_at(at).is_some_and(|index| listing.index.replace(index) == Some(index))
}
