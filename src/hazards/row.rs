//! One line of the board, and what each kind of line answers.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Detail, Digest, Id, List, Pair, PlacePage, Severity, Text, Thresholds, Unconfirmed};
use crate::doc::chart::Chart;
use crate::doc::glossary::warning_name;
use crate::doc::{Doc, Tone, words};
use crate::lang::Lang;
use crate::places::Place;
use crate::time::rfc3339;

/// The telegrams that tell of one event come within this time of each other.
pub const TWIN_WINDOW: SignedDuration = SignedDuration::from_mins(30);

pub struct ListInfo {
    /// In Japanese and English.
    pub name: (&'static str, &'static str),
    /// The list in whose pane it shows.
    pub pane: List,
    pub subject: RowSubject,
    /// How long a telegram speaks for the present.
    pub lasts: SignedDuration,
}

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

#[derive(Clone, Copy, PartialEq)]
pub enum RowSubject {
    Volcano,
    /// An area, and the row concerns nothing else.
    Area,
    /// An area on which a volcano bears.
    AreaUnderVolcano,
    /// Something that spans areas.
    Event,
}

impl RowSubject {
    pub fn is_volcanic(self) -> bool {
        matches!(self, Self::Volcano | Self::AreaUnderVolcano)
    }
}

impl List {
    pub fn name(self, lang: Lang) -> &'static str {
        lang.pick(self.info().name.0, self.info().name.1)
    }

    pub fn tone(self, level: u8) -> Tone {
        match self.info().subject == RowSubject::Volcano && self.info().pane == self {
            true => Tone::of_volcano(level),
            false => Tone::of_level(level),
        }
    }

    /// The lists that show in this one's pane.
    pub fn in_pane(self) -> Vec<Self> {
        Self::ALL.into_iter().filter(|list| list.info().pane == self).collect()
    }
}

/// What makes two rows of different boards the same row.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    pub list: List,
    pub subject: Text,
    pub part: Text,
}

/// Rows are stored inside changes, so new fields need `#[serde(default)]`, in a [`Detail`] too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub subject: Pair,
    /// Empty where JMA gives it none.
    pub kind: Pair,
    pub issued: Timestamp,
    pub telegram: Id,
    pub type_code: Text,
    pub detail: Detail,
    #[serde(default)]
    pub unconfirmed: Option<Unconfirmed>,
    /// Whether its telegram says that this level begins with it.
    #[serde(default)]
    pub is_onset: bool,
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

impl Row {
    pub fn new(digest: &Digest, subject: &Pair, kind: &Pair, detail: Detail) -> Self {
        Self {
            subject: subject.clone(),
            kind: kind.clone(),
            issued: digest.report,
            telegram: digest.id.clone(),
            type_code: digest.type_code.clone(),
            detail,
            unconfirmed: None,
            is_onset: false,
        }
    }

    pub fn list(&self) -> List {
        self.detail.get().list()
    }

    pub fn key(&self) -> Key {
        let part = self.detail.get().key_part(self);
        Key { list: self.list(), subject: self.subject.code.clone(), part }
    }

    pub fn severity(&self) -> Option<Severity> {
        self.detail.get().severity()
    }

    pub fn level(&self) -> u8 {
        self.detail.get().level(self)
    }

    pub fn rank(&self) -> (u8, u8) {
        (self.level(), self.detail.get().grade(self))
    }

    pub fn until(&self) -> Option<Timestamp> {
        self.detail.get().until(self)
    }

    pub fn has_run_out(&self, now: Timestamp) -> bool {
        self.until().is_some_and(|until| until <= now)
    }

    pub fn volcano(&self) -> Option<&Pair> {
        self.detail.get().volcanoes(self).first()
    }

    pub fn areas(&self) -> Vec<&Pair> {
        self.detail.get().areas(self)
    }

    pub fn concerns(&self, place: &Place) -> bool {
        let is_of_volcano = self.list().info().subject == RowSubject::Volcano;
        let bears = |it: &Pair| {
            if is_of_volcano { place.has_volcano(&it.code) } else { place.covers_volcano(&it.code) }
        };
        self.detail.get().volcanoes(self).iter().any(bears)
            || self.areas().iter().any(|area| place.touches_area(&area.code))
            || (self.detail.get().is_nationwide() && !matches!(place, Place::Volcano(_)))
    }

    /// As it reads in some places: a quake is as strong there as it was felt. With none given, itself.
    pub fn in_places(self: &Arc<Self>, places: &[Place]) -> Arc<Self> {
        let narrowed = (!places.is_empty()).then(|| self.detail.get().narrowed_to(places));
        narrowed
            .flatten()
            .map_or_else(|| self.clone(), |detail| Self { detail, ..Self::clone(self) }.into())
    }

    pub fn to_json(&self) -> Value {
        let mut row = self.detail.get().json(self);
        row["issued"] = json!(rfc3339(self.issued));
        row["telegram"] = json!(self.telegram);
        row["unconfirmed"] = json!(self.unconfirmed);
        row
    }

    pub fn label(&self, lang: Lang) -> String {
        self.detail.get().subject(self, lang)
    }

    /// A code that we do not know goes under JMA's name for it.
    pub fn chip(&self, lang: Lang) -> String {
        match self.severity() {
            Some(Severity::Unknown) => self.kind.name.to_string(),
            _ => self.detail.get().chip(self, lang),
        }
    }

    /// `L4`, for a row whose chip has a level.
    pub fn bare_level(&self) -> Option<String> {
        let is_known = self.severity() != Some(Severity::Unknown);
        self.detail.get().number(self).filter(|_| is_known).map(|level| format!("L{level}"))
    }

    pub fn value(&self, lang: Lang) -> String {
        self.detail.get().value(self, lang)
    }

    pub fn name(&self, lang: Lang) -> String {
        self.detail.get().name(self, lang)
    }

    pub fn tone(&self) -> Tone {
        self.list().tone(self.level())
    }
}

/// The name under which serde writes a plain variant.
pub fn json_name(variant: impl serde::Serialize) -> String {
    json!(variant).as_str().unwrap_or_default().to_owned()
}
