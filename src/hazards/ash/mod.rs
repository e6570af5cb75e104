//! Ash forecasts and ash warnings, by municipality.

mod extract;
mod forecast;
pub mod tables;
#[cfg(test)]
pub mod tests;
mod warning;

use super::volcano::{self, Volcanoes};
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

    fn search_words<'a>(&self, telegram: &'a Telegram, content: &'a Payload) -> Vec<&'a str> {
        let mut words = Volcanoes.search_words(telegram, content);
        if let Payload::Ash(ash) = content {
            words.extend(ash.cities.iter().map(|city| city.kind.name.as_str()));
        }
        words
    }

    fn read(&self, known: &mut BoardContext, rows: &mut Vec<Row>) {
        known.ash = forecast::views(known);
        rows.extend(known.ash.iter().flat_map(AshView::rows).chain(warning::rows(known)));
        volcano::link_towns(rows, known.now);
    }

    fn coverage(&self, known: &BoardContext, list: Category, place: Option<&Place>) -> Coverage {
        // The ash warnings are one snapshot of the country.
        let is_snapshot =
            |step: &Revision| list == Category::AshWarnings && step.extract.lists().contains(&list);
        let snapshot = known.latest_steps().rfind(|(step, _)| is_snapshot(step));
        let told = snapshot
            .map_or(Coverage::None, |(_, it)| Coverage::of(known.unconfirmed_reason_of(list, it)));
        told.min(known.coverage_by_silence(list, place.filter(|_| list == Category::Ash)))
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
        for view in page.known.ash.iter().filter(|view| view.rows().iter().any(is_here)) {
            page.body.extend(tables::grid(view, is_here, page.now, page.lang));
        }
    }
}
