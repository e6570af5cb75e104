//! Listing and searching the stored telegrams.

use std::ops::ControlFlow;

use jiff::Timestamp;
use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use super::copies::{EARLIER_LOOKALIKES, is_copy};
use super::{Archive, Error, Seq, from_millis, millis};
use crate::hazards::{self, Id};
use crate::lang::Phrase;
use crate::places::{Place, Places, RiverName, prefecture_of};
use crate::text::fold;

/// The type under which a refused file is listed.
pub const UNREADABLE: &str = "unreadable";
/// The probable type of a lost original that could have been any telegram.
pub const ANY_TYPE: &str = "*";
/// The probable type of a file that is no telegram, and so no loss.
pub const NO_TELEGRAM: &str = "-";

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub seq: Seq,
    pub id: Id,
    /// Control/DateTime. For an unreadable file, when it came.
    pub time: Timestamp,
    pub type_code: String,
    pub status: String,
    /// For an unreadable file, the file's name.
    pub title: String,
    /// For an unreadable file, its probable type, or empty.
    pub info_type: String,
    pub headline: String,
    /// Why the file is unreadable, if it is.
    pub cause: Option<Phrase>,
    pub received: Timestamp,
    pub source: String,
    pub origin: String,
}

impl Entry {
    pub fn is_unreadable(&self) -> bool {
        self.type_code == UNREADABLE
    }

    /// The type that an unreadable file seems to be.
    pub fn probable_type(&self) -> Option<&str> {
        let is_type = |code: &&str| !matches!(*code, "" | ANY_TYPE | NO_TELEGRAM);
        Some(&*self.info_type).filter(|code| self.is_unreadable() && is_type(code))
    }

    fn from_row(row: &rusqlite::Row<'_>) -> rusqlite::Result<Self> {
        let (type_code, text): (String, String) = (row.get(3)?, row.get(7)?);
        let (headline, cause) = match type_code == UNREADABLE {
            true => (String::new(), Some(Phrase::from_stored(&text))),
            false => (text, None),
        };
        Ok(Self {
            seq: row.get(0)?,
            id: row.get(1)?,
            time: from_millis(row.get(2)?),
            type_code,
            status: row.get(4)?,
            title: row.get(5)?,
            info_type: row.get(6)?,
            headline,
            cause,
            received: from_millis(row.get(8)?),
            source: row.get(9)?,
            origin: row.get(10)?,
        })
    }
}

const COLUMNS: &str =
    "seq, id, time, type, status, title, info_type, headline, received, source, origin";

/// An entry passes if it has any of the types, any of the places, and all of the words.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Filter {
    /// Type codes, or their beginnings.
    pub types: Vec<String>,
    pub places: Places,
    pub since: Option<Timestamp>,
    pub until: Option<Timestamp>,
    pub words: Vec<String>,
}

impl Filter {
    fn to_sql(&self, db: &Connection) -> rusqlite::Result<(String, Vec<Value>)> {
        let mut terms = vec!["time BETWEEN ? AND ?".to_owned()];
        let mut values: Vec<Value> = vec![
            self.since.map_or(i64::MIN, millis).into(),
            self.until.map_or(i64::MAX, millis).into(),
        ];
        if !self.types.is_empty() {
            terms.push(format!(
                "({})",
                vec!["instr(lower(type), ?) = 1"; self.types.len()].join(" OR ")
            ));
            // A range of codes that differ by region alone is stored without the number.
            let stored = |code: &String| {
                let code = fold(code);
                hazards::type_of(&code.to_uppercase()).map_or(code, |it| fold(it.code))
            };
            values.extend(self.types.iter().map(|code| stored(code).into()));
        }
        if !self.places.is_everywhere() {
            let names = |code: &str| {
                self.places.any(|place| place.touches_area(code) || place.covers_volcano(code))
            };
            let of_areas = place_sets(db, "codes", |codes| codes.split(' ').any(names))?;
            let mut of_rivers = Vec::new();
            for place in self.places.named() {
                if let Place::River(river) = place {
                    of_rivers.extend(forecasts_of(db, river)?);
                }
            }
            terms.push(format!("({of_areas} OR seq IN ({}))", of_rivers.join(",")));
        }
        for word in self.words.iter().map(|word| fold(word)) {
            terms.push(format!(
                "({} OR instr(search, ?))",
                place_sets(db, "names", |names| names.contains(&word))?
            ));
            values.push(word.into());
        }
        Ok((terms.join(" AND "), values))
    }
}

/// The numbers of a river's flood forecasts. Their titles name the river, even in a cancellation.
fn forecasts_of(db: &Connection, river: &RiverName) -> rusqlite::Result<Vec<String>> {
    let mut statement = db.prepare_cached(
        "SELECT seq, title, coalesce(codes, '') FROM telegrams CROSS JOIN digests USING (seq)
         LEFT JOIN place_sets ON place_sets.id = place_set WHERE type = 'VXKO' AND instr(search, ?1)",
    )?;
    let mut rows = statement.query([river.name()])?;
    let mut seqs = Vec::new();
    while let Some(row) = rows.next()? {
        let (title, codes) = (row.get_ref(1)?.as_str()?, row.get_ref(2)?.as_str()?);
        let is_in = |prefecture| codes.split(' ').any(|it| prefecture_of(it) == Some(prefecture));
        // A forecast that names no place may be in any prefecture.
        if river.fits(title) && (codes.is_empty() || river.prefecture.is_none_or(is_in)) {
            seqs.push(row.get::<_, i64>(0)?.to_string());
        }
    }
    Ok(seqs)
}

/// An SQL condition for the telegrams whose set of places passes `test`.
fn place_sets(
    db: &Connection,
    column: &str,
    test: impl Fn(&str) -> bool,
) -> rusqlite::Result<String> {
    let mut statement = db.prepare_cached(&format!("SELECT id, {column} FROM place_sets"))?;
    let mut rows = statement.query([])?;
    let mut ids = Vec::new();
    while let Some(row) = rows.next()? {
        if test(row.get_ref(1)?.as_str()?) {
            ids.push(row.get::<_, i64>(0)?.to_string());
        }
    }
    Ok(format!("place_set IN ({})", ids.join(",")))
}

impl Archive {
    /// Visits the entries that pass, newest first, until `visit` breaks off.
    /// A telegram that is stored in several forms is listed once, in the form that came first.
    pub fn history(
        &self,
        filter: &Filter,
        mut visit: impl FnMut(Entry) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.read(|db| {
            let (terms, values) = filter.to_sql(db)?;
            let mut statement = db.prepare(&format!(
                "SELECT {COLUMNS}, {EARLIER_LOOKALIKES} FROM telegrams INDEXED BY telegrams_by_time
                 CROSS JOIN digests USING (seq) CROSS JOIN originals USING (seq)
                 WHERE {terms} ORDER BY time DESC, seq DESC"
            ))?;
            let mut rows = statement.query(params_from_iter(values))?;
            while let Some(row) = rows.next()? {
                let (entry, lookalikes) =
                    (Entry::from_row(row)?, row.get_ref(11)?.as_str_or_null()?);
                if !is_copy(db, entry.seq, lookalikes)? && visit(entry).is_break() {
                    break;
                }
            }
            Ok(())
        })
    }

    /// The first `limit` entries that pass.
    pub fn page(&self, filter: &Filter, limit: usize) -> Result<Vec<Entry>, Error> {
        let mut entries = Vec::new();
        self.history(filter, |entry| {
            entries.push(entry);
            if entries.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(entries)
    }

    /// Up to ten entries whose id starts with `prefix`.
    pub fn find(&self, prefix: &str) -> Result<Vec<Entry>, Error> {
        let sql = format!(
            "SELECT {COLUMNS} FROM originals CROSS JOIN telegrams USING (seq) CROSS JOIN digests USING (seq)
             WHERE id >= ?1 AND id < ?1 || 'g' AND substr(id, 1, length(?1)) = ?1 LIMIT 10"
        );
        self.read(|db| db.prepare_cached(&sql)?.query_map([prefix], Entry::from_row)?.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::Filter;
    use crate::places::resolve_with_rivers;
    use crate::testing::*;

    #[test]
    fn a_river_finds_its_own_flood_forecasts() {
        let (_folder, mut archive) = scratch_archive();
        let flood = |minute, river, town| Draft::river(at(minute), river, "30", &[town]);
        let tone = flood(0, ("830303000100", "利根川上流部"), "1020100");
        let drafts = [
            tone.clone(),
            flood(1, ("830303000200", "利根川下流部"), ICHIHARA.0),
            flood(2, ("830303000300", "常陸利根川"), ICHIHARA.0),
            chiba("VPWW55", 3, &["03"]),
            tone.cancelled_bare().pressed(at(4)),
        ];
        import(&mut archive, &drafts);
        let minutes = |names: &[&str]| {
            let places = Places::only(names.iter().map(|it| resolve_with_rivers(it).unwrap()));
            let entries = archive.page(&Filter { places, ..Filter::default() }, 9).unwrap();
            Vec::from_iter(entries.iter().map(|it| it.time.duration_since(at(0)).as_mins()))
        };
        assert_eq!(minutes(&["利根川"]), [4, 1, 0]);
        assert_eq!(minutes(&["利根川下流部"]), [1]);
        assert_eq!(minutes(&["群馬県利根川"]), [4, 0]);
        assert_eq!(minutes(&["利根川上流部", "市原市"]), [4, 3, 2, 1, 0]);
    }
}
