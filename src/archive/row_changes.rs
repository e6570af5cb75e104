//! The part of the index that holds what each telegram changed, and the times for which that is out of date.

use std::ops::{ControlFlow, Range};

use jiff::Timestamp;
use rusqlite::{Connection, params};

use super::error::damaged;
use super::pack::{pack, unpack};
use super::{Archive, Error, from_millis, millis};
use crate::hazards::{Category, Text, VERSION, json_name};

/// All of time, in whole milliseconds like every span here.
pub fn always() -> Range<Timestamp> {
    from_millis(millis(Timestamp::MIN) + 1)..from_millis(millis(Timestamp::MAX))
}

/// What one moment changed in one category and region. The bytes are opaque to the archive.
pub struct StoredStep {
    pub time: Timestamp,
    pub category: Category,
    pub region: Text,
    pub periods: Vec<u8>,
    pub changes: Vec<u8>,
}

/// The times whose steps are missing or out of date.
#[derive(Clone, Debug, PartialEq)]
pub struct OutdatedSpans {
    /// Oldest first. No two touch.
    pub spans: Vec<Range<Timestamp>>,
    /// Rises whenever a span is added or its steps are stored.
    pub revision: i64,
}

const REVISION: &str = "SELECT value FROM meta WHERE key = 'row_changes_revision'";

pub(super) fn outdate(
    db: &Connection,
    drill: bool,
    span: Range<Timestamp>,
) -> rusqlite::Result<()> {
    add_span(db, drill, &span)?;
    count_revision(db)
}

pub(super) fn outdate_both_boards(db: &Connection, span: Range<Timestamp>) -> rusqlite::Result<()> {
    [false, true].into_iter().try_for_each(|drill| outdate(db, drill, span.clone()))
}

/// Deletes the steps of pruned telegrams. The steps of the telegrams that were kept are worked out again.
pub(super) fn forget(db: &Connection, through: Timestamp) -> rusqlite::Result<()> {
    let sql = "DELETE FROM row_changes WHERE drill IN (0, 1) AND step <= ?1";
    db.prepare_cached(sql)?.execute([millis(through)]).map(drop)
}

fn add_span(db: &Connection, drill: bool, span: &Range<Timestamp>) -> rusqlite::Result<()> {
    let sql = "INSERT INTO outdated_spans VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET since = min(since, ?2)";
    db.prepare_cached(sql)?.execute(params![drill, millis(span.start), millis(span.end)]).map(drop)
}

fn count_revision(db: &Connection) -> rusqlite::Result<()> {
    let sql = "INSERT INTO meta VALUES ('row_changes_revision', 1) ON CONFLICT DO UPDATE SET value = value + 1";
    db.prepare_cached(sql)?.execute([]).map(drop)
}

fn outdated_spans(db: &Connection, drill: bool) -> rusqlite::Result<OutdatedSpans> {
    // The revision comes first: a write between the two queries then only costs a repeat.
    let revision = db
        .prepare_cached(&format!("SELECT ifnull(({REVISION}), 0)"))?
        .query_row([], |row| row.get(0))?;
    let mut all = db.prepare_cached(
        "SELECT since, until FROM outdated_spans WHERE drill = ?1 ORDER BY since",
    )?;
    let mut spans: Vec<Range<Timestamp>> = Vec::new();
    for span in
        all.query_map([drill], |row| Ok(from_millis(row.get(0)?)..from_millis(row.get(1)?)))?
    {
        match (span?, spans.last_mut()) {
            (span, Some(last)) if span.start <= last.end => last.end = last.end.max(span.end),
            (span, _) => spans.push(span),
        }
    }
    Ok(OutdatedSpans { spans, revision })
}

impl Archive {
    pub fn outdated_spans(&self, drill: bool) -> Result<OutdatedSpans, Error> {
        self.read(|db| outdated_spans(db, drill))
    }

    /// See [`OutdatedSpans::revision`].
    pub fn steps_revision(&self) -> Result<i64, Error> {
        self.number(REVISION, [])
    }

    /// Replaces the steps of a span, and raises the revision by one.
    /// Stores nothing and returns false if the steps were worked out at another revision.
    pub fn store_steps(
        &mut self,
        drill: bool,
        span: Range<Timestamp>,
        steps: &[StoredStep],
        revision: i64,
    ) -> Result<bool, Error> {
        self.transact(|db| {
            let outdated = outdated_spans(db, drill)?;
            if outdated.revision != revision {
                return Ok(false);
            }
            db.prepare_cached(
                "DELETE FROM row_changes WHERE drill = ?1 AND step >= ?2 AND step < ?3",
            )?
            .execute(params![drill, millis(span.start), millis(span.end)])?;
            let mut insert =
                db.prepare_cached("INSERT INTO row_changes VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)")?;
            for StoredStep { time, category, region, periods, changes } in steps {
                let packed = |bytes| pack(bytes).map_err(|_| damaged());
                let (list, periods, changes) =
                    (json_name(category), packed(periods)?, packed(changes)?);
                insert.execute(params![
                    drill,
                    millis(*time),
                    list,
                    region.as_str(),
                    VERSION,
                    periods,
                    changes
                ])?;
            }
            db.prepare_cached("DELETE FROM outdated_spans WHERE drill = ?1")?.execute([drill])?;
            for old in outdated.spans {
                let rest = [old.start..old.end.min(span.start), old.start.max(span.end)..old.end];
                rest.iter()
                    .filter(|it| !it.is_empty())
                    .try_for_each(|it| add_span(db, drill, it))?;
            }
            count_revision(db).map(|()| true)
        })
    }

    /// Visits the changes of a span's steps in the regions that are wanted, oldest first.
    /// Damaged bytes are passed as `None`.
    pub fn each_step(
        &self,
        drill: bool,
        span: Range<Timestamp>,
        is_wanted: impl Fn(&str) -> bool,
        mut visit: impl FnMut(Option<&[u8]>),
    ) -> Result<(), Error> {
        let sql = "SELECT region, changes FROM row_changes INDEXED BY row_changes_by_step
                   WHERE drill = ?1 AND step >= ?2 AND step < ?3 ORDER BY step, rowid";
        self.read(|db| {
            let mut statement = db.prepare_cached(sql)?;
            let mut rows = statement.query(params![drill, millis(span.start), millis(span.end)])?;
            while let Some(row) = rows.next()? {
                if row.get_ref(0)?.as_str().map_or(true, &is_wanted) {
                    visit(unpacked(row, 1).as_deref());
                }
            }
            Ok(())
        })
    }

    /// Visits the times and periods of one region's steps in a span, newest first, until `visit` breaks off.
    /// The steps may be out of date. Damaged bytes are passed as `None`.
    pub fn each_step_backwards(
        &self,
        drill: bool,
        (category, region): (Category, &str),
        span: Range<Timestamp>,
        mut visit: impl FnMut(Timestamp, Option<&[u8]>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let sql = "SELECT step, periods FROM row_changes INDEXED BY row_changes_by_region
                   WHERE list = ?1 AND region = ?2 AND drill = ?3 AND step >= ?4 AND step < ?5 AND version = ?6
                   ORDER BY step DESC, rowid DESC";
        let (since, until) = (millis(span.start), millis(span.end));
        self.read(|db| {
            let mut statement = db.prepare_cached(sql)?;
            let mut rows = statement.query(params![
                json_name(category),
                region,
                drill,
                since,
                until,
                VERSION
            ])?;
            while let Some(row) = rows.next()?
                && visit(from_millis(row.get(0)?), unpacked(row, 1).as_deref()).is_continue()
            {
            }
            Ok(())
        })
    }
}

#[expect(clippy::disallowed_methods, reason = "the caller then works the step out again")]
fn unpacked(row: &rusqlite::Row<'_>, column: usize) -> Option<Vec<u8>> {
    unpack(row.get_ref(column).ok()?.as_bytes().ok()?).ok()
}
