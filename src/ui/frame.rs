//! The layout of the screen: a pure function of the app's state. Drawing, scrolling and the mouse all read its result.

mod list;
mod overview;

use ratatui::layout::{Constraint::*, Layout, Margin, Rect};

use self::list::{COLUMN_WIDTH, most_columns};
pub use self::list::{ListLayout, Paging};
use super::app::App;
use super::items::{Item, Kind};
use super::overlay::{Overlay, Subject};
use super::page::{Page, Pane};

/// From this width a list shares its page with the selection's detail.
const WIDE: u16 = 110;
/// The least width of one column of the page of my places.
const GRID_WIDTH: u16 = 78;

#[derive(Default)]
pub struct Frame {
    pub tabs: Rect,
    /// The status line. It has no height if the user has no places.
    pub places: Rect,
    pub notices: Rect,
    /// The line of what is new. It is always there, so that news moves nothing.
    pub news: Rect,
    pub body: Rect,
    pub status: Rect,
    pub footer: Rect,
    pub panes: Vec<PaneLayout>,
    pub preview: Option<Rect>,
    pub map: Option<Rect>,
    /// The overview's sources, the Ash page's period, or an event's details.
    pub aside: Option<Rect>,
}

pub struct PaneLayout {
    pub pane: Pane,
    /// With its border. A pane of one line has only its title.
    pub area: Rect,
    pub list: ListLayout,
}

/// Within the border.
pub fn inside(area: Rect) -> Rect {
    area.inner(Margin::new(1, 1))
}

/// Within the border, with a space on each side for prose.
pub fn text_area(area: Rect) -> Rect {
    area.inner(Margin::new(2, 1))
}

pub struct OverlayLayout {
    /// The area above the rule. Its first line says so if the place has no row.
    pub rows: Rect,
    pub list: ListLayout,
    pub text: Rect,
}

impl OverlayLayout {
    pub fn of(overlay: &Overlay, area: Rect, paging: Paging) -> Self {
        let has_rows = overlay.subject.place().is_some();
        let (count, skipped) = (overlay.rows.items.len(), u16::from(overlay.is_without_rows()));
        // A town's text starts with its summary, which must stay visible on a small screen.
        let share =
            if matches!(overlay.subject, Subject::Place(_)) && area.height < 30 { 3 } else { 2 };
        let height = (count + usize::from(skipped)).min((area.height / share).into()) as u16
            * u16::from(has_rows);
        let [rows, _, text] = Layout::vertical([Length(height), Length(has_rows.into()), Fill(1)])
            .areas(inside(area));
        let [_, items] = Layout::vertical([Length(skipped), Fill(1)]).areas(rows);
        let list = ListLayout::new(&overlay.rows, count, items, 1, paging);
        Self { rows, list, text: text.inner(Margin::new(1, 0)) }
    }
}

impl Frame {
    pub fn of(app: &App) -> Self {
        let screen = Rect::from(app.size);
        let notice_lines =
            (app.notices.len() as u16).min((screen.height * 2 / 5).saturating_sub(1));
        let has_places = !app.summary.slots.is_empty();
        let rows = [
            Length(1),
            Length(has_places.into()),
            Length(notice_lines),
            Length(1),
            Fill(1),
            Length(1),
            Length(1),
        ];
        let [tabs, places, notices, news, body, status, footer] =
            Layout::vertical(rows).areas(screen);
        let mut frame =
            Self { tabs, places, notices, news, body, status, footer, ..Self::default() };
        let is_wide = body.width >= WIDE;
        let beside = |left: u16| Layout::horizontal([Length(left), Fill(1)]).areas(body);
        let (pane, listing) = (app.pane(), app.listing(app.pane()));
        let wanted = listing.items.len().clamp(3, 64) as u16 + 2;
        let area = match app.page {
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
                let [list, preview] =
                    Layout::vertical([Length(wanted.min(body.height * 3 / 5)), Fill(1)])
                        .areas(body);
                frame.preview = Some(preview);
                list
            }
            _ => body,
        };
        frame.panes = vec![PaneLayout::new(app, pane, area, listing.items.len())];
        frame
    }

    fn with_overview(mut self, app: &App) -> Self {
        let panes = Page::OVERVIEW_PANES;
        let is_welcome = app.board().inputs.is_empty();
        let arranged = |with_ended: bool| {
            let contents = panes.map(|pane| {
                let listing = app.listing(pane);
                // A user who goes through a pane can reach all of it.
                let is_whole = with_ended || pane == Pane::Changes || listing.index.is_some();
                let count = listing.items.iter().position(|it| it.has_ended() && !is_whole);
                &listing.items[..count.unwrap_or(listing.items.len())]
            });
            let (areas, sources) = overview::areas(self.body, contents, is_welcome);
            let layout = |index: usize| {
                PaneLayout::new(app, panes[index], areas[index], contents[index].len())
            };
            (Vec::from_iter((0..panes.len()).map(layout)), sources)
        };
        (self.panes, self.aside) = arranged(true);
        if self.panes.iter().any(|it| it.pane != Pane::Changes && !it.list.shows_ended) {
            (self.panes, self.aside) = arranged(false);
            self.panes.iter_mut().for_each(|it| it.list.shows_ended = false);
        }
        self
    }
}

impl PaneLayout {
    fn new(app: &App, pane: Pane, area: Rect, count: usize) -> Self {
        // History keeps its first line for the filter, and the grid for its titles.
        let skipped = matches!(pane, Pane::History | Pane::Places).into();
        let [_, items] = Layout::vertical([Length(skipped), Fill(1)]).areas(inside(area));
        let items =
            if pane == Pane::Places { balanced(&app.listing(pane).items, items) } else { items };
        let (columns, paging) = match pane {
            Pane::History | Pane::Changes => (1, Paging::Selection),
            Pane::Places => (most_columns(items, GRID_WIDTH), app.paging()),
            _ => (most_columns(items, COLUMN_WIDTH), app.paging()),
        };
        Self { pane, area, list: ListLayout::new(app.listing(pane), count, items, columns, paging) }
    }
}

/// The grid's area, cut so that its columns are of like length, and if possible each starts with a group.
fn balanced(items: &[Item], area: Rect) -> Rect {
    let height = usize::from(area.height).max(1);
    let columns = items.len().div_ceil(height);
    if !(2..=most_columns(area, GRID_WIDTH).into()).contains(&columns) {
        return area;
    }
    let least = items.len().div_ceil(columns);
    let starts_groups = |height: &usize| {
        items.iter().step_by(*height).skip(1).all(|it| matches!(it.kind, Kind::Group(_)))
    };
    Rect { height: (least..=height).find(starts_groups).unwrap_or(least) as u16, ..area }
}
