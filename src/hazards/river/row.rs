//! One river in flood.

use crate::document::glossary::{english_warning, warning_name};
use crate::hazards::prelude::*;
use crate::places::{RiverName, english_river, prefecture_of};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RiverRow {
    pub(super) event: Text,
    pub(super) severity: Severity,
    /// Every town named since the flood began.
    pub(super) areas: Vec<CodeName>,
    /// Prefectures from telegrams that named no town. Cleared when a telegram lists the towns.
    #[serde(default)]
    pub(super) prefectures: Vec<CodeName>,
    #[serde(default)]
    pub(super) flooded: Option<BTreeSet<Text>>,
}

impl RiverRow {
    pub(super) fn named(&self) -> impl Iterator<Item = &CodeName> {
        self.areas.iter().chain(&self.prefectures)
    }

    /// A flood with no known areas may be in any prefecture.
    pub(in crate::hazards) fn is_on(&self, row: &Row, river: &RiverName) -> bool {
        let is_in = |prefecture| self.named().any(|it| prefecture_of(&it.code) == Some(prefecture));
        river.fits(&row.subject.name) && (self.is_placeless() || river.prefecture.is_none_or(is_in))
    }

    fn towns_added(&self, was: &Self) -> Vec<&CodeName> {
        self.areas.iter().filter(|it| was.areas.iter().all(|old| old.code != it.code)).collect()
    }

    fn has_flooded_anew(&self, was: &Self) -> bool {
        match (&self.flooded, &was.flooded) {
            (Some(now), Some(before)) => !now.is_subset(before),
            (now, _) => now.is_some(),
        }
    }
}

impl Rules for RiverRow {
    fn category(&self) -> Category {
        Category::Rivers
    }

    fn key_part(&self, _: &Row) -> Text {
        self.event.clone()
    }

    fn level(&self, _: &Row) -> Level {
        Level::of_warning(self.severity, true)
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a CodeName> {
        self.named().collect()
    }

    fn is_placeless(&self) -> bool {
        self.areas.is_empty() && self.prefectures.is_empty()
    }

    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        let RowData::River(was) = &old.data else { return Difference::new(row, old, false) };
        if self.severity != was.severity || self.has_flooded_anew(was) {
            return Difference::new(row, old, true);
        }
        let added = self.towns_added(was);
        let difference = Difference::new(row, old, !added.is_empty());
        Difference { news_areas: Some(added), ..difference }
    }

    fn level_in(&self, _: &Row, extract: &Extract) -> Option<LevelInTelegram> {
        let Payload::River(river) = &extract.payload else { return None };
        (extract.scope == self.event).then(|| match river.severity() == Some(self.severity) {
            true => LevelInTelegram::Continued,
            false => LevelInTelegram::Different,
        })
    }

    fn meets_threshold(&self, _: &Row, _: Option<&Row>, thresholds: &Thresholds) -> bool {
        self.severity.level() >= thresholds.level
    }

    fn json(&self, row: &Row) -> Value {
        json!({
            "river": row.subject, "kind": row.kind, "severity": self.severity, "areas": self.areas,
            "prefectures": self.prefectures, "flooding": self.flooded.is_some(),
        })
    }
}

impl RowText for RiverRow {
    fn subject_name(&self, row: &Row, lang: Lang) -> String {
        lang.pick(None, english_river(&row.subject.code)).unwrap_or(&row.subject.name).to_owned()
    }

    fn short_label(&self, _: &Row, lang: Lang) -> String {
        match self.flooded {
            Some(_) => tr!(lang, "L{}氾濫発生", "L{} Flooding now", self.severity.level()),
            None => tr!(lang, "L{}氾濫", "L{} Flood", self.severity.level()),
        }
    }

    fn full_name(&self, row: &Row, lang: Lang) -> String {
        let has_no_english = english_warning(&row.kind.name).is_none();
        if lang == Lang::En && has_no_english && self.severity != Severity::Unknown {
            return format!("{} ({})", row.short_label(lang), row.kind.name);
        }
        let begun =
            self.flooded.as_ref().map_or("", |_| lang.pick("（氾濫発生）", ", flooding now"));
        warning_name(&row.kind.name, lang) + begun
    }

    fn suffix(&self, row: &Row, medium: Medium<'_>, _: Timestamp, lang: Lang) -> Vec<String> {
        let mut parts = match medium {
            Medium::Screen | Medium::Alarm(Some(Place::Municipality(_))) => Vec::new(),
            _ => words::some_areas(&self.areas(row), lang),
        };
        parts.extend(self.areas.is_empty().then(|| tr!(lang, "市町村の記載なし", "no town named")));
        parts
    }

    fn matches_search(&self, row: &Row, query: &str) -> bool {
        RiverName::read(query).is_some_and(|name| self.is_on(row, &name))
    }
}
