//! One item as one line. What does not fit goes in this order: remarks, lesser warnings, and last the name.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;

use crate::archive::Entry;
use crate::board::{Detail, List};
use crate::digest::{Pair, Severity};
use crate::lang::{Lang, tr};
use crate::places::{area_name, prefecture_of};
use crate::present::doc::{Cell, Tone};
use crate::present::layout::{Line, Look, Span, line_width, padded, shortened, width};
use crate::present::{ash, changes, reading, words};
use crate::ui::app::App;
use crate::ui::items::{Item, Kind, Shown};

/// The pieces of a line, before they are fitted.
#[derive(Default)]
struct Parts {
    /// Goes before the name, in a column of its own.
    badge: Line,
    name: Line,
    /// The most important first.
    extras: Vec<Line>,
    /// How many of the extras are warnings, which are counted if they do not fit.
    warnings: usize,
    age: Option<Timestamp>,
    /// Lines of one group have their columns aligned.
    group: u8,
}

/// `in_full` gives JMA's whole names, where there is room for them.
pub fn lines(app: &App, items: &[Item], cells: usize, in_full: bool) -> Vec<Line> {
    let parts: Vec<Parts> = items.iter().map(|item| parts(app, item, in_full)).collect();
    let widest = |group, measure: fn(&Parts) -> usize| {
        parts.iter().filter(|it| it.group == group).map(measure).max().unwrap_or(0)
    };
    let columns: Vec<_> = (0..4)
        .map(|group| {
            (widest(group, |it| line_width(&it.badge)), widest(group, |it| line_width(&it.name)))
        })
        .collect();
    let fit = |(item, parts): (&Item, Parts)| {
        let columns = if parts.group == 0 { (0, 0) } else { columns[usize::from(parts.group)] };
        fit(app, item, parts, columns, cells)
    };
    items.iter().zip(parts).map(fit).collect()
}

fn fit(
    app: &App,
    item: &Item,
    parts: Parts,
    (badge_column, name_column): (usize, usize),
    cells: usize,
) -> Line {
    let Parts { badge, name, extras, warnings, age, .. } = parts;
    let mut line = lead(item, app.lang);
    let age =
        age.map(|time| Span::faint(format!(" {}", words::age(time, app.board_time(), app.lang))));
    let room = cells.saturating_sub(age.as_ref().map_or(0, Span::width));
    let first = extras.first().filter(|_| warnings > 0).map_or(0, |first| line_width(first) + 1);
    let wanted =
        extras.iter().take(warnings.max(1)).map(|extra| line_width(extra) + 1).sum::<usize>();
    // Alignment is a luxury: it gets only what the content leaves over.
    let mut spare = room
        .saturating_sub(line_width(&line) + line_width(&badge) + 1 + line_width(&name) + wanted);
    let mut align = |column: usize, used: usize| {
        let gap = column.saturating_sub(used).min(spare);
        spare -= gap;
        Span::gap(gap)
    };
    if !badge.is_empty() {
        let gap = align(badge_column, line_width(&badge));
        line.extend(badge.into_iter().chain([gap, Span::gap(1)]));
    }
    let name_room = room.saturating_sub(line_width(&line));
    let gap = align(name_column, line_width(&name));
    line.extend(
        shortened(name, name_room.saturating_sub(first).max(name_room * 2 / 3))
            .into_iter()
            .chain([gap]),
    );
    for (index, extra) in extras.into_iter().enumerate() {
        let more = |left: usize| format!(" +{left}");
        let reserve =
            if index + 1 < warnings && index > 0 { more(warnings - index - 1).len() } else { 0 };
        if line_width(&line) + 1 + line_width(&extra) + reserve > room
            && !(index == 0 && room > line_width(&line) + 4)
        {
            let count = Span::faint(more(warnings.saturating_sub(index)));
            line.extend(
                (index < warnings && line_width(&line) + count.width() <= room).then_some(count),
            );
            break;
        }
        line.extend([Span::gap(1)].into_iter().chain(extra));
    }
    let mut line = shortened(line, room);
    line.push(Span::gap(room.saturating_sub(line_width(&line))));
    line.extend(age);
    line
}

/// The mark, and the star of the user's own places.
fn lead(item: &Item, lang: Lang) -> Line {
    if matches!(item.kind, Kind::Entry(_)) {
        return vec![Span::gap(1)];
    }
    let cells = lang.pick(2, 4);
    let mark = item.worst_mark().map_or(Span::gap(cells), |mark| {
        Span::new(
            padded(changes::mark(mark.change.kind, lang), cells),
            Look::Mark(mark.change.kind),
        )
    });
    let star = Span::new(if item.is_mine() { "*" } else { " " }, Look::Accent);
    vec![mark, star, Span::gap(if item.nested && matches!(item.kind, Kind::City) { 2 } else { 0 })]
}

pub fn spans(cells: Vec<Cell>) -> Line {
    let spans =
        cells.into_iter().flat_map(|cell| [Span::gap(1), Span::toned(cell.text, cell.tone)]);
    spans.skip(1).collect()
}

fn parts(app: &App, item: &Item, in_full: bool) -> Parts {
    let (now, lang) = (app.board_time(), app.lang);
    let name = |text: String| {
        vec![if item.rows.iter().all(|it| it.ended) {
            Span::faint(text)
        } else {
            Span::plain(text)
        }]
    };
    match (&item.kind, item.rows.first()) {
        (Kind::Volcano(volcano), _) => self::volcano(app, item, volcano),
        (Kind::Forecast { index, open }, _) => forecast(app, item, *index, *open),
        (Kind::Prefecture { code, open }, _) => prefecture(item, code, *open, lang),
        (Kind::City, Some(worst)) => {
            let area = &worst.row.subject;
            // After the worst come those that changed, so that the mark is explained.
            let mut rows: Vec<&Shown> = item.rows.iter().collect();
            rows[1..].sort_by_key(|shown| shown.mark.is_none());
            let says_which = rows.iter().any(|it| {
                it.mark.as_ref().map(|mark| mark.change.kind)
                    != item.worst_mark().map(|mark| mark.change.kind)
            });
            let extras: Vec<Line> =
                rows.iter().map(|shown| chip(shown, says_which, lang)).collect();
            Parts {
                name: name(words::area(area, lang)),
                warnings: extras.len(),
                extras,
                age: item.newest(),
                group: 1,
                ..Parts::default()
            }
        }
        (Kind::Row, Some(shown)) => Parts {
            name: name(words::subject(&shown.row, lang)),
            ..row(item, shown, in_full, now, lang)
        },
        (Kind::Changes(logged), _) => {
            let (place, cells) =
                changes::summary(&logged.iter().map(|it| &it.change).collect::<Vec<_>>(), lang);
            let extras: Vec<Line> = cells.chunks(2).map(|pair| spans(pair.to_vec())).collect();
            let badge =
                logged.iter().take(1).map(|it| Span::faint(words::clock(it.time, now))).collect();
            Parts {
                badge,
                name: vec![Span::plain(place)],
                warnings: extras.len(),
                extras,
                group: 1,
                age: None,
            }
        }
        (Kind::Entry(entry), _) => self::entry(entry, app.now, lang),
        (Kind::City | Kind::Row, None) => Parts::default(),
    }
}

/// `L5大雨←L4`, `(波浪)`, `雷?`
fn chip(shown: &Shown, says_mark: bool, lang: Lang) -> Line {
    let text = words::chip(&shown.row, lang);
    let mut line = match shown.ended {
        true => vec![Span::faint(format!("({text})"))],
        false => vec![Span::toned(&text, words::tone(&shown.row))],
    };
    if !shown.ended
        && (shown.row.doubt().is_some() || shown.row.severity() == Some(Severity::Unknown))
    {
        line.push(Span::new(if shown.row.doubt().is_some() { "?" } else { "!" }, Look::Trouble));
    }
    match (was(shown, lang), &shown.mark) {
        (Some(was), _) => line.push(was),
        (None, Some(mark)) if says_mark => line
            .push(Span::new(changes::mark(mark.change.kind, lang), Look::Mark(mark.change.kind))),
        _ => {}
    }
    line
}

/// The previous value of a row whose change is unseen. A level needs only its number.
fn was(shown: &Shown, lang: Lang) -> Option<Span> {
    let previous = changes::previous(&shown.mark.as_ref()?.change, lang)?;
    let is_level =
        previous.starts_with('L') && previous[1..].starts_with(|c: char| c.is_ascii_digit());
    Some(Span::faint(format!("←{}", if is_level { &previous[..2] } else { &previous })))
}

fn volcano(app: &App, item: &Item, volcano: &Pair) -> Parts {
    let (now, lang) = (app.board_time(), app.lang);
    let (levels, eruptions): (Vec<&Shown>, Vec<&Shown>) =
        item.rows.iter().partition(|it| it.row.list() == List::Volcanoes);
    let known = app.board().volcanoes.get(&volcano.code);
    let badge = match levels.first() {
        Some(level) if level.ended => {
            vec![Span::faint(format!("({})", words::chip(&level.row, lang)))]
        }
        Some(level) => vec![Span::toned(words::chip(&level.row, lang), words::tone(&level.row))],
        None => vec![Span::faint(lang.pick("レベル不明", "level unknown"))],
    };
    let mut name = vec![Span::plain(words::volcano(volcano, lang))];
    name.extend(
        levels
            .first()
            .and_then(|level| was(level, lang))
            .into_iter()
            .flat_map(|was| [Span::gap(1), was]),
    );
    let time = |shown: &Shown| {
        if let Detail::Eruption { time, .. } = shown.row.detail { time } else { shown.row.issued }
    };
    let latest = eruptions.iter().max_by_key(|it| (!it.ended, it.row.is_flash(), time(it)));
    let mut extras: Vec<Line> = latest.iter().map(|it| chip(it, false, lang)).collect();
    extras.extend(latest.map(|it| vec![Span::plain(words::clock(time(it), now))]));
    if known.is_some_and(|it| {
        it.withdrawn
            .as_ref()
            .is_some_and(|it| levels.is_empty() || now.duration_since(it.report).as_hours() < 24)
    }) {
        extras.push(vec![Span::faint(lang.pick("取消あり", "cancelled"))]);
    }
    if known.is_some_and(|it| it.marine.iter().any(|zone| zone.is_marine_warning())) {
        extras.push(vec![Span::toned(lang.pick("海上警報", "Sea warning"), Tone::Warning)]);
    }
    let plume = known
        .and_then(|it| it.last_eruption())
        .filter(|_| latest.is_some())
        .map(|it| words::plume(&it.plume, lang));
    extras.extend(plume.into_iter().flatten().map(|part| vec![Span::faint(part)]));
    let heard = known
        .and_then(|it| it.eruption.as_ref().or(it.withdrawn.as_ref()))
        .map(|digest| digest.report);
    Parts {
        badge,
        name,
        extras,
        age: levels.first().map(|it| it.row.issued).or(item.newest()).or(heard),
        group: 2,
        warnings: 0,
    }
}

fn fold_sign(open: bool) -> Span {
    Span::faint(if open { "▾ " } else { "▸ " })
}

fn forecast(app: &App, item: &Item, index: usize, open: bool) -> Parts {
    let Some(view) = app.board().ash.get(index) else { return Parts::default() };
    let (ash, lang) = (&view.forecast, app.lang);
    let look = if view.expired { Look::Tone(Tone::Faint) } else { Look::Strong };
    let mut extras = ash::occasion(view, app.board_time(), lang);
    extras.insert(1, format!("({})", words::forecast(ash.forecast, lang)));
    extras.extend((!open).then(|| tr!(lang, "{}市町村", "{} places", item.rows.len())));
    Parts {
        name: vec![fold_sign(open), Span::new(words::volcano(&ash.volcano, lang), look)],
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
    let mut counts: BTreeMap<_, (&Shown, usize)> = BTreeMap::new();
    for shown in in_force() {
        counts
            .entry((std::cmp::Reverse(shown.row.level()), &shown.row.kind.code))
            .or_insert((shown, 0))
            .1 += 1;
    }
    let count = |(shown, count): (&Shown, usize)| {
        vec![
            Span::toned(words::chip(&shown.row, lang), words::tone(&shown.row)),
            Span::faint(format!("×{count}")),
        ]
    };
    let mut extras: Vec<Line> = counts.into_values().map(count).collect();
    let ended: BTreeSet<_> =
        item.rows.iter().filter(|shown| shown.ended).map(|shown| &shown.row.subject.code).collect();
    extras.extend(
        (!ended.is_empty())
            .then(|| vec![Span::faint(tr!(lang, "({}地域で終了)", "(ended in {})", ended.len()))]),
    );
    let name =
        prefecture_of(&format!("{code}0000")).map_or(code, |prefecture| prefecture.name(lang));
    let doubt =
        in_force().any(|shown| shown.row.doubt().is_some()).then(|| Span::new("?", Look::Trouble));
    let name = [fold_sign(open), Span::new(name, Look::Strong)].into_iter().chain(doubt).collect();
    Parts { name, warnings: extras.len(), extras, age: item.newest(), group: 1, ..Parts::default() }
}

fn row(item: &Item, shown: &Shown, in_full: bool, now: Timestamp, lang: Lang) -> Parts {
    let row = &shown.row;
    let mut value = chip(shown, false, lang);
    if in_full && !shown.ended {
        value[0] = Span::toned(words::kind(row, lang), words::tone(row));
    }
    let plain =
        |text: String| vec![if shown.ended { Span::faint(text) } else { Span::plain(text) }];
    let mut remarks: Vec<Line> = Vec::new();
    match &row.detail {
        Detail::Ash { volcano, forecast, .. } => {
            // Away from its heading, ash that only might fall has to say so itself.
            if row.is_scheduled_ash() && !item.nested {
                value = plain(changes::value(row, lang));
            }
            let stones = ash::has_stones(row).then(|| tr!(lang, "噴石", "stones"));
            remarks.extend([ash::onset(row, lang)].into_iter().chain(stones).map(plain));
            let source =
                format!("{} ({})", words::volcano(volcano, lang), words::forecast(*forecast, lang));
            remarks.extend((!item.nested).then(|| vec![Span::faint(source)]));
        }
        Detail::Eruption { time, plume, .. } => remarks.extend(
            [words::clock(*time, now)].into_iter().chain(words::plume(plume, lang)).map(plain),
        ),
        Detail::River { areas, .. } | Detail::Bulletin { areas, .. } => {
            remarks.extend(
                areas.iter().map(|area| vec![Span::faint(area_name(&area.code, &area.name, lang))]),
            );
        }
        Detail::Warning { doubt: Some(_), .. } => {
            remarks.push(plain(tr!(lang, "要確認", "doubtful")))
        }
        Detail::Warning { severity: Severity::Unknown, .. } => {
            remarks.push(plain(tr!(lang, "未知のコード", "unknown code")))
        }
        _ => {}
    }
    let age = Some(row.issued);
    if in_full || matches!(row.list(), List::Ash | List::AshWarnings) {
        Parts {
            badge: value,
            extras: remarks,
            age: age.filter(|_| !item.nested),
            group: 3,
            ..Parts::default()
        }
    } else {
        Parts {
            extras: [value].into_iter().chain(remarks).collect(),
            warnings: 1,
            age,
            group: 1,
            ..Parts::default()
        }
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
    let extras = (width(headline) > 0).then(|| {
        vec![if entry.is_unreadable() { Span::plain(headline) } else { Span::faint(headline) }]
    });
    Parts {
        badge,
        name: vec![Span::plain(reading::title(entry, lang))],
        extras: extras.into_iter().collect(),
        warnings: 0,
        age: None,
        group: 0,
    }
}
