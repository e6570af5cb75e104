//! A volcano's level and plume heights over time.

use std::sync::Arc;

use jiff::Timestamp;

use super::doc::Tone;
use super::layout::{Line, Look, Span, padded};
use super::words::full_time;
use crate::digest::{Content, Digest, volcano_rank};
use crate::lang::{Lang, tr};

const LABEL: usize = 7;
const PLUME_ROWS: u32 = 5;

/// `record` is oldest first.
pub fn volcano(
    record: &[Arc<Digest>],
    code: &str,
    now: Timestamp,
    cells: usize,
    lang: Lang,
) -> Vec<Line> {
    let columns = cells.saturating_sub(LABEL + 1);
    let mut levels: Vec<(Timestamp, Option<u8>)> = Vec::new();
    // A correction replaces its report, and a cancellation removes it.
    let mut plumes = std::collections::BTreeMap::new();
    for digest in record {
        match &digest.content {
            Content::Levels(it) => levels.extend(
                it.levels.iter().filter(|level| level.volcano.code == code).map(|level| {
                    (
                        digest.report,
                        (!digest.is_cancellation()).then(|| volcano_rank(&level.kind.code)),
                    )
                }),
            ),
            Content::Eruption(it) => {
                let height = it.plume.height.filter(|_| !digest.is_cancellation());
                plumes.insert(&digest.scope, height.map(|height| (it.time, height)));
            }
            _ => {}
        }
    }
    levels.sort_by_key(|(time, _)| *time);
    let plumes: Vec<_> = plumes.into_values().flatten().collect();
    let mut lines = Vec::new();
    if let Some(axis) = Axis::over(levels.iter().map(|(time, _)| *time), now, columns) {
        lines.extend([
            vec![],
            vec![Span::new(tr!(lang, "噴火警戒レベルの推移", "Level over time"), Look::Accent)],
        ]);
        lines.extend(level_rows(&levels, &axis));
        lines.push(axis.labels());
    }
    if let Some(axis) = Axis::over(plumes.iter().map(|(time, _)| *time), now, columns) {
        lines.extend([
            vec![],
            vec![Span::new(
                tr!(lang, "噴煙の高さ（火口上）", "Plume height above the crater"),
                Look::Accent,
            )],
        ]);
        lines.extend(plume_rows(&plumes, &axis));
        lines.push(axis.labels());
    }
    lines
}

struct Axis {
    first: i64,
    last: i64,
    columns: usize,
}

impl Axis {
    /// It runs to now, unless that would squeeze the record into a corner.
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
        vec![
            Span::gap(LABEL + 1),
            Span::faint(
                padded(&first, self.columns.saturating_sub(last.len()).max(first.len() + 1))
                    + &last,
            ),
        ]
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
                Span::toned(level.to_string(), Tone::of_level(level))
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
