//! Tornado advisories, which last about an hour.

#[cfg(test)]
pub mod tests;

use crate::document::writer::tagged;
use crate::hazards::prelude::*;
use crate::telegram::Time;
use crate::telegram::landslide::City;

pub const CATEGORY: CategoryInfo = CategoryInfo {
    name: ("竜巻", "Tornadoes"),
    pane: Category::Warnings,
    subject: RowSubject::Area,
    lasts: SignedDuration::from_mins(80),
    flags: &[CategoryFlag::ExpiresQuietly],
};

/// A valid time further ahead than this is treated as an error in the telegram.
const MAX_DURATION: SignedDuration = SignedDuration::from_hours(6);
/// How many extensions are read back to find when an advisory began.
const MAX_EXTENSIONS: usize = 24;

/// JMA sends each advisory as both types. Only this type can report a sighting.
const WITH_SIGHTINGS: &str = "VPHW51";

const TYPES: [TelegramType; 2] = [
    TelegramType::new("VPHW50", &[Category::Tornadoes], BackfillWindow::Within(2)),
    TelegramType::new(WITH_SIGHTINGS, &[Category::Tornadoes], BackfillWindow::Within(2)),
];

pub struct Tornadoes;

impl Hazard for Tornadoes {
    fn telegrams(&self) -> Telegrams {
        Telegrams { types: &TYPES, downloads: &["VPHW"], feed_group: FeedGroup::WEATHER }
    }

    fn extract(&self, telegram: &Telegram) -> Option<Payload> {
        let Body::Tornado(body) = &telegram.body else { return None };
        let sent = telegram.head.press_date_time.timestamp();
        let until = telegram.head.valid_date_time.as_ref().map(Time::timestamp);
        let (advised, clear): (Vec<_>, Vec<_>) = body.cities.iter().partition(|it| is_advised(it));
        let code_names = |cities: Vec<&City>| {
            cities.iter().map(|it| CodeName::new(&it.code, &it.name)).collect()
        };
        Some(Payload::Tornado(Advisory {
            targets: body.targets.iter().map(|it| it.code.clone()).collect(),
            advised: code_names(advised),
            clear: code_names(clear),
            witnesses: body.witnesses.iter().map(|it| it.code.clone()).collect(),
            until: until
                .filter(|it| *it <= shifted(sent, MAX_DURATION))
                .unwrap_or(shifted(sent, CATEGORY.lasts)),
        }))
    }

    /// The telegram has no EventID, so the scope is the area at the start of the title.
    fn scope(&self, telegram: &Telegram) -> Text {
        telegram.head.title.split(['竜', '気']).next().unwrap_or_default().into()
    }

    fn read(&self, ctx: &mut BoardContext, rows: &mut Vec<Row>) {
        let mut latest: Vec<_> = ctx
            .latest_revisions()
            .filter_map(|(it, history)| Some((it, advisory(it)?, history)))
            .collect();
        latest.sort_by_key(|(revision, ..)| (revision.first.report, &revision.extract.type_code));
        let mut towns: BTreeMap<&Text, Row> = BTreeMap::new();
        for (revision @ Revision { extract, first }, current, history) in latest {
            towns.retain(|code, _| current.clear.iter().all(|town| town.code != *code));
            for town in &current.advised {
                let was = towns.get(&town.code).and_then(|row| match &row.data {
                    RowData::Tornado(it) if it.until >= first.report => Some(it),
                    _ => None,
                });
                let is_sighted = match extract.type_code == WITH_SIGHTINGS {
                    true => current.is_sighted_in(town),
                    false => was.is_some_and(|was| was.is_sighted),
                };
                let since =
                    began(town, revision, history).min(was.map_or(first.report, |was| was.since));
                let data =
                    RowData::Tornado(TornadoRow { is_sighted, since, until: current.until }.into());
                let row = Row::new(extract, town, &CodeName::new("1", "竜巻注意情報"), data);
                towns.insert(
                    &town.code,
                    Row {
                        unconfirmed: ctx.unconfirmed_reason_of(Category::Tornadoes, history),
                        ..row
                    },
                );
            }
        }
        rows.extend(towns.into_values());
    }

    fn coverage(&self, ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage {
        ctx.coverage_by_silence(category, place)
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        let Body::Tornado(report) = &telegram.body else { return };
        page.title("対象", "Areas");
        let seen = page.areas(report.witnesses.iter().map(|it| (&*it.code, &*it.name)));
        if !seen.is_empty() {
            page.cells("", tagged(page.lang.pick("目撃情報あり", "Sighted"), Tone::Warning, seen));
        }
        let advised = report.cities.iter().filter(|it| is_advised(it));
        let advised = page.areas(advised.map(|it| (&*it.code, &*it.name)));
        if !advised.is_empty() {
            page.cells("", tagged(page.word("竜巻注意情報"), Tone::Advisory, advised));
        }
        page.closing(report.notice.as_deref(), report.text.as_deref());
    }
}

fn is_advised(city: &City) -> bool {
    city.kinds.iter().any(|kind| kind.code != "0")
}

fn advisory(revision: &Revision) -> Option<&Advisory> {
    if let Payload::Tornado(advisory) = &revision.extract.payload { Some(advisory) } else { None }
}

/// When the town's current unbroken run of advisories began.
fn began(town: &CodeName, newest: &Revision, history: &StreamHistory) -> Timestamp {
    let mut since = newest.first.report;
    for revision in &history.revisions {
        match advisory(revision) {
            Some(it) if it.until >= since && it.advised.contains(town) => {
                since = revision.first.report
            }
            _ => break,
        }
    }
    since
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Advisory {
    /// The forecast areas that the telegram covers.
    targets: Vec<Text>,
    advised: Vec<CodeName>,
    clear: Vec<CodeName>,
    witnesses: Vec<Text>,
    until: Timestamp,
}

impl Advisory {
    fn is_sighted_in(&self, town: &CodeName) -> bool {
        self.witnesses.iter().any(|area| Place::Area(town.code.to_string()).touches_area(area))
    }
}

impl PayloadRules for Advisory {
    fn places(&self) -> Vec<&CodeName> {
        self.advised.iter().chain(&self.clear).collect()
    }

    fn subjects(&self, _: &Extract) -> Vec<Text> {
        self.targets.clone()
    }

    fn is_short_lived(&self) -> bool {
        true
    }

    fn depth(&self) -> usize {
        MAX_EXTENSIONS
    }

    fn has_counterpart(&self, extract: &Extract) -> bool {
        extract.type_code != WITH_SIGHTINGS
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TornadoRow {
    is_sighted: bool,
    since: Timestamp,
    until: Timestamp,
}

impl Rules for TornadoRow {
    fn category(&self) -> Category {
        Category::Tornadoes
    }

    fn level(&self, _: &Row) -> Level {
        Level::new(Scale::None, Urgency::Advisory).with_tiebreak(self.is_sighted)
    }

    fn areas<'a>(&'a self, row: &'a Row) -> Vec<&'a CodeName> {
        vec![&row.subject]
    }

    fn until(&self, _: &Row) -> Option<Timestamp> {
        Some(self.until)
    }

    /// Extending an advisory is not news. A new advisory after a break is.
    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        Difference::new(row, old, old.has_expired(self.since))
    }

    fn level_in(&self, row: &Row, extract: &Extract) -> Option<LevelInTelegram> {
        (extract.id == row.telegram).then_some(LevelInTelegram::Began(self.since))
    }

    fn can_be_ended_by(&self, row: &Row, extract: &Extract) -> bool {
        matches!(&extract.payload, Payload::Tornado(it) if it.clear.contains(&row.subject))
    }

    fn meets_threshold(&self, _: &Row, _: Option<&Row>, thresholds: &Thresholds) -> bool {
        thresholds.tornadoes
    }

    fn json(&self, row: &Row) -> Value {
        json!({"area": row.subject, "sighted": self.is_sighted, "until": rfc3339(self.until)})
    }
}

impl RowText for TornadoRow {
    fn advice(&self, _: &Row, lang: Lang) -> Option<&'static str> {
        Some(lang.pick(
            "空の様子に注意し、兆しがあれば頑丈な建物に入る段階です。",
            "Watch the sky, and get into a solid building at any sign.",
        ))
    }

    fn short_label(&self, _: &Row, lang: Lang) -> String {
        match self.is_sighted {
            true => tr!(lang, "竜巻目撃", "Tornado seen"),
            false => tr!(lang, "竜巻", "Tornado"),
        }
    }

    fn full_name(&self, row: &Row, lang: Lang) -> String {
        let sighted = if self.is_sighted {
            lang.pick("（目撃情報あり）", ", with a sighting")
        } else {
            ""
        };
        [words::term(&row.kind.name, lang), sighted].concat()
    }

    fn suffix(&self, _: &Row, _: Medium<'_>, now: Timestamp, lang: Lang) -> Vec<String> {
        vec![tr!(lang, "{}まで", "until {}", words::clock(self.until, now))]
    }
}
