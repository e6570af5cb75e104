//! The edges of the screen: tabs and clock, the sources' states, the footer, and prompts.

use std::ops::Range;

use ratatui::layout::{Position, Rect};

use super::paint::{Painter, fitting};
use super::worst;
use crate::document::writer::join;
use crate::engine::HealthSummary;
use crate::lang::{Lang, tr};
use crate::places::Place;
use crate::present::health;
use crate::present::layout::{Line, Look, Span, line_width, shortened, width};
use crate::time::jst;
use crate::ui::app::{App, Prompt};
use crate::ui::frame::{Frame, inside};
use crate::ui::keys;
use crate::ui::overlay::place_label;
use crate::ui::page::Page;

const BRAND: &str = " hinomi ";

pub struct PageTab {
    pub page: Page,
    label: String,
    pub columns: Range<usize>,
}

fn clock(app: &App) -> String {
    match app.past() {
        Some(_) => tr!(app.lang, "現在 {} ", "now {} ", jst(app.now, "%H:%M")),
        None if app.lang == Lang::En && app.size.width < 100 => jst(app.now, "%H:%M JST "),
        None => jst(app.now, "%m-%d %H:%M JST "),
    }
}

/// The longest labels that leave room for the clock.
pub fn tabs(app: &App) -> Vec<PageTab> {
    const JA: [&str; 10] =
        ["概況", "火山", "降灰", "警報", "土砂", "履歴", "地図", "地震", "津波", "台風"];
    const EN: [&str; 10] = [
        "Overview",
        "Volcanoes",
        "Ash",
        "Warnings",
        "Landslide",
        "History",
        "Map",
        "Quakes",
        "Tsunami",
        "Typhoons",
    ];
    const EN_SHORT: [&str; 10] =
        ["All", "Volc", "Ash", "Warn", "Slide", "Hist", "Map", "Quake", "Tsun", "Typh"];
    let build = |start: usize, name: &dyn Fn(Page) -> &'static str, gap: &str, space: &str| {
        let mut column = start;
        let tab = |page: Page| {
            let label =
                format!("{gap}{}{space}{}", page.key(), name(page)).trim_end().to_owned() + " ";
            let columns = column..column + width(&label);
            column = columns.end;
            PageTab { page, label, columns }
        };
        Page::ALL.into_iter().map(tab).collect::<Vec<_>>()
    };
    let long = |page: Page| app.lang.pick(JA, EN)[page as usize];
    let short = |page: Page| app.lang.pick(JA, EN_SHORT)[page as usize];
    let room = usize::from(app.size.width).saturating_sub(width(&clock(app)));
    let forms = [
        build(BRAND.len(), &long, " ", " "),
        build(0, &long, " ", " "),
        build(1, &long, "", " "),
        build(1, &|page| if page == app.page { long(page) } else { short(page) }, "", " "),
        build(1, &short, "", " "),
        build(1, &short, "", ""),
    ];
    let fitting =
        forms.into_iter().find(|tabs| tabs.last().is_some_and(|last| last.columns.end <= room));
    let mut tabs = fitting.unwrap_or_else(|| {
        build(1, &|page| if page == app.page { long(page) } else { "" }, "", " ")
    });
    let start = tabs.last().map_or(0, |last| last.columns.end);
    let labels = [app.lang.pick(" P 自分の地域 ", " P My places "), "P "].into_iter();
    let label =
        labels.filter(|_| !app.live.mine.named().is_empty()).find(|it| start + width(it) <= room);
    tabs.extend(label.map(|it| PageTab {
        page: Page::Places,
        label: it.into(),
        columns: start..start + width(it),
    }));
    tabs
}

pub fn draw(app: &App, frame: &Frame, painter: &mut Painter<'_>) {
    let tabs = tabs(app);
    if tabs[0].columns.start == BRAND.len() {
        painter.line(frame.tabs, vec![Span::new(BRAND, Look::Accent)]);
    }
    for tab in &tabs {
        let area =
            Rect { x: tab.columns.start as u16, width: tab.columns.len() as u16, ..frame.tabs }
                .intersection(frame.tabs);
        let background = (tab.page == app.page).then(|| painter.theme.selection().bold());
        painter.line_on(area, vec![Span::plain(&tab.label)], background);
    }
    let taken = tabs.last().map_or(0, |tab| tab.columns.end as u16).min(frame.tabs.width);
    let rest = Rect { x: taken, width: frame.tabs.width - taken, ..frame.tabs };
    painter.right(rest, vec![Span::plain(clock(app))]);
    let cells = usize::from(frame.status.width).saturating_sub(2);
    let worst =
        worst::anywhere(app, cells.saturating_sub(line_width(&status(app, 0)) + 2).max(cells / 2));
    let room = cells.saturating_sub(line_width(&worst) + 1);
    painter.line(frame.status, [vec![Span::gap(1)], shortened(status(app, room), room)].concat());
    painter.right(frame.status, [worst, vec![Span::gap(1)]].concat());
    match (&app.prompt, &app.toast) {
        (Some(_), _) => {}
        (None, Some((message, _))) => {
            painter.line(frame.footer, vec![Span::new(format!(" {message}"), Look::Accent)])
        }
        (None, None) => footer(app, frame.footer, painter),
    }
}

/// The sources' states. Problems come first, since the rest may not fit.
fn status(app: &App, cells: usize) -> Line {
    let (live, lang) = (&app.live, app.lang);
    let alerts = [
        app.muted_until
            .map(|until| tr!(lang, "消音中 {}まで", "MUTED until {}", jst(until, "%H:%M"))),
        (live.health.unreadable > 0)
            .then(|| tr!(lang, "読めないファイル {}件", "{} unreadable", live.health.unreadable)),
    ];
    let HealthSummary { sources, stale, .. } = &live.health;
    let state = |source| (source, health::state(source, stale, app.now, lang));
    let mut states: Vec<_> = sources.iter().map(state).collect();
    states.sort_by_key(|(_, (_, trouble))| !trouble);
    let states = states.into_iter().map(|(source, state)| {
        vec![Span::faint(format!("{} ", source.health.name)), state_span(state)]
    });
    let none = sources.is_empty().then(|| vec![Span::faint(lang.pick("受信元なし", "no source"))]);
    let alerts = alerts.into_iter().flatten().map(|alert| vec![Span::new(alert, Look::Trouble)]);
    fitting(alerts.chain(states).chain(none), 2, cells)
}

/// Styles the result of [`health::state`].
pub fn state_span((state, trouble): (String, bool)) -> Span {
    if trouble { Span::new(state, Look::Trouble) } else { Span::plain(state) }
}

fn hint((keys, what): (&str, &str)) -> Line {
    vec![Span::new(keys, Look::Accent), Span::faint(format!(" {what}"))]
}

fn footer(app: &App, area: Rect, painter: &mut Painter<'_>) {
    let (mut hints, always) = keys::hints(app.key_context(), app.lang);
    // In ASCII the arrows would become < and >, which are other keys.
    hints
        .iter_mut()
        .filter(|(keys, _)| app.theme.ascii && *keys == "←→")
        .for_each(|(keys, _)| *keys = "h l");
    let always =
        [fitting(always.into_iter().map(hint), 2, usize::MAX), vec![Span::gap(1)]].concat();
    let room = usize::from(area.width).saturating_sub(line_width(&always) + 2);
    let hints = fitting(hints.into_iter().map(hint), 2, room.saturating_sub(1));
    painter.line(Rect { width: room as u16, ..area }, [vec![Span::gap(1)], hints].concat());
    painter.right(area, always);
}

pub fn prompt(app: &App, frame: &Frame, painter: &mut Painter<'_>) {
    let lang = app.lang;
    let mut ask = |label: &str, text: &str, after: Span| {
        let line = vec![Span::new(format!(" {label} "), Look::Accent), Span::plain(text)];
        painter.cursor = Some(Position::new(line_width(&line) as u16, frame.footer.y));
        painter.line(frame.footer, [line, vec![Span::gap(2), after]].concat());
    };
    let cancel = ("Esc", lang.pick("やめる", "cancel"));
    let (mut offer, mut fault) = (Vec::new(), None);
    match &app.prompt {
        Some(Prompt::Find { text, matches, selected }) => {
            let advice = match (text.is_empty(), matches.is_empty()) {
                (true, _) => lang.pick(
                    "市町村・都道府県・火山の名前、ローマ字、コード",
                    "a municipality, prefecture or volcano: name, romaji or code",
                ),
                (false, true) => lang.pick("見つかりません", "no such place"),
                (false, false) => lang.pick("Enter で開く", "Enter opens it"),
            };
            ask(lang.pick("地名:", "Find:"), text, Span::faint(advice));
            candidates(app, matches, *selected, frame.body, painter);
        }
        Some(Prompt::Time { text, error }) => {
            let example = lang.pick("例 2026-08-13 20:00", "e.g. 2026-08-13 20:00");
            ask(lang.pick("日時 (JST):", "Go to time (JST):"), text, Span::faint(example));
            fault = error.as_ref();
        }
        Some(Prompt::Scope { text, error }) => {
            let example =
                lang.pick("例 垂水市 6時間、2026-08-13、全国", "e.g. Tarumizu 6h, 2026-08-13, all");
            ask(lang.pick("地域・期間:", "Places and period:"), text, Span::faint(example));
            fault = error.as_ref();
        }
        Some(Prompt::Confirm { question, .. }) => {
            fault = Some(question);
            offer = vec![("y", lang.pick("はい", "yes")), ("n", lang.pick("いいえ", "no"))];
        }
        Some(Prompt::SaveReport) => {
            offer = vec![
                ("t", lang.pick("テキスト", "text")),
                ("m", "Markdown"),
                ("c", "CSV"),
                ("j", "JSON"),
                cancel,
            ]
        }
        Some(Prompt::Save { .. }) => {
            offer = vec![
                ("j", lang.pick("JSON で保存", "save as JSON")),
                ("x", lang.pick("原文（XML）で保存", "save the original XML")),
                cancel,
            ]
        }
        Some(Prompt::Filter) => {
            offer = vec![
                ("Enter", lang.pick("確定", "keep")),
                ("Esc", lang.pick("解除", "clear")),
                ("↑↓", lang.pick("選択", "select")),
            ]
        }
        None => {}
    }
    if let Some(error) = fault {
        let style = Some(painter.theme.style(Look::Trouble));
        painter.line_on(frame.status, vec![Span::plain(format!(" {error}"))], style);
    }
    if !offer.is_empty() {
        let hints = fitting(offer.into_iter().map(hint), 2, usize::MAX);
        painter.line(frame.footer, [vec![Span::gap(1)], hints].concat());
    }
}

fn candidates(
    app: &App,
    matches: &[Place],
    selected: usize,
    body: Rect,
    painter: &mut Painter<'_>,
) {
    if matches.is_empty() {
        return;
    }
    let height = (matches.len() as u16 + 2).min(body.height);
    let area = Rect { y: body.bottom() - height, height, ..body };
    painter.clear(area);
    painter.frame(area, Line::new(), true);
    let skipped = (selected + 1).saturating_sub(inside(area).height.into());
    for (row, (index, place)) in inside(area).rows().zip(matches.iter().enumerate().skip(skipped)) {
        let sign = if matches!(place, Place::Volcano(_)) { " ▲" } else { "" };
        let label = place_label(place, app.board(), app.lang);
        let line = vec![
            Span::plain(format!(" {label}{sign}")),
            Span::faint(format!("  {}  ", place.code())),
            Span::plain(join(
                app.settings.sites.iter().filter(|it| it.place == *place).map(|it| &it.name),
                " ",
            )),
        ];
        painter.line_on(row, line, (index == selected).then(|| painter.theme.selection()));
    }
}
