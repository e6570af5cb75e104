//! A time in a telegram.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Str;
use super::error::excerpt;
use crate::lang::phrase;

/// A valid instant, which is written back exactly as JMA spelt it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Time {
    instant: Timestamp,
    text: Str,
}

/// 1900 to 2200: far enough from the ends of `Timestamp` that arithmetic on a time cannot overflow.
const PLAUSIBLE_SECONDS: std::ops::Range<i64> = -2_208_988_800..7_258_118_400;

impl Time {
    pub(super) fn parse(text: &str) -> Option<Self> {
        // XML Schema allows 24:00:00 for the end of a day.
        let end_of_day = || {
            let (date, offset) = text.split_once("T24:00:00")?;
            let start: Timestamp = format!("{date}T00:00:00{offset}").parse().ok()?;
            start.checked_add(SignedDuration::from_hours(24)).ok()
        };
        if text.len() > 40 {
            return None;
        }
        let instant: Timestamp = text.parse().ok().or_else(end_of_day)?;
        PLAUSIBLE_SECONDS
            .contains(&instant.as_second())
            .then(|| Self { instant, text: text.into() })
    }

    pub fn timestamp(&self) -> Timestamp {
        self.instant
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Str::deserialize(deserializer)?;
        Self::parse(&text).ok_or_else(|| {
            let fault = phrase!(
                "{:?} は時差付きの日時ではありません",
                "{:?} is not a time with an offset",
                excerpt(&text, 40)
            );
            de::Error::custom(fault.stored())
        })
    }
}
