//! Fits each item to one line. Remarks are dropped first, then lesser warnings, the prefecture and the time.
//! The name is cut last.

use jiff::Timestamp;

use crate::board::ChangeKind;
use crate::document::{Cell, Tone};
use crate::hazards::{Severity, Urgency};
use crate::lang::Lang;
use crate::present::changes;
use crate::present::layout::{Line, Look, Span, line_width, padded, shortened};
use crate::time::jst;
use crate::ui::app::App;
use crate::ui::items::{Item, Kind};
use crate::ui::row_view::RowView;

pub const UNCONFIRMED: char = '~';
/// A line's first label is shortened to this width to keep the time, and to the least width to keep the name.
const SHORT_LABEL: usize = 10;
const LEAST_LABEL: usize = 3;

/// The pieces of a line, before they are fitted.
#[derive(Default)]
pub struct Description {
    /// Goes before the name, in a column of its own.
    pub badge: Line,
    pub name: Line,
    /// The name without its prefecture.
    pub short_name: Option<Line>,
    /// The most important first.
    pub extras: Vec<Line>,
    /// Stands for the first extra where that does not fit.
    pub brief: Option<Span>,
    /// How many of the extras are warnings, which are counted if they do not fit.
    pub warnings: usize,
    pub time: Option<RowTime>,
    /// The change of the first label. Another label has its own mark beside it.
    pub mark: Option<ChangeKind>,
    /// How many of the extras the alignment must leave room for.
    pub essential: usize,
    pub group: Group,
}

/// Lines of one group have their columns aligned.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Group {
    #[default]
    Alone,
    Places,
    Volcanoes,
    Badged,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wording {
    Terse,
    Short,
    /// JMA's full names.
    Full,
}

/// A line's time.
#[derive(Clone, Copy)]
pub enum RowTime {
    /// Since when a row has been at its level.
    Since(Timestamp),
    At(Timestamp),
}

impl RowTime {
    pub fn of(app: &App, view: &RowView) -> Self {
        match (view.ended, view.row.occurred()) {
            (true, _) => Self::At(view.mark.as_ref().map_or(view.issued, |mark| mark.time)),
            (false, Some(time)) => Self::At(time),
            (false, None) => Self::Since(app.times.of(&view.row)),
        }
    }

    pub fn text(self, app: &App, has_room: bool) -> String {
        let (Self::Since(time) | Self::At(time)) = self;
        let time = short_time(time, app.board_time(), app.lang);
        match (self, app.lang) {
            (Self::At(_), _) => time,
            (Self::Since(_), Lang::Ja) => time + "から",
            (Self::Since(_), Lang::En) if has_room => format!("since {time}"),
            (Self::Since(_), Lang::En) => time + "-",
        }
    }
}

/// The time of day within the last day, the date within the last half year, or else the year.
pub fn short_time(time: Timestamp, now: Timestamp, lang: Lang) -> String {
    let is_this_year = jst(time, "%Y") == jst(now, "%Y");
    match now.duration_since(time).as_hours() {
        ..23 => jst(time, "%H:%M"),
        hours if is_this_year || hours < 180 * 24 => jst(time, "%-m/%-d"),
        _ => jst(time, lang.pick("%Y年", "%Y")),
    }
}

pub fn lines(
    app: &App,
    items: &[&Item],
    described: Vec<Description>,
    cells: usize,
    wording: Wording,
) -> Vec<Line> {
    let time = |item: &Item, it: &Description| it.time_span(app, item, wording);
    let columns = |group: Group| {
        let members = || {
            items
                .iter()
                .zip(&described)
                .filter(move |(_, described)| described.group == group && group != Group::Alone)
        };
        let widest = |measure: &dyn Fn(&Item, &Description) -> usize| {
            members().map(|(item, it)| measure(item, it)).max().unwrap_or(0)
        };
        let badge = widest(&|_, it| line_width(&it.badge));
        let name = widest(&|item, it| indent(item) + line_width(&it.name));
        let essential = widest(&|_, it| {
            it.extras.iter().take(it.essential).map(|extra| line_width(extra) + 1).sum()
        });
        let fixed = line_width(&prefix(items[0], None, app.lang))
            + badge
            + usize::from(badge > 0)
            + widest(&|item, it| time(item, it).width());
        // A long name overflows its column, so that it does not push every line's warnings out.
        (badge, name.min(cells.saturating_sub(fixed + essential)))
    };
    let groups = [Group::Alone, Group::Places, Group::Volcanoes, Group::Badged];
    let columns = if items.is_empty() { Default::default() } else { groups.map(columns) };
    let line = |(item, it): (&&Item, Description)| {
        let (prefix, time) = (prefix(item, it.mark, app.lang), time(item, &it));
        fit(item, prefix, columns[it.group as usize], it, time, cells)
    };
    items.iter().zip(described).map(line).collect()
}

impl Description {
    pub fn of_warnings(name: Line, extras: Vec<Line>, time: Option<RowTime>) -> Self {
        Self {
            name,
            warnings: extras.len(),
            extras,
            time,
            essential: 1,
            group: Group::Places,
            ..Self::default()
        }
    }

    fn time_span(&self, app: &App, item: &Item, wording: Wording) -> Span {
        let time = self.time.map(|it| it.text(app, wording != Wording::Terse));
        match (item.is_unconfirmed(), time) {
            (true, time) => {
                Span::new(format!(" {UNCONFIRMED}{}", time.unwrap_or_default()), Look::Strong)
            }
            (false, time) => Span::faint(time.map(|time| format!(" {time}")).unwrap_or_default()),
        }
    }
}

fn indent(item: &Item) -> usize {
    if item.nested && matches!(item.kind, Kind::City) { 2 } else { 0 }
}

fn fit(
    item: &Item,
    mut line: Line,
    (badge_column, name_column): (usize, usize),
    described: Description,
    mut time: Span,
    cells: usize,
) -> Line {
    let Description { badge, name, short_name, extras, brief, warnings, .. } = described;
    // The count of the warnings from `first` on, in the colour of a mark if one of them has a mark.
    let more = |first: usize| {
        let left = extras.get(first..warnings).unwrap_or_default();
        let mark = left.iter().flatten().map(|it| it.look).find(|it| matches!(it, Look::Mark(_)));
        let count = Span::new(format!("+{}", left.len()), mark.unwrap_or(Look::Tone(Tone::Faint)));
        if left.is_empty() { Line::new() } else { vec![Span::gap(1), count] }
    };
    let label = extras.first().filter(|_| warnings > 0).and_then(|first| first.first());
    let own_mark =
        extras.first().into_iter().flatten().filter(|it| matches!(it.look, Look::Mark(_)));
    let own_mark: Line = own_mark.cloned().collect();
    let reserved = |most: usize| {
        let most = most.max(brief.as_ref().map_or(0, Span::width));
        label
            .map_or(0, |it| 1 + it.width().min(most) + line_width(&own_mark) + line_width(&more(1)))
    };
    let indented = |name: Line| [vec![Span::gap(indent(item))], name].concat();
    let (name, short_name) = (indented(name), short_name.map(indented));
    let least_name = line_width(short_name.as_ref().unwrap_or(&name));
    if !badge.is_empty() {
        let room = cells.saturating_sub(line_width(&line) + 1 + least_name).max(LEAST_LABEL);
        let badge = shortened(badge, room);
        let gap = Span::gap(badge_column.min(room).saturating_sub(line_width(&badge)) + 1);
        line.extend(badge.into_iter().chain([gap]));
    }
    if line_width(&line) + least_name + reserved(SHORT_LABEL) + time.width() > cells {
        time = Span::new(
            if item.is_unconfirmed() { UNCONFIRMED.into() } else { String::new() },
            time.look,
        );
    }
    let room = cells.saturating_sub(time.width());
    let name_room = |label| room.saturating_sub(line_width(&line) + reserved(label));
    let name = short_name.filter(|_| line_width(&name) > name_room(usize::MAX)).unwrap_or(name);
    let gap = name_column.min(name_room(usize::MAX)).saturating_sub(line_width(&name));
    line.extend(shortened(name, name_room(LEAST_LABEL)));
    line.push(Span::gap(gap));
    for (index, extra) in extras.iter().enumerate() {
        let left = room.saturating_sub(line_width(&line) + 1 + line_width(&more(index + 1)));
        let kept = match (line_width(extra) <= left, index) {
            (true, _) => extra.clone(),
            // Keep the first span, which is the warning, and its mark.
            (false, 0) if warnings > 0 || (matches!(item.kind, Kind::Entry(_)) && left >= 8) => {
                let room = left.saturating_sub(line_width(&own_mark));
                let label =
                    brief.clone().filter(|_| extra[0].width() > room).unwrap_or(extra[0].clone());
                [shortened(vec![label], room), own_mark.clone()].concat()
            }
            (false, _) => {
                line.extend(more(index));
                break;
            }
        };
        line.extend([Span::gap(1)].into_iter().chain(kept));
    }
    let mut line = shortened(line, room);
    line.extend([Span::gap(room.saturating_sub(line_width(&line))), time]);
    line
}

/// The start of a line: the mark of its first label, and a star for the user's own places.
fn prefix(item: &Item, mark: Option<ChangeKind>, lang: Lang) -> Line {
    if matches!(item.kind, Kind::Entry(_)) {
        return vec![Span::gap(1)];
    }
    let cells = lang.pick(2, 4);
    let mark = mark.map_or(Span::gap(cells), |kind| {
        Span::new(padded(changes::mark(kind, lang), cells), Look::Mark(kind))
    });
    vec![mark, Span::new(if item.is_mine() { "*" } else { " " }, Look::Accent)]
}

pub fn spans(cells: Vec<Cell>) -> Line {
    let spans =
        cells.into_iter().flat_map(|cell| [Span::gap(1), Span::toned(cell.text, cell.tone)]);
    spans.skip(1).collect()
}

pub fn fold_sign(open: bool) -> Span {
    Span::faint(if open { "▾ " } else { "▸ " })
}

/// A row's label with its state: `L5大雨←L4` (changed), `(波浪)` (ended), `雷?` (telegrams conflict).
pub fn row_label(view: &RowView, text: String, says_mark: bool, lang: Lang) -> Line {
    let conflict = if view.row.data.get().has_conflict() { "?" } else { "" };
    let mut line = vec![match view.ended {
        true => Span::faint(format!("({text})")),
        false => Span::of_row(format!("{text}{conflict}"), &view.row),
    }];
    let Some(change) = view.mark.as_ref().map(|mark| &mark.change) else { return line };
    if let Some(was) = changes::previous_if_different(change, lang) {
        // The shortest form that tells the old level from the new.
        let initial = |it: Severity| it.name(lang).chars().take(lang.pick(1, 3)).collect();
        let brief = was.bare_level().or(was.severity().map(initial));
        line.push(Span::faint(format!("←{}", brief.unwrap_or_else(|| was.short_label(lang)))));
    }
    if says_mark {
        line.push(mark_beside(change.kind, lang));
    }
    line
}

/// A mark that follows its label without a space, so that it is not read as part of the next label.
pub fn mark_beside(kind: ChangeKind, lang: Lang) -> Span {
    Span::new(format!("[{}]", changes::mark(kind, lang)), Look::Mark(kind))
}

pub fn brief_label(view: &RowView, lang: Lang) -> Option<Span> {
    row_label(view, view.row.brief_label(lang), false, lang).into_iter().next()
}

/// A place's name, which at level 5 has the level's fill too, so that nothing on the screen is louder.
pub fn name_span(name: &str, worst: Option<&RowView>) -> Span {
    match worst {
        Some(view) if view.ended => Span::faint(name),
        Some(view) if view.urgency == Urgency::Emergency && view.unconfirmed.is_none() => {
            Span::of_row(name, &view.row)
        }
        _ => Span::plain(name),
    }
}
