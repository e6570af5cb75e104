//! Copying an archive: a backup of an intact archive, and the salvage of a damaged archive.

use std::path::Path;

use jiff::Timestamp;
use rayon::prelude::*;
use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use super::connect::{Purpose, open_immutable};
use super::draft::{Draft, refuse_log_at};
use super::error::Cause;
use super::inspection::{CheckResult, Inspection, Salvaged, columns_with_bad_numbers};
use super::original::OriginalRow;
use super::reindex::Indexed;
use super::store::{record_failure, store_document};
use super::{ANY_TYPE, Arrival, Error, Prepared, Provenance, Seq, from_millis};
use crate::file::ArchiveFiles;
use crate::lang::Phrase;

/// The tables that cannot be rebuilt from the originals, each with the format that introduced it.
const TABLES: [(&str, i64); 9] = [
    ("meta", 1),
    ("failures", 1),
    ("changes", 1),
    ("ledger", 1),
    ("health", 1),
    ("reception", 2),
    ("news", 2),
    ("subscriptions", 2),
    ("letters", 2),
];

impl Inspection {
    /// Writes a consistent copy, even while other programs write.
    /// An existing file is replaced only if it is an archive that is not in use, and the new copy passes a check: the
    /// old file may be the last intact copy.
    pub fn back_up(&self, to: &Path, progress: &mut dyn FnMut(u64, u64)) -> Result<(), Error> {
        self.refuse_own_file(to)?;
        refuse_log_at(to)?;
        let replaces = to.exists();
        if replaces && !(to.is_file() && open_immutable(to, Purpose::Inspect).is_ok()) {
            return Err(Error::new(to, Cause::FileExists));
        }
        let draft = Draft::beside(to)?;
        draft.copy(&self.db, &self.path)?;
        if replaces && !Self::open(&draft.file)?.check(progress)?.is_intact() {
            return Err(Error::new(&self.path, Cause::Corrupt));
        }
        draft.finish(replaces)
    }

    fn refuse_own_file(&self, to: &Path) -> Result<(), Error> {
        match ArchiveFiles::of(&self.path).contains(to) {
            true => Err(Error::new(to, Cause::FileExists)),
            false => Ok(()),
        }
    }

    /// Checks the archive, and copies all that can be read into a new one. There, a lost telegram counts as unreadable,
    /// so the rows that it may have changed are unconfirmed.
    pub fn salvage(
        &self,
        to: &Path,
        now: Timestamp,
        progress: &mut dyn FnMut(u64, u64),
    ) -> Result<CheckResult, Error> {
        self.refuse_own_file(to)?;
        refuse_log_at(to)?;
        if to.exists() {
            return Err(Error::new(to, Cause::FileExists));
        }
        let draft = Draft::beside(to)?;
        let mut fill = || {
            let mut new = draft.create()?;
            let broken = new.transact(|db| self.copy_tables(db))?;
            let mut result = self.walk(progress, &mut |part| {
                let old: Vec<_> = part.iter().map(|it| Indexed::read(&self.db, it.seq)).collect();
                let documents: Vec<_> =
                    part.into_par_iter().zip(old).map(|(it, old)| document(it, old, now)).collect();
                new.transact(|db| {
                    documents.iter().try_for_each(|(seq, document, is_lost)| {
                        if *is_lost {
                            record_failure(db, &document.id, &document.provenance)?;
                        }
                        store_document(db, Some(*seq), document).map(drop)
                    })
                })?;
                new.compact_all()
            })?;
            result.faults.extend(broken.into_iter().map(|table| format!("table {table}")));
            Ok(result)
        };
        let result = fill().map_err(|error: Error| Error::new(to, error.cause))?;
        draft.finish(false).map(|()| result)
    }

    /// Copies each table as far as it can be read. Returns the tables that could not be read to the end.
    fn copy_tables(&self, to: &Connection) -> rusqlite::Result<Vec<&'static str>> {
        let mut broken = Vec::new();
        for (table, _) in TABLES.into_iter().filter(|(_, format)| *format <= self.format) {
            let (mut rows, mut names): (Vec<Vec<Value>>, _) = Default::default();
            let read = self.db.prepare(&format!("SELECT * FROM {table}")).and_then(|mut all| {
                // A later format may have more columns.
                names = Vec::from_iter(all.column_names()).join(", ");
                let columns = 0..all.column_count();
                let values =
                    |row: &rusqlite::Row<'_>| columns.clone().map(|it| row.get(it)).collect();
                all.query_map([], values)?.try_for_each(|row| row.map(|row| rows.push(row)))
            });
            broken.extend(read.err().map(|_| table));
            for row in rows {
                let marks = vec!["?"; row.len()].join(", ");
                to.prepare_cached(&format!(
                    "INSERT OR IGNORE INTO {table} ({names}) VALUES ({marks})"
                ))?
                .execute(params_from_iter(row))?;
            }
        }
        self.bad_records.iter().try_for_each(|record| record.discard(to))?;
        for (table, column) in columns_with_bad_numbers(to)? {
            to.execute(&format!("DELETE FROM {table} WHERE typeof({column}) != 'integer'"), [])?;
        }
        // Sequence numbers must not be reused, or new entries would count as already handled.
        to.execute_batch(
            "DELETE FROM meta WHERE key = 'reindexed_since';
             DELETE FROM sqlite_sequence WHERE name = 'news';
             INSERT INTO sqlite_sequence SELECT 'news', max(ifnull(max(through), 0), ifnull((SELECT max(seq) FROM news), 0))
             FROM subscriptions",
        )?;
        to.execute("INSERT INTO sqlite_sequence VALUES ('originals', ?1)", [self.last_seq()])?;
        Ok(broken)
    }
}

/// Returns the original's number, the document to store, and whether its bytes are lost.
fn document(
    Salvaged { seq, record, bytes }: Salvaged,
    old: rusqlite::Result<Indexed>,
    now: Timestamp,
) -> (Seq, Prepared, bool) {
    // The index itself may be damaged. The check's result reports that.
    let (time, old_type) = match &old {
        Ok(old) => (Some(from_millis(old.time)), old.type_code),
        Err(_) => (None, None),
    };
    let (id, mut provenance, refusal) = match record {
        Some(OriginalRow { id, provenance, refusal, .. }) => (Some(id), provenance, refusal),
        None => {
            let (source, origin) = ("salvage".to_owned(), format!("salvage/{seq}"));
            let received = time.unwrap_or(now);
            (None, Provenance { source, origin, received, arrival: Arrival::Backfill }, None)
        }
    };
    let is_lost = bytes.is_none() && refusal.is_none();
    if is_lost {
        // The origin is changed, so that a later file of the same name does not clear the failure.
        provenance.origin = format!("{}#{seq}", provenance.origin);
        (provenance.received, provenance.arrival) =
            (time.unwrap_or(provenance.received), Arrival::Backfill);
    }
    let lost =
        || Phrase::new("アーカイブの破損で失われました", "it was lost to damage in the archive");
    let mut document = match (bytes, id) {
        // The walk has checked the bytes against this id.
        (Some(bytes), Some(id)) => Prepared::with_id(&bytes, id, provenance),
        (Some(bytes), None) => Prepared::new(Ok(bytes.to_vec()), provenance),
        (None, _) => Prepared::new(Err(refusal.unwrap_or_else(lost)), provenance),
    };
    if let Err(refusal) = &mut document.reading {
        refusal.probable_type = match old {
            Err(_) if is_lost => Some(ANY_TYPE),
            _ => old_type.or(refusal.probable_type),
        };
    }
    (seq, document, is_lost)
}
