//! A place's page: all that bears on one municipality, or on a prefecture.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;

use super::coverage::gaps;
use super::doc::{Block, Cell, Doc, Tone};
use super::words::{self, clock};
use super::{ash, changes, glossary};
use crate::board::{Board, Claim, Detail, List, Row};
use crate::digest::{Id, Pair};
use crate::lang::{Lang, tr};
use crate::places::Place;
use crate::station::Log;

const RECENT_CHANGES: usize = 20;

/// The telegrams that hold the place's timelines, quantities and outlook, and the areas to look up in each.
pub fn sources(board: &Board, place: &Place) -> Vec<(Id, BTreeSet<Pair>)> {
    // A whole prefecture's would run to thousands of lines.
    if matches!(place, Place::Prefecture(_)) {
        return Vec::new();
    }
    let mut wanted: BTreeMap<(std::cmp::Reverse<u8>, &Id), BTreeSet<Pair>> = BTreeMap::new();
    let mut rank: BTreeMap<&Id, u8> = BTreeMap::new();
    let rows: Vec<&Row> = board.rows_about(place).filter(|row| row.severity().is_some()).collect();
    for row in &rows {
        rank.entry(&row.telegram)
            .and_modify(|rank| *rank = row.level().max(*rank))
            .or_insert(row.level());
    }
    for row in rows.iter().filter(|row| row.list() != List::AshWarnings) {
        let areas = row.areas().into_iter().filter(|area| place.covers_area(&area.code)).cloned();
        wanted
            .entry((std::cmp::Reverse(rank[&row.telegram]), &row.telegram))
            .or_default()
            .extend(areas);
    }
    for (digest, area) in board.outlooks(place) {
        wanted.entry((std::cmp::Reverse(0), &digest.id)).or_default().insert(area.clone());
    }
    wanted.into_iter().map(|((_, id), areas)| (id.clone(), areas)).collect()
}

/// `details` is what [`sources`] said, or `None` while it is being read.
pub fn page(
    board: &Board,
    log: &Log,
    place: &Place,
    details: Option<&Doc>,
    now: Timestamp,
    lang: Lang,
) -> Doc {
    let rows: Vec<&Row> = board.rows_about(place).collect();
    let mut doc = coverage(board, place, now, lang);
    for row in &rows {
        doc.extend(doubt(row, now, lang));
        match &row.detail {
            Detail::Bulletin { headline, .. } => {
                doc.extend([
                    Block::Heading(row.subject.name.to_string()),
                    Block::Text(headline.clone()),
                ]);
            }
            Detail::Volcano { measures, .. }
                if measures.iter().any(|it| place.covers_area(&it.area.code)) =>
            {
                let volcano = words::volcano(&row.subject, lang);
                doc.push(Block::Heading(tr!(
                    lang,
                    "{volcano}の防災対応",
                    "Measures for {volcano}"
                )));
                doc.extend(
                    measures.iter().filter(|measure| place.covers_area(&measure.area.code)).map(
                        |measure| {
                            Block::Field(
                                words::area(&measure.area, lang),
                                vec![Cell::plain(glossary::warning_name(&measure.kind.name, lang))],
                            )
                        },
                    ),
                );
            }
            _ => {}
        }
    }
    let is_here = |row: &Row| place.covers_area(&row.subject.code);
    for view in board.ash.iter().filter(|view| view.rows().iter().any(is_here)) {
        doc.push(ash::heading(view, now, lang));
        doc.extend(ash::grid(view, is_here, lang));
    }
    match details {
        Some(details) => doc.extend(details.iter().cloned()),
        None => doc.push(Block::Heading(tr!(lang, "読み込み中...", "Loading..."))),
    }
    if !matches!(place, Place::Prefecture(_)) && board.outlooks(place).is_empty() {
        doc.push(Block::Heading(tr!(lang, "見通し", "Outlook")));
        doc.push(Block::Text(tr!(
            lang,
            "時系列情報（VPWP50）は届いていません。",
            "No outlook (VPWP50) has arrived."
        )));
    }
    let recent = log
        .recent
        .iter()
        .rev()
        .filter(|logged| logged.change.row.concerns(place))
        .take(RECENT_CHANGES);
    for (index, logged) in recent.enumerate() {
        doc.extend((index == 0).then(|| Block::Heading(tr!(lang, "最近の変化", "Recent changes"))));
        let change = &logged.change;
        let is_elsewhere = change.row.subject.code != place.code();
        let subject = is_elsewhere.then(|| Cell::plain(words::subject(&change.row, lang)));
        let label = format!("{} {}", clock(logged.time, now), changes::mark(change.kind, lang));
        doc.push(Block::Field(
            label,
            subject.into_iter().chain(changes::transition(change, lang)).collect(),
        ));
    }
    doc
}

/// Says where "no row" means "no data".
fn coverage(board: &Board, place: &Place, now: Timestamp, lang: Lang) -> Doc {
    let places = std::slice::from_ref(place);
    let newest = board
        .heard
        .values()
        .filter(|heard| place.covers_area(&heard.area.code))
        .filter_map(|heard| heard.time)
        .max();
    let field = |list: List| {
        let state = match (board.has_data_on(list, places), list, newest) {
            (false, ..) => Some(words::emptiness(false, lang).to_owned()),
            (true, List::Warnings, Some(time)) => {
                Some(tr!(lang, "{} 時点", "as of {}", clock(time, now)))
            }
            _ => None,
        };
        let gaps =
            gaps(board, list, places, lang).into_iter().map(|gap| Cell::new(gap, Tone::Faint));
        let cells: Vec<Cell> = state.map(Cell::plain).into_iter().chain(gaps).collect();
        (!cells.is_empty()).then(|| Block::Field(words::list_name(list, lang).to_owned(), cells))
    };
    [List::Warnings, List::Landslides].into_iter().filter_map(field).collect()
}

fn doubt(row: &Row, now: Timestamp, lang: Lang) -> Doc {
    let Some(doubt) = row.doubt() else { return Doc::new() };
    let claim = |claim: &Claim| {
        let kind = claim.kind.as_ref().map(|kind| glossary::warning_name(&kind.name, lang));
        let kind = kind.unwrap_or_else(|| tr!(lang, "発表なし", "nothing in force"));
        Block::Field(
            format!("{} {}", claim.type_code, clock(claim.time, now)),
            vec![Cell::plain(kind)],
        )
    };
    let (area, chip) = (words::area(&row.subject, lang), words::chip(row, lang));
    vec![
        Block::Heading(tr!(lang, "要確認（?）: {area} {chip}", "Doubtful (?): {area}, {chip}")),
        Block::Text(tr!(
            lang,
            "30分以上新しい旧形式の電文と食い違っています。更新を取りこぼしたおそれがあるため、重い方を表示しています。",
            "An old-type telegram over 30 minutes newer disagrees, so an update was missed. The more severe is shown."
        )),
        claim(&doubt.current),
        claim(&doubt.old),
    ]
}
