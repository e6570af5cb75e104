//! A volcano's page.

use super::VolcanoState;
use crate::document::glossary;
use crate::document::words::{age, clock, term};
use crate::hazards::prelude::*;

/// Returns the volcano's state and JMA's text, so that the caller can put ash and charts between them.
/// `level` is the volcano's level row.
pub fn page(volcano: &VolcanoState, level: Option<&Row>, now: Timestamp, lang: Lang) -> (Doc, Doc) {
    let when =
        |time| Cell::new(format!("{} ({})", clock(time, now), age(time, now, lang)), Tone::Faint);
    let field = |ja: &str, en: &str, cells| Block::Field(lang.pick(ja, en).to_owned(), cells);
    let named = |row: &Row| Cell::new(row.full_name(lang), row.tone());
    let unknown = lang
        .pick("不明（有効な電文がありません）", "Unknown: no standing telegram gives its level");
    let now_cells =
        level.map_or(vec![Cell::plain(unknown)], |row| vec![named(row), when(row.issued)]);
    let mut doc = vec![field("現在", "Now", now_cells)];
    doc.extend(
        level
            .and_then(|row| row.unconfirmed)
            .map(|it| field("", "", vec![Cell::plain(it.words(lang))])),
    );
    let data =
        level.and_then(|row| if let RowData::Volcano(it) = &row.data { Some(it) } else { None });
    doc.extend(data.and_then(|it| it.changed).map(|time| field("開始", "Since", vec![when(time)])));
    let previous = level.and_then(|row| row.data.get().previous_per_jma(row));
    doc.extend(previous.map(|row| field("前回", "Before", vec![named(&row)])));
    if data.is_some_and(|it| it.missed) {
        let text = lang.pick(
            "気象庁の前回のレベルが受信済みの電文と合いません",
            "JMA's level before is not the one that we had",
        );
        doc.push(field("未受信あり", "Missed", vec![Cell::plain(text)]));
    }
    if let Some(cancellation) = &volcano.withdrawn {
        let what = &cancellation.type_code;
        let text = tr!(
            lang,
            "{what} が取り消されました（安全の宣言ではありません）",
            "{what} was withdrawn; that is no all-clear"
        );
        doc.push(field("取消", "Cancelled", vec![Cell::plain(text), when(cancellation.report)]));
    }
    if let Some(eruption) = volcano.last_eruption() {
        let cells = [term(&eruption.kind.name, lang).to_owned()]
            .into_iter()
            .chain(eruption.plume.words(lang));
        let text = cells.collect::<Vec<_>>().join(lang.pick(" ", ", "));
        doc.push(field(
            "最新の噴火",
            "Last eruption",
            vec![Cell::plain(text), when(eruption.time)],
        ));
    }
    for zone in &volcano.marine {
        let tone = if zone.is_marine_warning() { Tone::Warning } else { Tone::Faint };
        doc.push(field(
            "海上",
            "At sea",
            vec![
                Cell::new(term(&zone.kind.name, lang), tone),
                Cell::plain(zone.area.name.as_str()),
            ],
        ));
    }
    if let Some(data) = data.filter(|it| !it.measures.is_empty()) {
        let (measures, note) = (&data.measures, data.measures_note(lang));
        doc.push(Block::Heading(tr!(
            lang,
            "対象市町村と防災対応{note}",
            "Municipalities and their measures{note}"
        )));
        doc.extend(measures.chunk_by(|a, b| a.kind == b.kind).map(|same| {
            let names = words::areas(same.iter().map(|measure| &measure.area), lang);
            Block::Field(glossary::warning_name(&same[0].kind.name, lang), vec![Cell::plain(names)])
        }));
    }
    let text = match volcano.level.as_ref().map(|extract| &extract.payload) {
        Some(Payload::Levels(levels)) if !levels.text.is_empty() => {
            vec![
                Block::Heading(tr!(lang, "気象庁の本文", "JMA's text")),
                Block::Text(levels.text.join("\n\n")),
            ]
        }
        _ => Doc::new(),
    };
    (doc, text)
}

/// Whether a stream holds the volcano's levels or plumes over time.
pub fn is_in_record(stream: &str, volcano: &str) -> bool {
    ["VFVO50", "VFVO51", "VFVO52"].iter().any(|type_code| stream.starts_with(type_code))
        && stream.strip_suffix(volcano).is_some_and(|rest| rest.ends_with(['/', ':', '*']))
}
