//! A volcano's level as a row.

use crate::document::glossary::warning_name;
use crate::hazards::prelude::*;

/// A warning and an activity report on the same change come within this time of each other.
pub const SAME_EVENT: SignedDuration = SignedDuration::from_hours(1);
/// A change that is this much older than the row it replaces arrived late, and is not news.
const MAX_NEWS_AGE: SignedDuration = SignedDuration::from_hours(24);

/// From this level, a town that ash or an eruption newly names is news of the level too.
const HOMES_AT_RISK: u8 = 4;
const EVACUATE: &str = "41";

/// The alert level of a volcano that has levels.
pub fn volcano_level(code: &str) -> Option<u8> {
    match code.as_bytes() {
        [b'1', digit @ b'1'..=b'5'] => Some(digit - b'0'),
        _ => None,
    }
}

/// The level, or for a volcano without levels the equivalent level. An unknown code ranks with warnings.
pub fn volcano_rank(code: &str) -> u8 {
    volcano_level(code).unwrap_or(match code {
        "21" | "35" => 1,
        "22" => 2,
        "24" | "25" => 4,
        _ => 3,
    })
}

/// JMA colours a volcano's levels one step below the alert levels, from 3 up.
pub fn level_tone(level: u8) -> Tone {
    match level {
        ..3 => Urgency::of_number(level).tone(),
        3 => Tone::Restricted,
        4 => Tone::Warning,
        _ => Tone::Evacuation,
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LevelRow {
    /// As JMA reports them: the previous level, when the level changed, and whether it rose.
    pub previous: Option<CodeName>,
    pub changed: Option<Timestamp>,
    pub rose: bool,
    /// JMA's previous level differs from the last one received, so a telegram was missed.
    pub missed: bool,
    /// The measures of the last warning, and when that warning was issued.
    pub measures: Vec<AreaKind>,
    pub measured: Option<Timestamp>,
    /// The level has changed since `measured`, by a warning that was not received.
    pub are_measures_old: bool,
    /// Further towns that the volcano's eruptions and ash name.
    pub towns: Vec<CodeName>,
}

impl LevelRow {
    /// The towns with a measure that `was` did not have.
    fn towns_with_new_measures(&self, was: &Self) -> Vec<&CodeName> {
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

    /// True if JMA reports a rise that `was`, the row issued at `issued`, did not yet have.
    fn has_risen_since(&self, was: &Self, issued: Timestamp, is_same_level: bool) -> bool {
        let Some(rose) = self.changed.filter(|_| self.rose) else { return false };
        let is_known = was.changed.is_some_and(|last| rose <= shifted(last, SAME_EVENT))
            || (was.are_measures_old && rose <= shifted(issued, SAME_EVENT));
        let is_later = was.changed.is_none_or(|last| rose > last);
        is_later && !(is_same_level && is_known) && issued.duration_since(rose) < MAX_NEWS_AGE
    }

    /// The names of the measures that JMA now asks of a place.
    fn measures_for(&self, place: &Place, lang: Lang) -> BTreeSet<String> {
        let own = self
            .measures
            .iter()
            .filter(|it| !self.are_measures_old && place.touches_area(&it.area.code));
        own.map(|it| warning_name(&it.kind.name, lang)).collect()
    }

    pub fn measures_note(&self, lang: Lang) -> &'static str {
        let old = lang.pick("（レベル変更前の内容）", " (old: from before the level changed)");
        if self.are_measures_old { old } else { "" }
    }
}

impl Rules for LevelRow {
    fn category(&self) -> Category {
        Category::Volcanoes
    }

    fn level(&self, row: &Row) -> Level {
        Level::new(
            Scale::Volcano(volcano_level(&row.kind.code)),
            Urgency::of_number(volcano_rank(&row.kind.code)),
        )
    }

    fn volcanoes<'a>(&'a self, row: &'a Row) -> &'a [CodeName] {
        std::slice::from_ref(&row.subject)
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a CodeName> {
        self.measures.iter().map(|measure| &measure.area).chain(&self.towns).collect()
    }

    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        let RowData::Volcano(was) = &old.data else { return Difference::new(row, old, false) };
        let (is_same_level, towns_with_new_measures) =
            (old.kind.code == row.kind.code, self.towns_with_new_measures(was));
        let is_recent =
            self.measured.is_some_and(|it| old.issued.duration_since(it) < MAX_NEWS_AGE);
        let are_fewer =
            !was.are_measures_old && (1..was.measures.len()).contains(&self.measures.len());
        let reaches_further_town = volcano_rank(&row.kind.code) >= HOMES_AT_RISK
            && old.telegram == row.telegram
            && self.towns.iter().any(|it| !was.towns.contains(it));
        let must_leave = |town: &&CodeName| {
            self.measures.iter().any(|it| it.area.code == town.code && it.kind.code == EVACUATE)
        };
        Difference {
            is_news: !is_same_level
                || (is_recent && (are_fewer || !towns_with_new_measures.is_empty()))
                || reaches_further_town,
            worsened_areas: towns_with_new_measures.iter().copied().filter(must_leave).collect(),
            news_areas: is_same_level.then_some(towns_with_new_measures),
            has_risen: self.has_risen_since(was, old.issued, is_same_level),
            is_new_event: false,
        }
    }

    fn can_be_ended_by(&self, row: &Row, extract: &Extract) -> bool {
        matches!(&extract.payload, Payload::Levels(it) if it.of(&row.subject.code).is_some())
    }

    fn level_in(&self, row: &Row, extract: &Extract) -> Option<LevelInTelegram> {
        let Payload::Levels(payload) = &extract.payload else { return None };
        let level = payload.of(&row.subject.code)?;
        let began = level.previous.as_ref().is_some_and(|it| it.code != level.kind.code);
        Some(match level.listed {
            _ if level.kind.code != row.kind.code => LevelInTelegram::Different,
            Some(time) => LevelInTelegram::Began(time),
            None if began && level.has_measures => LevelInTelegram::Began(extract.report),
            None => LevelInTelegram::Continued,
        })
    }

    fn previous_per_jma(&self, row: &Row) -> Option<Row> {
        Some(Row { kind: self.previous.as_ref()?.into(), ..row.clone() })
    }

    fn meets_threshold(&self, row: &Row, old: Option<&Row>, thresholds: &Thresholds) -> bool {
        // For a volcano with no earlier row, only a rise or a new warning is news.
        let is_fresh = self.rose || (self.previous.is_none() && !self.measures.is_empty());
        (old.is_some() || is_fresh) && volcano_rank(&row.kind.code) >= thresholds.volcano_level
    }

    fn json(&self, row: &Row) -> Value {
        json!({
            "volcano": row.subject, "kind": row.kind, "level": volcano_level(&row.kind.code),
            "previous": self.previous, "missed": self.missed,
        })
    }
}

impl RowText for LevelRow {
    fn subject_name(&self, row: &Row, lang: Lang) -> String {
        words::volcano(&row.subject, lang)
    }

    fn short_label(&self, row: &Row, lang: Lang) -> String {
        volcano_kind(&row.kind, lang)
    }

    fn advice(&self, row: &Row, lang: Lang) -> Option<&'static str> {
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

    fn long_label(&self, row: &Row, lang: Lang) -> String {
        with_scale_name(row, row.short_label(lang), lang)
    }

    fn full_name(&self, row: &Row, lang: Lang) -> String {
        with_scale_name(row, warning_name(&row.kind.name, lang), lang)
    }

    /// An alarm or a report names the measures for its places, which may be the only news.
    fn suffix(&self, _: &Row, medium: Medium<'_>, _: Timestamp, lang: Lang) -> Vec<String> {
        let was =
            self.previous.iter().map(|it| tr!(lang, "前回 {}", "was {}", volcano_kind(it, lang)));
        let missed = self.missed.then(|| tr!(lang, "未受信の電文あり", "a telegram was missed"));
        let (mut parts, places): (Vec<_>, _) = match medium {
            Medium::Screen => return Vec::from_iter(missed),
            Medium::Status => return was.chain(missed).collect(),
            Medium::Alarm(place) => (Vec::new(), place.map_or(&[][..], std::slice::from_ref)),
            Medium::Report(places) => (was.chain(missed).collect(), places.named()),
        };
        for measure in places.iter().flat_map(|place| self.measures_for(place, lang)) {
            if !parts.contains(&measure) {
                parts.push(measure);
            }
        }
        parts
    }

    fn on_place_page(&self, row: &Row, page: &PlacePage<'_>) -> Doc {
        let (mut doc, lang) = (Writer::new(page.lang), page.lang);
        doc.heading(tr!(
            lang,
            "{}の防災対応{}",
            "Measures for {}{}",
            row.subject_name(lang),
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

/// Names the scale, so that a volcano's level 3 is not taken for alert level 3.
fn with_scale_name(row: &Row, level: String, lang: Lang) -> String {
    match volcano_level(&row.kind.code) {
        Some(_) => tr!(lang, "噴火警戒{level}", "Volcanic {level}"),
        None => level,
    }
}

/// `L3 入山規制`, or for a volcano without levels the words alone.
fn volcano_kind(kind: &CodeName, lang: Lang) -> String {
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
