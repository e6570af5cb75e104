//! A telegram boiled down to what the board needs.
//!
//! The archive stores a digest beside each original, so that a board for any moment is built
//! without parsing XML. Changing these types, or how they are filled, needs a new [`VERSION`].

mod hazard;
mod moment;
mod read;
mod volcano;
mod weather;

use std::sync::Arc;

use compact_str::{CompactString, format_compact};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub use hazard::{Hazard, Severity};
pub use moment::Moment;
pub use volcano::*;
pub use weather::*;

/// An archive whose derived data has another version rebuilds it from the originals.
pub const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "/1");

/// The SHA-384 of a telegram's bytes, in hex.
pub type Id = Arc<str>;
pub type Text = CompactString;

/// A code and its name, as JMA wrote them.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Pair {
    pub code: Text,
    pub name: Text,
}

impl Pair {
    pub fn new(code: &str, name: &str) -> Self {
        Self { code: code.into(), name: name.into() }
    }
}

/// In the order that breaks a tie between telegrams of the same second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Act {
    Issue,
    Correction,
    Cancellation,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Digest {
    pub id: Id,
    pub type_code: Text,
    /// Control/Status.
    pub status: Text,
    pub act: Act,
    pub press: Timestamp,
    pub report: Timestamp,
    /// What a cancellation without a body can still name: the EventID, or for warnings the region in the title.
    pub scope: Text,
    pub content: Content,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Content {
    /// A type that the board does not read.
    Nothing,
    Levels(Levels),
    Marine(Marine),
    Eruption(Eruption),
    Ash(AshForecast),
    AshWarnings(AshWarnings),
    Warnings(Warnings),
    Outlook(Outlook),
    River(River),
    Bulletin(Bulletin),
}

impl Digest {
    pub fn is_drill(&self) -> bool {
        self.status != "通常"
    }

    pub fn is_cancellation(&self) -> bool {
        self.act == Act::Cancellation
    }

    /// The greatest in a stream rules it.
    pub fn order(&self) -> (Timestamp, Act, &str) {
        (self.press, self.act, &self.id)
    }

    /// Whether it matters for hours only. Such streams are countless, so they are found by time, not by key.
    pub fn is_passing(&self) -> bool {
        matches!(self.content, Content::Eruption(_) | Content::Ash(_) | Content::Bulletin(_))
    }

    /// One key for each subject that the telegram rules on.
    pub fn streams(&self) -> Vec<Text> {
        let parts: Vec<Text> = match &self.content {
            Content::Nothing => return Vec::new(),
            // The nationwide bulletin need not list the same volcanoes each time.
            Content::Levels(levels) if !self.is_cancellation() => levels
                .levels
                .iter()
                .map(|level| format_compact!("{}/{}", self.scope, level.volcano.code))
                .collect(),
            Content::Marine(marine) => marine
                .zones
                .iter()
                .map(|zone| format_compact!("{}/{}", self.scope, zone.area.code))
                .collect(),
            Content::Warnings(warnings) if warnings.system != System::Summary => {
                warnings.forecast_areas.clone()
            }
            Content::Outlook(outlook) => outlook.forecast_areas.clone(),
            _ => Vec::new(),
        };
        if parts.is_empty() {
            vec![self.scope_stream()]
        } else {
            parts.iter().map(|part| self.stream(part)).collect()
        }
    }

    /// The stream of a telegram that names no narrower subject. A cancellation there withdraws the whole scope.
    pub fn scope_stream(&self) -> Text {
        self.stream(&format_compact!("*{}", self.scope))
    }

    fn stream(&self, subject: &str) -> Text {
        format_compact!("{}|{}|{subject}", self.type_code, self.status)
    }

    /// Every area and volcano that it names.
    pub fn places(&self) -> Vec<&Pair> {
        fn areas(list: &[AreaKind]) -> impl Iterator<Item = &Pair> {
            list.iter().map(|item| &item.area)
        }
        match &self.content {
            Content::Nothing => Vec::new(),
            Content::Levels(it) => {
                it.levels.iter().map(|level| &level.volcano).chain(areas(&it.measures)).collect()
            }
            Content::Marine(it) => vec![&it.volcano],
            Content::Eruption(it) => it.areas.iter().chain([&it.volcano]).collect(),
            Content::Ash(it) => areas(&it.cities).chain([&it.volcano]).collect(),
            Content::AshWarnings(it) => areas(&it.cities).chain(&it.volcanoes).collect(),
            Content::Warnings(it) => it.cities.iter().map(|city| &city.area).collect(),
            Content::Outlook(it) => it.cities.iter().collect(),
            Content::River(it) => it.areas.iter().collect(),
            Content::Bulletin(it) => it.areas.iter().collect(),
        }
    }

    /// A lasting key under which the last of a passing kind can still be found, to show as history.
    pub fn keepsake(&self) -> Option<Text> {
        let volcano = match &self.content {
            Content::Eruption(eruption) => &eruption.volcano,
            Content::Ash(forecast) => &forecast.volcano,
            _ => return None,
        };
        Some(self.stream(&format_compact!("last:{}", volcano.code)))
    }
}
