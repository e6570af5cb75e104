//! Telegrams as pages to read. Labels and set terms follow the language; JMA's prose is as it came.

#[cfg(test)]
mod tests;

use crate::document::writer::Writer;
use crate::document::{Cell, Doc, Tone, reports};
use crate::hazards;
use crate::lang::Lang;
use crate::telegram::{Body, Telegram, english_name};

/// The body of a telegram's page. Long telegrams show only what is in force or expected.
pub fn body(telegram: &Telegram, lang: Lang) -> Doc {
    let page = &mut Writer::new(lang);
    let is_read = !matches!(telegram.body, Body::HeadOnly(_));
    match hazards::owner_of(telegram.type_code()).filter(|_| is_read) {
        Some(hazard) => hazard.page(page, telegram),
        None => reports::page(page, &telegram.body),
    }
    let notes = Vec::from_iter(telegram.notes.iter().map(|note| note.text(lang))).join("\n");
    page.section("読めなかった項目", "Fields that could not be read", Some(&notes));
    page.finish()
}

/// What a telegram says about one city-level area beyond its bare kinds; empty if nothing.
pub fn area_detail(telegram: &Telegram, area_code: &str, lang: Lang) -> Doc {
    let page = &mut Writer::new(lang);
    if let Some(hazard) = hazards::owner_of(telegram.type_code()) {
        hazard.area_detail(page, telegram, area_code);
    }
    page.finish()
}

/// The top of a telegram's page: its type, times and office, and JMA's headline.
pub fn head(telegram: &Telegram, lang: Lang) -> Doc {
    let (page, head, code) = (&mut Writer::new(lang), &telegram.head, telegram.type_code());
    page.heading(if head.title.is_empty() { &head.r#type } else { &head.title });
    let name = lang.pick(None, english_name(code)).unwrap_or(&head.r#type);
    page.field("種類", "Type", format!("{code} {name}"));
    if head.is_drill() {
        let notice = lang.pick("実際の情報ではありません", "not a real event");
        let text = format!("{}: {notice}", page.word(&head.status));
        page.cells(lang.pick("運用", "Status"), vec![Cell::new(text, Tone::Advisory)]);
    }
    let mut issued = vec![Cell::plain(page.full_time(&head.report_date_time))];
    if head.info_type != "発表" {
        issued.push(Cell::new(page.word(&head.info_type), Tone::Advisory));
    }
    page.cells(lang.pick("発表", "Issued"), issued);
    if let Some(until) = &head.valid_date_time {
        page.field("有効期限", "Valid until", page.full_time(until));
    }
    page.field("発表官署", "Office", page.list(&head.publishing_office));
    if let Some(event) = &head.event_id {
        let serial = head.serial_no.as_ref().map(|number| format!(" #{number}"));
        page.field("識別", "Event", format!("{event}{}", serial.unwrap_or_default()));
    }
    page.section("見出し", "Headline", head.headline.as_deref());
    page.finish()
}
