//! The text of each kind of item, before it is fitted to a width.

use std::collections::BTreeSet;

use jiff::Timestamp;

use super::lines::{
    Description, Group, RowTime, Wording, brief_label, fold_sign, mark_beside, name_span,
    row_label, spans,
};
use super::{ash, volcano};
use crate::archive::Entry;
use crate::document::words;
use crate::hazards::{Category, CategoryFlag, Medium, RowData};
use crate::lang::{Lang, tr};
use crate::places::area_name;
use crate::present::layout::{Line, Look, Span, padded};
use crate::present::reading;
use crate::ui::app::App;
use crate::ui::items::{Item, Kind};
use crate::ui::page::Page;
use crate::ui::row_view::RowView;

/// A town's line names at most this many of its sites.
const MOST_SITES: usize = 3;

/// Without `shows_ended`, a line leaves out the ended rows beside its rows in force.
pub fn describe(app: &App, item: &Item, wording: Wording, shows_ended: bool) -> Description {
    let (now, lang) = (app.board_time(), app.lang);
    let name = |text: String| vec![name_span(&text, item.rows.first().map(|it| &**it))];
    let rows =
        item.rows.iter().map(|it| &**it).filter(|it| shows_ended || item.has_ended() || !it.ended);
    let rows: Vec<&RowView> = rows.collect();
    let any_mark = item.worst_mark().map(|it| it.change.kind);
    match (&item.kind, rows.first()) {
        (Kind::Volcano(volcano), _) => volcano::describe(app, &rows, volcano, wording),
        (Kind::Forecast { index, open }, _) => {
            Description { mark: any_mark, ..ash::describe_forecast(app, item, *index, *open) }
        }
        (Kind::Prefecture { code, open }, _) => prefecture(app, item, code, *open),
        (Kind::City, Some(worst)) => {
            let label = |(index, it): (usize, &&RowView)| {
                // The pane's title already says "Landslide", so the bare level is enough.
                let is_told = wording == Wording::Terse
                    && app.page != Page::Map
                    && it.category == Category::Landslides;
                let bare = it.row.bare_level().filter(|_| is_told);
                row_label(it, bare.unwrap_or_else(|| it.row.short_label(lang)), index > 0, lang)
            };
            let labels = rows.iter().enumerate().map(label).collect();
            let mut line = Description::of_warnings(
                name(worst.row.subject_name(lang)),
                labels,
                Some(RowTime::of(app, worst)),
            );
            let sites = app
                .settings
                .sites
                .iter()
                .filter(|it| worst.mine && it.place.is_area() && worst.concerns(&it.place));
            line.extras.extend(sites.take(MOST_SITES).map(|it| vec![Span::faint(&it.name)]));
            Description {
                short_name: Some(name(worst.short_name(lang))),
                mark: worst.mark_kind(),
                brief: brief_label(worst, lang),
                ..line
            }
        }
        (Kind::Row, Some(view)) => {
            let place = app.top_overlay().and_then(|overlay| overlay.subject.place());
            let is_in_title = wording == Wording::Full
                && place.is_some_and(|place| place.code() == view.row.subject.code);
            let line = Description { mark: view.mark_kind(), ..row(app, item, view, wording) };
            if is_in_title {
                return line;
            }
            Description {
                name: name(view.row.subject_name(lang)),
                short_name: Some(name(view.short_name(lang))),
                ..line
            }
        }
        (Kind::Changes(changes), _) => {
            let extras = changes.summary.iter().cloned().map(spans).collect();
            let badge = vec![Span::faint(words::clock(changes.time, now))];
            let line = Description::of_warnings(vec![Span::plain(&changes.place)], extras, None);
            Description { badge, mark: any_mark, ..line }
        }
        (Kind::Entry(entry), _) => self::entry(entry, app.now, lang),
        (Kind::Link { title, issued, .. }, _) => Description {
            name: vec![Span::new("→ ", Look::Accent), Span::plain(title)],
            time: Some(RowTime::At(*issued)),
            ..Description::default()
        },
        (Kind::City | Kind::Row, None) | (Kind::Place(_) | Kind::Group(_), _) => {
            Description::default()
        }
    }
}

fn prefecture(app: &App, item: &Item, code: &str, open: bool) -> Description {
    let lang = app.lang;
    // The rows are worst first, and of few kinds. Each kind has its first row, its count and its gravest mark.
    let mut kinds: Vec<(&RowView, usize, &RowView)> = Vec::new();
    for view in item.rows.iter().filter(|view| !view.ended) {
        match kinds
            .iter_mut()
            .find(|(first, ..)| first.urgency == view.urgency && first.kind == view.kind)
        {
            Some((_, count, marked)) => {
                *count += 1;
                *marked = if view.mark_weight > marked.mark_weight { view } else { marked };
            }
            None => kinds.push((view, 1, view)),
        }
    }
    let count = |(index, (view, count, marked)): (usize, &(&RowView, usize, &RowView))| {
        let mark = marked.mark_kind().filter(|_| index > 0).map(|kind| mark_beside(kind, lang));
        let label = Span::of_row(view.row.short_label(lang), &view.row);
        [label, Span::faint(tr!(lang, "×{count}", " ×{count}"))].into_iter().chain(mark).collect()
    };
    let mut extras: Vec<Line> = kinds.iter().enumerate().map(count).collect();
    let mut mark = kinds.first().and_then(|(.., marked)| marked.mark_kind());
    if item.has_ended() {
        let areas = BTreeSet::from_iter(item.rows.iter().map(|view| &view.subject)).len();
        extras.push(vec![Span::faint(tr!(lang, "({areas}地域で終了)", "(ended in {areas})"))]);
        mark = item.worst_mark().map(|it| it.change.kind);
    }
    let name = item.prefecture().map_or(code, |prefecture| prefecture.name(lang));
    let conflict = item
        .rows
        .iter()
        .any(|it| !it.ended && it.has_conflict)
        .then(|| Span::new("?", Look::Trouble));
    let name =
        [fold_sign(open), Span::new(name, Look::Strong)].into_iter().chain(conflict).collect();
    // Its cities reached their levels at different times, so a prefecture has no time of its own.
    Description { mark, ..Description::of_warnings(name, extras, None) }
}

fn row(app: &App, item: &Item, view: &RowView, wording: Wording) -> Description {
    let (row, now, lang) = (&view.row, app.board_time(), app.lang);
    let mut value = row_label(view, row.short_label(lang), false, lang);
    if wording == Wording::Full && !view.ended {
        value[0] = Span::of_row(row.full_name(lang), row);
    }
    if let RowData::Ash(detail) = &row.data {
        return ash::describe_row(app, item, detail, value, wording);
    }
    let plain = |text| vec![Span::faint_if(view.ended, text)];
    let mut remarks: Vec<Line> =
        row.suffix(Medium::Screen, now, lang).into_iter().map(plain).collect();
    if row.data.get().has_conflict() {
        remarks.push(vec![Span::new(lang.pick("要確認", "doubtful"), Look::Trouble)]);
    }
    if let Some(reason) = row.unconfirmed.filter(|_| wording == Wording::Full && !view.ended) {
        remarks.insert(0, vec![Span::new(reason.words(lang), Look::Strong)]);
    }
    // Areas that do not fit are shown as `+n`, so that the list does not look complete.
    let mut counted = 0;
    if view.category.has(CategoryFlag::ListsAreas) {
        let areas = row.areas();
        let names = areas.iter().map(|area| area_name(&area.code, &area.name, lang));
        remarks.extend(
            names.filter(|name| *name != row.subject_name(lang)).map(|it| vec![Span::faint(it)]),
        );
        counted = if areas.is_empty() { 0 } else { remarks.len() };
    }
    let time = Some(RowTime::of(app, view));
    match wording {
        Wording::Full => Description {
            badge: value,
            warnings: counted,
            group: Group::Badged,
            ..Description::of_warnings(Line::new(), remarks, time)
        },
        _ => Description {
            warnings: 1 + counted,
            brief: brief_label(view, lang),
            ..Description::of_warnings(Line::new(), [vec![value], remarks].concat(), time)
        },
    }
}

fn entry(entry: &Entry, now: Timestamp, lang: Lang) -> Description {
    let kind = match entry.is_unreadable() {
        true => Span::new(padded(lang.pick("エラー", "BAD"), 6), Look::Trouble),
        false => Span::new(padded(&entry.type_code, 6), Look::Accent),
    };
    let mut badge = vec![Span::faint(words::full_time(entry.time)), Span::gap(1), kind];
    badge.extend(
        reading::flags(entry, now, lang)
            .into_iter()
            .flat_map(|flag| [Span::gap(1), Span::new(format!("[{flag}]"), Look::Strong)]),
    );
    let headline = entry.cause.as_ref().map_or(entry.headline.trim(), |cause| cause.text(lang));
    let extras =
        (!headline.is_empty()).then(|| vec![Span::faint_if(!entry.is_unreadable(), headline)]);
    Description {
        badge,
        name: vec![Span::plain(reading::title(entry, lang))],
        extras: extras.into_iter().collect(),
        ..Description::default()
    }
}
