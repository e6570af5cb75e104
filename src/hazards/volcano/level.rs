//! A volcano's level, from its warnings, its activity reports and JMA's list of warnings.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::extract::{LIST_TYPE, Levels, VolcanoLevel};
use super::level_row::{LevelRow, SAME_EVENT, volcano_rank};
use crate::hazards::prelude::*;
use crate::places::{self};

/// The warning and the activity report of one change of level come within this time.
const RETOLD_WITHIN: SignedDuration = SignedDuration::from_hours(24);
/// JMA's list may lag its telegrams by this much.
const LIST_LAG: SignedDuration = SignedDuration::from_hours(1);
/// Between the fetching of a list and its storing.
const STORED_WITHIN: SignedDuration = SignedDuration::from_mins(1);
/// The EventID of the report on all volcanoes.
pub const NATIONWIDE: &str = "900";

/// What one telegram, or one entry of the list, says of one volcano.
struct Statement<'a> {
    step: &'a Revision,
    level: &'a VolcanoLevel,
    time: Timestamp,
}

impl Statement<'_> {
    fn is_listed(&self) -> bool {
        self.level.listed.is_some()
    }
}

/// The newest of JMA's lists.
#[derive(Clone, Copy)]
struct NewestList<'a> {
    levels: &'a Levels,
    /// When it was last known to be JMA's present one.
    as_of: Timestamp,
    /// JMA has gone back to an earlier one, which the archive has already and so does not store again.
    is_replaced: bool,
}

fn newest_list(known: &BoardContext) -> Option<NewestList<'_>> {
    let extract = known.latest_telegrams().rfind(|extract| extract.type_code == LIST_TYPE)?;
    let Payload::Levels(levels) = &extract.content else { return None };
    let (fetched, through) =
        known.reception(Category::Volcanoes).restated.unwrap_or((extract.press, extract.press));
    let is_replaced = fetched.duration_since(extract.press) > STORED_WITHIN;
    let as_of = if is_replaced { extract.press } else { through.max(extract.press) };
    Some(NewestList { levels, as_of, is_replaced })
}

pub fn rows(known: &BoardContext) -> Vec<Row> {
    let mut steps: Vec<&Revision> =
        known.episodes.iter().flat_map(|episode| &episode.steps).collect();
    steps.retain(|step| matches!(step.extract.content, Payload::Levels(_)));
    steps.sort_by(|a, b| a.extract.order().cmp(&b.extract.order()));
    steps.dedup_by(|a, b| a.extract.id == b.extract.id);
    let mut by_volcano: BTreeMap<&str, Vec<Statement<'_>>> = BTreeMap::new();
    for step in steps {
        let Payload::Levels(content) = &step.extract.content else { continue };
        for level in &content.levels {
            let time = level.listed.unwrap_or(step.time());
            by_volcano.entry(&level.volcano.code).or_default().push(Statement {
                step,
                level,
                time,
            });
        }
    }
    let (mut rows, list) = (Vec::new(), newest_list(known));
    for mut statements in by_volcano.into_values() {
        // On a tie the telegram goes last, and so wins.
        statements.sort_by_key(|it| (it.time, !it.is_listed()));
        let (mut row, mut as_of) = (None, Timestamp::MIN);
        for statement in statements
            .iter()
            .filter(|it| !statements.iter().any(|by| repeats_the_mistake_of(it, by)))
        {
            if !row.as_ref().is_some_and(|row| is_overtaken(statement, row)) {
                (row, as_of) = (Some(next(row, statement)), statement.time);
            }
        }
        rows.extend(row.map(|row| Row { unconfirmed: doubt(known, list, &row, as_of), ..row }));
    }
    rows
}

/// Whether it only repeats a level that was too low, and was corrected after it.
fn repeats_the_mistake_of(statement: &Statement<'_>, corrected: &Statement<'_>) -> bool {
    let Revision { extract, first } = corrected.step;
    let code = &statement.level.kind.code;
    let was_said = |it: &VolcanoLevel| {
        it.volcano.code == statement.level.volcano.code && it.kind.code == *code
    };
    (corrected.time..extract.press).contains(&statement.time)
        && volcano_rank(code) < volcano_rank(&corrected.level.kind.code)
        && matches!(&first.content, Payload::Levels(it) if it.levels.iter().any(was_said))
}

/// A correction whose original was missed has no sure place in time, nor has one of the many reports,
/// so it cannot undo a recent rise.
fn is_overtaken(statement: &Statement<'_>, standing: &Row) -> bool {
    let is_corrected_report =
        statement.step.extract.act == InfoType::Correction && !statement.level.has_measures;
    (statement.step.lacks_original() || is_corrected_report)
        && volcano_rank(&statement.level.kind.code) < volcano_rank(&standing.kind.code)
        && statement.level.previous.as_ref().is_none_or(|it| it.code != standing.kind.code)
        && statement.time.duration_since(standing.issued) <= RETOLD_WITHIN
}

fn next(older: Option<Row>, statement: &Statement<'_>) -> Row {
    let Statement { step: Revision { extract, first }, level, time } = *statement;
    let (issued, kind) = (level.listed.unwrap_or(first.report), &level.kind);
    let previous = level.previous.clone().filter(|it| it.code != kind.code);
    let rose =
        previous.as_ref().is_some_and(|it| volcano_rank(&it.code) < volcano_rank(&kind.code));
    let mut detail = LevelRow {
        changed: previous.as_ref().map(|_| issued),
        rose,
        previous,
        measures: level.measures.clone(),
        measured: Some(issued),
        ..LevelRow::default()
    };
    if let Some(Row {
        kind: was, issued: told, type_code, detail: RowData::Volcano(older), ..
    }) = older
    {
        let is_same = was.code == kind.code;
        // A report may tell of a change for hours, but its warning comes at once.
        let window = if level.has_measures { SAME_EVENT } else { RETOLD_WITHIN };
        let is_retold = type_code != extract.type_code
            && time.duration_since(older.changed.unwrap_or(told)) <= window
            && (older.previous.is_none() || older.previous == detail.previous);
        if is_same && (detail.previous.is_none() || is_retold) {
            if older.previous.is_some() {
                (detail.previous, detail.changed, detail.rose) =
                    (older.previous, older.changed, older.rose);
            }
            // The warning that a report had overtaken has now come.
            detail.missed = older.missed && !(older.are_measures_old && level.has_measures);
        } else {
            detail.missed = level.previous.as_ref().is_some_and(|it| it.code != was.code);
        }
        // A report has no measures. Those of the last warning hold while its level does.
        if !level.has_measures {
            detail.are_measures_old = older.are_measures_old || !is_same;
            (detail.measures, detail.measured) = (older.measures, older.measured);
        }
    }
    Row { issued, ..Row::new(extract, &level.volcano, kind, RowData::Volcano(detail.into())) }
}

fn doubt(
    known: &BoardContext,
    list: Option<NewestList<'_>>,
    row: &Row,
    told: Timestamp,
) -> Option<Unconfirmed> {
    let code = &row.subject.code;
    let mut as_of = told;
    if let Some(NewestList { levels, as_of: listed, is_replaced }) = list {
        if row.type_code == LIST_TYPE && is_replaced {
            return Some(Unconfirmed::Gap);
        }
        // The list has every standing warning. That an absent volcano has none is only our inference,
        // so it confirms a level 1, and leaves a higher one in doubt.
        if levels
            .of(code)
            .map_or(volcano_rank(&row.kind.code) == 1, |entry| entry.kind.code == row.kind.code)
        {
            as_of = as_of.max(listed);
        } else if listed.duration_since(told) > LIST_LAG {
            return Some(Unconfirmed::Gap);
        }
    }
    if cancelled_at(known, code).is_some_and(|time| time >= told && shifted(time, LIST_LAG) > as_of)
    {
        return Some(Unconfirmed::Cancelled);
    }
    known.unconfirmed_reason(Category::Volcanoes, as_of)
}

fn cancelled_at(known: &BoardContext, volcano: &str) -> Option<Timestamp> {
    let lists_it = |extract: &Extract| matches!(&extract.content, Payload::Levels(it) if it.of(volcano).is_some());
    known.cancelled().filter(|(_, extract)| lists_it(extract)).map(|(by, _)| by.press).max()
}

/// Whether every warned volcano that bears on the place has a row. Those rows speak for themselves.
pub fn coverage(known: &BoardContext, place: Option<&Place>) -> Coverage {
    let nationwide =
        known.latest_telegrams().rfind(|it| it.type_code == "VFVO51" && it.scope == NATIONWIDE);
    let is_whole = |extract: &&Arc<Extract>| extract.places().len() * 2 > places::volcanoes().len();
    let all_told =
        nationwide.filter(is_whole).map(|it| it.press).max(newest_list(known).map(|it| it.as_of));
    let of_the_rest = all_told.map_or(Coverage::None, |it| {
        Coverage::of(known.unconfirmed_reason(Category::Volcanoes, it))
    });
    let has_level = |code: &str| known.volcanoes.get(code).is_some_and(|it| it.level.is_some());
    let of_one = |volcano: &places::Volcano| {
        let is_untold = |cancelled| all_told < Some(shifted(cancelled, LIST_LAG));
        if has_level(volcano.code) {
            Coverage::Confirmed
        } else if cancelled_at(known, volcano.code).is_some_and(is_untold) {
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
