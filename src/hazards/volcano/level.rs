//! A volcano's level, from its warnings, its activity reports and JMA's list of warnings.

use super::extract::{LIST_TYPE, Levels, VolcanoLevel};
use super::level_row::{LevelRow, SAME_EVENT, volcano_rank};
use crate::hazards::prelude::*;
use crate::places::{self};

/// The warning and the activity report of one change of level come within this time.
const REPEATED_WITHIN: SignedDuration = SignedDuration::from_hours(24);
/// JMA's list may lag its telegrams by this much.
const LIST_LAG: SignedDuration = SignedDuration::from_hours(1);
/// A list is stored within this time of being fetched.
const STORED_WITHIN: SignedDuration = SignedDuration::from_mins(1);
/// The EventID of the report on all volcanoes.
pub const NATIONWIDE: &str = "900";

/// What one telegram, or one entry of the list, says of one volcano.
struct LevelStatement<'a> {
    revision: &'a Revision,
    level: &'a VolcanoLevel,
    time: Timestamp,
}

impl LevelStatement<'_> {
    fn is_listed(&self) -> bool {
        self.level.listed.is_some()
    }
}

/// The newest of JMA's lists.
#[derive(Clone, Copy)]
struct NewestList<'a> {
    levels: &'a Levels,
    /// When the list was last known to be current.
    as_of: Timestamp,
    /// True if JMA has gone back to an earlier list, which the archive already has and does not store again.
    is_replaced: bool,
}

fn newest_list(ctx: &BoardContext) -> Option<NewestList<'_>> {
    let extract = ctx.latest_telegrams().rfind(|extract| extract.type_code == LIST_TYPE)?;
    let Payload::Levels(levels) = &extract.payload else { return None };
    let (fetched, through) =
        ctx.reception(Category::Volcanoes).restated.unwrap_or((extract.press, extract.press));
    let is_replaced = fetched.duration_since(extract.press) > STORED_WITHIN;
    let as_of = if is_replaced { extract.press } else { through.max(extract.press) };
    Some(NewestList { levels, as_of, is_replaced })
}

pub fn rows(ctx: &BoardContext) -> Vec<Row> {
    let mut steps: Vec<&Revision> =
        ctx.histories.iter().flat_map(|history| &history.revisions).collect();
    steps.retain(|revision| matches!(revision.extract.payload, Payload::Levels(_)));
    steps.sort_by(|a, b| a.extract.order().cmp(&b.extract.order()));
    steps.dedup_by(|a, b| a.extract.id == b.extract.id);
    let mut by_volcano: BTreeMap<&str, Vec<LevelStatement<'_>>> = BTreeMap::new();
    for revision in steps {
        let Payload::Levels(payload) = &revision.extract.payload else { continue };
        for level in &payload.levels {
            let time = level.listed.unwrap_or(revision.time());
            by_volcano.entry(&level.volcano.code).or_default().push(LevelStatement {
                revision,
                level,
                time,
            });
        }
    }
    let (mut rows, list) = (Vec::new(), newest_list(ctx));
    for mut statements in by_volcano.into_values() {
        // On a tie the telegram goes last, and so wins.
        statements.sort_by_key(|it| (it.time, !it.is_listed()));
        let (mut row, mut as_of) = (None, Timestamp::MIN);
        for statement in statements
            .iter()
            .filter(|it| !statements.iter().any(|by| repeats_the_mistake_of(it, by)))
        {
            if !row.as_ref().is_some_and(|row| is_outranked(statement, row)) {
                (row, as_of) = (Some(apply(row, statement)), statement.time);
            }
        }
        rows.extend(
            row.map(|row| Row { unconfirmed: unconfirmed_reason(ctx, list, &row, as_of), ..row }),
        );
    }
    rows
}

/// Whether `statement` only repeats a level that was too low, and that `corrected` has since raised.
fn repeats_the_mistake_of(statement: &LevelStatement<'_>, corrected: &LevelStatement<'_>) -> bool {
    let Revision { extract, first } = corrected.revision;
    let code = &statement.level.kind.code;
    let is_same_level = |it: &VolcanoLevel| {
        it.volcano.code == statement.level.volcano.code && it.kind.code == *code
    };
    (corrected.time..extract.press).contains(&statement.time)
        && volcano_rank(code) < volcano_rank(&corrected.level.kind.code)
        && matches!(&first.payload, Payload::Levels(it) if it.levels.iter().any(is_same_level))
}

/// Whether a statement must be ignored because it would undo a recent rise. That applies to a correction
/// whose time is uncertain: one whose original was missed, or one of an activity report.
fn is_outranked(statement: &LevelStatement<'_>, current: &Row) -> bool {
    let is_corrected_report = statement.revision.extract.info_type == InfoType::Correction
        && !statement.level.has_measures;
    (statement.revision.lacks_original() || is_corrected_report)
        && volcano_rank(&statement.level.kind.code) < volcano_rank(&current.kind.code)
        && statement.level.previous.as_ref().is_none_or(|it| it.code != current.kind.code)
        && statement.time.duration_since(current.issued) <= REPEATED_WITHIN
}

fn apply(older: Option<Row>, statement: &LevelStatement<'_>) -> Row {
    let LevelStatement { revision: Revision { extract, first }, level, time } = *statement;
    let (issued, kind) = (level.listed.unwrap_or(first.report), &level.kind);
    let previous = level.previous.clone().filter(|it| it.code != kind.code);
    let rose =
        previous.as_ref().is_some_and(|it| volcano_rank(&it.code) < volcano_rank(&kind.code));
    let mut data = LevelRow {
        changed: previous.as_ref().map(|_| issued),
        rose,
        previous,
        measures: level.measures.clone(),
        measured: Some(issued),
        ..LevelRow::default()
    };
    if let Some(Row {
        kind: was, issued: stated, type_code, data: RowData::Volcano(older), ..
    }) = older
    {
        let is_same = was.code == kind.code;
        // Activity reports may repeat a change for hours, but the warning comes at once.
        let window = if level.has_measures { SAME_EVENT } else { REPEATED_WITHIN };
        let is_repeat = type_code != extract.type_code
            && time.duration_since(older.changed.unwrap_or(stated)) <= window
            && (older.previous.is_none() || older.previous == data.previous);
        if is_same && (data.previous.is_none() || is_repeat) {
            if older.previous.is_some() {
                (data.previous, data.changed, data.rose) =
                    (older.previous, older.changed, older.rose);
            }
            // If the report came before its warning, the warning no longer counts as missed.
            data.missed = older.missed && !(older.are_measures_old && level.has_measures);
        } else {
            data.missed = level.previous.as_ref().is_some_and(|it| it.code != was.code);
        }
        // A report has no measures. The last warning's measures hold while the level is unchanged.
        if !level.has_measures {
            data.are_measures_old = older.are_measures_old || !is_same;
            (data.measures, data.measured) = (older.measures, older.measured);
        }
    }
    Row { issued, ..Row::new(extract, &level.volcano, kind, RowData::Volcano(data.into())) }
}

fn unconfirmed_reason(
    ctx: &BoardContext,
    list: Option<NewestList<'_>>,
    row: &Row,
    stated: Timestamp,
) -> Option<Unconfirmed> {
    let code = &row.subject.code;
    let mut as_of = stated;
    if let Some(NewestList { levels, as_of: listed, is_replaced }) = list {
        if row.type_code == LIST_TYPE && is_replaced {
            return Some(Unconfirmed::Gap);
        }
        // The list has every warning in force, but JMA does not state that an absent volcano has none.
        // So absence confirms level 1, and makes a higher level unconfirmed.
        if levels
            .of(code)
            .map_or(volcano_rank(&row.kind.code) == 1, |entry| entry.kind.code == row.kind.code)
        {
            as_of = as_of.max(listed);
        } else if listed.duration_since(stated) > LIST_LAG {
            return Some(Unconfirmed::Gap);
        }
    }
    if cancelled_at(ctx, code).is_some_and(|time| time >= stated && shifted(time, LIST_LAG) > as_of)
    {
        return Some(Unconfirmed::Cancelled);
    }
    ctx.unconfirmed_reason(Category::Volcanoes, as_of)
}

fn cancelled_at(ctx: &BoardContext, volcano: &str) -> Option<Timestamp> {
    let lists_volcano = |extract: &Extract| matches!(&extract.payload, Payload::Levels(it) if it.of(volcano).is_some());
    ctx.cancelled().filter(|(_, extract)| lists_volcano(extract)).map(|(by, _)| by.press).max()
}

/// Whether every warned volcano near the place has a row. Each row has its own `unconfirmed`.
pub fn coverage(ctx: &BoardContext, place: Option<&Place>) -> Coverage {
    let nationwide =
        ctx.latest_telegrams().rfind(|it| it.type_code == "VFVO51" && it.scope == NATIONWIDE);
    let is_whole = |extract: &&Arc<Extract>| extract.places().len() * 2 > places::volcanoes().len();
    let all_stated =
        nationwide.filter(is_whole).map(|it| it.press).max(newest_list(ctx).map(|it| it.as_of));
    let of_the_rest = all_stated
        .map_or(Coverage::None, |it| Coverage::of(ctx.unconfirmed_reason(Category::Volcanoes, it)));
    let has_level = |code: &str| ctx.volcanoes.get(code).is_some_and(|it| it.level.is_some());
    let of_one = |volcano: &places::Volcano| {
        let is_unresolved = |cancelled| all_stated < Some(shifted(cancelled, LIST_LAG));
        if has_level(volcano.code) {
            Coverage::Confirmed
        } else if cancelled_at(ctx, volcano.code).is_some_and(is_unresolved) {
            Coverage::Unconfirmed(Unconfirmed::Cancelled)
        } else {
            of_the_rest
        }
    };
    let near = places::volcanoes()
        .iter()
        .filter(|it| place.is_none_or(|place| place.has_volcano(it.code)));
    let near: Vec<Coverage> = near.map(of_one).collect();
    if near.is_empty() { of_the_rest } else { Coverage::of_all(near) }
}
