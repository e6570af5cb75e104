//! The tables that are derived from the originals.

use rayon::prelude::*;
use rusqlite::{Connection, OptionalExtension, params};

use super::prepare::{Reading, Refusal, unpack};
use super::{Seq, UNREADABLE, from_millis, millis};
use crate::hazards::{Digest, Id, VERSION};
use crate::lang::Lang;
use crate::lang::Phrase;
use crate::places;
use crate::text::fold;

/// Whether the derived tables were made by this version's converter.
pub(super) fn is_current(db: &Connection) -> rusqlite::Result<bool> {
    let mut statement = db.prepare_cached("SELECT value FROM meta WHERE key = 'digest_version'")?;
    let version: Option<String> = statement.query_row([], |row| row.get(0)).optional()?;
    Ok(version.as_deref() == Some(VERSION))
}

pub(super) fn clear_index(transaction: &Connection) -> rusqlite::Result<()> {
    transaction.execute_batch(include_str!("derived.sql"))?;
    transaction
        .execute("INSERT OR REPLACE INTO meta VALUES ('digest_version', ?1)", [VERSION])
        .map(drop)
}

pub(super) fn index(
    db: &Connection,
    seq: Seq,
    reading: &Result<Reading, Refusal>,
    origin: &str,
    received: jiff::Timestamp,
) -> rusqlite::Result<()> {
    let mut telegram =
        db.prepare_cached("INSERT INTO telegrams VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)")?;
    let mut details = db.prepare_cached("INSERT INTO digests VALUES (?1, ?2, ?3, ?4, ?5)")?;
    let reading = match reading {
        Ok(reading) => reading,
        Err(Refusal { cause, probable_type }) => {
            let cause = cause.stored();
            let search = fold(&format!("{UNREADABLE} {origin} {cause}"));
            let name = origin.rsplit(['/', '\\']).next().unwrap_or(origin);
            telegram.execute(params![seq, millis(received), UNREADABLE, "", false, 0, search])?;
            return details
                .execute(params![
                    seq,
                    name,
                    probable_type.unwrap_or_default(),
                    cause,
                    None::<Vec<u8>>
                ])
                .map(drop);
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
    for (key, lasting) in streams.chain(digest.last_stream().map(|key| (key, true))) {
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
        let read = |Original { id, origin, received, refusal, packed, .. }: &Original| match packed
            .as_deref()
            .map(unpack)
        {
            Some(Ok(bytes)) => Reading::of(&bytes, id, origin, from_millis(*received))
                .map_err(|cause| Refusal::new(cause, &bytes, origin)),
            Some(Err(_)) => Err(Refusal::new(
                Phrase::new("保存してある写しが壊れています", "its stored copy is damaged"),
                &[],
                origin,
            )),
            None => Err(Refusal::new(
                Phrase::from_stored(refusal.as_deref().unwrap_or_default()),
                &[],
                origin,
            )),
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
