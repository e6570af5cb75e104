//! What the lines around the panes say of the rows. It is worked out once for each board.

use std::rc::Rc;
use std::sync::Arc;

use super::app::App;
use super::row_view::RowView;
use super::slots::{self, SlotState};
use crate::engine::ChangeEntry;
use crate::hazards::{Category, CategoryFlag, Urgency};
use crate::places::Places;

#[derive(Default)]
pub struct RowSummary {
    /// The number of unseen changes on the live board, and the worst of them.
    pub unseen: Option<(usize, Arc<ChangeEntry>)>,
    /// The number of rows that "only my places" hides, and the worst of them.
    pub hidden: Option<(usize, Rc<RowView>)>,
    /// The worst row in force anywhere.
    pub worst: Option<Rc<RowView>>,
    /// The status line. Empty if the user has no places.
    pub slots: Vec<SlotState>,
}

impl RowSummary {
    pub fn of(app: &App) -> Self {
        let live = app
            .past()
            .map(|_| RowView::all(&app.live.board, &app.live.log, &Places::nowhere(), None, &[]));
        let unseen = || live.as_ref().unwrap_or(&app.views).iter().filter(|it| it.mark.is_some());
        // A rise to warning level in one of the user's places goes before any other.
        let is_my_rise = |it: &RowView| it.mine && it.mark_weight.is_some_and(|weight| weight.0);
        let worst_unseen = unseen().max_by_key(|it| (is_my_rise(it), it.mark_weight, it.issued));

        let in_force = || app.views.iter().rev().filter(|it| !it.ended);
        // Some volcanoes have been at level 3 for years, so a warning of the same urgency goes first.
        // So does a warning before a past event.
        let gravity = |it: &&Rc<RowView>| {
            (
                it.urgency,
                it.category != Category::Volcanoes,
                !it.category.has(CategoryFlag::Occurrence),
                it.priority(),
                it.mine,
                it.issued,
            )
        };
        let hidden = || in_force().filter(|it| app.shows_only_mine() && !it.mine);
        let has_places = !app.live.mine.named().is_empty();
        let situation = app.board().situation(&app.live.mine);
        Self {
            unseen: worst_unseen.and_then(|it| Some((unseen().count(), it.mark.clone()?))),
            hidden: hidden().max_by_key(gravity).map(|it| (hidden().count(), it.clone())),
            worst: in_force()
                .filter(|it| it.urgency >= Urgency::Advisory)
                .max_by_key(gravity)
                .cloned(),
            slots: if has_places { slots::of_my_places(&app.views, situation) } else { Vec::new() },
        }
    }
}
