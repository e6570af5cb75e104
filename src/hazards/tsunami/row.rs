//! One coast under an advisory or worse.

use super::extract::{CoastForecast, Height, Observed, towns};
use crate::document::chart::Chart;
use crate::hazards::prelude::*;
use crate::places::coast;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CoastRow {
    pub events: Vec<Text>,
    coast: Text,
    severity: Severity,
    arrival: Option<Timestamp>,
    arrival_condition: Option<Text>,
    height: Option<Height>,
    pub observed: Option<Observed>,
}

impl CoastRow {
    pub fn new(coast: &CoastForecast, events: &[Text]) -> Option<Self> {
        Some(Self {
            events: events.to_vec(),
            coast: coast.area.code.clone(),
            severity: coast.severity()?,
            arrival: coast.arrival,
            arrival_condition: coast.arrival_condition.clone(),
            height: coast.height.clone(),
            observed: None,
        })
    }

    fn is_important(&self) -> bool {
        self.observed.as_ref().is_some_and(|it| it.is_important)
    }

    fn arrival_words(&self, now: Timestamp, lang: Lang) -> Option<String> {
        let short = match self.arrival_condition.as_deref() {
            None => {
                return self
                    .arrival
                    .map(|at| tr!(lang, "{}到達予想", "due {}", words::clock(at, now)));
            }
            Some("ただちに津波来襲と予測") => "ただちに来襲",
            Some("津波到達中と推測" | "既に津波到達と推測") => "到達中と推測",
            Some("第１波の到達を確認") => "到達を確認",
            Some(other) => other,
        };
        Some(lang.pick(short, words::term(self.arrival_condition.as_ref()?, lang)).to_owned())
    }
}

impl Height {
    /// `10m超`. A reading has one decimal, and says "or more" where a forecast says "over".
    pub fn words(&self, is_reading: bool, lang: Lang) -> String {
        let word = self.word.as_deref().map_or("", |word| words::term(word, lang));
        let figure = match (self.metres, self.is_over, is_reading) {
            (None, ..) => String::new(),
            (Some(metres), false, false) => tr!(lang, "{metres}m", "{metres} m"),
            (Some(metres), true, false) => tr!(lang, "{metres}m超", "over {metres} m"),
            (Some(metres), false, true) => tr!(lang, "{metres:.1}m", "{metres:.1} m"),
            (Some(metres), true, true) => tr!(lang, "{metres:.1}m以上", "{metres:.1} m or more"),
        };
        join([&*figure, word], " ")
    }

    fn json(&self) -> Value {
        json!({"metres": self.metres, "over": self.is_over, "condition": self.word})
    }
}

pub fn coast_name(code: &str, name: &str, lang: Lang) -> String {
    lang.pick(None, coast(code)).map_or(name, |coast| coast.en).to_owned()
}

fn grade(severity: Severity, lang: Lang) -> &'static str {
    match severity {
        Severity::Advisory => lang.pick("津波注意報", "Tsunami advisory"),
        Severity::Emergency => lang.pick("大津波警報", "MAJOR TSUNAMI"),
        _ => lang.pick("津波警報", "Tsunami warning"),
    }
}

impl Rules for CoastRow {
    fn category(&self) -> Category {
        Category::Tsunami
    }

    fn level(&self, _: &Row) -> Level {
        Level::new(Scale::Tsunami(self.severity), self.severity.urgency())
    }

    fn time(&self) -> Option<Timestamp> {
        self.arrival
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a CodeName> {
        towns(&self.coast).iter().collect()
    }

    fn is_placeless(&self) -> bool {
        towns(&self.coast).is_empty()
    }

    fn prominence(&self) -> Prominence {
        if self.severity == Severity::Advisory {
            Prominence::Overview
        } else {
            Prominence::EveryPage
        }
    }

    /// Arrival times and readings change every few minutes, so they are not news.
    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        let RowData::Tsunami(was) = &old.data else { return Difference::new(row, old, false) };
        let is_news = self.severity != was.severity
            || (self.height.is_some() && self.height != was.height)
            || (self.is_important() && !was.is_important());
        Difference {
            has_risen: row.is_onset && row.sort_key() <= old.sort_key() && row.issued > old.issued,
            is_new_event: !super::is_caused_by(old, &self.events) && self.severity == was.severity,
            ..Difference::new(row, old, is_news)
        }
    }

    fn level_in(&self, _: &Row, extract: &Extract) -> Option<LevelInTelegram> {
        let Payload::Tsunami(tsunami) = &extract.payload else { return None };
        let holds =
            |it: &CoastForecast| it.area.code == self.coast && it.severity() == Some(self.severity);
        let level = if tsunami.coasts.iter().any(holds) {
            LevelInTelegram::Continued
        } else {
            LevelInTelegram::Different
        };
        (tsunami.sets_grades && tsunami.is_of(&self.events)).then_some(level)
    }

    fn can_be_ended_by(&self, _: &Row, extract: &Extract) -> bool {
        matches!(&extract.payload, Payload::Tsunami(_))
    }

    fn meets_threshold(&self, _: &Row, _: Option<&Row>, thresholds: &Thresholds) -> bool {
        self.severity.level() >= thresholds.tsunami
    }

    fn json(&self, row: &Row) -> Value {
        let observed = self.observed.as_ref().map(|it| {
            let mut fields = it.height.json();
            fields["station"] = json!(it.station);
            fields["time"] = json!(it.time.map(rfc3339));
            fields
        });
        json!({
            "area": row.subject, "kind": row.kind, "severity": self.severity,
            "arrival": self.arrival.map(rfc3339), "arrivalCondition": self.arrival_condition,
            "height": self.height.as_ref().map(Height::json), "observed": observed,
        })
    }
}

impl RowText for CoastRow {
    fn subject_name(&self, row: &Row, lang: Lang) -> String {
        coast_name(&self.coast, &row.subject.name, lang)
    }

    fn short_label(&self, _: &Row, lang: Lang) -> String {
        grade(self.severity, lang).to_owned()
    }

    fn brief_label(&self, _: &Row, lang: Lang) -> String {
        match self.severity {
            Severity::Emergency => tr!(lang, "大津波", "Tsu MAJOR"),
            severity => tr!(lang, "津波{}", "Tsu {}", severity.abbreviation(lang)),
        }
    }

    /// JMA's name, without the 「：発表」 that marks a new warning.
    fn full_name(&self, row: &Row, lang: Lang) -> String {
        words::term(row.kind.name.trim_end_matches("：発表"), lang).to_owned()
    }

    fn advice(&self, _: &Row, lang: Lang) -> Option<&'static str> {
        Some(match self.severity {
            Severity::Advisory => lang.pick(
                "海の中や海岸は危険です。海から上がり、海岸から離れる段階です。",
                "The water and the shore are dangerous: get out, and keep away.",
            ),
            _ => lang.pick(
                "沿岸や川沿いから、ただちに高台や避難ビルへ逃げる段階です。",
                "Leave the coast and riversides at once, for high ground or a tall refuge.",
            ),
        })
    }

    fn suffix(&self, _: &Row, medium: Medium<'_>, now: Timestamp, lang: Lang) -> Vec<String> {
        let expected = self.height.as_ref().map(|it| match medium {
            Medium::Alarm(_) => {
                tr!(lang, "予想の高さ{}", "expected height {}", it.words(false, lang))
            }
            _ => it.words(false, lang),
        });
        let observed = self.observed.as_ref().map(|it| match it.height.metres {
            Some(_) => tr!(lang, "観測最大{}", "top seen {}", it.height.words(true, lang)),
            None => it.height.words(true, lang),
        });
        // The coast is long, and its highest reading may be far from the reader's town.
        let measured = self.observed.as_ref().filter(|it| it.height.metres.is_some());
        let gauge = measured.map(|it| format!("({})", it.station));
        [expected, self.arrival_words(now, lang), observed, gauge].into_iter().flatten().collect()
    }

    fn detail_panel(&self, row: &Row, now: Timestamp, lang: Lang) -> Doc {
        let mut page = Writer::new(lang);
        let height = self.height.as_ref().map(|it| it.words(false, lang));
        page.cells(row.subject_name(lang), vec![Cell::new(row.full_name(lang), row.tone())]);
        page.field(
            "予想",
            "Expected",
            join(height.into_iter().chain(self.arrival_words(now, lang)), "  "),
        );
        if let Some(Observed { station, time, height, .. }) = &self.observed {
            let time = time.map(|time| words::clock(time, now)).unwrap_or_default();
            page.field(
                "観測",
                "Observed",
                join([&*height.words(true, lang), station, &time], "  "),
            );
        }
        page.field("市町村", "Towns", words::areas(towns(&self.coast), lang));
        page.finish()
    }

    fn on_place_page(&self, row: &Row, page: &PlacePage<'_>) -> Doc {
        let mut doc = self.detail_panel(row, page.now, page.lang);
        doc.truncate(doc.len() - usize::from(!self.is_placeless()));
        doc.insert(0, Block::Heading(Category::Tsunami.name(page.lang).to_owned()));
        doc
    }

    fn chart(&self, row: &Row, _: Timestamp, lang: Lang) -> Chart {
        let grades = [Severity::Advisory, Severity::Warning, Severity::Emergency];
        Chart {
            areas: towns(&self.coast).iter().map(|town| (town.code.clone(), row.tone())).collect(),
            legend: grades.map(|it| (it.urgency().tone(), grade(it, lang).to_owned())).into(),
            ..Chart::default()
        }
    }
}
