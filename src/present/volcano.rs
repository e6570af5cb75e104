//! A volcano's page.

use jiff::Timestamp;

use super::doc::{Block, Cell, Doc, Tone};
use super::words::{self, age, clock, term};
use super::{ash, glossary};
use crate::board::{Board, Detail, Row};
use crate::digest::{AreaKind, Content, volcano_rank};
use crate::lang::{Lang, tr};

/// Its state, and JMA's text, between which the charts go.
pub fn page(board: &Board, code: &str, now: Timestamp, lang: Lang) -> (Doc, Doc) {
    let when =
        |time| Cell::new(format!("{} ({})", clock(time, now), age(time, now, lang)), Tone::Faint);
    let field = |ja: &str, en: &str, cells| Block::Field(lang.pick(ja, en).to_owned(), cells);
    let volcano = board.volcanoes.get(code).cloned().unwrap_or_default();
    let mut doc = Doc::new();
    let mut measures: &[AreaKind] = &[];
    match board.level(code).map(|row| &**row) {
        Some(row @ Row { detail: Detail::Volcano { previous, measures: listed }, .. }) => {
            doc.push(field(
                "現在",
                "Now",
                vec![Cell::new(words::kind(row, lang), words::tone(row)), when(row.issued)],
            ));
            doc.extend(previous.iter().map(|kind| {
                field(
                    "前回",
                    "Before",
                    vec![Cell::new(
                        term(&kind.name, lang),
                        Tone::of_level(volcano_rank(&kind.code)),
                    )],
                )
            }));
            measures = listed;
        }
        _ => doc.push(field(
            "現在",
            "Now",
            vec![Cell::plain(tr!(
                lang,
                "不明（有効な電文がありません）",
                "Unknown: no standing telegram gives its level"
            ))],
        )),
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
            .chain(words::plume(&eruption.plume, lang));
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
    if !measures.is_empty() {
        doc.push(Block::Heading(tr!(
            lang,
            "対象市町村と防災対応",
            "Municipalities and their measures"
        )));
        doc.extend(measures.chunk_by(|a, b| a.kind == b.kind).map(|same| {
            let names = words::areas(same.iter().map(|measure| &measure.area), lang);
            Block::Field(glossary::warning_name(&same[0].kind.name, lang), vec![Cell::plain(names)])
        }));
    }
    for view in board.ash.iter().filter(|view| view.forecast.volcano.code == code) {
        doc.push(ash::heading(view, now, lang));
        doc.extend(ash::grid(view, |_| true, lang));
    }
    let text = match volcano.level.as_ref().map(|digest| &digest.content) {
        Some(Content::Levels(levels)) if !levels.text.is_empty() => {
            vec![
                Block::Heading(tr!(lang, "気象庁の本文", "JMA's text")),
                Block::Text(levels.text.join("\n\n")),
            ]
        }
        _ => Doc::new(),
    };
    (doc, text)
}
