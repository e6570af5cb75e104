//! Advisories of a great quake: in the Nankai Trough, and off Hokkaido and Sanriku.

#[cfg(test)]
mod tests;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    Carrier, Content, Contents, Coverage, Detail, Digest, Hazard, Known, List, ListInfo, Pair,
    PlacePage, Prominence, Reach, Row, RowSubject, Rules, Severity, Step, TelegramType, Thresholds,
    Unconfirmed, Words,
};
use crate::doc::writer::Writer;
use crate::doc::{Block, Doc, reports, words};
use crate::lang::{Lang, tr};
use crate::places::Place;
use crate::telegram::{Body, Telegram};
use crate::time::{rfc3339, shifted};

/// JMA sends no lifting. The government has so far ended its calls for care after a week.
pub const LIST: ListInfo = ListInfo {
    name: ("巨大地震への注意", "Megaquake advisories"),
    pane: List::Earthquakes,
    subject: RowSubject::Event,
    lasts: SignedDuration::from_hours(7 * 24),
};

const NANKAI: &str = "VYSE50";

const TYPES: [TelegramType; 2] = [
    TelegramType::new(NANKAI, &[List::QuakeAdvisories], Reach::Lasting).looking_back(7),
    TelegramType::new("VYSE60", &[List::QuakeAdvisories], Reach::Lasting).looking_back(7),
];

pub struct Megaquakes;

impl Hazard for Megaquakes {
    fn types(&self) -> &'static [TelegramType] {
        &TYPES
    }

    fn downloads(&self) -> &'static [&'static str] {
        &["VYSE"]
    }

    fn carrier(&self) -> Carrier {
        Carrier::EARTHQUAKE
    }

    fn digest(&self, telegram: &Telegram) -> Option<Content> {
        let Body::Seismicity(body) = &telegram.body else { return None };
        let coded = body.earthquake_info.as_ref().and_then(|info| info.kind.clone());
        let kind = match telegram.type_code() {
            NANKAI => coded.unwrap_or_else(|| Pair::new("?", &telegram.head.title)),
            _ => Pair::new("", "後発地震注意情報"),
        };
        let headline = telegram.head.headline.as_deref().unwrap_or_default().into();
        Some(Content::Megaquake(Assessment { kind, headline }))
    }

    fn read(&self, known: &mut Known, rows: &mut Vec<Row>) {
        let regions =
            [Pair::new("nankai", "南海トラフ"), Pair::new("hokkaido-sanriku", "北海道・三陸沖")];
        rows.extend(
            TYPES.iter().zip(regions).filter_map(|(of, region)| row(known, of.code, &region)),
        );
    }

    /// A telegram names no place, and speaks for all.
    fn coverage(&self, known: &Known, list: List, _: Option<&Place>) -> Coverage {
        known.coverage_by_silence(list, None)
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        reports::page(page, &telegram.body);
    }
}

/// The newest rules. But a new investigation takes nothing back before it ends.
fn row(known: &Known, type_code: &str, region: &Pair) -> Option<Row> {
    let of_type = known.ruling().rev().filter(|(step, _)| step.digest.type_code == type_code);
    let mut newest_first = of_type.filter_map(|(step, _)| match &step.digest.content {
        Content::Megaquake(it) if known.now < shifted(step.first.report, LIST.lasts) => {
            Some((step, it))
        }
        _ => None,
    });
    let newest = newest_first.clone().next()?;
    let concluded = newest_first.find(|(_, it)| !it.is_investigating());
    let (Step { digest, first }, assessment) =
        concluded.filter(|(_, it)| it.severity().is_some()).unwrap_or(newest);
    let detail = AdvisoryRow { severity: assessment.severity()?, assessment: assessment.clone() };
    let last = newest.0.digest.press;
    let is_cancelled =
        known.cancellations().any(|by| by.type_code == type_code && by.press >= last);
    // An investigation ends within hours.
    let is_overdue =
        assessment.is_investigating() && known.now.duration_since(last).as_hours() >= 24;
    let doubts = [
        known.doubt(List::QuakeAdvisories, last),
        is_overdue.then_some(Unconfirmed::Old),
        is_cancelled.then_some(Unconfirmed::Cancelled),
    ];
    Some(Row {
        issued: first.report,
        unconfirmed: doubts.into_iter().flatten().max(),
        ..Row::new(digest, region, &assessment.kind, Detail::Megaquake(detail))
    })
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assessment {
    kind: Pair,
    headline: String,
}

impl Assessment {
    fn is_investigating(&self) -> bool {
        matches!(&*self.kind.code, "111" | "112" | "113")
    }

    /// `None` once an investigation has found nothing.
    fn severity(&self) -> Option<Severity> {
        match &*self.kind.code {
            "190" => None,
            "120" => Some(Severity::Warning),
            "" | "111" | "112" | "113" | "130" => Some(Severity::Advisory),
            _ => Some(Severity::Unknown),
        }
    }
}

/// Each telegram is an event of its own. There are a few in ten years.
impl Contents for Assessment {
    fn places(&self) -> Vec<&Pair> {
        Vec::new()
    }

    fn is_event(&self) -> bool {
        true
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AdvisoryRow {
    severity: Severity,
    assessment: Assessment,
}

impl Rules for AdvisoryRow {
    fn list(&self) -> List {
        List::QuakeAdvisories
    }

    fn severity(&self) -> Option<Severity> {
        Some(self.severity)
    }

    fn grade(&self, _: &Row) -> u8 {
        (!self.assessment.is_investigating()).into()
    }

    fn until(&self, row: &Row) -> Option<Timestamp> {
        Some(shifted(row.issued, LIST.lasts))
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a Pair> {
        Vec::new()
    }

    fn is_nationwide(&self) -> bool {
        true
    }

    fn prominence(&self) -> Prominence {
        Prominence::Overview
    }

    fn is_news(&self, row: &Row, old: &Row) -> bool {
        row.issued > old.issued
    }

    fn yields_to(&self, row: &Row, digest: &Digest) -> bool {
        digest.type_code == row.type_code
    }

    fn is_grave(&self, _: &Row, _: Option<&Row>, thresholds: &Thresholds) -> bool {
        thresholds.quake_advisories
    }

    fn json(&self, row: &Row) -> Value {
        json!({
            "region": row.subject, "kind": row.kind, "severity": self.severity,
            "until": row.until().map(rfc3339),
        })
    }
}

impl Words for AdvisoryRow {
    fn subject(&self, row: &Row, lang: Lang) -> String {
        words::term(&row.subject.name, lang).to_owned()
    }

    fn chip(&self, row: &Row, lang: Lang) -> String {
        words::term(&row.kind.name, lang).to_owned()
    }

    fn name(&self, row: &Row, lang: Lang) -> String {
        match (&*row.type_code, lang) {
            (NANKAI, Lang::Ja) if self.severity != Severity::Unknown => {
                format!("地震臨時情報（{}）", row.kind.name)
            }
            _ => row.chip(lang),
        }
    }

    fn notes(&self, row: &Row, now: Timestamp, lang: Lang) -> Vec<String> {
        let until = row.until().filter(|_| !self.assessment.is_investigating());
        let words = |until| {
            tr!(
                lang,
                "{}まで表示（hinomi の目安）",
                "shown until {} (hinomi's own limit)",
                words::clock(until, now)
            )
        };
        Vec::from_iter(until.map(words))
    }

    fn in_alarm(&self, _: &Row, _: Option<&Place>, _: Lang) -> Vec<String> {
        Vec::new()
    }

    fn particulars(&self, _: &Row, _: Timestamp, lang: Lang) -> Doc {
        let ours = lang.pick(
            "気象庁は解除を発表しません。7日間という期間は hinomi の目安です。対象地域と終了は政府や自治体の呼びかけで確かめてください。",
            "JMA sends no lifting: the seven days are hinomi's own. The government says where and for how long to take care.",
        );
        vec![Block::Text(ours.into()), Block::Text(self.assessment.headline.clone())]
    }

    fn on_place_page(&self, row: &Row, page: &PlacePage<'_>) -> Doc {
        let heading = Block::Heading(format!("{} {}", row.label(page.lang), row.name(page.lang)));
        [vec![heading], self.particulars(row, page.now, page.lang)].concat()
    }
}
