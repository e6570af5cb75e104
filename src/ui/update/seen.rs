//! Marking changes seen, and taking that back.

use std::sync::Arc;

use crate::engine::{ChangeEntry, EngineCommand};
use crate::lang::tr;
use crate::ui::app::{App, Effect};
use crate::ui::items::Item;

impl App {
    /// Marks the overlay's rows seen, or else the selected item's, or else the change in the top line.
    pub(super) fn mark_seen(&mut self) {
        let marks = match (self.overlays.last(), self.selected()) {
            (Some(overlay), _) => {
                overlay.rows.items.iter().flat_map(Item::marks).cloned().collect()
            }
            (None, Some(item)) => item.marks().cloned().collect(),
            (None, None) => self.counts.unseen.iter().map(|(_, worst)| worst.clone()).collect(),
        };
        self.see(marks);
    }

    pub(super) fn see_all(&mut self) {
        let marks: Vec<_> = self.views.iter().filter_map(|view| view.mark.clone()).collect();
        if let count @ 1.. = marks.len() {
            self.notify(tr!(
                self.lang,
                "{count}件を確認済みにしました（u で取り消し）",
                "{count} marked seen; u undoes it"
            ));
        }
        self.see(marks);
    }

    fn see(&mut self, marks: Vec<Arc<ChangeEntry>>) {
        // A second press, with nothing left to mark, must not empty the undo list.
        if !marks.is_empty() {
            self.last_seen = marks.clone();
            self.effects.push(Effect::Command(EngineCommand::Seen(marks)));
        }
    }

    pub(super) fn undo_seen(&mut self) {
        let marks = std::mem::take(&mut self.last_seen);
        if marks.is_empty() {
            return self.notify(tr!(
                self.lang,
                "取り消す操作はありません",
                "There is nothing to undo"
            ));
        }
        self.notify(tr!(self.lang, "未確認に戻しました", "They are unseen again"));
        self.effects.push(Effect::Command(EngineCommand::UndoSeen));
    }
}
