//! How sure a row is, or an all-clear.

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::Category;
use crate::lang::{Lang, tr};

/// Reception may pause this long before what it brought is in doubt: two summaries missed, and their lag.
pub const GRACE: SignedDuration = SignedDuration::from_mins(30);

/// Why something is not confirmed. Of several reasons the greatest is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Unconfirmed {
    /// Nothing has spoken for it for too long.
    Old,
    /// Reception had a hole after its telegram.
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

/// What the lack of a row means, for a list and some places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    Confirmed,
    /// Confirmed as far as it goes, but some places or kinds were never heard of.
    Partial,
    Unconfirmed(Unconfirmed),
    None,
}

impl Coverage {
    pub fn of(unconfirmed: Option<Unconfirmed>) -> Self {
        unconfirmed.map_or(Self::Confirmed, Self::Unconfirmed)
    }

    /// Of several parts together.
    pub fn of_all(parts: impl IntoIterator<Item = Self>) -> Self {
        let join = |one: Self, other: Self| match (one.min(other), one.max(other)) {
            (Self::None, _) => Self::None,
            (heard, Self::None) => heard.max(Self::Partial),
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

/// What is known of how one list's telegrams were received, up to a moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CategoryReception {
    /// Whether a source answers for having brought them all, so that silence means something.
    pub is_vouched: bool,
    /// The end of the last hole.
    pub whole_since: Option<Timestamp>,
    /// Whether it is in a hole that has outlasted the [`GRACE`].
    pub is_broken: bool,
    /// When the present document that states the whole list was first fetched, and last found unchanged.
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
