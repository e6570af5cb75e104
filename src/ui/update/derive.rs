//! After each input: recomputes what is outdated, and queries the archive for what is missing.

use std::mem::discriminant;

use crate::places::Places;
use crate::ui::app::{App, Effect, Outdated, RowCounts};
use crate::ui::draw::notices;
use crate::ui::frame::{Frame, overlay_areas, text_area};
use crate::ui::items::ItemBuilder;
use crate::ui::overlay::{Overlay, Subject};
use crate::ui::page::{Page, Pane};
use crate::ui::reader::Query;
use crate::ui::row_view::RowView;

/// History is read this far beyond the selection.
const READ_AHEAD: usize = 200;

impl App {
    pub(super) fn derive(&mut self) {
        if self.outdated >= Outdated::Rows {
            self.views = RowView::all(self.board(), self.log(), &self.live.mine, &self.views);
            self.counts = self.count();
        }
        // Under an overlay the lists can wait until it is closed.
        if self.outdated >= Outdated::Lists && self.overlays.is_empty() {
            self.fill_page();
        }
        self.clear_selection_when_idle();

        if self.outdated >= Outdated::Frame {
            self.notices = notices::lines(self);
            let frame = Frame::of(self);
            self.scroll_lists(&frame);
            self.refresh_overlay(&frame);
        }
        self.update_map_colours();
        self.send_queries();
    }

    fn count(&self) -> RowCounts {
        let live = self
            .past()
            .map(|_| RowView::all(&self.live.board, &self.live.log, &Places::nowhere(), &[]));
        let unseen =
            || live.as_ref().unwrap_or(&self.views).iter().filter(|view| view.mark.is_some());
        let hidden =
            || self.views.iter().filter(|it| self.shows_only_mine() && !it.mine && !it.ended);
        // A rise to warning level in one of the user's places goes before any other.
        let is_my_rise = |it: &RowView| it.mine && it.mark_weight.is_some_and(|weight| weight.0);
        let worst = unseen().max_by_key(|it| (is_my_rise(it), it.mark_weight, it.issued));
        let worst = worst.and_then(|view| view.mark.clone());
        let worst_hidden = hidden().max_by_key(|view| (view.urgency, view.issued));
        RowCounts {
            unseen: worst.map(|mark| (unseen().count(), mark)),
            hidden: worst_hidden.map(|view| (hidden().count(), view.row.clone())),
        }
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
            Pane::Events(_) => builder.events(&pane.categories()),
            // Filled by the archive's answers.
            Pane::History => return,
        };
        self.listing_mut(pane).replace(items);
    }

    fn scroll_lists(&mut self, frame: &Frame) {
        // The overview starts with no selection, so that unattended it always shows the worst rows.
        let selects_at_once = self.page != Page::Overview;
        for (pane, area) in &frame.panes {
            let listing = self.listing_mut(*pane);
            if selects_at_once && listing.index.is_none() {
                listing.step(0);
            }
            listing.reveal(Frame::items_area(*pane, *area).height.into());
        }
    }

    fn refresh_overlay(&mut self, frame: &Frame) {
        if let Some(mut overlay) = self.overlays.pop() {
            if self.outdated >= Outdated::Overlay {
                overlay.refresh(self, text_area(frame.body).width.into());
            }
            let (rows, text) = overlay_areas(&overlay, frame.body);
            overlay.rows.step(0);
            overlay.rows.reveal(rows.height.into());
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

    fn send_queries(&mut self) {
        let history = (self.page == Page::History).then(|| self.history_query()).flatten();
        let overlay = self.top_overlay().and_then(Overlay::query);
        let past = self.travel.as_ref().and_then(|travel| travel.query());
        for query in [past, overlay, history].into_iter().flatten() {
            if !self.asked.contains(&query) {
                // The reader drops a waiting query for a newer one of the same kind.
                self.asked.retain(|asked| discriminant(asked) != discriminant(&query));
                self.asked.push(query.clone());
                self.effects.push(Effect::Ask(query));
            }
        }
    }
}
