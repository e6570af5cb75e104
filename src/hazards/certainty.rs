//! How certain a row or an all-clear is.

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::Category;
use crate::lang::{Lang, tr};

/// Reception may pause this long before rows become unconfirmed: two missed summaries, plus their lag.
pub const GRACE: SignedDuration = SignedDuration::from_mins(30);

/// Why a row or an all-clear is not confirmed. If several reasons hold, the greatest is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Unconfirmed {
    /// No telegram has confirmed the state for too long.
    Old,
    /// Reception had a gap after the state's telegram.
    Gap,
    /// A later telegram was cancelled.
    Cancelled,
}

impl Unconfirmed {
    pub fn why(self, lang: Lang) -> &'static str {
        match self {
            Self::Old => lang.pick("長く続報なし", "no news for too long"),
            Self::Gap => lang.pick("受信に欠落", "a gap in reception"),
            Self::Cancelled => lang.pick("電文の取消", "a telegram was cancelled"),
        }
    }

    pub fn words(self, lang: Lang) -> String {
        tr!(lang, "現況不明（{}）", "unconfirmed: {}", self.why(lang))
    }
}

/// What the lack of a row means, for a category and some places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    Confirmed,
    /// The data is confirmed, but some places or kinds have no data.
    Partial,
    Unconfirmed(Unconfirmed),
    None,
}

impl Coverage {
    pub fn of(unconfirmed: Option<Unconfirmed>) -> Self {
        unconfirmed.map_or(Self::Confirmed, Self::Unconfirmed)
    }

    /// The combined coverage of several places or categories.
    pub fn of_all(parts: impl IntoIterator<Item = Self>) -> Self {
        let join = |one: Self, other: Self| match (one.min(other), one.max(other)) {
            (Self::None, _) => Self::None,
            (with_data, Self::None) => with_data.max(Self::Partial),
            (_, worse) => worse,
        };
        parts.into_iter().reduce(join).unwrap_or(Self::None)
    }

    /// As in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::Partial | Self::Unconfirmed(_) => "unconfirmed",
            Self::None => "none",
        }
    }
}

/// What is known of how one category's telegrams were received, up to a moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CategoryReception {
    /// Whether a source guarantees that no telegram was missed, so that silence is an all-clear.
    pub has_complete_range: bool,
    /// The end of the last gap.
    pub whole_since: Option<Timestamp>,
    /// Whether reception is now in a gap longer than [`GRACE`].
    pub is_broken: bool,
    /// For a document that states the whole category, such as the volcano list: when the current
    /// version was first fetched, and when it was last found unchanged.
    pub restated: Option<(Timestamp, Timestamp)>,
}

pub type Reception = BTreeMap<Category, CategoryReception>;

impl CategoryReception {
    /// Whether news that came after `as_of` may have been missed.
    pub fn has_gap_after(&self, as_of: Timestamp, now: Timestamp) -> bool {
        self.whole_since.is_some_and(|end| as_of < end)
            || (self.is_broken && now.duration_since(as_of) > GRACE)
    }
}
