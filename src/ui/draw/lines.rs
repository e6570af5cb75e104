//! Fits each item to one line. Remarks are dropped first, then lesser warnings, then the name's end.

use jiff::Timestamp;

use crate::board::ChangeKind;
use crate::document::{Cell, words};
use crate::hazards::Severity;
use crate::lang::Lang;
use crate::places::Prefecture;
use crate::present::changes;
use crate::present::layout::{Line, Look, Span, line_width, padded, shortened, width};
use crate::ui::app::App;
use crate::ui::items::{Item, Kind};
use crate::ui::row_view::RowView;

pub const UNCONFIRMED: char = '~';
/// In a narrower list, an age would cost a town its name.
const MIN_WIDTH_FOR_AGES: usize = 37;

/// The pieces of a line, before they are fitted.
#[derive(Default)]
pub struct Description {
    /// Goes before the name, in a column of its own.
    pub badge: Line,
    pub name: Line,
    /// The prefecture that starts the name, if any. It is shortened before the town is.
    pub prefecture: Option<&'static Prefecture>,
    /// The most important first.
    pub extras: Vec<Line>,
    /// How many of the extras are warnings, which are counted if they do not fit.
    pub warnings: usize,
    pub age: Option<Timestamp>,
    pub is_unconfirmed: bool,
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

pub fn lines(
    app: &App,
    items: &[Item],
    mut described: Vec<Description>,
    cells: usize,
) -> Vec<Line> {
    if cells < MIN_WIDTH_FOR_AGES {
        described.iter_mut().for_each(|it| it.age = None);
    }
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
        let fixed = line_width(&prefix(&items[0], app.lang))
            + badge
            + usize::from(badge > 0)
            + widest(&|_, it| it.age_span(app).width());
        // A long name overflows its column, so that it does not push every line's warnings out.
        (badge, name.min(cells.saturating_sub(fixed + essential)))
    };
    let groups = [Group::Alone, Group::Places, Group::Volcanoes, Group::Badged];
    let columns = if items.is_empty() { Default::default() } else { groups.map(columns) };
    let line =
        |(item, it): (&Item, Description)| fit(app, item, columns[it.group as usize], it, cells);
    items.iter().zip(described).map(line).collect()
}

impl Description {
    pub fn of_warnings(name: Line, extras: Vec<Line>, age: Option<Timestamp>) -> Self {
        Self {
            name,
            warnings: extras.len(),
            extras,
            age,
            essential: 1,
            group: Group::Places,
            ..Self::default()
        }
    }

    fn age_span(&self, app: &App) -> Span {
        let age = self.age.map(|time| words::age(time, app.board_time(), app.lang));
        match (self.is_unconfirmed, age) {
            (true, age) => {
                Span::new(format!(" {UNCONFIRMED}{}", age.unwrap_or_default()), Look::Strong)
            }
            (false, age) => Span::faint(age.map(|age| format!(" {age}")).unwrap_or_default()),
        }
    }
}

fn indent(item: &Item) -> usize {
    if item.nested && matches!(item.kind, Kind::City) { 2 } else { 0 }
}

fn fit(
    app: &App,
    item: &Item,
    (badge_column, name_column): (usize, usize),
    described: Description,
    cells: usize,
) -> Line {
    let age = described.age_span(app);
    let Description { badge, name, prefecture, extras, warnings, .. } = described;
    let room = cells.saturating_sub(age.width());
    let mut line = prefix(item, app.lang);
    if !badge.is_empty() {
        let gap = Span::gap(badge_column.saturating_sub(line_width(&badge)) + 1);
        line.extend(badge.into_iter().chain([gap]));
    }
    let name = [vec![Span::gap(indent(item))], name].concat();
    let name_room = room.saturating_sub(line_width(&line));
    let more =
        |left: usize| Span::faint(if left > 0 { format!(" +{left}") } else { String::new() });
    // The name is shortened to keep the worst warning and the count of the others.
    let worst = extras.first().filter(|_| warnings > 0).and_then(|first| first.first());
    let reserved = worst.map_or(0, |label| 1 + label.width() + more(warnings - 1).width());
    let gap = name_column.min(name_room.saturating_sub(reserved)).saturating_sub(line_width(&name));
    let name_room = name_room.saturating_sub(reserved).max(name_room / 3);
    line.extend(shortened_name(name, prefecture, name_room));
    line.push(Span::gap(gap));
    for (index, extra) in extras.into_iter().enumerate() {
        let after = more(warnings.saturating_sub(index + 1));
        let left = room.saturating_sub(line_width(&line) + 1 + after.width());
        let kept = match (line_width(&extra) <= left, index) {
            (true, _) => extra,
            // Keep the first span, which is the warning. The other spans say how it changed.
            (false, 0) if warnings > 0 || (matches!(item.kind, Kind::Entry(_)) && left >= 8) => {
                shortened(extra[..1].to_vec(), left)
            }
            (false, _) => {
                line.push(more(warnings.saturating_sub(index)));
                break;
            }
        };
        line.extend([Span::gap(1)].into_iter().chain(kept));
    }
    let mut line = shortened(line, room);
    line.extend([Span::gap(room.saturating_sub(line_width(&line))), age]);
    line
}

/// A Japanese name starts with its prefecture, which is shortened before the town is.
fn shortened_name(mut name: Line, prefecture: Option<&Prefecture>, cells: usize) -> Line {
    let excess = line_width(&name).saturating_sub(cells);
    if let Some((last, Prefecture { ja, .. })) = name.last().cloned().zip(prefecture)
        && let Some(city) = last.text().strip_prefix(ja).filter(|rest| !rest.is_empty())
    {
        name.pop();
        let kept = width(ja).saturating_sub(excess).max(3);
        name.extend(shortened(vec![Span::new(ja, last.look)], kept));
        name.push(Span::new(city, last.look));
    }
    shortened(name, cells)
}

/// The start of a line: the change's mark, and a star for the user's own places.
fn prefix(item: &Item, lang: Lang) -> Line {
    if matches!(item.kind, Kind::Entry(_)) {
        return vec![Span::gap(1)];
    }
    let cells = lang.pick(2, 4);
    // END before a place that still has other warnings would read as an all-clear.
    let is_in_part = matches!(item.kind, Kind::City | Kind::Prefecture { .. })
        && item.rows.iter().any(|view| !view.ended);
    let kind = item.worst_mark().map(|mark| match mark.change.kind {
        ChangeKind::Lifted if is_in_part => ChangeKind::Lowered,
        kind => kind,
    });
    let mark = kind.map_or(Span::gap(cells), |kind| {
        Span::new(padded(changes::mark(kind, lang), cells), Look::Mark(kind))
    });
    let star = Span::new(if item.is_mine() { "*" } else { " " }, Look::Accent);
    vec![mark, star]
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
    } else if says_mark {
        // No space before the mark, so that it is not read as part of the next label.
        let mark = changes::mark(change.kind, lang);
        line.push(Span::new(format!("[{mark}]"), Look::Mark(change.kind)));
    }
    line
}
