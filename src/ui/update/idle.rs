//! Resets the selection of an unattended screen, so that a wall display shows the newest rows.

use jiff::{SignedDuration, Timestamp};

use crate::time::shifted;
use crate::ui::app::{App, Outdated};
use crate::ui::page::Page;

const IDLE_AFTER: SignedDuration = SignedDuration::from_mins(2);

impl App {
    pub fn idle_from(&self) -> Timestamp {
        shifted(self.last_input, IDLE_AFTER)
    }

    /// A selection follows its item, and so would scroll new rows out of sight.
    pub(super) fn clear_selection_when_idle(&mut self) {
        let is_in_use = self.prompt.is_some() || !self.overlays.is_empty();
        let idle_index = match self.page {
            _ if is_in_use || self.now < self.idle_from() => return,
            Page::Overview => None,
            page if page.has_events() && self.map_view.is_none() => Some(0),
            _ => return,
        };
        if self.listing(self.pane()).index > idle_index {
            self.listing_mut(self.pane()).index = idle_index;
            self.focus = 0;
            self.outdate(Outdated::Frame);
        }
    }
}
