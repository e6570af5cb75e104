//! The row of one quake, shown for a day.

use std::collections::HashMap;

use super::CATEGORY;
use super::extract::{Origin, Shaking, TsunamiComment};
use crate::document::chart::{Chart, Pin};
use crate::document::quake;
use crate::document::writer::tagged;
use crate::hazards::prelude::*;
use crate::places::{municipality_of, prefecture_of};

/// The row's subject holds the EventID and the epicentre's name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct QuakeRow {
    pub(super) events: Vec<Text>,
    pub(super) time: Timestamp,
    pub(super) origin: Option<Origin>,
    pub(super) shaking: Option<Shaking>,
    pub(super) tsunami: Option<TsunamiComment>,
    pub(super) long_period: Option<Text>,
    /// Whether the row has been narrowed to the towns of some places.
    pub(super) is_local: bool,
}

impl QuakeRow {
    fn towns(&self) -> &[(CodeName, Intensity)] {
        self.shaking.as_ref().map_or(&[], |shaking| &shaking.towns)
    }

    fn measured(&self) -> Option<Intensity> {
        self.shaking.as_ref()?.measured
    }

    fn strongest(&self) -> Option<Intensity> {
        match self.is_local {
            true => self.towns().first().map(|(_, intensity)| *intensity),
            false => self.shaking.as_ref()?.strongest(),
        }
    }

    fn is_by_region(&self) -> bool {
        self.shaking.as_ref().is_some_and(|shaking| shaking.is_by_region)
    }

    /// The towns with a higher intensity than in `old`, strongest first.
    /// Wards are compared as their whole city, because a flash has no wards.
    fn risen_since(&self, old: &Row) -> Vec<&(CodeName, Intensity)> {
        fn whole(town: &CodeName) -> &str {
            municipality_of(&town.code).map_or(&town.code, |it| it.code)
        }
        let RowData::Quake(was) = &old.data else { return Vec::new() };
        let before: HashMap<_, _> =
            was.towns().iter().rev().map(|(town, it)| (whole(town), it)).collect();
        self.towns().iter().filter(|(town, it)| before.get(whole(town)) < Some(&it)).collect()
    }

    fn magnitude(&self, lang: Lang) -> Option<String> {
        let origin = self.origin.as_ref().filter(|origin| !origin.is_eruption)?;
        Some(quake::magnitude(
            origin.magnitude.as_deref(),
            origin.magnitude_condition.as_deref(),
            lang,
        ))
    }

    fn remarks(&self, now: Timestamp, lang: Lang) -> Vec<String> {
        let by_region = (self.is_local && self.is_by_region())
            .then(|| tr!(lang, "地域の速報値", "for its region"));
        let measured = self.measured().filter(|it| Some(*it) != self.strongest());
        let measured = measured.map(|it| quake::intensity(it.class(), lang));
        let has_unreported = self.strongest() > Some(Intensity::Unreported)
            && self.towns().iter().any(|(_, it)| *it == Intensity::Unreported);
        let remarks = [
            by_region,
            Some(words::clock(self.time, now)),
            self.magnitude(lang),
            self.tsunami_words(lang),
            measured.map(|class| tr!(lang, "観測の最大は{class}", "greatest measured {class}")),
            has_unreported.then(|| tr!(lang, "5弱以上未入電あり", "some 5- or more unreported")),
        ];
        remarks.into_iter().flatten().collect()
    }

    fn tsunami_words(&self, lang: Lang) -> Option<String> {
        let words = match self.tsunami? {
            TsunamiComment::Checking => lang.pick("津波は調査中", "tsunami not yet known"),
            TsunamiComment::None => lang.pick("津波の心配なし", "no tsunami"),
            TsunamiComment::Slight => lang.pick("若干の海面変動", "slight sea-level change"),
            TsunamiComment::Possible => lang.pick("津波のおそれ", "tsunami possible"),
            TsunamiComment::Warned => lang.pick("津波警報等の発表あり", "tsunami alert issued"),
        };
        Some(words.to_owned())
    }
}

impl Rules for QuakeRow {
    fn category(&self) -> Category {
        Category::Earthquakes
    }

    fn level(&self, _: &Row) -> Level {
        self.strongest().map_or(Level::new(Scale::None, Urgency::Low), |it| {
            Level::new(Scale::Intensity(it), it.urgency()).with_tiebreak(it as u8 + 1)
        })
    }

    fn time(&self) -> Option<Timestamp> {
        Some(self.time)
    }

    fn until(&self, _: &Row) -> Option<Timestamp> {
        Some(shifted(self.time, CATEGORY.lasts))
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a CodeName> {
        self.towns().iter().map(|(town, _)| town).collect()
    }

    fn narrowed_to(&self, places: &[Place]) -> Option<RowData> {
        let is_in = |town: &CodeName| places.iter().any(|it| it.touches_area(&town.code));
        let shaking = self.shaking.as_ref().map(|shaking| shaking.in_towns(is_in));
        Some(RowData::Quake(Self { shaking, is_local: true, ..self.clone() }.into()))
    }

    fn prominence(&self) -> Prominence {
        let may_bring_tsunami =
            self.origin.is_some() && self.tsunami.is_some_and(|it| it != TsunamiComment::None);
        match self.strongest() {
            Some(Intensity::Four) => Prominence::Ordinary,
            Some(intensity) if intensity.reaches(Intensity::FiveLower) => Prominence::Overview,
            _ if may_bring_tsunami && self.shaking.is_none() => Prominence::Ordinary,
            _ => Prominence::Minor,
        }
    }

    /// Any difference is news, but only to the towns whose intensity rose.
    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        let is_same = matches!(&old.data, RowData::Quake(was) if **was == *self);
        let risen: Vec<_> = self.risen_since(old).into_iter().map(|(town, _)| town).collect();
        Difference {
            news_areas: Some(risen.clone()),
            worsened_areas: risen,
            ..Difference::new(row, old, !is_same)
        }
    }

    fn is_superseded_by(&self, row: &Row, other: &Row) -> bool {
        matches!(&other.data, RowData::Quake(it) if it.events.contains(&row.subject.code))
    }

    fn can_be_ended_by(&self, _: &Row, extract: &Extract) -> bool {
        match &extract.payload {
            Payload::Quake(_) => self.events.contains(&extract.scope),
            Payload::Tsunami(tsunami) => tsunami.is_of(&self.events),
            _ => false,
        }
    }

    /// If only some towns rose and the maximum did not, the threshold applies to those towns.
    fn meets_threshold(&self, row: &Row, old: Option<&Row>, thresholds: &Thresholds) -> bool {
        let old = old.filter(|old| row.sort_key() <= old.sort_key());
        let risen = old.and_then(|old| self.risen_since(old).first().map(|(_, it)| *it));
        risen
            .or(self.strongest())
            .zip(thresholds.intensity)
            .is_some_and(|(it, least)| it.reaches(least))
    }

    fn json(&self, row: &Row) -> Value {
        let origin = self.origin.as_ref();
        let number = |text: Option<&Text>| text?.parse::<serde_json::Number>().ok();
        let unreported = self.towns().iter().filter(|(_, it)| *it == Intensity::Unreported);
        let mut fields = json!({
            "event": row.subject.code,
            "time": rfc3339(self.time),
            "hypocenter": origin.map(|it| &it.hypocenter),
            "position": origin.and_then(|it| it.point),
            "magnitude": number(origin.and_then(|it| it.magnitude.as_ref())),
            "depth": number(origin.and_then(|it| it.depth_km.as_ref())),
            "maxIntensity": self.measured().map(Intensity::class),
            "unreported": unreported.map(|(town, _)| town).collect::<Vec<_>>(),
            "byRegion": self.is_by_region(),
            "tsunami": self.tsunami,
        });
        if self.is_local {
            fields["intensity"] = json!(self.strongest().map(Intensity::class));
        }
        fields
    }
}

impl RowText for QuakeRow {
    /// The epicentre. Until the quake is located, the prefecture that shook hardest.
    fn subject_name(&self, _: &Row, lang: Lang) -> String {
        let felt_in = self.towns().first().and_then(|(town, _)| prefecture_of(&town.code));
        match (&self.origin, felt_in.filter(|_| !self.is_local)) {
            (Some(Origin { hypocenter: it, .. }), _) => quake::epicentre(&it.code, &it.name, lang),
            (None, Some(it)) => tr!(lang, "{}（震源調査中）", "{} (being located)", it.name(lang)),
            (None, None) => tr!(lang, "震源調査中", "Being located"),
        }
    }

    fn short_label(&self, _: &Row, lang: Lang) -> String {
        match self.strongest() {
            Some(intensity) => intensity.words(lang),
            None if self.origin.as_ref().is_some_and(|it| it.is_eruption) => {
                tr!(lang, "海外の大規模噴火", "Great eruption abroad")
            }
            None if self.is_local && self.shaking.is_some() => {
                tr!(lang, "震度の報告なし", "No intensity reported")
            }
            None => tr!(lang, "地震", "Quake"),
        }
    }

    fn full_name(&self, row: &Row, lang: Lang) -> String {
        match self.strongest() {
            Some(it) if !self.is_local && Some(it) == self.measured() => {
                tr!(lang, "最大震度{}", "Intensity up to {}", quake::intensity(it.class(), lang))
            }
            _ => row.short_label(lang),
        }
    }

    /// An alarm or a report adds the towns shaken hardest, since the row is named after the epicentre.
    fn suffix(&self, row: &Row, medium: Medium<'_>, now: Timestamp, lang: Lang) -> Vec<String> {
        let is_for_one_town = match medium {
            Medium::Screen | Medium::Status => return self.remarks(now, lang),
            Medium::Alarm(place) => matches!(place, Some(Place::Municipality(_))),
            Medium::Report(places) => matches!(places.named(), [Place::Municipality(_)]),
        };
        let hardest = self.towns().iter().take_while(|(_, it)| Some(*it) == self.strongest());
        let hardest: Vec<&CodeName> = hardest.map(|(town, _)| town).collect();
        // A flash covers whole regions. Naming three towns would suggest that only those were shaken.
        let says_where = !self.is_by_region() && !is_for_one_town;
        let towns = says_where.then(|| words::some_areas(&hardest, lang).join(" "));
        towns
            .into_iter()
            .filter(|it| !it.is_empty())
            .chain(self.remarks(row.issued, lang))
            .collect()
    }

    fn detail_panel(&self, _: &Row, now: Timestamp, lang: Lang) -> Doc {
        let mut page = Writer::new(lang);
        let depth = self.origin.as_ref().map(|it| quake::depth(it.depth_km.as_deref(), lang));
        let long_period = self.long_period.as_ref();
        let long_period =
            long_period.map(|it| tr!(lang, "長周期地震動階級{it}", "long-period class {it}"));
        let facts = self.remarks(now, lang).into_iter().chain(depth).chain(long_period);
        page.text(Some(&page.list(facts)));
        if self.is_by_region() {
            page.text(Some(lang.pick(
                "震度は地域ごとの速報で、市町村ごとの値は続報で分かります。",
                "So far each town has only its region's intensity.",
            )));
        }
        for same in self.towns().chunk_by(|a, b| a.1 == b.1) {
            let (class, towns) = (same[0].1, words::areas(same.iter().map(|(town, _)| town), lang));
            page.cells("", tagged(&quake::intensity(class.class(), lang), class.tone(), towns));
        }
        page.finish()
    }

    /// The intensity in each of a prefecture's towns, or in each of a city's wards.
    fn on_place_page(&self, row: &Row, page: &PlacePage<'_>) -> Doc {
        match self.narrowed_to(std::slice::from_ref(page.place)) {
            Some(RowData::Quake(here))
                if here.towns().len() > 1 && here.level(row).urgency > Urgency::Low =>
            {
                let heading = Block::Heading(row.subject_name(page.lang));
                [vec![heading], here.detail_panel(row, page.now, page.lang)].concat()
            }
            _ => Doc::new(),
        }
    }

    fn chart(&self, row: &Row, _: Timestamp, lang: Lang) -> Chart {
        let epicentre = self.origin.as_ref().and_then(|origin| origin.point);
        let classes = lang
            .pick(["1-3", "4", "5弱・5強", "6弱・6強", "7"], ["1-3", "4", "5-/5+", "6-/6+", "7"]);
        Chart {
            areas: self.towns().iter().map(|(town, it)| (town.code.clone(), it.tone())).collect(),
            pins: Vec::from_iter(epicentre.map(|at| Pin {
                at,
                sign: '×',
                label: row.subject_name(lang),
            })),
            legend: (1..)
                .map(|it| Urgency::of_number(it).tone())
                .zip(classes.map(String::from))
                .collect(),
            ..Chart::default()
        }
    }
}
