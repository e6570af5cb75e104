//! Typhoons, and the depressions that may become one.

mod extract;
mod page;
mod row;
#[cfg(test)]
pub mod tests;

use crate::hazards::prelude::*;
pub use extract::Analysis;
pub use row::TyphoonRow;

pub const CATEGORY: CategoryInfo = CategoryInfo {
    name: ("台風", "Typhoons"),
    pane: Category::Typhoons,
    subject: RowSubject::Event,
    lasts: SignedDuration::from_hours(24),
    flags: &[],
};

const TYPES: [TelegramType; 1] =
    [TelegramType::new("VPTW", &[Category::Typhoons], BackfillWindow::Within(24))];

pub struct Typhoons;

impl Hazard for Typhoons {
    fn telegrams(&self) -> Telegrams {
        Telegrams { types: &TYPES, downloads: &["VPTW"], feed_group: FeedGroup::WEATHER }
    }

    fn extract(&self, telegram: &Telegram) -> Option<Payload> {
        let Body::Typhoon(body) = &telegram.body else { return None };
        Some(Payload::Typhoon(Analysis::of(body)))
    }

    fn search_words<'a>(&self, telegram: &'a Telegram, _: &'a Payload) -> Vec<&'a str> {
        let Body::Typhoon(body) = &telegram.body else { return Vec::new() };
        let names =
            body.typhoon.iter().flat_map(|it| [&it.name.text, &it.name.kana, &it.name.number]);
        names.flatten().map(Text::as_str).collect()
    }

    fn read(&self, ctx: &mut BoardContext, rows: &mut Vec<Row>) {
        rows.extend(ctx.histories.iter().filter_map(|history| row::of(ctx, history)));
    }

    /// Every forecast covers every place. A storm without a forecast leaves each place unconfirmed.
    fn coverage(&self, ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage {
        let is_unknown =
            place.is_some() && ctx.histories.iter().any(|it| row::lacks_forecast(it, ctx.now));
        ctx.coverage_by_silence(category, None)
            .max(Coverage::of(is_unknown.then_some(Unconfirmed::Gap)))
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        if let Body::Typhoon(report) = &telegram.body {
            page::page(page, report);
        }
    }
}
