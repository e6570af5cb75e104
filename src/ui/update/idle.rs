//! What a screen does by itself while nobody touches it.

use jiff::{SignedDuration, Timestamp};

use crate::time::shifted;
use crate::ui::app::{App, Outdated};
use crate::ui::frame::Paging;
use crate::ui::page::Page;

const IDLE_AFTER: SignedDuration = SignedDuration::from_mins(2);
/// On a wall, what does not fit turns this often, in seconds.
const TURN: i64 = 10;
/// On a wall, a page that is not of the present is left after this long without a key.
const RETURN_AFTER: SignedDuration = SignedDuration::from_mins(10);
/// On a wall, a mark is shown for this long.
const FADE: SignedDuration = SignedDuration::from_mins(30);

impl App {
    /// `None` if nobody has touched the screen yet.
    pub fn idle_from(&self) -> Option<Timestamp> {
        self.last_input.map(|last| shifted(last, IDLE_AFTER))
    }

    fn is_idle(&self) -> bool {
        self.idle_from().is_none_or(|from| from <= self.now)
    }

    pub fn paging(&self) -> Paging {
        match self.settings.is_wall && self.is_idle() {
            true => Paging::Turned(self.now.as_second().div_euclid(TURN).unsigned_abs() as usize),
            false => Paging::Selection,
        }
    }

    pub fn next_turn(&self) -> Option<Timestamp> {
        let next = (self.now.as_second().div_euclid(TURN) + 1) * TURN;
        Timestamp::from_second(next).ok().filter(|_| self.settings.is_wall)
    }

    /// On a wall's live board, the marks that were found by this time are not shown.
    pub fn faded(&self) -> Option<Timestamp> {
        (self.settings.is_wall && self.past().is_none()).then(|| shifted(self.now, -FADE))
    }

    /// A stray key must not leave a wall on something other than the present.
    pub(super) fn return_home_when_left(&mut self) {
        let is_left = self.last_input.is_some_and(|last| shifted(last, RETURN_AFTER) <= self.now);
        if !(self.settings.is_wall && is_left) {
            return;
        }
        self.last_input = None;
        let (had_prompt, was_past) = (self.prompt.take().is_some(), self.travel.take().is_some());
        if had_prompt || was_past || !self.overlays.is_empty() || self.page == Page::History {
            self.go_to(Page::Overview);
            if !self.live.mine.named().is_empty() {
                self.open_my_places();
            }
            self.outdate(Outdated::Rows);
        }
    }

    /// A selection follows its item, and so would scroll new rows out of sight.
    pub(super) fn clear_selection_when_idle(&mut self) {
        let is_in_use = self.prompt.is_some() || !self.overlays.is_empty();
        let idle_index = match self.page {
            _ if is_in_use || !self.is_idle() => return,
            Page::Overview | Page::Places => None,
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
