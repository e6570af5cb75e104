//! Advisories of a great quake: in the Nankai Trough, and off Hokkaido and Sanriku.

mod row;
#[cfg(test)]
pub mod tests;

use crate::document::reports;
use crate::hazards::prelude::*;
pub use row::AdvisoryRow;

/// JMA sends no lifting. The government has so far ended its calls for care after a week.
pub const CATEGORY: CategoryInfo = CategoryInfo {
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

    fn read(&self, ctx: &mut BoardContext, rows: &mut Vec<Row>) {
        let regions = [
            CodeName::new("nankai", "南海トラフ"),
            CodeName::new("hokkaido-sanriku", "北海道・三陸沖"),
        ];
        rows.extend(
            TYPES.iter().zip(regions).flat_map(|(of, region)| rows_of(ctx, of.code, &region)),
        );
    }

    /// A telegram names no place, and covers the whole country.
    fn coverage(&self, ctx: &BoardContext, category: Category, _: Option<&Place>) -> Coverage {
        ctx.coverage_by_silence(category, None)
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        reports::page(page, &telegram.body);
    }
}

/// The newest telegram wins. An investigation that starts during an advisory gets a second row, and
/// the end of that investigation leaves the advisory in force.
fn rows_of(ctx: &BoardContext, type_code: &str, region: &CodeName) -> Vec<Row> {
    let (mut advisory, mut investigation, mut last) = (None, None, Timestamp::MIN);
    for (revision, _) in
        ctx.latest_revisions().filter(|(revision, _)| revision.extract.type_code == type_code)
    {
        let Payload::Megaquake(assessment) = &revision.extract.payload else { continue };
        last = revision.extract.press;
        match assessment.severity() {
            _ if assessment.is_investigating() => investigation = Some((revision, assessment)),
            Some(_) => (advisory, investigation) = (Some((revision, assessment)), None),
            None if investigation.is_some() => investigation = None,
            None => advisory = None,
        }
    }
    let is_cancelled = ctx.cancellations().any(|by| by.type_code == type_code && by.press >= last);
    let in_force = [advisory, investigation].into_iter().flatten();
    let in_force =
        in_force.filter(|(revision, _)| ctx.now < shifted(revision.first.report, CATEGORY.lasts));
    let row =
        |(index, (Revision { extract, first }, assessment)): (usize, (&Revision, &Assessment))| {
            let (severity, is_further) = (assessment.severity()?, index > 0);
            let data = AdvisoryRow { severity, assessment: assessment.clone(), is_further };
            // An investigation ends within hours.
            let is_overdue =
                assessment.is_investigating() && ctx.now.duration_since(last).as_hours() >= 24;
            let reasons = [
                ctx.unconfirmed_reason(Category::QuakeAdvisories, last),
                is_overdue.then_some(Unconfirmed::Old),
                is_cancelled.then_some(Unconfirmed::Cancelled),
            ];
            Some(Row {
                issued: first.report,
                unconfirmed: reasons.into_iter().flatten().max(),
                ..Row::new(extract, region, &assessment.kind, RowData::Megaquake(data.into()))
            })
        };
    in_force.enumerate().filter_map(row).collect()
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

/// Each telegram is a stream of its own. That is cheap, since there are only a few in ten years.
impl PayloadRules for Assessment {
    fn subjects(&self, _: &Extract) -> Vec<Text> {
        Vec::new()
    }

    fn places(&self) -> Vec<&CodeName> {
        Vec::new()
    }

    fn is_event(&self) -> bool {
        true
    }
}
