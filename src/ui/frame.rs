//! The layout of the screen, shared by drawing, scrolling and the mouse.

use ratatui::layout::{Constraint::*, Layout, Margin, Rect};

use super::app::App;
use super::overlay::{Overlay, Subject};
use super::page::{Page, Pane};

/// From this width a list shares its page with the selection's detail.
const WIDE: u16 = 110;

#[derive(Default)]
pub struct Frame {
    pub tabs: Rect,
    pub notices: Rect,
    pub body: Rect,
    pub status: Rect,
    pub footer: Rect,
    /// With their borders.
    pub panes: Vec<(Pane, Rect)>,
    pub preview: Option<Rect>,
    pub map: Option<Rect>,
    /// The overview's sources, the Ash page's period, or an event's details.
    pub aside: Option<Rect>,
}

/// Within the border.
pub fn inside(area: Rect) -> Rect {
    area.inner(Margin::new(1, 1))
}

/// Within the border, with a space on each side for prose.
pub fn text_area(area: Rect) -> Rect {
    area.inner(Margin::new(2, 1))
}

/// The areas of an overlay's rows and of its text, which a rule separates.
pub fn overlay_areas(overlay: &Overlay, area: Rect) -> (Rect, Rect) {
    let has_rows = overlay.subject.place().is_some();
    let lines = overlay.rows.items.len() + usize::from(overlay.is_without_rows());
    // A town's text starts with its summary, which must stay visible on a small screen.
    let share =
        if matches!(overlay.subject, Subject::Place(_)) && area.height < 30 { 3 } else { 2 };
    let rows = (lines.min(usize::from(area.height / share)) as u16) * u16::from(has_rows);
    let [list, _, text] =
        Layout::vertical([Length(rows), Length(has_rows.into()), Fill(1)]).areas(inside(area));
    (list, text.inner(Margin::new(1, 0)))
}

impl Frame {
    pub fn of(app: &App) -> Self {
        let screen = Rect::from(app.size);
        let notice_lines = (app.notices.len() as u16).min(screen.height * 2 / 5);
        let rows = [Length(1), Length(notice_lines), Fill(1), Length(1), Length(1)];
        let [tabs, notices, body, status, footer] = Layout::vertical(rows).areas(screen);
        let mut frame = Self { tabs, notices, body, status, footer, ..Self::default() };
        let is_wide = body.width >= WIDE;
        let beside = |left: u16| Layout::horizontal([Length(left), Fill(1)]).areas(body);
        let list = match app.page {
            Page::Overview => return frame.with_overview(app),
            Page::Ash => {
                let [left, map] = beside((body.width * 11 / 20).min(56));
                let [list, period] =
                    Layout::vertical([Fill(1), Length((left.height * 2 / 5).min(14))]).areas(left);
                (frame.map, frame.aside) = (Some(map), Some(period));
                list
            }
            Page::Earthquakes | Page::Tsunami | Page::Typhoons => {
                let [left, map] = beside((body.width * 3 / 5).min(72));
                let wanted = app.listing(app.pane()).items.len().clamp(3, 64) as u16 + 2;
                let [list, details] =
                    Layout::vertical([Length(wanted.min(left.height * 11 / 20)), Fill(1)])
                        .areas(left);
                (frame.map, frame.aside) = (Some(map), Some(details));
                list
            }
            Page::Map => {
                let [list, map] = beside((body.width * 2 / 5).clamp(36, 50).min(body.width / 2));
                frame.map = Some(map);
                list
            }
            Page::Volcanoes | Page::Warnings | Page::Landslide if is_wide => {
                let [list, preview] = beside((body.width * 12 / 25).min(72));
                frame.preview = Some(preview);
                list
            }
            Page::Volcanoes => {
                let wanted = app.listing(Pane::Volcanoes).items.len().clamp(3, 64) as u16 + 2;
                let [list, preview] =
                    Layout::vertical([Length(wanted.min(body.height * 3 / 5)), Fill(1)])
                        .areas(body);
                frame.preview = Some(preview);
                list
            }
            _ => body,
        };
        frame.panes = vec![(app.pane(), list)];
        frame
    }

    fn with_overview(mut self, app: &App) -> Self {
        let height = self.body.height;
        let changes = if app.board().inputs.is_empty() {
            height / 2
        } else {
            (height / 4).clamp(4, 10).min(height / 3)
        };
        let top = (height - changes) * 9 / 20;
        let [top, middle, bottom] =
            Layout::vertical([Length(top), Fill(1), Length(changes)]).areas(self.body);
        let halves = |area| Layout::horizontal([Fill(1), Fill(1)]).areas::<2>(area);
        let [mut changes, sources] = Layout::horizontal([Fill(1), Length(36)]).areas(bottom);
        if self.body.width >= WIDE && height >= 28 {
            self.aside = Some(sources);
        } else {
            changes = bottom;
        }
        let areas = halves(top).into_iter().chain(halves(middle)).chain([changes]);
        self.panes = Page::Overview.panes().iter().copied().zip(areas).collect();
        self
    }

    /// Where a pane's items go. History keeps its first line for the filter.
    pub fn items_area(pane: Pane, area: Rect) -> Rect {
        let [_, items] =
            Layout::vertical([Length((pane == Pane::History).into()), Fill(1)]).areas(inside(area));
        items
    }
}
