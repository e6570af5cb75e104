//! The forecasts in force, and their rows.

use super::{AshClass, AshForecast, AshPeriod, Forecast};
use crate::document::glossary::warning_name;
use crate::hazards::prelude::*;

/// A whole forecast, for the pages that show its periods and its map.
#[derive(Clone, Debug)]
pub struct AshView {
    pub extract: Arc<Extract>,
    pub forecast: AshForecast,
    pub expired: bool,
    pub unconfirmed: Option<Unconfirmed>,
}

pub fn views(ctx: &BoardContext) -> Vec<AshView> {
    let (mut newest, now) = (BTreeMap::new(), ctx.now);
    for (Revision { extract, .. }, history) in ctx.latest_revisions() {
        if let Payload::Ash(ash) = &extract.payload {
            let (extract, unconfirmed) =
                (extract.clone(), ctx.unconfirmed_reason_of(Category::Ash, history));
            let view =
                AshView { extract, forecast: ash.clone(), expired: ash.until <= now, unconfirmed };
            newest.insert((ash.volcano.code.as_str(), ash.forecast), view);
        }
    }
    let replaced = |ash: &AshForecast| {
        let detailed = newest.get(&(ash.volcano.code.as_str(), Forecast::Detailed));
        ash.forecast == Forecast::Quick
            && detailed.is_some_and(|detailed| detailed.forecast.target >= ash.target)
    };
    let (expired, mut shown): (Vec<_>, Vec<_>) =
        newest.values().filter(|it| !replaced(&it.forecast)).partition(|it| it.expired);
    shown.sort_by_key(|it| {
        (it.forecast.forecast == Forecast::Scheduled, Reverse(it.extract.report))
    });
    if shown.is_empty() {
        shown.extend(expired.into_iter().max_by_key(|view| view.extract.press));
    }
    shown.into_iter().cloned().collect()
}

impl AshView {
    /// One row per municipality: heaviest first, then earliest.
    pub fn rows(&self) -> Vec<Row> {
        let AshForecast { ref volcano, forecast, target, until, .. } = self.forecast;
        let mut by_city: BTreeMap<&str, Vec<(&CodeName, &CodeName, Timestamp)>> = BTreeMap::new();
        for period in &self.forecast.periods {
            for fall in &period.falls {
                for city in &fall.cities {
                    by_city.entry(&city.code).or_default().push((city, &fall.kind, period.end));
                }
            }
        }
        for AreaKind { area, kind } in &self.forecast.cities {
            by_city.entry(&area.code).or_default().push((area, kind, until));
        }
        let row = |listed: Vec<(&CodeName, &CodeName, Timestamp)>| {
            let class = |kind: &CodeName| AshClass::of_code(&kind.code);
            let kinds = listed.iter().map(|(_, kind, _)| *kind);
            let (stones, ash): (Vec<_>, Vec<_>) =
                kinds.partition(|it| class(it) == AshClass::Stones);
            let heaviest = ash.into_iter().min_by_key(|kind| Reverse(class(kind))).cloned();
            let by = listed.iter().map(|(.., end)| *end).min().unwrap_or(until);
            let of_heaviest = listed.iter().filter(|(_, kind, _)| Some(*kind) == heaviest.as_ref());
            let heaviest_by = of_heaviest.map(|(.., end)| *end).min();
            let (area, volcano, stones) = (listed[0].0, volcano.clone(), !stones.is_empty());
            let periods =
                if forecast == Forecast::Scheduled { self.periods_in(area) } else { Vec::new() };
            let data =
                AshRow { volcano, forecast, target, stones, by, heaviest_by, periods, until };
            let row = Row::new(
                &self.extract,
                area,
                &heaviest.unwrap_or_default(),
                RowData::Ash(data.into()),
            );
            Row { unconfirmed: self.unconfirmed, ..row }
        };
        let mut rows: Vec<Row> = by_city.into_values().map(row).collect();
        rows.sort_by_key(|row| (Reverse(row.sort_key()), row.data.get().time()));
        rows
    }

    /// The periods that list a municipality, with adjacent periods joined.
    fn periods_in(&self, area: &CodeName) -> Vec<(Timestamp, Timestamp)> {
        let mut spans: Vec<(Timestamp, Timestamp)> = Vec::new();
        for AshPeriod { start, end, falls } in &self.forecast.periods {
            if falls.iter().flat_map(|fall| &fall.cities).any(|city| city.code == area.code) {
                match spans.last_mut() {
                    Some((_, last_end)) if last_end == start => *last_end = *end,
                    _ => spans.push((*start, *end)),
                }
            }
        }
        spans
    }

    /// Whether the row comes from this forecast, or from an earlier one of the same volcano and kind.
    pub fn has_row(&self, row: &Row) -> bool {
        matches!(&row.data, RowData::Ash(it)
            if it.volcano.code == self.forecast.volcano.code && it.forecast == self.forecast.forecast)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AshRow {
    pub volcano: CodeName,
    pub forecast: Forecast,
    target: Timestamp,
    stones: bool,
    /// The end of the first period that lists the town. `heaviest_by` is the same for its heaviest class.
    by: Timestamp,
    #[serde(default)]
    heaviest_by: Option<Timestamp>,
    /// For a scheduled forecast, whose periods are independent: the periods that list the town.
    #[serde(default)]
    periods: Vec<(Timestamp, Timestamp)>,
    until: Timestamp,
}

impl AshRow {
    pub fn is_scheduled(&self) -> bool {
        self.forecast == Forecast::Scheduled
    }

    /// Whether stones fall as well as ash.
    pub fn has_stones(&self, row: &Row) -> bool {
        self.stones && !row.kind.code.is_empty()
    }

    fn is_replaced_by(&self, volcano: &CodeName, forecast: Forecast) -> bool {
        (self.forecast, forecast) == (Forecast::Quick, Forecast::Detailed)
            && self.volcano.code == volcano.code
    }

    /// When the row's class is due, and when lighter ash is due if that is sooner. Once the class is due,
    /// the text gives the forecast's end instead, so that the ash does not seem to be over.
    pub fn onset(&self, now: Timestamp, lang: Lang) -> Vec<String> {
        if self.is_scheduled() {
            let coming = self.periods.iter().filter(|(_, end)| now < *end);
            let hours: Vec<_> = coming
                .map(|(start, end)| format!("{}-{}", jst(*start, "%H"), jst(*end, "%H")))
                .collect();
            return vec![match hours.is_empty() {
                true => tr!(lang, "時間帯経過", "period past"),
                false => tr!(lang, "{}時", "{}h", hours.join(",")),
            }];
        }
        let (first, heaviest) = (jst(self.by, "%H:%M"), self.heaviest_by.unwrap_or(self.by));
        if heaviest <= now && now < self.until {
            return vec![tr!(lang, "今〜{}", "now-{}", jst(self.until, "%H:%M"))];
        }
        let mut times = vec![tr!(lang, "{}までに", "by {}", jst(heaviest, "%H:%M"))];
        times.extend(
            (self.by < heaviest).then(|| tr!(lang, "降り始め{first}まで", "starts by {first}")),
        );
        times
    }
}

impl Rules for AshRow {
    fn category(&self) -> Category {
        Category::Ash
    }

    fn key_part(&self, _: &Row) -> Text {
        format_compact!("{}/{}", self.volcano.code, json_name(self.forecast))
    }

    fn level(&self, row: &Row) -> Level {
        let class = AshClass::of_code(&row.kind.code);
        let urgency = if self.is_scheduled() { Urgency::None } else { class.urgency() };
        Level::new(Scale::Ash(class), urgency)
            .with_tiebreak(class as u8 * 2 + u8::from(self.stones))
    }

    fn areas<'a>(&'a self, row: &'a Row) -> Vec<&'a CodeName> {
        vec![&row.subject]
    }

    fn time(&self) -> Option<Timestamp> {
        Some(self.by)
    }

    fn until(&self, _: &Row) -> Option<Timestamp> {
        Some(self.until)
    }

    fn volcanoes<'a>(&'a self, _: &'a Row) -> &'a [CodeName] {
        std::slice::from_ref(&self.volcano)
    }

    /// Ash from a further eruption is a new event, even where less of it falls.
    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        let is_later = matches!(&old.data, RowData::Ash(was) if self.target > was.target);
        Difference {
            is_new_event: is_later && !self.is_scheduled(),
            ..Difference::new(row, old, false)
        }
    }

    fn is_superseded_by(&self, _: &Row, other: &Row) -> bool {
        matches!(&other.data, RowData::Ash(it) if self.is_replaced_by(&it.volcano, it.forecast) && self.target <= it.target)
    }

    fn can_be_ended_by(&self, _: &Row, extract: &Extract) -> bool {
        matches!(&extract.payload, Payload::Ash(it) if self.is_replaced_by(&it.volcano, it.forecast))
    }

    fn meets_threshold(&self, _: &Row, _: Option<&Row>, thresholds: &Thresholds) -> bool {
        thresholds.ash_forecasts && !self.is_scheduled()
    }

    fn json(&self, row: &Row) -> Value {
        let period = |&(start, end): &(_, _)| json!({"start": rfc3339(start), "end": rfc3339(end)});
        json!({
            "volcano": self.volcano, "forecast": self.forecast, "area": row.subject,
            "kind": (!row.kind.code.is_empty()).then_some(&row.kind),
            "stones": self.stones, "by": rfc3339(self.by), "until": rfc3339(self.until),
            "heaviestBy": self.heaviest_by.map(rfc3339),
            "periods": self.periods.iter().map(period).collect::<Vec<_>>(),
        })
    }
}

impl RowText for AshRow {
    fn short_label(&self, row: &Row, lang: Lang) -> String {
        AshClass::name(&row.kind, lang).to_owned()
    }

    fn long_label(&self, row: &Row, lang: Lang) -> String {
        match self.is_scheduled() {
            true => tr!(lang, "噴火した場合の{}", "If it erupts: {}", row.short_label(lang)),
            false => row.full_name(lang),
        }
    }

    fn full_name(&self, row: &Row, lang: Lang) -> String {
        warning_name(
            if row.kind.code.is_empty() { "小さな噴石の落下" } else { &row.kind.name },
            lang,
        )
    }

    fn suffix(&self, row: &Row, medium: Medium<'_>, now: Timestamp, lang: Lang) -> Vec<String> {
        if let Medium::Screen = medium {
            return Vec::new();
        }
        let mut parts =
            vec![format!("{} {}", words::volcano(&self.volcano, lang), self.forecast.name(lang))];
        parts.extend(self.is_scheduled().then(|| tr!(lang, "噴火した場合", "if it erupts")));
        parts.extend(self.onset(now, lang));
        parts.extend(self.has_stones(row).then(|| tr!(lang, "噴石", "stones")));
        parts
    }
}
