//! The work on a document that needs no database: hashing, compressing and digesting it.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::Timestamp;

use super::pack::{fill_page, pack};
use crate::hazards;
use crate::hazards::{Digest, Id};
use crate::lang::Phrase;
use crate::telegram::{self, Telegram};
use crate::text::fold;

/// How an original came, which decides whether its changes are marked and alarmed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    Live,
    /// History fetched on a first start.
    Backfill,
    Import,
}

impl Arrival {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Live => "live",
            Self::Backfill => "backfill",
            Self::Import => "import",
        }
    }

    pub(super) fn named(name: &str) -> Self {
        [Self::Live, Self::Backfill]
            .into_iter()
            .find(|arrival| arrival.name() == name)
            .unwrap_or(Self::Import)
    }
}

#[derive(Clone, Debug)]
pub struct Provenance {
    pub source: String,
    pub origin: String,
    pub received: Timestamp,
    pub arrival: Arrival,
}

/// A document ready to store.
pub struct Prepared {
    pub id: Id,
    pub provenance: Provenance,
    /// The size and the compressed bytes; `None` if the file could not be had at all.
    pub(super) content: Option<(usize, Vec<u8>)>,
    pub(super) reading: Result<Reading, Refusal>,
}

/// Why a document could not be read.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub cause: Phrase,
    /// The type that it seems to have been.
    pub probable_type: Option<&'static str>,
}

impl Refusal {
    pub(super) fn new(cause: Phrase, bytes: &[u8], origin: &str) -> Self {
        Self { cause, probable_type: telegram::guess_type(bytes, origin) }
    }
}

/// What the index keeps of a readable telegram.
pub(super) struct Reading {
    pub digest: Arc<Digest>,
    pub packed_digest: Vec<u8>,
    pub title: String,
    pub info_type: String,
    pub headline: String,
    pub search: String,
    /// The names of the places that it lists, by code.
    pub places: BTreeMap<String, String>,
}

impl Prepared {
    pub fn new(content: Result<Vec<u8>, Phrase>, provenance: Provenance) -> Self {
        let packed = content.and_then(|bytes| Ok((pack(&bytes)?, bytes)));
        match packed {
            Ok((mut packed, bytes)) => {
                let id: Id = telegram::id(&bytes).into();
                let reading = Reading::of(&bytes, &id, &provenance)
                    .map_err(|it| Refusal::new(it, &bytes, &provenance.origin));
                // Others may come to rest on it, and one damaged page must not take two such.
                if reading.as_ref().is_ok_and(|it| it.digest.type_code == hazards::SUMMARY) {
                    fill_page(&mut packed);
                }
                Self { id, provenance, content: Some((bytes.len(), packed)), reading }
            }
            Err(cause) => {
                let id = telegram::id(format!("{}\n{cause}", provenance.origin).as_bytes()).into();
                let reading = Err(Refusal::new(cause, &[], &provenance.origin));
                Self { id, provenance, content: None, reading }
            }
        }
    }

    /// The digest, or why there is none.
    pub fn digest(&self) -> Result<&Arc<Digest>, &Refusal> {
        self.reading.as_ref().map(|reading| &reading.digest)
    }

    /// Roughly the memory that it holds.
    pub fn weight(&self) -> usize {
        self.content.as_ref().map_or(0, |(size, packed)| packed.len() + size / 4) + 1024
    }
}

impl Reading {
    pub fn of(bytes: &[u8], id: &Id, provenance: &Provenance) -> Result<Self, Phrase> {
        let telegram = telegram::decode_with_id(bytes, id)?;
        let mut digest = Digest::of(&telegram, id.clone());
        // A list has only its entries' times, which go back when the newest is dropped. One that was fetched is of then.
        if digest.type_code == hazards::VOLCANO_LIST && provenance.origin.contains("://") {
            digest.press = digest.press.max(provenance.received);
        }
        let encoded = postcard::to_stdvec(&digest)
            .map_err(|_| Phrase::new("索引に登録できません", "it cannot be indexed"))?;
        let places = digest
            .places()
            .into_iter()
            .map(|place| (place.code.to_string(), place.name.to_string()));
        Ok(Self {
            packed_digest: pack(&encoded)?,
            title: telegram.head.title.to_string(),
            info_type: telegram.head.info_type.to_string(),
            headline: telegram.head.headline.as_deref().unwrap_or_default().to_owned(),
            search: search_text(&telegram, &digest),
            places: places.collect(),
            digest: Arc::new(digest),
        })
    }
}

/// The titles, JMA's prose, and the names of what is in force. Place names are searched apart.
fn search_text(telegram: &Telegram, digest: &Digest) -> String {
    let head = &telegram.head;
    let mut parts = vec![
        telegram.type_code(),
        &head.r#type,
        &head.title,
        &head.info_type,
        &head.editorial_office,
    ];
    parts.extend(telegram::english_name(telegram.type_code()));
    parts.extend(head.headline.as_deref());
    parts.extend(digest.is_drill().then_some(head.status.as_str()));
    let hazard = hazards::owner_of(telegram.type_code());
    parts.extend(hazard.iter().flat_map(|it| it.search_words(telegram, &digest.content)));
    parts.sort_unstable();
    parts.dedup();
    fold(&parts.join("\n"))
}
