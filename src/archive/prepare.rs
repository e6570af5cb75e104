//! The work on a document that needs no database: hashing, compressing and parsing it.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::Timestamp;

use super::pack::{fill_page, pack};
use super::{ANY_TYPE, NO_TELEGRAM};
use crate::hazards::{self, Extract, Id};
use crate::lang::Phrase;
use crate::telegram::{self, Loss, Telegram};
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
    /// The size and the compressed bytes. `None` if the file could not be read, or is no telegram.
    pub(super) content: Option<(usize, Vec<u8>)>,
    pub(super) reading: Result<Reading, Refusal>,
}

/// Why a document could not be read.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub cause: Phrase,
    /// The type that the document seems to have been, [`ANY_TYPE`] or [`NO_TELEGRAM`].
    pub probable_type: Option<&'static str>,
}

impl Refusal {
    pub(super) fn new(cause: Phrase, bytes: Option<&[u8]>, origin: &str) -> Self {
        let probable_type = match Loss::of(bytes, origin, &cause) {
            Loss::Nothing => Some(NO_TELEGRAM),
            Loss::Type(code) => Some(code),
            Loss::Unknown => None,
            Loss::AnyType => Some(ANY_TYPE),
        };
        Self { cause, probable_type }
    }

    /// Whether the document may have been a telegram.
    pub fn is_loss(&self) -> bool {
        self.probable_type != Some(NO_TELEGRAM)
    }
}

/// What the index keeps of a readable telegram.
pub(super) struct Reading {
    pub extract: Arc<Extract>,
    pub packed_extract: Vec<u8>,
    pub title: String,
    pub info_type: String,
    pub headline: String,
    pub search: String,
    /// The names of the telegram's places, by code.
    pub places: BTreeMap<String, String>,
}

impl Prepared {
    pub fn new(content: Result<Vec<u8>, Phrase>, provenance: Provenance) -> Self {
        match content {
            Ok(bytes) => Self::with_id(&bytes, telegram::id(&bytes).into(), provenance),
            Err(cause) => Self::without_bytes(cause, provenance),
        }
    }

    /// For bytes that are already known to hash to `id`.
    pub(super) fn with_id(bytes: &[u8], id: Id, provenance: Provenance) -> Self {
        let reading = Reading::of(bytes, &id, &provenance)
            .map_err(|cause| Refusal::new(cause, Some(bytes), &provenance.origin));
        if let Err(refusal) = &reading
            && !refusal.is_loss()
        {
            return Self::no_telegram(refusal.clone(), provenance);
        }
        let mut packed = match pack(bytes) {
            Ok(packed) => packed,
            Err(error) => return Self::without_bytes(error.into(), provenance),
        };
        // Other summaries may be stored as patches on this one, so one damaged page must not take two.
        if reading.as_ref().is_ok_and(|it| it.extract.type_code == hazards::SUMMARY) {
            fill_page(&mut packed);
        }
        Self { id, provenance, content: Some((bytes.len(), packed)), reading }
    }

    fn without_bytes(cause: Phrase, provenance: Provenance) -> Self {
        let id = telegram::id(format!("{}\n{cause}", provenance.origin).as_bytes()).into();
        let reading = Err(Refusal::new(cause, None, &provenance.origin));
        Self { id, provenance, content: None, reading }
    }

    /// One entry without bytes stands for the whole file, however often the file grows.
    fn no_telegram(refusal: Refusal, provenance: Provenance) -> Self {
        let id = telegram::id(format!("{}\n", without_line(&provenance.origin)).as_bytes()).into();
        Self { id, provenance, content: None, reading: Err(refusal) }
    }

    /// The extract, or why there is none.
    pub fn extract(&self) -> Result<&Arc<Extract>, &Refusal> {
        self.reading.as_ref().map(|reading| &reading.extract)
    }

    /// Roughly how many bytes of memory the document needs.
    pub fn weight(&self) -> usize {
        self.content.as_ref().map_or(0, |(size, packed)| packed.len() + size / 4) + 1024
    }
}

impl Reading {
    pub fn of(bytes: &[u8], id: &Id, provenance: &Provenance) -> Result<Self, Phrase> {
        let telegram = telegram::decode_for_index(bytes, id)?;
        let mut extract = Extract::of(&telegram, id.clone());
        // A volcano list is dated by its newest entry, which can be dropped. A fetched list is dated by its fetch.
        if extract.type_code == hazards::VOLCANO_LIST && provenance.origin.contains("://") {
            extract.press = extract.press.max(provenance.received);
        }
        let encoded = postcard::to_stdvec(&extract)
            .map_err(|_| Phrase::new("索引に登録できません", "it cannot be indexed"))?;
        let places = extract
            .places()
            .into_iter()
            .map(|place| (place.code.to_string(), place.name.to_string()));
        Ok(Self {
            packed_extract: pack(&encoded)?,
            title: telegram.head.title.to_string(),
            info_type: telegram.head.info_type.to_string(),
            headline: telegram.head.headline.as_deref().unwrap_or_default().to_owned(),
            search: search_text(&telegram, &extract),
            places: places.collect(),
            extract: Arc::new(extract),
        })
    }
}

/// The file of a piece that is named `file:line` or `file:@byte`.
fn without_line(origin: &str) -> &str {
    let is_line = |it: &str| it.trim_start_matches('@').bytes().all(|byte| byte.is_ascii_digit());
    origin.rsplit_once(':').filter(|(_, line)| is_line(line)).map_or(origin, |(file, _)| file)
}

/// The titles, JMA's prose, and the names of what is in force. Place names are searched apart.
fn search_text(telegram: &Telegram, extract: &Extract) -> String {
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
    parts.extend(extract.is_drill().then_some(head.status.as_str()));
    let hazard = hazards::owner_of(telegram.type_code());
    parts.extend(hazard.iter().flat_map(|it| it.search_words(telegram, &extract.payload)));
    parts.sort_unstable();
    parts.dedup();
    fold(&parts.join("\n"))
}
