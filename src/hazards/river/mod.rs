//! River floods.

mod page;
#[cfg(test)]
mod tests;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    Content, Contents, Detail, Hazard, Known, List, ListInfo, Pair, Reach, Row, RowSubject, Rules,
    Severity, TelegramType, Text, Words,
};
use crate::doc::glossary::warning_name;
use crate::doc::writer::Writer;
use crate::doc::{glossary, words};
use crate::lang::{Lang, tr};
use crate::telegram::{Body, Telegram};

pub const LIST: ListInfo =
    ListInfo { name: ("河川", "Rivers"), pane: List::Warnings, subject: RowSubject::Event };

pub struct Rivers;

impl Hazard for Rivers {
    fn types(&self) -> &'static [TelegramType] {
        const { &[TelegramType::new("VXKO", &[List::Rivers], Reach::Lasting)] }
    }

    fn downloads(&self) -> &'static [&'static str] {
        &["VXKO"]
    }

    fn digest(&self, telegram: &Telegram) -> Option<Content> {
        let Body::River(body) = &telegram.body else { return None };
        let target = body.target.as_ref();
        Some(Content::River(River {
            river: target.map(|it| Pair::new(&it.code, &it.name)).unwrap_or_default(),
            kind: target.map(|it| Pair::new(&it.kind.code, &it.kind.name)).unwrap_or_default(),
            areas: body.cities(),
        }))
    }

    fn search_words<'a>(&self, telegram: &'a Telegram, _: &'a Content) -> Vec<&'a str> {
        let Body::River(body) = &telegram.body else { return Vec::new() };
        let names = body.target.as_ref().map_or([""; 2], |it| [&it.name, &it.kind.name]);
        body.main_texts.iter().filter_map(|main| main.text.as_deref()).chain(names).collect()
    }

    fn read(&self, known: &mut Known, _: Timestamp, rows: &mut Vec<Row>) {
        for digest in known.standing() {
            if let Content::River(River { river, kind, areas }) = &digest.content
                && let Some(severity) = severity_of(&kind.code)
            {
                let detail =
                    RiverRow { event: digest.scope.clone(), severity, areas: areas.clone() };
                rows.push(Row::new(digest, river, kind, Detail::River(detail)));
            }
        }
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        if let Body::River(report) = &telegram.body {
            page::page(page, report);
        }
    }

    fn area_detail(&self, page: &mut Writer, telegram: &Telegram, area_code: &str) {
        if let Body::River(report) = &telegram.body {
            page::districts_of(page, report, area_code);
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct River {
    pub river: Pair,
    pub kind: Pair,
    pub areas: Vec<Pair>,
}

impl Contents for River {
    fn places(&self) -> Vec<&Pair> {
        self.areas.iter().collect()
    }
}

/// `None` once lifted.
fn severity_of(code: &str) -> Option<Severity> {
    match code.as_bytes() {
        b"10" | b"" => None,
        [b'2', _] => Some(Severity::Advisory),
        [b'3', _] => Some(Severity::Warning),
        [b'4', _] => Some(Severity::Urgent),
        [b'5', _] => Some(Severity::Emergency),
        _ => Some(Severity::Unknown),
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RiverRow {
    event: Text,
    severity: Severity,
    areas: Vec<Pair>,
}

impl Rules for RiverRow {
    fn list(&self) -> List {
        List::Rivers
    }

    fn key_part(&self, _: &Row) -> Text {
        self.event.clone()
    }

    fn severity(&self) -> Option<Severity> {
        Some(self.severity)
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a Pair> {
        self.areas.iter().collect()
    }

    fn is_placeless(&self) -> bool {
        self.areas.is_empty()
    }

    fn json(&self, row: &Row) -> Value {
        json!({"river": row.subject, "kind": row.kind, "severity": self.severity, "areas": self.areas})
    }
}

impl Words for RiverRow {
    fn subject(&self, row: &Row, _: Lang) -> String {
        row.subject.name.to_string()
    }

    fn chip(&self, row: &Row, lang: Lang) -> String {
        tr!(lang, "L{}氾濫", "L{} Flood", row.level())
    }

    fn number(&self, row: &Row) -> Option<u8> {
        Some(row.level())
    }

    fn name(&self, row: &Row, lang: Lang) -> String {
        let has_no_english = glossary::english_warning(&row.kind.name).is_none();
        if lang == Lang::En && has_no_english && self.severity != Severity::Unknown {
            return format!("{} ({})", row.chip(lang), row.kind.name);
        }
        warning_name(&row.kind.name, lang)
    }

    fn remarks(&self, _: &Row, _: &Known, _: Timestamp, lang: Lang) -> Vec<String> {
        words::some_areas(&self.areas, lang)
    }

    fn has_area_detail(&self) -> bool {
        true
    }
}
