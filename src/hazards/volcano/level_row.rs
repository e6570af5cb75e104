//! A volcano's level as a row.

use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::doc::glossary::warning_name;
use crate::doc::writer::Writer;
use crate::doc::{Cell, Doc, words};
use crate::hazards::{
    AreaKind, Content, Detail, Digest, Held, List, Pair, PlacePage, Row, Rules, Thresholds, Words,
};
use crate::lang::{Lang, tr};
use crate::places::Place;
use crate::time::shifted;

/// A warning and the report that overtakes it are this close.
pub const SAME_EVENT: SignedDuration = SignedDuration::from_hours(1);
/// What is older than this against what we knew is history that has come late, and no news.
const HISTORY: SignedDuration = SignedDuration::from_hours(24);

/// Below this level, ash that reaches a further town is everyday news, with alarm settings of its own.
const HOMES_AT_RISK: u8 = 4;
const EVACUATE: &str = "41";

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

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LevelRow {
    /// By JMA's word: the level before, when it changed, and whether upwards.
    pub previous: Option<Pair>,
    pub changed: Option<Timestamp>,
    pub rose: bool,
    /// JMA's level before was not ours, so a telegram was missed.
    pub missed: bool,
    /// Those of the last warning, and when that was.
    pub measures: Vec<AreaKind>,
    pub measured: Option<Timestamp>,
    /// The level has changed since, by a warning that we lack.
    pub are_measures_old: bool,
    /// Those that its eruptions and ash name.
    pub towns: Vec<Pair>,
}

impl LevelRow {
    /// The towns that are told something new.
    fn newly_told(&self, was: &Self) -> Vec<&Pair> {
        let is_known = |measure: &AreaKind| {
            let mut same_town = was.measures.iter().filter(|it| it.area.code == measure.area.code);
            same_town.any(|it| was.are_measures_old || it.kind.code == measure.kind.code)
        };
        self.measures
            .iter()
            .filter(|measure| !is_known(measure))
            .map(|measure| &measure.area)
            .collect()
    }

    pub fn measures_note(&self, lang: Lang) -> &'static str {
        let old = lang.pick("（レベル変更前の内容）", " (old: from before the level changed)");
        if self.are_measures_old { old } else { "" }
    }
}

impl Rules for LevelRow {
    fn list(&self) -> List {
        List::Volcanoes
    }

    fn level(&self, row: &Row) -> u8 {
        volcano_rank(&row.kind.code)
    }

    fn volcanoes<'a>(&'a self, row: &'a Row) -> &'a [Pair] {
        std::slice::from_ref(&row.subject)
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a Pair> {
        self.measures.iter().map(|measure| &measure.area).chain(&self.towns).collect()
    }

    fn has_risen(&self, row: &Row, old: &Row) -> bool {
        let (Some(rose), Detail::Volcano(was)) = (self.changed.filter(|_| self.rose), &old.detail)
        else {
            return false;
        };
        let is_known = was.changed.is_some_and(|known| rose <= shifted(known, SAME_EVENT))
            || (was.are_measures_old && rose <= shifted(old.issued, SAME_EVENT));
        let is_same_level = old.kind.code == row.kind.code;
        let is_later = was.changed.is_none_or(|known| rose > known);
        is_later && !(is_same_level && is_known) && old.issued.duration_since(rose) < HISTORY
    }

    fn is_news(&self, row: &Row, old: &Row) -> bool {
        let Detail::Volcano(was) = &old.detail else { return false };
        let is_recent = self.measured.is_some_and(|it| old.issued.duration_since(it) < HISTORY);
        let are_fewer =
            !was.are_measures_old && (1..was.measures.len()).contains(&self.measures.len());
        old.kind.code != row.kind.code
            || (is_recent && (are_fewer || !self.newly_told(was).is_empty()))
            || (row.level() >= HOMES_AT_RISK
                && old.telegram == row.telegram
                && self.towns.iter().any(|it| !was.towns.contains(it)))
    }

    fn news_confined_to(&self, row: &Row, old: &Row) -> Option<Vec<&Pair>> {
        let Detail::Volcano(was) = &old.detail else { return None };
        (old.kind.code == row.kind.code).then(|| self.newly_told(was))
    }

    fn worsened_in(&self, old: &Row) -> Vec<&Pair> {
        let Detail::Volcano(was) = &old.detail else { return Vec::new() };
        let must_leave = |town: &&Pair| {
            self.measures.iter().any(|it| it.area.code == town.code && it.kind.code == EVACUATE)
        };
        self.newly_told(was).into_iter().filter(must_leave).collect()
    }

    fn yields_to(&self, row: &Row, digest: &Digest) -> bool {
        matches!(&digest.content, Content::Levels(it) if it.of(&row.subject.code).is_some())
    }

    fn held_in(&self, row: &Row, digest: &Digest) -> Option<Held> {
        let Content::Levels(content) = &digest.content else { return None };
        let level = content.of(&row.subject.code)?;
        let began = level.previous.as_ref().is_some_and(|it| it.code != level.kind.code);
        Some(match level.listed {
            _ if level.kind.code != row.kind.code => Held::Not,
            Some(time) => Held::Since(time),
            None if began && level.has_measures => Held::Since(digest.report),
            None => Held::Already,
        })
    }

    fn former(&self, row: &Row) -> Option<Row> {
        Some(Row { kind: self.previous.clone()?, ..row.clone() })
    }

    fn is_grave(&self, row: &Row, old: Option<&Row>, thresholds: &Thresholds) -> bool {
        // Of a volcano first heard of, only a rise or a new warning is news.
        let is_fresh = self.rose || (self.previous.is_none() && !self.measures.is_empty());
        (old.is_some() || is_fresh) && row.level() >= thresholds.volcano_level
    }

    fn json(&self, row: &Row) -> Value {
        json!({
            "volcano": row.subject, "kind": row.kind, "level": volcano_level(&row.kind.code),
            "previous": self.previous, "missed": self.missed,
        })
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

    /// A volcano's levels are a scale of their own.
    fn alert_level(&self, _: &Row) -> Option<u8> {
        None
    }

    fn meaning(&self, row: &Row, lang: Lang) -> Option<&'static str> {
        let (ja, en) = match row.kind.code.as_str() {
            "12" | "22" => (
                "火口の近くに立ち入れません。ふもとは通常の生活ができます。",
                "Keep away from the crater. Life below goes on as usual.",
            ),
            "13" | "23" => (
                "山に立ち入れません。住民は今後の活動に注意する段階です。",
                "Keep off the mountain. Residents watch how it develops.",
            ),
            "14" => (
                "警戒が必要な地域では、高齢者等が避難し、ほかの人は準備する段階です。",
                "In the districts at risk the elderly and infirm leave; others get ready.",
            ),
            "15" => {
                ("危険な地域の住民が避難する段階です。", "Everyone leaves the districts in danger.")
            }
            "24" | "25" => (
                "危険な地域の住民が、避難やその準備をする段階です。",
                "People in the districts at risk leave, or get ready to.",
            ),
            "36" => ("周辺の海域に近づかないでください。", "Keep out of the waters around it."),
            _ => return None,
        };
        Some(lang.pick(ja, en))
    }

    fn value(&self, row: &Row, lang: Lang) -> String {
        on_its_scale(row, row.chip(lang), lang)
    }

    fn name(&self, row: &Row, lang: Lang) -> String {
        on_its_scale(row, warning_name(&row.kind.name, lang), lang)
    }

    fn notes(&self, _: &Row, _: Timestamp, lang: Lang) -> Vec<String> {
        Vec::from_iter(self.missed.then(|| tr!(lang, "未受信の電文あり", "a telegram was missed")))
    }

    fn remarks(&self, row: &Row, now: Timestamp, lang: Lang) -> Vec<String> {
        let was =
            self.previous.iter().map(|it| tr!(lang, "前回 {}", "was {}", volcano_kind(it, lang)));
        was.chain(self.notes(row, now, lang)).collect()
    }

    /// The measures that are asked of the places, which may be all the news that there is.
    fn in_alarm(&self, _: &Row, place: Option<&Place>, lang: Lang) -> Vec<String> {
        let own = self
            .measures
            .iter()
            .filter(|it| place.is_some_and(|place| place.touches_area(&it.area.code)));
        let names: BTreeSet<_> = own.map(|it| warning_name(&it.kind.name, lang)).collect();
        names.into_iter().filter(|_| !self.are_measures_old).collect()
    }

    fn in_report(&self, row: &Row, places: &[Place], now: Timestamp, lang: Lang) -> Vec<String> {
        let mut remarks = self.remarks(row, now, lang);
        for measure in places.iter().flat_map(|place| self.in_alarm(row, Some(place), lang)) {
            if !remarks.contains(&measure) {
                remarks.push(measure);
            }
        }
        remarks
    }

    fn on_place_page(&self, row: &Row, page: &PlacePage<'_>) -> Doc {
        let (mut doc, lang) = (Writer::new(page.lang), page.lang);
        doc.heading(tr!(
            lang,
            "{}の防災対応{}",
            "Measures for {}{}",
            row.label(lang),
            self.measures_note(lang)
        ));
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

/// So that a volcano's level 3 is not taken for alert level 3.
fn on_its_scale(row: &Row, level: String, lang: Lang) -> String {
    match volcano_level(&row.kind.code) {
        Some(_) => tr!(lang, "噴火警戒{level}", "Volcanic {level}"),
        None => level,
    }
}

/// `L3 入山規制`, or for a volcano without levels the words alone.
fn volcano_kind(kind: &Pair, lang: Lang) -> String {
    let (ja, en) = match kind.code.as_str() {
        "11" | "21" | "35" => ("留意", "Be aware"),
        "12" => ("火口周辺規制", "Crater"),
        "13" => ("入山規制", "Keep off"),
        "14" if kind.name.contains("準備") => ("避難準備", "Prepare"),
        "14" => ("高齢者等避難", "Elderly leave"),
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
