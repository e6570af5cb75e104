//! One river in flood.

use std::collections::BTreeSet;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::doc::glossary::{english_warning, warning_name};
use crate::doc::words;
use crate::hazards::{
    Content, Detail, Digest, Held, List, Pair, Row, Rules, Severity, Text, Words,
};
use crate::lang::{Lang, tr};
use crate::places::{Place, english_river};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RiverRow {
    pub(super) event: Text,
    pub(super) severity: Severity,
    /// Every town named since the flood began.
    pub(super) areas: Vec<Pair>,
    /// Those of its telegrams that named no town, until one says which towns it may reach.
    #[serde(default)]
    pub(super) prefectures: Vec<Pair>,
    #[serde(default)]
    pub(super) flooded: Option<BTreeSet<Text>>,
}

impl RiverRow {
    pub(super) fn named(&self) -> impl Iterator<Item = &Pair> {
        self.areas.iter().chain(&self.prefectures)
    }

    fn towns_added(&self, was: &Self) -> Vec<&Pair> {
        self.areas.iter().filter(|it| was.areas.iter().all(|known| known.code != it.code)).collect()
    }

    fn has_flooded_anew(&self, was: &Self) -> bool {
        match (&self.flooded, &was.flooded) {
            (Some(now), Some(before)) => !now.is_subset(before),
            (now, _) => now.is_some(),
        }
    }
}

impl Rules for RiverRow {
    fn list(&self) -> List {
        List::Rivers
    }

    fn key_part(&self, _: &Row) -> Text {
        self.event.clone()
    }

    fn severity(&self) -> Option<Severity> {
        Some(self.severity)
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a Pair> {
        self.named().collect()
    }

    fn is_placeless(&self) -> bool {
        self.areas.is_empty() && self.prefectures.is_empty()
    }

    fn is_news(&self, _: &Row, old: &Row) -> bool {
        let Detail::River(was) = &old.detail else { return false };
        self.severity != was.severity
            || self.has_flooded_anew(was)
            || !self.towns_added(was).is_empty()
    }

    fn news_confined_to(&self, _: &Row, old: &Row) -> Option<Vec<&Pair>> {
        let Detail::River(was) = &old.detail else { return None };
        (self.severity == was.severity && !self.has_flooded_anew(was))
            .then(|| self.towns_added(was))
    }

    fn held_in(&self, _: &Row, digest: &Digest) -> Option<Held> {
        let Content::River(told) = &digest.content else { return None };
        let held = if told.severity() == Some(self.severity) { Held::Already } else { Held::Not };
        (digest.scope == self.event).then_some(held)
    }

    fn json(&self, row: &Row) -> Value {
        json!({
            "river": row.subject, "kind": row.kind, "severity": self.severity, "areas": self.areas,
            "prefectures": self.prefectures, "flooding": self.flooded.is_some(),
        })
    }
}

impl Words for RiverRow {
    fn subject(&self, row: &Row, lang: Lang) -> String {
        lang.pick(None, english_river(&row.subject.code)).unwrap_or(&row.subject.name).to_owned()
    }

    fn chip(&self, row: &Row, lang: Lang) -> String {
        match self.flooded {
            Some(_) => tr!(lang, "L{}氾濫発生", "L{} Flooding now", row.level()),
            None => tr!(lang, "L{}氾濫", "L{} Flood", row.level()),
        }
    }

    fn number(&self, row: &Row) -> Option<u8> {
        Some(row.level())
    }

    fn name(&self, row: &Row, lang: Lang) -> String {
        let has_no_english = english_warning(&row.kind.name).is_none();
        if lang == Lang::En && has_no_english && self.severity != Severity::Unknown {
            return format!("{} ({})", row.chip(lang), row.kind.name);
        }
        let begun =
            self.flooded.as_ref().map_or("", |_| lang.pick("（氾濫発生）", ", flooding now"));
        warning_name(&row.kind.name, lang) + begun
    }

    fn notes(&self, _: &Row, _: Timestamp, lang: Lang) -> Vec<String> {
        Vec::from_iter(
            self.areas.is_empty().then(|| tr!(lang, "市町村の記載なし", "no town named")),
        )
    }

    fn remarks(&self, row: &Row, now: Timestamp, lang: Lang) -> Vec<String> {
        [words::some_areas(&self.areas(row), lang), self.notes(row, now, lang)].concat()
    }

    fn in_alarm(&self, row: &Row, place: Option<&Place>, lang: Lang) -> Vec<String> {
        match place {
            Some(Place::Municipality(_)) => self.notes(row, row.issued, lang),
            _ => self.remarks(row, row.issued, lang),
        }
    }

    fn has_area_detail(&self) -> bool {
        true
    }
}
