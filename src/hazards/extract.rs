//! The extract: the part of a telegram that the board needs.
//!
//! The archive stores an extract beside each original, so that a board for any moment is built
//! without parsing XML. Any change to an extract's fields, or to how they are filled, needs a new [`VERSION`].
//! So does any change to the rows or changes that extracts give, since the archive stores those too.

use std::sync::Arc;

use compact_str::format_compact;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::{BoardContext, Category, CodeName, Moment, Payload, Text, owner_of, type_of};
use crate::places::Point;
use crate::telegram::coordinate::{self, Coordinate};
use crate::telegram::{Telegram, Time};
use crate::time::shifted;

/// An archive whose index has another version rebuilds the index from the originals.
pub const VERSION: i64 = 6;

/// The SHA-384 of a telegram's bytes, in hex.
pub type Id = Arc<str>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AreaKind {
    pub area: CodeName,
    pub kind: CodeName,
}

/// In the order that breaks a tie between telegrams of the same second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum InfoType {
    Issue,
    Correction,
    Cancellation,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Extract {
    pub id: Id,
    pub type_code: Text,
    /// Control/Status.
    pub status: Text,
    pub info_type: InfoType,
    pub press: Timestamp,
    pub report: Timestamp,
    /// TargetDateTime. A correction or cancellation may repeat that of the telegram it amends.
    pub target: Timestamp,
    pub serial: Option<Text>,
    /// The EventID, or for warnings the region in the title. Even a cancellation without a body has this.
    pub scope: Text,
    pub payload: Payload,
}

/// How the archive and the board treat each kind of [`Payload`].
pub trait PayloadRules {
    /// Every area and volcano that the telegram names.
    fn places(&self) -> Vec<&CodeName>;
    /// The stream keys that this telegram supersedes, such as forecast areas. Empty means one stream for its scope:
    /// without an EventID, each telegram then lifts every row of the last one, anywhere in Japan.
    fn subjects(&self, extract: &Extract) -> Vec<Text>;
    /// True if the telegram matters only for hours. Such streams are countless, so they are found by time, not by key.
    fn is_short_lived(&self) -> bool {
        false
    }
    /// True if a cancellation ends the whole stream. Otherwise a cancellation withdraws one telegram.
    fn is_event(&self) -> bool {
        false
    }
    /// How many telegrams of the stream the board needs, given that this one is the oldest read so far.
    fn depth(&self) -> usize {
        1
    }
    /// For a correction: whether `earlier` can be the telegram that is corrected.
    fn may_correct(&self, _earlier: &Payload) -> bool {
        true
    }
    /// The place under which the last short-lived telegram stays indexed, to be shown as history.
    fn last_of(&self) -> Option<&CodeName> {
        None
    }
    /// True if JMA also sends the same event in a more detailed type.
    fn has_counterpart(&self, _extract: &Extract) -> bool {
        false
    }
    /// True if that type is being received, and so is likely to follow at once.
    fn awaits_counterpart(&self, extract: &Extract, _ctx: &BoardContext) -> bool {
        self.has_counterpart(extract)
    }
    /// For a hazard whose rows in one prefecture rest only on what its telegrams say of that prefecture, and never
    /// expire. The changes of the past are then worked out prefecture by prefecture.
    fn by_prefecture(&self) -> Option<&dyn ByPrefecture> {
        None
    }
}

/// In each method, a prefecture is a [`crate::places::prefecture_code`].
pub trait ByPrefecture {
    /// The prefectures that the telegram names, in order.
    fn prefectures(&self) -> Vec<&str>;
    /// The payload without other prefectures' areas. `None` if it has none of those.
    fn part(&self, prefecture: &str) -> Option<Payload>;
    /// If the telegram only repeats one of the prefecture's `earlier` telegrams and can change no row: that one's index.
    fn repeats(
        &self,
        extract: &Extract,
        prefecture: &str,
        earlier: &[Arc<Extract>],
    ) -> Option<usize>;
}

impl Extract {
    /// Longer than any short-lived telegram stays on the board.
    pub const SHORT_LIVED_WINDOW: SignedDuration = SignedDuration::from_hours(48);
    /// The changes of the past count a telegram that has a counterpart this much later, so that the counterpart
    /// makes the change.
    pub const COUNTERPART_DELAY: SignedDuration = SignedDuration::from_mins(2);

    pub fn of(telegram: &Telegram, id: Id) -> Self {
        let (head, hazard) = (&telegram.head, owner_of(telegram.type_code()));
        let (press, report) = (head.press_date_time.timestamp(), head.report_date_time.timestamp());
        Self {
            id,
            type_code: telegram.type_code().into(),
            status: head.status.clone(),
            info_type: match head.info_type.as_str() {
                "取消" => InfoType::Cancellation,
                "訂正" => InfoType::Correction,
                _ => InfoType::Issue,
            },
            press,
            report: if is_credible(report, press) { report } else { press },
            target: head.target_date_time.as_ref().map_or(report, Time::timestamp),
            serial: head.serial_no.clone().filter(|serial| !serial.is_empty()),
            scope: hazard
                .map_or(head.event_id.clone().unwrap_or_default(), |it| it.scope(telegram)),
            payload: hazard.and_then(|it| it.extract(telegram)).unwrap_or(Payload::Nothing),
        }
    }

    /// A copy with another payload, made without copying the old payload.
    pub fn with_payload(&self, payload: Payload) -> Self {
        let Self { id, type_code, status, serial, scope, .. } = self;
        let (id, type_code, status) = (id.clone(), type_code.clone(), status.clone());
        Self {
            id,
            type_code,
            status,
            serial: serial.clone(),
            scope: scope.clone(),
            payload,
            ..*self
        }
    }

    pub fn is_drill(&self) -> bool {
        self.status != "通常"
    }

    /// Whether the telegram is of a type that can change a row.
    pub fn sets_rows(&self) -> bool {
        self.payload.get().is_some() && !self.categories().is_empty()
    }

    /// Whether the telegram replaces, corrects or cancels telegrams of the other's stream.
    pub fn shares_stream_with(&self, other: &Self) -> bool {
        self.type_code == other.type_code && {
            let streams = self.streams();
            streams.contains(&other.scope_stream())
                || other.streams().iter().any(|stream| streams.contains(stream))
        }
    }

    pub fn is_cancellation(&self) -> bool {
        self.info_type == InfoType::Cancellation
    }

    pub fn is_short_lived(&self) -> bool {
        self.payload.get().is_some_and(PayloadRules::is_short_lived)
    }

    /// For a short-lived telegram: the first time at which no board reads it.
    pub fn end_of_reach(&self) -> Option<Timestamp> {
        let reach = Self::SHORT_LIVED_WINDOW + SignedDuration::from_millis(1);
        self.is_short_lived().then(|| shifted(self.press, reach))
    }

    pub fn is_within_reach(&self, now: Timestamp) -> bool {
        self.end_of_reach().is_none_or(|end| now < end)
    }

    pub fn depth(&self) -> usize {
        self.payload.get().map_or(1, PayloadRules::depth)
    }

    /// Whether `other` is the same telegram in other bytes, such as its JSON.
    pub fn is_copy_of(&self, other: &Self) -> bool {
        (self.press, self.info_type, self.report) == (other.press, other.info_type, other.report)
            && self.places() == other.places()
    }

    /// Orders the telegrams of a stream. The greatest is the one in force.
    pub fn order(&self) -> (Timestamp, InfoType, &str) {
        (self.press, self.info_type, &self.id)
    }

    pub fn categories(&self) -> &'static [Category] {
        type_of(&self.type_code).map_or(&[], |it| it.categories)
    }

    pub fn places(&self) -> Vec<&CodeName> {
        self.payload.get().map(PayloadRules::places).unwrap_or_default()
    }

    /// One stream key for each subject of the telegram.
    pub fn streams(&self) -> Vec<Text> {
        match self.payload.get().map(|content| content.subjects(self)) {
            None => Vec::new(),
            Some(subjects) if subjects.is_empty() => vec![self.scope_stream()],
            Some(subjects) => subjects.iter().map(|subject| self.stream(subject)).collect(),
        }
    }

    /// The stream of a telegram that names no narrower subject. A cancellation there belongs to every stream of the scope.
    pub fn scope_stream(&self) -> Text {
        self.stream(&format_compact!("*{}", self.scope))
    }

    /// The lasting stream of [`PayloadRules::last_of`].
    pub fn last_stream(&self) -> Option<Text> {
        Some(self.stream(&format_compact!("last:{}", self.payload.get()?.last_of()?.code)))
    }

    fn stream(&self, subject: &str) -> Text {
        format_compact!("{}|{}|{subject}", self.type_code, self.status)
    }
}

/// False for a time well after the telegram was sent. Such a time would make the telegram win every comparison.
fn is_credible(time: Timestamp, press: Timestamp) -> bool {
    time <= Moment::live(press, false).without_future_dated().cutoff
}

pub fn credible(time: Option<&Time>, press: Timestamp) -> Option<Timestamp> {
    time.map(Time::timestamp).filter(|time| is_credible(*time, press))
}

pub fn located(coordinate: &Coordinate) -> Option<Point> {
    coordinate.point().as_ref().map(point)
}

pub fn point(point: &coordinate::Point) -> Point {
    Point { lat: point.latitude, lon: point.longitude }
}
