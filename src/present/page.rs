//! Telegrams as pages to read. Labels and set terms follow the language; JMA's prose is as it came.

mod bulletin;
mod facts;
mod outlook;
mod river;
#[cfg(test)]
mod tests;
mod timeline;
mod tones;
mod volcano;
mod warning;
mod writer;

use super::doc::{Cell, Doc, Tone};
use crate::lang::Lang;
use crate::telegram::{Body, Telegram, english_name};
use writer::Writer;

/// A whole telegram. The long ones keep to what is in force or expected.
pub fn telegram_page(telegram: &Telegram, lang: Lang) -> Doc {
    let page = &mut Writer::new(lang);
    head(page, telegram);
    match &telegram.body {
        Body::Volcano(report) => volcano::page(page, report, telegram),
        Body::Warning(report) => warning::old_page(page, report),
        Body::Warning2026(report) => warning::page(page, report, telegram.type_code() == "VPWS50"),
        Body::Landslide(report) => warning::landslide_page(page, report),
        Body::Outlook(report) => outlook::page(page, report),
        Body::Commentary(report) => bulletin::page(page, report),
        Body::River(report) => river::page(page, report),
        Body::HeadOnly(_) => page.text(Some(lang.pick(
            "この種類の電文は見出しまでを表示します。本文は原文をご覧ください。",
            "Only the head of this type is shown; the original has the rest.",
        ))),
    }
    let notes = telegram.notes.join("\n");
    page.section("読めなかった項目", "Fields that could not be read", Some(&notes));
    page.finish()
}

/// What a telegram says about one city-level area beyond its bare kinds; empty if nothing.
pub fn area_detail(telegram: &Telegram, area_code: &str, lang: Lang) -> Doc {
    let page = &mut Writer::new(lang);
    match &telegram.body {
        Body::Warning(report) => {
            warning::kinds_of(page, &report.cities, area_code);
            timeline::warning_detail(page, &report.time_series, area_code);
        }
        Body::Warning2026(report) => {
            warning::kinds_of(page, &report.cities, area_code);
            warning::surge_sections_of(page, report, area_code);
        }
        Body::Outlook(report) => outlook::detail(page, report, area_code),
        Body::River(report) => river::districts_of(page, report, area_code),
        Body::Volcano(_) | Body::Landslide(_) | Body::Commentary(_) | Body::HeadOnly(_) => {}
    }
    page.finish()
}

fn head(page: &mut Writer, telegram: &Telegram) {
    let (head, lang, code) = (&telegram.head, page.lang, telegram.type_code());
    page.heading(if head.title.is_empty() { &head.r#type } else { &head.title });
    let name = lang.pick(None, english_name(code)).unwrap_or(&head.r#type);
    page.field("種類", "Type", format!("{code} {name}"));
    if head.is_drill() {
        let caution = lang.pick("実際の情報ではありません", "not a real event");
        let text = format!("{}: {caution}", page.word(&head.status));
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
}
