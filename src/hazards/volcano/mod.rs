//! Volcanoes: their levels, eruptions and marine warnings.

mod eruption;
pub mod extract;
mod level;
mod level_row;
pub mod page;
mod state;
pub mod state_page;
#[cfg(test)]
pub mod tests;

use crate::hazards::prelude::*;

pub use eruption::{EruptionRow, direction};
pub use extract::{Eruption, LIST_TYPE, Levels, Marine, Plume};
pub use level_row::{LevelRow, level_tone, volcano_rank};
pub use state::VolcanoState;

pub const LEVELS: CategoryInfo = CategoryInfo {
    name: ("火山", "Volcanoes"),
    pane: Category::Volcanoes,
    subject: RowSubject::Volcano,
    lasts: SignedDuration::from_hours(45 * 24),
    flags: &[CategoryFlag::StatesOnset],
};
pub const ERUPTIONS: CategoryInfo = CategoryInfo {
    name: ("噴火", "Eruptions"),
    lasts: SignedDuration::from_hours(24),
    flags: &[CategoryFlag::Occurrence, CategoryFlag::ExpiresQuietly],
    ..LEVELS
};

const TYPES: [TelegramType; 8] = [
    // Two, because the second newest is in force if the newest is a cancellation.
    TelegramType {
        enough_per_event: Some(2),
        ..TelegramType::new("VFVO50", &[Category::Volcanoes], BackfillWindow::Lasting)
            .looking_back(180)
    },
    TelegramType::new(LIST_TYPE, &[Category::Volcanoes], BackfillWindow::Lasting).in_own_feed(),
    TelegramType::new("VFVO51", &[Category::Volcanoes], BackfillWindow::Lasting),
    TelegramType::new("VFVO52", &[Category::Eruptions], BackfillWindow::Within(24)),
    TelegramType::new("VFVO56", &[Category::Eruptions], BackfillWindow::Within(24)),
    TelegramType::new("VFVO60", &[Category::Eruptions], BackfillWindow::Within(24)),
    TelegramType::new("VFSV", &[], BackfillWindow::Lasting).in_own_feed(),
    TelegramType::new("VZVO40", &[], BackfillWindow::Lasting).in_own_feed(),
];

pub struct Volcanoes;

impl Hazard for Volcanoes {
    fn telegrams(&self) -> Telegrams {
        Telegrams {
            types: &TYPES,
            downloads: &["VFVO", "VFSV", "VZVO40"],
            feed_group: FeedGroup::VOLCANO,
        }
    }

    fn extract(&self, telegram: &Telegram) -> Option<Payload> {
        match &telegram.body {
            Body::Volcano(body) => extract::read(&telegram.head, telegram.type_code(), body),
            Body::VolcanoList(category) => Some(extract::read_list(category)),
            _ => None,
        }
    }

    fn search_words<'a>(&self, telegram: &'a Telegram, _: &'a Payload) -> Vec<&'a str> {
        let Body::Volcano(body) = &telegram.body else { return Vec::new() };
        let comments = body.comments.iter();
        let comments =
            comments.flat_map(|it| [&it.headline, &it.activity, &it.prevention, &it.text]);
        let seen = body.eruption.iter().map(|eruption| &eruption.other_observation);
        let prose = comments.chain(seen).chain([&body.text, &body.notice]).flatten();
        prose.chain(body.volcanoes().map(|it| &it.kind.name)).map(|text| text.as_str()).collect()
    }

    fn read(&self, ctx: &mut BoardContext, rows: &mut Vec<Row>) {
        let mut own = [level::rows(ctx), eruption::rows(ctx)].concat();
        own.retain(|row| !row.has_expired(ctx.now));
        ctx.volcanoes = state::read(ctx, &own);
        rows.append(&mut own);
    }

    fn coverage(&self, ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage {
        match category {
            Category::Volcanoes => level::coverage(ctx, place),
            _ => ctx.coverage_by_silence(category, place),
        }
    }

    fn is_repeat(&self, row: &Row, before: &Rows, _: &Rows) -> bool {
        eruption::is_repeat(row, before)
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        match &telegram.body {
            Body::VolcanoList(category) => page::list(page, category),
            _ => page::page(page, telegram, |_| Tone::Plain),
        }
    }
}

/// Links each volcano's rows to every town that any row of that volcano names, its ash rows included.
pub fn link_towns(rows: &mut [Row], now: Timestamp) {
    let mut towns: BTreeMap<Text, BTreeSet<CodeName>> = BTreeMap::new();
    for row in rows.iter().filter(|row| !row.has_expired(now)) {
        for volcano in row.data.get().volcanoes(row) {
            towns.entry(volcano.code.clone()).or_default().extend(row.areas().into_iter().cloned());
        }
    }
    for row in rows {
        let mut further = towns.get(&row.subject.code).cloned().unwrap_or_default();
        further.retain(|town| row.areas().iter().all(|named| named.code != town.code));
        match &mut row.data {
            RowData::Volcano(it) => it.towns.extend(further),
            RowData::Eruption(it) => it.towns.extend(further),
            _ => {}
        }
    }
}
