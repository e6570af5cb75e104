//! The lines of the Ash pane. A town's first line always has its heaviest ash.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use compact_str::format_compact;

use super::builder::unfold;
use super::{Item, ItemBuilder, Kind, sort};
use crate::hazards::ash::{AshView, Forecast};
use crate::hazards::{Category, Urgency};
use crate::places::Places;
use crate::ui::row_view::RowView;

impl ItemBuilder<'_> {
    /// The ash warnings and the towns, then each forecast with its own towns, and last what has ended.
    /// The overview lists every town above the forecasts, and the Ash page only those that several forecasts name.
    pub fn ash(&self) -> Vec<Item> {
        let (ended, in_force): (Vec<_>, Vec<_>) =
            self.rows(&[Category::AshWarnings, Category::Ash]).partition(|it| it.ended);
        let (warnings, forecast): (Vec<_>, Vec<_>) =
            in_force.into_iter().partition(|it| it.category == Category::AshWarnings);
        let mut towns: BTreeMap<&str, Vec<Rc<RowView>>> = BTreeMap::new();
        for view in forecast.iter().filter(|it| it.urgency > Urgency::None) {
            towns.entry(&view.subject).or_default().push(Rc::clone(view));
        }
        towns.retain(|_, rows| self.is_overview || rows.len() > 1);
        let towns = towns
            .into_iter()
            .map(|(code, rows)| Item::new(format_compact!("ash/{code}"), Kind::Row, rows));
        let mut first: Vec<Item> =
            warnings.into_iter().cloned().map(Item::of_row).chain(towns).collect();
        sort(&mut first, |it| it);

        let views = self.board.context.ash.iter().enumerate();
        let mut groups: Vec<_> = views
            .filter_map(|(index, view)| self.forecast(index, view, &forecast, &ended))
            .collect();
        sort(&mut groups, |(head, _)| head);
        let is_grouped = |view: &RowView| {
            self.board.context.ash.iter().any(|it| it.expired && it.has_row(&view.row))
        };
        let mut last: Vec<Item> =
            ended.into_iter().filter(|it| !is_grouped(it)).cloned().map(Item::of_row).collect();
        sort(&mut last, |it| it);
        first.into_iter().chain(unfold(groups.into_iter())).chain(last).collect()
    }

    fn forecast(
        &self,
        index: usize,
        view: &AshView,
        in_force: &[&Rc<RowView>],
        ended: &[&Rc<RowView>],
    ) -> Option<(Item, Vec<Item>)> {
        let own =
            if view.expired { ended } else { in_force }.iter().filter(|it| view.has_row(&it.row));
        let mut rows: Vec<Rc<RowView>> = own.copied().cloned().collect();
        if view.expired && !self.only_mine {
            let mut unmarked = view.rows();
            unmarked.retain(|row| rows.iter().all(|it| it.row.subject != row.subject));
            rows.extend(
                unmarked
                    .into_iter()
                    .map(|row| RowView::new(&Arc::new(row), None, true, &Places::nowhere())),
            );
        }
        if rows.is_empty() && self.only_mine {
            return None;
        }
        rows.sort_by_key(|it| (Reverse((it.mine, it.priority())), it.row.data.get().time()));
        let mut children: Vec<Item> =
            rows.iter().map(|it| Item { nested: true, ..Item::of_row(it.clone()) }).collect();
        let ash = &view.forecast;
        let id = format_compact!(
            "{}{}/{:?}",
            if self.is_overview { "!" } else { "" },
            ash.volcano.code,
            ash.forecast
        );
        let is_only_outlook = ash.forecast == Forecast::Scheduled
            && self.board.context.ash.len() == 1
            && !view.expired;
        let holds_selection = children.iter().any(|it| Some(it.id.as_str()) == self.selected);
        let open = self
            .folds
            .get(&id)
            .copied()
            .unwrap_or(!self.is_overview || is_only_outlook || holds_selection);
        children.retain(|_| open);
        Some((Item::new(id, Kind::Forecast { index, open }, rows), children))
    }
}
