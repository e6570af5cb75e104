//! A list with a selection that stays on its item, however the list changes round it.

use std::ops::Range;

use super::items::Item;
use crate::hazards::Text;

#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub items: Vec<Item>,
    pub index: Option<usize>,
    /// The first item that was shown last time.
    pub offset: usize,
}

impl Listing {
    pub fn selected(&self) -> Option<&Item> {
        self.items.get(self.index?)
    }

    pub fn selected_id(&self) -> Option<Text> {
        self.selected().map(|item| item.id.clone())
    }

    /// If the selected item is gone, its neighbour takes over.
    pub fn replace(&mut self, items: Vec<Item>) {
        let found = self
            .selected()
            .and_then(|selected| items.iter().position(|item| item.id == selected.id));
        self.index = found
            .or(self.index.zip(items.len().checked_sub(1)).map(|(index, last)| index.min(last)));
        self.items = items;
    }

    /// The first move selects the first line.
    pub fn step(&mut self, by: isize) {
        let wanted = self
            .index
            .map_or(if by > 1 { by as usize } else { 0 }, |index| index.saturating_add_signed(by));
        self.index = self.items.len().checked_sub(1).map(|last| wanted.min(last));
    }

    /// Which of the first `count` items to show: scrolled just enough for the selection, or else the top.
    pub fn window(&self, count: usize, capacity: usize) -> Range<usize> {
        let index = self.index.unwrap_or(0).min(count);
        let lowest = (index + 1).saturating_sub(capacity.max(1));
        let start = self.offset.min(count.saturating_sub(capacity)).clamp(lowest, index);
        start..count.min(start + capacity)
    }
}
