//! Advisories of a great quake: in the Nankai Trough, and off Hokkaido and Sanriku.

mod row;
#[cfg(test)]
pub mod tests;

use crate::document::reports;
use crate::hazards::prelude::*;
pub use row::AdvisoryRow;

/// JMA sends no lifting. The government has so far ended its calls for care after a week.
pub const LIST: CategoryInfo = CategoryInfo {
    name: ("巨大地震への注意", "Megaquake advisories"),
    pane: Category::Earthquakes,
    subject: RowSubject::Event,
    lasts: SignedDuration::from_hours(7 * 24),
    flags: &[CategoryFlag::Nationwide],
};

const NANKAI: &str = "VYSE50";

const TYPES: [TelegramType; 2] = [
    TelegramType::new(NANKAI, &[Category::QuakeAdvisories], BackfillWindow::Lasting)
        .looking_back(7),
    TelegramType::new("VYSE60", &[Category::QuakeAdvisories], BackfillWindow::Lasting)
        .looking_back(7),
];

pub struct Megaquakes;

impl Hazard for Megaquakes {
    fn telegrams(&self) -> Telegrams {
        Telegrams { types: &TYPES, downloads: &["VYSE"], feed_group: FeedGroup::EARTHQUAKE }
    }

    fn extract(&self, telegram: &Telegram) -> Option<Payload> {
        let Body::Seismicity(body) = &telegram.body else { return None };
        let coded = body.earthquake_info.as_ref().and_then(|info| info.kind.clone());
        let kind = match telegram.type_code() {
            NANKAI => coded.unwrap_or_else(|| CodeName::new("?", &telegram.head.title)),
            _ => CodeName::new("", "後発地震注意情報"),
        };
        let headline = telegram.head.headline.as_deref().unwrap_or_default().into();
        Some(Payload::Megaquake(Assessment { kind, headline }))
    }

    fn read(&self, known: &mut BoardContext, rows: &mut Vec<Row>) {
        let regions = [
            CodeName::new("nankai", "南海トラフ"),
            CodeName::new("hokkaido-sanriku", "北海道・三陸沖"),
        ];
        rows.extend(
            TYPES.iter().zip(regions).flat_map(|(of, region)| rows_of(known, of.code, &region)),
        );
    }

    /// A telegram names no place, and speaks for all.
    fn coverage(&self, known: &BoardContext, list: Category, _: Option<&Place>) -> Coverage {
        known.coverage_by_silence(list, None)
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        reports::page(page, &telegram.body);
    }
}

/// The newest rules. But a further investigation takes nothing back, even by ending: it has a row of its own.
fn rows_of(known: &BoardContext, type_code: &str, region: &CodeName) -> Vec<Row> {
    let (mut advisory, mut investigation, mut last) = (None, None, Timestamp::MIN);
    for (step, _) in known.latest_steps().filter(|(step, _)| step.extract.type_code == type_code) {
        let Payload::Megaquake(assessment) = &step.extract.content else { continue };
        last = step.extract.press;
        match assessment.severity() {
            _ if assessment.is_investigating() => investigation = Some((step, assessment)),
            Some(_) => (advisory, investigation) = (Some((step, assessment)), None),
            None if investigation.is_some() => investigation = None,
            None => advisory = None,
        }
    }
    let is_cancelled =
        known.cancellations().any(|by| by.type_code == type_code && by.press >= last);
    let standing = [advisory, investigation].into_iter().flatten();
    let standing = standing.filter(|(step, _)| known.now < shifted(step.first.report, LIST.lasts));
    let row =
        |(index, (Revision { extract, first }, assessment)): (usize, (&Revision, &Assessment))| {
            let (severity, is_further) = (assessment.severity()?, index > 0);
            let detail = AdvisoryRow { severity, assessment: assessment.clone(), is_further };
            // An investigation ends within hours.
            let is_overdue =
                assessment.is_investigating() && known.now.duration_since(last).as_hours() >= 24;
            let doubts = [
                known.unconfirmed_reason(Category::QuakeAdvisories, last),
                is_overdue.then_some(Unconfirmed::Old),
                is_cancelled.then_some(Unconfirmed::Cancelled),
            ];
            Some(Row {
                issued: first.report,
                unconfirmed: doubts.into_iter().flatten().max(),
                ..Row::new(extract, region, &assessment.kind, RowData::Megaquake(detail))
            })
        };
    standing.enumerate().filter_map(row).collect()
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assessment {
    kind: CodeName,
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
impl PayloadRules for Assessment {
    fn places(&self) -> Vec<&CodeName> {
        Vec::new()
    }

    fn is_event(&self) -> bool {
        true
    }
}
