//! Earthquakes: one row for each quake, built from all the quake's telegrams.

mod event;
mod extract;
mod intensity;
mod page;
mod row;
#[cfg(test)]
pub mod tests;

use crate::hazards::prelude::*;
pub use extract::Quake;
pub use intensity::Intensity;
pub use row::QuakeRow;

pub const CATEGORY: CategoryInfo = CategoryInfo {
    name: ("地震", "Earthquakes"),
    pane: Category::Earthquakes,
    subject: RowSubject::Event,
    lasts: SignedDuration::from_hours(24),
    flags: &[CategoryFlag::Occurrence, CategoryFlag::ExpiresQuietly],
};

const TYPES: [TelegramType; 5] = [
    TelegramType::new("VXSE51", &[Category::Earthquakes], BackfillWindow::Within(24)),
    TelegramType::new("VXSE52", &[Category::Earthquakes], BackfillWindow::Within(24)),
    TelegramType::new("VXSE53", &[Category::Earthquakes], BackfillWindow::Within(24)),
    TelegramType::new("VXSE61", &[Category::Earthquakes], BackfillWindow::Within(24)),
    TelegramType::new("VXSE62", &[Category::Earthquakes], BackfillWindow::Within(24)),
];

pub struct Earthquakes;

impl Hazard for Earthquakes {
    fn telegrams(&self) -> Telegrams {
        Telegrams {
            types: &TYPES,
            downloads: &["VXSE5", "VXSE6"],
            feed_group: FeedGroup::EARTHQUAKE,
        }
    }

    fn extract(&self, telegram: &Telegram) -> Option<Payload> {
        let Body::Earthquake(body) = &telegram.body else { return None };
        Some(Payload::Quake(Quake::of(&telegram.head, body)))
    }

    fn search_words<'a>(&self, telegram: &'a Telegram, _: &'a Payload) -> Vec<&'a str> {
        let Body::Earthquake(body) = &telegram.body else { return Vec::new() };
        let hypocenter = body.earthquake.iter().map(|it| &it.hypocenter);
        let names =
            hypocenter.flat_map(|it| it.detailed.iter().map(|it| &it.name).chain([&it.name]));
        names.chain(body.comments.iter().flat_map(|it| &it.free)).map(Text::as_str).collect()
    }

    fn read(&self, ctx: &mut BoardContext, rows: &mut Vec<Row>) {
        let own: Vec<Row> = event::all(ctx).iter().filter_map(|it| it.row(ctx, rows)).collect();
        rows.extend(own);
    }

    fn coverage(&self, ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage {
        ctx.coverage_by_silence(category, place)
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        if let Body::Earthquake(report) = &telegram.body {
            page::page(page, report);
        }
    }
}
