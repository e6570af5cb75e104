//! Weather and landslide warnings by city, and their outlook.

mod coverage;
mod extract;
mod page;
mod phenomenon;
mod prefectures;
mod reconcile;
mod risk_periods;
mod row;
#[cfg(test)]
pub mod tests;

use crate::document::words::clock;
use crate::hazards::prelude::*;

pub use extract::{Outlook, Warnings};
pub use phenomenon::Phenomenon;
pub use reconcile::AreaCoverage;
pub use row::WarningRow;

/// The nationwide summary. It comes every ten minutes, and repeats the types with [`BackfillWindow::Newest`].
pub const SUMMARY: &str = "VPWS50";
/// The outlook is large, and fetched only for the places that the user looks at.
pub const ON_DEMAND: &str = "VPWP50";

pub const WARNINGS: CategoryInfo = CategoryInfo {
    name: ("気象警報", "Warnings"),
    pane: Category::Warnings,
    subject: RowSubject::Area,
    lasts: SignedDuration::from_hours(24),
    flags: &[CategoryFlag::StatesOnset, CategoryFlag::HasAreaDetail, CategoryFlag::OnWarningMap],
};
pub const LANDSLIDES: CategoryInfo =
    CategoryInfo { name: ("土砂災害", "Landslide"), pane: Category::Landslides, ..WARNINGS };

/// A feed lists a telegram within this time of its issue.
const LISTED_WITHIN: SignedDuration = SignedDuration::from_mins(5);

const fn single(code: &'static str) -> TelegramType {
    TelegramType::new(code, &[Category::Warnings], BackfillWindow::Newest)
}

const TYPES: [TelegramType; 12] = [
    single("VPWW53").old(),
    single("VPWW54").old(),
    single("VPWW55"),
    TelegramType::new("VPWW56", &[Category::Landslides], BackfillWindow::Newest),
    single("VPWW57"),
    single("VPWW58"),
    single("VPWW59"),
    single("VPWW60"),
    single("VPWW61"),
    TelegramType::new(SUMMARY, &[Category::Warnings, Category::Landslides], BackfillWindow::Newest)
        .in_own_feed(),
    TelegramType::new("VXWW50", &[Category::Landslides], BackfillWindow::NewestOrWithin(24)).old(),
    TelegramType::new(ON_DEMAND, &[], BackfillWindow::NewestAndWithin(24)),
];

/// VPWW53 is left out because VPWW54 says the same.
const DOWNLOADS: [&str; 11] = [
    SUMMARY, "VPWW54", "VPWW55", "VPWW56", "VPWW57", "VPWW58", "VPWW59", "VPWW60", "VPWW61",
    ON_DEMAND, "VXWW50",
];

pub struct WeatherWarnings;

impl Hazard for WeatherWarnings {
    fn telegrams(&self) -> Telegrams {
        Telegrams { types: &TYPES, downloads: &DOWNLOADS, feed_group: FeedGroup::WEATHER }
    }

    fn extract(&self, telegram: &Telegram) -> Option<Payload> {
        Some(match &telegram.body {
            Body::Warning(body) => extract::warnings(telegram, &body.prefectures, &body.cities),
            Body::Warning2026(body) => extract::warnings(telegram, &body.prefectures, &body.cities),
            Body::Landslide(body) => extract::landslide(body),
            Body::Outlook(body) => extract::outlook(body),
            _ => return None,
        })
    }

    /// The region in the title: 千葉県 for 千葉県大雨警報・注意報. The rest changes with what is in force.
    fn scope(&self, telegram: &Telegram) -> Text {
        let title = if telegram.type_code() == SUMMARY { "" } else { &telegram.head.title };
        let ends = ["地方", "県", "府", "東京都"].map(|mark| Some(title.find(mark)? + mark.len()));
        title[..ends.into_iter().flatten().min().unwrap_or(title.len())].into()
    }

    fn search_words<'a>(&self, _: &'a Telegram, payload: &'a Payload) -> Vec<&'a str> {
        let Payload::Warnings(warnings) = payload else { return Vec::new() };
        let entries = warnings.cities.iter().flat_map(|city| &city.entries);
        entries.filter(|entry| entry.in_force).map(|entry| entry.kind.name.as_str()).collect()
    }

    fn read(&self, ctx: &mut BoardContext, rows: &mut Vec<Row>) {
        ctx.area_coverage = reconcile::read(ctx, rows);
        let summary = ctx.latest_telegrams().rfind(|it| it.type_code == SUMMARY).cloned();
        if let Some(Payload::Warnings(summary)) = summary.as_ref().map(|it| &it.payload) {
            ctx.summarised.extend(&summary.issue_times);
        }
    }

    fn coverage(&self, ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage {
        coverage::of(ctx, category, place)
    }

    fn gaps(
        &self,
        ctx: &BoardContext,
        category: Category,
        places: &Places,
        lang: Lang,
    ) -> Vec<String> {
        coverage::gaps(ctx, category, places, lang)
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        page::page(page, telegram);
    }

    fn area_detail(&self, page: &mut Writer, telegram: &Telegram, area_code: &str) {
        page::area_detail(page, telegram, area_code);
    }

    fn risk_periods(&self, telegram: &Telegram, area_code: &str, lang: Lang) -> Vec<RiskPeriod> {
        risk_periods::of(telegram, area_code, lang)
    }

    fn place_page(&self, page: &mut PlacePage<'_>) {
        let received = coverage::last_received(page.context, page.place)
            .map(|it| Cell::plain(clock(it, page.now)));
        let label = tr!(page.lang, "気象警報の最終受信", "Warnings last told");
        page.opening.extend(received.map(|time| Block::Field(label, vec![time])));
        // The newest outlook for each of the place's areas.
        let mut outlooks = BTreeMap::new();
        for (Revision { extract, .. }, history) in page.context.latest_revisions() {
            if let Payload::Outlook(outlook) = &extract.payload {
                let own = outlook.cities.iter().filter(|city| page.place.covers_area(&city.code));
                outlooks.extend(own.map(|city| (&city.code, (&extract.id, city, history))));
            }
        }
        let reasons = outlooks
            .values()
            .map(|(.., it)| page.context.unconfirmed_reason_of(Category::Warnings, it));
        page.outlook_unconfirmed = reasons.max().flatten();
        page.further.extend(outlooks.into_values().map(|(id, city, _)| (id, city)));
    }
}

/// A quiet weather feed is normal. It has stalled only if the summary has news that the feed never listed.
pub fn has_unlisted_news(ctx: &BoardContext, listed: Timestamp, read: Timestamp) -> bool {
    let mut unlisted = ctx.summarised.range(shifted(listed, LISTED_WITHIN)..);
    unlisted.next().is_some_and(|issued| read.duration_since(*issued) >= 2 * LISTED_WITHIN)
}
