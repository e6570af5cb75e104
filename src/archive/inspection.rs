//! Checking an archive of any format, however damaged, without changing it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rusqlite::Connection;

use super::blob_store::{BlobStore, Bytes, Unpacker};
use super::connect::Connected;
use super::original::OriginalRow;
use super::{BadRecord, Error, Seq, open};
use crate::file::OpenArchive;
use crate::telegram;

/// This many bytes of originals are hashed at once.
const PART: usize = 16 << 20;

pub struct Inspection {
    pub(super) db: Connection,
    pub(super) path: PathBuf,
    pub(super) format: i64,
    /// As [`Self::find_bad_records`] found them.
    pub(super) bad_records: Vec<BadRecord>,
    /// Keeps the rest of the process from opening the files, which would release the connection's locks.
    _file: Arc<OpenArchive>,
}

#[derive(Debug, Default, PartialEq)]
pub struct CheckResult {
    /// Originals that match their ids.
    pub intact: usize,
    /// Originals whose bytes survive, but whose id and origin are lost.
    pub unverified: usize,
    /// Originals whose bytes are lost, with the id and origin where those survive.
    pub lost: Vec<Option<(String, String)>>,
    /// What SQLite finds wrong with the file, or which of its tables could not be saved whole.
    pub faults: Vec<String>,
}

impl CheckResult {
    pub fn is_intact(&self) -> bool {
        self.unverified == 0 && self.lost.is_empty() && self.faults.is_empty()
    }
}

/// What is left of one original.
pub(super) struct Salvaged {
    pub seq: Seq,
    pub record: Option<OriginalRow>,
    /// `None` if the bytes are lost, or do not match the record's id.
    pub bytes: Option<Bytes>,
}

impl Inspection {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let Connected { db, file, format, .. } = open::open_unmigrated(path)?;
        Ok(Self { db, path: path.to_owned(), format, bad_records: Vec::new(), _file: file })
    }

    /// Checks every original against its id, and runs SQLite's integrity check.
    /// `progress` is called with the number done and the total.
    pub fn check(&self, progress: &mut dyn FnMut(u64, u64)) -> Result<CheckResult, Error> {
        self.walk(progress, &mut |_| Ok(()))
    }

    /// The highest number that any table has for an original.
    #[expect(clippy::disallowed_methods, reason = "the integrity check names a table that fails")]
    pub(super) fn last_seq(&self) -> Seq {
        let ends = [
            "SELECT seq FROM sqlite_sequence WHERE name = 'originals'",
            "SELECT max(seq) FROM originals",
            "SELECT max(seq) FROM telegrams",
        ];
        let end = |sql| self.db.query_row(sql, [], |row| row.get::<_, u32>(0)).ok();
        ends.into_iter().find_map(end).unwrap_or_default().into()
    }

    /// Visits the originals, newest first. Each is looked up by number, so that a damaged page hides only its own rows.
    pub(super) fn walk(
        &self,
        progress: &mut dyn FnMut(u64, u64),
        visit: &mut dyn FnMut(Vec<Salvaged>) -> Result<(), Error>,
    ) -> Result<CheckResult, Error> {
        let (mut result, last) = (CheckResult::default(), self.last_seq());
        let (mut originals, mut seqs) =
            (Unpacker::new(&self.db, BlobStore::Originals), 1..last + 1);
        while !seqs.is_empty() {
            let (mut part, mut size) = (Vec::new(), 0);
            while size < PART
                && let Some(seq) = seqs.next_back()
            {
                let (record, bytes) = (OriginalRow::read(&self.db, seq), originals.get(seq));
                // Pruning leaves gaps in the numbers, and a damaged page may have held one of those.
                let is_gap =
                    matches!((&record, &bytes), (Ok(None), Ok(None) | Err(_)) | (Err(_), Ok(None)));
                if !is_gap {
                    #[expect(clippy::disallowed_methods, reason = "the result counts the loss")]
                    let (record, bytes) = (record.ok().flatten(), bytes.ok().flatten());
                    size += bytes.as_ref().map_or(0, |it| it.len()) + 1024;
                    part.push(Salvaged { seq, record, bytes });
                }
            }
            part.par_iter_mut().for_each(|Salvaged { record, bytes, .. }| {
                bytes.take_if(|it| record.as_ref().is_some_and(|of| telegram::id(it) != *of.id));
            });
            part.iter().for_each(|salvaged| result.count(salvaged));
            visit(part)?;
            progress((last + 1 - seqs.end).unsigned_abs(), last.unsigned_abs());
        }
        let sql = "PRAGMA integrity_check(1)";
        let answer = self.db.query_row(sql, [], |row| row.get::<_, String>(0));
        let answer = answer.unwrap_or_else(|error| error.to_string());
        result
            .faults
            .extend((answer != "ok").then(|| answer.lines().last().unwrap_or_default().into()));
        match columns_with_bad_numbers(&self.db) {
            Ok(columns) => {
                result.faults.extend(columns.iter().map(|(table, it)| format!("{table}.{it}")))
            }
            Err(error) if result.faults.is_empty() => result.faults.push(error.to_string()),
            Err(_) => {}
        }
        Ok(result)
    }
}

/// Each table and integer column that holds something else. SQLite's own check allows any value in any column.
pub(super) fn columns_with_bad_numbers(db: &Connection) -> rusqlite::Result<Vec<(String, String)>> {
    let sql = "SELECT t.name, c.name FROM sqlite_schema t, pragma_table_info(t.name) c
               WHERE t.type = 'table' AND c.type = 'INTEGER' AND c.\"notnull\"";
    let mut bad = Vec::new();
    for names in db.prepare(sql)?.query_map([], |row| <(String, String)>::try_from(row))? {
        let (table, column) = names?;
        let sql = format!("SELECT 1 FROM \"{table}\" WHERE typeof(\"{column}\") != 'integer'");
        if db.prepare(&sql)?.exists([])? {
            bad.push((table, column));
        }
    }
    Ok(bad)
}

impl CheckResult {
    fn count(&mut self, Salvaged { record, bytes, .. }: &Salvaged) {
        match (record, bytes) {
            (Some(_), Some(_)) | (Some(OriginalRow { refusal: Some(_), .. }), None) => {
                self.intact += 1
            }
            (None, Some(_)) => self.unverified += 1,
            (_, None) => self
                .lost
                .push(record.as_ref().map(|it| (it.id.to_string(), it.provenance.origin.clone()))),
        }
    }
}
