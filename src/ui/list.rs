//! A list with a selection that stays on its item, however the list changes round it.

use super::items::Item;
use crate::hazards::Text;

#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub items: Vec<Item>,
    pub index: Option<usize>,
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

    /// Scrolls just enough to show the selection. Without a selection, shows the top of the list.
    pub fn reveal(&mut self, height: usize) {
        let index = self.index.unwrap_or(0);
        let lowest = (index + 1).saturating_sub(height.max(1));
        self.offset = self.offset.min(self.items.len().saturating_sub(height)).clamp(lowest, index);
    }
}
