//! Draws an overlay, either over the whole page or as a preview beside a list.

use ratatui::layout::{Margin, Rect};

use super::paint::{Painter, fitting, spaced};
use super::{edge, maps, panes};
use crate::lang::tr;
use crate::places::Places;
use crate::present::certainty;
use crate::present::layout::{Line, Look, Span};
use crate::ui::app::App;
use crate::ui::frame::{OverlayLayout, inside, text_area};
use crate::ui::overlay::{Overlay, Subject};
use crate::ui::reader::Tab;

pub fn draw(app: &App, overlay: &Overlay, area: Rect, painter: &mut Painter<'_>) {
    let lang = app.lang;
    let mut title = vec![title(app, overlay)];
    if let Subject::Telegram(_, current) = overlay.subject {
        let tabs = [
            (Tab::Page, lang.pick("整形", "Page")),
            (Tab::Json, "JSON"),
            (Tab::Original, lang.pick("原文", "Original")),
        ];
        let tab = |(tab, name)| {
            if tab == current {
                Span::new(format!("[{name}]"), Look::Accent)
            } else {
                Span::faint(format!(" {name} "))
            }
        };
        title.extend(tabs.map(|it| vec![tab(it)]));
    }
    painter.frame(area, fitting(title, 1, usize::MAX), true);

    let text = contents(app, overlay, area, painter);
    let (count, last) = (overlay.line_count(), overlay.scroll + usize::from(text.height));
    let position = match overlay.is_loading() && count == 0 {
        true => Some(tr!(lang, "読み込み中...", "Loading...")),
        false => (count > text.height.into()).then(|| {
            format!("{}{}/{count}", if last < count { "↓ " } else { "" }, last.min(count))
        }),
    };
    painter.footnotes(area, Line::new(), position.map(Span::faint).into_iter().collect());
}

/// Draws the overlay's rows and text, and returns the text's area.
fn contents(app: &App, overlay: &Overlay, area: Rect, painter: &mut Painter<'_>) -> Rect {
    let OverlayLayout { rows, list, text } = OverlayLayout::of(overlay, area, app.paging());
    if let Some(place) = overlay.subject.place() {
        panes::rows(app, &overlay.rows, &list, true, painter);
        if overlay.is_without_rows() {
            let places = &Places::one(&place);
            let categories = certainty::lists_for(places);
            let (text, _) =
                certainty::emptiness(app.board().situation(places), &categories, app.lang);
            painter.line(rows.inner(Margin::new(1, 0)), vec![Span::plain(text)]);
        }
        let rule = Rect { y: rows.bottom(), height: 1, ..rows }.intersection(inside(area));
        painter.line(rule, vec![Span::faint("─".repeat(rule.width.into()))]);
        let hidden =
            edge::hidden(app, &overlay.rows, &list, usize::from(rule.width).saturating_sub(2));
        painter.right(rule, spaced(hidden));
    }
    painter.lines(text, (overlay.scroll..).map_while(|index| overlay.line(index)));
    text
}

fn title(app: &App, overlay: &Overlay) -> Line {
    let place = overlay.subject.place();
    let is_mine = place.as_ref().is_some_and(|it| app.live.mine.named().contains(it));
    let sites = app.settings.sites.iter().filter(|it| Some(&it.place) == place.as_ref());
    [Span::new(overlay.title(app.board(), app.lang), Look::Strong)]
        .into_iter()
        .chain(is_mine.then(|| Span::new(" *", Look::Accent)))
        .chain(sites.take(3).map(|it| Span::plain(format!(" {}", it.name))))
        .collect()
}

pub fn preview(app: &App, area: Rect, painter: &mut Painter<'_>) {
    let Some(overlay) = &app.preview else { return painter.frame(area, Line::new(), false) };
    painter.frame(area, title(app, overlay), false);
    if maps::previewed(app).is_some() {
        return maps::draw(app, area, painter);
    }
    let mut text = text_area(area);
    match overlay.subject {
        // A volcano's rows would repeat the list and the start of the text, so draw the text alone.
        Subject::Volcano(_) => painter.lines(text, (0..).map_while(|index| overlay.line(index))),
        _ => text = contents(app, overlay, area, painter),
    }
    if overlay.line_count() > text.height.into() {
        let more = Span::faint(app.lang.pick("Enter で続き", "Enter for more"));
        painter.footnotes(area, Line::new(), vec![more]);
    }
}
