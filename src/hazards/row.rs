//! One line of the board.

use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Detail, Digest, Id, List, Pair, RowSubject, Severity, Text, Unconfirmed};
use crate::doc::Tone;
use crate::lang::Lang;
use crate::places::Place;
use crate::time::rfc3339;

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

    pub fn occurred(&self) -> Option<Timestamp> {
        self.detail.get().occurred()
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
