//! Ash forecasts and ash warnings, by municipality.

mod extract;
mod forecast;
pub mod tables;
#[cfg(test)]
pub mod tests;
mod warning;

use super::volcano::Volcanoes;
use crate::hazards::prelude::*;

pub use extract::{AshClass, AshFall, AshForecast, AshPeriod, Forecast};
pub use forecast::{AshRow, AshView};
pub use warning::{AshWarningRow, AshWarnings};

pub const FORECASTS: CategoryInfo = CategoryInfo {
    name: ("降灰", "Ash"),
    pane: Category::Ash,
    subject: RowSubject::AreaUnderVolcano,
    lasts: SignedDuration::from_hours(24),
    flags: &[],
};
pub const WARNINGS: CategoryInfo = CategoryInfo {
    name: ("火山灰警報", "Ash warnings"),
    lasts: SignedDuration::from_hours(48),
    ..FORECASTS
};

const TYPES: [TelegramType; 4] = [
    TelegramType::new("VFVO53", &[Category::Ash], BackfillWindow::Within(6)),
    TelegramType::new("VFVO54", &[Category::Ash], BackfillWindow::Within(24)),
    TelegramType::new("VFVO55", &[Category::Ash], BackfillWindow::Within(24)),
    TelegramType::new("VFVO70", &[Category::AshWarnings], BackfillWindow::Lasting),
];

pub struct Ash;

impl Hazard for Ash {
    /// The volcanoes' prefix `VFVO` already downloads these types.
    fn telegrams(&self) -> Telegrams {
        Telegrams { types: &TYPES, downloads: &[], feed_group: FeedGroup::VOLCANO }
    }

    fn extract(&self, telegram: &Telegram) -> Option<Payload> {
        let Body::Volcano(body) = &telegram.body else { return None };
        let forecast = match telegram.type_code() {
            "VFVO53" => Forecast::Scheduled,
            "VFVO54" => Forecast::Quick,
            "VFVO55" => Forecast::Detailed,
            _ => return Some(Payload::AshWarnings(AshWarnings::of(body))),
        };
        Some(Payload::Ash(extract::read(&telegram.head, body, forecast)))
    }

    /// The ash warnings are one snapshot of the country.
    fn scope(&self, telegram: &Telegram) -> Text {
        let event = telegram.head.event_id.clone();
        event.filter(|_| telegram.type_code() != "VFVO70").unwrap_or_default()
    }

    fn search_words<'a>(&self, telegram: &'a Telegram, payload: &'a Payload) -> Vec<&'a str> {
        let mut words = Volcanoes.search_words(telegram, payload);
        if let Payload::Ash(ash) = payload {
            words.extend(ash.cities.iter().map(|city| city.kind.name.as_str()));
        }
        words
    }

    fn read(&self, ctx: &mut BoardContext, rows: &mut Vec<Row>) {
        ctx.ash = forecast::views(ctx);
        rows.extend(ctx.ash.iter().flat_map(AshView::rows).chain(warning::rows(ctx)));
        volcano::link_towns(rows, ctx.now);
    }

    fn coverage(&self, ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage {
        // The ash warnings are one snapshot of the country.
        let is_snapshot = |revision: &Revision| {
            category == Category::AshWarnings && revision.extract.categories().contains(&category)
        };
        let snapshot = ctx.latest_revisions().rfind(|(revision, _)| is_snapshot(revision));
        let of_snapshot = snapshot.map_or(Coverage::None, |(_, it)| {
            Coverage::of(ctx.unconfirmed_reason_of(category, it))
        });
        of_snapshot
            .min(ctx.coverage_by_silence(category, place.filter(|_| category == Category::Ash)))
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        let tone: fn(&str) -> Tone = match telegram.type_code() {
            // The scheduled forecast's ash is not falling.
            "VFVO53" => |_| Tone::Plain,
            "VFVO70" => |code| Severity::tone(warning::severity_of(code)),
            _ => |code| AshClass::of_code(code).urgency().tone(),
        };
        volcano::page::page(page, telegram, tone);
    }

    fn place_page(&self, page: &mut PlacePage<'_>) {
        let is_here = |row: &Row| page.place.covers_area(&row.subject.code);
        for view in page.context.ash.iter().filter(|view| view.rows().iter().any(is_here)) {
            page.body.extend(tables::grid(view, is_here, page.now, page.lang));
        }
    }
}
