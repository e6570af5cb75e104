//! The lines under the tabs: the status line, past and drill banners, the strip, faults, unseen changes and hidden rows.

use ratatui::style::Style;

use super::lines::spans;
use super::paint::Painter;
use super::{strip, worst};
use crate::document::{Cell, words};
use crate::lang::tr;
use crate::present::layout::{Line, Look, Span, line_width};
use crate::present::{changes, health};
use crate::time::jst;
use crate::ui::app::App;
use crate::ui::frame::Frame;
use crate::ui::page::Page;

/// The most important first, since a small screen has room for few.
pub fn lines(app: &App) -> Vec<(Line, Option<Style>)> {
    let lang = app.lang;
    let banner =
        |text: String, background| (vec![Span::plain(format!(" {text}"))], Some(background));
    let mut notices = Vec::new();
    if let Some(travel) = app.travel.as_ref().filter(|travel| travel.view.is_some()) {
        let (time, speed) = (jst(app.board_time(), "%Y-%m-%d %H:%M:%S"), travel.speed());
        let motion = if travel.playing.is_some() {
            lang.pick("再生中", "playing")
        } else {
            lang.pick("停止中", "paused")
        };
        let text = tr!(
            lang,
            "過去の表示 {time} JST  {motion} ×{speed}  r で現在に戻る",
            "PAST {time} JST  {motion} ×{speed}  Not live: r returns"
        );
        notices.push(banner(text, app.theme.banner()));
    }
    if app.live.board.moment.drill {
        notices.push(banner(
            tr!(lang, "訓練  実際の情報ではありません", "DRILL  None of this is real"),
            app.theme.banner(),
        ));
    }
    let looks_back = app.travel.is_some() || app.page == Page::History;
    if let Some(since) = app.live.health.reindexed_since.filter(|_| looks_back) {
        notices.push(banner(health::reindexing(since, lang), app.theme.banner()));
    }
    notices.extend(strip::lines(app).into_iter().map(|line| (line, None)));
    let troubles = app.troubles();
    // Sources tend to fail together, so only the first stale reason is shown. `s` lists them all.
    let stale = app.live.health.stale.len();
    for (index, trouble) in
        troubles.into_iter().enumerate().filter(|(index, _)| *index == 0 || *index >= stale)
    {
        let more =
            if index == 0 && stale > 1 { format!("(+{}) ", stale - 1) } else { String::new() };
        notices.push(banner(format!("! {more}{trouble}"), app.theme.style(Look::Trouble)));
    }
    if app.shows_only_mine() {
        let mut line =
            vec![Span::new(lang.pick(" * 自分の地域のみ ", " * Your places only "), Look::Accent)];
        if let Some((count, worst)) = &app.summary.hidden {
            let count = Cell::plain(tr!(lang, "非表示 {count}件、最大", "{count} hidden; worst"));
            let worst = &worst.row;
            let value = Cell::new(worst.long_label(lang), worst.tone());
            line.extend(spans(vec![count, value, Cell::plain(worst.subject_name(lang))]));
        }
        notices.push((line, None));
    }
    notices
}

/// The line of unseen changes. It describes the live board, even while a past board is shown.
fn unseen(app: &App) -> Line {
    let lang = app.lang;
    let live = if app.past().is_some() { lang.pick("現在: ", "Live: ") } else { "" };
    let Some((count, worst)) = &app.summary.unseen else {
        return vec![Span::faint(tr!(
            lang,
            " {live}未確認の変化はありません",
            " {live}No unseen change"
        ))];
    };
    let change = &worst.change;
    let mut line = vec![
        Span::new(tr!(lang, " {live}未確認 {count}件 ", " {live}{count} unseen "), Look::Strong),
        Span::new(changes::mark(change.kind, lang), Look::Mark(change.kind)),
        Span::plain(format!(" {} ", change.row.subject_name(lang))),
    ];
    line.extend(spans(changes::transition(change, lang)));
    line.push(Span::faint(format!("  {}", words::clock(worst.time, app.now))));
    line
}

pub fn draw(app: &App, frame: &Frame, painter: &mut Painter<'_>) {
    painter.line(frame.places, worst::status_line(app, frame.places.width.into()));
    let (unseen, mine) = (unseen(app), worst::my_places(app));
    if line_width(&unseen) + 1 + line_width(&mine) < frame.news.width.into() {
        painter.right(frame.news, mine);
    }
    painter.line(frame.news, unseen);
    for (row, (line, background)) in frame.notices.rows().zip(&app.notices) {
        painter.line_on(row, line.clone(), *background);
    }
}
