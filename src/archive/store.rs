//! Writing. Every write is safe to repeat, so a batch that fails is simply tried again.

use std::sync::Arc;

use rayon::prelude::*;
use rusqlite::{Connection, OptionalExtension, TransactionBehavior, params};

use super::error::Cause;
use super::prepare::{Reading, unpack};
use super::{
    Archive, Error, Prepared, SavedChange, SavedHealth, Seq, UNREADABLE, from_millis, millis, open,
    state,
};
use crate::digest::{Digest, Id};
use crate::lang::Lang;
use crate::places;
use crate::sources::Note;
use crate::text::fold;

pub enum Write {
    Document(Box<Prepared>),
    /// A file has come again: forget that it, or anything in it, failed.
    Retried {
        origin: String,
    },
    Note(Note),
    Health(Box<SavedHealth>),
    /// The changes found on one board, through the original `through`.
    Changes {
        drill: bool,
        changes: Vec<Arc<dyn SavedChange>>,
        through: Seq,
    },
    /// The row keys and identities of changes that were seen.
    Seen(Vec<(String, String)>),
}

impl Write {
    /// Whether it raises [`Archive::changes_revision`] by one.
    pub fn revises_changes(&self) -> bool {
        matches!(self, Self::Seen(_))
            || matches!(self, Self::Changes { changes, .. } if !changes.is_empty())
    }
}

impl Archive {
    /// All or nothing. Returns the ids of the documents that were not there before.
    pub fn write<'a>(
        &mut self,
        writes: impl IntoIterator<Item = &'a Write>,
    ) -> Result<Vec<Id>, Error> {
        if open::file_at(&self.path) != self.file {
            return Err(Error::new(&self.path, Cause::Gone));
        }
        let attempt = |db: &mut Connection| {
            let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            if !open::is_current(&transaction)? {
                return Ok(None);
            }
            let mut added = Vec::new();
            for write in writes {
                match write {
                    Write::Document(document) => added.extend(store(&transaction, document)?),
                    Write::Retried { origin } => forget_failures(&transaction, origin)?,
                    Write::Note(note) => state::note(&transaction, note)?,
                    Write::Health(health) => state::health(&transaction, health)?,
                    Write::Changes { drill, changes, through } => {
                        state::changes(&transaction, *drill, changes, *through)?
                    }
                    Write::Seen(changes) => state::seen(&transaction, changes)?,
                }
            }
            transaction.commit().map(|()| Some(added))
        };
        let added =
            attempt(&mut self.db).map_err(|error| Error::from_sqlite(&self.path, &error))?;
        added.ok_or_else(|| Error::new(&self.path, Cause::Reindexed))
    }
}

fn store(db: &Connection, document: &Prepared) -> rusqlite::Result<Option<Id>> {
    let Prepared { id, provenance, content, reading } = document;
    let received = millis(provenance.received);
    if reading.is_err() {
        db.prepare_cached("INSERT OR REPLACE INTO failures VALUES (?1, ?2, ?3)")?
            .execute(params![provenance.origin, id, received])?;
    }
    if db.prepare_cached("SELECT 1 FROM originals WHERE id = ?1")?.exists([id])? {
        return Ok(None);
    }
    let refusal = reading.as_ref().err().filter(|_| content.is_none());
    let seq = db
        .prepare_cached("INSERT INTO originals VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6)")?
        .insert(params![
            id,
            received,
            provenance.source,
            provenance.origin,
            provenance.arrival.name(),
            refusal
        ])?;
    if let Some((size, packed)) = content {
        db.prepare_cached("INSERT INTO contents VALUES (?1, ?2, ?3)")?.execute(params![
            seq,
            *size as i64,
            packed
        ])?;
    }
    index(db, seq, reading, &provenance.origin, provenance.received)?;
    Ok(Some(id.clone()))
}

/// The members of a file are named `file/member` or `file:line`.
fn forget_failures(db: &Connection, origin: &str) -> rusqlite::Result<()> {
    let sql = "DELETE FROM failures WHERE origin >= ?1 AND origin < ?1 || ';'
               AND substr(origin, length(?1) + 1, 1) IN ('', '/', ':')";
    db.prepare_cached(sql)?.execute([origin]).map(drop)
}

fn index(
    db: &Connection,
    seq: Seq,
    reading: &Result<Reading, String>,
    origin: &str,
    received: jiff::Timestamp,
) -> rusqlite::Result<()> {
    let mut telegram =
        db.prepare_cached("INSERT INTO telegrams VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)")?;
    let mut details = db.prepare_cached("INSERT INTO digests VALUES (?1, ?2, ?3, ?4, ?5)")?;
    let reading = match reading {
        Ok(reading) => reading,
        Err(cause) => {
            let search = fold(&format!("{UNREADABLE} {origin} {cause}"));
            let name = origin.rsplit(['/', '\\']).next().unwrap_or(origin);
            telegram.execute(params![seq, millis(received), UNREADABLE, "", false, 0, search])?;
            return details.execute(params![seq, name, "", cause, None::<Vec<u8>>]).map(drop);
        }
    };
    let Reading { digest, title, info_type, headline, search, packed_digest, .. } = reading;
    let (time, type_code, status) =
        (millis(digest.press), digest.type_code.as_str(), digest.status.as_str());
    telegram.execute(params![
        seq,
        time,
        type_code,
        status,
        digest.is_passing(),
        place_set(db, reading)?,
        search
    ])?;
    details.execute(params![seq, title, info_type, headline, packed_digest])?;

    let streams = digest.streams().into_iter().map(|key| (key, !digest.is_passing()));
    for (key, lasting) in streams.chain(digest.keepsake().map(|key| (key, true))) {
        db.prepare_cached("INSERT OR IGNORE INTO streams VALUES (NULL, ?1, ?2, ?3)")?
            .execute(params![key.as_str(), digest.is_drill(), lasting])?;
        db.prepare_cached("INSERT OR IGNORE INTO stream_entries SELECT id, ?2, ?3, ?4, ?5 FROM streams WHERE key = ?1")?
            .execute(params![key.as_str(), time, digest.act as i64, id_head(digest), seq])?;
    }
    Ok(())
}

/// The start of the id as a number, which sorts as the id does.
pub(super) fn id_head(digest: &Digest) -> i64 {
    digest.id.get(..15).and_then(|head| i64::from_str_radix(head, 16).ok()).unwrap_or_default()
}

fn place_set(db: &Connection, reading: &Reading) -> rusqlite::Result<i64> {
    let codes = reading.places.keys().map(String::as_str).collect::<Vec<_>>().join(" ");
    let written = reading.places.values().map(String::as_str).collect::<Vec<_>>().join("\n");
    let hash = crate::telegram::id(format!("{codes}{written}").as_bytes());
    let mut known = db.prepare_cached("SELECT id FROM place_sets WHERE hash = ?1")?;
    if let Some(id) = known.query_row([&hash[..32]], |row| row.get(0)).optional()? {
        return Ok(id);
    }
    let mut names = std::collections::BTreeSet::from([written]);
    for (code, name) in &reading.places {
        names.extend(places::volcano(code).map(|volcano| volcano.en.to_owned()));
        if let Some(prefecture) = places::prefecture_of(code) {
            names.extend([
                prefecture.ja.to_owned(),
                prefecture.en.to_owned(),
                places::area_name(code, name, Lang::En),
            ]);
        }
    }
    let names = fold(&Vec::from_iter(names).join("\n"));
    db.prepare_cached("INSERT INTO place_sets VALUES (NULL, ?1, ?2, ?3)")?.insert(params![
        &hash[..32],
        codes,
        names
    ])
}

/// Reads every original again, on all cores.
pub(super) fn index_all(
    db: &Connection,
    progress: &mut dyn FnMut(u64, u64),
) -> rusqlite::Result<()> {
    struct Original {
        seq: Seq,
        id: Id,
        origin: String,
        received: i64,
        refusal: Option<String>,
        packed: Option<Vec<u8>>,
    }
    let total: i64 = db.query_row("SELECT count(*) FROM originals", [], |row| row.get(0))?;
    let mut page = db.prepare(
        "SELECT seq, id, origin, received, refusal, zstd FROM originals LEFT JOIN contents USING (seq)
         WHERE seq > ?1 ORDER BY seq LIMIT 64",
    )?;
    let (mut last, mut done) = (0, 0);
    loop {
        let rows = page.query_map([last], |row| {
            let (seq, id, origin) = (row.get(0)?, row.get(1)?, row.get(2)?);
            Ok(Original {
                seq,
                id,
                origin,
                received: row.get(3)?,
                refusal: row.get(4)?,
                packed: row.get(5)?,
            })
        })?;
        let originals = rows.collect::<rusqlite::Result<Vec<_>>>()?;
        let Some(newest) = originals.last() else { break };
        last = newest.seq;
        let read = |original: &Original| match original.packed.as_deref().map(unpack) {
            Some(Ok(bytes)) => Reading::of(&bytes, &original.id),
            Some(Err(_)) => Err("its stored copy is damaged".to_owned()),
            None => Err(original.refusal.clone().unwrap_or_default()),
        };
        let readings: Vec<_> = originals.par_iter().map(read).collect();
        for (original, reading) in originals.iter().zip(&readings) {
            index(db, original.seq, reading, &original.origin, from_millis(original.received))?;
        }
        done += originals.len() as u64;
        progress(done, total.unsigned_abs());
    }
    let alive = "DELETE FROM failures WHERE id IN (SELECT id FROM originals JOIN telegrams USING (seq) WHERE type != ?1)";
    db.execute(alive, [UNREADABLE]).map(drop)
}
