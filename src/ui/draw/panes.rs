//! Draws the panes: each list with its title, counts and footnotes, and the overview's sources.

use std::collections::BTreeMap;

use ratatui::layout::{Margin, Position, Rect};

use super::chrome::state_span;
use super::describe::describe;
use super::lines::{UNCONFIRMED, Wording, lines};
use super::paint::{Painter, fitting};
use super::{edge, grid};
use crate::archive::SavedHealth;
use crate::document::{Block, words};
use crate::engine::HealthSummary;
use crate::hazards::{Category, Coverage, RowSubject, Severity, Urgency};
use crate::lang::tr;
use crate::present::layout::{Line, Look, Span, lay_out, line_width, padded, shortened, width};
use crate::present::{certainty, health};
use crate::ui::app::{App, Prompt};
use crate::ui::frame::{ListLayout, PaneLayout, inside, text_area};
use crate::ui::items::{Item, Kind};
use crate::ui::list::Listing;
use crate::ui::overlay::place_label;
use crate::ui::page::{Page, Pane};
use crate::ui::row_view::RowView;

/// Below this width, as in the overview at 80 columns, the words get shorter.
const NARROW: u16 = 46;
const WIDEST_LINE: u16 = 78;

pub fn draw(app: &App, layout: &PaneLayout, painter: &mut Painter<'_>) {
    let PaneLayout { pane, area, ref list } = *layout;
    let (listing, lang) = (app.listing(pane), app.lang);
    if pane == Pane::Changes && app.board().inputs.is_empty() && listing.items.is_empty() {
        return welcome(app, area, painter);
    }
    let category = pane.category();
    let name = match (pane, category) {
        (Pane::Map, _) => lang.pick("火山と警報", "In force"),
        (Pane::History, _) => lang.pick("履歴", "History"),
        (Pane::Places, _) => lang.pick(
            "自分の地域（時刻は、そのレベルになった時）",
            "My places, and since when at each level",
        ),
        (_, Some(category)) => category.name(lang),
        (_, None) => lang.pick("最近の変化", "Changes"),
    };
    let (in_force, cells) = (in_force(app, pane), usize::from(area.width).saturating_sub(4));
    let hidden = match pane {
        Pane::History if listing.items.len() >= app.history.limit => {
            edge::counts(listing, list, "+")
        }
        Pane::History | Pane::Changes => edge::counts(listing, list, ""),
        _ => edge::hidden(app, listing, list, cells),
    };
    let mut footnote = footnote(app, pane, &in_force);
    let mut title = vec![vec![Span::new(name, Look::Strong)]];
    let is_trouble = footnote.first().is_some_and(|it| it.look == Look::Trouble);
    if area.height == 1 {
        let text = empty_text(app, pane, category);
        title.push(if is_trouble {
            [footnote.clone(), vec![Span::gap(1)], text].concat()
        } else {
            text
        });
        title.extend((!is_trouble && !footnote.is_empty()).then(|| footnote.clone()));
    } else if is_trouble && line_width(&footnote) + line_width(&hidden) + 2 > cells {
        // The lower edge is taken by the worst hidden row.
        title.push(std::mem::take(&mut footnote));
    }
    if let Some(state) = title.get_mut(1) {
        *state = shortened(std::mem::take(state), cells.saturating_sub(width(name) + 1));
    }
    if let Some(category) = category.filter(|_| !matches!(pane, Pane::Map | Pane::Events(_))) {
        title.extend(counts(app, category, &in_force));
    }
    if pane == Pane::Places {
        title.extend(grid::counts(&listing.items, lang));
    }
    let is_focused = app.page == Page::Overview
        && app.pane() == pane
        && (listing.index.is_some() || app.focus > 0);
    painter.frame(area, fitting(title, 1, cells), is_focused);

    match (pane, list.columns.first()) {
        (_, Some(first)) if list.shown.is_empty() => {
            painter.line(first.inner(Margin::new(1, 0)), empty_text(app, pane, category))
        }
        (Pane::Places, _) => grid::draw(app, listing, list, painter),
        _ => rows(app, listing, list, false, painter),
    }
    if pane == Pane::History {
        filter_line(app, inside(area), painter);
    }
    painter.footnotes(area, footnote, hidden);
}

pub fn rows(
    app: &App,
    listing: &Listing,
    layout: &ListLayout,
    in_full: bool,
    painter: &mut Painter<'_>,
) {
    for (area, indexes) in layout.by_column() {
        let wording = match in_full {
            true => Wording::Full,
            false if area.width < NARROW => Wording::Terse,
            false => Wording::Short,
        };
        let items: Vec<&Item> = indexes.iter().map(|index| &listing.items[*index]).collect();
        let described =
            items.iter().map(|it| describe(app, it, wording, layout.shows_ended)).collect();
        // On a wide line, the eye would not find the way from a name to its time.
        let is_prose =
            in_full || items.iter().any(|it| matches!(it.kind, Kind::Entry(_) | Kind::Changes(_)));
        let cells = if is_prose { area.width } else { area.width.min(WIDEST_LINE) };
        let lines = lines(app, &items, described, cells.into(), wording);
        for ((row, line), index) in area.rows().zip(lines).zip(indexes) {
            let is_selected = listing.index == Some(*index);
            painter.line_on(row, line, is_selected.then(|| painter.theme.selection()));
        }
    }
}

fn in_force(app: &App, pane: Pane) -> Vec<&RowView> {
    let categories = pane.categories();
    let rows = app
        .views
        .iter()
        .map(|view| &**view)
        .filter(|it| !it.ended && categories.contains(&it.category));
    rows.filter(|view| view.mine || !app.shows_only_mine()).collect()
}

/// The areas and rivers at each severity, or the volcanoes at each level above 1.
fn counts(app: &App, category: Category, in_force: &[&RowView]) -> Vec<Line> {
    let is_counted = |it: &&&RowView| match it.category.info().subject {
        RowSubject::Area => true,
        RowSubject::AreaUnderVolcano => false,
        // A volcano without levels has a rank, but no number to be counted under.
        RowSubject::Volcano => it.row.bare_level().is_some(),
        RowSubject::Event => it.row.severity().is_some(),
    };
    let rows: Vec<_> = in_force.iter().filter(is_counted).collect();
    let mut counts: BTreeMap<Urgency, (&RowView, usize)> = BTreeMap::new();
    let areas = rows.chunk_by(|a, b| a.subject == b.subject);
    for worst in areas.filter_map(|area| area.iter().max_by_key(|view| view.urgency)) {
        counts.entry(worst.urgency).or_insert((worst, 0)).1 += 1;
    }
    let count = |(&urgency, (example, count)): (&Urgency, &(&RowView, usize))| {
        let severity = Severity::of_urgency(urgency);
        // Wind, waves and snow have no numbered levels.
        let label = match category {
            Category::Warnings => severity.name(app.lang).to_owned(),
            _ => format!("L{}", severity.level()),
        };
        vec![Span::toned(label, example.row.tone()), Span::plain(format!(" {count}"))]
    };
    counts.range(Urgency::Advisory..).rev().map(count).collect()
}

/// The pane's footnote: why rows are unconfirmed, or else which data is missing.
fn footnote(app: &App, pane: Pane, in_force: &[&RowView]) -> Line {
    let (situation, lang) = (app.situation(), app.lang);
    if let Some(reason) = in_force.iter().filter_map(|view| view.unconfirmed).max() {
        let text = match in_force.iter().all(|view| view.unconfirmed.is_some()) {
            true => tr!(lang, "すべて現況不明: {}", "All unconfirmed: {}", reason.why(lang)),
            false => format!("{UNCONFIRMED} {}", reason.words(lang)),
        };
        return vec![Span::new(text, Look::Trouble)];
    }
    let Some(category) = pane.category().filter(|_| pane != Pane::Map) else { return Line::new() };
    let unconfirmed = |it: &Category| matches!(situation.coverage(*it), Coverage::Unconfirmed(_));
    let unconfirmed: Vec<Category> = pane.categories().into_iter().filter(unconfirmed).collect();
    match certainty::unconfirmed_reasons(situation, &unconfirmed, lang).first() {
        Some((state, names)) => vec![Span::new(format!("{names}: {state}"), Look::Trouble)],
        None => {
            let gaps = situation.board.context.gaps(category, situation.places, lang);
            gaps.into_iter().take(1).map(Span::faint).collect()
        }
    }
}

fn empty_text(app: &App, pane: Pane, category: Option<Category>) -> Line {
    let lang = app.lang;
    if category.is_none() {
        return vec![Span::faint(match pane {
            Pane::History if app.history.answered.is_none() => {
                lang.pick("読み込み中...", "Loading...")
            }
            Pane::History if app.history.text.is_empty() => {
                lang.pick("電文はまだありません", "No telegram yet")
            }
            Pane::History => lang.pick("該当する電文はありません", "No telegram matches"),
            Pane::Places => lang.pick("自分の地域がありません", "You have no places"),
            _ => lang.pick("変化はまだありません", "No change yet"),
        })];
    }
    match certainty::emptiness(app.situation(), &pane.categories(), lang) {
        (text, true) => vec![Span::plain(text)],
        (text, false) => vec![Span::faint(format!("-- {text} --"))],
    }
}

fn filter_line(app: &App, area: Rect, painter: &mut Painter<'_>) {
    let (history, lang) = (&app.history, app.lang);
    let mut line = vec![Span::new(" / ", Look::Accent), Span::plain(&history.text)];
    let is_typing = matches!(app.prompt, Some(Prompt::Filter));
    if is_typing {
        painter.cursor =
            Some(Position::new(area.x + line_width(&line).min(area.width.into()) as u16, area.y));
    }
    line.push(match (&history.error, &history.suggestion) {
        (Some(error), _) => Span::new(format!(" {error} "), Look::Trouble),
        (None, Some(place)) if is_typing => {
            let label = place_label(place, app.board(), lang);
            Span::faint(tr!(lang, "   Tab: {label} のページへ", "   Tab: go to {label}"))
        }
        _ if history.text.is_empty() => Span::faint(lang.pick(
            "語句、2026-08-13、type:VFVO、place:垂水市、since: until:",
            "words, 2026-08-13, type:VFVO, place:Tarumizu, since: until:",
        )),
        _ => Span::gap(0),
    });
    painter.line(area, line);
}

pub fn sources(app: &App, area: Rect, painter: &mut Painter<'_>) {
    painter.frame(area, vec![Span::new(app.lang.pick("受信元", "Sources"), Look::Strong)], false);
    let HealthSummary { sources, stale, .. } = &app.live.health;
    let column = sources.iter().map(|source| width(&source.health.name)).max().unwrap_or(0).min(14);
    let clock = |time| words::clock(time, app.now);
    let line = |source: &SavedHealth| {
        let state = state_span(health::state(source, stale, app.now, app.lang));
        let last = source.health.last_success.map(|time| format!(" {}", clock(time)));
        let name = Span::plain(padded(&source.health.name, column + 1));
        vec![name, state, Span::faint(last.unwrap_or_default())]
    };
    let summary = app.live.board.last_summary().map(clock);
    let summary = summary
        .map(|time| vec![Span::faint(tr!(app.lang, "集約通報 {time}", "last summary {time}"))]);
    painter.lines(text_area(area), sources.iter().map(line).chain(summary));
}

fn welcome(app: &App, area: Rect, painter: &mut Painter<'_>) {
    let lang = app.lang;
    let places: Vec<&str> =
        app.live.health.sources.iter().map(|source| source.health.location.as_str()).collect();
    let (title, text) = match (app.past().is_some(), places.is_empty()) {
        (true, _) => (
            lang.pick("電文なし", "No telegram"),
            tr!(
                lang,
                "この時点より前の電文はありません。 . で次の電文へ。",
                "The archive has nothing from before this moment. Press . for the next telegram."
            ),
        ),
        (false, has_no_source) => {
            let watching = match has_no_source {
                true => tr!(
                    lang,
                    "受信元がありません。--watch DIR か --feed URL を指定してください。",
                    "There is no source: give --watch DIR or --feed URL."
                ),
                false => tr!(lang, "監視中: {}", "Watching {}", places.join("  ")),
            };
            let demo = tr!(
                lang,
                "訓練用の電文で試すには: hinomi demo",
                "To see it at work on a drill, run: hinomi demo"
            );
            (
                lang.pick("電文を待っています", "Waiting for telegrams"),
                format!("{demo}\n{watching}"),
            )
        }
    };
    painter.frame(area, vec![Span::new(title, Look::Strong)], false);
    painter.lines(text_area(area), lay_out(&[Block::Text(text)], text_area(area).width.into()));
}
