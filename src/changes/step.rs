//! One step: the changes and the new periods between two boards, and their stored form.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use crate::archive::StoredStep;
use crate::board::{Board, Change};
use crate::hazards::{
    COUNTERPART_WINDOW, Category, CategoryFlag, Extract, InfoType, LevelInTelegram, MergeCursor,
    Row, RowKey, RowSubject, Text, prefecture_code,
};
use crate::time::shifted;

/// After this many times a telegram's lifetime in silence, the same level counts as a new period.
const LONGEST_SILENCE: i32 = 7;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TimedChange {
    pub change: Change,
    /// JMA's time of issue; for a correction or cancellation, of sending; or when the row ran out.
    pub time: Timestamp,
    /// When the telegram was sent, or the row ran out.
    pub sent: Timestamp,
    /// Whether the row is new only to the archive: its telegram says that the level continues.
    pub continues: bool,
    pub is_correction: bool,
}

/// A row reached a level, or ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PeriodStart {
    pub subject: Text,
    pub part: Text,
    /// See [`level_of`]. `None` if the row ended.
    pub level: Option<(u8, u8)>,
    pub since: Timestamp,
    /// Whether JMA stated that the level began then.
    pub is_stated: bool,
    /// For a correction or cancellation: when the mistaken telegram was sent. The periods since then never were.
    pub undoes: Option<Timestamp>,
}

/// What one moment changed in one category and region.
#[derive(Debug, PartialEq)]
pub struct Step {
    pub time: Timestamp,
    pub category: Category,
    pub region: Text,
    pub periods: Vec<PeriodStart>,
    pub changes: Vec<TimedChange>,
}

pub fn level_of(row: &Row) -> (u8, u8) {
    let (urgency, tiebreak) = row.sort_key();
    (urgency as u8, tiebreak)
}

/// The region under which a row's steps are stored: its area's prefecture, its volcano, or none.
pub fn region_of(key: &RowKey) -> &str {
    match key.category.info().subject {
        RowSubject::Area => prefecture_code(&key.subject),
        RowSubject::Volcano => &key.subject,
        RowSubject::AreaUnderVolcano | RowSubject::Event => "",
    }
}

/// When the row's level began, if the telegram states that.
pub fn stated_start(row: &Row, extract: &Extract) -> Option<Timestamp> {
    match row.data.get().level_in(row, extract)? {
        LevelInTelegram::Began(time) => Some(time),
        LevelInTelegram::Continued | LevelInTelegram::Different => None,
    }
}

/// The steps between two boards, where `arrivals` are the telegrams that only `after` has.
pub fn steps(
    before: &Board,
    after: &Board,
    arrivals: &[Arc<Extract>],
    changes: Vec<Change>,
) -> Vec<Step> {
    let time = after.moment.now;
    let mut steps: BTreeMap<(Category, Text), (Vec<PeriodStart>, Vec<TimedChange>)> =
        BTreeMap::new();
    for (key, start) in period_starts(before, after, arrivals, &changes) {
        steps.entry((key.category, region_of(key).into())).or_default().0.push(start);
    }
    for change in changes.into_iter().filter(|it| it.is_repeat || !it.only_spreads()) {
        let key = change.row.key();
        let (_, changes) = steps.entry((key.category, region_of(&key).into())).or_default();
        changes.push(timed(change, arrivals, time));
    }
    let step = |((category, region), (periods, changes))| Step {
        time,
        category,
        region,
        periods,
        changes,
    };
    steps.into_iter().map(step).collect()
}

fn timed(mut change: Change, arrivals: &[Arc<Extract>], now: Timestamp) -> TimedChange {
    let cause = arrivals.iter().find(|it| it.id == change.cause);
    let time = match cause {
        None => now,
        Some(cause) if cause.info_type != InfoType::Issue => cause.press,
        Some(cause) => change.issued(cause.report),
    };
    let row = &change.row;
    let cause_stating_onset = cause.filter(|_| row.category().has(CategoryFlag::StatesOnset));
    let level = cause_stating_onset.and_then(|cause| row.data.get().level_in(row, cause));
    let continues = change.before().is_none() && matches!(level, Some(LevelInTelegram::Continued));
    let is_correction = cause.is_some_and(|it| it.info_type == InfoType::Correction);
    // Whether the old row was confirmed depends on when its board happened to be built.
    let old = if change.ended { Some(&mut change.row) } else { change.replaced.as_mut() };
    if let Some(old) = old.filter(|old| old.unconfirmed.is_some()) {
        Arc::make_mut(old).unconfirmed = None;
    }
    TimedChange { change, time, sent: cause.map_or(now, |it| it.press), continues, is_correction }
}

fn period_starts<'a>(
    before: &'a Board,
    after: &'a Board,
    arrivals: &[Arc<Extract>],
    changes: &[Change],
) -> Vec<(&'a RowKey, PeriodStart)> {
    let mistaken = |amendment: &Arc<Extract>| {
        before.inputs.iter().rfind(|it| amendment.shares_stream_with(it)).map(|it| it.press)
    };
    let amendments = arrivals.iter().filter(|it| it.info_type != InfoType::Issue);
    let mistakes: Vec<_> =
        amendments.filter_map(|it| Some((it.categories(), mistaken(it)?))).collect();
    let start = |key: &RowKey, level, since, is_stated| {
        let own = mistakes.iter().filter(|(categories, _)| categories.contains(&key.category));
        let undoes = own.map(|(_, sent)| *sent).min();
        PeriodStart {
            subject: key.subject.clone(),
            part: key.part.clone(),
            level,
            since,
            is_stated,
            undoes,
        }
    };
    let missed: Vec<RowKey> =
        changes.iter().filter(|it| it.follows_a_missed_one()).map(|it| it.row.key()).collect();
    let (mut old_rows, mut starts) = (MergeCursor::new(before.rows.iter()), Vec::new());
    let last_summary = before.last_summary();
    for (key, row) in after.rows.iter() {
        let old = old_rows.find(key);
        if old.is_some_and(|old| Arc::ptr_eq(old, row)) {
            continue;
        }
        let own = after.inputs.iter().rfind(|it| it.id == row.telegram);
        let stated = own.and_then(|own| stated_start(row, own));
        let is_same_period = |old: &Arc<Row>| {
            let silence =
                row.issued.duration_since(old.issued.max(last_summary.unwrap_or(old.issued)));
            let began_again = stated.is_some_and(|it| it > shifted(old.issued, COUNTERPART_WINDOW));
            level_of(old) == level_of(row)
                && !missed.contains(key)
                && !began_again
                && silence <= longest_silence(key)
        };
        if !old.is_some_and(is_same_period) {
            let since = row.issued.min(stated.unwrap_or(row.issued));
            starts.push((key, start(key, Some(level_of(row)), since, stated.is_some())));
        }
    }
    let mut new_rows = MergeCursor::new(after.rows.iter());
    let ended = before.rows.iter().filter(|(key, _)| new_rows.find(key).is_none());
    starts.extend(ended.map(|(key, _)| (key, start(key, None, after.moment.now, true))));
    starts
}

fn longest_silence(key: &RowKey) -> SignedDuration {
    key.category.info().lasts * LONGEST_SILENCE
}

impl Step {
    pub fn to_stored(&self) -> StoredStep {
        let Self { time, category, region, periods, changes } = self;
        let (periods, changes) = (encoded(periods), encoded(changes));
        StoredStep { time: *time, category: *category, region: region.clone(), periods, changes }
    }
}

#[expect(
    clippy::disallowed_methods,
    reason = "empty bytes do not decode, and the step is then worked out again"
)]
fn encoded(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).unwrap_or_default()
}

#[expect(clippy::disallowed_methods, reason = "the step is then worked out again")]
pub fn decoded<T: for<'a> Deserialize<'a>>(bytes: Option<&[u8]>) -> Option<Vec<T>> {
    postcard::from_bytes(bytes?).ok()
}
