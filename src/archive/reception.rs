//! The stored complete ranges: when each source delivered every telegram of each category.

use jiff::Timestamp;
use rusqlite::{Connection, params};

use super::{ANY_TYPE, Archive, Error, from_millis, millis};
use crate::hazards::{self, Category, CategoryReception, GRACE, Moment, Reception, json_name};

/// Few ranges overlap: one for each source.
const RANGES_READ: u32 = 64;
/// The time from which the range `r` counts for past boards: its "first heard" time, or else its start.
const BEGUN: &str =
    "coalesce((SELECT through FROM reception WHERE list = r.list AND evidence = 'first heard'
                     AND location = r.location AND since = r.since), since)";

#[derive(Clone, Debug, PartialEq)]
pub struct CompleteRange {
    pub category: Category,
    /// The source's path or URL.
    pub location: String,
    pub from: Timestamp,
    pub evidence: Evidence,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Evidence {
    /// Every telegram through this time was delivered.
    Whole(Timestamp),
    /// A range with no start counts for past boards only from this time on.
    FirstHeard(Timestamp),
    /// A document that states the whole list was unchanged through this time.
    Restated(Timestamp),
    /// A source that reports no complete range has delivered a telegram after the others stopped.
    TakenOver,
}

pub(super) fn store(db: &Connection, range: &CompleteRange) -> rusqlite::Result<()> {
    let (evidence, through) = match range.evidence {
        Evidence::Whole(through) => ("whole", through),
        Evidence::FirstHeard(time) => ("first heard", time),
        Evidence::Restated(through) => ("restated", through),
        Evidence::TakenOver => ("taken over", range.from),
    };
    let key = params![json_name(range.category), evidence, range.location, millis(range.from)];
    if let Evidence::Whole(_) = range.evidence {
        // A source moves its start back when it has filled a hole, and forward only past one.
        let own = "list = ?1 AND evidence = ?2 AND location = ?3";
        db.prepare_cached(&format!("DELETE FROM reception WHERE {own} AND since > ?4"))?
            .execute(key)?;
        let cut = format!(
            "UPDATE reception SET through = ?4 - 1 WHERE {own} AND since < ?4 AND through >= ?4"
        );
        db.prepare_cached(&cut)?.execute(key)?;
    }
    let through = millis(through);
    db.prepare_cached("INSERT OR REPLACE INTO reception VALUES (?1, ?2, ?3, ?4, ?5)")?
        .execute(&*[key, &[&through]].concat())
        .map(drop)
}

impl Archive {
    /// The time before which telegrams have been removed, though they were received.
    pub fn pruned_before(&self) -> Result<Option<Timestamp>, Error> {
        let sql = "SELECT value FROM meta WHERE key = 'pruned_before'";
        Ok(self.optional_number(sql, [])?.map(from_millis))
    }

    /// The category's complete ranges, in the order of their starts.
    pub fn complete_ranges(
        &self,
        category: Category,
    ) -> Result<Vec<(Timestamp, Timestamp)>, Error> {
        let sql = &format!(
            "SELECT {BEGUN}, through FROM reception r WHERE list = ?1 AND evidence = 'whole' ORDER BY 1"
        );

        self.read(|db| db.prepare_cached(sql)?.query_map([json_name(category)], times)?.collect())
    }

    /// The arrival time and probable type of each unreadable file that has not come again. An unknown type is empty.
    pub fn unread_between(
        &self,
        since: Timestamp,
        until: Timestamp,
    ) -> Result<Vec<(Timestamp, String)>, Error> {
        let sql = "SELECT failures.received, iif(info_type = ?3, '', info_type) FROM failures CROSS JOIN originals USING (id) CROSS JOIN digests USING (seq)
                   WHERE failures.received BETWEEN ?1 AND ?2 AND arrival != 'import'";
        let failure = |row: &rusqlite::Row<'_>| Ok((from_millis(row.get(0)?), row.get(1)?));
        self.read(|db| {
            db.prepare_cached(sql)?
                .query_map(params![millis(since), millis(until), ANY_TYPE], failure)?
                .collect()
        })
    }

    /// How complete each category is at the moment. Drills have no complete ranges.
    pub fn reception(&self, moment: Moment) -> Result<Reception, Error> {
        let categories = Category::ALL.into_iter().filter(|_| !moment.drill);
        self.read(|db| {
            let mut all: Reception = categories.map(|category| Ok((category, of_category(db, category, moment.now)?))).collect::<rusqlite::Result<_>>()?;
            // A telegram that came but could not be read is a hole too, until it comes again.
            let mut lost = db.prepare_cached(
                "SELECT info_type, max(failures.received) FROM failures CROSS JOIN originals USING (id) CROSS JOIN digests USING (seq)
                 WHERE failures.received <= ?1 AND arrival != 'import' GROUP BY info_type",
            )?;
            for row in lost.query_map([millis(moment.now)], |row| Ok((row.get::<_, String>(0)?, row.get(1)?)))? {
                let (type_code, time) = row?;
                let categories = match type_code == ANY_TYPE {
                    true => &Category::ALL[..],
                    false => hazards::type_of(&type_code).map_or(&[][..], |it| it.categories),
                };
                for (_, reception) in all.iter_mut().filter(|(category, _)| categories.contains(category)) {
                    reception.whole_since = reception.whole_since.max(Some(from_millis(time)));
                }
            }
            Ok(all)
        })
    }
}

fn times(row: &rusqlite::Row<'_>) -> rusqlite::Result<(Timestamp, Timestamp)> {
    Ok((from_millis(row.get(0)?), from_millis(row.get(1)?)))
}

fn of_category(
    db: &Connection,
    category: Category,
    now: Timestamp,
) -> rusqlite::Result<CategoryReception> {
    let mut statement = db.prepare_cached(&format!(
        "SELECT since, through FROM reception r WHERE list = ?1 AND evidence = ?2 AND {BEGUN} <= ?3
         ORDER BY through DESC LIMIT ?4",
    ))?;
    let mut latest = |evidence: &str| {
        let values = params![json_name(category), evidence, millis(now), RANGES_READ];
        statement.query_map(values, times)?.collect::<rusqlite::Result<Vec<_>>>()
    };
    let restated = latest("restated")?.first().map(|&(from, through)| (from, now.min(through)));
    let ranges = latest("whole")?;
    let Some(&(mut start, end)) = ranges.first() else {
        return Ok(CategoryReception { restated, ..CategoryReception::default() });
    };
    for (from, through) in ranges {
        if through >= start {
            start = start.min(from);
        }
    }
    let is_broken = now.duration_since(end) > GRACE;
    let taken_over =
        latest("taken over")?.into_iter().map(|(from, _)| from).filter(|it| *it > end).min();
    Ok(match taken_over.filter(|_| is_broken) {
        Some(time) => {
            CategoryReception { whole_since: Some(time), restated, ..CategoryReception::default() }
        }
        None => CategoryReception {
            has_complete_range: true,
            whole_since: Some(start),
            is_broken,
            restated,
        },
    })
}
