//! Telling that two originals are one telegram, such as its XML and its JSON.

use rusqlite::Connection;

use super::Seq;
use super::blob_store::{BlobStore, Unpacker};
use super::extracts::Extracts;
use crate::hazards::Extract;
use crate::telegram;

/// A column for a query on `telegrams`: the numbers of earlier originals with the same row in the index.
pub(super) const EARLIER_LOOKALIKES: &str = "(
    SELECT group_concat(earlier.seq) FROM telegrams earlier INDEXED BY telegrams_by_time
    WHERE earlier.time = telegrams.time AND earlier.seq < telegrams.seq AND telegrams.place_set != 0
      AND earlier.place_set = telegrams.place_set AND earlier.search = telegrams.search)";

/// Whether the original is the same telegram as one of its [`EARLIER_LOOKALIKES`].
pub(super) fn is_copy(
    db: &Connection,
    seq: Seq,
    lookalikes: Option<&str>,
) -> rusqlite::Result<bool> {
    let Some(lookalikes) = lookalikes else { return Ok(false) };
    let mut extracts = Extracts::new(db);
    let Some(own) = extracts.get(seq)? else { return Ok(false) };
    for earlier in lookalikes.split(',').flat_map(str::parse) {
        let Some(other) = extracts.get(earlier)? else { continue };
        let has_same_extract = Extract { id: own.id.clone(), ..Extract::clone(&other) } == *own;
        // An empty extract proves too little, so two such originals in the same format count as two telegrams.
        if has_same_extract && (own.payload.get().is_some() || differ_in_form(db, seq, earlier)?) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn differ_in_form(db: &Connection, one: Seq, other: Seq) -> rusqlite::Result<bool> {
    let is_json = |seq| -> rusqlite::Result<bool> {
        let bytes = Unpacker::new(db, BlobStore::Originals).get(seq)?;
        Ok(bytes.is_some_and(|it| telegram::as_text(&it).trim_start().starts_with('{')))
    };
    Ok(is_json(one)? != is_json(other)?)
}
