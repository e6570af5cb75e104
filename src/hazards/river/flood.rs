//! One flood of one river, from its first telegram to its lifting.

use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::doc::glossary::warning_name;
use crate::doc::{glossary, words};
use crate::hazards::warning::Phenomenon;
use crate::hazards::{
    Act, Content, Contents, Detail, Digest, Episode, Held, Known, List, Pair, Row, Rows, Rules,
    Severity, Step, TWIN_WINDOW, Text, Words,
};
use crate::lang::{Lang, tr};
use crate::places::{Place, english_river, prefecture_of};
use crate::telegram::river::Report;

/// No flood is silent for this long.
const APART: SignedDuration = SignedDuration::from_hours(7 * 24);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct River {
    river: Pair,
    kind: Pair,
    /// Whether the river has only now reached this level.
    is_onset: bool,
    /// The towns that a flood would reach, or has reached. Some telegrams name none.
    towns: Vec<Pair>,
    prefectures: Vec<Pair>,
    /// The towns in the path of water that has escaped; `None` while none has.
    flooded: Option<Vec<Text>>,
}

impl River {
    pub fn of(body: &Report) -> Self {
        let target = body.target.as_ref();
        let river = target.map(|it| Pair::new(&it.code, &it.name)).unwrap_or_default();
        let kind = target.map(|it| Pair::new(&it.kind.code, &it.kind.name)).unwrap_or_default();
        let escapes: Vec<_> = body.suppositions().filter(|it| it.is_of_escaped_water()).collect();
        let condition = target.and_then(|it| it.kind.condition.as_deref()).unwrap_or_default();
        let has_escaped = !escapes.is_empty()
            || !body.flooded_waters.is_empty()
            || [condition, &kind.name].iter().any(|name| name.contains("氾濫発生"));
        let flooded =
            escapes.iter().flat_map(|it| &it.districts).filter_map(|it| it.city.code.clone());
        // DMDATA's JSON lacks the prefectures, but the code of a river that one manages starts with its own.
        let manager = river.code.get(..2).map(|code| format!("{code}0000"));
        let manager = manager.and_then(|code| Some(Pair::new(&code, prefecture_of(&code)?.ja)));
        let prefectures = match body.prefectures.is_empty() {
            true => Vec::from_iter(manager),
            false => body.prefectures.clone(),
        };
        let towns = body.cities();
        Self {
            prefectures: if towns.is_empty() { prefectures } else { Vec::new() },
            flooded: has_escaped.then(|| flooded.collect()),
            is_onset: condition.ends_with("（発表）"),
            river,
            kind,
            towns,
        }
    }

    /// `None` once lifted.
    fn severity(&self) -> Option<Severity> {
        match self.kind.code.as_bytes() {
            b"10" | b"" => None,
            [b'2', _] => Some(Severity::Advisory),
            [b'3', _] => Some(Severity::Warning),
            [b'4', _] => Some(Severity::Urgent),
            [b'5', _] => Some(Severity::Emergency),
            _ => Some(Severity::Unknown),
        }
    }
}

impl Contents for River {
    fn places(&self) -> Vec<&Pair> {
        self.towns.iter().chain(&self.prefectures).collect()
    }

    /// Back to the last lifting.
    fn depth(&self) -> usize {
        if self.severity().is_some() { usize::MAX } else { 1 }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RiverRow {
    event: Text,
    severity: Severity,
    /// Every town named since the flood began.
    areas: Vec<Pair>,
    /// Those of its telegrams that named no town, until one says which towns it may reach.
    #[serde(default)]
    prefectures: Vec<Pair>,
    #[serde(default)]
    flooded: Option<BTreeSet<Text>>,
}

pub fn row(known: &Known, episode: &Episode) -> Option<Row> {
    let digest = &episode.steps.first()?.digest;
    let Content::River(newest) = &digest.content else { return None };
    let (event, severity) = (digest.scope.clone(), newest.severity()?);
    let mut flood =
        RiverRow { event, severity, areas: Vec::new(), prefectures: Vec::new(), flooded: None };
    let (mut later, mut is_same_level, mut is_reach_known) = (digest, true, false);
    for Step { digest, .. } in &episode.steps {
        let Content::River(told) = &digest.content else { continue };
        if told.severity().is_none() || are_apart(digest, later) {
            break;
        }
        (later, is_same_level) = (digest, is_same_level && told.severity() == Some(severity));
        // Where water has escaped says nothing of where else it may.
        let is_flooded = |town: &Pair| told.flooded.iter().flatten().any(|code| *code == town.code);
        is_reach_known |= !told.towns.iter().all(is_flooded);
        add(&mut flood.areas, &told.towns);
        add(&mut flood.prefectures, &told.prefectures);
        if let Some(towns) = told.flooded.as_ref().filter(|_| is_same_level) {
            flood.flooded.get_or_insert_default().extend(towns.iter().cloned());
        }
    }
    if is_reach_known {
        flood.prefectures.clear();
    }
    let row = Row::new(digest, &newest.river, &newest.kind, Detail::River(flood));
    let is_first = episode.steps.get(1).is_some_and(|earlier| are_apart(&earlier.digest, digest));
    let unconfirmed = known.doubt_of(List::Rivers, episode);
    let has_fallen = episode.steps.get(1).is_some_and(|earlier| {
        let is_graver =
            matches!(&earlier.digest.content, Content::River(it) if it.severity() > Some(severity));
        is_graver && serial(&earlier.digest).map(|it| it.saturating_add(1)) >= serial(digest)
    });
    Some(Row { unconfirmed, is_onset: is_first || (newest.is_onset && !has_fallen), ..row })
}

/// Whether a telegram of the flood never came, by the serial numbers. It may have named further towns.
pub fn lacks_a_telegram(episode: &Episode) -> bool {
    let is_lifting =
        |it: &Digest| matches!(&it.content, Content::River(it) if it.severity().is_none());
    let Some(newest) = episode.steps.first().map(|step| &step.digest) else { return false };
    let Some(last) = serial(newest) else { return false };
    let (mut first, mut later) = (1, newest);
    for Step { digest, .. } in &episode.steps[1..] {
        if are_apart(digest, later) {
            break;
        }
        if is_lifting(digest) {
            first = serial(digest).filter(|it| Some(*it) < serial(later)).unwrap_or(1);
            break;
        }
        later = digest;
    }
    // Cancelled telegrams too have used their numbers up.

    let of_flood = episode
        .read
        .iter()
        .filter(|it| it.press >= later.press || it.report >= later.report || first > 1);
    let have: BTreeSet<u32> = of_flood.filter_map(|it| serial(it)).collect();
    (first..last).any(|number| !have.contains(&number))
}

fn serial(digest: &Digest) -> Option<u32> {
    digest.serial.as_ref()?.parse().ok()
}

/// Whether two telegrams in a row are of different floods, the lifting between them having been missed.
fn are_apart(earlier: &Digest, later: &Digest) -> bool {
    let starts_again =
        serial(later).zip(serial(earlier)).is_some_and(|(later, earlier)| later < earlier);
    (starts_again && later.act == Act::Issue) || later.press.duration_since(earlier.press) > APART
}

fn add(all: &mut Vec<Pair>, more: &[Pair]) {
    for area in more {
        if all.iter().all(|known| known.code != area.code) {
            all.push(area.clone());
        }
    }
}

/// Since 2026 the old types' 洪水警報 only repeats a river's telegram for its towns. Whichever comes
/// first is the news, and of two that come together the river's.
pub fn is_repeat(row: &Row, before: &Rows, after: &Rows) -> bool {
    let is_copy =
        |it: &Row| matches!(&it.detail, Detail::Warning(it) if it.phenomenon == Phenomenon::Flood);
    let tells = |teller: &Row, told: &Row| {
        teller.level() >= told.level()
            && teller.issued.duration_since(told.issued).abs() <= TWIN_WINDOW
    };
    let is_in = |copy: &Row, area: &Pair| {
        Place::Area(copy.subject.code.to_string()).touches_area(&area.code)
    };
    if is_copy(row) {
        let names_it = |river: &Row| river.areas().iter().any(|area| is_in(row, area));
        return after.of(List::Rivers).any(|river| tells(river, row) && names_it(river));
    }
    let Detail::River(flood) = &row.detail else { return false };
    // A second river in those towns is news of its own.
    let was_told = |town: &Pair| {
        before.of(List::Warnings).any(|it| is_copy(it) && tells(it, row) && is_in(it, town))
            && !before.of(List::Rivers).any(|it| tells(it, row) && it.areas().contains(&town))
    };
    !flood.areas.is_empty() && flood.areas.iter().all(was_told)
}

impl RiverRow {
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
        self.areas.iter().chain(&self.prefectures).collect()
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
        let has_no_english = glossary::english_warning(&row.kind.name).is_none();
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
