//! The strip above the panes: one line for each category with a prominent row, such as a tsunami warning.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::board::{Board, concerns};
use crate::document::writer::group;
use crate::hazards::{Category, CategoryFlag, Medium, Prominence, Row};
use crate::lang::tr;
use crate::present::layout::{Line, Look, Span, line_width};
use crate::ui::app::App;
use crate::ui::page::Page;

/// The strip covers all Japan, whatever the filter. A live tsunami warning also shows over a past board.
pub fn lines(app: &App) -> Vec<Line> {
    let is_overview = app.page == Page::Overview && app.overlays.is_empty();
    let least = if is_overview { Prominence::Overview } else { Prominence::EveryPage };
    let now = Span::new(app.lang.pick("現在: ", "Live: "), Look::Strong);
    let live = app.past().map(|_| of_board(app, &app.live.board, Prominence::EveryPage, Some(now)));
    [live.unwrap_or_default(), of_board(app, app.board(), least, None)].concat()
}

fn of_board(app: &App, board: &Board, least: Prominence, prefix: Option<Span>) -> Vec<Line> {
    let line = |category: Category| {
        let prominence = |row: &Row| row.data.get().prominence();
        if !board.rows.of(category).any(|row| prominence(row) >= least) {
            return None;
        }
        let mut rows: Vec<_> =
            board.rows.of(category).filter(|it| prominence(it) >= Prominence::Overview).collect();
        rows.sort_by_cached_key(|row| Reverse((row.sort_key(), is_mine(app, row), row.issued)));
        let page = Span::faint(format!("  [{}]", Page::showing(category).key()));
        let prefix: Line = [Span::gap(1)].into_iter().chain(prefix.clone()).collect();
        let room = usize::from(app.size.width).saturating_sub(line_width(&prefix) + page.width());
        Some([prefix, fitted(app, board, &rows, room), vec![page]].concat())
    };
    Category::ALL.into_iter().filter_map(line).collect()
}

fn is_mine(app: &App, row: &Row) -> bool {
    concerns(row, &app.live.mine) && !row.category().has(CategoryFlag::Nationwide)
}

/// Every grade is shown with its count. Remaining space goes to names, worst first, then to remarks.
fn fitted(app: &App, board: &Board, rows: &[&Arc<Row>], room: usize) -> Line {
    let (lang, grades) = (app.lang, group(rows.iter().copied(), |row| row.short_label(app.lang)));
    let line = |mut names: usize| {
        let mut line = Line::new();
        for (label, same) in &grades {
            let sign = if same.iter().all(|row| row.unconfirmed.is_some()) { "~" } else { "" };
            line.extend([
                Span::gap(2 * usize::from(!line.is_empty())),
                Span::of_row(format!("{label}{sign}"), same[0]),
            ]);
            // One of the user's own places is named in every grade, however little space there is.
            let has_mine = is_mine(app, same[0]);
            let named = names.min(same.len()).max(has_mine.into());
            names = names.saturating_sub(named);
            for (index, row) in same[..named].iter().enumerate() {
                let comma = if index > 0 { lang.pick("、", ", ") } else { " " };
                let star = if is_mine(app, row) { "*" } else { "" };
                line.extend([
                    Span::plain(comma),
                    Span::new(star, Look::Accent),
                    Span::new(row.subject_name(lang), Look::Strong),
                ]);
            }
            match same.len() - named {
                0 => {}
                rest if named == 0 => line.push(Span::plain(tr!(lang, "×{rest}", " ×{rest}"))),
                rest => line.push(Span::plain(format!(" +{rest}"))),
            }
        }
        line
    };
    let fitting = (1..=rows.len()).rev().map(line).find(|it| line_width(it) <= room);
    let mut line = fitting.unwrap_or_else(|| line(0));
    if let [row] = rows {
        let remarks = row.suffix(Medium::Screen, board.moment.now, lang);
        let remarks = remarks.into_iter().map(|it| Span::plain(format!(" {it}")));
        for remark in local_label(app, row).into_iter().chain(remarks) {
            if line_width(&line) + remark.width() <= room {
                line.push(remark);
            }
        }
    }
    line
}

/// The row's label in the user's places, if it differs from the nationwide label.
fn local_label(app: &App, row: &Arc<Row>) -> Option<Span> {
    let label = is_mine(app, row).then(|| row.in_places(&app.live.mine).short_label(app.lang))?;
    (label != row.short_label(app.lang)).then(|| Span::new(format!(" (*{label})"), Look::Accent))
}
