//! What each kind of item has to say, before it is fitted to a width.

use std::collections::BTreeSet;
use std::sync::Arc;

use jiff::Timestamp;

use super::lines::{Group, Parts, Wording, spans};
use crate::archive::Entry;
use crate::board::{Detail, List};
use crate::digest::{AshClass, Digest, Forecast, Pair, Severity};
use crate::lang::{Lang, tr};
use crate::places::area_name;
use crate::present::doc::Tone;
use crate::present::layout::{Line, Look, Span, line_width, padded};
use crate::present::{ash, changes, reading, words};
use crate::station::Logged;
use crate::ui::app::{App, Page};
use crate::ui::items::{Item, Kind};
use crate::ui::shown::Shown;

pub fn parts(app: &App, item: &Item, wording: Wording) -> Parts {
    let (now, lang) = (app.board_time(), app.lang);
    let name = |text: String| {
        vec![if item.rows.iter().all(|it| it.ended) {
            Span::faint(text)
        } else {
            Span::plain(text)
        }]
    };
    match (&item.kind, item.rows.first()) {
        (Kind::Volcano(volcano), _) => self::volcano(app, item, volcano, wording),
        (Kind::Forecast { index, open }, _) => forecast(app, item, *index, *open),
        (Kind::Prefecture { code, open }, _) => prefecture(item, code, *open, lang),
        (Kind::City, Some(worst)) => {
            // The worst in force leads. Then come those that changed, so that the mark is explained.
            let mut rows: Vec<_> = item.rows.iter().collect();
            let leader = rows.iter().position(|shown| !shown.ended).unwrap_or(0);
            rows[..=leader].rotate_right(1);
            rows[1..].sort_by_key(|shown| shown.mark.is_none());
            let kind = |mark: &Arc<Logged>| mark.change.kind;
            let says_which =
                rows.iter().any(|it| it.mark.as_ref().map(kind) != item.worst_mark().map(kind));
            let mut extras: Vec<Line> =
                rows.iter().map(|shown| chip(shown, says_which, lang)).collect();
            if wording == Wording::Terse
                && app.page != Page::Map
                && !rows[0].ended
                && worst.row.list() == List::Landslides
            {
                // The pane's title has the word.
                extras[0][0] =
                    Span::toned(level_of(extras[0][0].text()), words::tone(&rows[0].row));
            }
            Parts::of_warnings(name(words::area(&worst.row.subject, lang)), extras, item.newest())
        }
        (Kind::Row, Some(shown)) => {
            let place =
                app.sheets.last().or(app.preview.as_ref()).and_then(|sheet| sheet.subject.place());
            let is_in_title = wording == Wording::Full
                && place.is_some_and(|place| place.code() == shown.row.subject.code);
            let name =
                if is_in_title { Line::new() } else { name(words::subject(&shown.row, lang)) };
            Parts { name, ..row(app, item, shown, wording) }
        }
        (Kind::Changes(changes), _) => {
            let extras = changes.summary.chunks(2).map(|pair| spans(pair.to_vec())).collect();
            let badge = vec![Span::faint(words::clock(changes.time, now))];
            Parts { badge, ..Parts::of_warnings(vec![Span::plain(&changes.place)], extras, None) }
        }
        (Kind::Entry(entry), _) => self::entry(entry, app.now, lang),
        (Kind::City | Kind::Row, None) => Parts::default(),
    }
}

/// `L5大雨←L4`, `(波浪)`, `雷?`
fn chip(shown: &Shown, says_mark: bool, lang: Lang) -> Line {
    let text = words::chip(&shown.row, lang);
    let doubt = if shown.row.doubt().is_some() { "?" } else { "" };
    let mut line = vec![match shown.ended {
        true => Span::faint(format!("({text})")),
        false => Span::toned(format!("{text}{doubt}"), words::tone(&shown.row)),
    }];
    match (was(shown, lang), &shown.mark) {
        (Some(was), _) => line.push(was),
        (None, Some(mark)) if says_mark => line.extend([
            Span::gap(1),
            Span::new(changes::mark(mark.change.kind, lang), Look::Mark(mark.change.kind)),
        ]),
        _ => {}
    }
    line
}

/// `L4` of `L4 Rain`, and `L4?` of `L4 Rain?`. Words without a level stay whole.
fn level_of(words: &str) -> String {
    let is_level = matches!(words.as_bytes(), [b'L', b'1'..=b'5', ..]);
    if is_level {
        format!("{}{}", &words[..2], if words.ends_with('?') { "?" } else { "" })
    } else {
        words.to_owned()
    }
}

/// The previous value of a row whose change is unseen, as briefly as it can be told from the present one.
fn was(shown: &Shown, lang: Lang) -> Option<Span> {
    let change = &shown.mark.as_ref()?.change;
    let previous = changes::previous(change, lang)?;
    let initial =
        |severity| words::severity(severity, lang).chars().take(lang.pick(1, 3)).collect();
    let severity = change
        .replaced
        .as_ref()
        .and_then(|row| row.severity())
        .filter(|_| level_of(&previous) == previous);
    Some(Span::faint(format!("←{}", severity.map_or_else(|| level_of(&previous), initial))))
}

fn volcano(app: &App, item: &Item, volcano: &Pair, wording: Wording) -> Parts {
    let (now, lang) = (app.board_time(), app.lang);
    let (levels, eruptions): (Vec<&Shown>, Vec<&Shown>) =
        item.rows.iter().map(|it| &**it).partition(|it| it.list == List::Volcanoes);
    let known = app.board().volcanoes.get(&volcano.code);
    let words_of = |level: &Shown| {
        let chip = words::chip(&level.row, lang);
        if wording == Wording::Terse { level_of(&chip) } else { chip }
    };
    let badge = match levels.first() {
        Some(level) if level.ended => Span::faint(format!("({})", words_of(level))),
        Some(level) => Span::toned(words_of(level), words::tone(&level.row)),
        None if wording == Wording::Terse => Span::faint("L?"),
        None => Span::faint(lang.pick("レベル不明", "level unknown")),
    };
    let badge: Line =
        [badge].into_iter().chain(levels.first().and_then(|level| was(level, lang))).collect();
    let name = vec![Span::plain(words::volcano(volcano, lang))];
    let time = |shown: &Shown| {
        if let Detail::Eruption { time, .. } = shown.row.detail { time } else { shown.row.issued }
    };
    let latest = eruptions.iter().max_by_key(|it| (!it.ended, it.row.is_flash(), time(it)));
    let mut extras: Vec<Line> = Vec::new();
    if let Some(latest) = latest {
        let mut eruption = chip(latest, false, lang);
        match (latest.ended, latest.row.is_flash(), wording) {
            (false, false, _) => eruption[0].look = Look::Strong,
            (false, true, Wording::Terse) => {
                eruption[0] = Span::new(lang.pick("噴火速報", "ERUPTION"), eruption[0].look)
            }
            _ => {}
        }
        extras.extend([eruption, vec![Span::plain(words::clock(time(latest), now))]]);
    }
    let is_recent = |cancellation: &Arc<Digest>| {
        levels.is_empty() || now.duration_since(cancellation.report).as_hours() < 24
    };
    if known.is_some_and(|it| it.withdrawn.as_ref().is_some_and(is_recent)) {
        extras.push(vec![Span::faint(lang.pick("取消あり", "cancelled"))]);
    }
    if known.is_some_and(|it| it.marine.iter().any(|zone| zone.is_marine_warning())) {
        extras.push(vec![Span::toned(lang.pick("海上警報", "Sea warning"), Tone::Warning)]);
    }
    if let Some(Detail::Eruption { plume, .. }) = latest.map(|it| &it.row.detail) {
        extras.extend(words::plume(plume, lang).into_iter().map(|part| vec![Span::faint(part)]));
    }
    let heard = known
        .and_then(|it| it.eruption.as_ref().or(it.withdrawn.as_ref()))
        .map(|digest| digest.report);
    let age = levels.first().map(|it| it.row.issued).or(item.newest()).or(heard);
    // One long badge would widen the column of numbers for all.
    let group = if wording == Wording::Terse && line_width(&badge) > 2 {
        Group::Alone
    } else {
        Group::Volcanoes
    };
    Parts { badge, name, extras, age, group, essential: 2, warnings: 0 }
}

fn fold_sign(open: bool) -> Span {
    Span::faint(if open { "▾ " } else { "▸ " })
}

fn forecast(app: &App, item: &Item, index: usize, open: bool) -> Parts {
    let Some(view) = app.board().ash.get(index) else { return Parts::default() };
    let (ash, lang) = (&view.forecast, app.lang);
    let volcano = words::volcano(&ash.volcano, lang);
    let mut extras = ash::occasion(view, app.board_time(), lang);
    // What must not be missed goes before the name, where no lack of room can cut it.
    let name = match (view.expired, ash.forecast) {
        (true, _) => Span::faint(format!("({}) {volcano}", extras.remove(0))),
        (false, Forecast::Scheduled) => {
            extras.remove(0);
            Span::plain(tr!(lang, "もし噴火したら: {volcano}", "If it erupts: {volcano}"))
        }
        (false, _) => Span::new(volcano, Look::Strong),
    };
    extras.push(format!("({})", words::forecast(ash.forecast, lang)));
    extras.extend((!open).then(|| tr!(lang, "{}市町村", "{} places", item.rows.len())));
    Parts {
        name: vec![fold_sign(open), name],
        extras: extras
            .into_iter()
            .map(|part| vec![if view.expired { Span::faint(part) } else { Span::plain(part) }])
            .collect(),
        age: Some(view.digest.report),
        ..Parts::default()
    }
}

fn prefecture(item: &Item, code: &str, open: bool, lang: Lang) -> Parts {
    let in_force = || item.rows.iter().filter(|shown| !shown.ended);
    // The rows are worst first, and of few kinds.
    let mut counts: Vec<(&Shown, usize)> = Vec::new();
    for shown in in_force() {
        match counts.iter_mut().find(|(first, _)| {
            first.level == shown.level && first.row.kind.code == shown.row.kind.code
        }) {
            Some((_, count)) => *count += 1,
            None => counts.push((shown, 1)),
        }
    }
    let count = |(shown, count): (&Shown, usize)| {
        vec![
            Span::toned(words::chip(&shown.row, lang), words::tone(&shown.row)),
            Span::faint(tr!(lang, "×{count}", " ×{count}")),
        ]
    };
    let mut extras: Vec<Line> = counts.into_iter().map(count).collect();
    let ended: BTreeSet<_> =
        item.rows.iter().filter(|shown| shown.ended).map(|shown| &shown.row.subject.code).collect();
    extras.extend(
        (!ended.is_empty())
            .then(|| vec![Span::faint(tr!(lang, "({}地域で終了)", "(ended in {})", ended.len()))]),
    );
    let name = item.prefecture().map_or(code, |prefecture| prefecture.name(lang));
    let doubt =
        in_force().any(|shown| shown.row.doubt().is_some()).then(|| Span::new("?", Look::Trouble));
    Parts::of_warnings(
        [fold_sign(open), Span::new(name, Look::Strong)].into_iter().chain(doubt).collect(),
        extras,
        item.newest(),
    )
}

fn row(app: &App, item: &Item, shown: &Shown, wording: Wording) -> Parts {
    let (row, now, lang) = (&shown.row, app.board_time(), app.lang);
    let mut value = chip(shown, false, lang);
    if wording == Wording::Full && !shown.ended {
        value[0] = Span::toned(words::kind(row, lang), words::tone(row));
    }
    let plain =
        |text: String| vec![if shown.ended { Span::faint(text) } else { Span::plain(text) }];
    let mut remarks: Vec<Line> = Vec::new();
    match &row.detail {
        Detail::Ash { volcano, forecast, .. } => {
            // Its heading may be out of sight, so ash that only might fall has to say so itself.
            if row.is_scheduled_ash() {
                let words = if item.nested {
                    tr!(lang, "想定", "what-if")
                } else {
                    changes::value(row, lang)
                };
                value = plain(if shown.ended { format!("({words})") } else { words });
                remarks.extend(
                    item.nested
                        .then(|| plain(words::chip(row, lang)))
                        .filter(|_| row.ash_class() != AshClass::Ash),
                );
            }
            remarks.splice(
                ..0,
                (!shown.ended).then(|| plain(ash::onset(row, app.board(), now, lang))),
            );
            // Stones hurt, so they go where no lack of room can drop them.
            value.extend(ash::has_stones(row).then(|| {
                Span::new(
                    lang.pick(" 噴石", " stones"),
                    if shown.ended { value[0].look } else { Look::Strong },
                )
            }));
            let source =
                format!("{} ({})", words::volcano(volcano, lang), words::forecast(*forecast, lang));
            remarks.extend((!item.nested).then(|| vec![Span::faint(source)]));
        }
        Detail::Eruption { time, plume, .. } => remarks.extend(
            [words::clock(*time, now)].into_iter().chain(words::plume(plume, lang)).map(plain),
        ),
        Detail::River { areas, .. } | Detail::Bulletin { areas, .. } => {
            let names = areas.iter().map(|area| area_name(&area.code, &area.name, lang));
            remarks.extend(
                names
                    .filter(|name| *name != words::subject(row, lang))
                    .map(|name| vec![Span::faint(name)]),
            );
        }
        Detail::Warning { doubt: Some(_), .. } => {
            remarks.push(vec![Span::new(lang.pick("要確認", "doubtful"), Look::Trouble)])
        }
        Detail::Warning { severity: Severity::Unknown, .. } => {
            remarks.push(plain(tr!(lang, "未知のコード", "unknown code")))
        }
        _ => {}
    }
    // The areas of a river or a bulletin are counted where they do not fit, lest a few be taken for all.
    let counted =
        if matches!(shown.list, List::Rivers | List::Bulletins) { remarks.len() } else { 0 };
    let age = Some(row.issued);
    match (wording, shown.list) {
        (Wording::Full, _) | (_, List::Ash) => Parts {
            group: if wording == Wording::Terse && ash::has_stones(row) {
                Group::Alone
            } else {
                Group::Badged
            },
            badge: value,
            name: Line::new(),
            warnings: if shown.list == List::Ash { remarks.len().min(1) } else { counted },
            extras: remarks,
            // Under its forecast's heading, which has the age, the room goes to the onset.
            age: age.filter(|_| !item.nested),
            essential: 1,
        },
        _ => Parts {
            warnings: 1 + counted,
            ..Parts::of_warnings(Line::new(), [value].into_iter().chain(remarks).collect(), age)
        },
    }
}

fn entry(entry: &Entry, now: Timestamp, lang: Lang) -> Parts {
    let kind = match entry.is_unreadable() {
        true => Span::new(padded(lang.pick("読めず", "BAD"), 6), Look::Trouble),
        false => Span::new(padded(&entry.type_code, 6), Look::Accent),
    };
    let mut badge = vec![Span::faint(words::full_time(entry.time)), Span::gap(1), kind];
    badge.extend(
        reading::flags(entry, now, lang)
            .into_iter()
            .flat_map(|flag| [Span::gap(1), Span::new(format!("[{flag}]"), Look::Strong)]),
    );
    let headline = entry.headline.trim();
    let extras = (!headline.is_empty()).then(|| {
        vec![if entry.is_unreadable() { Span::plain(headline) } else { Span::faint(headline) }]
    });
    Parts {
        badge,
        name: vec![Span::plain(reading::title(entry, lang))],
        extras: extras.into_iter().collect(),
        ..Parts::default()
    }
}
