//! Eruption reports and flashes.

use std::sync::Arc;

use compact_str::format_compact;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Plume;
use crate::doc::words;
use crate::doc::words::{clock, term};
use crate::hazards::{
    Content, Detail, Digest, Known, List, Pair, Row, Rules, Text, Thresholds, Words,
};
use crate::lang::{Lang, tr};
use crate::time::{rfc3339, shifted};

const SHOWN_FOR: SignedDuration = SignedDuration::from_hours(24);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EruptionRow {
    event: Text,
    time: Timestamp,
    pub plume: Plume,
    areas: Vec<Pair>,
}

pub fn rows(known: &Known) -> Vec<Row> {
    let row = |digest: &Arc<Digest>| {
        let Content::Eruption(it) = digest.content.clone() else { return None };
        let detail = EruptionRow {
            event: digest.scope.clone(),
            time: it.time,
            plume: it.plume,
            areas: it.areas,
        };
        Some(Row::new(digest, &it.volcano, &it.kind, Detail::Eruption(detail)))
    };
    let reports = known.standing().filter(|digest| digest.is_passing()).filter_map(row);
    // The plume-direction report repeats an eruption that has usually been reported already.
    let (mut plumes, reports): (Vec<_>, Vec<_>) =
        reports.partition(|row| row.type_code == "VFVO60");
    plumes.retain(|plume| !reports.iter().any(|report| is_same_eruption(plume, report)));
    [reports, plumes].concat()
}

fn is_same_eruption(one: &Row, other: &Row) -> bool {
    one.subject.code == other.subject.code && one.detail.get().time() == other.detail.get().time()
}

impl Rules for EruptionRow {
    fn list(&self) -> List {
        List::Eruptions
    }

    fn key_part(&self, row: &Row) -> Text {
        format_compact!("{}/{}", row.type_code, self.event)
    }

    fn level(&self, row: &Row) -> u8 {
        if self.is_flash(row) { 4 } else { 2 }
    }

    fn time(&self) -> Option<Timestamp> {
        Some(self.time)
    }

    fn until(&self, _: &Row) -> Option<Timestamp> {
        Some(shifted(self.time, SHOWN_FOR))
    }

    fn volcano<'a>(&'a self, row: &'a Row) -> Option<&'a Pair> {
        Some(&row.subject)
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a Pair> {
        self.areas.iter().collect()
    }

    fn is_flash(&self, row: &Row) -> bool {
        row.type_code == "VFVO56"
    }

    fn is_news(&self, row: &Row, old: &Row) -> bool {
        !is_same_eruption(row, old) || old.kind != row.kind
    }

    fn lives_on_in(&self, row: &Row, other: &Row) -> bool {
        row.type_code == "VFVO60" && is_same_eruption(row, other)
    }

    fn expires_quietly(&self) -> bool {
        true
    }

    fn is_grave(&self, row: &Row, _: Option<&Row>, thresholds: &Thresholds) -> bool {
        thresholds.eruptions || (thresholds.eruption_flash && self.is_flash(row))
    }

    fn json(&self, row: &Row) -> Value {
        json!({
            "volcano": row.subject, "kind": row.kind, "time": rfc3339(self.time), "flash": self.is_flash(row),
            "plumeHeight": self.plume.height, "plumeDirection": self.plume.direction,
        })
    }
}

impl Words for EruptionRow {
    fn subject(&self, row: &Row, lang: Lang) -> String {
        words::volcano(&row.subject, lang)
    }

    fn chip(&self, row: &Row, lang: Lang) -> String {
        let flash = lang.pick("噴火速報", "ERUPTION FLASH");
        if self.is_flash(row) { flash } else { term(&row.kind.name, lang) }.to_owned()
    }

    fn name(&self, row: &Row, lang: Lang) -> String {
        row.chip(lang)
    }

    fn notes(&self, _: &Row, now: Timestamp, lang: Lang) -> Vec<String> {
        [vec![clock(self.time, now)], self.plume.words(lang)].concat()
    }
}

impl Plume {
    pub fn words(&self, lang: Lang) -> Vec<String> {
        let condition = self.condition.as_deref();
        let height = match (self.height, condition.map(|condition| term(condition, lang))) {
            (Some(height), Some(word)) => {
                Some(tr!(lang, "噴煙{height}m{word}", "plume {height} m {word}"))
            }
            (Some(height), None) => Some(tr!(lang, "噴煙{height}m", "plume {height} m")),
            (None, _) if condition == Some("不明") => {
                Some(tr!(lang, "噴煙不明", "plume unknown"))
            }
            (None, word) => word.map(str::to_owned),
        };
        let known = self.direction.as_deref().filter(|to| !matches!(*to, "流向不明" | "噴煙なし"));
        height.into_iter().chain(known.map(|to| direction(to, lang))).collect()
    }
}

pub fn direction(direction: &str, lang: Lang) -> String {
    let word = term(direction, lang);
    if direction.chars().all(|c| "東西南北".contains(c)) {
        tr!(lang, "{word}へ", "to {word}")
    } else {
        word.to_owned()
    }
}
