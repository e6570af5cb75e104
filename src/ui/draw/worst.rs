//! The worst rows, which every page names: my places' in the status line, and all Japan's at the foot.

use super::lines::{RowTime, UNCONFIRMED};
use crate::document::Tone;
use crate::hazards::Coverage;
use crate::lang::tr;
use crate::present::layout::{Line, Look, Span, line_width, shortened, width};
use crate::ui::app::App;
use crate::ui::row_view::RowView;
use crate::ui::slots::{Slot, SlotState};

/// Each slot's share of the line.
const SHARES: [usize; 5] = [14, 16, 19, 17, 14];

const LONGEST_BRIEF: usize = 10;

/// Each slot keeps its position, whatever the others hold.
pub fn status_line(app: &App, cells: usize) -> Line {
    let (total, mut line, mut shares) = (SHARES.iter().sum::<usize>(), Line::new(), 0);
    for ((slot, state), share) in Slot::BY_PANE.into_iter().zip(&app.summary.slots).zip(SHARES) {
        shares += share;
        let room = (cells * shares / total).saturating_sub(line_width(&line) + 1);
        let text = shortened(slot_text(app, slot, state, room), room);
        let gap = Span::gap(room - line_width(&text));
        line.push(if line.is_empty() { Span::new("*", Look::Accent) } else { Span::faint("│") });
        line.extend(text.into_iter().chain([gap]));
    }
    line
}

fn slot_text(app: &App, slot: Slot, state: &SlotState, cells: usize) -> Line {
    let lang = app.lang;
    let title = Span::faint(format!("{} ", slot.name(lang)));
    match state {
        SlotState::Worst(alike, subjects) => {
            // The time is then since when any of my places has been at this level.
            let Some(view) = alike.iter().min_by_key(|it| app.times.of(&it.row)) else {
                return Line::new();
            };
            let others = subjects - 1;
            let more = (others > 0).then(|| Span::plain(tr!(lang, " ほか{others}", " +{others}")));
            let line = named(app, view, &view.short_name(lang), cells, true);
            let with_more = [line.clone(), Vec::from_iter(more)].concat();
            first_fitting([[vec![title], with_more.clone()].concat(), with_more, line], cells)
        }
        SlotState::Empty(None) => vec![title, Span::faint("-")],
        SlotState::Empty(Some(Coverage::Confirmed)) => {
            vec![title, Span::plain(lang.pick("なし", "none"))]
        }
        SlotState::Empty(Some(coverage)) => {
            let look = if matches!(coverage, Coverage::Unconfirmed(_)) {
                Look::Trouble
            } else {
                Look::Tone(Tone::Plain)
            };
            let words = [lang.pick("現況不明", "unconfirmed"), lang.pick("不明", "unconf."), "?"];
            first_fitting(words.map(|it| vec![title.clone(), Span::new(it, look)]), cells)
        }
    }
}

/// The first line that fits, or else the last.
pub fn first_fitting<const N: usize>(lines: [Line; N], cells: usize) -> Line {
    let position = lines.iter().position(|it| line_width(it) <= cells).unwrap_or(N - 1);
    lines.into_iter().nth(position).unwrap_or_default()
}

/// A row by name, with its level and, if asked for and there is room, its time. The name is cut last.
pub fn named(app: &App, view: &RowView, name: &str, cells: usize, with_time: bool) -> Line {
    let (row, lang) = (&view.row, app.lang);
    let sign = String::from_iter(view.unconfirmed.map(|_| UNCONFIRMED));
    let time = with_time.then(|| RowTime::of(app, view).text(app, true));
    let line = |label: String, time: Option<&String>| {
        let time = time.map(|it| Span::plain(format!(" {it}")));
        [Span::new(name, Look::Strong), Span::gap(1), Span::of_row(label + &sign, row)]
            .into_iter()
            .chain(time)
            .collect()
    };
    let (long, short) = (row.long_label(lang), row.short_label(lang));
    // A label that has no brief form is cut, but keeps enough to be told from others.
    let room = cells.saturating_sub(width(name) + 1 + sign.len()).max(LONGEST_BRIEF);
    let least =
        shortened(vec![Span::plain(row.brief_label(lang))], room).iter().map(Span::text).collect();
    let forms = [
        line(long, time.as_ref()),
        line(short.clone(), time.as_ref()),
        line(short, None),
        line(least, None),
    ];
    let mut line: Line = first_fitting(forms, cells);
    let name_room = cells.saturating_sub(line_width(&line[1..]));
    let name = shortened(line.drain(..1).collect(), name_room);
    [name, line].concat()
}

/// The worst row in force anywhere.
pub fn anywhere(app: &App, cells: usize) -> Line {
    let Some(view) = &app.summary.worst else { return Line::new() };
    let title = Span::faint(app.lang.pick("全国で最大 ", "Worst in Japan "));
    let room = cells.saturating_sub(title.width());
    let whole = named(app, view, &view.row.subject_name(app.lang), usize::MAX, true);
    let short = named(app, view, &view.short_name(app.lang), room, true);
    [vec![title], first_fitting([whole, short], room)].concat()
}

/// Whose the status line is: the name of the only place, or else the number of places.
pub fn my_places(app: &App) -> Line {
    let lang = app.lang;
    let name = match (app.live.mine.named(), app.settings.sites.len()) {
        ([], _) => return Line::new(),
        ([place], _) => place.name(lang),
        (places, 0) => tr!(lang, "{}地域", "{} places", places.len()),
        (_, sites) => tr!(lang, "{sites}拠点", "{sites} sites"),
    };
    vec![
        Span::new("*", Look::Accent),
        Span::faint(tr!(lang, "自分の地域: {name} ", "My places: {name} ")),
    ]
}
