//! From bytes to a typed telegram, which serialises to DMDATA's JSON.
//!
//! A family of telegrams is one module, one variant of [`Body`], and its rows in `types`.

pub mod climate;
pub mod commentary;
pub mod coordinate;
pub mod earthquake;
pub mod eew;
mod encoding;
mod error;
mod guess;
mod head;
pub mod information;
mod json;
pub mod landslide;
pub mod limits;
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
mod unpack;
pub mod values;
pub mod volcano;
pub mod volcano_list;
pub mod warning;
pub mod warning2026;
mod xml;

use crate::lang::Phrase;
use serde::Serialize;
use sha2::{Digest, Sha384};

pub use error::Error;
pub use guess::guess_type;
pub use head::Head;
pub use time::Time;
use types::Family;
pub use types::{english_name, type_of_title};
pub use unpack::{Piece, read_file, read_limited, unpack};
pub use values::{Pair, Str};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Telegram {
    #[serde(flatten)]
    pub head: Head,
    pub body: Body,
    /// The malformed optional fields that were left out.
    #[serde(skip)]
    pub notes: Vec<Phrase>,
}

/// A cancellation has its family's variant, usually with little but `text` in it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Body {
    /// VFVO50-56, VFVO60, VFVO70, VFSV and VZVO40.
    Volcano(Box<volcano::Report>),
    /// VOLIST: JMA's list of volcano warnings, which is no telegram of JMA's.
    VolcanoList(Box<volcano_list::Report>),
    /// VPWW53, VPWW54 and VPOA50.
    Warning(Box<warning::Report>),
    /// VPWW55-61 and VPWS50.
    Warning2026(Box<warning2026::Report>),
    /// VXWW50.
    Landslide(Box<landslide::Report>),
    /// VPWP50.
    Outlook(Box<outlook::Report>),
    /// VPBS50.
    Commentary(Box<commentary::Report>),
    /// VXKO.
    River(Box<river::Report>),
    /// VXSE51-53, VXSE61, VXSE62 and VZSE40.
    Earthquake(Box<earthquake::Report>),
    /// VXSE56, VXSE60 and VYSE.
    Seismicity(Box<seismicity::Report>),
    /// VTSE41, VTSE51 and VTSE52.
    Tsunami(Box<tsunami::Report>),
    /// VXSE42-45 and VXSE47.
    EarlyWarning(Box<eew::Report>),
    /// VPFJ50, VPFT50 and the other types that are prose alone.
    Information(Box<information::Report>),
    /// VPZI50, VPCI50, VPFI50 and VPAW51.
    Climate(Box<climate::Report>),
    /// VPHW50 and VPHW51.
    Tornado(Box<tornado::Report>),
    /// VPTW.
    Typhoon(Box<typhoon::Report>),
    /// Any other type. Empty when read from XML; DMDATA's body, untouched, when read from JSON.
    HeadOnly(serde_json::Map<String, serde_json::Value>),
}

/// The type code of a title that the table lacks.
pub const UNKNOWN_TYPE: &str = "OTHER";

impl Telegram {
    /// `VFVO50`, `VPWW55`, `VXKO`…, from Control/Title.
    pub fn type_code(&self) -> &'static str {
        type_of_title(&self.head.r#type).unwrap_or(UNKNOWN_TYPE)
    }

    /// The part without which the telegram would read as an all-clear, if it is absent.
    fn missing_part(&self) -> Option<Phrase> {
        let cities = |absent| (absent, "市町村の一覧", "the list of cities");
        let (absent, ja, en) = match (&self.body, self.type_code()) {
            (Body::VolcanoList(body), _) => return body.missing_part(),
            _ if self.head.is_cancellation() => return None,
            (_, "VZVO40" | "VZSE40") => return None,
            (Body::Volcano(body), "VFVO70") => cities(body.cities.is_none()),
            (Body::Volcano(body), _) => (body.volcanoes().next().is_none(), "火山", "the volcano"),
            (Body::Warning(body), "VPOA50") => (body.prefectures.is_empty(), "区域", "the area"),
            (Body::Warning(body), _) => cities(body.cities.is_empty()),
            (Body::Warning2026(body), _) => cities(body.cities.is_empty()),
            (Body::Landslide(body), _) => cities(body.cities.is_empty()),
            (Body::Outlook(body), _) => (body.series().is_empty(), "時系列", "the time series"),
            (Body::River(body), _) => (body.target.is_none(), "河川", "the river"),
            (Body::Earthquake(body), "VXSE51") => {
                (body.intensity.is_none(), "震度", "the intensity")
            }
            (Body::Earthquake(body), _) => (body.earthquake.is_none(), "地震", "the earthquake"),
            (Body::Tsunami(body), "VTSE41") => {
                let has_grades = body.forecasts().all(|coast| !coast.kind.code.is_empty());
                (
                    body.forecasts().next().is_none() || !has_grades,
                    "津波予報区とその区分",
                    "a coast with its grade",
                )
            }
            (Body::Seismicity(body), "VYSE50") => {
                (body.earthquake_info.is_none(), "評価", "the assessment")
            }
            (Body::Tornado(body), _) => cities(body.cities.is_empty()),
            (Body::Typhoon(body), _) => (body.forecasts.is_empty(), "実況", "the analysis"),
            _ => return None,
        };
        absent.then(|| Phrase::new(ja, en))
    }
}

/// A document's id: the SHA-384 of its bytes, in hex.
pub fn id(bytes: &[u8]) -> String {
    hex::encode(Sha384::digest(bytes))
}

/// Any bytes as text to look at: in their own encoding if they have one, and otherwise with gaps.
pub fn as_text(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    encoding::to_text(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes))
}

/// Reads one document, JMA's XML, DMDATA's JSON or JMA's list of volcano warnings.
pub fn decode(bytes: &[u8]) -> Result<Telegram, Error> {
    decode_with(bytes, || id(bytes))
}

/// [`decode`], for a caller that already has the [`id`] of these bytes.
pub fn decode_with_id(bytes: &[u8], id: &str) -> Result<Telegram, Error> {
    decode_with(bytes, || id.to_owned())
}

fn decode_with(bytes: &[u8], id: impl FnOnce() -> String) -> Result<Telegram, Error> {
    if bytes.len() > limits::MAX_DOCUMENT_BYTES {
        return Err(Error::Limit(limits::Limit::DocumentSize));
    }
    let text = encoding::to_text(bytes)?;
    let document = encoding::skip_heading(&text).ok_or_else(|| encoding::foreign(bytes))?;
    let mut telegram = match document.as_bytes() {
        [b'<', ..] => from_xml(document)?,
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

fn from_xml(document: &str) -> Result<Telegram, Error> {
    let tree = xml::Tree::parse(document)?;
    let report = tree.root();
    let head = Head::read(report)?;
    let body = report.child("Body");
    let headline = report.child("Head").child("Headline");
    let code = type_of_title(&head.r#type).unwrap_or(UNKNOWN_TYPE);
    let body = match Family::of_title(&head.r#type) {
        Family::Volcano => Body::Volcano(volcano::read(body, code, head.is_cancellation()).into()),
        Family::VolcanoList => {
            return Err(Error::VolcanoList(Phrase::new(
                "XML の形式はありません",
                "it is never XML",
            )));
        }
        Family::Warning => Body::Warning(warning::read(body).into()),
        Family::Warning2026 => Body::Warning2026(warning2026::read(body).into()),
        Family::Landslide => Body::Landslide(landslide::read(body).into()),
        Family::Outlook => Body::Outlook(outlook::read(body).into()),
        Family::Commentary => Body::Commentary(commentary::read(headline, body).into()),
        Family::River => Body::River(river::read(headline, body).into()),
        Family::Earthquake | Family::Hypocenter => {
            Body::Earthquake(earthquake::read(body, code).into())
        }
        Family::Explanation | Family::Counts | Family::Nankai => {
            Body::Seismicity(seismicity::read(body).into())
        }
        Family::Tsunami => Body::Tsunami(tsunami::read(body).into()),
        Family::EarlyWarning => {
            Body::EarlyWarning(eew::read(headline, body, code, head.is_cancellation()).into())
        }
        Family::Information => Body::Information(information::read(body).into()),
        Family::Impact | Family::OldImpact | Family::Early => {
            Body::Climate(climate::read(body, code).into())
        }
        Family::Tornado => Body::Tornado(tornado::read(headline, body).into()),
        Family::Typhoon => {
            let (event, issued) = (head.event_id.as_deref(), &head.report_date_time);
            Body::Typhoon(typhoon::read(body, event, issued).into())
        }
        Family::HeadOnly => Body::HeadOnly(serde_json::Map::new()),
    };
    Ok(Telegram { head, body, notes: tree.finish()? })
}
