//! After each input: recomputes what is outdated, and queries the archive for what is missing.

use std::mem::discriminant;

use crate::hazards::RowKey;
use crate::places::Place;
use crate::ui::app::{App, Effect, Outdated};
use crate::ui::draw::notices;
use crate::ui::frame::{Frame, OverlayLayout, Paging, PaneLayout, text_area};
use crate::ui::items::ItemBuilder;
use crate::ui::overlay::{Overlay, Subject};
use crate::ui::page::{Page, Pane};
use crate::ui::reader::{KeyedBoard, Query};
use crate::ui::row_view::RowView;
use crate::ui::slots::SlotState;
use crate::ui::summary::RowSummary;

/// History is read this far beyond the selection.
const READ_AHEAD: usize = 200;

impl App {
    pub(super) fn derive(&mut self) {
        if self.outdated >= Outdated::Rows {
            self.views =
                RowView::all(self.board(), self.log(), &self.live.mine, self.faded(), &self.views);
            self.summary = RowSummary::of(self);
            self.times.keep_those_of(&self.board().clone());
        }
        // Under an overlay the lists can wait until it is closed.
        if self.outdated >= Outdated::Lists && self.overlays.is_empty() {
            self.fill_page();
        }
        self.clear_selection_when_idle();

        if self.outdated >= Outdated::Frame {
            self.notices = notices::lines(self);
            let frame = self.lay_out();
            self.refresh_overlay(&frame);
            self.frame = frame;
        }
        self.update_map_colours();
        self.send_queries();
    }

    pub(super) fn fill_page(&mut self) {
        self.page.panes().iter().for_each(|pane| self.fill(*pane));
    }

    fn fill(&mut self, pane: Pane) {
        let selected = self.listing(pane).selected_id();
        let builder = ItemBuilder {
            board: self.board(),
            log: self.log(),
            views: &self.views,
            mine: &self.live.mine,
            only_mine: self.shows_only_mine(),
            folds: &self.folds,
            selected: selected.as_deref(),
            is_overview: self.page == Page::Overview,
        };
        let items = match pane {
            Pane::Volcanoes => builder.volcanoes(),
            Pane::Ash => builder.ash(),
            Pane::Warnings | Pane::Landslide => builder.cities(&pane.categories()),
            Pane::Changes => builder.changes(&self.listing(pane).items, self.lang),
            Pane::Map => builder.map(),
            Pane::Places => builder.places(&self.settings.sites, self.lang),
            Pane::Events(_) => builder.events(&pane.categories()),
            // Filled by the archive's answers.
            Pane::History => return,
        };
        self.listing_mut(pane).replace(items);
    }

    /// The overview and the grid start with no selection, so that unattended they always show their top.
    fn lay_out(&mut self) -> Frame {
        if !matches!(self.page, Page::Overview | Page::Places)
            && self.listing(self.pane()).index.is_none()
        {
            self.listing_mut(self.pane()).step(0);
        }
        let frame = Frame::of(self);
        for PaneLayout { pane, list, .. } in &frame.panes {
            self.listing_mut(*pane).offset = list.shown.first().copied().unwrap_or(0);
        }
        frame
    }

    fn refresh_overlay(&mut self, frame: &Frame) {
        if let Some(mut overlay) = self.overlays.pop() {
            if self.outdated >= Outdated::Overlay {
                overlay.refresh(self, text_area(frame.body).width.into());
            }
            // On a screen that nobody touches, the selection would keep a worse row out of sight.
            overlay.rows.index = overlay.rows.index.filter(|_| self.paging() == Paging::Selection);
            overlay.rows.step(0);
            let OverlayLayout { list, text, .. } =
                OverlayLayout::of(&overlay, frame.body, self.paging());
            overlay.rows.offset = list.shown.first().copied().unwrap_or(0);
            if !overlay.is_loading() {
                overlay.scroll =
                    overlay.scroll.min(overlay.line_count().saturating_sub(text.height.into()));
            }
            self.overlays.push(overlay);
            return;
        }
        let place = frame.preview.and(self.selected()).and_then(|item| item.place(self.board()));
        let subject = place.map(|place| Subject::of_place(place, self.board()));
        let subject = subject.or_else(|| {
            let row = &frame.preview.and(self.selected())?.rows.first()?.row;
            Some(Subject::Telegram(row.telegram.clone(), crate::ui::reader::Tab::Page))
        });
        let kept = self.preview.take().filter(|overlay| Some(&overlay.subject) == subject.as_ref());
        let is_new = kept.is_none();
        let mut preview = kept.or(subject.map(Overlay::new));
        if let Some((overlay, area)) = preview.as_mut().zip(frame.preview)
            && (is_new || self.outdated >= Outdated::Overlay)
            // A prefecture's preview is its map.
            && !matches!(overlay.subject, Subject::Place(Place::Prefecture(_)))
        {
            overlay.refresh(self, text_area(area).width.into());
        }
        self.preview = preview;
    }

    fn history_query(&mut self) -> Option<Query> {
        let needed = self.listing(Pane::History).index.unwrap_or(0) + READ_AHEAD;
        if self.history.limit < needed {
            self.history.limit = needed * 2;
        }
        let query = Query::History {
            filter: self.history.filter.clone(),
            limit: self.history.limit,
            revision: self.live.last_seq,
        };
        Some(query).filter(|query| self.history.answered.as_ref() != Some(query))
    }

    /// Asks about the rows on the screen whose times are not known, or may have changed.
    fn times_query(&self) -> Option<Query> {
        if self.outdated < Outdated::Frame {
            return None;
        }
        let stamp = (self.live.changes_revision, self.past().map(|_| self.board_time()));
        let mut views: Vec<&RowView> = Vec::from_iter(self.summary.worst.as_deref());
        for slot in &self.summary.slots {
            if let SlotState::Worst(alike, _) = slot {
                views.extend(alike.iter().map(|it| &**it));
            }
        }
        let panes = self
            .frame
            .panes
            .iter()
            .filter(|it| self.overlays.is_empty() && it.pane != Pane::Changes);
        let shown = panes.flat_map(|it| {
            it.list.shown.iter().filter_map(|index| self.listing(it.pane).items.get(*index))
        });
        let of_overlay = self
            .top_overlay()
            .into_iter()
            .flat_map(|it| it.rows.items.iter().skip(it.rows.offset).take(self.size.height.into()));
        for item in shown.chain(of_overlay) {
            views.extend(item.timed_rows().into_iter().map(|it| &**it));
        }
        let mut keys: Vec<RowKey> =
            views.iter().filter(|it| !it.ended).map(|it| it.row.key()).collect();
        keys.retain(|key| {
            !self.times.is_current(key, stamp) && self.board().rows.get(key).is_some()
        });
        keys.sort();
        keys.dedup();
        let telegrams =
            keys.iter().filter_map(|key| Some(self.board().rows.get(key)?.telegram.clone()));
        let board = KeyedBoard(self.board().clone(), telegrams.collect());
        (!keys.is_empty()).then_some(Query::Times { board, keys, stamp })
    }

    fn send_queries(&mut self) {
        let history = (self.page == Page::History).then(|| self.history_query()).flatten();
        let overlay = self.top_overlay().and_then(Overlay::query);
        let past = self.travel.as_ref().and_then(|travel| travel.query());
        for query in [past, self.times_query(), overlay, history].into_iter().flatten() {
            if !self.asked.contains(&query) {
                // The reader drops a waiting query for a newer one of the same kind.
                self.asked.retain(|asked| discriminant(asked) != discriminant(&query));
                self.asked.push(query.clone());
                self.effects.push(Effect::Ask(query));
            }
        }
    }
}
