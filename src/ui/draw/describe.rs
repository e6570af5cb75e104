//! The text of each kind of item, before it is fitted to a width.

use std::collections::BTreeSet;
use std::sync::Arc;

use jiff::Timestamp;

use super::lines::{Description, Group, Wording, fold_sign, row_label, spans};
use super::{ash, volcano};
use crate::archive::Entry;
use crate::document::words;
use crate::engine::ChangeEntry;
use crate::hazards::{Category, CategoryFlag, Medium, RowData};
use crate::lang::{Lang, tr};
use crate::places::{area_name, prefecture_of};
use crate::present::layout::{Line, Look, Span, padded};
use crate::present::reading;
use crate::ui::app::App;
use crate::ui::items::{Item, Kind};
use crate::ui::page::Page;
use crate::ui::row_view::RowView;

pub fn describe(app: &App, item: &Item, wording: Wording) -> Description {
    let (now, lang) = (app.board_time(), app.lang);
    let name = |text: String| vec![Span::faint_if(item.rows.iter().all(|it| it.ended), text)];
    match (&item.kind, item.rows.first()) {
        (Kind::Volcano(volcano), _) => volcano::describe(app, item, volcano, wording),
        (Kind::Forecast { index, open }, _) => ash::describe_forecast(app, item, *index, *open),
        (Kind::Prefecture { code, open }, _) => prefecture(item, code, *open, lang),
        (Kind::City, Some(worst)) => {
            // The worst row in force comes first, then the changed rows, which explain the line's mark.
            let mut rows: Vec<_> = item.rows.iter().collect();
            let leader = rows.iter().position(|view| !view.ended).unwrap_or(0);
            rows[..=leader].rotate_right(1);
            rows[1..].sort_by_key(|view| view.mark.is_none());
            let kind = |mark: &Arc<ChangeEntry>| mark.change.kind;
            let says_which =
                rows.iter().any(|it| it.mark.as_ref().map(kind) != item.worst_mark().map(kind));
            let mut extras: Vec<Line> = rows
                .iter()
                .map(|it| row_label(it, it.row.short_label(lang), says_which, lang))
                .collect();
            // The pane's title already says "Landslide", so the bare level is enough.
            if wording == Wording::Terse
                && app.page != Page::Map
                && !rows[0].ended
                && worst.category == Category::Landslides
                && let Some(level) = rows[0].row.bare_level()
            {
                extras[0] = row_label(rows[0], level, says_which, lang);
            }
            let name = name(worst.row.subject_name(lang));
            Description {
                prefecture: item.prefecture(),
                ..Description::of_warnings(name, extras, item.newest())
            }
        }
        (Kind::Row, Some(view)) => {
            let place = app.top_overlay().and_then(|overlay| overlay.subject.place());
            let is_in_title = wording == Wording::Full
                && place.is_some_and(|place| place.code() == view.row.subject.code);
            let name = if is_in_title { Line::new() } else { name(view.row.subject_name(lang)) };
            let prefecture = prefecture_of(&view.subject);
            Description { name, prefecture, ..row(app, item, view, wording) }
        }
        (Kind::Changes(changes), _) => {
            let extras = changes.summary.iter().cloned().map(spans).collect();
            let badge = vec![Span::faint(words::clock(changes.time, now))];
            let name = vec![Span::plain(&changes.place)];
            let prefecture = changes.prefecture;
            Description { badge, prefecture, ..Description::of_warnings(name, extras, None) }
        }
        (Kind::Entry(entry), _) => self::entry(entry, app.now, lang),
        (Kind::Link { title, issued, .. }, _) => Description {
            name: vec![Span::new("→ ", Look::Accent), Span::plain(title)],
            age: Some(*issued),
            ..Description::default()
        },
        (Kind::City | Kind::Row, None) => Description::default(),
    }
}

fn prefecture(item: &Item, code: &str, open: bool, lang: Lang) -> Description {
    let in_force = || item.rows.iter().filter(|view| !view.ended);
    // The rows are worst first, and of few kinds.
    let mut counts: Vec<(&RowView, usize)> = Vec::new();
    for view in in_force() {
        match counts
            .iter_mut()
            .find(|(first, _)| first.urgency == view.urgency && first.kind == view.kind)
        {
            Some((_, count)) => *count += 1,
            None => counts.push((view, 1)),
        }
    }
    let count = |(view, count): (&RowView, usize)| {
        vec![
            Span::of_row(view.row.short_label(lang), &view.row),
            Span::faint(tr!(lang, "×{count}", " ×{count}")),
        ]
    };
    let mut extras: Vec<Line> = counts.into_iter().map(count).collect();
    let ended: BTreeSet<_> =
        item.rows.iter().filter(|view| view.ended).map(|view| &view.subject).collect();
    extras.extend(
        (!ended.is_empty())
            .then(|| vec![Span::faint(tr!(lang, "({}地域で終了)", "(ended in {})", ended.len()))]),
    );
    let name = item.prefecture().map_or(code, |prefecture| prefecture.name(lang));
    let conflict = in_force().any(|view| view.has_conflict).then(|| Span::new("?", Look::Trouble));
    Description::of_warnings(
        [fold_sign(open), Span::new(name, Look::Strong)].into_iter().chain(conflict).collect(),
        extras,
        item.newest(),
    )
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
    let age = Some(row.issued);
    match wording {
        Wording::Full => Description {
            badge: value,
            warnings: counted,
            group: Group::Badged,
            ..Description::of_warnings(Line::new(), remarks, age)
        },
        _ => Description {
            warnings: 1 + counted,
            ..Description::of_warnings(Line::new(), [vec![value], remarks].concat(), age)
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
