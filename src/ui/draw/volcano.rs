//! The Volcanoes pane: a volcano's line, and its page with the charts of its level and plumes.

use std::sync::Arc;

use jiff::Timestamp;

use super::lines::{
    Description, Group, RowTime, Wording, brief_label, name_span, row_label, short_time,
};
use crate::document::words::full_time;
use crate::document::{Doc, Tone, words};
use crate::hazards::ash::tables;
use crate::hazards::volcano::{level_tone, state_page, volcano_rank};
use crate::hazards::{Category, CodeName, Extract, Payload, RowData};
use crate::lang::Lang;
use crate::present::layout::{Line, Look, Span, lay_out, line_width, padded};
use crate::ui::app::App;
use crate::ui::page::Page;
use crate::ui::row_view::RowView;

const LABEL: usize = 7;
const PLUME_ROWS: u32 = 5;

pub fn describe(app: &App, rows: &[&RowView], volcano: &CodeName, wording: Wording) -> Description {
    let (now, lang) = (app.board_time(), app.lang);
    let (levels, eruptions): (Vec<&RowView>, Vec<&RowView>) =
        rows.iter().partition(|it| it.category == Category::Volcanoes);
    let state = app.board().context.volcanoes.get(&volcano.code);
    let is_terse = wording == Wording::Terse;
    let badge = match levels.first() {
        Some(level) => {
            // The Map page also lists alert levels, so name the volcanic scale there.
            let scale =
                if app.page == Page::Map { lang.pick("噴火警戒", "Volcanic ") } else { "" };
            let bare = level
                .row
                .bare_level()
                .filter(|_| is_terse || !scale.is_empty())
                .map(|it| format!("{scale}{it}"));
            row_label(level, bare.unwrap_or_else(|| level.row.short_label(lang)), false, lang)
        }
        None if is_terse => vec![Span::faint("L?")],
        None => vec![Span::faint(lang.pick("レベル不明", "level unknown"))],
    };
    let name = vec![name_span(
        &words::volcano(volcano, lang),
        levels.first().copied().filter(|it| !it.ended),
    )];
    let time = |view: &RowView| view.row.data.get().time().unwrap_or(view.row.issued);
    let is_flash = |view: &RowView| view.row.data.get().is_flash(&view.row);
    let latest = eruptions.iter().max_by_key(|it| (!it.ended, is_flash(it), time(it)));
    let mut extras: Vec<Line> = Vec::new();
    if let Some(latest) = latest {
        let mut eruption = row_label(latest, latest.row.short_label(lang), true, lang);
        if !latest.ended && !is_flash(latest) {
            eruption[0].look = Look::Strong;
        }
        eruption.insert(1, Span::plain(format!(" {}", short_time(time(latest), now, lang))));
        extras.push(eruption);
    }
    let is_recent = |cancellation: &Arc<Extract>| {
        levels.is_empty() || now.duration_since(cancellation.report).as_hours() < 24
    };
    if state.is_some_and(|it| it.withdrawn.as_ref().is_some_and(is_recent)) {
        extras.push(vec![Span::faint(lang.pick("取消あり", "cancelled"))]);
    }
    if state.is_some_and(|it| it.marine.iter().any(|zone| zone.is_marine_warning())) {
        extras.push(vec![Span::toned(lang.pick("海上警報", "Marine warning"), Tone::Warning)]);
    }
    if let Some(RowData::Eruption(eruption)) = latest.map(|it| &it.row.data) {
        extras.extend(eruption.plume.words(lang).into_iter().map(|part| vec![Span::faint(part)]));
    }
    let last_report = state
        .and_then(|it| it.eruption.as_ref().or(it.withdrawn.as_ref()))
        .map(|extract| extract.report);
    // Beside an eruption, the start of a level of long standing would read as the eruption's date.
    let is_told = |time: &RowTime| {
        latest.is_none()
            || !matches!(time, RowTime::Since(it) if now.duration_since(*it).as_hours() >= 23)
    };
    let time = levels.first().map(|it| RowTime::of(app, it)).filter(is_told);
    let time = time.or(last_report.filter(|_| rows.is_empty()).map(RowTime::At));
    // One long badge would widen the column of numbers for all.
    let group = if is_terse && line_width(&badge) > 2 { Group::Alone } else { Group::Volcanoes };
    let (mark, warnings) =
        (levels.first().and_then(|it| it.mark_kind()), usize::from(latest.is_some()));
    Description {
        badge,
        name,
        extras,
        warnings,
        time,
        mark,
        group,
        brief: latest.and_then(|it| brief_label(it, lang)),
        essential: 1,
        ..Description::default()
    }
}

/// `record` holds the telegrams for the charts, or else the text to show instead.
pub fn page(
    app: &App,
    code: &str,
    record: Result<&[Arc<Extract>], Doc>,
    cells: usize,
) -> Vec<Line> {
    let (board, now, lang) = (app.board(), app.board_time(), app.lang);
    let volcano = board.context.volcanoes.get(code).cloned().unwrap_or_default();
    let (mut state, text) =
        state_page::page(&volcano, board.rows.on(Category::Volcanoes, code).next(), now, lang);
    for view in board.context.ash.iter().filter(|view| view.forecast.volcano.code == code) {
        state.extend(tables::grid(view, |_| true, now, lang));
    }
    let charts =
        record.map_or_else(|it| lay_out(&it, cells), |it| charts(it, code, now, cells, lang));
    [lay_out(&state, cells), charts, vec![Line::new()], lay_out(&text, cells)].concat()
}

/// `record` is oldest first.
fn charts(
    record: &[Arc<Extract>],
    code: &str,
    now: Timestamp,
    cells: usize,
    lang: Lang,
) -> Vec<Line> {
    let columns = cells.saturating_sub(LABEL + 1);
    let mut levels: Vec<(Timestamp, Option<u8>)> = Vec::new();
    // A correction replaces its report, and a cancellation removes it.
    let mut plumes = std::collections::BTreeMap::new();
    for extract in record {
        match &extract.payload {
            Payload::Levels(it) => {
                let own = it.levels.iter().filter(|level| level.volcano.code == code);
                let ranks = own.map(|level| volcano_rank(&level.kind.code));
                levels.extend(
                    ranks.map(|it| (extract.report, (!extract.is_cancellation()).then_some(it))),
                );
            }
            Payload::Eruption(it) => {
                let height = it.plume.height.filter(|_| !extract.is_cancellation());
                plumes.insert(&extract.scope, height.map(|height| (it.time, height)));
            }
            _ => {}
        }
    }
    levels.sort_by_key(|(time, _)| *time);
    let plumes: Vec<_> = plumes.into_values().flatten().collect();
    let mut lines = Vec::new();
    let mut add = |title: &str, rows: Vec<Line>, axis: Axis| {
        lines.extend([vec![], vec![Span::new(title, Look::Accent)]]);
        lines.extend(rows.into_iter().chain([axis.labels()]));
    };
    if let Some(axis) = Axis::over(levels.iter().map(|(time, _)| *time), now, columns) {
        add(lang.pick("噴火警戒レベルの推移", "Level over time"), level_rows(&levels, &axis), axis);
    }
    if let Some(axis) = Axis::over(plumes.iter().map(|(time, _)| *time), now, columns) {
        let title = lang.pick("噴煙の高さ（火口上）", "Plume height above the crater");
        add(title, plume_rows(&plumes, &axis), axis);
    }
    lines
}

struct Axis {
    first: i64,
    last: i64,
    columns: usize,
}

impl Axis {
    /// The axis ends at the present, unless that would squeeze the data into its left edge.
    fn over(
        times: impl Iterator<Item = Timestamp> + Clone,
        now: Timestamp,
        columns: usize,
    ) -> Option<Self> {
        let (first, newest) = (times.clone().min()?.as_second(), times.max()?.as_second());
        let margin = ((newest - first) / 8).max(3600);
        let last = now.as_second().clamp(newest, newest + margin);
        (columns >= 2).then_some(Self { first: first.min(last - 60), last, columns })
    }

    fn column(&self, time: Timestamp) -> usize {
        ((time.as_second() - self.first) * (self.columns as i64 - 1) / (self.last - self.first))
            as usize
    }

    fn labels(&self) -> Line {
        let [first, last] = [self.first, self.last]
            .map(|second| full_time(Timestamp::from_second(second).unwrap_or_default()));
        let start = self.columns.saturating_sub(last.len()).max(first.len() + 1);
        vec![Span::gap(LABEL + 1), Span::faint(padded(&first, start) + &last)]
    }
}

fn level_rows(levels: &[(Timestamp, Option<u8>)], axis: &Axis) -> Vec<Line> {
    // Every level that held at some time within a column shows in it, so that a short peak is not lost.
    let held = |level: u8, column: usize| {
        levels.iter().enumerate().any(|(index, (since, value))| {
            let start = axis.column(*since);
            let end = levels.get(index + 1).map_or(axis.columns, |(until, _)| axis.column(*until));
            *value == Some(level) && (start..end.max(start + 1)).contains(&column)
        })
    };
    let row = |level: u8| {
        let cell = |column| {
            if held(level, column) {
                Span::toned(level.to_string(), level_tone(level))
            } else {
                Span::gap(1)
            }
        };
        [Span::faint(format!("{:>LABEL$}│", format!("L{level} ")))]
            .into_iter()
            .chain((0..axis.columns).map(cell))
            .collect()
    };
    (1..=5).rev().map(row).collect()
}

fn plume_rows(plumes: &[(Timestamp, u32)], axis: &Axis) -> Vec<Line> {
    let mut tallest = vec![0; axis.columns];
    for (time, height) in plumes {
        let column = &mut tallest[axis.column(*time)];
        *column = u64::from(*height).max(*column);
    }
    let step =
        tallest.iter().max().map_or(1, |top| top.div_ceil(u64::from(PLUME_ROWS) * 100).max(1))
            * 100;
    let row = |row: u32| {
        let floor = u64::from(row) * step;
        let glyph = |height: &u64| match height.saturating_sub(floor) {
            0 => ' ',
            part => ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█']
                [((part * 8).div_ceil(step).min(8) - 1) as usize],
        };
        vec![
            Span::faint(format!("{:>LABEL$}│", format!("{}m ", floor + step))),
            Span::plain(tallest.iter().map(glyph).collect::<String>()),
        ]
    };
    (0..PLUME_ROWS).rev().map(row).collect()
}
