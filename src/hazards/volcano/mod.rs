//! Volcanoes: their levels, eruptions and marine warnings.

pub mod digest;
mod eruption;
mod level;
pub mod page;
mod state;
pub mod state_page;
#[cfg(test)]
mod tests;

use jiff::Timestamp;

use super::{Content, Hazard, Known, List, ListInfo, Reach, Row, RowSubject, TelegramType};
use crate::doc::Tone;
use crate::doc::writer::Writer;
use crate::telegram::{Body, Telegram};
pub use digest::{Eruption, Levels, Marine, Plume};
pub use eruption::{EruptionRow, direction};
pub use level::{LevelRow, volcano_level, volcano_rank};
pub use state::VolcanoState;

pub const LEVELS: ListInfo =
    ListInfo { name: ("火山", "Volcanoes"), pane: List::Volcanoes, subject: RowSubject::Volcano };
pub const ERUPTIONS: ListInfo = ListInfo { name: ("噴火", "Eruptions"), ..LEVELS };

const TYPES: [TelegramType; 7] = [
    TelegramType::new("VFVO50", &[List::Volcanoes], Reach::Lasting),
    TelegramType::new("VFVO51", &[List::Volcanoes], Reach::Lasting),
    TelegramType::new("VFVO52", &[List::Eruptions], Reach::Within(24)),
    TelegramType::new("VFVO56", &[List::Eruptions], Reach::Within(24)),
    TelegramType::new("VFVO60", &[List::Eruptions], Reach::Within(24)),
    TelegramType::new("VFSV", &[], Reach::Lasting),
    TelegramType::new("VZVO40", &[], Reach::Lasting),
];

pub struct Volcanoes;

impl Hazard for Volcanoes {
    fn types(&self) -> &'static [TelegramType] {
        &TYPES
    }

    fn downloads(&self) -> &'static [&'static str] {
        &["VFVO", "VFSV", "VZVO40"]
    }

    fn digest(&self, telegram: &Telegram) -> Option<Content> {
        let Body::Volcano(body) = &telegram.body else { return None };
        digest::read(&telegram.head, telegram.type_code(), body)
    }

    fn search_words<'a>(&self, telegram: &'a Telegram, _: &'a Content) -> Vec<&'a str> {
        let Body::Volcano(body) = &telegram.body else { return Vec::new() };
        let comments = body.comments.iter();
        let comments =
            comments.flat_map(|it| [&it.headline, &it.activity, &it.prevention, &it.text]);
        let seen = body.eruption.iter().map(|eruption| &eruption.other_observation);
        let prose = comments.chain(seen).chain([&body.text, &body.notice]).flatten();
        prose.chain(body.volcanoes().map(|it| &it.kind.name)).map(|text| text.as_str()).collect()
    }

    fn read(&self, known: &mut Known, _: Timestamp, rows: &mut Vec<Row>) {
        known.volcanoes = state::read(&known.heads);
        rows.extend(level::rows(known).chain(eruption::rows(known)));
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        page::page(page, telegram, |_| Tone::Plain);
    }
}
