//! How a kind of row behaves: its level, its places, what is news and what raises an alarm.

use super::prelude::*;

/// JMA sends some events as two types of telegram. The two come within this time of each other.
pub const COUNTERPART_WINDOW: SignedDuration = SignedDuration::from_mins(30);

/// In each method, `row` is the row that holds `self` as its data.
/// The methods that decide whether and where a row alarms have no default.
pub trait Rules {
    fn category(&self) -> Category;
    fn level(&self, row: &Row) -> Level;
    /// The areas to which the row applies.
    fn areas<'a>(&'a self, row: &'a Row) -> Vec<&'a CodeName>;
    /// Compares the row with `old`, the row that it replaced.
    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a>;
    /// Whether the row raises an alarm when it is new, raised or has news.
    fn meets_threshold(&self, row: &Row, old: Option<&Row>, thresholds: &Thresholds) -> bool;
    /// The JSON fields that are specific to this kind of row.
    fn json(&self, row: &Row) -> Value;

    /// Distinguishes rows that have the same category and subject.
    fn key_part(&self, _row: &Row) -> Text {
        Text::default()
    }
    /// When the event happened, or is due.
    fn time(&self) -> Option<Timestamp> {
        None
    }
    /// When the row expires. With `None` it stays until a telegram ends it.
    fn until(&self, _row: &Row) -> Option<Timestamp> {
        None
    }
    fn volcanoes<'a>(&'a self, _row: &'a Row) -> &'a [CodeName] {
        &[]
    }
    /// True if the row's areas are unknown. Such a row alarms for every place.
    fn is_placeless(&self) -> bool {
        false
    }
    /// The row's data as it applies to `places`, for a row that differs from place to place.
    fn narrowed_to(&self, _places: &[Place]) -> Option<RowData> {
        None
    }
    fn prominence(&self) -> Prominence {
        Prominence::Ordinary
    }
    /// True if two telegrams disagree about the row.
    fn has_conflict(&self) -> bool {
        false
    }
    /// True for a flash report, which is listed above all other rows until it is seen.
    fn is_flash(&self, _row: &Row) -> bool {
        false
    }
    /// What an earlier telegram says about the row's level. `None` if it says nothing.
    fn level_in(&self, _row: &Row, _extract: &Extract) -> Option<LevelInTelegram> {
        None
    }
    /// True if the row disappeared because `other` replaced it, so that no lifting is reported.
    /// `other` is in the same category, and has the same subject unless the subject is an event.
    fn is_superseded_by(&self, _row: &Row, _other: &Row) -> bool {
        false
    }
    /// True if this telegram, though of another stream, can end or replace the row.
    fn can_be_ended_by(&self, _row: &Row, _extract: &Extract) -> bool {
        false
    }
    /// The row before this one, as stated in this row's own telegram.
    fn previous_per_jma(&self, _row: &Row) -> Option<Row> {
        None
    }
}

/// How a row differs from the row that it replaced, apart from its sort key.
pub struct Difference<'a> {
    /// The row has news even if its sort key is the same.
    pub is_news: bool,
    /// Restricts the news to these areas. `None` means every area of the row.
    pub news_areas: Option<Vec<&'a CodeName>>,
    /// The areas that are worse off than before, even if the row's level fell.
    pub worsened_areas: Vec<&'a CodeName>,
    /// JMA says that the level rose, whatever the old row's level was.
    pub has_risen: bool,
    /// The row is about another event, so the two levels do not compare.
    pub is_new_event: bool,
}

impl Difference<'_> {
    /// The usual case: any news is for all areas. An onset is a rise, unless it comes so soon after `old`
    /// that it is the same event in another type.
    pub fn new(row: &Row, old: &Row, is_news: bool) -> Self {
        let has_risen = row.is_onset
            && row.sort_key() <= old.sort_key()
            && row.issued.duration_since(old.issued) > COUNTERPART_WINDOW;
        Self {
            is_news,
            news_areas: None,
            worsened_areas: Vec::new(),
            has_risen,
            is_new_event: false,
        }
    }
}

/// What an earlier telegram says about a row's present level.
pub enum LevelInTelegram {
    Different,
    /// The level was already in force before that telegram.
    Continued,
    Began(Timestamp),
}

/// Where a row is shown outside its own pane.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Prominence {
    /// Nowhere, and its changes get no mark.
    Minor,
    Ordinary,
    /// In the strip above the overview.
    Overview,
    EveryPage,
}

/// The `[alarm]` settings that [`Rules::meets_threshold`] reads.
#[derive(Clone, Debug)]
pub struct Thresholds {
    /// The lowest [`Severity::level`] of a warning.
    pub level: u8,
    pub volcano_level: u8,
    pub eruption_flash: bool,
    pub eruptions: bool,
    pub ash_forecasts: bool,
    pub bulletins: bool,
    /// The lowest [`Severity::level`] of a tsunami grade.
    pub tsunami: u8,
    pub intensity: Option<Intensity>,
    pub quake_advisories: bool,
    pub tornadoes: bool,
}
