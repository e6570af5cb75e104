//! Eruption reports and flashes.

use super::Plume;
use crate::document::words::{clock, term};
use crate::hazards::prelude::*;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EruptionRow {
    event: Text,
    time: Timestamp,
    pub plume: Plume,
    areas: Vec<CodeName>,
    /// Further towns linked to the volcano by its other telegrams.
    #[serde(default)]
    pub towns: Vec<CodeName>,
}

pub fn rows(ctx: &BoardContext) -> Vec<Row> {
    let row = |(Revision { extract, .. }, history): (&Revision, &StreamHistory)| {
        let Payload::Eruption(it) = &extract.payload else { return None };
        let (event, plume, areas) = (extract.scope.clone(), it.plume.clone(), it.areas.clone());
        let data = RowData::Eruption(
            EruptionRow { event, time: it.time, plume, areas, towns: Vec::new() }.into(),
        );
        let row = Row::new(extract, &it.volcano, &it.kind, data);
        Some(Row { unconfirmed: ctx.unconfirmed_reason_of(Category::Eruptions, history), ..row })
    };
    let reports = ctx.latest_revisions().filter_map(row);
    // The plume-direction report repeats an eruption that has usually been reported already.
    let (mut plumes, reports): (Vec<_>, Vec<_>) =
        reports.partition(|row| row.type_code == "VFVO60");
    plumes.retain(|plume| !reports.iter().any(|report| is_same_eruption(plume, report)));
    [plumes, reports].concat()
}

/// An eruption is news once, whichever of its telegrams comes first. A flash is always news.
pub fn is_repeat(row: &Row, before: &Rows) -> bool {
    let mut others = before.on(Category::Eruptions, &row.subject.code);
    row.category() == Category::Eruptions
        && !row.data.get().is_flash(row)
        && others.any(|other| other.type_code != row.type_code && is_same_eruption(row, other))
}

fn is_same_eruption(one: &Row, other: &Row) -> bool {
    one.subject.code == other.subject.code && one.data.get().time() == other.data.get().time()
}

impl Rules for EruptionRow {
    fn category(&self) -> Category {
        Category::Eruptions
    }

    /// A VFVO52 shares a key with the VFVO60 of the same event, and so takes over that row and its mark.
    fn key_part(&self, row: &Row) -> Text {
        format_compact!("{}/{}", if self.is_flash(row) { "VFVO56" } else { "VFVO52" }, self.event)
    }

    fn level(&self, row: &Row) -> Level {
        Level::new(
            Scale::None,
            if self.is_flash(row) { Urgency::Urgent } else { Urgency::Advisory },
        )
    }

    fn time(&self) -> Option<Timestamp> {
        Some(self.time)
    }

    fn until(&self, _: &Row) -> Option<Timestamp> {
        Some(shifted(self.time, Category::Eruptions.info().lasts))
    }

    fn volcanoes<'a>(&'a self, row: &'a Row) -> &'a [CodeName] {
        std::slice::from_ref(&row.subject)
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a CodeName> {
        self.areas.iter().chain(&self.towns).collect()
    }

    fn is_flash(&self, row: &Row) -> bool {
        row.type_code == "VFVO56"
    }

    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        let RowData::Eruption(was) = &old.data else { return Difference::new(row, old, false) };
        let differs = (&old.kind, &was.plume, &was.areas) != (&row.kind, &self.plume, &self.areas);
        let is_news = self.time != was.time || (old.type_code == row.type_code && differs);
        Difference::new(row, old, is_news)
    }

    fn is_superseded_by(&self, row: &Row, other: &Row) -> bool {
        row.type_code == "VFVO60" && is_same_eruption(row, other)
    }

    fn meets_threshold(&self, row: &Row, _: Option<&Row>, thresholds: &Thresholds) -> bool {
        thresholds.eruptions || (thresholds.eruption_flash && self.is_flash(row))
    }

    fn json(&self, row: &Row) -> Value {
        json!({
            "volcano": row.subject, "kind": row.kind, "time": rfc3339(self.time), "flash": self.is_flash(row),
            "plumeHeight": self.plume.height, "plumeDirection": self.plume.direction,
        })
    }
}

impl RowText for EruptionRow {
    fn subject_name(&self, row: &Row, lang: Lang) -> String {
        words::volcano(&row.subject, lang)
    }

    fn short_label(&self, row: &Row, lang: Lang) -> String {
        let flash = lang.pick("噴火速報", "ERUPTION FLASH");
        if self.is_flash(row) { flash } else { term(&row.kind.name, lang) }.to_owned()
    }

    fn brief_label(&self, row: &Row, lang: Lang) -> String {
        if self.is_flash(row) { tr!(lang, "速報", "FLASH") } else { tr!(lang, "噴火", "erupt") }
    }

    fn advice(&self, row: &Row, lang: Lang) -> Option<&'static str> {
        let words = lang.pick(
            "噴火しました。山やその近くにいる人は、ただちに身を守る段階です。",
            "It has erupted: anyone on or near it takes cover at once.",
        );
        self.is_flash(row).then_some(words)
    }

    fn full_name(&self, row: &Row, lang: Lang) -> String {
        row.short_label(lang)
    }

    fn suffix(&self, _: &Row, _: Medium<'_>, now: Timestamp, lang: Lang) -> Vec<String> {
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
        let drift = self.direction.as_deref().filter(|to| !matches!(*to, "流向不明" | "噴煙なし"));
        height.into_iter().chain(drift.map(|to| direction(to, lang))).collect()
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
