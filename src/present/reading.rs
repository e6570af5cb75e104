//! A stored telegram as a page, with what it changed and how it came.

use jiff::Timestamp;

use super::page::{body, head};
use super::{changes, health};
use crate::archive::{Archive, Entry, Error};
use crate::changes::of_telegram;
use crate::document::words::full_time;
use crate::document::{Block, Cell, Doc, Tone, words};
use crate::hazards::{Extract, Moment};
use crate::lang::{Lang, tr};
use crate::telegram::{self, english_name};

pub fn page(archive: &Archive, entry: &Entry, now: Timestamp, lang: Lang) -> Result<Doc, Error> {
    let field = |ja: &str, en: &str, text: &str| {
        Block::Field(lang.pick(ja, en).to_owned(), vec![Cell::plain(text)])
    };
    let mut doc = match archive
        .original(entry)?
        .and_then(|bytes| telegram::decode_with_id(&bytes, &entry.id).ok())
    {
        Some(telegram) => {
            let changes = changed(archive, &Extract::of(&telegram, entry.id.clone()), lang)?;
            [head(&telegram, lang), changes, body(&telegram, lang)].concat()
        }
        None => vec![
            Block::Heading(tr!(lang, "読めないファイル: {}", "Unreadable file: {}", entry.title)),
            field("原因", "Cause", entry.cause.as_ref().map_or("", |cause| cause.text(lang))),
            Block::Text(tr!(
                lang,
                "{}。ファイルが変われば読み直します。",
                "{}. It is read again when it changes.",
                health::news_missing(Some(&entry.info_type), lang)
            )),
        ],
    };
    if is_waiting(entry, now) {
        let text = tr!(
            lang,
            "24時間以上先の日時のため、まだ反映していません",
            "dated over 24 hours ahead, so it does not count yet"
        );
        doc.insert(
            1,
            Block::Field(tr!(lang, "保留", "Waiting"), vec![Cell::new(text, Tone::Advisory)]),
        );
    }
    doc.extend([
        Block::Heading(tr!(lang, "受信", "Received")),
        field("日時", "At", &full_time(entry.received)),
        field("受信元", "From", &format!("{} {}", entry.source, entry.origin)),
        field("ID", "Id", &entry.id),
    ]);
    Ok(doc)
}

fn changed(archive: &Archive, extract: &Extract, lang: Lang) -> Result<Doc, Error> {
    if extract.categories().is_empty() {
        return Ok(Doc::new());
    }
    let changes = of_telegram(archive, extract)?;
    let mut doc =
        vec![Block::Heading(tr!(lang, "この電文による変化", "What this telegram changed"))];
    doc.extend(changes::fields(&changes.iter().collect::<Vec<_>>(), lang));
    doc.extend(changes.is_empty().then(|| Block::Text(tr!(lang, "変化なし", "Nothing"))));
    Ok(doc)
}

pub fn is_waiting(entry: &Entry, now: Timestamp) -> bool {
    entry.time > Moment::live(now, false).cutoff
}

/// Words that qualify a line of the history: drill, correction, cancellation, waiting.
pub fn flags(entry: &Entry, now: Timestamp, lang: Lang) -> Vec<&str> {
    let info_type = match entry.is_unreadable() {
        true => entry.probable_type().unwrap_or_default(),
        false => &entry.info_type,
    };
    let unusual = [&*entry.status, info_type];
    let unusual = unusual.into_iter().filter(|word| !matches!(*word, "" | "通常" | "発表"));
    let waiting = is_waiting(entry, now).then_some(lang.pick("保留", "Waiting"));
    unusual.map(|word| words::term(word, lang)).chain(waiting).collect()
}

/// In English the type's name goes first, since JMA's titles are Japanese.
pub fn title(entry: &Entry, lang: Lang) -> String {
    match english_name(&entry.type_code).filter(|_| lang == Lang::En) {
        Some(name) => format!("{name}: {}", entry.title.trim_start_matches("火山名").trim_start()),
        None => entry.title.clone(),
    }
}
