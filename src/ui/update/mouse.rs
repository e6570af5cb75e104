//! The wheel moves the selection under the pointer; a click selects, and a second click opens.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use crate::ui::app::{App, Outdated};
use crate::ui::draw::chrome::tabs;
use crate::ui::draw::maps;
use crate::ui::frame::{Frame, overlay_areas};
use crate::ui::keys::Action;
use crate::ui::list::Listing;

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
        self.last_input = self.now;
        self.outdate(Outdated::Frame);
        let (at, frame) = (Position::new(mouse.column, mouse.row), Frame::of(self));
        if frame.tabs.contains(at) {
            let tab = tabs(self)
                .into_iter()
                .find(|tab| wheel == 0 && tab.columns.contains(&usize::from(at.x)));
            return tab.into_iter().for_each(|tab| self.go_to(tab.page));
        }
        if frame.status.contains(at) && wheel == 0 {
            return self.act(Action::Sources);
        }
        let opens = if let Some(overlay) = self.overlays.last_mut() {
            let (rows, _) = overlay_areas(overlay, frame.body);
            if !rows.contains(at) {
                overlay.scroll_by(wheel * WHEEL_LINES as isize);
            }
            let rows = Rect { y: rows.y + u16::from(overlay.is_without_rows()), ..rows };
            point(&mut overlay.rows, rows, at, wheel)
        } else if let Some(focus) = frame.panes.iter().position(|(_, area)| area.contains(at)) {
            self.focus_on(focus);
            let (pane, area) = frame.panes[focus];
            let opens = point(self.listing_mut(pane), Frame::items_area(pane, area), at, wheel);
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
fn point(listing: &mut Listing, area: Rect, at: Position, wheel: isize) -> bool {
    if !area.contains(at) {
        return false;
    }
    if wheel != 0 {
        (0..WHEEL_LINES).for_each(|_| listing.step(wheel));
        return false;
    }
    let index = listing.offset + usize::from(at.y - area.y);
    index < listing.items.len() && listing.index.replace(index) == Some(index)
}
