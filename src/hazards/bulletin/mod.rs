//! Severe weather bulletins: rain bands and record rainfalls.

mod page;
#[cfg(test)]
pub mod tests;

use std::collections::HashSet;

use crate::hazards::prelude::*;
use crate::places::{encloses, prefecture_of};
use crate::telegram::bulletin::Report;

pub const CATEGORY: CategoryInfo = CategoryInfo {
    name: ("速報", "Bulletins"),
    pane: Category::Warnings,
    subject: RowSubject::Event,
    lasts: SignedDuration::from_hours(3),
    flags: &[CategoryFlag::ExpiresQuietly, CategoryFlag::ListsAreas],
};

const TYPES: [TelegramType; 2] = [
    TelegramType::new("VPBS50", &[Category::Bulletins], BackfillWindow::Within(6)),
    TelegramType::new("VPOA50", &[Category::Bulletins], BackfillWindow::Within(6)).old(),
];

pub struct Bulletins;

impl Hazard for Bulletins {
    fn telegrams(&self) -> Telegrams {
        Telegrams {
            types: &TYPES,
            downloads: &["VPBS50", "VPOA50"],
            feed_group: FeedGroup::WEATHER,
        }
    }

    fn extract(&self, telegram: &Telegram) -> Option<Payload> {
        let head = &telegram.head;
        let mut event = head.event_id.as_deref().unwrap_or_default();
        let mut areas: Vec<CodeName> = match &telegram.body {
            Body::Warning(body) => {
                body.prefectures.iter().map(|area| CodeName::new(&area.code, &area.name)).collect()
            }
            Body::Bulletin(body) => {
                // A record rainfall's VPBS50 has the EventID of its VPOA50, with an extra letter before the office's four.
                let mut tags = body.information_tags.iter().flat_map(|tag| &tag.tag_names);
                let has_extra_letter =
                    event.bytes().take_while(u8::is_ascii_alphabetic).count() == 5;
                if has_extra_letter && tags.any(|name| name == "記録雨") {
                    event = &event[1..];
                }
                districts_and_towns(body)
            }
            _ => return None,
        };
        let mut seen = HashSet::new();
        areas.retain(|area| seen.insert(area.code.clone()));
        let (title, headline) =
            (head.title.clone(), head.headline.as_deref().unwrap_or_default().into());
        Some(Payload::Bulletin(Bulletin { event: event.into(), title, headline, areas }))
    }

    fn read(&self, ctx: &mut BoardContext, rows: &mut Vec<Row>) {
        // A record rainfall comes as both types, with one key. VPBS50 names the cities, so its row comes last and wins.
        for type_code in ["VPOA50", "VPBS50"] {
            for (Revision { extract, first }, history) in
                ctx.latest_revisions().filter(|(it, _)| it.extract.type_code == type_code)
            {
                if let Payload::Bulletin(Bulletin { event, title, headline, areas }) =
                    &extract.payload
                {
                    let data = BulletinRow { headline: headline.clone(), areas: areas.clone() };
                    let subject = CodeName::new(event, title);
                    let row = Row::new(
                        extract,
                        &subject,
                        &CodeName::default(),
                        RowData::Bulletin(data.into()),
                    );
                    rows.push(Row {
                        issued: first.report,
                        unconfirmed: ctx.unconfirmed_reason_of(Category::Bulletins, history),
                        ..row
                    });
                }
            }
        }
    }

    fn coverage(&self, ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage {
        ctx.coverage_by_silence(category, place)
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        match &telegram.body {
            Body::Bulletin(report) => page::page(page, report),
            _ => super::warning::WeatherWarnings.page(page, telegram),
        }
    }
}

/// A bulletin's areas. The tags name districts. If no observation is from a station, the observed
/// towns replace the districts that contain them.
fn districts_and_towns(body: &Report) -> Vec<CodeName> {
    let items = body.observation.iter().flat_map(|it| &it.infos).flat_map(|info| &info.items);
    let (mut towns, mut has_station) = (Vec::new(), false);
    for item in items {
        match item.code.as_ref().filter(|_| item.location.is_none()) {
            Some(code) if code.len() == 7 => {
                towns.push(CodeName::new(code, item.name.as_deref().unwrap_or_default()))
            }
            Some(code) if code.len() == 6 => {}
            // The telegram does not say which town a station is in.
            _ => has_station = true,
        }
    }
    let mut districts: Vec<CodeName> =
        body.areas().map(|it| CodeName::new(&it.code, &it.name)).collect();
    districts.retain(|it| has_station || !towns.iter().any(|town| encloses(&it.code, &town.code)));
    [towns, districts].concat()
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bulletin {
    /// The same for the VPBS50 and the VPOA50 of one record rainfall.
    pub event: Text,
    pub title: Text,
    pub headline: String,
    pub areas: Vec<CodeName>,
}

impl PayloadRules for Bulletin {
    fn subjects(&self, _: &Extract) -> Vec<Text> {
        Vec::new()
    }

    fn places(&self) -> Vec<&CodeName> {
        self.areas.iter().collect()
    }

    fn is_short_lived(&self) -> bool {
        true
    }

    fn is_event(&self) -> bool {
        true
    }

    /// VPOA50 names only the prefecture. The VPBS50 that follows names the towns.
    fn has_counterpart(&self, extract: &Extract) -> bool {
        extract.type_code == "VPOA50"
    }
}

/// The row's subject holds the event's id and the title.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BulletinRow {
    headline: String,
    areas: Vec<CodeName>,
}

impl Rules for BulletinRow {
    fn category(&self) -> Category {
        Category::Bulletins
    }

    fn until(&self, row: &Row) -> Option<Timestamp> {
        Some(shifted(row.issued, CATEGORY.lasts))
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a CodeName> {
        self.areas.iter().collect()
    }

    fn level(&self, _: &Row) -> Level {
        Level::new(Scale::None, Urgency::Warning)
    }

    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        let differs = matches!(&old.data, RowData::Bulletin(was) if **was != *self);
        let is_news = old.type_code == row.type_code && (row.issued > old.issued || differs);
        Difference::new(row, old, is_news)
    }

    fn can_be_ended_by(&self, row: &Row, extract: &Extract) -> bool {
        matches!(&extract.payload, Payload::Bulletin(it) if it.event == row.subject.code)
    }

    fn meets_threshold(&self, _: &Row, _: Option<&Row>, thresholds: &Thresholds) -> bool {
        thresholds.bulletins
    }

    fn json(&self, row: &Row) -> Value {
        json!({"title": row.subject.name, "headline": self.headline, "areas": self.areas})
    }
}

impl RowText for BulletinRow {
    fn advice(&self, _: &Row, lang: Lang) -> Option<&'static str> {
        Some(lang.pick(
            "災害の危険が急に高まっています。すぐに身の安全を確かめる段階です。",
            "The danger has risen sharply: see to your safety now.",
        ))
    }

    fn subject_name(&self, _: &Row, lang: Lang) -> String {
        let Some(first) = self.areas.first() else { return String::new() };
        prefecture_of(&first.code).map_or(first.name.as_str(), |it| it.name(lang)).to_owned()
    }

    /// The topic in the title: 線状降水帯発生 for 千葉県気象防災速報（線状降水帯発生）.
    fn short_label(&self, row: &Row, lang: Lang) -> String {
        let title = row.subject.name.as_str();
        let topic = title.rsplit_once('（').and_then(|(_, rest)| rest.strip_suffix('）'));
        let record_rain = title.contains("記録的短時間大雨").then_some("記録的短時間大雨");
        words::term(topic.or(record_rain).unwrap_or(title), lang).to_owned()
    }

    fn full_name(&self, row: &Row, lang: Lang) -> String {
        row.short_label(lang)
    }

    fn suffix(&self, row: &Row, medium: Medium<'_>, _: Timestamp, lang: Lang) -> Vec<String> {
        match medium {
            Medium::Screen => Vec::new(),
            _ => words::some_areas(&self.areas(row), lang),
        }
    }

    fn on_place_page(&self, row: &Row, _: &PlacePage<'_>) -> Doc {
        vec![Block::Heading(row.subject.name.to_string()), Block::Text(self.headline.clone())]
    }
}
