//! What each kind of row answers: how it behaves, and how it reads.

use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

use super::{Detail, Digest, List, Pair, PlacePage, Row, Severity, Text, Thresholds};
use crate::doc::chart::Chart;
use crate::doc::glossary::warning_name;
use crate::doc::{Doc, words};
use crate::lang::Lang;
use crate::places::Place;

/// The telegrams that tell of one event come within this time of each other.
pub const TWIN_WINDOW: SignedDuration = SignedDuration::from_mins(30);

/// Whether a row's level held in an earlier telegram.
pub enum Held {
    Not,
    Already,
    /// The telegram says that it began then.
    Since(Timestamp),
}

/// Where a row shows beside its own pane.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Prominence {
    /// Nowhere, and its changes ask for no attention.
    Minor,
    Ordinary,
    /// In the strip above the overview.
    Overview,
    EveryPage,
}

/// How a kind of row behaves. `row` is the row whose detail this is.
pub trait Rules {
    fn list(&self) -> List;
    /// What tells it from other rows of its list and subject.
    fn key_part(&self, _row: &Row) -> Text {
        Text::default()
    }
    fn severity(&self) -> Option<Severity> {
        None
    }
    /// How grave it is, on the scale of the alert levels; 0 for what only might happen.
    fn level(&self, _row: &Row) -> u8 {
        self.severity().map_or(3, Severity::level)
    }
    /// Orders the rows of one level: a rise in it is a raise too.
    fn grade(&self, _row: &Row) -> u8 {
        0
    }
    /// When it happened, or is due.
    fn time(&self) -> Option<Timestamp> {
        None
    }
    /// When it happened, if it reports an occurrence and no state.
    fn occurred(&self) -> Option<Timestamp> {
        None
    }
    /// When it leaves the board by itself.
    fn until(&self, _row: &Row) -> Option<Timestamp> {
        None
    }
    fn volcanoes<'a>(&'a self, _row: &'a Row) -> &'a [Pair] {
        &[]
    }
    /// The areas that it bears on.
    fn areas<'a>(&'a self, row: &'a Row) -> Vec<&'a Pair> {
        vec![&row.subject]
    }
    /// Whether it bears on every area alike.
    fn is_nationwide(&self) -> bool {
        false
    }
    /// What is left of it in some places, if it is not the same in all that it concerns.
    fn narrowed_to(&self, _places: &[Place]) -> Option<Detail> {
        None
    }
    fn prominence(&self) -> Prominence {
        Prominence::Ordinary
    }
    /// Whether it bears on areas that its telegram does not name.
    fn is_placeless(&self) -> bool {
        false
    }
    /// Whether two telegrams disagree on it.
    fn is_doubtful(&self) -> bool {
        false
    }
    /// Whether it is minutes old by nature, and goes above all else until it is seen.
    fn is_flash(&self, _row: &Row) -> bool {
        false
    }
    /// Whether it has news against the row that it replaced, though their rank is the same.
    fn is_news(&self, _row: &Row, old: &Row) -> bool {
        self.severity() != old.severity()
    }
    /// The only areas for which that news is any. `None` if it is for all that the row concerns.
    fn news_confined_to(&self, _row: &Row, _old: &Row) -> Option<Vec<&Pair>> {
        None
    }
    /// The areas that are worse off than under the row that it replaced, though its level may have fallen.
    fn worsened_in(&self, _old: &Row) -> Vec<&Pair> {
        Vec::new()
    }
    /// Whether JMA says that it rose since the row that it replaced, whatever the rank of that.
    fn has_risen(&self, row: &Row, old: &Row) -> bool {
        row.is_onset
            && row.rank() <= old.rank()
            && row.issued.duration_since(old.issued) > TWIN_WINDOW
    }
    /// `None` if the telegram is silent on it.
    fn held_in(&self, _row: &Row, _digest: &Digest) -> Option<Held> {
        None
    }
    /// Whether it is about another event than the row that it replaced, so that their ranks do not compare.
    fn is_new_event(&self, _old: &Row) -> bool {
        false
    }
    /// Whether, now that it is gone, it was only handed over to `other`: of the same list, and of the same
    /// subject unless that is an event.
    fn lives_on_in(&self, _row: &Row, _other: &Row) -> bool {
        false
    }
    /// Whether a telegram of another stream can end or replace it.
    fn yields_to(&self, _row: &Row, _digest: &Digest) -> bool {
        false
    }
    /// Whether its running out asks for no attention.
    fn expires_quietly(&self) -> bool {
        false
    }
    /// The row that it replaced, by JMA's own word.
    fn former(&self, _row: &Row) -> Option<Row> {
        None
    }
    /// Whether it is worth an alarm, being worse or having news.
    fn is_grave(&self, row: &Row, _old: Option<&Row>, thresholds: &Thresholds) -> bool {
        row.level() >= thresholds.level
    }
    /// Its own fields.
    fn json(&self, row: &Row) -> Value;
}

/// How a kind of row reads.
pub trait Words: Rules {
    /// What the row is about.
    fn subject(&self, row: &Row, lang: Lang) -> String {
        words::area(&row.subject, lang)
    }
    /// As short as it can be while it still tells the severity without colour.
    fn chip(&self, row: &Row, lang: Lang) -> String;
    /// The level, where the chip starts with it.
    fn number(&self, _row: &Row) -> Option<u8> {
        None
    }
    /// The alert level, of the Cabinet Office's five, to which it corresponds.
    fn alert_level(&self, row: &Row) -> Option<u8> {
        self.number(row).filter(|_| self.severity() != Some(Severity::Unknown))
    }
    /// What it asks of people, if it has no alert level to say so.
    fn meaning(&self, _row: &Row, _lang: Lang) -> Option<&'static str> {
        None
    }
    /// The chip in a form that stands without its pane.
    fn value(&self, row: &Row, lang: Lang) -> String {
        row.chip(lang)
    }
    /// In full: JMA's own name, or its English.
    fn name(&self, row: &Row, lang: Lang) -> String {
        warning_name(&row.kind.name, lang)
    }
    /// What follows it on the screen.
    fn notes(&self, _row: &Row, _now: Timestamp, _lang: Lang) -> Vec<String> {
        Vec::new()
    }
    /// What follows it in `status`.
    fn remarks(&self, row: &Row, now: Timestamp, lang: Lang) -> Vec<String> {
        self.notes(row, now, lang)
    }
    /// What follows its name in an alarm for a place.
    fn in_alarm(&self, row: &Row, _place: Option<&Place>, lang: Lang) -> Vec<String> {
        self.remarks(row, row.issued, lang)
    }
    /// What follows its name in the report for some places.
    fn in_report(&self, row: &Row, _places: &[Place], now: Timestamp, lang: Lang) -> Vec<String> {
        self.remarks(row, now, lang)
    }
    /// The areas that follow it on the screen, if it is an event.
    fn listed_areas<'a>(&'a self, row: &'a Row) -> Vec<&'a Pair> {
        self.areas(row)
    }
    /// What stands beside the map on a page of its own.
    fn particulars(&self, _row: &Row, _now: Timestamp, _lang: Lang) -> Doc {
        Doc::new()
    }
    fn chart(&self, _row: &Row, _now: Timestamp, _lang: Lang) -> Chart {
        Chart::default()
    }
    /// What it says on the page of a place that it concerns.
    fn on_place_page(&self, _row: &Row, _page: &PlacePage<'_>) -> Doc {
        Doc::new()
    }
    /// Whether its telegram has more on each area, for [`super::Hazard::area_detail`].
    fn has_area_detail(&self) -> bool {
        false
    }
}
