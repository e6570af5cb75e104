//! Marking changes seen, and taking that back.

use crate::engine::EngineCommand;
use crate::lang::tr;
use crate::ui::app::{App, Effect};
use crate::ui::items::Item;

impl App {
    /// Marks the overlay's rows seen, or else the selected item's, or else the change in the top line.
    pub(super) fn mark_seen(&mut self) {
        let marks: Vec<_> = match (self.overlays.last(), self.selected()) {
            (Some(overlay), _) => {
                overlay.rows.items.iter().flat_map(Item::marks).cloned().collect()
            }
            (None, Some(item)) => item.marks().cloned().collect(),
            (None, None) => self.summary.unseen.iter().map(|(_, worst)| worst.clone()).collect(),
        };
        self.has_marked |= !marks.is_empty();
        self.effects
            .extend((!marks.is_empty()).then_some(Effect::Command(EngineCommand::Seen(marks))));
    }

    pub(super) fn see_all(&mut self) {
        let marks: Vec<_> = self.views.iter().filter_map(|view| view.mark.clone()).collect();
        if let count @ 1.. = marks.len() {
            self.has_marked = true;
            self.notify(tr!(
                self.lang,
                "{count}件を確認済みにしました（u で取り消し）",
                "{count} marked seen; u undoes it"
            ));
        }
        self.effects.push(Effect::Command(EngineCommand::AllSeen(marks)));
    }

    pub(super) fn undo_seen(&mut self) {
        let lang = self.lang;
        let message = match (std::mem::take(&mut self.has_marked), self.live.is_undo_lost) {
            (false, _) => tr!(lang, "取り消す操作はありません", "There is nothing to undo"),
            (true, true) => tr!(
                lang,
                "その後に別の端末で確認されたため、戻しません",
                "Another monitor has marked since, so nothing is undone"
            ),
            (true, false) => tr!(lang, "未確認に戻しました", "They are unseen again"),
        };
        self.notify(message);
        self.effects.push(Effect::Command(EngineCommand::UndoSeen));
    }
}
