//! From bytes to a typed telegram, which serialises to DMDATA's JSON.
//!
//! A family of telegrams is one module, and one line in the `families!` list below.

pub mod bulletin;
pub mod climate;
pub mod coordinate;
pub mod earthquake;
pub mod eew;
mod encoding;
mod error;
mod family;
mod head;
mod head_only;
mod json;
pub mod landslide;
pub mod limits;
mod loss;
pub mod outlook;
pub mod property;
pub mod quake;
pub mod river;
pub mod seismicity;
pub mod socket;
#[cfg(test)]
pub mod tests;
mod time;
pub mod tornado;
pub mod tsunami;
mod types;
pub mod typhoon;
pub mod unpack;
pub mod values;
pub mod volcano;
pub mod volcano_list;
pub mod warning;
pub mod warning2026;
pub mod weather_information;
mod xml;

use crate::lang::Phrase;
use serde::Serialize;
use sha2::{Digest, Sha384};

pub use error::Error;
pub use head::Head;
pub use loss::{Loss, names_one_telegram};
pub use time::Time;
pub use types::{english_name, has_converter, type_of_title};
pub use unpack::{Piece, unpack};
pub use values::{CodeName, Str};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Telegram {
    #[serde(flatten)]
    pub head: Head,
    pub body: Body,
    /// One message for each malformed or unknown part that conversion left out.
    #[serde(skip)]
    pub notes: Vec<Phrase>,
}

family::families! {
    Volcano(volcano),
    Warning(warning),
    Warning2026(warning2026),
    Landslide(landslide),
    Outlook(outlook),
    Bulletin(bulletin),
    River(river),
    Earthquake(earthquake),
    Seismicity(seismicity),
    Tsunami(tsunami),
    EarlyWarning(eew),
    WeatherInformation(weather_information),
    Climate(climate),
    Tornado(tornado),
    Typhoon(typhoon),
}

/// The type code of a title that is in no family's `TYPES`.
pub const UNKNOWN_TYPE: &str = "OTHER";

impl Telegram {
    /// `VFVO50`, `VPWW55`, `VXKO`…, from Control/Title.
    pub fn type_code(&self) -> &'static str {
        type_of_title(&self.head.r#type).unwrap_or(UNKNOWN_TYPE)
    }
}

/// A document's id: the SHA-384 of its bytes, in hex.
pub fn id(bytes: &[u8]) -> String {
    hex::encode(Sha384::digest(bytes))
}

/// Any bytes as text for display. Bytes that fit no known encoding become U+FFFD.
pub fn as_text(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    encoding::to_text(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes))
}

/// Reads one document, JMA's XML, DMDATA's JSON or JMA's list of volcano warnings.
pub fn decode(bytes: &[u8]) -> Result<Telegram, Error> {
    decode_with(bytes, true, || id(bytes))
}

/// [`decode`], for a caller that already has the [`id`] of these bytes.
pub fn decode_with_id(bytes: &[u8], id: &str) -> Result<Telegram, Error> {
    decode_with(bytes, true, || id.to_owned())
}

/// [`decode_with_id`] without the risks and quantities of each warning, which are a third of a summary's memory.
pub fn decode_for_index(bytes: &[u8], id: &str) -> Result<Telegram, Error> {
    decode_with(bytes, false, || id.to_owned())
}

fn decode_with(
    bytes: &[u8],
    with_details: bool,
    id: impl FnOnce() -> String,
) -> Result<Telegram, Error> {
    if bytes.len() > limits::MAX_DOCUMENT_BYTES {
        return Err(Error::Limit(limits::Limit::DocumentSize));
    }
    let text = encoding::to_text(bytes)?;
    let document = encoding::skip_heading(&text).ok_or_else(|| encoding::not_xml_or_json(bytes))?;
    let mut telegram = match document.as_bytes() {
        [b'<', ..] => from_xml(document, with_details)?,
        [b'[', ..] => volcano_list::read(document)?,
        _ => json::read(document)?,
    };
    if let Some(part) = telegram.missing_part() {
        return Err(Error::Missing(part));
    }
    if telegram.head.original_id.is_empty() {
        telegram.head.original_id = id().into();
    }
    Ok(telegram)
}

fn from_xml(document: &str, with_details: bool) -> Result<Telegram, Error> {
    let mut tree = xml::Tree::parse(document)?;
    tree.with_details = with_details;
    let report = tree.root();
    let head = Head::read(report)?;
    let xml = family::Xml {
        head: &head,
        headline: report.child("Head").child("Headline"),
        body: report.child("Body"),
        type_code: type_of_title(&head.r#type).unwrap_or(UNKNOWN_TYPE),
    };
    let body = Body::from_xml(types::family_of_title(&head.r#type).0, xml)?;
    Ok(Telegram { head, body, notes: tree.finish()? })
}
