//! Writing the index: the tables that are derived from the originals.

use rusqlite::{Connection, OptionalExtension, params};

use super::compact::mark_for_compaction;
use super::prepare::{Reading, Refusal};
use super::{Provenance, Seq, UNREADABLE, millis};
use crate::hazards::{Extract, SUMMARY, VERSION};
use crate::lang::Lang;
use crate::places;
use crate::text::fold;

/// Makes an original's rows, or replaces them.
pub(super) fn index(
    db: &Connection,
    seq: Seq,
    reading: &Result<Reading, Refusal>,
    Provenance { origin, received, .. }: &Provenance,
) -> rusqlite::Result<()> {
    let mut telegram =
        db.prepare_cached("REPLACE INTO telegrams VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)")?;
    let mut details = db.prepare_cached("REPLACE INTO digests VALUES (?1, ?2, ?3, ?4, ?5, ?6)")?;
    let reading = match reading {
        Ok(reading) => reading,
        Err(Refusal { cause, probable_type }) => {
            let cause = cause.stored();
            let search = fold(&format!("{UNREADABLE} {origin} {cause}"));
            let name = origin.rsplit(['/', '\\']).next().unwrap_or(origin);
            telegram.execute(params![seq, millis(*received), UNREADABLE, "", false, 0, search])?;
            let probable_type = probable_type.unwrap_or_default();
            let values = params![seq, name, probable_type, cause, None::<Vec<u8>>, VERSION];
            return details.execute(values).map(drop);
        }
    };
    let Reading { extract, title, info_type, headline, search, packed_extract, .. } = reading;
    let (time, type_code, status) =
        (millis(extract.press), extract.type_code.as_str(), extract.status.as_str());
    let (is_short_lived, places) = (extract.is_short_lived(), place_set(db, reading)?);
    telegram.execute(params![seq, time, type_code, status, is_short_lived, places, search])?;
    details.execute(params![seq, title, info_type, headline, packed_extract, VERSION])?;
    if type_code == SUMMARY {
        mark_for_compaction(db, extract.press)?;
    }

    let streams = extract.streams().into_iter().map(|key| (key, !is_short_lived));
    for (key, lasting) in streams.chain(extract.last_stream().map(|key| (key, true))) {
        db.prepare_cached("INSERT INTO streams VALUES (NULL, ?1, ?2, ?3) ON CONFLICT DO UPDATE SET lasting = 1 WHERE ?3 > lasting")?
            .execute(params![key.as_str(), extract.is_drill(), lasting])?;
        db.prepare_cached(
            "REPLACE INTO stream_entries SELECT id, ?2, ?3, ?4, ?5, ?6 FROM streams WHERE key = ?1",
        )?
        .execute(params![
            key.as_str(),
            time,
            extract.info_type as i64,
            id_head(extract),
            seq,
            VERSION
        ])?;
    }
    Ok(())
}

/// The start of the id as a number, which sorts as the id does.
#[expect(clippy::disallowed_methods, reason = "an id that is not hex only loses a tie")]
fn id_head(extract: &Extract) -> i64 {
    extract.id.get(..15).and_then(|head| i64::from_str_radix(head, 16).ok()).unwrap_or_default()
}

fn place_set(db: &Connection, reading: &Reading) -> rusqlite::Result<i64> {
    let codes = reading.places.keys().map(String::as_str).collect::<Vec<_>>().join(" ");
    let written = reading.places.values().map(String::as_str).collect::<Vec<_>>().join("\n");
    let hash =
        place_set_prefix() + &crate::telegram::id(format!("{codes}{written}").as_bytes())[..32];
    let mut existing = db.prepare_cached("SELECT id FROM place_sets WHERE hash = ?1")?;
    if let Some(id) = existing.query_row([&hash], |row| row.get(0)).optional()? {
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
    db.prepare_cached("INSERT INTO place_sets VALUES (NULL, ?1, ?2, ?3)")?
        .insert(params![&hash, codes, names])
}

/// The hash starts with the version, so that the next version makes new place sets with its own names.
pub(super) fn place_set_prefix() -> String {
    format!("{VERSION}/")
}
