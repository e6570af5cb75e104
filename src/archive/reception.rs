//! What was received when: the stretches of time for which a source vouches, list by list.

use jiff::Timestamp;
use rusqlite::{Connection, params};

use super::{ANY_TYPE, Archive, Error, from_millis, millis};
use crate::hazards;
use crate::hazards::{Category, CategoryReception, GRACE, Moment, Reception, json_name};

/// Overlapping stretches are few: one for each source.
const STRETCHES_READ: u32 = 64;
/// From when a stretch `r` speaks.
const BEGUN: &str =
    "coalesce((SELECT through FROM reception WHERE list = r.list AND evidence = 'first heard'
                     AND location = r.location AND since = r.since), since)";

#[derive(Clone, Debug, PartialEq)]
pub struct CompleteRange {
    pub list: Category,
    /// The source's.
    pub location: String,
    pub from: Timestamp,
    pub evidence: Evidence,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Evidence {
    /// Every telegram through this time was brought.
    Whole(Timestamp),
    /// The stretch that has no start holds for past boards from this time on.
    FirstHeard(Timestamp),
    /// A document that states the whole list was unchanged through this time.
    Restated(Timestamp),
    /// A source that can vouch for nothing has brought a telegram after the others broke off.
    TakenOver,
}

pub(super) fn store(db: &Connection, stretch: &CompleteRange) -> rusqlite::Result<()> {
    let (evidence, through) = match stretch.evidence {
        Evidence::Whole(through) => ("whole", through),
        Evidence::FirstHeard(time) => ("first heard", time),
        Evidence::Restated(through) => ("restated", through),
        Evidence::TakenOver => ("taken over", stretch.from),
    };
    let key = params![json_name(stretch.list), evidence, stretch.location, millis(stretch.from)];
    if let Evidence::Whole(_) = stretch.evidence {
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

    /// The stretches in which every telegram of the list was brought, in the order of their starts.
    pub fn vouched(&self, list: Category) -> Result<Vec<(Timestamp, Timestamp)>, Error> {
        let sql = &format!(
            "SELECT {BEGUN}, through FROM reception r WHERE list = ?1 AND evidence = 'whole' ORDER BY 1"
        );

        self.read(|db| db.prepare_cached(sql)?.query_map([json_name(list)], times)?.collect())
    }

    /// When files came that could not be read and have not come again, each with the type that it seems to be, or nothing.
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

    /// Drills are not vouched for.
    pub fn reception(&self, moment: Moment) -> Result<Reception, Error> {
        let lists = Category::ALL.into_iter().filter(|_| !moment.drill);
        self.read(|db| {
            let mut all: Reception = lists.map(|list| Ok((list, of_list(db, list, moment.now)?))).collect::<rusqlite::Result<_>>()?;
            // A telegram that came but could not be read is a hole too, until it comes again.
            let mut lost = db.prepare_cached(
                "SELECT info_type, max(failures.received) FROM failures CROSS JOIN originals USING (id) CROSS JOIN digests USING (seq)
                 WHERE failures.received <= ?1 AND arrival != 'import' GROUP BY info_type",
            )?;
            for row in lost.query_map([millis(moment.now)], |row| Ok((row.get::<_, String>(0)?, row.get(1)?)))? {
                let (type_code, time) = row?;
                let lists = match type_code == ANY_TYPE {
                    true => &Category::ALL[..],
                    false => hazards::type_of(&type_code).map_or(&[][..], |it| it.lists),
                };
                for (_, reception) in all.iter_mut().filter(|(list, _)| lists.contains(list)) {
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

fn of_list(db: &Connection, list: Category, now: Timestamp) -> rusqlite::Result<CategoryReception> {
    let mut statement = db.prepare_cached(&format!(
        "SELECT since, through FROM reception r WHERE list = ?1 AND evidence = ?2 AND {BEGUN} <= ?3
         ORDER BY through DESC LIMIT ?4",
    ))?;
    let mut latest = |evidence: &str| {
        let values = params![json_name(list), evidence, millis(now), STRETCHES_READ];
        statement.query_map(values, times)?.collect::<rusqlite::Result<Vec<_>>>()
    };
    let restated = latest("restated")?.first().map(|&(from, through)| (from, now.min(through)));
    let stretches = latest("whole")?;
    let Some(&(mut start, end)) = stretches.first() else {
        return Ok(CategoryReception { restated, ..CategoryReception::default() });
    };
    for (from, through) in stretches {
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
        None => {
            CategoryReception { is_vouched: true, whole_since: Some(start), is_broken, restated }
        }
    })
}
