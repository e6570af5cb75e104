//! A volcano's alert level.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::doc::glossary::warning_name;
use crate::doc::writer::Writer;
use crate::doc::{Cell, Doc, words};
use crate::hazards::{
    AreaKind, Content, Detail, Known, List, Pair, PlacePage, Row, Rules, Thresholds, Words,
};
use crate::lang::{Lang, tr};

/// The alert level of a volcano that has levels.
pub fn volcano_level(code: &str) -> Option<u8> {
    match code.as_bytes() {
        [b'1', digit @ b'1'..=b'5'] => Some(digit - b'0'),
        _ => None,
    }
}

/// The level, or for a volcano without levels the one that it compares with. An unknown code ranks with warnings.
pub fn volcano_rank(code: &str) -> u8 {
    volcano_level(code).unwrap_or(match code {
        "21" | "35" => 1,
        "22" => 2,
        "24" | "25" => 4,
        _ => 3,
    })
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LevelRow {
    pub previous: Option<Pair>,
    pub measures: Vec<AreaKind>,
}

pub fn rows(known: &Known) -> impl Iterator<Item = Row> {
    let mut rows: BTreeMap<&str, Row> = BTreeMap::new();
    for digest in known.standing() {
        let Content::Levels(content) = &digest.content else { continue };
        for level in &content.levels {
            let mut detail = LevelRow {
                previous: level.previous.clone().filter(|it| it.code != level.kind.code),
                measures: content.measures.clone(),
            };
            // An activity report repeats the level without the warning's measures. They hold only while the level does.
            if let Some(Row { kind, detail: Detail::Volcano(older), .. }) =
                rows.remove(&*level.volcano.code)
                && kind.code == level.kind.code
                && digest.type_code != "VFVO50"
            {
                detail = LevelRow { previous: detail.previous.or(older.previous), ..older };
            }
            let row = Row::new(digest, &level.volcano, &level.kind, Detail::Volcano(detail));
            rows.insert(&level.volcano.code, row);
        }
    }
    rows.into_values()
}

impl Rules for LevelRow {
    fn list(&self) -> List {
        List::Volcanoes
    }

    fn level(&self, row: &Row) -> u8 {
        volcano_rank(&row.kind.code)
    }

    fn volcano<'a>(&'a self, row: &'a Row) -> Option<&'a Pair> {
        Some(&row.subject)
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a Pair> {
        self.measures.iter().map(|measure| &measure.area).collect()
    }

    fn is_news(&self, row: &Row, old: &Row) -> bool {
        let Detail::Volcano(was) = &old.detail else { return false };
        let both_have_measures = !was.measures.is_empty() && !self.measures.is_empty();
        old.kind.code != row.kind.code || (both_have_measures && was.measures != self.measures)
    }

    fn former(&self, row: &Row) -> Option<Row> {
        Some(Row { kind: self.previous.clone()?, ..row.clone() })
    }

    fn is_grave(&self, row: &Row, old: Option<&Row>, thresholds: &Thresholds) -> bool {
        // For a volcano first heard of, JMA's own word on the level before decides.
        let before = old.map(Row::level).or_else(|| Some(self.former(row)?.level()));
        before.is_some_and(|before| row.level() > before) && row.level() >= thresholds.volcano_level
    }

    fn json(&self, row: &Row) -> Value {
        let level = volcano_level(&row.kind.code);
        json!({"volcano": row.subject, "kind": row.kind, "level": level, "previous": self.previous})
    }
}

impl Words for LevelRow {
    fn subject(&self, row: &Row, lang: Lang) -> String {
        words::volcano(&row.subject, lang)
    }

    fn chip(&self, row: &Row, lang: Lang) -> String {
        volcano_kind(&row.kind, lang)
    }

    fn number(&self, row: &Row) -> Option<u8> {
        volcano_level(&row.kind.code)
    }

    fn remarks(&self, _: &Row, _: &Known, _: Timestamp, lang: Lang) -> Vec<String> {
        self.previous
            .iter()
            .map(|it| tr!(lang, "前回 {}", "was {}", volcano_kind(it, lang)))
            .collect()
    }

    fn on_place_page(&self, row: &Row, page: &PlacePage<'_>) -> Doc {
        let (mut doc, lang) = (Writer::new(page.lang), page.lang);
        doc.heading(tr!(lang, "{}の防災対応", "Measures for {}", row.label(lang)));
        for AreaKind { area, kind } in &self.measures {
            if page.place.covers_area(&area.code) {
                doc.cells(
                    words::area(area, lang),
                    vec![Cell::plain(warning_name(&kind.name, lang))],
                );
            }
        }
        doc.finish()
    }
}

/// `L3 入山規制`, or for a volcano without levels the words alone.
fn volcano_kind(kind: &Pair, lang: Lang) -> String {
    let (ja, en) = match kind.code.as_str() {
        "11" | "21" | "35" => ("留意", "Be aware"),
        "12" => ("火口周辺規制", "Crater"),
        "13" => ("入山規制", "Keep off"),
        "14" if kind.name.contains("準備") => ("避難準備", "Prepare"),
        "14" => ("高齢者等避難", "Prepare"),
        "15" => ("避難", "Evacuate"),
        "22" => (kind.name.as_str(), "Crater danger"),
        "23" => (kind.name.as_str(), "Keep off"),
        "36" => (kind.name.as_str(), "Sea danger"),
        "24" | "25" => (kind.name.as_str(), "Homes at risk"),
        _ => (kind.name.as_str(), kind.name.as_str()),
    };
    let words = lang.pick(ja, en);
    volcano_level(&kind.code).map_or_else(|| words.to_owned(), |level| format!("L{level} {words}"))
}
